"""What `gbm-explorer reconstruct` starts from: files, a formula or a table of V(r)."""

from argparse import Namespace
from dataclasses import asdict, replace
from pathlib import Path
from typing import NamedTuple

from gbm_core import Experiment, InputError, Units, parse_formula
from gbm_core.export import is_record, read_record
from gbm_core.potentials import Potential, tabulated
from gbm_core.reading import (
    EXAMPLES,
    Reading,
    ReadOptions,
    Report,
    TooLarge,
    joined,
    parse_levels,
    parse_points,
    read_bytes,
    restated,
)
from gbm_core.spectra import MAX_SPECTRUM_BYTES, Assignment, holds_spectrum

from .flags import as_flags
from .spectrum import assigned

_UNITS = ("energy_unit", "length_unit", "mass")


class Source(NamedTuple):
    """`assignments` are those of the files that hold a spectrum."""

    experiment: Experiment
    reading: Reading
    assignments: tuple[Assignment, ...] = ()


def source_of(args: Namespace) -> Source:
    options = ReadOptions(**{name: getattr(args, name) for name in asdict(ReadOptions())})
    report = Report()
    if args.set and args.formula is None:
        raise InputError("--set gives a value to a free name of --formula. Leave it out here.")
    if args.formula is not None:
        _allow_only(_UNITS, options, "a formula")
        experiment = Experiment(_formula(args, options, report))
    elif args.table:
        _allow_only((*_UNITS, "molecule", "columns", "rows"), options, "a table of V(r)")
        experiment = Experiment(tabulated(*parse_points(read_bytes(args.table), options, report)))
    elif len(args.file) == 1:
        return _file(args.file[0], options, args.renumber, is_alone=True)
    else:
        return _files(args.file, options, args.renumber)
    return Source(experiment, report.on(experiment.given))


def path_of(name: str) -> Path:
    """A file of that name comes before an example."""
    return EXAMPLES[name].path if name in EXAMPLES and not Path(name).is_file() else Path(name)


def _files(names: list[str], options: ReadOptions, renumber: int | None) -> Source:
    sources = {}
    for name in names:
        try:
            sources[name] = _file(name, options, renumber, is_alone=False)
        except InputError as error:
            error.add_note(f"In {name}:")
            raise
    reading = joined({name: source.reading for name, source in sources.items()})
    assignments = tuple(one for source in sources.values() for one in source.assignments)
    experiment = Experiment(reading.levels)
    return Source(
        experiment.change(method="fit") if assignments else experiment, reading, assignments
    )


def _file(name: str, options: ReadOptions, renumber: int | None, is_alone: bool) -> Source:
    try:
        content = read_bytes(path_of(name), MAX_SPECTRUM_BYTES)
    except TooLarge:  # ExoMol's states are read without being held whole
        reading = parse_levels(path_of(name), options)
        return Source(Experiment(reading.levels), reading)
    if is_record(content):
        if not is_alone:
            raise InputError("A run record cannot be joined with other files. Give it alone.")
        _allow_only((), options, "a run record")
        experiment = read_record(content)
        return Source(experiment, Report().on(experiment.given))
    if holds_spectrum(content):
        assignment = assigned(content, options, renumber)
        return Source(
            Experiment(assignment.levels, method="fit"), assignment.reading, (assignment,)
        )
    reading = parse_levels(content, options)
    return Source(Experiment(reading.levels), reading)


def _formula(args: Namespace, options: ReadOptions, report: Report) -> Potential:
    """Hartree units are a formula's own. Once some other is named, the rest are only a guess."""
    units = restated(Units(assumed=("energy unit", "length unit", "reduced mass")), options)
    if units == Units():
        units = replace(units, assumed=())
        report.assume("The formula gives V in hartree, for r in bohr and a mass of 1 m_e.")
    return parse_formula(args.formula, units).with_values(**dict(args.set))


def _allow_only(allowed: tuple[str, ...], options: ReadOptions, source: str) -> None:
    if idle := [name for name, value in asdict(options).items() if value and name not in allowed]:
        raise InputError(f"{as_flags(idle)} cannot apply to {source}. Leave that out.")

"""`gbm-explorer reconstruct`: from a file of levels, a spectrum or a run record, to V(r)."""

from argparse import Namespace
from pathlib import Path

from gbm_core import Experiment, InputError, ReconstructionError, bootstrap
from gbm_core.experiment import METHODS
from gbm_core.export import (
    strict_json,
    write_curves,
    write_link,
    write_predictions,
    write_record,
    write_snippet,
    write_table,
)
from gbm_core.paper import Bands, Settings
from gbm_core.reading import (
    Reading,
    format_levels,
)

from ..plots.catalogue import catalogue
from ..plots.drawing import FORMATS, draw
from .flags import as_flags, with_flags
from .progress import clear_progress, terminal_progress
from .source import path_of, source_of
from .spectrum import assignment_as_data
from .summary import TRY_THE_FIT, as_data, state_as_data
from .text import as_text

_CHOICES = [*Settings.__dataclass_fields__, "recipe", "method", "noise", "seed", "bands"]
_OF_EVERY_METHOD = ("method", "noise", "seed", "depth")  # the depth sets a formula's levels
_OF_THE_FIT = ("level", "for_mass", "save_predictions")


def run(args: Namespace) -> None:
    experiment, reading, assignments = source_of(args)
    if args.renumber and not assignments:
        raise InputError("--renumber moves the lines of a spectrum. Leave it out here.")
    if args.save_lines:  # they are of use even if the method fails
        _write(args, {args.save_lines: format_levels(experiment.given, reading.unstated).encode()})
    chosen = {name: getattr(args, name) for name in _CHOICES if getattr(args, name) is not None}
    experiment = experiment.change(**chosen)
    bands, of_paper = None, experiment.method == "gbm"
    if experiment.method != "fit" and (asked := [k for k in _OF_THE_FIT if getattr(args, k)]):
        raise InputError(f"{as_flags(asked)} speaks of the fitted V(r). Add --method fit.")
    if args.save_predictions and len(args.for_mass or ()) > 1:
        raise InputError("--save-predictions saves the levels of one mass. Give one --for-mass.")
    try:
        experiment.answer(report=terminal_progress(experiment.method))
        if of_paper and (args.bands or (experiment.bands and experiment.uncertain)):
            bands = bootstrap(experiment.result, seed=experiment.seed)
        data = as_data(experiment, reading, bands)
    except ReconstructionError as failure:
        raise _with_ways_out(failure, experiment, reading) from None
    finally:
        clear_progress()
    if not of_paper and (idle := [name for name in chosen if name not in _OF_EVERY_METHOD]):
        title = METHODS[experiment.method].title.capitalize()
        data["notes"].insert(0, f"{title} does not use {as_flags(idle)}.")
    data |= {key: list(dict.fromkeys(map(with_flags, data[key]))) for key in ("warnings", "notes")}
    if assignments:
        data |= assignment_as_data(*assignments)
    if args.level:
        data["states"] = [state_as_data(experiment.fit.state(*state)) for state in args.level]
    if args.for_mass:
        data["other_masses"] = [experiment.fit.for_mass(mass).details() for mass in args.for_mass]
    if args.link:
        data["link"] = write_link(experiment, args.link)
    _save(args, experiment, bands, (*experiment.alterations, *map(with_flags, reading.warnings)))
    print(strict_json(data) if args.json else as_text(data))


def _with_ways_out(
    failure: ReconstructionError, experiment: Experiment, reading: Reading
) -> ReconstructionError:
    """A guess of the reader's may be the true cause, and the fit may do what the paper cannot."""
    lines = [failure.advice, *(f"Warning: {with_flags(warning)}" for warning in reading.warnings)]
    if experiment.method == "gbm" and not experiment.why_not("fit"):
        lines.append(TRY_THE_FIT)
    return ReconstructionError(failure.stage, failure.cause, "\n".join(lines))


def _save(
    args: Namespace,
    experiment: Experiment,
    bands: Bands | None,
    caveats: tuple[str, ...],
) -> None:
    files: dict[Path, bytes] = {}
    if args.csv:
        files[args.csv] = write_curves(experiment, bands, caveats=caveats).encode()
    if args.save_table:
        files[args.save_table] = write_table(experiment.fit, caveats).encode()
    if args.save_predictions:
        mass = args.for_mass[0] if args.for_mass else None
        files[args.save_predictions] = write_predictions(experiment.fit, mass, caveats).encode()
    if args.record:
        files[args.record] = write_record(experiment).encode()
    if args.snippet:
        files[args.snippet] = write_snippet(experiment).encode()
    if args.figures:
        for name, plot in catalogue(experiment, bands).items():
            files |= {args.figures / f"{name}.{kind}": draw([plot()], kind) for kind in FORMATS}
    _write(args, files)


def _write(args: Namespace, files: dict[Path, bytes]) -> None:
    sources = {path_of(name).resolve() for name in args.file or [args.table or ""]}
    if source := next((path for path in files if path.resolve() in sources), None):
        raise InputError(f"That would overwrite the input {source.name!r}. Choose another name.")
    for path, content in files.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        except OSError as error:
            raise InputError(
                f"The file {str(path)!r} cannot be written ({error.strerror}). Choose another."
            ) from None

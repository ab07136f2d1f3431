"""The flags of `gbm-explorer reconstruct`."""

import argparse
import re
import shlex
from collections.abc import Iterable
from pathlib import Path

from gbm_core.errors import Option, worded
from gbm_core.experiment import METHODS
from gbm_core.reading import CHOICES, EXAMPLES
from gbm_core.units import ENERGY_UNITS, LENGTH_UNITS

from .paper_flags import add_paper_flags


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    files = "levels, lines, constants or a spectrum, of which several of one molecule are joined; "
    files += f"a run record; or one of {', '.join(EXAMPLES)}"
    add("file", nargs="*", default=[], metavar="FILE", help=files)
    add("--formula", help="solve this V(r) for its levels first, as in --formula='-a/r + b*r'")
    add("--table", metavar="FILE", help="solve this table of r and V for its levels first")
    add = parser.add_argument
    add("--set", type=_assignment, action="append", default=[], metavar="NAME=X",
        help="a free name of the formula")  # fmt: skip
    add("--method", choices=METHODS, help=", ".join(f"{k}: {m.title}" for k, m in METHODS.items()))

    add = parser.add_argument_group("reading (these override the file)").add_argument
    add("--energy-unit", metavar="U", help=", ".join(ENERGY_UNITS))
    add("--mass", help='the reduced mass, such as "1.5 u", or two nuclides, such as "12C 16O"')
    add("--length-unit", metavar="U", help=", ".join(LENGTH_UNITS))
    add("--threshold", metavar="E", help="V at infinity, in the levels' unit and from their zero")
    add("--bond-length", metavar="R", help='the known r_e with its uncertainty, such as "1.67(2)"')
    add("--columns", metavar="LIST", help="what each column holds, as in v,J,energy,skip")
    add("--rows", metavar="A-B", help="the lines of the file that hold the table, as in 8-13")
    add("--molecule", metavar="NAME", help="the two elements, as in HCl")
    add("--renumber", type=int, metavar="N", help="add N to m, for each line of a spectrum")
    add("--electronic-state", metavar="NAME", help="which to read, where a file holds several")
    add("--band", metavar="V-V", help="the band of lines that are listed by branch, such as 1-0")
    for option, choices in CHOICES.items():
        add(f"--{option.replace('_', '-')}", choices=choices)

    add_paper_flags(parser)

    add = parser.add_argument_group("results").add_argument
    add("--json", action="store_true", help="print one JSON object instead of a summary")
    add("--level", type=_state, action="append", metavar="N_R,L",
        help="describe this state of the fitted V(r); may be repeated")  # fmt: skip
    add("--for-mass", action="append", metavar="MASS",
        help='predict another isotopologue, such as "13C 16O"')  # fmt: skip
    add("--save-predictions", type=Path, metavar="FILE",
        help="save the fit's predicted levels, or those of --for-mass")  # fmt: skip
    add("--save-lines", type=Path, metavar="FILE", help="save the lines assigned in a spectrum")
    add("--csv", type=Path, metavar="FILE", help="save the curves")
    add("--save-table", type=Path, metavar="FILE", help="save the fit's V(r), for --table to read")
    add("--record", type=Path, metavar="FILE", help="save the run record")
    add("--snippet", type=Path, metavar="FILE", help="save Python that repeats the run")
    add("--figures", type=Path, metavar="FOLDER", help="save each figure as SVG and PNG")
    add("--link", metavar="URL", help="print a link to this state on the dashboard at URL")


def as_flags(names: Iterable[str]) -> str:
    return ", ".join(f"--{name.replace('_', '-')}" for name in names)


def with_flags(said: object) -> str:
    """A warning or an error, with flags for the options that it names."""

    def flag(option: Option) -> str:
        plain = re.fullmatch(r"[\w.+-]+( [\w.+-]+)+", option.value)  # every shell takes "12C 16O"
        value = f'"{option.value}"' if plain else option.value and shlex.quote(option.value)
        return f"{as_flags([option.name])} {value}".strip()

    return worded(said, flag)


def _state(text: str) -> tuple[int, int]:
    try:
        n_r, l = map(int, text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError("give n_r and l, or v and J, as in --level 1,0") from None
    return n_r, l


def _assignment(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise argparse.ArgumentTypeError("give a name and a number, as in --set a=0.5") from None

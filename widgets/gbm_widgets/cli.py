"""The `gbm-explorer` command: its flags, and its exit status."""

import argparse
import io
import os
import sys
from importlib.metadata import version
from pathlib import Path

from threadpoolctl import threadpool_limits

from gbm_core import GBMError, InputError
from gbm_core.closures import CLOSURES
from gbm_core.experiment import METHODS
from gbm_core.inversion import INVERSIONS
from gbm_core.reading import CHOICES
from gbm_core.recovery import DERIVATIVES
from gbm_core.selection import AVERAGES
from gbm_core.units import ENERGY_UNITS, LENGTH_UNITS

from . import serve
from .commands import benchmark, reconstruct


def main(argv: list[str] | None = None) -> int:
    """0 with a result, 1 where well-formed levels allow none, and 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # some consoles have no "→"
            stream.reconfigure(errors="replace")
    args = _parser().parse_args(_with_formula_joined(sys.argv[1:] if argv is None else argv))
    if args.command is None:
        return serve.dashboard(
            args.port, args.host, not args.no_browser, args.theme, args.base_url, spare=args.spare
        )
    if args.command == "lab":
        return serve.lab(args.folder, args.port, not args.no_browser)
    try:
        with threadpool_limits(1):  # the matrices are small, and more threads only wait
            args.run(args)
        sys.stdout.flush()
    except GBMError as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _with_formula_joined(argv: list[str]) -> list[str]:
    """argparse would take the -1/r of `--formula -1/r` for a flag."""
    if "--formula" not in argv[:-1]:
        return argv
    at = argv.index("--formula")
    return [*argv[:at], f"--formula={argv[at + 1]}", *argv[at + 2 :]]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gbm-explorer",
        description="What potential V(r) lies behind these few energy levels? "
        "Without a command, this opens the dashboard.",
    )
    parser.add_argument("--version", action="version", version=version("gbm-explorer"))
    parser.add_argument("--port", type=int, help="default: the first free one from 8866")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 lets your network in")
    parser.add_argument("--theme", choices=("light", "dark"), default="light")
    parser.add_argument("--base-url", default="/", help="a path prefix, behind a proxy")
    parser.add_argument("--spare", type=int, default=2, help="pages built ahead of their visitors")
    commands = parser.add_subparsers(dest="command")

    lab = commands.add_parser("lab", help="open a copy of the notebooks in JupyterLab")
    lab.add_argument("folder", type=Path, nargs="?", help=f"default: {serve.LAB_FOLDER}")
    lab.add_argument("--port", type=int, default=argparse.SUPPRESS)
    lab.add_argument("--no-browser", action="store_true", default=argparse.SUPPRESS)

    _add_reconstruct(commands.add_parser("reconstruct", help="V(r) from a file of levels"))

    tables = commands.add_parser("benchmark", help="recompute the paper's tables and our own")
    tables.add_argument("--json", action="store_true", help="print one JSON object")
    tables.add_argument("--only", action="append", choices=benchmark.PARTS, help="may be repeated")
    tables.set_defaults(run=benchmark.run)
    return parser


def _add_reconstruct(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=reconstruct.run)
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("file", nargs="?", metavar="FILE", help="levels (text, .xlsx, NIST export) or a run record")
    add("--formula", help="solve this V(r) for its levels first, as in --formula='-a/r + b*r'")
    add("--table", metavar="FILE", help="solve this table of r and V for its levels first")
    add = parser.add_argument
    add("--set", type=_assignment, action="append", default=[], metavar="NAME=X",
        help="a free name of the formula")  # fmt: skip
    add("--method", choices=METHODS, help="the paper's pipeline (default) or the spectral fit")

    add = parser.add_argument_group("reading levels (these override the file)").add_argument
    add("--energy-unit", metavar="U", help=", ".join(ENERGY_UNITS))
    add("--mass", help='the reduced mass, such as "1.5 u"')
    add("--length-unit", metavar="U", help=", ".join(LENGTH_UNITS))
    for option, choices in CHOICES.items():
        add(f"--{option.replace('_', '-')}", choices=choices)

    add = parser.add_argument_group("the paper's pipeline").add_argument
    add("--depth", type=int, metavar="RUNGS")
    add("--closure", choices=["auto", *CLOSURES])
    add("--pade", type=_orders, metavar="N,D")
    add("--averaging", choices=AVERAGES)
    add("--inversion", choices=INVERSIONS)
    add("--derivative", choices=DERIVATIVES)
    for switch in ("correction", "pole-filter", "regular-origin", "bands"):
        add(f"--{switch}", action=argparse.BooleanOptionalAction)
    add("--noise", type=float, metavar="SHARE", help="of the first gap")
    add("--seed", type=int)

    add = parser.add_argument_group("results").add_argument
    add("--json", action="store_true", help="print one JSON object instead of a summary")
    add("--csv", type=Path, metavar="FILE", help="save the curves")
    add("--record", type=Path, metavar="FILE", help="save the run record")
    add("--snippet", type=Path, metavar="FILE", help="save Python that repeats the run")
    add("--figures", type=Path, metavar="FOLDER", help="save each figure as SVG and PNG")
    add("--link", metavar="URL", help="print a link to this state on the dashboard at URL")


def _orders(text: str) -> tuple[int, int]:
    try:
        n, d = map(int, text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError("give two whole numbers, as in --pade 1,5") from None
    return n, d


def _assignment(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise argparse.ArgumentTypeError("give a name and a number, as in --set a=0.5") from None

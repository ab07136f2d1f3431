"""The `gbm-explorer` command: its flags, and its exit status."""

import argparse
import io
import os
import sys
from importlib.metadata import version
from pathlib import Path

from threadpoolctl import threadpool_limits

from gbm_core import GBMError, InputError
from gbm_core.reading import UnclearColumns

from ..server import serve
from . import benchmark, reconstruct
from .flags import add_flags, with_flags


def main(argv: list[str] | None = None) -> int:
    """0 with a result, 1 where well-formed levels allow none, and 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # some consoles have no "→"
            stream.reconfigure(errors="replace")
    args = _parser().parse_args(_with_formulas_joined(sys.argv[1:] if argv is None else argv))
    if args.command is None:
        options = args.port, args.host, not args.no_browser, args.theme, args.base_url
        return serve.dashboard(*options, spare=args.spare, max_pages=args.max_pages)
    if args.command == "lab":
        return serve.lab(args.folder, args.port, not args.no_browser)
    try:
        with threadpool_limits(1):  # the matrices are small, and more threads only wait
            args.run(args)
        sys.stdout.flush()
    except GBMError as error:
        print(_explained(error), file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _explained(error: GBMError) -> str:
    """With the note that tells which file it is about, and the rows that a question is about."""
    parts: list[object] = [error]
    if isinstance(error, UnclearColumns):
        parts = [error.question, error.preview, error.advice]
    return " ".join([*getattr(error, "__notes__", ()), "\n\n".join(map(with_flags, parts))])


def _with_formulas_joined(argv: list[str]) -> list[str]:
    """argparse would take the -1/r of `--formula -1/r` for a flag."""
    for flag in ("--formula", "--factor"):
        if flag in argv[:-1]:
            at = argv.index(flag)
            argv = [*argv[:at], f"{flag}={argv[at + 1]}", *argv[at + 2 :]]
    return argv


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
    parser.add_argument(
        "--max-pages", type=int, help="pages open at once; default: 3 for each GB of memory"
    )
    commands = parser.add_subparsers(dest="command")

    lab = commands.add_parser("lab", help="open a copy of the notebooks in JupyterLab")
    lab.add_argument("folder", type=Path, nargs="?", help=f"default: {serve.LAB_FOLDER}")
    lab.add_argument("--port", type=int, default=argparse.SUPPRESS)
    lab.add_argument("--no-browser", action="store_true", default=argparse.SUPPRESS)

    single = commands.add_parser("reconstruct", help="V(r) from a file of levels")
    single.set_defaults(run=reconstruct.run)
    add_flags(single)

    tables = commands.add_parser("benchmark", help="recompute the paper's tables and our own")
    tables.add_argument("--json", action="store_true", help="print one JSON object")
    tables.add_argument("--only", action="append", choices=benchmark.PARTS, help="may be repeated")
    tables.set_defaults(run=benchmark.run)
    return parser

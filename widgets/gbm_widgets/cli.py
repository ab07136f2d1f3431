"""The `gbm-explorer` command."""

import argparse
from pathlib import Path

from . import serve


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="gbm-explorer", description="Open the dashboard.")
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
    args = parser.parse_args(argv)
    if args.command == "lab":
        return serve.lab(args.folder, args.port, not args.no_browser)
    return serve.dashboard(
        args.port, args.host, not args.no_browser, args.theme, args.base_url, spare=args.spare
    )

"""`gbm-explorer benchmark`: recompute the tables of the results page."""

import json
import sys
from argparse import Namespace

from gbm_core.benchmarks.fit import measure_fit
from gbm_core.benchmarks.paper import measure_paper
from gbm_core.benchmarks.verdict import measure_verdict

PARTS = {"paper": measure_paper, "verdict": measure_verdict, "fit": measure_fit}


class Progress:
    """A bar on standard error; in a log, a line for each tenth."""

    def __init__(self, part: str) -> None:
        self._part, self._last = part, -1

    def __call__(self, doing: str, share: float) -> None:
        live = sys.stderr.isatty()
        step = int(share * (200 if live else 10))
        if step != self._last:
            self._last = step
            line = f"{self._part:8}[{'#' * int(20 * share):20}] {share:4.0%} {doing}"
            print(
                f"\r\033[K{line[:79]}" if live else line,
                end="" if live else "\n",
                file=sys.stderr,
                flush=True,
            )


def run(args: Namespace) -> None:
    found: dict[str, object] = {}
    for part in args.only or PARTS:
        tables = PARTS[part](Progress(part))
        if sys.stderr.isatty():
            print("\r\033[K", end="", file=sys.stderr, flush=True)
        found |= {table.key: table.as_dict() for table in tables}
        if not args.json:
            print(*tables, sep="\n", flush=True)
    if args.json:
        print(json.dumps(found, indent=1, allow_nan=False))

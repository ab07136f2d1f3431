"""`gbm-explorer benchmark`: recompute the tables of the results page."""

import json
from argparse import Namespace

from gbm_core.benchmarks import (
    measure_baseline,
    measure_everyday,
    measure_fit,
    measure_lines,
    measure_paper,
    measure_recipes,
    measure_spectra,
    measure_verdict,
)

from .progress import Progress, clear_progress

PARTS = {
    "paper": measure_paper,
    "recipes": measure_recipes,
    "baseline": measure_baseline,
    "verdict": measure_verdict,
    "fit": measure_fit,
    "everyday": measure_everyday,
    "lines": measure_lines,
    "spectra": measure_spectra,
}


def run(args: Namespace) -> None:
    found: dict[str, object] = {}
    for part in args.only or PARTS:
        tables = PARTS[part](Progress(part))
        clear_progress()
        found |= {table.key: table.as_dict() for table in tables}
        if not args.json:
            print(*tables, sep="\n", flush=True)
    if args.json:
        print(json.dumps(found, indent=1, allow_nan=False))

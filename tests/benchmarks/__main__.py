"""`make bench`: every measurement of docs/performance.md, or those that are named."""

import importlib
import os
import platform
import sys

from threadpoolctl import threadpool_limits

PARTS = (
    "slider",
    "first_figure",
    "core",
    "fit_speed",
    "memory",
    "junk",
    "spectra",
    "classroom",
    "rush",
)

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no benchmark {unknown.pop()!r}. Choose among {', '.join(PARTS)}.")
print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
for part in sys.argv[1:] or PARTS:
    module = importlib.import_module(f"tests.benchmarks.{part}")
    with threadpool_limits(1):
        print(*module.measure(), sep="\n", flush=True)

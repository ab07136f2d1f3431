"""A page's memory over a thousand changes."""

import gc

import numpy as np
import psutil

from gbm_core.export.table import Table
from tests.support import driving


def measure(changes: int = 1000) -> list[Table]:
    from gbm_widgets import Explorer

    explorer, random, sizes = Explorer(tabs=["Pipeline"]), np.random.default_rng(0), []
    for count in (changes // 5, changes // 2, changes // 2):
        for _ in range(count):
            driving.random_move(explorer, random, avoid=("Noise bands",))
        gc.collect()
        sizes.append(psutil.Process().memory_info().rss / 1e6)
    row = (*(round(size, 1) for size in sizes), round(sizes[-1] / sizes[0], 3))
    columns = "at the start (MB)", f"after {changes // 2} (MB)", f"after {changes} (MB)", "ratio"
    method = (
        f"Resident memory of one process that holds the page, over {changes} seeded random uses of "
        f"the controls, after {changes // 5} to warm up."
    )
    return [Table("memory", "Memory over many changes", columns, [row], method)]

"""The spectral fit's time, against one forward solve of the same levels, and its peak memory."""

import json
import statistics
import subprocess
import sys
import time
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from gbm_core import Levels, Units, example, fit_levels, model, parse_levels, solve
from gbm_core.benchmarks.fit import SEED
from gbm_core.benchmarks.suite import cases
from gbm_core.export import Table
from gbm_core.measurements import Isotopologue, Measurement
from gbm_core.reading import EXAMPLES


def _with_solver(levels, potential):
    return levels, partial(solve, potential, levels.states)


def _ladders():
    chosen = [case for case in cases(25, SEED) if len(case.levels) == 21]
    return [_with_solver(case.levels, case.potential) for case in chosen]


def _examples():
    return [_with_solver(example(name), model("coulomb")) for name in EXAMPLES]


def _lithium_dimer():
    units, potential = _morse(8516, 0.866, 2.673, 3.0076)
    found = solve(potential, product(range(44), range(0, 24, 2))).levels
    return [_with_solver(_rounded({row.state: row.energy for row in found}, units, 2), potential)]


def _carbon_monoxide():
    units, potential = _morse(90670, 2.298, 1.1283, 6.8562)
    forward = partial(_sine_basis, potential, (0.7, 2.7), 300, 40, 150)
    return [(_rounded(forward(), units, 4), forward)]


def _most_levels():
    rows = [(n_r, l, 2 * n_r + l + 1.5, 0) for n_r in range(301) for l in range(33)]
    return [(Levels(rows), partial(_sine_basis, lambda r: r**2 / 2, (0, 40), 900, 301, 33))]


def _band_constants():
    """Made up. The search finds no curve for them."""
    return _bands((100 * v - 0.12 * v**2, 0.01 - 1.5e-5 * v) for v in range(300))


def _morses_band_constants():
    units, potential = _morse(20800, 1.19, 2.9, 200)
    energy = _sine_basis(potential, (2.15, 6.6), 2400, 300, 2)
    bands = [(energy[v, 0], (energy[v, 1] - energy[v, 0]) / 2) for v in range(300)]
    return _bands(units.kinetic * np.array(bands))


def _bands(constants):
    rows = (f"{v},{G:.4f},{B:.8f}\n" for v, (G, B) in enumerate(constants))
    levels = parse_levels("# energy unit: cm^-1\n# reduced mass: 200 u\nv,G,B\n" + "".join(rows))
    _, potential = _morse(20800, 1.19, 2.9, 200)
    return [(levels.levels, partial(_sine_basis, potential, (2.2, 5.5), 1500, 300, 5))]


def _nitrogen(bands):
    """The P and R branches of three isotopologues, up to J = 39."""
    pairs = [((v, j + step), (w, j)) for v, w in bands for j in range(1, 40) for step in (-1, 1)]
    lines, solvers = [], []
    for name, mass in (("14N 14N", 7.0015), ("14N 15N", 7.2422), ("15N 15N", 7.5001)):
        units, potential = _morse(79900, 2.69, 1.0977, mass)
        solvers.append(partial(_sine_basis, potential, (0.7, 2.2), 200, 24, 41))
        energy, one = solvers[-1](), Isotopologue(name, mass)
        gaps = {(a, b): round(units.kinetic * (energy[a] - energy[b]), 4) for a, b in pairs}
        lines += [Measurement(*pair, gap, None, 1e-4, one) for pair, gap in gaps.items()]
    return [(Levels(units=units, measurements=lines), lambda: [each() for each in solvers])]


def _hopeless():
    """Five Rydberg levels with rubidium's quantum defects, whose n_r count its core's nodes."""
    terms = (80, 0, 3.13), (81, 0, 3.13), (80, 1, 2.65), (81, 1, 2.65), (80, 2, 1.35)
    rows = {(n - l - 1, l): round(-109737.3 / (n - defect) ** 2, 4) for n, l, defect in terms}
    return [_with_solver(Levels(rows, Units("cm^-1")), model("coulomb"))]


def _long_series():
    """The same defects from n = 20 to 69, which the search gives up."""
    defects = 3.13, 2.65, 1.35, 0.016
    rows = {
        (n - l - 1, l): round(-109737.3 / (n - defect) ** 2, 4)
        for n in range(20, 70)
        for l, defect in enumerate(defects)
    }
    return [_with_solver(Levels(rows, Units("cm^-1")), model("coulomb"))]


def _morse(depth, a, bond, mass):
    """The units, and V for ħ = m = 1."""
    units = Units("cm^-1", mass, "u")
    return units, lambda r: depth / units.kinetic * np.expm1(-a * (r - bond)) ** 2


def _rounded(energies, units, decimals):
    rows = {state: round(units.kinetic * energy, decimals) for state, energy in energies.items()}
    return Levels(rows, units, last_digits=dict.fromkeys(rows, 10.0**-decimals))


def _sine_basis(potential, box, points, vibrations, rotations):
    """Levels beyond the quantum numbers that `solve` takes."""
    r, k = np.linspace(*box, points + 2)[1:-1], np.arange(1, points + 1)
    sines = np.sin(np.pi * np.outer(k, k) / (points + 1)) * (2 / (points + 1)) ** 0.5
    kinetic = sines * (np.pi * k / np.ptp(box)) ** 2 / 2 @ sines
    energies = {}
    for l in range(rotations):
        values = np.linalg.eigvalsh(kinetic + np.diag(potential(r) + l * (l + 1) / (2 * r**2)))
        energies |= {(n_r, l): float(values[n_r]) for n_r in range(vibrations)}
    return energies


JOBS = {
    "21 levels, random potentials": (_ladders, "65 solves"),
    "the examples": (_examples, "3 s each"),
    "a Morse Li₂, 500 levels to dissociation": (_lithium_dimer, "6 s"),
    "a Morse CO, 6,000 levels": (_carbon_monoxide, "30 s, 500 MB"),
    "the oscillator, 9,933 levels": (_most_levels, "30 s, 700 MB"),
    "300 band constants, made up": (_band_constants, "30 s, 700 MB"),
    "300 band constants of a Morse curve": (_morses_band_constants, "30 s, 700 MB"),
    "1,404 lines of three N₂": (partial(_nitrogen, [(v + 1, v) for v in range(6)]), "3 s, 300 MB"),
    "14,040 lines of three N₂": (
        partial(_nitrogen, [(v + step, v) for v in range(20) for step in (1, 2, 3)]),
        "10 × the row above",
    ),
    "five levels at n = 80": (_hopeless, "10 s"),
    "200 levels from n = 20 to 69": (_long_series, "10 s"),
}


def measure() -> list[Table]:
    rows = []
    for index, (name, (_, target)) in enumerate(JOBS.items()):
        command = [sys.executable, "-m", "tests.benchmarks.fit_speed", str(index)]
        output = subprocess.check_output(command, cwd=Path(__file__).parents[2])
        rows.append((name, *json.loads(output), target))
    columns = (
        "levels", "fits", "median (s)", "longest (s)", "forward solve (ms)", "fit / solve",
        "longest silence (ms)", "peak memory (MB)", "target",
    )  # fmt: skip
    method = (
        "Each row runs in a fresh process on one thread; times are processor time. The floor is "
        "one forward solve of the fitted states: in the true potential, and in −1/r for the "
        "examples and the last two rows. From CO to N₂ it is one dense eigensolve for each l and "
        "mass. A silence is the time between two calls of `progress`. Memory is "
        "the process's peak resident size, with Python, NumPy and SciPy."
    )
    return [Table("fit_speed", "Spectral fit: time and memory", columns, rows, method)]


def _run(job):
    fits, floors, silence = [], [], 0.0
    for levels, forward in job():
        calls = [time.process_time()]
        fit_levels(levels, progress=lambda _, log=calls: log.append(time.process_time()))
        fits.append(calls[-1] - calls[0])
        silence = max(silence, *map(float.__sub__, calls[1:], calls))
        floors.append(min(_time(forward) for _ in range(3)))
    median, floor = statistics.median(fits), statistics.median(floors)
    times = round(median, 2), round(max(fits), 2), round(1e3 * floor, 1), round(median / floor)
    return len(fits), *times, round(1e3 * silence), _peak_megabytes()


def _time(forward):
    start = time.process_time()
    forward()
    return time.process_time() - start


def _peak_megabytes():
    """From Linux's own count, since `getrusage` starts from the peak of the parent process."""
    status = Path("/proc/self/status")
    if not status.exists():
        return None
    return round(int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6)


if __name__ == "__main__":
    with threadpool_limits(1):
        print(json.dumps(_run(list(JOBS.values())[int(sys.argv[1])][0])))

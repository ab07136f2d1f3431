"""A known spectrum among decoys is read as it is or asked about, and every offer leads to it."""

import math
import random

import pytest

from gbm_core import ReadOptions, parse_levels
from gbm_core.reading import Ambiguous, isotopologue_named
from tests.support.asking import values

#: ω_e, ω_e x_e, B_e and α_e, and a second isotopologue
MOLECULES = {
    "12C 16O": (2169.8, 13.29, 1.9313, 0.0175, "13C 16O"),
    "1H 35Cl": (2990.9, 52.82, 10.593, 0.3072, "2H 35Cl"),
    "23Na 35Cl": (366.0, 2.05, 0.21806, 0.00162, "23Na 37Cl"),
}
NAMES = {2: ["v", "J"], 4: ["v'", "J'", "v''", "J''"]}


def spectrum(molecule, name, states):
    omega, bend, B, alpha, _ = MOLECULES[molecule]
    rho = math.sqrt(isotopologue_named(molecule).mass / isotopologue_named(name).mass)

    def term(v, J):
        x = rho * (v + 0.5)
        return omega * x - bend * x * x + rho**2 * (B - alpha * x) * J * (J + 1)

    return {s: round(term(*s[:2]) - (term(*s[2:]) if s[2:] else 0), 4) for s in states}


def table(draw):
    """The text, and the values that are in it by isotopologue."""
    molecule, top = draw.choice(list(MOLECULES)), draw.randint(4, 12)
    states = [(v, J) for v in range(draw.randint(2, 5)) for J in range(top)]
    if draw.random() < 0.5:
        bands = draw.choice([[(1, 0), (2, 1)], [(1, 0), (2, 0)], [(1, 0), (2, 0), (2, 1), (3, 2)]])
        states = [(a, J + d, b, J) for a, b in bands for J in range(1, top) for d in (1, -1)]
    species = [molecule, MOLECULES[molecule][-1]][: draw.choice([1, 1, 2])]
    truth = {name: spectrum(molecule, name, states) for name in species}
    rows = [(name, state, x) for name in species for state, x in truth[name].items()]
    if draw.random() < 0.5:
        rows.sort(key=lambda row: row[2])
    size, Js = len(states[0]), [state[1] for _, state, _ in rows]
    columns = [(name, [row[1][at] for row in rows]) for at, name in enumerate(NAMES[size])]
    columns.append(("E", [f"{x:.4f}" for _, _, x in rows]))
    if len(species) > 1:
        columns.append((draw.choice(["isotopologue", "sample"]), [name for name, _, _ in rows]))
    decoys = [
        ("no", range(1, len(rows) + 1)),
        ("g", [2 * J + 1 for J in Js]),
        ("I", [f"{draw.random():.3f}" for _ in rows]),
        ("S", [f"{1e-20 * (2 * J + 1) * math.exp(-J * (J + 1) / 50):.3e}" for J in Js]),
        ("runs", [draw.randint(1, 9) for _ in rows]),
        ("ref", [draw.choice(["Smith", "Jones", "a"]) for _ in rows]),
        ("code", [51] * len(rows)),
    ]
    columns += draw.sample(decoys, draw.randint(1, 3))
    draw.shuffle(columns)
    known = draw.choice([1, 1, 0.5, 0, None])  # the share of names that are known, if there are any
    names = [
        name if draw.random() < (known or 0) else f"c{at}x" for at, (name, _) in enumerate(columns)
    ]
    lines = [] if known is None else [names]
    lines += zip(*(cells for _, cells in columns), strict=True)
    head = "# energy unit: cm-1\n" + (f"# mass: {molecule}\n" if len(species) == 1 else "")
    separator = draw.choice(",;\t")
    return head + "\n".join(separator.join(map(str, line)) for line in lines), truth


def readings(text, **options):
    """The levels at the end of every chain of offers."""
    try:
        return [parse_levels(text, ReadOptions(**options)).levels]
    except Ambiguous as question:
        assert question.option not in options, question
        answers = ({**options, question.option: choice} for choice in question.choices)
        return [levels for answer in answers for levels in readings(text, **answer)]


@pytest.mark.parametrize("seed", range(80))
def test_every_reading_and_every_offer_is_the_spectrum(seed):
    text, truth = table(random.Random(seed))
    found = readings(text)
    assert found, "Nothing was offered."
    for levels in found:
        each = {one.name: values(levels.of(one.name)) for one in levels.isotopologues}
        assert (each or {next(iter(truth)): values(levels)}) == truth
        assert {m.uncertainty for m in levels.measurements} == {None}

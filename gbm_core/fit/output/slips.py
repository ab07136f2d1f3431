"""Words for the slip that would explain a misfit."""

from ...levels import Levels
from ..iterate.solution import Contradicted, Misnumbered, Solution

_BRANCHES = {-2: "O", -1: "P", 0: "Q", 1: "R", 2: "S"}


def slip_sentence(levels: Levels, solution: Solution) -> str:
    first, *others = solution.slips
    if isinstance(first, Contradicted):
        return _contradicted(levels, first)
    cures = [_cure(levels, each) for each in (first, *others) if isinstance(each, Misnumbered)]
    return (
        "The lines seem to be misnumbered. One curve meets them all if you "
        f"{', or if you '.join(cures)}. Check the assignment."
    )


def _contradicted(levels: Levels, slip: Contradicted) -> str:
    if slip.statement == "threshold":
        return (
            f"The measurements contradict the threshold of {levels.threshold:g} "
            f"{levels.units.energy}: one curve meets them without it. Check its unit and its zero, "
            "or leave it out."
        )
    assert levels.bond_length
    length = levels.units.length
    instead = f", and ask for {slip.instead:.5g} {length}" if slip.instead else ""
    return (
        f"The rotational steps contradict the bond length of {levels.bond_length.value:g} {length}"
        f"{instead}. Check it and the mass, or leave it out."
    )


def _cure(levels: Levels, slip: Misnumbered) -> str:
    steps = {"v′": slip.upper_v, "v″": slip.lower_v, "every J": slip.j}
    numbers = " and ".join(name for name, step in steps.items() if step)
    place = "the {}–{} band".format(*slip.band) if slip.band else "every band"
    if slip.branch is not None:
        place = f"the {_BRANCHES.get(slip.branch, f'ΔJ = {slip.branch}')} branch of {place}"
    if slip.band and len(levels.isotopologues) > 1 and (one := slip.lines[0].isotopologue):
        place += f" of {one.name}"
    return f"{'raise' if sum(steps.values()) > 0 else 'lower'} {numbers} by one in {place}"

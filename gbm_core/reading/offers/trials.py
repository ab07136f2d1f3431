"""Each way to place the quantum numbers, tried against each column of values."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, permutations
from typing import NamedTuple

from ...measurements import State
from ..header.columns import LINE_ENDS, LINE_STATE, Role
from ..header.question import SKIP
from ..text.cells import Row
from ..text.table import Table
from ..words.labels import BRANCH_LABEL, BRANCH_STEPS, parse_label, rotation_of
from .branches import branches_in
from .fields import Field, Fields, fields_of
from .smoothness import FAR_FETCHED, Datum, misfit_of

Placed = dict[Role, Field]
Names = list[str]
"""One for each column, as `ReadOptions.columns` takes them."""

#: The quantum numbers that a table may have. The first layout that passes is the one offered.
_LAYOUTS = (
    LINE_ENDS, (Role.N, Role.L), (Role.J_UPPER, Role.J_LOWER), (Role.V_UPPER, Role.V_LOWER),
    (Role.M,), (Role.N,), (Role.L,),
)  # fmt: skip
_MOST_WAYS, _MOST_OFFERS = 200, 4


class _Trial(NamedTuple):
    placed: Placed
    value: Field
    misfit: float = 0.0


def offers_for(table: Table) -> list[Names]:
    """The readings that pass, the likeliest first."""
    if (count := table.names.count("".join(table.names[:1]))) > 1 and table.names[0]:
        block = table.names[: len(table.names) // count]
        if block * count == table.names:  # several tables side by side
            first = (Row(row.number, row.cells[: len(block)]) for row in table.sample)
            return [x * count for x in offers_for(Table(Row(table.top, block)).with_rows(first))]
    fields = fields_of(table)
    if branches := branches_in(fields):
        return branches[:_MOST_OFFERS]
    for ways in _layouts(fields):
        trials = [_tried(placed, value, fields) for placed in ways for value in fields.values]
        if passed := [trial for trial in trials if trial]:
            best = _smoothest(passed)
            bands, matrix = _beside_n_alone(best[0], fields)
            plain = [_names(x, fields, s) for x in best for s in _uncertainties(x, fields)]
            return [*bands, *plain, *matrix][:_MOST_OFFERS]
    return []


def plainest(table: Table) -> list[Names]:
    """The readings that a glance suggests, whether they pass or not."""
    fields = fields_of(table)
    placed = next((placed for ways in _layouts(fields) for placed in ways), None)
    values = fields.values[:_MOST_OFFERS]
    return [_names(_Trial(placed, x), fields) for x in values if placed and _data(placed, x)]


def _layouts(fields: Fields) -> Iterator[list[Placed]]:
    """For each layout, the ways to fill it that use every named quantum number."""
    kinds = {field.kind: field for field in reversed(fields.all)}
    if label := kinds.get("label"):
        yield [{Role.LABEL: label}]
    elif (branch := kinds.get("branch")) and max(map(len, branch.cells)) > 1:
        yield [{Role.BRANCH: branch}]
    elif branch:
        yield [{Role.BRANCH: branch, Role.J: J} for J in fields.quanta]
    else:
        named = {field for field in fields.quanta if field.places}
        ends = {field for field in named if field.places[0] in LINE_ENDS}
        named = ends if len(ends) == len(LINE_ENDS) else named  # an n beside them only counts
        varying = [field for field in fields.quanta if len(set(field.known)) > 1]
        for layout in _LAYOUTS:
            if len(layout) > 1 or named or len(varying) == 1:  # among many, some count would rise
                ways = (way for way in permutations(fields.quanta, len(layout)) if named <= {*way})
                fitting = (way for way in ways if all(map(Field.may_be, way, layout)))
                placings = (dict(zip(layout, way, strict=True)) for way in fitting)
                yield list(islice(filter(_are_branches, placings), _MOST_WAYS))


def _tried(placed: Placed, value: Field, fields: Fields) -> _Trial | None:
    """Where the states occur twice, a column that tells two families apart goes with them."""
    data = _data(placed, value)
    tellers: list[Field | None] = [None]
    if not fields.families and len({datum[:2] for datum in data.values()}) < 0.75 * len(data):
        tellers += [x for x in fields.all if x not in placed.values() and len(set(x.cells)) <= 4]
    for teller in tellers:
        groups = defaultdict(list)
        for row, datum in data.items():
            groups[tuple(x.cells[row] for x in (*fields.families, teller) if x)].append(datum)
        if all(len({x[:2] for x in group}) > 0.9 * len(group) for group in groups.values()):
            misfit = misfit_of(max(groups.values(), key=len, default=[]), set(placed))
            if misfit is not None and teller:
                return _Trial(placed | {Role.ELECTRONIC: teller}, value, misfit + FAR_FETCHED)
            return None if misfit is None else _Trial(placed, value, misfit)
    return None


def _data(placed: Placed, value: Field) -> dict[int, Datum]:
    """By row, with values that rise with the energy; nothing if most rows give no state."""
    of_lines = not placed.keys().isdisjoint(LINE_STATE)
    is_wavelength = value.is_named(Role.WAVELENGTH)
    if not of_lines and value.holds_lines:
        return {}
    sign = -1 if value.is_named(Role.BINDING, Role.GAP) and max(value.known) > 0 else 1
    data = {}
    for row, x in enumerate(value.numbers):
        if x is not None and (ends := _ends(placed, row)):
            size = 1 / x if is_wavelength and x else x
            data[row] = Datum(*ends, abs(size) if of_lines else sign * size)
    return data if 2 * len(data) > len(value.cells) else {}


def _are_branches(placed: Placed) -> bool:
    """Whether J′ and J″, if there are any, are as close as in some branch."""
    if Role.J_UPPER not in placed:
        return True
    pairs = zip(placed[Role.J_UPPER].known[:20], placed[Role.J_LOWER].known, strict=False)
    return all(abs(upper - lower) <= 2 for upper, lower in pairs)


def _ends(placed: Placed, row: int) -> tuple[State, State | None] | None:
    """The states that a row would have. Where it gives no band, any will do."""
    if Role.LABEL in placed:
        label = parse_label(placed[Role.LABEL].cells[row])
        return label and ((label.n, label.l), None)
    numbers = {role: field.numbers[row] for role, field in placed.items()}
    n = {role: int(x) for role, x in numbers.items() if x is not None and x == int(x)}
    if Role.BRANCH in placed:
        if not (branch := BRANCH_LABEL.fullmatch(placed[Role.BRANCH].cells[row])):
            return None
        J = int(branch[2] or n.get(Role.J, 0))
        return (1, J + BRANCH_STEPS[branch[1].upper()]), (0, J)
    if len(n) < len(placed):
        return None
    if Role.M in n:
        J_upper, J_lower = rotation_of(n[Role.M])
        return (1, J_upper), (0, J_lower)
    if n.keys().isdisjoint(LINE_ENDS):
        return (n.get(Role.N, 0), n.get(Role.L, 0)), None
    v_upper, J_upper, v_lower, J_lower = (n.get(role, 0) for role in LINE_ENDS)
    return (v_upper, J_upper), (v_lower, J_lower)


def _smoothest(trials: list[_Trial]) -> list[_Trial]:
    """The best way to place the states, with each rival for the values. Neighbours win a tie."""

    def span(placed: Placed) -> int:
        return max(x.at for x in placed.values()) - min(x.at for x in placed.values())

    least = min(trial.misfit for trial in trials)
    ties = [trial.placed for trial in trials if trial.misfit <= 1.5 * least + 1e-9]
    nearest = min(map(span, ties))
    passing = [trial for trial in trials if trial.misfit <= max(10 * least, FAR_FETCHED)]
    return [trial for trial in passing if trial.placed in ties and span(trial.placed) == nearest]


def _names(trial: _Trial, fields: Fields, spread: Field | None = None) -> Names:
    value, own = trial.value, {Role.N: Role.N_R, Role.L: Role.J}  # a name that says more is kept
    roles = fields.families | {
        field: own[role] if role in own and field.is_named(own[role]) else role
        for role, field in trial.placed.items()
    }
    kinds = Role.BINDING, Role.WAVELENGTH, Role.GAP
    roles[value] = next(filter(value.is_named, kinds), Role.ENERGY)
    roles |= {spread: Role.UNCERTAINTY} if spread else {}
    return [roles.get(field, Role.OTHER).value for field in fields.all]


def _uncertainties(trial: _Trial, fields: Fields) -> list[Field | None]:
    """The column after the values, and any other whose name says so."""
    fitting = [
        x for x in fields.values if x is not trial.value and x.is_uncertainty_of(trial.value)
    ]
    beside = [field for field in fitting if field.at == trial.value.at + 1]
    return [x for x in fitting if x in beside or x.is_named(Role.UNCERTAINTY)] or [None]


def _beside_n_alone(trial: _Trial, fields: Fields) -> tuple[list[Names], list[Names]]:
    """More columns of values may be B(v), if small and steady, or the energies of l = 1, 2 …"""
    if [*trial.placed] != [Role.N] or len(fields.values) < 2:
        return [], []
    n, G = trial.placed[Role.N], trial.value.known
    gap = (max(G) - min(G)) / len(G)
    steady = [x for x in fields.values if max(x.known) < min(3 * min(x.known), gap / 4)]
    bands = [_names(trial._replace(placed={Role.N_R: n, Role.B_V: B}), fields) for B in steady[:1]]
    matrix = [name if at == n.at else SKIP for at, name in enumerate(_names(trial, fields))]
    for l, at in enumerate(sorted(field.at for field in fields.values)):
        matrix[at] = f"l={l}"
    return bands, [matrix]

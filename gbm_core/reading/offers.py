"""The ways to read a table whose header does not tell: those that make a spectrum of its numbers.

The whole numbers are tried in each role that their names allow, against each column that could hold
the values. A trial passes if energies rise with v and J, or if lines follow a molecule's series.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise, permutations
from statistics import median
from typing import NamedTuple

from ..measurements import State
from .header.columns import LINE_ENDS, LINE_STATE, SURE, VALUES, Role, Sheet
from .header.names import meanings
from .header.question import SKIP, spelled
from .header.roles import bears_out, contents, family_in
from .rows.series import series_of
from .text.cells import Row
from .text.table import Table, counts_rows
from .words.labels import BRANCH_LABEL, LETTERS, parse_label
from .words.numbers import plain_value

Roles = dict[int, Role]

#: The quantum numbers that a table may have, in the order in which they are tried.
_LAYOUTS = (
    LINE_ENDS, (Role.N, Role.L), (Role.J_UPPER, Role.J_LOWER), (Role.V_UPPER, Role.V_LOWER),
    (Role.M,), (Role.N,), (Role.L,),
)  # fmt: skip
#: The places in a layout that a column of each name may take. Unnamed columns may take any.
_PLACES = {
    Role.N_R: (Role.N, Role.V_UPPER, Role.V_LOWER),
    Role.J: (Role.L, Role.J_UPPER, Role.J_LOWER),
    **{role: (role,) for role in (*LINE_ENDS, Role.M, Role.N, Role.L)},
}
_MOST_ROWS, _MOST_COLUMNS, _MOST_OFFERS = 200, 7, 4
_LINE_MISFIT = 0.05  # of the lines' spread


class _Trial(NamedTuple):
    roles: Roles
    value: int
    misfit: float


def offers_for(table: Table) -> list[list[str]]:
    """A name for each column, in each way that passes. The likeliest comes first."""
    return _Columns(table).offers()[:_MOST_OFFERS]


def plainest(table: Table) -> list[list[str]]:
    """The readings that a glance suggests, whether they pass or not."""
    columns = _Columns(table)
    roles = next((roles for layout in columns.layouts() for roles in layout), None)
    values = columns.values[:_MOST_OFFERS]
    return [columns.named(_Trial(roles, at, 0)) for at in values] if roles else []


class _Columns:
    """The first rows of a table as columns of numbers, and what their names and cells tell."""

    def __init__(self, table: Table) -> None:
        rows = list(islice(table.rows(), _MOST_ROWS))
        self.table, places = table, range(table.width)
        self.kinds = [contents(rows, at) for at in places]
        numeric = [at for at in places if self.kinds[at] in ("whole", "decimal")]
        self.rows = [
            r
            for r in rows
            if 2 * sum(_number(r, at) is not None for at in numeric) >= max(len(numeric), 1)
        ]
        self.numbers = {at: [_number(row, at) for row in self.rows] for at in places}
        self.meanings = [meanings(name) for name in [*table.names, *[""] * table.width]]
        self.families = {at: role for at in places if (role := self._family(at))}
        free = [
            at
            for at in numeric
            if at not in self.families and not self._is(at, Role.OTHER, Role.WEIGHT)
        ]
        whole = [
            at for at in free if self._is_whole(at) and (self._places(at) or not self._is_value(at))
        ]
        self.values = [at for at in free if at not in whole] or whole[-1:]
        self.values.sort(key=lambda at: not self._is(at, *VALUES))
        whole = [at for at in whole if at not in self.values]
        self.whole = [at for at in whole if self._places(at) or not self._is_idle(at, whole)][
            :_MOST_COLUMNS
        ]
        self.whole += [at for at in places if self.kinds[at] == "letter"][:1]

    def offers(self) -> list[list[str]]:
        if branches := self._pairs_of_branches():
            return branches
        for layout in self.layouts():
            trials = [
                t for roles in layout for at in self.values[:8] if (t := self._tried(roles, at))
            ]
            if trials:
                best = _best(trials)
                return [*self._with_constants(best[0]), *map(self.named, best), *self._matrix(best)]
        return []

    def layouts(self) -> Iterator[list[Roles]]:
        """Each way to place the quantum numbers, with the ways of one layout together."""
        if "label" in self.kinds:
            yield [{self.kinds.index("label"): Role.LABEL}]
        elif "branch" in self.kinds:
            branch = {(at := self.kinds.index("branch")): Role.BRANCH}
            is_bare = all(len(row.cell(at)) < 2 for row in self.rows)
            yield [branch | {J: Role.J} for J in self.whole] if is_bare else [branch]
        else:
            named = {at for at in self.whole if self._places(at)}
            varying = sum(len(set(self.numbers[at])) > 1 for at in self.whole)
            for layout in _LAYOUTS:
                if len(layout) == 1 < varying and not named:  # any count rises with some column
                    continue
                ways = (
                    dict(zip(p, layout, strict=True)) for p in permutations(self.whole, len(layout))
                )
                yield [
                    w
                    for w in ways
                    if named <= w.keys() and all(self._may_be(*x) for x in w.items())
                ]

    def named(self, trial: _Trial) -> list[str]:
        roles = self.families | trial.roles
        for at, role in trial.roles.items():  # a column keeps its own name where it has one
            own = {Role.N: Role.N_R, Role.L: Role.J}.get(role)
            roles[at] = own if own and self._is(at, own) else role
        kept = (r for r in (Role.BINDING, Role.WAVELENGTH) if self._is(trial.value, r))
        roles[trial.value] = next(kept, Role.ENERGY)
        if trial.value + 1 not in roles and self._is_uncertainty(trial.value + 1):
            roles[trial.value + 1] = Role.UNCERTAINTY
        return spelled(Sheet.laid_out(self.table, roles))

    def _tried(self, roles: Roles, value: int) -> _Trial | None:
        """A column that tells two families apart is offered with the rest."""
        others = [at for at in range(self.table.width) if at != value and at not in roles]
        few = [at for at in others if 1 < len({row.cell(at) for row in self.rows}) <= 4]
        data = self._data(roles, value)
        for teller in ([], *([at] for at in few if not self.families)):
            groups = defaultdict(list)
            for row, datum in data:
                groups[tuple(map(row.cell, [*self.families, *teller]))].append(datum)
            if any(len({d[:2] for d in group}) < 0.9 * len(group) for group in groups.values()):
                continue
            if teller and len({datum[:2] for _, datum in data}) > 0.75 * len(data):
                return None
            misfit = _misfit(max(groups.values(), key=len, default=[]), roles)
            family = dict.fromkeys(teller, Role.ELECTRONIC)
            return None if misfit is None else _Trial(roles | family, value, misfit)
        return None

    def _data(self, roles: Roles, value: int) -> list[tuple[Row, "_Datum"]]:
        is_line = not set(roles.values()).isdisjoint(LINE_STATE)
        if not is_line and self._is_only(value, Role.POSITION, Role.WAVELENGTH):
            return []
        falls = self._is(value, Role.BINDING) and any((x or 0) > 0 for x in self.numbers[value])
        data = []
        for index, (row, x) in enumerate(zip(self.rows, self.numbers[value], strict=True)):
            cells = {role: row.cell(at) for at, role in roles.items()}
            numbers = {role: self.numbers[at][index] for at, role in roles.items()}
            if x is not None and (ends := _ends(cells, numbers)):
                x = abs(x) if is_line else -x if falls else x
                data.append(
                    (row, _Datum(*ends, 1 / x if x and self._is(value, Role.WAVELENGTH) else x))
                )
        return data if 2 * len(data) > len(self.rows) else []

    def _with_constants(self, trial: _Trial) -> list[list[str]]:
        """Beside v and G, a small positive column that hardly changes is B."""
        if [*trial.roles.values()] != [Role.N]:
            return []
        rise = max(G := self._known(trial.value)) - min(G)
        for at in self.values:
            if at != trial.value and max(B := self._known(at)) < min(3 * min(B), rise / 4 / len(G)):
                names = self.named(
                    trial._replace(roles={**dict.fromkeys(trial.roles, Role.N_R), at: Role.B_V})
                )
                return [names]
        return []

    def _matrix(self, trials: list[_Trial]) -> list[list[str]]:
        """With n alone, columns of energies that rise to the right may be those of l = 0, 1 …"""
        if len(self.values) < 2 or [*trials[0].roles.values()] != [Role.N]:
            return []
        names = [name if name in (Role.N, Role.N_R) else SKIP for name in self.named(trials[0])]
        for l, at in enumerate(sorted(self.values)):
            names[at] = f"l={l}"
        return [names]

    def _pairs_of_branches(self) -> list[list[str]]:
        """For columns such as J, P, R, P, R: one pair at a time."""
        found = {
            letter: [
                at
                for at, name in enumerate(self.table.names)
                if name[:1] == letter and not name[1:2].isalpha()
            ]
            for letter in "JPR"
        }
        pairs = [
            {J: "J", P: "P", R: "R"}
            for J in found["J"][:1]
            for P, R in zip(found["P"], found["R"], strict=False)
        ]
        return [[pair.get(at, SKIP) for at in range(self.table.width)] for pair in pairs]

    def _known(self, at: int) -> list[float]:
        return [x for x in self.numbers.get(at, []) if x is not None]

    def _is(self, at: int, *roles: Role) -> bool:
        return any(column.role in roles and not column.implies for column in self.meanings[at])

    def _is_value(self, at: int) -> bool:
        return any(
            column.role in VALUES and column.doubt == SURE for column in self.meanings[at][:1]
        )

    def _is_only(self, at: int, *roles: Role) -> bool:
        return self._is(at, *roles) and not self._is(at, Role.ENERGY)

    def _places(self, at: int) -> tuple[Role, ...]:
        """Those that its name allows, a primed name before a plain one; empty without a name."""
        fits = any(bears_out(Role.M, row.cell(at)) for row in self.rows[:5])
        return next((_PLACES[r] for r in (*LINE_ENDS, *_PLACES) if fits and self._is(at, r)), ())

    def _may_be(self, at: int, role: Role) -> bool:
        if self.kinds[at] == "letter":
            return role is Role.L
        if self._places(at):
            return role in self._places(at)
        known = self._known(at)
        return (min(known) < -0.5) == (role is Role.M) and (
            role in LINE_ENDS or len(set(known)) > 1
        )

    def _is_whole(self, at: int) -> bool:
        """A table of constants may start with the minimum, at v = −½."""
        known = self._known(at)
        return bool(known) and all((x.is_integer() and abs(x) < 1000) or x == -0.5 for x in known)

    def _is_idle(self, at: int, whole: list[int]) -> bool:
        """Whether a column is a weight, 2J + 1, or only counts the rows."""
        own, others = self.numbers[at], [self.numbers[other] for other in whole if other != at]
        if len(set(own)) > 1 and any(
            all(J is not None and g == 2 * J + 1 for g, J in zip(own, other, strict=True))
            for other in others
        ):
            return True
        has_weight = any(
            all(J is not None and g == 2 * J + 1 for J, g in zip(own, other, strict=True))
            for other in others
        )
        return (
            len(whole) > 2
            and at == whole[0]
            and not has_weight
            and counts_rows(self.rows, at)
            and own[0] in (0, 1)
            and len(own) > 2
        )

    def _is_uncertainty(self, at: int) -> bool:
        """Small beside the spacings of the values to its left, and not far below their digits."""
        sizes, values = self._known(at), sorted(set(self._known(at - 1)))
        if (
            not sizes
            or len(values) < 2
            or min(sizes) < 0
            or self._is(at, Role.OTHER, Role.WEIGHT, *VALUES)
        ):
            return False
        if self._is(at, Role.UNCERTAINTY):
            return median(sizes) < (values[-1] - values[0]) / 4
        is_count = all(x.is_integer() for x in sizes) and not all(x.is_integer() for x in values)
        spacing = median(b - a for a, b in pairwise(values))
        digits = [x for x in sizes if float(f"{x:.2g}") != x]
        return (
            not is_count
            and 1e-9 * values[-1] < median(sizes) < 0.1 * spacing
            and 2 * len(digits) < len(sizes)
        )

    def _family(self, at: int) -> Role | None:
        cells = {row.cell(at) for row in self.rows}
        named = (
            r for r in (Role.ISOTOPOLOGUE, Role.ELECTRONIC) if self._is(at, r) and len(cells) > 1
        )
        return next(named, None) or family_in(cells)


class _Datum(NamedTuple):
    upper: State
    lower: State | None
    value: float


def _number(row: Row, at: int) -> float | None:
    cell = row.cell(at)
    return plain_value(cell.replace(",", ".") if "." not in cell else cell)


def _ends(
    cells: dict[Role, str], numbers: dict[Role, float | None]
) -> tuple[State, State | None] | None:
    """The states that a row would have. Where it gives no band, any will do."""
    if Role.LABEL in cells:
        label = parse_label(cells[Role.LABEL])
        return label and ((label.n, label.l), None)
    if (letter := cells.get(Role.L, "").lower()) in tuple(LETTERS):
        numbers[Role.L] = LETTERS.index(letter)
    if branch := BRANCH_LABEL.fullmatch(cells.get(Role.BRANCH, "")):
        J = int(branch[2]) if branch[2] else numbers.get(Role.J)
        step = "OPQRS".index(branch[1].upper()) - 2
        return None if J is None else ((1, int(J) + step), (0, int(J)))
    if any(x is None or not float(x).is_integer() for x in numbers.values()):
        return None
    n = {role: int(x or 0) for role, x in numbers.items()}
    if Role.M in n:
        m = n[Role.M]
        return ((1, m), (0, m - 1)) if m > 0 else ((1, -m - 1), (0, -m))
    if n.keys().isdisjoint(LINE_ENDS):
        return (n.get(Role.N, 0), n.get(Role.L, 0)), None
    v_upper, J_upper, v_lower, J_lower = (n.get(role, 0) for role in LINE_ENDS)
    return (v_upper, J_upper), (v_lower, J_lower)


def _misfit(data: list[_Datum], roles: Roles) -> float | None:
    """How far the data are from a smooth spectrum; None if they break one of its rules."""
    if len({datum.value for datum in data}) < 2:
        return None
    return (_misfit_of_lines if data[0].lower else _misfit_of_levels)(data, set(roles.values()))


def _misfit_of_levels(data: list[_Datum], roles: set[Role]) -> float | None:
    energies = {datum.upper: datum.value for datum in data}
    n_steps, l_steps = _steps(energies, 0), _steps(energies, 1)
    if Role.LABEL in roles:  # whose n may count in any way
        return 0.0 if not n_steps or _rise(n_steps) else None
    if (Role.N in roles and not _rise(n_steps)) or (Role.L in roles and not _rise(l_steps)):
        return None
    # In any usual well a node costs about as much as a unit of l, or more. A rotor has no nodes.
    if n_steps and l_steps and l_steps[0] > 1.5 * n_steps[0]:
        return None
    is_rotor = len(n_steps) > 2 and all(
        abs(x / (k * n_steps[0]) - 1) < 0.05 for k, x in enumerate(n_steps[:5], 1)
    )
    return None if is_rotor else series_of([*energies], None, [*energies.values()]).misfit


def _misfit_of_lines(data: list[_Datum], roles: set[Role]) -> float | None:
    uppers, values = [datum.upper for datum in data], [datum.value for datum in data]
    lowers = [datum.lower or datum.upper for datum in data]
    v_steps, J_steps = (
        {a[axis] - b[axis] for a, b in zip(uppers, lowers, strict=True)} for axis in (0, 1)
    )
    if min(values) <= 0 or max(map(abs, J_steps)) > 2:
        return None
    if roles == {Role.V_UPPER, Role.V_LOWER}:
        bands = {(a[0], -b[0]): x for a, b, x in zip(uppers, lowers, values, strict=True)}
        if not _rise(_steps(bands, 0) + _steps(bands, 1)):
            return None
    vibration, rotation, offset, misfit = series_of(uppers, lowers, values)
    is_molecule = (
        (rotation > 0 or J_steps == {0}) and (vibration > 4 * rotation or v_steps == {0})
        and offset > -max(rotation / 2, vibration / 10)
    )  # fmt: skip
    return misfit if is_molecule and misfit < _LINE_MISFIT else None


def _steps(values: dict[State, float], axis: int) -> list[float]:
    """The rise for each step in one quantum number at a fixed other, the lowest first."""
    states = sorted(values, key=lambda state: (state[1 - axis], state[axis]))
    return [
        (values[b] - values[a]) / (b[axis] - a[axis])
        for a, b in pairwise(states)
        if a[1 - axis] == b[1 - axis]
    ]


def _rise(steps: list[float]) -> bool:
    return bool(steps) and sum(step > 0 for step in steps) > 0.9 * len(steps)


def _best(trials: list[_Trial]) -> list[_Trial]:
    """The smoothest way to place the states, or those that tie, with each rival for the values."""
    least = min(trial.misfit for trial in trials)
    ties = [trial.roles for trial in trials if trial.misfit <= 1.5 * least + 1e-9]
    span = min(max(roles) - min(roles) for roles in ties)
    ties = [roles for roles in ties if max(roles) - min(roles) == span]
    return [t for t in trials if t.roles in ties and t.misfit <= max(10 * least, _LINE_MISFIT / 5)]

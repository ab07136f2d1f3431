"""A list of spectral lines: both states in full, or a branch and J within a stated band.

v',J',v'',J'',wavenumber        J,P,R                line,nu          upper,lower,λ (nm)
1,1,0,0,2147.08                 1,2139.43,2150.86    R(0),2147.08     2p,1s,121.567
"""

from ...errors import InputError
from ...measurements import Measurement
from ..header.columns import LINE_ENDS, LINE_STATE, STATE, VAGUE, VALUES, Role, Sheet
from ..header.question import Unclear
from ..header.roles import sheet_of
from ..rows.entries import Numbered
from ..rows.families import conflicts
from ..rows.molecule import two_states
from ..rows.records import Record
from ..rows.values import Values
from ..text.statements import Statements
from ..text.table import Table
from ..words.labels import parse_label
from ..words.unit_names import is_unit
from .far_ends import NAMED_STATES, may_cross, with_far_ends
from .form import Form, Found
from .line_ends import BRANCH_HEADING, atomic_ends, headed_lines, is_atomic, molecular_ends

_OF_LEVELS = (Role.L, Role.N, Role.LABEL)
_ROLES = (
    *LINE_STATE, *NAMED_STATES, Role.POSITION, Role.WAVELENGTH, Role.ENERGY, Role.N_R, Role.J,
    *_OF_LEVELS,
)  # fmt: skip
_CHECKED = (*LINE_STATE, Role.POSITION, Role.WAVELENGTH, Role.N_R, Role.J)
_REPEATS = 3  # lines with two values, that may be typos


def _sheet(table: Table) -> Sheet | None:
    sheet = _with_both_ends(sheet_of(table, _ROLES, _CHECKED))
    branches = [column for column in sheet.values if Role.BRANCH in dict(column.implies)]
    plain = [column for column in sheet.values if column not in branches and column.doubt < VAGUE]
    others = sheet.without(*VALUES, *_OF_LEVELS).columns
    if sheet.all(Role.J, Role.J_LOWER, Role.J_UPPER) and len(branches) > (1 if plain else 0):
        return sheet.keeping([*others, *branches]).without(Role.BRANCH, Role.M)
    return sheet.keeping([*others, *plain]) if plain and _tells_two_states(sheet) else None


def _with_both_ends(sheet: Sheet) -> Sheet:
    """N is a molecule's rotation, unless l is beside it. Beside v″ or J″, a plain one is upper."""
    for N, v, J in (Role.N_UPPER, *LINE_ENDS[:2]), (Role.N_LOWER, *LINE_ENDS[2:]):
        if N in sheet and (v in sheet or (J not in sheet and sheet.all(N)[0].name[0] == "N")):
            sheet = sheet.without(J).recast(sheet.all(N)[0].position, J)
    for plain, upper, lower in (Role.N_R, *LINE_ENDS[::2]), (Role.J, *LINE_ENDS[1::2]):
        if plain in sheet and lower in sheet and upper not in sheet:
            sheet = sheet.recast(sheet.all(plain)[0].position, upper)
    return sheet


def _tells_two_states(sheet: Sheet) -> bool:
    upper = sheet.all(Role.V_UPPER, Role.J_UPPER)
    roles = {c.role for c in sheet.columns} | {role for c in sheet.values for role, _ in c.implies}
    if roles & {Role.V_UPPER, Role.J_UPPER} and roles & {Role.V_LOWER, Role.J_LOWER}:
        return True
    if roles >= {Role.N_UPPER, Role.N_LOWER}:
        return True
    ends = {column.position for column in sheet.all(*LINE_STATE)}
    labels = {at for row in sheet.sample[:1] for at, x in enumerate(row.cells) if parse_label(x)}
    if sheet.all(*_OF_LEVELS) or labels - ends:  # as in a table of levels with a column m
        return False
    if Role.BRANCH in sheet or (Role.UPPER in sheet and Role.LOWER in sheet):
        return True
    if not sheet.all(Role.N_R, Role.J):
        is_position = bool(sheet.all(Role.POSITION, Role.WAVELENGTH))
        return Role.M in sheet or (Role.V_UPPER in sheet and is_position)
    texts = [line.text[:500] for line in (*sheet.table.comments, *sheet.table.titles)]
    texts += [" ".join(row.cells) for row in sheet.sample[:2]]
    return bool(upper) or (Role.N_R not in sheet and any(map(BRANCH_HEADING.search, texts)))


def _arranged(sheet: Sheet, said: Statements) -> Sheet:
    """Positions whose unit is a length are wavelengths."""
    if Role.N_UPPER in sheet and Role.J_UPPER not in sheet:
        raise InputError(
            "The lines give n but not l, and levels of one n differ in any well but Coulomb's. "
            "Add columns l_upper and l_lower, or label each line like 3d-2p."
        )
    if [c.role for c in sheet.all(*STATE)] == [Role.V_UPPER] and not sheet.values[0].implies:
        raise Unclear("The bands give v′ but not v″. Add a column v'', with 0 for the lowest.")
    stated = next(iter(said.texts("energy_unit")), "")
    units = (said.options.energy_unit or column.unit or stated for column in sheet.values)
    if not all(is_unit(unit, "wavelength") for unit in units):
        return sheet
    wavelengths = [column._replace(role=Role.WAVELENGTH) for column in sheet.all(*VALUES)]
    return sheet.keeping([*sheet.without(*VALUES).columns, *wavelengths])


def _measurements(values: Values, said: Statements) -> Found:
    records, of_atom = values.records, is_atomic(values.records[0])
    if of_atom:
        ends = atomic_ends(records, said)
    else:
        in_one_state = not may_cross(records[0], said)
        ends = [molecular_ends(record, in_one_state) for record in records]
    _require_one_value(records, said)
    lines = []
    for record, (upper, lower) in zip(records, ends, strict=True):
        gap, spread, _, place = record.value
        lines.append(
            (record.number, Measurement(upper, lower, gap, spread, place, record.isotopologue))
        )
    by_l = any(column.name.lower().startswith("l") for column in values.sheet.all(Role.J_UPPER))
    return Found(_upward(with_far_ends(lines, records, said), said), not (of_atom or by_l))


def _require_one_value(records: list[Record], said: Statements) -> None:
    if not (pairs := conflicts(records)):
        return
    cause = f"Rows {pairs[0][0].number} and {pairs[0][1].number} give two values for one line"
    is_mixture = len(pairs) > max(_REPEATS, len(records) / 10)
    if is_mixture and not (said.options.columns or said.is_export):
        raise InputError(
            f"{cause}, and so do {len(pairs) - 1} more pairs. If they are of two isotopologues, "
            'add a column "isotopologue", or a line such as "# isotopologue: 1H 37Cl" above each. '
            "If they are repeated measurements, give their uncertainties."
        )
    said.report.object(f"{cause}. Both were kept: check them.")


def _upward(measured: list[Numbered], said: Statements) -> list[Numbered]:
    """Emission is often listed from its final state, and a withdrawn line with a minus sign."""
    if all(m.lower and not m.far and m.upper < m.lower and m.value > 0 for _, m in measured):
        said.report.object("Every line names its lower state first, so the two were swapped.")
        measured = [(row, m._replace(upper=m.states[1], lower=m.upper)) for row, m in measured]
    mostly_positive = 2 * sum(m.value > 0 for _, m in measured) > len(measured)
    kept = []
    for row, line in measured:
        if line.lower and line.value < 0 and mostly_positive and _is_withdrawn(line, said):
            said.report.leave_out(row, "its negative value marks a withdrawn line", check=True)
        else:
            _require_possible(row, line, said)
            kept.append((row, line))
    return kept


def _require_possible(row: int, line: Measurement, said: Statements) -> None:
    if not line.lower or line.far:
        return
    low, high = (line.lower, line.upper) if line.value > 0 else (line.upper, line.lower)
    if high[0] <= low[0] and high[1] <= low[1]:
        cause = f"Row {row} puts the state {high} above {low}, which no single potential allows."
        if said.choice("fit_state"):
            raise InputError(f"{cause} Check the row.")
        cause += " Check the row, unless the lines join two electronic states."
        raise two_states(cause, "upper", "lower")


def _is_withdrawn(line: Measurement, said: Statements) -> bool:
    """MARVEL keeps such a line with a minus sign. In an atom, 2s − 2p may truly be negative."""
    (v, J), (v_lower, J_lower) = line.upper, line.lower or line.upper
    if v > v_lower and said.molecule():
        J_lower -= 2  # no branch of a molecule's band reaches down to 0
    return not line.far and v >= v_lower and J_lower <= J


LINES = Form(_sheet, _measurements, _arranged, headed_lines, usual_unit="cm^-1")

"""HITRAN's records of 160 characters (Rothman et al., JQSRT 96, 139 (2005)), for two atoms."""

import re
from collections import defaultdict
from itertools import islice

from ...errors import InputError
from ..header.columns import Role, Sheet
from ..report import quoted
from ..rows.records import require_few
from ..text.cells import Line, Row
from ..text.statements import Statements
from ..text.table import Table
from .lines import LINES

#: By HITRAN's number: the isotopologues, in its order, of the molecules without electron spin.
_MOLECULES = {
    5: ("12C 16O", "13C 16O", "12C 18O", "12C 17O", "13C 18O", "13C 17O"),
    14: ("1H 19F", "2H 19F"),
    15: ("1H 35Cl", "1H 37Cl", "2H 35Cl", "2H 37Cl"),
    16: ("1H 79Br", "1H 81Br", "2H 79Br", "2H 81Br"),
    17: ("1H 127I", "2H 127I"),
    22: ("14N 14N", "14N 15N"),
    36: ("14N 16O+",),
    45: ("1H 1H", "1H 2H"),
    46: ("12C 32S", "12C 34S", "13C 32S", "12C 33S"),
}
_RECORD = re.compile(
    r"(?P<molecule>[ \d]?\d)(?P<isotopologue>[\dA-Z])(?P<position>[ \d]{5}\.\d{6})"
    r"(?P<intensity>[ \d]\d\.\d{3}E[-+]\d\d|\d\.\d{3}E-\d{3}).{42}(?P<upper>.{15})(?P<lower>.{15})"
    r".{15}(?P<rotation>.{15})(?P<code>\d).*",
    re.IGNORECASE,
)
_ROTATION = re.compile(r" *([O-S]) *(\d+)[a-z]?(?: *[\d.]+)? *", re.IGNORECASE)  # Br, J″, Sym, F″
_STATES = Role.ISOTOPOLOGUE, Role.V_UPPER, Role.V_LOWER, Role.BRANCH, Role.J_LOWER
_ROLES = *_STATES, Role.POSITION, Role.UNCERTAINTY


def _sheet(table: Table) -> Sheet | None:
    if any(_RECORD.fullmatch(line.text) for line in islice(table.body, 3)):
        return Sheet.laid_out(table, dict(enumerate(_ROLES)), "cm^-1")
    return None


def _arranged(sheet: Sheet, said: Statements) -> Sheet:
    """A row for each line. Its hyperfine components, if any, become their centre of gravity."""
    components = defaultdict(list)
    for line in sheet.table.body:
        if not (record := _RECORD.fullmatch(line.text)):
            said.report.leave_out(line.number, "it is no record of 160 characters", check=True)
        elif names := _MOLECULES.get(int(record["molecule"])):
            components[_line(line, record, names)].append((line.number, record))
            require_few(len(components), line.number)
        else:
            said.report.leave_out(line.number, "its molecule has electron spin, or over two atoms")
    if not components:
        raise InputError(
            "These are HITRAN's lines of a molecule with electron spin or with more than two "
            "atoms, which one V(r) does not describe. Use CO, CS, H2, N2, NO+, HF, HCl, HBr or HI."
        )
    if any(len(records) > 1 for records in components.values()):
        said.report.assume("The components of a line were averaged, weighted by intensity.")
    has_codes = any(x["code"] != "0" for records in components.values() for _, x in records)
    rows = []
    for states, records in components.items():
        weights = [float(record["intensity"]) or 1e-99 for _, record in records]
        total = sum(w * float(x["position"]) for w, (_, x) in zip(weights, records, strict=True))
        # The code n stands for 10⁻ⁿ to 10¹⁻ⁿ cm⁻¹, and 0 for 1 cm⁻¹ or more, or unreported.
        spread = f"3e-{min(record['code'] for _, record in records)}" if has_codes else ""
        spread = "5e-7" if spread[-1:] > "6" else spread  # the position has six decimals
        rows.append(Row(records[0][0], [*states, f"{total / sum(weights):.6f}", spread]))
    said.report.assume("The file was read as HITRAN's. A line's uncertainty is that of its code.")
    return sheet.with_rows(rows)


def _line(line: Line, record: re.Match[str], names: tuple[str, ...]) -> tuple[str, ...]:
    """The isotopologue, v′, v″, the branch and J″."""
    rotation = _ROTATION.fullmatch(record["rotation"])
    v = [re.findall(r"\d+", record[end])[-1:] for end in ("upper", "lower")]
    number = int(record["isotopologue"], 36)
    if not (rotation and all(v) and 0 < number <= len(names)):
        raise InputError(
            f"Row {line.number}: {quoted(' '.join(line.text[67:127].split()))} is no line of a "
            "known isotopologue. Fetch the file again, or remove the row."
        )
    return names[number - 1], *v[0], *v[1], rotation[1].upper(), rotation[2]


HITRAN = LINES._replace(sheet=_sheet, arranged=_arranged)

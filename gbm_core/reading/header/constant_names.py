"""The names of a molecule's constants: ω_e x_e, alpha_e, Y11, B(v), 10⁶ D …"""

import re

from .columns import GENERIC, Column, Role

#: Each constant at equilibrium is ± Dunham's Y_kl: its k, l and sign.
_DUNHAM = {
    "we": (1, 0, 1), "wexe": (2, 0, -1), "xewe": (2, 0, -1), "wxe": (2, 0, -1),
    "weye": (3, 0, 1), "yewe": (3, 0, 1), "weze": (4, 0, 1),
    "be": (0, 1, 1), "ae": (1, 1, -1), "a": (1, 1, -1), "ge": (2, 1, 1),
    "de": (0, 2, -1), "βe": (1, 2, -1), "he": (0, 3, 1),
}  # fmt: skip
_OTHERS = {"re": Role.R_E, "xe": Role.X_E}
_OF_A_BAND = {"g": Role.G_V, "t": Role.G_V, "b": Role.B_V, "d": Role.D_V, "h": Role.H_V}
_SPELLED = {
    "omega": "w", "ω": "w", "nu": "w", "ν": "w", "chi": "x", "χ": "x", "alpha": "a", "α": "a",
    "gamma": "g", "γ": "g", "beta": "β",
}  # fmt: skip
_FACTOR = re.compile(r"[×x*·]? ?(?:10 ?(?:\^|\*\*)? ?\{?[-−+]?|1e[-+]?)([1-9]\d?)\}? ?[×*·]?")
_WITH_UNIT = re.compile(r"(?i)(.+?) ?(?:[(\[/]| in | (?=\S*(?:1|hz|ev)$))(.*?)[)\]]?")


def constant_named(name: str) -> Column | None:
    """The `sign` of a constant at equilibrium is that which makes it Dunham's Y_kl."""
    if len(name) > 40:
        return None
    symbol, column = written_constant(name)
    if dunham := re.fullmatch(r"y(\d)(\d)", symbol):
        return _in_series(column, int(dunham[1]), int(dunham[2]), 1)
    if role := _OF_A_BAND.get(symbol.removesuffix("v")) or _OTHERS.get(symbol):
        return column._replace(role=role)
    spelled = re.sub("|".join(_SPELLED), lambda match: _SPELLED[match[0]], symbol)
    if spelled in _DUNHAM:
        # A plain a may be α_e, or the range of a Morse curve.
        return _in_series(column._replace(doubt=GENERIC * (symbol == "a")), *_DUNHAM[spelled])
    return column._replace(role=Role.X_E) if spelled == "xe" else None


def written_constant(name: str) -> tuple[str, Column]:
    """The bare symbol, and a column with the unit, the factor and the sign that stand around it.

    Whether it reads 10⁶ D or D (10⁻⁶ cm⁻¹), a factor is there to write a small number.
    """
    factor = None if re.match(r"(?i)\W*y[\W_]*\d", name) else _FACTOR.search(name)
    if factor:
        name = f"{name[: factor.start()]} {name[factor.end() :]}"
    name, unit = re.sub(r"(?i)\(v\)|\( *\)|\[ *\]", "", name).strip(" /"), ""
    if (split := _WITH_UNIT.fullmatch(name)) and not re.fullmatch(r"[\d, ]+", split[2]):
        name, unit = split[1], split[2].strip(" ()")
    size = 10.0 ** -int(factor[1] if factor else 0)
    sign = -1 if name.startswith(("-", "−")) else 1  # as in -D(v)
    return re.sub(r"[\W_]", "", name.lower()), Column(Role.OTHER, 0, "", unit, size, sign)


def _in_series(column: Column, k: int, l: int, sign: int) -> Column:
    role = Role.OMEGA_E if (k, l) == (1, 0) else Role.DUNHAM
    return column._replace(role=role, sign=sign * column.sign, powers=(k, l))

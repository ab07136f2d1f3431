"""The colour and the stroke of each kind of curve, for the page and for exported figures."""

from typing import NamedTuple


class Role(NamedTuple):
    """A colour for each theme (after Okabe and Ito), a dash pattern, and a relative line width."""

    light: str
    dark: str
    dash: tuple[float, ...] = ()
    weight: float = 1.0


ROLES = {
    "exact": Role("#9c9c9c", "#808080", weight=1.8),
    "gbm": Role("#0072b2", "#56b4e9", (8, 5)),
    "lsq": Role("#d55e00", "#ff9046", (2, 3)),
    "lsq-improved": Role("#8a4fbf", "#c39bf0", (6, 2, 2, 2)),
    "fit": Role("#008f68", "#2fd1a3"),
    "aside": Role("#b8578d", "#e394c0", (4, 3)),
    "guide": Role("#7d7d7d", "#9a9a9a", (3, 3)),
    "ghost": Role("#e69f00", "#f0c85a", weight=0.8),  # as it was before a level was moved
    # In the well:
    "level": Role("#333333", "#dddddd"),
    "rotating": Role("#7fa6c2", "#5f8099"),
    "predicted": Role("#333333", "#dddddd", (6, 4)),
    "doubtful": Role("#7d7d7d", "#9a9a9a", (1.5, 3.5)),
    "outlier": Role("#d55e00", "#ff9046"),
    "threshold": Role("#0072b2", "#56b4e9", (12, 3, 2, 3)),
    "chosen": Role("#b8578d", "#e394c0"),
}
#: The role and the marker of each isotopologue in turn.
ISOTOPOLOGUES = (
    ("fit", "circle"),
    ("aside", "square"),
    ("gbm", "diamond"),
    ("ghost", "circle"),
    ("lsq-improved", "square"),
    ("level", "diamond"),
)


class Look(NamedTuple):
    width: float
    opacity: float
    solid: bool = False


#: How a series is stroked. Any other look names a marker: circle, square, diamond, ring, cross,
#: dot, speck, a text, and on the page alone a grip to drag or a halo round the chosen level.
LOOKS = {
    "line": Look(2.5, 1),
    "thin": Look(1.2, 1),
    "rules": Look(1.2, 1),  # level lines, which are no function of x
    "sticks": Look(1.2, 1, solid=True),  # the lines of a spectrum
    "wave": Look(2, 1),  # a wavefunction on its level, whose height means nothing
    "faded": Look(2, 0.3),
    "band": Look(0, 0.18),
}

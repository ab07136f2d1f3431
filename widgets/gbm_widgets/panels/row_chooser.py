"""The numbered lines of a file, among which a user marks the table."""

from collections.abc import Callable, Sequence
from itertools import groupby

import ipywidgets

from ..style.theme import box, html, make, row
from .base import set_options

_HINT = "Drag over the table's rows, or click the first and Shift-click the last."
_WIDEST = 170  # characters


class RowChooser(ipywidgets.VBox):
    """Calls `put` with the marked rows, as `ReadOptions.rows` takes them; with none, for all."""

    def __init__(self, put: Callable[[str], object]) -> None:
        self._list = make(
            ipywidgets.SelectMultiple, "gbm-unlabelled", description="Lines of the file", rows=10
        )
        use = make(ipywidgets.Button, description="Read the marked rows")
        use.on_click(lambda _: put(spans(self._list.value)))
        super().__init__(**box(self._list, row(use, html(_HINT, "gbm-note")), css="gbm-rows"))

    def show(self, lines: Sequence[str]) -> None:
        numbered = (
            (
                f"{number:>4}  {line[:_WIDEST].expandtabs()}".replace(" ", "\N{NO-BREAK SPACE}"),
                number,
            )
            for number, line in enumerate(lines, 1)
        )
        set_options(self._list, numbered)


def spans(numbers: Sequence[int]) -> str:
    """
    >>> spans([8, 9, 10, 13])
    '8-10,13-13'
    """
    runs = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    listed = ([number for _, number in run] for _, run in runs)
    return ",".join(f"{run[0]}-{run[-1]}" for run in listed)

"""The Padé table: what became of each pair of orders. A click chooses one by hand."""

from pathlib import Path

import anywidget
import ipywidgets
import traitlets

from gbm_core.paper import ADMISSIBLE, TABLE, Candidate, Orders, Reconstruction

from ..plots.chart import heading
from ..state.session import Session
from ..style.theme import box, html, shared

_KEYS = {
    "used": "used",
    "kept": "kept",
    "barred": "not admissible",
    "pole": "bad pole",
    "negative": "χ² < 0",
    "none": "not formed",
}
_LEFT_OUT = "<p>Left out: orders that need more than {} rungs.</p>"
_PASSED = "used", "kept", "barred"
_OTHERS = " A click tries the other closures too."
_KIND_OF_FAULT = {"pole": "pole", "ringing": "pole", "negative": "negative"}


class Cells(anywidget.AnyWidget):
    """Buttons that change in place. ToggleButtons makes all of its own anew at each slider step."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    cells = traitlets.List(traitlets.Tuple()).tag(sync=True)  # N, D, a key of `_KEYS`, a tooltip
    chosen = traitlets.Tuple().tag(sync=True)
    disabled = traitlets.Bool().tag(sync=True)


class PadeGrid(ipywidgets.VBox):
    def __init__(self, session: Session) -> None:
        self._session, self._head, self._showing = session, html(), False
        self._cells = Cells(_dom_classes=["gbm-pade"], **shared())
        self._cells.observe(self._clicked, "chosen")
        self._note = html(css="gbm-note gbm-left-out")
        super().__init__(**box(self._head, self._cells, self._note, css="gbm-card"))

    def show(self, result: Reconstruction, message: str, failed: bool) -> None:
        shown, kinds, tooltips = list(TABLE), ["none"] * len(TABLE), [message] * len(TABLE)
        if result.reached("table"):
            shown = result.table.within_reach(result.ladder.depth)
            weights = {term.candidate.orders: term.weight for term in result.table.terms}
            cells, admissible = map(result.table.__getitem__, shown), _admissible(result)
            fates = [_fate(cell, weights.get(cell.orders), admissible) for cell in cells]
            kinds, tooltips = [kind for kind, _ in fates], [text for _, text in fates]
            if result.settings.closure == "auto":
                tooltips = [text if kind in _PASSED else text + _OTHERS for kind, text in fates]
        self._fill(shown, kinds, tooltips, result)
        self._note.value = "" if len(shown) == len(TABLE) else _LEFT_OUT.format(result.ladder.depth)
        keys = "".join(
            f'<span><i class="gbm-fate-{kind}"></i> {text}</span>'
            for kind, text in _KEYS.items()
            if kind in kinds
        )
        caption = "Point at a cell for its fate; click to choose it."
        self._head.value = heading("Padé table (N, D)", caption, keys, message, failed)

    def _fill(
        self, shown: list[Orders], kinds: list[str], tooltips: list[str], result: Reconstruction
    ) -> None:
        self._showing = True
        try:
            with self._cells.hold_sync():
                cells = zip(shown, kinds, tooltips, strict=True)
                self._cells.cells = [(*orders, kind, text) for orders, kind, text in cells]
                self._cells.disabled = not result.reached("table")
                self._cells.chosen = result.settings.pade or ()
        finally:
            self._showing = False

    def _clicked(self, change: dict) -> None:
        if not self._showing:
            self._session.change(pade=change["new"])


def _admissible(result: Reconstruction) -> tuple[Orders, ...]:
    admissible = ADMISSIBLE[result.settings.admissible]
    return admissible.reserve if result.table.from_reserve else admissible.orders


def _fate(cell: Candidate, weight: float | None, admissible: tuple[Orders, ...]) -> tuple[str, str]:
    """A key of `_KEYS`, and the same in words."""
    text = _describe(cell, weight)
    if weight:
        return "used", text
    if cell.fault:
        return _KIND_OF_FAULT.get(cell.fault, "none"), text
    if cell.orders in admissible:
        return "kept", text
    return "barred", f"{text} The recipe does not admit these orders."


def _describe(cell: Candidate, weight: float | None) -> str:
    text = f"rejected: {cell.reason}" if cell.fault else f"kept, with doubt {cell.doubt:.1g}"
    if cell.approximant and cell.approximant.orders != cell.orders:
        text += ". The series supports only P({},{})".format(*cell.approximant.orders)
    if cell.approximant and not cell.fault and len(cell.approximant.doublets):
        text += ". It has a pole–zero doublet"
    if weight:
        text += f". Its weight in the result is {weight:.0%}"
    return "P({},{}) ".format(*cell.orders) + f"{text}."

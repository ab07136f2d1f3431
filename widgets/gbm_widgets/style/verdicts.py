"""A method's verdict in words, for the header and for a result in a notebook."""

from typing import NamedTuple

from gbm_core.answer import Answer
from gbm_core.fit import Fit
from gbm_core.paper import Reconstruction

from .notation import Letters

#: What each verdict means, for one who points at it.
MEANINGS = {
    "trustworthy": "It passes every check that the levels alone allow.",
    "caution": "There is a curve, but a check speaks against it.",
    "failed": "There is no curve, or one that does not give its own levels back.",
    "provisional": "A few quick steps from the last fit. The full fit follows once you let go.",
}
#: In place of a fit's `next_level`, where it has predictions but none that is surely bound.
NO_NEXT_LEVEL = "No level is advised to measure next, since each predicted one may be unbound."


class Judgement(NamedTuple):
    """`lead` says it in a student's words, and `why` gives the grounds."""

    word: str
    lead: str
    why: tuple[str, ...]


def judge(answer: Answer) -> Judgement:
    if isinstance(answer, Reconstruction):
        return _paper(answer)
    if isinstance(answer, Fit):
        return _fit(answer)
    return _plain("Least squares", answer, "Its V(r) gives both spectra in the box back.")


def _paper(result: Reconstruction) -> Judgement:
    verdict = result.verdict
    why = (*verdict.reasons, *verdict.notes)
    if verdict.failed:
        return Judgement("failed", "The paper's method fails on these levels", why)
    sound = "Judged from the levels alone: the recovered V(r) gives their gaps back."
    return _plain("The paper's method", result, sound)._replace(why=why or (sound,))


def _fit(fit: Fit) -> Judgement:
    if fit.provisional:
        return Judgement("provisional", "The spectral fit follows you", (MEANINGS["provisional"],))
    sound = "Judged from the levels alone: one smooth V(r) gives them all back."
    judged = _plain("The spectral fit", fit, sound)
    return judged._replace(why=tuple(map(Letters.of(fit.levels).restate, judged.why)))


def headline_of(fit: Fit) -> int:
    """How many of its warnings the header shows: the reasons for caution, or the first note."""
    return len(fit.reasons) or 1


def _plain(method: str, answer: Answer, sound: str) -> Judgement:
    if answer.trustworthy:
        return Judgement(
            "trustworthy", f"{method} finds the potential", answer.warnings or (sound,)
        )
    return Judgement("caution", f"{method} is unsure of the potential", answer.warnings)

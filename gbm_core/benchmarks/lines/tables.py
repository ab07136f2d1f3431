"""Whether the spectral fit can be believed on lines and constants, with each target beside it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ...export import Cell, Table
from .outcomes import CONSTANTS, Outcome, outcome, verdict_turns
from .sets import KINDS, Case, line_sets

#: No setting of the fit was tuned on this seed.
SEED = 2718
_RESTATED = 5  # every so many sets are fitted again in other units


class Result(NamedTuple):
    """`turns` is None for a set that was not restated."""

    case: Case
    outcome: Outcome
    turns: bool | None = None


def measure_lines(
    progress: Callable[[str, float], None],
    count: int = 36,
    seed: int = SEED,
    kinds: Iterable[str] = KINDS,
) -> list[Table]:
    """`count` sets of each kind. `progress` gets the step's name and the fraction that is done."""
    results, kinds = [], list(kinds)
    for index, case in enumerate(line_sets(count, seed, kinds)):
        progress("spectral fit: lines and constants", index / (count * len(kinds)))
        found = outcome(case)
        turns = None if index % _RESTATED else verdict_turns(case, found.trustworthy)
        results.append(Result(case, found, turns))
    progress("spectral fit: lines and constants", 1.0)
    return tables_of(results, seed)


def tables_of(results: list[Result], seed: int) -> list[Table]:
    single = [each for each in results if not KINDS[each.case.kind].joint]
    joint = [each for each in results if KINDS[each.case.kind].joint]
    method = (
        "{} computed sets from seed {}, of light, heavy, ionic and van der Waals molecules that "
        "are not Morse curves. A fit is wrong if its band holds under half of the true window, or "
        "a prediction or a constant is more than 5σ off. Sound sets have no slip and place the "
        "well, which Q branches or band heads alone do not. The constants are those of the true "
        f"curve's minimum, for the Dunham fit too. Every {_RESTATED}th set is fitted again in "
        "other units, in reverse and from another zero."
    )
    parts = [
        ("fit_lines", "lines and constants", single),
        ("fit_joint", "isotopologues and electronic bands", joint),
    ]
    columns = "figure", "measured", "target", "met"
    return [
        *(
            Table(
                key,
                f"Spectral fit: {title}",
                columns,
                _figures(part),
                method.format(len(part), seed),
            )
            for key, title, part in parts
            if part
        ),
        _kinds(results),
    ]


def _figures(results: list[Result]) -> list[tuple[Cell, ...]]:
    everything = [each.outcome for each in results]
    by_kind = _by_kind(results).values()
    sound = [found for case, found, _ in results if KINDS[case.kind].sound]
    wrong, worst = _wrong(everything), max(map(_wrong, by_kind))
    named = _percent(found.named for case, found, _ in results if case.brought.misnumbered)
    failed = _percent(not found.met for case, found, _ in results if _correct(case))
    trusted = _percent(found.trustworthy for found in sound)
    ratio = _largest(map(_ratio, by_kind))
    turned = [turns for *_, turns in results if turns is not None]
    rows: list[tuple[str, Cell, str | None, bool | None]] = [
        ("trusted, but wrong (% of the trusted)", wrong, "< 1", wrong < 1),
        ("  in the worst kind", worst, "< 5", worst < 5),
        ("misnumbered branches that are named (%)", named, "> 90", named > 90),
        ("correct sets that the search fails to meet (%)", failed, "< 1", failed < 1),
        ("sound sets that are trusted (%)", trusted, "> 90", trusted > 90),
    ]
    for name, symbol in CONSTANTS.items():
        pulls = [found.pulls[name] for found in sound if name in found.pulls]
        caution, held = 1 / _median(pulls), _percent(pull < 2 for pull in pulls)
        rows.append((f"{symbol}: σ over error, median", caution, "< 4", caution < 4))
        rows.append((f"{symbol}: within 2σ (%)", held, "90–99", 90 <= held <= 99))
    misshapen = sum(found.trustworthy and found.shape > 0.05 for found in everything)
    rows += [
        ("error over a Dunham fit's, median of the worst kind", ratio, "≤ 1", ratio <= 1),
        ("verdicts that turn", f"{sum(turned)} of {len(turned)}", "0", not any(turned)),
        ("trusted fits with a shape error over 0.05", misshapen, None, None),
    ]
    return [
        (figure, value, target, None if met is None else "yes" if met else "NO")
        for figure, value, target, met in rows
        if not (isinstance(value, float) and np.isnan(value))
    ]


def _kinds(results: list[Result]) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (
            kind,
            len(outcomes),
            _percent(found.trustworthy for found in outcomes),
            _wrong(outcomes),
            _percent(found.met for found in outcomes),
            _percent(found.named for found in outcomes)
            if kind in ("typos", "misnumbered")
            else None,
            1 / _median([pull for found in outcomes for pull in found.pulls.values()]),
            _ratio(outcomes),
        )
        for kind, outcomes in _by_kind(results).items()
    ]
    shares = "trusted", "of these, wrong", "data met", "slip named"
    return Table(
        "fit_lines_kinds",
        "Spectral fit: lines and constants by kind",
        ("kind", "sets", *shares, "σ / error", "error / Dunham's"),
        rows,
        "Shares in per cent, and medians over r_e, ω_e and ω_e x_e.",
    )


def _by_kind(results: list[Result]) -> dict[str, list[Outcome]]:
    groups: dict[str, list[Outcome]] = {}
    for case, found, _ in results:
        groups.setdefault(case.kind, []).append(found)
    return groups


def _correct(case: Case) -> bool:
    return not (case.brought.misnumbered or case.brought.typos)


def _wrong(outcomes: list[Outcome]) -> float:
    trusted = [found.wrong for found in outcomes if found.trustworthy]
    return _percent(trusted) if trusted else 0.0


def _ratio(outcomes: list[Outcome]) -> float:
    return _median([ratio for found in outcomes for ratio in found.ratios])


def _largest(values: Iterable[float]) -> float:
    return max((value for value in values if not np.isnan(value)), default=np.nan)


def _median(values: list[float]) -> float:
    return float(np.median(values or [np.nan]))


def _percent(shares: Iterable[float]) -> float:
    return 100 * float(np.mean(list(shares) or [np.nan]))

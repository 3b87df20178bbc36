"""What whoever relies on a back-test must be told."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import pandas as pd

from actuarial.assets.bond import Bond
from actuarial.backtesting.history import QUARTER, CurveTimeline
from actuarial.backtesting.runoff import Runoff
from actuarial.backtesting.windows import GAP, NO_BONDS, NO_MATURITY_BOND
from actuarial.core.calendar import SAME_TIME
from actuarial.text import Text

SIMULATED = Text(
    "The history is simulated: it shows how the strategies behave, not how they did in any market."
)
REASONS = {
    GAP: Text("they cross a gap in the history"),
    NO_BONDS: Text("at some date no bond is on offer"),
    NO_MATURITY_BOND: Text("no bond on offer is due within a month after their end"),
}


def backtest_warnings(
    timeline: CurveTimeline,
    horizons: Sequence[int],
    windows: pd.DataFrame,
    left_out: pd.DataFrame,
    bonds: Sequence[Bond] | None,
    runoff: Runoff | None,
) -> Iterator[Text]:
    """One line for each thing that was assumed, cut short or left out."""
    if timeline.history.simulated:
        yield SIMULATED
    yield from _on_gaps(timeline)
    yield from _on_windows(timeline, horizons, windows, left_out)
    if bonds is not None:
        yield from _on_bonds(timeline, bonds)
    if runoff is not None:
        yield from _on_contract(runoff)


def _on_gaps(timeline: CurveTimeline) -> Iterator[Text]:
    gaps, dates = timeline.gaps[timeline.times[timeline.gaps + 1] > 0], timeline.history.dates
    if gaps.size:
        longest = gaps[timeline.history.spacings[gaps].argmax()]
        yield Text(
            "Gaps of more than {days} days in the history: {count}, the longest from {first} to {last}. "
            "No window or run crosses one.",
            days=timeline.max_gap,
            count=gaps.size,
            first=dates[longest],
            last=dates[longest + 1],
        )


def _on_windows(
    timeline: CurveTimeline, horizons: Sequence[int], windows: pd.DataFrame, left_out: pd.DataFrame
) -> Iterator[Text]:
    for reason, why in REASONS.items():
        rows = left_out[left_out["reason"] == reason]
        if count := rows.groupby("horizon")["windows"].max().sum():
            yield Text("Windows left out because {reason}: {count}.", reason=why, count=count)
    for horizon in sorted(set(horizons) - set(windows["horizon"])):
        if horizon > timeline.last_term:
            yield Text(
                "The horizon of {horizon} years is left out, since the curves end at {last_term:g}. "
                "Use `--extrapolate flat-forward` to extend them.",
                horizon=horizon,
                last_term=timeline.last_term,
            )
        else:
            yield Text("The history has no window for the horizon of {horizon} years.", horizon=horizon)
    if set(left_out["reason"]) - {GAP} and windows["maturity_bond"].nunique() > 1:
        yield Text(
            "The results with and without the maturity bond cover different windows, so compare them with care."
        )
    if ruined := int((windows["final_value"] == 0).sum()):
        yield Text(
            "Portfolios that lost everything through their short positions, and count as -100%: {ruined}.",
            ruined=ruined,
        )


def _on_bonds(timeline: CurveTimeline, bonds: Sequence[Bond]) -> Iterator[Text]:
    yield Text(
        "The listed bonds are priced on each day's curve, with no spread or default; their own prices are not used."
    )
    if count := sum(bond.is_callable for bond in bonds):
        yield Text("Callable bonds left out, since their flows are uncertain: {count}.", count=count)
    if count := sum(bond.issue_date is None for bond in bonds):
        yield Text(
            "Bonds with no issue_date, taken to exist from the start even if they did not: {count}.",
            count=count,
        )
    issues = timeline.times_of([bond.issue_date or timeline.start for bond in bonds])
    terms = timeline.times_of([bond.maturity for bond in bonds]) - issues.clip(min=0.0)
    if count := int((terms > timeline.last_term + SAME_TIME).sum()):
        yield Text(
            "Bonds not on offer until they are within the curves' {last_term:g} years of maturity: {count}.",
            last_term=timeline.last_term,
            count=count,
        )


def _on_contract(runoff: Runoff) -> Iterator[Text]:
    yield Text(
        "Each run of the contract starts with assets equal to its fund on that day's curve, so with no surplus; "
        "a premium paid at issue is taken to be part of them."
    )
    years = runoff.quarters * QUARTER
    if years < runoff.term - SAME_TIME:
        yield Text(
            "The contract lasts {term:g} years, but the history can follow only its first {years:g}; the "
            "rest is valued on the curve.",
            term=runoff.term,
            years=years,
        )
    if runoff.left_out:
        yield Text(
            "Runs of the contract left out because {reason}: {count}.",
            reason=REASONS[GAP],
            count=runoff.left_out,
        )
    if runoff.overdrawn:
        yield Text(
            "In some runs the premiums to come are worth more than the benefits, so the contract starts with an "
            "overdraft and no bonds."
        )

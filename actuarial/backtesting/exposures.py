"""How much the level, slope and curvature of a history's curves move."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from actuarial.backtesting.history import CurveTimeline
from actuarial.core.arrays import Floats

WEEK = 7 / 365.25
LONGEST_TERM = 10.0
POINTS = 20


def weekly_volatilities(timeline: CurveTimeline) -> Floats:
    """The standard deviations of a, b and c in the unexpected move a + b t + c t^2 of continuous spot rates.

    Unexpected is the curve less the one that the earlier curve's forwards implied, so a portfolio loses
    a D_1 + b D_2 + c D_3. Moves are taken a week or more apart, never over a gap, and scaled to one week by
    the root of time. This describes the whole history afterwards; no rule uses it.
    """
    steps = [(start, end) for start, end in _weeks(timeline) if not timeline.crosses_gap(start, end)]
    room = timeline.history.terms[-1] - max((end - start for start, end in steps), default=np.inf)
    if len(steps) < 2 or room <= 0:
        return np.full(3, np.nan)
    terms = np.linspace(0.0, min(LONGEST_TERM, room), POINTS + 1)[1:]
    moves = [
        np.log(
            timeline.curve(start).seen_from(end - start).discount(terms) / timeline.curve(end).discount(terms)
        )
        / (terms * np.sqrt((end - start) / WEEK))
        for start, end in steps
    ]
    return np.polynomial.polynomial.polyfit(terms, np.transpose(moves), 2).std(axis=1, ddof=1)


def _weeks(timeline: CurveTimeline) -> list[tuple[float, float]]:
    """Pairs of times with a curve, each the first that comes a week or more after the last."""
    kept: list[float] = []
    last_day = -np.inf
    for date, time in zip(timeline.history.dates, timeline.times.tolist(), strict=True):
        if time >= 0 and date.toordinal() - last_day >= 7:
            kept.append(time)
            last_day = date.toordinal()
    return list(pairwise(kept))

"""The experiment of Soto and Prats: invest 1 to a horizon, and compare the return with the one promised."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from actuarial.assets.bond import Bond
from actuarial.backtesting.history import HALF_YEAR, QUARTER, CurveTimeline
from actuarial.backtesting.market import HistoricalMarket, generated_market, invested, par_bond
from actuarial.backtesting.structures import BENCHMARK, RULES, RUNGS, Allocation, BondsOnOffer
from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME

TENOR = 10.0
MATURITY_BOND_LAG = dt.timedelta(days=15)

GAP, NO_BONDS, NO_MATURITY_BOND = "gap", "no_bonds", "no_maturity_bond"
"""Why a window is left out."""


@dataclass(frozen=True, eq=False)
class Window:
    """A period to invest over and its bonds, of which the maturity bond, if there is one, is the last."""

    timeline: CurveTimeline
    start: float
    horizon: float
    market: HistoricalMarket
    maturity_bond: bool

    @property
    def end(self) -> float:
        """The time of the payment."""
        return self.start + self.horizon

    @property
    def rules(self) -> dict[str, Callable[[BondsOnOffer], Allocation]]:
        """The strategies that run in it."""
        return RULES | BENCHMARK if self.maturity_bond else RULES

    def events(self) -> list[tuple[float, bool]]:
        """Each time before the end at which a quarter starts (True) or only a bond pays (False)."""
        quarters = self.start + np.arange(0.0, self.horizon, QUARTER)
        paid = np.unique(self.market.times)
        paid = paid[(paid > self.start) & (paid < self.end - SAME_TIME)]
        paid = paid[np.abs(paid[:, None] - quarters).min(axis=1) > SAME_TIME]
        return sorted(
            [(time, True) for time in quarters.tolist()] + [(time, False) for time in paid.tolist()]
        )

    def values(self, time: float) -> tuple[np.ndarray, Floats, Floats]:
        """The rows of the bonds on offer, and their payments' terms and present values."""
        rows = self.market.on_offer(time)
        terms, amounts = self.market.left(rows, time)
        return rows, terms, amounts * self.timeline.curve(time).discount(terms)

    def prices(self, rows: np.ndarray, values: Floats) -> Floats:
        """Every bond's full price for 1 of nominal; 0 for one that is not on offer."""
        return np.bincount(rows, values.sum(axis=1), len(self.market)).astype(np.float64)


@dataclass(frozen=True, eq=False)
class Rebuild:
    """A portfolio just after dealing. `weights` are over the offer; `nominals` are over the market."""

    strategy: str
    time: float
    offer: BondsOnOffer
    weights: Floats
    met: bool
    nominals: Floats
    prices: Floats


def schedule_windows(
    timeline: CurveTimeline, horizons: Sequence[float], bonds: Sequence[Bond] | None
) -> tuple[list[Window], Counter[tuple[float, bool, str]]]:
    """The windows that can run; and how many cannot, by horizon, maturity bond and reason."""
    market = _generated(timeline) if bonds is None else HistoricalMarket.of(bonds, timeline)
    windows: list[Window] = []
    left_out: Counter[tuple[float, bool, str]] = Counter()
    for horizon in horizons:
        for start in timeline.starts(horizon).tolist():
            end = start + horizon
            if timeline.crosses_gap(start, end):
                left_out.update([(horizon, True, GAP), (horizon, False, GAP)])
                continue
            others, due = _split(market.during(start, end), start, end)
            if bonds is None:
                due = _generated_maturity_bond(timeline, start, end)
            without = Window(timeline, start, horizon, others, False)
            if len(due):
                windows.append(Window(timeline, start, horizon, others + due, True))
            else:
                left_out[horizon, True, NO_MATURITY_BOND] += 1
            if all(others.on_offer(time).size for time, _ in without.events()):
                windows.append(without)
            else:
                left_out[horizon, False, NO_BONDS] += 1
    return windows, left_out


def rebuilds(window: Window, dealing_cost: float) -> Iterator[Rebuild]:
    """Each strategy's dealings in order of time: every quarter, and whenever a bond that it holds pays.

    Nothing is put in or taken out after the first 1. A strategy that has lost everything deals no more.
    """
    market, rules = window.market, window.rules
    held = np.zeros((len(rules), len(market)))
    for time, quarter in window.events():
        opening = time == window.start
        paid = market.paid(time)
        dealing = (held != 0) @ ((paid > 0) | quarter) | opening
        if not dealing.any():
            continue
        rows, terms, values = window.values(time)
        prices = window.prices(rows, values)
        offer = BondsOnOffer.of(
            terms, values, window.end - time, len(rows) - 1 if window.maturity_bond else None
        )
        wealths = held @ (prices + paid) + opening
        for index, (strategy, rule) in enumerate(rules.items()):
            if dealing[index]:
                weights, met = rule(offer)
                amount = invested(wealths[index], weights, (held[index] * prices)[rows], dealing_cost)
                held[index] = 0.0
                held[index, rows] = amount * weights / prices[rows]
                yield Rebuild(strategy, time, offer, weights, met, held[index].copy(), prices)


def outcomes(window: Window, dealing_cost: float, volatilities: Floats) -> list[dict[str, Any]]:
    """A row for each strategy. The bonds left at the end are sold.

    deviation = |final^(1/H) - 1 - the starting spot rate for H|; concentration is the first portfolio's sum
    of squared weights; the exposures are the last one's |D_s - H^s| times each factor's volatility.
    """
    first: dict[str, Rebuild] = {}
    last: dict[str, Rebuild] = {}
    counts: Counter[tuple[str, bool]] = Counter()
    for rebuild in rebuilds(window, dealing_cost):
        first.setdefault(rebuild.strategy, rebuild)
        last[rebuild.strategy] = rebuild
        counts[rebuild.strategy, rebuild.met] += 1
    rows, _, values = window.values(window.end)
    prices, paid = window.prices(rows, values), window.market.paid(window.end)
    promised = float(window.timeline.curve(window.start).spot(window.horizon))
    results = []
    for strategy, closing in last.items():
        sold = closing.nominals * prices
        final = max(float(sold.sum() + closing.nominals @ paid - dealing_cost * np.abs(sold).sum()), 0.0)
        realised = final ** (1 / window.horizon) - 1
        gaps = closing.offer.durations @ closing.weights - closing.offer.horizon ** np.arange(1, 4)
        level, slope, curvature = np.abs(gaps) * volatilities
        results.append(
            _labels(window, strategy)
            | {
                "end": window.timeline.date(window.end),
                "final_value": final,
                "promised": promised,
                "realised": realised,
                "deviation": abs(realised - promised),
                "concentration": float(first[strategy].weights @ first[strategy].weights),
                "level_exposure": level,
                "slope_exposure": slope,
                "curvature_exposure": curvature,
                "rebuilds": counts[strategy, True] + counts[strategy, False],
                "infeasible_rebuilds": counts[strategy, False],
            }
        )
    return results


def holdings(window: Window, dealing_cost: float) -> Iterator[dict[str, Any]]:
    """A row for each bond held after each dealing: its nominal, and its full price for 1 of nominal."""
    for rebuild in rebuilds(window, dealing_cost):
        labels = _labels(window, rebuild.strategy) | {"date": window.timeline.date(rebuild.time)}
        for row in np.flatnonzero(rebuild.nominals):
            bond = {"id": window.market.ids[row], "nominal": rebuild.nominals[row]}
            yield labels | bond | {"price": rebuild.prices[row]}


def _labels(window: Window, strategy: str) -> dict[str, Any]:
    return {
        "strategy": strategy,
        "horizon": window.horizon,
        "maturity_bond": window.maturity_bond,
        "start": window.timeline.date(window.start),
    }


def _generated(timeline: CurveTimeline) -> HistoricalMarket:
    """About ten bonds at a time, as in the paper, and none due within three months of a window's end."""
    step = 1.0 if timeline.last_term >= RUNGS else HALF_YEAR
    return generated_market(timeline, tenor=TENOR, first=QUARTER, step=step)


def _generated_maturity_bond(timeline: CurveTimeline, start: float, end: float) -> HistoricalMarket:
    """Issued at the start, and due a little after the end if the curve reaches that far."""
    reach = timeline.date(start + min(timeline.last_term, end - start + 1))
    maturity = min(timeline.date(end) + MATURITY_BOND_LAG, reach)
    return HistoricalMarket.of([par_bond(timeline, start, maturity)], timeline)


def _split(market: HistoricalMarket, start: float, end: float) -> tuple[HistoricalMarket, HistoricalMarket]:
    """The bonds not due within a month after the end; and the first that is, if on offer at the start.

    Of two due on one day, the higher coupon is taken.
    """
    limit = end + 1 / 12
    near = (market.maturities >= end - SAME_TIME) & (market.maturities <= limit + SAME_TIME)
    candidates = market[near & (market.offered <= start + SAME_TIME)]
    return market[~near], candidates[np.lexsort((-candidates.amounts.max(axis=1), candidates.maturities))[:1]]

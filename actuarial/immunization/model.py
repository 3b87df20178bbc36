"""A mandate as linear conditions on the nominal of each bond.

Future premiums are receipts in all of them. A is the present value of the receipts, and PV_L the payments'.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME
from actuarial.core.cash_flows import CashFlows, convexity_weights, duration_weights
from actuarial.immunization.mandate import REDINGTON, ImmunizationProblem
from actuarial.immunization.measures import key_rate_weights, segment_spans
from actuarial.immunization.periods import by_period, instants, period_of
from actuarial.immunization.program import Entries, Indices, Program, dense

FINE_LOT = 1e-10
"""A lot below this share of the problem's size is too fine for the solver. Its trades are rounded up afterwards."""


class Rank(IntEnum):
    """The nearest portfolio keeps each of these before the next."""

    VALUE = 10
    CASH = 20
    SHARES = 30
    DURATION = 40
    CONVEXITY = 50
    MATCH = 60
    RIA = 70
    YIELD = 80
    BUDGET = 90


class PortfolioProgram:
    """The program of one problem. A higher layer may add its own variables and conditions to `program`.

    `nominals` and `value` are the indices of the variables for each bond's nominal and for A.
    """

    def __init__(self, problem: ImmunizationProblem, steps: Sequence[float] = (0.0,)) -> None:
        """`steps` are the grids, as in `ria_by_segment`, on which the segments' caps must hold."""
        self.problem, self.size = problem, problem.size
        self.program = Program()
        closed = problem.mandate.not_bought
        most = math.inf if closed is None else np.where(closed, problem.held, math.inf)
        self.nominals = self.program.variables(len(problem.market), size=self.size, upper=most)
        self.value = self.program.variables(1, size=self.size, lower=-math.inf)
        self._discounts = problem.curve.discount(problem.market.times)
        self._require_value()
        self._require_strategy()
        self._require_shares()
        self._cap_ria(steps)
        self._require_yield()
        self._require_lots()
        self.outlay = self._outlay()

    def bar(self, bonds: ArrayLike, label: str) -> None:
        """Hold none of the bonds marked True."""
        self.program.require(label, dense(self.nominals, bonds), upper=0.0, size=self.size, rank=0)

    @property
    def ria_area(self) -> list[Entries]:
        """RIA x A: the integral of the absolute running balance."""
        times, above, below = self._running_balance
        spans = np.diff(times, append=times[-1])
        return [dense(above, spans), dense(below, spans)]

    def _require_value(self) -> None:
        problem, mandate = self.problem, self.problem.mandate
        premiums = problem.pv_premiums
        bonds = dense(self.nominals, -problem.market.values(problem.curve))
        total = Entries(0, self.value, 1.0)
        self.program.require("receipts", total, bonds, lower=premiums, upper=premiums, size=self.size)
        if mandate.fixes_value or mandate.surplus is not None:
            least = problem.least_value
            most = least + mandate.largest_lot if mandate.fixes_value else math.inf
            self.program.require("value", total, lower=least, upper=most, size=self.size, rank=Rank.VALUE)

    def _require_strategy(self) -> None:
        problem, mandate = self.problem, self.problem.mandate
        if mandate.cash_until:
            self._require_cash()
        if mandate.strategy == "dynamic":
            self._require_match()
        if not (mandate.matches_duration or mandate.strategy == "key-rate"):
            return
        times = np.concatenate((problem.market.times, problem.premiums.times, problem.liabilities.times))
        exposures = duration_weights(times, problem.curve)
        if mandate.strategy == "key-rate":
            for weights in key_rate_weights(times, mandate.key_terms):
                self._compare("key-rate", exposures * weights, problem.band, Rank.DURATION)
        else:
            self._compare("duration", exposures, problem.band, Rank.DURATION)
        if mandate.strategy in REDINGTON:
            self._compare("convexity", convexity_weights(times, problem.curve), None, Rank.CONVEXITY)

    def _compare(self, label: str, weights: Floats, band: float | None, rank: Rank) -> None:
        """The receipts' sum of amount x weight is the payments' (scaled) within the band, or with none, no less.

        There is a weight for each time of the bonds, then of the premiums, then of the payments.
        """
        problem = self.problem
        cuts = np.cumsum([len(problem.market.times), len(problem.premiums)])
        of_bonds, of_premiums, of_payments = np.split(weights, cuts)
        bonds = dense(self.nominals, problem.market.by_bond(of_bonds))
        premiums, payments = problem.premiums.amounts @ of_premiums, problem.liabilities.amounts @ of_payments
        size = self.size if band is not None else max(self.size, abs(float(payments)))
        for side in (-1,) if band is None else (-1, 1):
            scaled, fixed = self._payments(
                np.array([payments + side * (band or 0.0) * problem.pv_liabilities])
            )
            lower, upper = (fixed - premiums, math.inf) if side < 0 else (-math.inf, fixed - premiums)
            self.program.require(label, bonds, scaled, lower=lower, upper=upper, size=size, rank=rank)

    def _payments(self, figures: Floats) -> tuple[Entries, Floats]:
        """The payments' figures as a term to subtract and a constant: for the ratio, they are scaled by A / PV_L."""
        if self.problem.mandate.protect == "ratio":
            return dense(self.value, -figures[:, None] / self.problem.pv_liabilities), np.zeros(len(figures))
        return dense(self.value, np.zeros((len(figures), 1))), figures

    def _receipts(self, values: Floats, ends: Floats) -> Entries:
        """The bonds' receipts in each period, given the worth of 1 at each of their times."""
        market = self.problem.market
        periods = period_of(market.times, ends)
        kept = periods < len(ends)
        return Entries(periods[kept], self.nominals[market.payers[kept]], (market.amounts * values)[kept])

    def _values(self, flows: CashFlows, ends: Floats) -> Floats:
        return by_period(flows.times, flows.present_values(self.problem.curve), ends)

    def _net_values(self, ends: Floats) -> tuple[list[Entries], Floats]:
        """Each period's present value of receipts less scaled payments: its terms, and the constant that they lack."""
        scaled, fixed = self._payments(self._values(self.problem.liabilities, ends))
        premiums = self._values(self.problem.premiums, ends)
        return [self._receipts(self._discounts, ends), scaled], fixed - premiums

    def _require_cash(self) -> None:
        """The bonds' receipts so far cover the net payments so far, both discounted at the reinvestment rate.

        Totals are compared so that the solver's tolerance cannot build up over a long tail of tiny payments.
        Between two receipts only the greatest total due needs a row.
        """
        problem, reinvest = self.problem, self.problem.mandate.reinvest
        net = problem.liabilities - problem.premiums
        due = np.cumsum(net.present_values(reinvest))[net.times <= problem.mandate.cash_until + SAME_TIME]
        peaks = np.flatnonzero(np.diff(np.maximum.accumulate(np.maximum(due, 0.0)), prepend=0.0) > 0)
        if not peaks.size:
            return
        receipts_so_far = np.searchsorted(
            np.sort(problem.market.times), net.times[peaks] + SAME_TIME, "right"
        )
        peaks = peaks[np.diff(receipts_so_far, append=-1) != 0]
        size = self.size / 100  # A shortfall of cents would fail a legal test, so these rows are kept finely.
        received, rows = self.program.variables(len(peaks), size=size), np.arange(len(peaks))
        self.program.require(
            "received",
            self._receipts(reinvest.discount(problem.market.times), net.times[peaks]),
            Entries(rows[1:], received[:-1], 1.0),
            Entries(rows, received, -1.0),
            lower=np.zeros(len(peaks)),
            upper=0.0,
            size=size,
        )
        self.program.require(
            "cash", Entries(rows, received, 1.0), lower=due[peaks], size=size, rank=Rank.CASH
        )

    def _require_match(self) -> None:
        terms, due = self._net_values(self.problem.period_ends)
        slack = self.problem.mandate.largest_lot / 2
        self.program.require(
            "match", *terms, lower=due - slack, upper=due + slack, size=self.size, rank=Rank.MATCH
        )

    @cached_property
    def _running_balance(self) -> tuple[Floats, Indices, Indices]:
        """Each instant, and variables for the parts above and below 0 of cumulative (F - L) v just after it."""
        problem = self.problem
        times = instants(0.0, problem.market.times, problem.liabilities.times, problem.premiums.times)
        above, below = (self.program.variables(len(times), size=self.size) for _ in range(2))
        terms, due = self._net_values(times)
        rows = np.arange(len(times))
        for part, sign in ((above, 1.0), (below, -1.0)):
            terms += [Entries(rows, part, -sign), Entries(rows[1:], part[:-1], sign)]
        if problem.mandate.protect == "amount":  # The surplus, A - PV_L, is taken out at time 0.
            terms.append(Entries(0, self.value, -1.0))
            due[0] -= problem.pv_liabilities
        self.program.require("running balance", *terms, lower=due, upper=due, size=self.size)
        return times, above, below

    def _cap_ria(self, steps: Sequence[float]) -> None:
        mandate = self.problem.mandate
        if mandate.max_ria is not None:
            cap = Entries(0, self.value, -mandate.max_ria)
            self.program.require("ria", *self.ria_area, cap, upper=0.0, size=self.size, rank=Rank.RIA)
        if not mandate.segment_ria:
            return
        times, above, below = self._running_balance
        ends, caps = np.array(mandate.segment_ria).T
        cap_at = np.append(caps, 0.0)[period_of(self.problem.market.times, ends)]
        receipts = self._receipts(-self._discounts * cap_at, ends)
        premiums = caps * self._values(self.problem.premiums, ends)
        for step in steps:
            spans = segment_spans(times, ends.tolist(), step)
            areas = (dense(above, spans), dense(below, spans))
            self.program.require("segment", *areas, receipts, upper=premiums, size=self.size, rank=Rank.RIA)

    def _require_shares(self) -> None:
        problem = self.problem
        if not problem.mandate.shares:
            return
        prices, total = problem.market.prices, self.program.variables(1, size=self.size)
        whole = (dense(self.nominals, prices), Entries(0, total, -1.0))
        self.program.require("market value", *whole, lower=0.0, upper=0.0, size=self.size)
        for share in problem.mandate.shares:
            part = dense(self.nominals, prices * share.members)
            if share.least > 0:
                least = Entries(0, total, -share.least)
                self.program.require("share", part, least, lower=0.0, size=self.size, rank=Rank.SHARES)
            if share.greatest < 1:
                most = Entries(0, total, -share.greatest)
                self.program.require("share", part, most, upper=0.0, size=self.size, rank=Rank.SHARES)

    def _require_yield(self) -> None:
        """The portfolio yields at least y if its flows, discounted at y, are worth at least its price."""
        market, rate = self.problem.market, self.problem.mandate.required_yield
        if rate is not None:
            gains = dense(self.nominals, market.by_bond((1 + rate) ** -market.times) - market.prices)
            self.program.require("yield", gains, lower=0.0, size=self.size, rank=Rank.YIELD)

    def _require_lots(self) -> None:
        """Each trade is a whole number of lots."""
        lots = self.problem.mandate.lots
        if lots is None or not (dealt := np.flatnonzero(lots > FINE_LOT * self.size)).size:
            return
        held, rows = self.problem.held[dealt], np.arange(len(dealt))
        counts = self.program.variables(len(dealt), lower=-np.floor(held / lots[dealt] + 1e-9), whole=True)
        terms = (Entries(rows, self.nominals[dealt], 1.0), Entries(rows, counts, -lots[dealt]))
        self.program.require(
            "lots", *terms, lower=held, upper=held, size=np.minimum(self.size, 1000 * lots[dealt])
        )

    def _outlay(self) -> list[Entries]:
        """New money needed, but for a constant. With fee f it is price x ((1 + f) (nominal - held) + 2 f sold)."""
        mandate, prices, held = self.problem.mandate, self.problem.market.prices, self.problem.held
        fee = mandate.dealing_cost
        terms = [dense(self.nominals, (1 + fee) * prices)]
        owned = np.flatnonzero(held)
        if fee and owned.size:
            sold, rows = self.program.variables(len(owned), size=self.size), np.arange(len(owned))
            kept = Entries(rows, self.nominals[owned], 1.0)
            self.program.require("sales", kept, Entries(rows, sold, 1.0), lower=held[owned], size=self.size)
            terms.append(dense(sold, 2 * fee * prices[owned]))
        if mandate.budget is not None:
            most = mandate.budget + (1 + fee) * float(prices @ held)
            self.program.require("budget", *terms, upper=most, size=self.size, rank=Rank.BUDGET)
        return terms

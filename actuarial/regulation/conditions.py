"""The legal tests as linear conditions on the nominal of each bond.

Each ratio's denominator is positive, so it can be multiplied out. `margin` is the money by which every limit
is kept, so that the solver's rounding cannot break it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.core.calendar import HALF_DAY, SAME_TIME
from actuarial.core.cash_flows import convexity_weights, duration_weights
from actuarial.core.flows import Flows
from actuarial.immunization.model import PortfolioProgram, Rank
from actuarial.immunization.periods import by_period, period_of
from actuarial.immunization.program import Entries, dense
from actuarial.rates.curve import Curve
from actuarial.regulation.cash_flow import overdraft_limits, trailing
from actuarial.regulation.duration import convexity_range, initial_period_ends
from actuarial.regulation.months import Accrual
from actuarial.regulation.rules import DynamicRules, SensitivityRules
from actuarial.regulation.sensitivity import KeyTermShifts, parameters, passing_range, tested_shifts
from actuarial.regulation.settings import LegalSettings

LABEL = "law"
"""The label of every legal condition in the program."""


class LegalConditions:
    """Adds one method's conditions to a model. `flows` holds the payments and the premiums."""

    def __init__(self, model: PortfolioProgram, flows: Flows, settings: LegalSettings, margin: float) -> None:
        self.model, self.flows, self.settings = model, flows, settings
        self.margin = margin * model.size
        self.market, self.curve = model.problem.market, model.problem.curve
        self.premiums, self.payments = settings.interpretations.sides(flows)
        self.owed = self.payments.present_value(self.curve)
        self.times = np.concatenate((self.market.times, self.premiums.times))
        self.discounts = self.curve.discount(self.times)

    def require_cash_flow(self, reinvest: Curve) -> None:
        """Art. 2.1. A variable for each month stays at or below the true balance, and within the limits.

        Two rows bound it by last month's at either rate; the dearer one binds just when it is negative.
        """
        rules, program, size = self.settings.rules.cash_flow, self.model.program, self.model.size
        last = max(self.times.max(), self.payments.times.max(initial=0.0))
        accrual = Accrual.of(last, self.flows.date, reinvest, self.settings)
        count, market = len(accrual.months), self.market
        rows = np.arange(count)
        received = program.variables(count, size=size)
        accrued = market.amounts * accrual.factors(market.times, "receipts")
        bonds = Entries(accrual.months.index(market.times), self.model.nominals[market.payers], accrued)
        program.require(
            LABEL, bonds, Entries(rows, received, -1.0), lower=np.zeros(count), upper=0.0, size=size
        )
        due = accrual.accrued(self.payments, "payments") - accrual.accrued(self.premiums, "receipts")
        balance = program.variables(count, size=size, lower=-math.inf)
        for growth in accrual.growth:
            carried = Entries(rows[1:], balance[:-1], growth[1:])
            terms = Entries(rows, received, 1.0), carried, Entries(rows, balance, -1.0)
            program.require(LABEL, *terms, lower=due, size=size)
        monthly, december = overdraft_limits(accrual.months, self.payments, rules)
        if rules.months_alone:
            self._require_each_month(received, due)
        least = -(december if rules.months_alone else np.fmin(monthly, december))
        least[-1] = rules.final_balance.value
        tested = np.flatnonzero(np.isfinite(least) & (np.cumsum(due > 0) > 0))
        balances = Entries(np.arange(len(tested)), balance[tested], 1.0)
        program.require(LABEL, balances, lower=least[tested] + self.margin, size=size, rank=Rank.CASH)

    def _require_each_month(self, received: np.ndarray, due: Floats) -> None:
        """A month pays its own way, or else does so with the months before it: a choice of two, so a binary."""
        program, span = self.model.program, self.settings.rules.cash_flow.months.value
        owing = np.flatnonzero(due > 0)
        rows, alone = np.arange(len(owing)), due[owing] + self.margin
        together = trailing(due, span)[owing] + self.margin
        helped = program.variables(len(owing), upper=1.0, whole=True)
        size, rank = self.model.size, Rank.CASH
        own = Entries(rows, received[owing], 1.0)
        program.require(LABEL, own, Entries(rows, helped, alone), lower=alone, size=size, rank=rank)
        window = [
            Entries(rows[owing >= lag], received[owing[owing >= lag] - lag], 1.0) for lag in range(span)
        ]
        # Where the month is not helped, this row follows from the last one.
        choice = Entries(rows, helped, alone - together)
        program.require(LABEL, *window, choice, lower=alone, size=size, rank=rank)

    def require_duration(self, key_terms: Sequence[float], untested: int = 0) -> None:
        """Art. 3.1, or the rule set's tests in its place. The first `untested` key terms are left out."""
        rules, curve, payments = self.settings.rules.duration, self.curve, self.payments
        least = (
            rules.value.value * self.owed / (1 - (self.settings.min_surplus or 0.0) if rules.dynamic else 1)
        )
        self._at_least(self.discounts, least + self.margin, Rank.VALUE)
        exposures, band = duration_weights(self.times, curve), rules.duration_band.value
        self._per_value(exposures / payments.duration(curve), 1 - band, 1 + band, Rank.DURATION)
        if rules.convexity_band:
            bends = convexity_weights(self.times, curve) / payments.convexity(curve)
            self._per_value(bends, *convexity_range(self.settings), Rank.CONVEXITY)
        if rules.sensitivity and key_terms:
            self._require_sensitivity(key_terms, untested, rules.sensitivity)
        if rules.dynamic:
            self._require_dynamic(rules.dynamic)

    def require_receipt(self, time: float, amount: float) -> None:
        """Receipts of at least that amount at that very time."""
        self._at_least(np.where(np.abs(self.times - time) <= SAME_TIME, 1.0, 0.0), amount, Rank.MATCH)

    def _require_sensitivity(self, terms: Sequence[float], untested: int, rules: SensitivityRules) -> None:
        interpretations = self.settings.interpretations
        shifts = KeyTermShifts(self.curve, terms, interpretations)
        limits = parameters(terms, rules, interpretations)
        for index in range(untested, len(terms)):
            for size in tested_shifts(self.settings):
                change = shifts.loss(self.payments, index, size) / self.owed
                low, high = passing_range(change, limits[index], rules, interpretations)
                losses = shifts.unit_losses(self.times, index, size)
                self._per_value(losses, change + low, change + high, Rank.MATCH)

    def _require_dynamic(self, rules: DynamicRules) -> None:
        ends = initial_period_ends(self.flows, self.settings, rules)
        band, periods = (
            self.settings.rules.duration.duration_band.value,
            period_of(self.times, ends, HALF_DAY),
        )
        paid = by_period(self.payments.times, self.payments.amounts, ends, HALF_DAY)
        for period, share in enumerate(paid / self.owed):
            self._per_value((periods == period) * 1.0, share * (1 - band), share * (1 + band), Rank.MATCH)
        model = self.model
        cap = Entries(0, model.value, -self.settings.ria_months / 12)
        model.program.require(LABEL, *model.ria_area, cap, upper=-self.margin, size=model.size, rank=Rank.RIA)

    def _per_value(self, weights: Floats, low: float, high: float, rank: Rank) -> None:
        """low <= sum F w / A <= high, where a bound that is not finite is none."""
        margin = 0.0 if low == high else self.margin
        if math.isfinite(low):
            self._at_least(weights - low * self.discounts, margin, rank)
        if math.isfinite(high):
            self._at_least(high * self.discounts - weights, margin, rank)

    def _at_least(self, weights: Floats, amount: float, rank: Rank) -> None:
        """sum F w >= amount over the bonds' receipts and the premiums, given a weight for each of `times`."""
        of_bonds, of_premiums = np.split(weights, [len(self.market.times)])
        bonds = dense(self.model.nominals, self.market.by_bond(of_bonds))
        least = amount - float(self.premiums.amounts @ of_premiums)
        self.model.program.require(LABEL, bonds, lower=least, size=self.model.size, rank=rank)

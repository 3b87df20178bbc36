"""The effect of a change in rates at each key term, and the test of art. 3.1.c."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats
from actuarial.core.cash_flows import CashFlows
from actuarial.core.checks import ROUNDING, Check
from actuarial.immunization.measures import triangular_shift
from actuarial.immunization.periods import period_of
from actuarial.rates.curve import Curve
from actuarial.regulation.interpretations import Interpretations
from actuarial.regulation.key_terms import years_affected
from actuarial.regulation.matching import worst_case
from actuarial.regulation.rules import SensitivityRules
from actuarial.regulation.settings import LegalSettings
from actuarial.text import Text, filled

SHOWN_SHIFTS = (0.0001, -0.0001, 0.001, -0.001, 0.01, -0.01)
"""The technical basis shows 1, 10 and 100 basis points."""

UNMOVED = 1e-15
"""A relative change below this is none."""


def tested_shifts(settings: LegalSettings) -> tuple[float, ...]:
    """The changes that the legal test makes at each key term."""
    size = settings.rules.duration.key_terms.shift.value
    return {"both": (size, -size), "up": (size,), "down": (-size,)}[settings.interpretations["direction"]]


@dataclass(frozen=True, eq=False)
class KeyTermShifts:
    """Changes in the curve's spot rates, at one of the key `terms` at a time."""

    curve: Curve
    terms: Sequence[float]
    interpretations: Interpretations

    def change(self, index: int, size: float) -> Callable[[Floats], Floats]:
        """The move of the spot rates, by term, for a change of `size` at terms[index]."""
        if self.interpretations["shape"] == "triangle":
            return triangular_shift(self.terms, index, size)
        halfway = (np.array(self.terms[:-1]) + np.array(self.terms[1:])) / 2
        return lambda times: size * (period_of(times, halfway) == index)

    def unit_losses(self, times: Floats, index: int, size: float) -> Floats:
        """v before less v after that change, for each time; exactly 0 where it does not reach."""
        change = self.change(index, size)
        losses = self.curve.discount(times) - self.curve.shifted(change).discount(times)
        return np.where(change(times) == 0, 0.0, losses)

    def loss(self, flows: CashFlows, index: int, size: float) -> float:
        """The flows' value before that change less their value after it."""
        return float(flows.amounts @ self.unit_losses(flows.times, index, size))

    def effects(self, receipts: CashFlows, payments: CashFlows, sizes: Sequence[float]) -> pd.DataFrame:
        """Each side's loss, with a row for each key term and size."""
        rows = [
            (term, size, self.loss(receipts, index, size), self.loss(payments, index, size))
            for index, term in enumerate(self.terms)
            for size in sizes
        ]
        return pd.DataFrame(rows, columns=["term", "shift", "asset_loss", "liability_loss"])


def parameters(terms: Sequence[float], rules: SensitivityRules, interpretations: Interpretations) -> Floats:
    """The limit on a - l at each key term, linear between the rows of the law's table."""
    years, limits = zip(*rules.parameters.value, strict=True)
    return np.interp(years_affected(terms, interpretations), years, limits)


def key_term_trials(
    receipts: CashFlows, payments: CashFlows, curve: Curve, terms: Sequence[float], settings: LegalSettings
) -> pd.DataFrame:
    """a and l, (value before - value after) / value before, at each key term and shift, and their test.

    A rule set with no limit for them gives the figures alone, with `passed` None.
    """
    rules, interpretations, shifts = (
        settings.rules.duration.sensitivity,
        settings.interpretations,
        tested_shifts(settings),
    )
    trials = KeyTermShifts(curve, terms, interpretations).effects(receipts, payments, shifts)
    assets = trials.pop("asset_loss") / receipts.present_value(curve)
    liabilities = trials.pop("liability_loss") / payments.present_value(curve)
    moved = liabilities.abs() > UNMOVED
    gap = assets - liabilities
    trials["asset_change"], trials["liability_change"] = assets, liabilities
    trials["ratio"], trials["difference"] = assets / liabilities.where(moved), gap.abs()
    trials["years_affected"] = np.repeat(years_affected(terms, interpretations), len(shifts))
    if rules is None:
        return trials.assign(passed=None)
    trials["parameter"] = np.repeat(parameters(terms, rules, interpretations), len(shifts))
    trials["ratio_passed"] = (trials["ratio"] - 1).abs() <= rules.band.value + ROUNDING
    tested = gap if interpretations["difference"] == "signed" else gap.abs()
    trials["difference_passed"] = tested < trials["parameter"]
    if interpretations["unmoved-liabilities"] == "strict":
        trials["difference_passed"] &= moved | (assets.abs() <= UNMOVED)
    trials["passed"] = trials["ratio_passed"] | trials["difference_passed"]
    return trials


def passing_range(
    liability_change: float, parameter: float, rules: SensitivityRules, interpretations: Interpretations
) -> tuple[float, float]:
    """The least and greatest a - l that pass. Both tests are intervals about 0, so the wider one decides."""
    if abs(liability_change) <= UNMOVED and interpretations["unmoved-liabilities"] == "strict":
        return 0.0, 0.0
    reach = max(rules.band.value * abs(liability_change), parameter)
    return -math.inf if interpretations["difference"] == "signed" else -reach, reach


def sensitivity_check(
    test: Check, trials: pd.DataFrame, rules: SensitivityRules, interpretations: Interpretations
) -> Check:
    """The first trial that fails, or else the one nearest to its limit, as a - l and its passing range."""
    cases = zip(trials["liability_change"], trials["parameter"], strict=True)
    least, most = np.transpose([passing_range(*case, rules, interpretations) for case in cases])
    gaps = trials["asset_change"] - trials["liability_change"]
    test, shown = worst_case(test, gaps, least, most, trials["passed"])
    trial = trials.iloc[shown]
    detail = Text(
        "There a / l is {ratio}, and the parameter {parameter:.4%}. Trials that fail: {failing} of {all}.",
        ratio=Text("undefined") if math.isnan(trial["ratio"]) else filled("{:.4f}", trial["ratio"]),
        parameter=trial["parameter"],
        failing=np.count_nonzero(~trials["passed"]),
        all=len(trials),
    )
    return replace(test, where=trial_label(trial["term"], trial["shift"]), detail=detail)


def trial_label(term: float, shift: float) -> Text:
    """A trial's name in a test."""
    return Text("key term {term:.4g}, {points:+g} bp", term=term, points=shift * 1e4)

"""Duration matching (art. 3.1), and the tests that the other two rule sets put in its place."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats
from actuarial.core.calendar import HALF_DAY
from actuarial.core.cash_flows import CashFlows
from actuarial.core.checks import ROUNDING, Check
from actuarial.core.flows import Flows
from actuarial.immunization.measures import ria
from actuarial.immunization.periods import by_period
from actuarial.rates.curve import Curve
from actuarial.regulation.key_terms import ends_of, lawful_key_terms
from actuarial.regulation.matching import Matching, rounding_allowance, worst_case
from actuarial.regulation.months import Months
from actuarial.regulation.rules import DurationRules, DynamicRules
from actuarial.regulation.sensitivity import key_term_trials, sensitivity_check
from actuarial.regulation.settings import LegalSettings
from actuarial.text import Text, filled

_NO_RATIOS = Text(
    "The ratios need receipts and payments that are worth more than zero, with a positive duration."
)
_NO_MINIMUM = Text("The proposal sets no figure for the minimum surplus, and none was given (--min-surplus).")


@dataclass(frozen=True, eq=False)
class DurationMatching(Matching):
    """Art. 3.1, with the key terms' `trials` and, under the 2013 proposal, the initial `periods`."""

    key_terms: tuple[float, ...] = ()
    trials: pd.DataFrame = field(default_factory=pd.DataFrame)
    periods: pd.DataFrame = field(default_factory=pd.DataFrame)


def _tests(rules: DurationRules) -> dict[str, Check]:
    """The rule set's tests, by key, not yet judged."""
    tests = [
        Check("value", Text("Value of receipts against payments"), rules.value.article),
        Check("duration", Text("Ratio of modified durations"), rules.duration_band.article, "ratio"),
    ]
    if rules.sensitivity:
        name = Text("Sensitivity at the key terms, a - l")
        tests.append(Check("sensitivity", name, rules.sensitivity.band.article, "share"))
    if rules.convexity_band:
        tests.append(Check("convexity", Text("Ratio of convexities"), rules.convexity_band.article, "ratio"))
    if rules.dynamic:
        matched, ria_limit = rules.dynamic.matched_years, rules.dynamic.ria_months
        tests += [
            Check("surplus", Text("Surplus over assets"), rules.value.article, "share"),
            Check("initial_period", Text("Receipts in the initial period"), matched.article),
            Check("ria", Text("RIA of the surplus ratio, years"), ria_limit.article, "years"),
        ]
    return {test.key: test for test in tests}


def convexity_range(settings: LegalSettings) -> tuple[float, float]:
    """The least and greatest ratio of convexities; NaN for no limit."""
    limit = settings.rules.duration.convexity_band
    if not (limit and limit.value) or settings.interpretations["convexity"] == "at-least":
        return 1.0, math.nan
    return 1 - limit.value, 1 + limit.value


def has_ratios(payments: CashFlows, curve: Curve) -> bool:
    """Whether the payments' value and duration can be divided by."""
    return payments.present_value(curve) > 0 and payments.duration(curve) > 0


def assess_duration(flows: Flows, curve: Curve, settings: LegalSettings) -> DurationMatching:
    """Art. 3.1 at time 0, each flow at the spot rate for its own term."""
    rules, (receipts, payments) = settings.rules.duration, settings.interpretations.sides(flows)
    tests = _tests(rules)
    checks = {key: test.lacking(_NO_RATIOS) for key, test in tests.items()}

    def judge(key: str, figure: float, minimum: float = math.nan, maximum: float = math.nan) -> None:
        checks[key] = tests[key].judged(figure, minimum, maximum)

    assets, liabilities = receipts.present_value(curve), payments.present_value(curve)
    judge("value", assets, rules.value.value * liabilities)
    if not (assets > 0 and has_ratios(payments, curve)):
        return DurationMatching(tuple(checks.values()), receipts, payments)
    band = rules.duration_band.value
    judge("duration", receipts.duration(curve) / payments.duration(curve), 1 - band, 1 + band)
    terms = lawful_key_terms(settings.key_terms, *ends_of(receipts, payments), rules.key_terms)
    trials, periods = key_term_trials(receipts, payments, curve, terms, settings), pd.DataFrame()
    if rules.sensitivity:
        checks["sensitivity"] = sensitivity_check(
            tests["sensitivity"], trials, rules.sensitivity, settings.interpretations
        )
    if rules.convexity_band and payments.convexity(curve) > 0:
        judge("convexity", receipts.convexity(curve) / payments.convexity(curve), *convexity_range(settings))
    if rules.dynamic:
        surplus = 1 - liabilities / assets
        if settings.min_surplus is None:
            checks["surplus"] = replace(tests["surplus"], figure=surplus).lacking(_NO_MINIMUM)
        else:
            test = tests["surplus"].judged(surplus, settings.min_surplus)
            checks["surplus"] = replace(test, passed=test.margin >= -ROUNDING)
        ends = initial_period_ends(flows, settings, rules.dynamic)
        periods = _initial_periods(receipts, payments, ends, assets / liabilities, band)
        checks["initial_period"] = _initial_check(tests["initial_period"], periods, settings)
        judge("ria", ria(receipts, payments, curve, "ratio"), maximum=settings.ria_months / 12)
    return DurationMatching(tuple(checks.values()), receipts, payments, terms, trials, periods)


def initial_period_ends(flows: Flows, settings: LegalSettings, rules: DynamicRules) -> Floats:
    """The end of each month, or year, that has to be matched."""
    years = settings.matched_years or rules.matched_years.value
    if settings.interpretations["matched-period"] == "year":
        return np.minimum(np.arange(math.ceil(years)) + 1.0, years)
    return Months.until(years, flows.date).ends


def _initial_periods(
    receipts: CashFlows, payments: CashFlows, ends: Floats, scale: float, band: float
) -> pd.DataFrame:
    """Each period's receipts must be within `band` of its payments times `scale`."""
    received, paid = (by_period(side.times, side.amounts, ends, HALF_DAY) for side in (receipts, payments))
    allowed = band * scale * np.abs(paid)
    return pd.DataFrame(
        {
            "end": ends,
            "receipts": received,
            "payments": paid,
            "minimum": scale * paid - allowed,
            "maximum": scale * paid + allowed,
            "passed": np.abs(received - scale * paid) <= allowed + rounding_allowance(payments),
        }
    )


def _initial_check(test: Check, periods: pd.DataFrame, settings: LegalSettings) -> Check:
    limits, paying = (periods["minimum"], periods["maximum"]), periods["payments"] != 0
    test, shown = worst_case(test, periods["receipts"], *limits, periods["passed"], among=paying)
    name = (
        Text("year {number}")
        if settings.interpretations["matched-period"] == "year"
        else Text("month {number}")
    )
    return replace(test, where=filled(name, number=shown + 1))

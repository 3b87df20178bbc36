"""Duration matching (art. 3.1), and the tests that the other two rule sets put in its place."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from actuarial.core.arrays import Floats
from actuarial.core.calendar import HALF_DAY
from actuarial.core.cash_flows import CashFlows
from actuarial.core.checks import ROUNDING, Check, all_of
from actuarial.core.flows import Flows
from actuarial.immunization.measures import ria
from actuarial.rates.curve import Curve
from actuarial.regulation import sensitivity
from actuarial.regulation.key_terms import ends_of, lawful_key_terms
from actuarial.regulation.months import Months
from actuarial.regulation.rules import DurationRules, DynamicRules
from actuarial.regulation.settings import LegalSettings
from actuarial.text import Text, filled

_NO_RATIOS = Text(
    "The ratios need receipts and payments that are worth more than zero, with a positive duration."
)
_NO_MINIMUM = Text("The proposal sets no figure for the minimum surplus, and none was given (--min-surplus).")


@dataclass(frozen=True, eq=False)
class DurationMatching:
    """The verdicts; the key terms' `trials`; and under the 2013 proposal, the initial `periods`."""

    verdicts: tuple[Check, ...]
    receipts: CashFlows
    payments: CashFlows
    key_terms: tuple[float, ...] = ()
    trials: pd.DataFrame = field(default_factory=pd.DataFrame)
    periods: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def passed(self) -> bool | None:
        """Whether art. 3.1 is met; None if not assessed."""
        return all_of(verdict.passed for verdict in self.verdicts)


def blank_verdicts(rules: DurationRules) -> dict[str, Check]:
    """The rule set's tests, by key, not yet judged."""
    value = Text("Value of receipts against payments")
    durations = Text("Ratio of modified durations")
    tests = [
        Check("value", value, rules.value.article),
        Check("duration", durations, rules.duration_band.article, "ratio"),
    ]
    if rules.sensitivity:
        tests.append(sensitivity.blank_verdict(rules.sensitivity))
    if rules.convexity_band:
        name = Text("Ratio of convexities")
        tests.append(Check("convexity", name, rules.convexity_band.article, "ratio"))
    if rules.dynamic:
        surplus = Text("Surplus over assets")
        matched = Text("Receipts in the initial period")
        risk = Text("RIA of the surplus ratio, years")
        tests += [
            Check("surplus", surplus, rules.value.article, "share"),
            Check("initial_period", matched, rules.dynamic.matched_years.article),
            Check("ria", risk, rules.dynamic.ria_months.article, "years"),
        ]
    return {test.key: test for test in tests}


def convexity_range(settings: LegalSettings) -> tuple[float, float]:
    """The least and greatest ratio of convexities; NaN for no limit."""
    limit = settings.rules.duration.convexity_band
    if not (limit and limit.value) or settings.readings["convexity"] == "at-least":
        return 1.0, math.nan
    return 1 - limit.value, 1 + limit.value


def has_ratios(payments: CashFlows, curve: Curve) -> bool:
    """Whether the payments' value and duration can be divided by."""
    return payments.present_value(curve) > 0 and payments.duration(curve) > 0


def assess_duration(flows: Flows, curve: Curve, settings: LegalSettings) -> DurationMatching:
    """Art. 3.1 at time 0, each flow at the spot rate for its own term."""
    rules, readings = settings.rules.duration, settings.readings
    receipts, payments = readings.sides(flows)
    judged = blank_verdicts(rules)
    tests = {key: test.lacking(_NO_RATIOS) for key, test in judged.items()}
    assets, liabilities = receipts.present_value(curve), payments.present_value(curve)
    tests["value"] = judged["value"].judged(assets, rules.value.value * liabilities)
    if not (assets > 0 and has_ratios(payments, curve)):
        return DurationMatching(tuple(tests.values()), receipts, payments)
    band = rules.duration_band.value
    tests["duration"] = judged["duration"].judged(
        receipts.duration(curve) / payments.duration(curve), 1 - band, 1 + band
    )
    terms = lawful_key_terms(settings.key_terms, *ends_of(receipts, payments), rules.key_terms)
    shifts = sensitivity.tested_shifts(rules.key_terms, readings)
    trials = sensitivity.key_term_trials(
        receipts, payments, curve, terms, shifts, rules.sensitivity, readings
    )
    periods = pd.DataFrame()
    if rules.sensitivity:
        tests["sensitivity"] = sensitivity.sensitivity_verdict(trials, rules.sensitivity, readings)
    if rules.convexity_band and payments.convexity(curve) > 0:
        tests["convexity"] = judged["convexity"].judged(
            receipts.convexity(curve) / payments.convexity(curve), *convexity_range(settings)
        )
    if rules.dynamic:
        tests["surplus"] = _surplus_verdict(judged["surplus"], 1 - liabilities / assets, settings.min_surplus)
        periods = _initial_periods(receipts, payments, assets / liabilities, flows, settings, rules.dynamic)
        tests["initial_period"] = _initial_verdict(judged["initial_period"], periods, settings)
        tests["ria"] = judged["ria"].judged(
            ria(receipts, payments, curve, "ratio"), maximum=settings.ria_months / 12
        )
    return DurationMatching(tuple(tests.values()), receipts, payments, terms, trials, periods)


def _surplus_verdict(test: Check, surplus: float, minimum: float | None) -> Check:
    if minimum is None:
        return replace(test, figure=surplus).lacking(_NO_MINIMUM)
    return replace(test.judged(surplus, minimum), passed=surplus >= minimum - ROUNDING)


def initial_period_ends(flows: Flows, settings: LegalSettings, rules: DynamicRules) -> Floats:
    """The end of each month, or year, that has to be matched."""
    years = settings.matched_years or rules.matched_years.value
    if settings.readings["matched-period"] == "year":
        return np.minimum(np.arange(math.ceil(years)) + 1.0, years)
    return Months.until(years, flows.date).ends


def period_of(times: Floats, ends: Floats) -> NDArray[np.intp]:
    """The initial period, from 0, in which each time falls; len(ends) after the last."""
    return np.searchsorted(ends + HALF_DAY, times)


def period_totals(flows: CashFlows, ends: Floats) -> Floats:
    """The amounts that fall in each initial period."""
    return np.bincount(period_of(flows.times, ends), flows.amounts, len(ends) + 1)[:-1].astype(np.float64)


def _initial_periods(
    receipts: CashFlows,
    payments: CashFlows,
    scale: float,
    flows: Flows,
    settings: LegalSettings,
    rules: DynamicRules,
) -> pd.DataFrame:
    ends = initial_period_ends(flows, settings, rules)
    received, paid = period_totals(receipts, ends), period_totals(payments, ends)
    allowed = settings.rules.duration.duration_band.value * scale * np.abs(paid)
    slack = ROUNDING * float(np.abs(payments.amounts).sum())
    return pd.DataFrame(
        {
            "end": ends,
            "receipts": received,
            "payments": paid,
            "minimum": scale * paid - allowed,
            "maximum": scale * paid + allowed,
            "passed": np.abs(received - scale * paid) <= allowed + slack,
        }
    )


def _initial_verdict(test: Check, periods: pd.DataFrame, settings: LegalSettings) -> Check:
    failing = periods.index[~periods["passed"]]
    margins = np.minimum(periods["receipts"] - periods["minimum"], periods["maximum"] - periods["receipts"])
    shown = int(failing[0] if len(failing) else np.argmin(margins.where(periods["payments"] != 0, np.inf)))
    row = periods.iloc[shown]
    unit = Text("year") if settings.readings["matched-period"] == "year" else Text("month")
    return replace(
        test.judged(float(row["receipts"]), float(row["minimum"]), float(row["maximum"])),
        passed=not len(failing),
        where=filled("{unit} {number}", unit=unit, number=shown + 1),
    )

"""The effect of a change in rates at each key term, and the test of art. 3.1.c."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats
from actuarial.core.cash_flows import CashFlows
from actuarial.core.checks import ROUNDING, Check
from actuarial.rates.curve import Curve
from actuarial.regulation.interpretations import Interpretations
from actuarial.regulation.key_terms import change_at, years_affected
from actuarial.regulation.rules import KeyTermRules, SensitivityRules
from actuarial.text import Text, filled

SHOWN_SHIFTS = (0.0001, -0.0001, 0.001, -0.001, 0.01, -0.01)
"""The technical basis shows 1, 10 and 100 basis points."""

UNMOVED = 1e-15
"""A relative change below this is none."""


def tested_shifts(rules: KeyTermRules, readings: Interpretations) -> tuple[float, ...]:
    """The changes that the legal test makes at each key term."""
    size = rules.shift.value
    return {"both": (size, -size), "up": (size,), "down": (-size,)}[readings["direction"]]


def unit_losses(
    times: Floats, curve: Curve, terms: Sequence[float], index: int, size: float, readings: Interpretations
) -> Floats:
    """v before less v after the change at terms[index], for each time; exactly 0 where it does not reach."""
    change = change_at(terms, index, size, readings)
    losses = curve.discount(times) - curve.shifted(change).discount(times)
    return np.where(change(times) == 0, 0.0, losses)


def effects(
    receipts: CashFlows,
    payments: CashFlows,
    curve: Curve,
    terms: Sequence[float],
    shifts: Sequence[float],
    readings: Interpretations,
) -> pd.DataFrame:
    """A row for each key term and shift: each side's value before less its value after."""
    rows = [
        (
            term,
            size,
            *(
                float(leg.amounts @ unit_losses(leg.times, curve, terms, index, size, readings))
                for leg in (receipts, payments)
            ),
        )
        for index, term in enumerate(terms)
        for size in shifts
    ]
    return pd.DataFrame(rows, columns=["term", "shift", "asset_loss", "liability_loss"])


def parameters(terms: Sequence[float], rules: SensitivityRules, readings: Interpretations) -> Floats:
    """The limit on a - l at each key term, linear between the rows of the law's table."""
    years, limits = zip(*rules.parameters.value, strict=True)
    return np.interp(years_affected(terms, readings), years, limits)


def key_term_trials(
    receipts: CashFlows,
    payments: CashFlows,
    curve: Curve,
    terms: Sequence[float],
    shifts: Sequence[float],
    rules: SensitivityRules | None,
    readings: Interpretations,
) -> pd.DataFrame:
    """a and l, (value before - value after) / value before, at each key term and shift, and their test.

    A rule set with no limit for them gives the figures alone, with `passed` None.
    """
    trials = effects(receipts, payments, curve, terms, shifts, readings)
    assets = trials.pop("asset_loss") / receipts.present_value(curve)
    liabilities = trials.pop("liability_loss") / payments.present_value(curve)
    moved = liabilities.abs() > UNMOVED
    gap = assets - liabilities
    trials["asset_change"], trials["liability_change"] = assets, liabilities
    trials["ratio"], trials["difference"] = assets / liabilities.where(moved), gap.abs()
    trials["years_affected"] = np.repeat(years_affected(terms, readings), len(shifts))
    if rules is None:
        return trials.assign(passed=None)
    trials["parameter"] = np.repeat(parameters(terms, rules, readings), len(shifts))
    trials["ratio_passed"] = (trials["ratio"] - 1).abs() <= rules.band.value + ROUNDING
    tested = gap if readings["difference"] == "signed" else gap.abs()
    trials["difference_passed"] = tested < trials["parameter"]
    if readings["unmoved-liabilities"] == "strict":
        trials["difference_passed"] &= moved | (assets.abs() <= UNMOVED)
    trials["passed"] = trials["ratio_passed"] | trials["difference_passed"]
    return trials


def passing_range(
    liability_change: float, parameter: float, rules: SensitivityRules, readings: Interpretations
) -> tuple[float, float]:
    """The least and greatest a - l that pass. Both tests are intervals about 0, so the wider one decides."""
    if abs(liability_change) <= UNMOVED and readings["unmoved-liabilities"] == "strict":
        return 0.0, 0.0
    reach = max(rules.band.value * abs(liability_change), parameter)
    return -math.inf if readings["difference"] == "signed" else -reach, reach


def sensitivity_verdict(trials: pd.DataFrame, rules: SensitivityRules, readings: Interpretations) -> Check:
    """The first trial that fails, or else the one nearest to its limit, as a - l and its passing range."""
    gaps = (trials["asset_change"] - trials["liability_change"]).to_numpy()
    lows, highs = np.array(
        [
            passing_range(change, parameter, rules, readings)
            for change, parameter in zip(trials["liability_change"], trials["parameter"], strict=True)
        ]
    ).T
    failing = np.flatnonzero(~trials["passed"].to_numpy())
    shown = int(failing[0] if failing.size else np.argmin(np.minimum(gaps - lows, highs - gaps)))
    trial = trials.iloc[shown]
    low = float(lows[shown]) if math.isfinite(lows[shown]) else math.nan
    return replace(
        blank_verdict(rules).judged(float(gaps[shown]), low, float(highs[shown])),
        passed=not failing.size,
        where=trial_label(trial["term"], trial["shift"]),
        detail=Text(
            "There a / l is {ratio}, and the parameter {parameter:.4%}. Trials that fail: {failing} of {all}.",
            ratio=Text("undefined")
            if math.isnan(trial["ratio"])
            else filled("{ratio:.4f}", ratio=trial["ratio"]),
            parameter=trial["parameter"],
            failing=failing.size,
            all=len(trials),
        ),
    )


def blank_verdict(rules: SensitivityRules) -> Check:
    """The test, not yet judged."""
    name = Text("Sensitivity at the key terms, a - l")
    return Check("sensitivity", name, rules.band.article, "share")


def trial_label(term: float, shift: float) -> Text:
    """A trial's name in a verdict."""
    return Text("key term {term:.4g}, {points:+g} bp", term=term, points=shift * 1e4)

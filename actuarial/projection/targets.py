"""Open immunization: what the assets held must look like when premiums are still to come."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from actuarial.core.cash_flows import CashFlows
from actuarial.rates.curve import Curve
from actuarial.text import Text

ABOUT_ZERO = 1e-6
"""Assets no larger than this share of the payments' value give no target."""
LONGEST_BOND = 25.0
"""About the modified duration of a fifty-year bond at 3%."""

NO_ASSETS = Text("no target: the assets are about zero or negative, so match the money duration")
TOO_LONG = Text("the target is longer than the duration of any ordinary bond")
NEGATIVE = Text("the target is negative, which no bond holding can meet")
NOTHING_LEFT = Text("no flows are left")
_NOTES = np.array([NOTHING_LEFT, NO_ASSETS, TOO_LONG, NEGATIVE, None], dtype=object)


class Moments(NamedTuple):
    """Present value, money duration and money convexity: numbers, or arrays with one for each group."""

    value: Any
    money_duration: Any
    money_convexity: Any

    @classmethod
    def of(cls, flows: CashFlows, curve: Curve) -> Moments:
        return cls(flows.present_value(curve), flows.money_duration(curve), flows.money_convexity(curve))


def has_target(assets: Any, payments: Any) -> Any:
    """Whether assets of that value are enough, beside payments of that value, to be given a duration."""
    return assets > ABOUT_ZERO * payments


def targets(payments: Moments, premiums: Moments, assets: Any = None) -> dict[str, Any]:
    """The modified duration and convexity of each, the targets, and `target_note`: a warning, or None.

    target duration = (L D_L - I D_I) / A, and the least convexity likewise, where L is the value of benefits and
    expenses, I that of premiums, and A the assets: by default the fund, L - I. What is undefined is NaN.
    """
    held = payments.value - premiums.value if assets is None else assets
    flows_left = np.logical_or(payments.value != 0, premiums.value != 0)
    defined = flows_left & has_target(held, payments.value)
    money_duration = payments.money_duration - premiums.money_duration
    money_convexity = payments.money_convexity - premiums.money_convexity
    duration = _ratio(money_duration, held, defined)
    cases = [~flows_left, ~defined, duration > LONGEST_BOND, duration < 0]
    return {
        "benefit_duration": _ratio(payments.money_duration, payments.value, payments.value != 0),
        "benefit_convexity": _ratio(payments.money_convexity, payments.value, payments.value != 0),
        "premium_duration": _ratio(premiums.money_duration, premiums.value, premiums.value != 0),
        "premium_convexity": _ratio(premiums.money_convexity, premiums.value, premiums.value != 0),
        "assets": held,
        "target_duration": duration,
        "target_convexity": _ratio(money_convexity, held, defined),
        "money_duration": money_duration,
        "money_convexity": money_convexity,
        "target_note": _NOTES[np.select(cases, range(len(cases)), len(cases))],
    }


def _ratio(amount: Any, value: Any, defined: Any) -> Any:
    return amount / np.where(defined, value, np.nan)


def shifted_fund(net: CashFlows, curve: Curve, shift: float) -> dict[str, float]:
    """The value of payments less premiums after a parallel shift e: exact, and as PV (1 - e D + e^2 C / 2) on each."""
    change = -shift * net.money_duration(curve) + shift**2 * net.money_convexity(curve) / 2
    return {
        "fund_shifted": net.present_value(curve.shifted(shift)),
        "fund_shifted_approx": net.present_value(curve) + change,
    }

"""Open immunization: what the assets held must look like when premiums are still to come."""

from __future__ import annotations

import math

from actuarial.core.cash_flows import CashFlows
from actuarial.rates.curve import Curve
from actuarial.text import Text

ABOUT_ZERO = 1e-6
"""Assets no larger than this share of the payments' value give no target."""
LONGEST_BOND = 25.0
"""About the modified duration of a fifty-year bond at 3%."""

NO_ASSETS = Text(
    "no target: the assets are about zero or negative, so match the money duration",
    "sin objetivo: el activo es casi nulo o negativo; iguale la duración monetaria",
)
TOO_LONG = Text(
    "the target is longer than the duration of any ordinary bond",
    "el objetivo supera la duración de cualquier bono corriente",
)
NEGATIVE = Text(
    "the target is negative, which no bond holding can meet",
    "el objetivo es negativo y ninguna cartera de bonos lo alcanza",
)
NOTHING_LEFT = Text("no flows are left", "no quedan flujos")


def targets(
    payments: CashFlows, premiums: CashFlows, curve: Curve, assets: float | None = None
) -> tuple[dict[str, float], Text | None]:
    """Each leg's modified duration and convexity, and the targets, with a remark where one is needed.

    target duration = (L D_L - I D_I) / A, and the least convexity likewise, where L is the value of benefits and
    expenses, I that of premiums, and A the assets: by default the fund, L - I.
    """
    owed = payments.present_value(curve)
    held = owed - premiums.present_value(curve) if assets is None else assets
    money_duration = payments.money_duration(curve) - premiums.money_duration(curve)
    money_convexity = payments.money_convexity(curve) - premiums.money_convexity(curve)
    flows_left = bool(len(payments) or len(premiums))
    defined = flows_left and held > ABOUT_ZERO * owed
    duration = money_duration / held if defined else math.nan
    figures = {
        "benefit_duration": payments.duration(curve),
        "benefit_convexity": payments.convexity(curve),
        "premium_duration": premiums.duration(curve),
        "premium_convexity": premiums.convexity(curve),
        "assets": held,
        "target_duration": duration,
        "target_convexity": money_convexity / held if defined else math.nan,
        "money_duration": money_duration,
        "money_convexity": money_convexity,
    }
    if not defined:
        return figures, NO_ASSETS if flows_left else NOTHING_LEFT
    return figures, TOO_LONG if duration > LONGEST_BOND else NEGATIVE if duration < 0 else None


def shifted_fund(net: CashFlows, curve: Curve, shift: float) -> dict[str, float]:
    """The value of payments less premiums after a parallel shift e: exact, and as PV (1 - e D + e^2 C / 2) by leg."""
    change = -shift * net.money_duration(curve) + shift**2 * net.money_convexity(curve) / 2
    return {
        "fund_shifted": net.present_value(curve.shifted(shift)),
        "fund_shifted_approx": net.present_value(curve) + change,
    }

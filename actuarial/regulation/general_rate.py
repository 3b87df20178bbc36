"""The provision at the general rate of ROSSP art. 33.1, on which an operation falls back after a breach."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from actuarial.core.checks import Check, all_of
from actuarial.core.flows import Flows
from actuarial.core.yields import value_at
from actuarial.errors import InputError
from actuarial.rates.curve import Curve
from actuarial.regulation.holdings import Position, total
from actuarial.regulation.rules import GeneralRateRules
from actuarial.regulation.settings import Business, LegalSettings
from actuarial.text import Text

START_RATE = Text("Keeping the start year's rate")

_NO_START_RATE = Text(
    "The rate published for the year in which the policies took effect was not given (--start-rate)."
)
_NO_HOLDINGS = Text("Without all the assigned assets (--holdings), the start year's rate is not applied.")
_NO_DURATION = Text("The payments have no duration.")


@dataclass(frozen=True)
class GeneralProvision:
    """PV(payments) - PV(premiums); NaN with no general rate.

    The start year's rate runs for `start_rate_years`, as the `verdicts` of art. 33.1.a.2 allow, and this year's
    rate from then on. With-profit business takes no less than the provision at the premium rate (art. 33.3).
    """

    provision: float
    start_rate_years: float
    verdicts: tuple[Check, ...]

    @property
    def passed(self) -> bool | None:
        """Whether the start year's rate may be kept throughout; None if not assessed."""
        return all_of(check.passed for check in self.verdicts)

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return {
            "provision": self.provision,
            "start_rate_passed": self.passed,
            "start_rate_years": self.start_rate_years,
            "tests": [check.to_dict() for check in self.verdicts],
        }


def rate_from_bond_rates(bond_rates: Sequence[float], rules: GeneralRateRules) -> float:
    """The share of the weighted mean of the last years' fourth-quarter bond rates, the latest first."""
    weights = rules.weights.value
    if len(bond_rates) != len(weights):
        raise InputError(
            "--bond-rates has {count} rates. Give {needed}, the latest year first.",
            count=len(bond_rates),
            needed=len(weights),
        )
    return rules.share.value * sum(weight * rate for weight, rate in zip(weights, bond_rates, strict=True))


def in_duration(position: Position) -> bool:
    """Whether its maturity and amounts are certain. The Orden's rules on eligibility do not bear on this."""
    bond = position.holding.bond
    return bond is not None and not bond.is_callable


def general_provision(
    flows: Flows, positions: Sequence[Position], curve: Curve, settings: LegalSettings, business: Business
) -> GeneralProvision:
    """Each flow at (1 + start rate)^-u times the general rate's discount from u to t, with u = min(t, years)."""
    general, limit = business.general_rate, settings.rules.undated_share
    if general is None:
        return GeneralProvision(math.nan, 0.0, ())
    owed, years = flows.liabilities - flows.premiums, 0.0
    checks: tuple[Check, ...] = ()
    if limit:
        name = Text("Duration of receipts against payments")
        duration = Check("start_rate_duration", name, limit.article, "years")
        share = Check("start_rate_undated", Text("Assets left out of the duration"), limit.article)
        if business.start_rate is None:
            duration, share = duration.lacking(_NO_START_RATE), share.lacking(_NO_START_RATE)
        else:
            duration = _duration_check(duration, flows, positions, curve)
            most = limit.value + (settings.interpretations["undated-assets"] == "literal")
            share = _share_check(share, positions, most)
        checks = duration, share
        if share.passed and duration.passed is not None:
            years = float(owed.times.max(initial=0.0)) if duration.passed else duration.figure
    kept = np.minimum(owed.times, years)
    discounts = (
        (1 + (business.start_rate or 0.0)) ** -kept * general.discount(owed.times) / general.discount(kept)
    )
    provision = float(owed.amounts @ discounts)
    if business.with_profit and business.premium_rate is not None:
        provision = max(provision, value_at(owed, business.premium_rate))
    return GeneralProvision(provision, years, checks)


def _duration_check(test: Check, flows: Flows, positions: Sequence[Position], curve: Curve) -> Check:
    """The article does not say modified, so these are mean terms: sum t F v / sum F v, on the market curve."""
    assets = total(held.receipts for held in positions if in_duration(held)) if positions else flows.assets
    received, paid = (
        side.fisher_weil_duration(curve) for side in (assets + flows.premiums, flows.liabilities)
    )
    return test.judged(received if received > 0 else 0.0, paid) if paid > 0 else test.lacking(_NO_DURATION)


def _share_check(test: Check, positions: Sequence[Position], share: float) -> Check:
    if not positions:
        return test.lacking(_NO_HOLDINGS)
    return test.judged(
        sum(held.market_value for held in positions if not in_duration(held)),
        maximum=share * sum(held.market_value for held in positions),
    )

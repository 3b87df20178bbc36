"""The highest rate at which the provision may be reserved (arts. 2.3, 3.4 and 5), and the cost of losing it."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from actuarial.conventions import Method
from actuarial.core.calendar import SAME_TIME, years_between
from actuarial.core.cash_flows import CashFlows
from actuarial.core.checks import NOTHING
from actuarial.core.flows import Flows
from actuarial.core.yields import value_at
from actuarial.errors import InputError, suggestion
from actuarial.regulation.holdings import Position, legal_yield, total
from actuarial.regulation.settings import Business, LegalSettings
from actuarial.text import Text


@dataclass(frozen=True, eq=False)
class CountedHolding:
    """A holding as one method counts it: its receipts, those the insurer leaves out, and its yield's share."""

    position: Position
    receipts: CashFlows
    left_out: CashFlows
    share: float

    @property
    def reduced_yield(self) -> float:
        """The share times the yield on the purchase price."""
        return self.share * self.position.purchase_yield

    @property
    def value(self) -> float:
        """The receipts at the reduced yield; NaN if there is no yield."""
        return math.nan if math.isnan(self.reduced_yield) else value_at(self.receipts, self.reduced_yield)


@dataclass(frozen=True, eq=False)
class ReservingRate:
    """`solved` makes the assets' receipts, or else the payments less premiums, worth `asset_value` less `deduction`.

    `rate`, the maximum reserving rate, is that, capped where it must be.
    Under the 1998 rules `solved` is instead the mean reduced yield, weighted by purchase cost.
    The provisions are PV(payments) - PV(premiums), with no floor. NaN stands for not assessed.
    """

    counted: tuple[CountedHolding, ...]
    from_payments: bool
    asset_value: float
    mean_reduced_yield: float
    deduction: float
    solved: float
    cap: float
    rate: float
    provision: float
    general_provision: float
    detail: Text = NOTHING

    @property
    def breach_cost(self) -> float:
        """What the provision would rise by at the general rate."""
        return self.general_provision - self.provision

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return {
            "rate": self.rate,
            "rate_before_cap": self.solved,
            "asset_value": self.asset_value,
            "deduction": self.deduction,
            "mean_reduced_yield": self.mean_reduced_yield,
            "provision": self.provision,
            "provision_at_general_rate": self.general_provision,
            "breach_cost": self.breach_cost,
            "detail": self.detail or None,
        }


def leaving_out(
    counted: Sequence[CountedHolding], choices: Sequence[str], date: dt.date
) -> list[CountedHolding]:
    """Each choice is a holding's id, for all its receipts, or `id@date`, for those from that date on."""
    ids = [item.position.holding.id for item in counted]
    since: dict[str, float] = {}
    for choice in choices:
        name, _, day = (
            (choice, "", date.isoformat()) if choice in ids or "@" not in choice else choice.rpartition("@")
        )
        if name not in ids:
            raise InputError(
                "--leave-out: '{name}' is not a holding that counts. {hint}",
                name=name,
                hint=suggestion(name, ids[:30]),
            )
        try:
            time = years_between(date, dt.date.fromisoformat(day))
        except ValueError:
            raise InputError(
                "--leave-out: '{day}' is not a date. Write {name}@2040-12-31.", day=day, name=name
            ) from None
        since[name] = min(time, since.get(name, math.inf))
    chosen = []
    for name, item in zip(ids, counted, strict=True):
        late = item.receipts.times >= since.get(name, math.inf) - SAME_TIME
        chosen.append(
            replace(item, left_out=CashFlows(item.receipts.times[late], item.receipts.amounts[late]))
        )
    if not any(len(item.left_out) for item in chosen):
        raise InputError(
            "--leave-out {choices}: no receipt falls on or after that date.", choices=" ".join(choices)
        )
    return chosen


def reserving_rate(
    method: Method,
    counted: Sequence[CountedHolding],
    flows: Flows,
    settings: LegalSettings,
    business: Business,
    general_provision: float,
    final_balance: tuple[float, float] | None = None,
) -> ReservingRate:
    """Value each holding at its reduced yield, then find the rate that gives that sum.

    Cash-flow matching: sum - deduction + PV(premiums) = PV(payments). Duration matching: sum = PV(receipts).
    `final_balance` is the time and amount of the balance to deduct, at the assets' mean reduced yield.
    """
    receipts = total(item.receipts for item in counted)
    owed = flows.liabilities - flows.premiums
    asset_value = sum(item.value for item in counted) if counted else math.nan
    deduction = sum(value_at(item.left_out, item.reduced_yield) for item in counted if len(item.left_out))
    from_payments = method == "cash-flow" or (
        settings.interpretations["duration-rate"] == "payments" and len(flows.premiums) > 0
    )
    equated = owed if from_payments else receipts
    if settings.rules.assets.rate_is_mean_yield:
        cost = sum(item.position.cost for item in counted)
        weighted = sum(item.position.cost * item.reduced_yield for item in counted)
        solved = mean_yield = weighted / cost if cost else math.nan
    else:
        mean_yield = legal_yield(receipts, asset_value)
        if final_balance:
            time, balance = final_balance
            deduction = max(balance, 0.0) * (1 + mean_yield) ** -time
        solved = legal_yield(equated, asset_value - deduction)
    capped = method == "duration" or business.with_profit
    cap = business.premium_rate if capped and business.premium_rate is not None else math.nan
    rate = cap if cap < solved else solved
    return ReservingRate(
        counted=tuple(counted),
        from_payments=from_payments,
        asset_value=float(asset_value),
        mean_reduced_yield=mean_yield,
        deduction=float(deduction),
        solved=solved,
        cap=cap,
        rate=rate,
        provision=math.nan if math.isnan(rate) else value_at(owed, rate),
        general_provision=general_provision,
        detail=_why_none(counted) if math.isnan(solved) else NOTHING,
    )


def _why_none(counted: Sequence[CountedHolding]) -> Text:
    if not counted:
        return Text("The rate needs eligible holdings (--holdings).")
    for item in counted:
        if math.isnan(item.reduced_yield):
            return Text("{id} has no yield that counts.", id=item.position.holding.id)
    return Text("No single rate solves the equation for these assets.")

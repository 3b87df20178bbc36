"""Everything that `price` reports about one policy."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from actuarial.core.cash_flows import CashFlows
from actuarial.core.flows import Flows
from actuarial.errors import InputError
from actuarial.products.cash_flow_schedule import paying_years
from actuarial.products.keys import MAX_AMOUNT
from actuarial.products.policy import Policy
from actuarial.projection.contract import Contract
from actuarial.projection.profit import ProfitTest, experience, profit_test
from actuarial.projection.projection import BENEFITS, EXPENSES, OUTGO, PREMIUMS, Projection
from actuarial.projection.schedule import payments, schedule, workings
from actuarial.projection.targets import NEGATIVE, NO_ASSETS, TOO_LONG
from actuarial.projection.warnings import has_short_last_period, idle_keys, product_warnings, table_warnings
from actuarial.results import Result, Source
from actuarial.text import Text

ENDS_AT_RENEWAL = Text(
    "Renewal is not guaranteed, so each anniversary's values and targets cover one year. The payments by year and "
    "the profit test assume that the cover is renewed."
)


@dataclass(frozen=True, eq=False)
class Pricing(Result):
    """A priced policy. Premiums are on the pricing basis; the tables and flows are on the reserving basis."""

    kind: ClassVar[str] = "price"

    amount: float
    net_premium: float
    inventory_premium: float
    gross_premium: float
    """Each premium is the first year's total of instalments, or the single premium."""
    schedule: pd.DataFrame = field(repr=False)
    """Values, reserves and targets at each anniversary, per policy then in force."""
    payments: pd.DataFrame = field(repr=False)
    """Probable premiums and payments by cause in each policy year, per policy issued."""
    workings: pd.DataFrame = field(repr=False)
    """Each payment's time, amount, probability and discount factor."""
    flows: Flows = field(repr=False)
    """The probable flows after issue, for `risk`, `immunize` and `comply`."""
    profit: ProfitTest | None = field(repr=False)
    experience: pd.DataFrame | None = field(repr=False)
    notes: tuple[Text, ...] = field(repr=False)
    contract: Contract = field(repr=False)
    shift: float = field(repr=False)
    assets: Mapping[int, float] = field(repr=False)

    @property
    def sources(self) -> tuple[Source, ...]:
        return self.contract.product.sources

    @property
    def premium_years(self) -> int:
        """The policy years in which a premium falls due."""
        return math.ceil(paying_years(self.contract.product, self.contract.timeline))

    @property
    def premium_kinds(self) -> tuple[str, ...]:
        """Those of "net", "inventory" and "gross" that are worth showing: without expenses some are the same."""
        product = self.contract.product
        if product.account:
            return ("gross",)
        if product.pricing.expenses:
            return "net", "inventory", "gross"
        return ("net",) if product.premium.loading == 1 else ("net", "gross")

    def to_frame(self) -> pd.DataFrame:
        return self.schedule

    def content(self) -> dict[str, Any]:
        content: dict[str, Any] = {
            "product": self.contract.product.name,
            "policy": self.contract.policy.content(),
            "amount": self.amount,
            "net_premium": self.net_premium,
            "inventory_premium": self.inventory_premium,
            "gross_premium": self.gross_premium,
            "premium_years": self.premium_years,
            "shift": self.shift,
            "schedule": self.schedule.to_dict("records"),
            "payments": self.payments.to_dict("records"),
        }
        if not self.contract.product.needs_amount:
            content["amount"] = content["policy"]["amount"] = None
        if self.profit:
            content["profit"] = {**vars(self.profit), "years": self.profit.years.to_dict("records")}
        if self.experience is not None:
            content["experience"] = self.experience.to_dict("records")
        return content


def price_contract(
    contract: Contract, assets: Mapping[int, float], shift: float, returns: Sequence[float]
) -> Pricing:
    """Price the contract. `assets` gives those really held at some anniversaries; the others hold the fund."""
    for t, held in assets.items():
        if t not in range(contract.term + 1) or not abs(held) <= MAX_AMOUNT:
            raise InputError(
                "--assets has {held:g} at t = {t}. Give amounts for t = 0 to {term}.",
                held=held,
                t=t,
                term=contract.term,
            )
    product, premiums = contract.product, contract.premiums
    projection = contract.project(product.reserving)
    years = schedule(contract, projection, assets, shift)
    return Pricing(
        amount=contract.policy.amount,
        net_premium=premiums.net,
        inventory_premium=premiums.inventory,
        gross_premium=premiums.gross,
        schedule=years,
        payments=payments(projection),
        workings=workings(projection),
        flows=_flows(projection),
        profit=profit_test(contract, projection, product.best_estimate) if product.best_estimate else None,
        experience=experience(contract, projection, returns) if len(returns) else None,
        notes=(
            *table_warnings(product, [contract.policy.lives]),
            *product_warnings(product),
            *idle_keys(contract.as_filed, contract.policy),
            *_policy_warnings(contract, projection, years),
            *_target_warnings(years),
        ),
        contract=contract,
        shift=shift,
        assets=dict(assets),
    )


def own_terms(policy: Policy) -> list[Text]:
    """In words: the sums, rates and rating that the policy has of its own, beside its amount and its interest."""
    terms = (
        (policy.lump_sum, Text("lump sum {amount:,.2f}", amount=policy.lump_sum or 0)),
        (policy.balance, Text("opening balance {amount:,.2f}", amount=policy.balance or 0)),
        (policy.growth, Text("growth {rate:.2%}", rate=policy.growth or 0)),
        (policy.reversion, Text("reversion {share:.0%}", share=policy.reversion or 0)),
        (policy.mortality_scale, Text("mortality x {scale:g}", scale=policy.mortality_scale or 0)),
        (policy.paid_up, Text("paid up, so priced as a single premium")),
    )
    return [text for given, text in terms if given]


def _flows(projection: Projection) -> Flows:
    causes: dict[str, CashFlows] = {cause: projection.flows((cause,)) for cause in BENEFITS}
    causes["expenses"] = projection.flows(EXPENSES)
    paid = {cause: flows for cause, flows in causes.items() if len(flows)}
    return Flows(projection.flows(OUTGO), projection.flows(PREMIUMS), causes=paid)


def _policy_warnings(contract: Contract, projection: Projection, years: pd.DataFrame) -> Iterator[Text]:
    product, policy = contract.product, contract.policy
    if product.pays("lump_sum") and policy.lump_sum is None:
        yield Text("The policy has no lump_sum, so the benefit on it pays nothing. Give one under [policy].")
    for key in ("interest", "interest_after", "growth"):
        if (rate := getattr(policy, key) or 0) > 0.1:
            yield Text(
                "The policy's {key} was read as {percent:g}%. If it is {rate:g}%, write {decimal:g}.",
                key=key,
                percent=100 * rate,
                rate=rate,
                decimal=rate / 100,
            )
    period, paying = (
        12 // product.premium.frequency,
        math.ceil(12 * paying_years(product, contract.timeline) - 1e-9),
    )
    last_due = (paying - 1) // period * period
    if not product.account and has_short_last_period(last_due, period, 12 * contract.timeline.term):
        yield Text(
            "The last premium is due in full, although the policy matures before half its period has run. "
            "If it is not due, give premium_years."
        )
    if projection.account and not projection.account.running[-1]:
        month = np.count_nonzero(projection.account.running)
        yield Text(
            "At the guaranteed rate the account runs out after {months} months, and the policy ends.",
            months=month,
        )
    reserve = years.get("reserve_inventory", years["reserve"])
    negative = (reserve < -1e-6 * years["pv_benefits"].max()) & (years["t"] > 0)
    if negative.any() and not (product.account or product.premium.renewable):
        yield Text(
            "At t = {t}, the reserve is negative: the premiums still to come are worth more than what they pay for, "
            "and a lapse loses the difference. The provision is floored at zero.",
            t=_times(years["t"][negative].tolist()),
        )


def _target_warnings(years: pd.DataFrame) -> Iterator[Text]:
    for warning in (NO_ASSETS, TOO_LONG, NEGATIVE):
        if times := years["t"][years["target_note"] == warning].tolist():
            yield Text("At t = {t}, {warning}.", t=_times(times), warning=warning)


def _times(times: Sequence[float]) -> str:
    if len(times) > 2 and times[-1] - times[0] == len(times) - 1:
        return f"{times[0]:g}-{times[-1]:g}"
    return ", ".join(f"{t:g}" for t in times)

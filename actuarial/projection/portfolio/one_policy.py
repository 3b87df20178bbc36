"""One policy at the closing date, payment by payment, on the plain engine: the working behind the kernel's figure."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME, years_between
from actuarial.products.basis import Basis
from actuarial.products.cash_flow_schedule import Stream
from actuarial.products.own_terms import misfits
from actuarial.products.product import Product
from actuarial.projection.account import Opening
from actuarial.projection.contract import Contract
from actuarial.projection.portfolio.annuity_days import by_the_calendar
from actuarial.projection.portfolio.kernel.records import DEAD
from actuarial.projection.portfolio.policies import STATES, Policies, ages, is_given
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.pricing import Pricing, price_contract
from actuarial.projection.projection import Projection, probability
from actuarial.projection.transitions import Transitions, exposed, from_step_rates, step_rates, yearly_rates
from actuarial.rates.curve import Curve


@dataclass(frozen=True, eq=False)
class Standing:
    """Where a policy stands on the closing date."""

    elapsed: float
    """Years from issue."""
    state: int = 0
    balance: float | None = None
    unpaid: int = 0
    """The first month of a dated annuity that the calendar has not yet paid."""
    position: float | None = None
    """That annuity's place in its months, where the calendar moves it."""


@dataclass(frozen=True, eq=False)
class PolicyWorkings:
    """A row of the file, priced from issue, with the payments left after the closing date."""

    id: str
    row: Policies
    pricing: Pricing
    elapsed: float
    """Years from issue to the closing date."""
    state: str
    payments: pd.DataFrame
    """Those of `remaining_payments` that the provision counts, on the reserving basis."""
    charged: float
    """The premium really paid: the first year's, or for renewable cover this year's."""


def open_policy(
    name: str, row: Policies, product: Product, settings: ValuationSettings, figures: Mapping[str, Any]
) -> PolicyWorkings:
    """`row` holds one policy, which is in force, and `figures` its results."""
    contract = contract_of(row, product, settings, figures["amount"])
    balance = figures["balance"] / figures["count"] if figures["count"] else row.given("balance")[0]
    standing = standing_of(row, contract, settings, float(np.nan_to_num(balance)))
    payments = remaining_payments(contract, contract.product.reserving, standing, settings.curve)
    if figures["unearned_premium_provision"] or product.premium.renewable:
        period = 12 // contract.product.premium.frequency
        end = (int(12 * standing.elapsed + SAME_TIME) // period + 1) * period
        payments = payments[payments["month"] < end]
    state = "dead" if standing.state == DEAD else product.states[standing.state]
    charged = figures["gross_premium"] if np.isnan(row.premium[0]) else float(row.premium[0])
    pricing = price_contract(replace(contract, charged=None), {}, 0.01, ())
    return PolicyWorkings(name, row, pricing, standing.elapsed, state, payments, charged)


def contract_of(row: Policies, product: Product, settings: ValuationSettings, amount: float) -> Contract:
    """The row as the plain engine's policy, with that amount at issue. It takes nothing from the product's sample."""
    unused = {*misfits(product), "entry_age", "current_amount", "balance"}
    unused |= {"paid_up"} if product.has_single_premium else set()
    keys = {
        key: column[0].item()
        for key, column in row.terms.items()
        if key not in unused and is_given(column)[0]
    }
    keys |= {key: int(keys[key]) for key in ("premium_years", "premium_frequency") if key in keys}
    keys |= {"paid_up": keys.get("paid_up") == 1 or None, "issue_date": row.issue[0].item()}
    keys |= {"term": int(row.term[0]) or None, "amount": amount if product.needs_amount else 1.0}
    for prefix, birth, female in (
        ("", row.birth, row.female),
        ("second_", row.second_birth, row.second_female),
    ):
        if is_given(birth)[0]:
            keys[f"{prefix}age"] = int(ages(birth, row.issue, settings.age_basis)[0])
            keys[f"{prefix}birth_year"] = birth[0].item().year
        elif not prefix:
            keys["age"] = int(row.terms["entry_age"][0])
        if f"{prefix}age" in keys:
            keys[f"{prefix}sex"] = "F" if female[0] else "M"
    charged = None if np.isnan(row.premium[0]) or keys["paid_up"] else float(row.premium[0])
    if product.account:
        balance = row.given("balance")[0]
        # An account that is paid up has no premium to start from, so it is shown from today's balance.
        keys |= {"premium": charged} if charged else {"premium": 0.0, "balance": float(balance)}
    bare = replace(product, sample=type(product.sample)())
    return Contract(
        product, bare.policy(**keys), None if product.account or product.premium.renewable else charged
    )


def standing_of(row: Policies, contract: Contract, settings: ValuationSettings, balance: float) -> Standing:
    product, name = contract.product, STATES[row.state[0]]
    state = (
        0
        if name in ("", "active")
        else DEAD
        if name == "dead"
        else list(map(str, product.states)).index(name)
    )
    standing = Standing(
        years_between(row.issue[0].item(), settings.date), state, balance if product.account else None
    )
    if not contract.timeline.annuity:
        return standing
    unpaid, position = by_the_calendar(product.life_annuities[0], row, contract.timeline, settings.date)
    return replace(standing, unpaid=int(unpaid[0]), position=float(position[0]))


def remaining_payments(
    contract: Contract, basis: Basis, standing: Standing, curve: Curve | None = None
) -> pd.DataFrame:
    """Each payment that may fall due after the closing date, given that the policy is then in force in its state.

    Columns: `cause`, the policy `month` of its event, `time` from the closing, `fixed`, `per_amount`, `per_premium`,
    `probability` and `discount`.
    """
    elapsed = standing.elapsed
    contract = replace(contract, annuity_position=standing.position)
    projection = contract.project(basis, contract.charged, start=Opening(elapsed, standing.balance, curve))
    schedule, probabilities = projection.schedule, _from_closing(contract, basis, projection, standing)
    steps = np.arange(len(schedule.times))
    first = int(elapsed * schedule.steps_per_year + SAME_TIME)
    next_month = min((int(12 * elapsed + SAME_TIME) + 1) / 12, schedule.times[-1])
    parts = []
    for stream in schedule.streams:
        is_left = (steps >= first) & stream.amounts.any(axis=0)
        time = np.maximum(stream.times, next_month)
        if stream.trigger in ("start", "during"):
            time, is_left = stream.times, is_left & (stream.times > elapsed + SAME_TIME)
        if stream.cause == "survival" and contract.product.benefits[stream.benefit or 0].is_life_annuity:
            is_left &= steps >= standing.unpaid
        probable = _probability(_within_step(stream, schedule.times, first, elapsed), probabilities, first)
        columns = dict(zip(("fixed", "per_amount", "per_premium"), stream.amounts, strict=True))
        month = steps * 12 // schedule.steps_per_year
        part = {
            "cause": stream.cause,
            "month": month,
            "time": time - elapsed,
            **columns,
            "probability": probable,
        }
        parts.append(pd.DataFrame(part)[is_left & (probable > 0)])
    frame = pd.concat(parts).sort_values("time", kind="stable", ignore_index=True)
    if contract.product.premium.renewable:
        year = int(elapsed + SAME_TIME)
        frame["per_premium"] *= contract.renewals[0].gross / contract.renewals[year].gross
        frame = (
            frame if contract.product.premium.guaranteed_renewal else frame[frame["month"] < 12 * year + 12]
        )
    return frame.assign(discount=(curve or basis.interest.seen_from(elapsed)).discount(frame["time"]))


def _from_closing(
    contract: Contract, basis: Basis, projection: Projection, standing: Standing
) -> Transitions:
    """No risk and no lapse before the closing date."""
    product, schedule = contract.product, projection.schedule
    steps = schedule.steps_per_year
    rates = [
        exposed(
            step_rates(yearly, steps, basis.fractional),
            basis.fractional,
            contract.timeline,
            steps,
            standing.elapsed,
        )
        for yearly in yearly_rates(product, basis, contract.policy.lives, contract.term)
    ]
    is_past = np.arange(len(schedule.lapses)) < int(standing.elapsed * steps + SAME_TIME)
    probabilities = from_step_rates(product, basis, rates).over(np.where(is_past, 0.0, schedule.lapses))
    if not standing.state:
        return probabilities
    in_force = np.zeros_like(probabilities.in_force)
    if standing.state != DEAD:
        in_force[standing.state] = np.cumprod(np.append(1.0, probabilities.stay[standing.state, :-1]))
    return replace(probabilities, in_force=in_force)


def _within_step(stream: Stream, times: Floats, first: int, elapsed: float) -> Stream:
    """With the first step's payment placed within what is left of that step."""
    if stream.trigger != "during":
        return stream
    position = stream.position.copy()
    position[first] = (stream.times[first] - elapsed) / (times[first + 1] - elapsed)
    return replace(stream, position=position)


def _probability(stream: Stream, probabilities: Transitions, first: int) -> Floats:
    if stream.guaranteed_from is not None and stream.guaranteed_from <= first:
        return 1 - probabilities.lapsed_since(first)
    return probability(stream, probabilities)

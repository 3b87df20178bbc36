"""One policy at the closing date, payment by payment, on the plain engine: the working behind the kernel's figure."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME
from actuarial.products.basis import Basis, Fractional
from actuarial.products.product import Product
from actuarial.projection.contract import Contract
from actuarial.projection.portfolio.arrays import DEAD, FRACTIONS
from actuarial.projection.portfolio.policies import STATES, Policies, ages, durations
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.pricing import Pricing, price_contract
from actuarial.projection.projection import probability
from actuarial.projection.transitions import from_step_rates, step_rates, yearly_rates
from actuarial.rates.curve import Curve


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
    """As `remaining_payments` gives them, on the reserving basis."""


def open_policy(name: str, row: Policies, product: Product, settings: ValuationSettings) -> PolicyWorkings:
    """`row` holds one policy, which is in force."""
    lives = {"": (row.birth, row.female), "second_": (row.second_birth, row.second_female)}
    given = {
        "term": int(row.term[0]) or None,
        "amount": float(row.amount[0]),
        "issue_year": row.issue[0].item().year,
    }
    for prefix, (birth, female) in lives.items():
        if not np.isnat(birth[0]):
            age = int(ages(birth, row.issue, settings.age_basis)[0])
            given |= {f"{prefix}age": age, f"{prefix}sex": "F" if female[0] else "M"}  # type: ignore[dict-item]
    contract = Contract(product, product.policy(**given))
    month, offset = durations(row.issue, settings.date)
    elapsed, state = float(month[0] + FRACTIONS[offset[0]]) / 12, STATES[row.state[0]]
    state = product.states[0] if state in ("", "active") else state
    place = DEAD if state == "dead" else list(map(str, product.states)).index(state)
    payments = remaining_payments(contract, product.reserving, elapsed, place, settings.curve)
    return PolicyWorkings(name, row, price_contract(contract, {}, 0.01, ()), elapsed, state, payments)


def remaining_payments(
    contract: Contract, basis: Basis, elapsed: float, state: int = 0, curve: Curve | None = None
) -> pd.DataFrame:
    """Each payment that may fall due after `elapsed` years, given that the policy is then in force in that state.

    Columns: `cause`, `time` from then, `fixed`, `per_amount`, `per_premium`, `probability` and `discount`.
    """
    product, schedule = contract.product, contract.project(basis).schedule
    steps = schedule.steps_per_year
    first = int(elapsed * steps + SAME_TIME)
    gone = max(elapsed * steps - first, 0.0)
    rates = [
        _from(step_rates(yearly, steps, basis.fractional), first, gone, basis.fractional)
        for yearly in yearly_rates(product, basis, contract.policy.lives, contract.term)
    ]
    lapses = np.where(np.arange(len(schedule.lapses)) < first, 0.0, schedule.lapses)
    probabilities = from_step_rates(product, basis, rates).over(lapses)
    if state:
        in_force = np.zeros_like(probabilities.in_force)
        if state != DEAD:
            in_force[state] = np.cumprod(np.append(1.0, probabilities.stay[state, :-1]))
        probabilities = replace(probabilities, in_force=in_force)
    next_month = (int(12 * elapsed + SAME_TIME) + 1) / 12
    parts = []
    for stream in schedule.streams:
        is_certain = stream.guaranteed_from is not None and stream.guaranteed_from <= first
        probable = np.ones(len(stream.times)) if is_certain else probability(stream, probabilities)
        is_left = (np.arange(len(probable)) >= first + (stream.trigger == "start")) & stream.amounts.any(
            axis=0
        )
        columns = dict(zip(("fixed", "per_amount", "per_premium"), stream.amounts, strict=True))
        time = np.maximum(stream.times, next_month) - elapsed
        part = pd.DataFrame({"cause": stream.cause, "time": time, **columns, "probability": probable})
        parts.append(part[is_left & (probable > 0)])
    frame = pd.concat(parts).sort_values("time", kind="stable", ignore_index=True)
    return frame.assign(discount=(curve or basis.interest.seen_from(elapsed)).discount(frame["time"]))


def _from(rates: Floats, first: int, gone: float, fractional: Fractional) -> Floats:
    """No risk before the step `first`, and in it only the risk that is left."""
    rate = rates[first]
    left = (1 - gone) * rate / (1 - gone * rate) if fractional == "uniform" else 1 - (1 - rate) ** (1 - gone)
    return np.concatenate((np.zeros(first), [left], rates[first + 1 :]))

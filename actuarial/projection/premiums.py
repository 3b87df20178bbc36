"""Premiums by the equivalence principle."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.products.cash_flow_schedule import AMOUNT, FIXED, PREMIUM, CashFlowSchedule
from actuarial.products.keys import BadKey
from actuarial.projection.projection import BENEFITS, Projection, probability
from actuarial.projection.transitions import Transitions
from actuarial.rates.curve import Curve
from actuarial.text import Text


@dataclass(frozen=True)
class Premiums:
    """First-year totals of the instalments, or the single premium."""

    net: float
    """Pays for the benefits."""
    inventory: float
    """Net, and administration."""
    zillmer: float
    """Inventory, and acquisition."""
    gross: float
    """Zillmer, commission and collection, and any frequency loading: what the policyholder pays."""


def discounted(schedule: CashFlowSchedule, curve: Curve) -> list[Floats]:
    """Each stream's amounts times v. They do not depend on the life, so a rate book shares them."""
    return [stream.amounts * curve.discount(stream.times) for stream in schedule.streams]


def equivalence(
    schedule: CashFlowSchedule, amounts: Sequence[Floats], transitions: Transitions, amount: float
) -> Premiums:
    """The premiums whose present value equals that of what they pay for; `amounts` is from `discounted`."""
    values = [
        row @ probability(stream, transitions) for stream, row in zip(schedule.streams, amounts, strict=True)
    ]
    return _solved(schedule, np.array(values), amount)


def renewal_premiums(projection: Projection) -> list[Premiums]:
    """The equivalence within each policy year on its own. `projection` has level premiums."""
    schedule, values = projection.schedule, _values_by_year(projection)
    found: list[Premiums] = []
    for year in range(schedule.term):
        is_reached = values[0, PREMIUM, year] > 0
        found.append(_solved(schedule, values[..., year], projection.amount) if is_reached else found[-1])
    if found[0].gross <= 0:
        problem = Text(
            "the first year's cover costs nothing, so later premiums cannot follow from it. Check the table."
        )
        raise BadKey(("premium", "renewable"), problem)
    return found


def given_premium(projection: Projection) -> Premiums:
    """An account's premiums: each is the gross one, less the level loadings for the expenses that it leaves out."""
    if not projection.premium:  # A paid-up account has none to take them from.
        return Premiums(0.0, 0.0, 0.0, 0.0)
    loading = _loadings(
        projection.schedule, _values_by_year(projection).sum(axis=2), projection.amount, projection.premium
    )
    zillmer = projection.premium - loading["commission"] - loading["collection"]
    inventory = zillmer - loading["acquisition"]
    return Premiums(inventory - loading["administration"], inventory, zillmer, projection.premium)


def _values_by_year(projection: Projection) -> Floats:
    """By stream, row of `Stream.amounts` and policy year: the value at issue."""
    schedule = projection.schedule
    rows = zip(schedule.streams, discounted(schedule, projection.curve), strict=True)
    return projection.by_year(
        np.array([row * probability(stream, projection.transitions) for stream, row in rows])
    )


def _solved(schedule: CashFlowSchedule, values: Floats, amount: float) -> Premiums:
    """gross = PV(fixed and per-amount outgo) / (premium annuity - PV(outgo per unit of gross premium)).

    Any frequency loading is then added. `values` is by stream and by row of `Stream.amounts`.
    """
    annuity, outgo = values[0, PREMIUM], values[1:].sum(axis=0)
    if annuity - outgo[PREMIUM] <= 1e-9 * annuity:
        raise BadKey(
            ("premium",),
            Text(
                "expenses and returned premiums take {share:.0%} of any premium, so none is enough. "
                "Lower per_premium or the share returned.",
                share=outgo[PREMIUM] / annuity,
            ),
        )
    gross = float((outgo[FIXED] + amount * outgo[AMOUNT]) / (annuity - outgo[PREMIUM]))
    loading = _loadings(schedule, values, amount, gross)
    net = sum(loading[cause] for cause in BENEFITS)
    inventory = net + loading["administration"]
    return Premiums(
        net, inventory, inventory + loading["acquisition"], gross * schedule.product.premium.loading
    )


def _loadings(schedule: CashFlowSchedule, values: Floats, amount: float, gross: float) -> dict[str, float]:
    """By cause: the level premium that would pay for it."""
    parts = (values @ (1.0, amount, gross) / values[0, PREMIUM]).tolist()
    found: dict[str, float] = defaultdict(float)
    for stream, part in zip(schedule.streams, parts, strict=True):
        found[stream.cause] += part
    return found

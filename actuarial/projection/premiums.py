"""Premiums by the equivalence principle."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.products.cash_flow_schedule import AMOUNT, FIXED, PREMIUM, CashFlowSchedule
from actuarial.products.keys import BadKey
from actuarial.projection.projection import BENEFITS, probability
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
    """Zillmer, and commission and collection: what the policyholder pays."""


def discounted(schedule: CashFlowSchedule, curve: Curve) -> list[Floats]:
    """Each stream's amounts times v. They do not depend on the life, so a rate book shares them."""
    return [stream.amounts * curve.discount(stream.times) for stream in schedule.streams]


def equivalence(
    schedule: CashFlowSchedule, amounts: Sequence[Floats], transitions: Transitions, amount: float
) -> Premiums:
    """The premiums whose present value equals that of what they pay for; `amounts` is from `discounted`.

    gross = PV(fixed and per-amount outgo) / (premium annuity - PV(outgo per unit of gross premium)).
    """
    streams = schedule.streams
    values = np.array(
        [row @ probability(stream, transitions) for stream, row in zip(streams, amounts, strict=True)]
    )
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
    loadings = list(zip(streams, (values @ (1.0, amount, gross) / annuity).tolist(), strict=True))
    net = sum(part for stream, part in loadings if stream.cause in BENEFITS)
    inventory = net + sum(part for stream, part in loadings if stream.cause == "administration")
    zillmer = inventory + sum(part for stream, part in loadings if stream.cause == "acquisition")
    return Premiums(net, inventory, zillmer, gross)

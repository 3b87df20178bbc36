"""Contingent immunization: manage freely while the assets are worth more than a guaranteed floor costs."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from actuarial.core.cash_flows import CashFlows
from actuarial.immunization.measures import share
from actuarial.immunization.scenarios import WIDEST_SHIFT
from actuarial.rates.curve import Curve

_STEPS = 100


@dataclass(frozen=True)
class Cushion:
    """The assets' value less the floor's, and the least parallel rise and fall of rates that use it up.

    A move is NaN where none within `WIDEST_SHIFT` does, and 0 where there is no cushion to begin with.
    """

    floor_cost: float
    cushion: float
    cushion_share: float
    trigger_up: float
    trigger_down: float


def guaranteed_return(value: float, rate: float, horizon: float) -> CashFlows:
    """The floor that a guaranteed annual return sets: value x (1 + rate)^horizon, at the horizon."""
    return CashFlows(np.array([horizon]), np.array([value * (1 + rate) ** horizon]))


def cushion(receipts: CashFlows, floor: CashFlows, curve: Curve) -> Cushion:
    """The cushion over the flows `floor`, whose cost to immunize is their present value."""
    net = receipts - floor
    spots = curve.spot(net.times)

    def left_after(move: float) -> float:
        return float(net.amounts @ (1 + spots + move) ** -net.times)

    def trigger(limit: float) -> float:
        if not left_after(0.0) > 0:
            return 0.0
        for near, far in itertools.pairwise(np.linspace(0.0, limit, _STEPS + 1).tolist()):
            if left_after(far) <= 0:
                return float(brentq(left_after, near, far, xtol=1e-14))
        return math.nan

    left, cost = left_after(0.0), floor.present_value(curve)
    lowest = -min(WIDEST_SHIFT, (1 + float(spots.min(initial=0.0))) / 2)
    return Cushion(cost, left, share(left, left + cost), trigger(WIDEST_SHIFT), trigger(lowest))

"""The guaranteed surrender value on the closing date."""

from __future__ import annotations

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.projection.portfolio.kernel.records import ADMINISTRATION, BENEFITS, PREMIUMS
from actuarial.projection.portfolio.model_points import ModelPoints
from actuarial.projection.portfolio.projector import Projector, in_money


def surrender_values(projector: Projector, points: ModelPoints, values: Floats, of_reserve: Floats) -> Floats:
    """For one policy of each row, from the parts that a measured projection gives. No scenario changes it."""
    values = values.copy()
    if (rows := np.flatnonzero(of_reserve)).size:
        values[rows] += of_reserve[rows] * np.maximum(_zillmer_reserve(projector, points.take(rows)), 0.0)
    return values


def _zillmer_reserve(projector: Projector, points: ModelPoints) -> Floats:
    points = points.with_tariff_premiums()
    values = projector.project(points, projector.tables.without_lapses).values
    outgo = in_money(values[BENEFITS], points["charged"]) + in_money(values[ADMINISTRATION], points["gross"])
    return outgo - points["inventory"] * values[PREMIUMS, 1]

"""The guaranteed surrender value on the closing date."""

from __future__ import annotations

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.products.cash_flow_schedule import surrender_terms
from actuarial.projection.portfolio.arrays import ADMINISTRATION, BENEFITS, PREMIUMS, ModelPoints
from actuarial.projection.portfolio.policies import distinct
from actuarial.projection.portfolio.projector import Projector, in_money


def surrender_values(projector: Projector, points: ModelPoints) -> Floats:
    """For one policy of each row. Only the first state can surrender, and no stress or curve changes the value.

    As in the provision, what falls due that day has been paid. An anniversary has the share of the year just ended.
    """
    product = projector.tables.product
    if not product.has_surrender_value:
        return np.zeros(len(points.term))
    step, into = np.divmod(points.month, 12 // product.steps_per_year)
    at_end = (into == 0) & (points.offset == 0) & (step > 0)
    terms = np.zeros((4, len(step)))
    for term in distinct(points.term)[0].tolist():
        rows = np.flatnonzero(points.term == term)
        ends = at_end[rows].astype(np.int64)
        terms[:, rows] = surrender_terms(product, term)[ends, :, step[rows] - ends].T
    fixed, per_amount, per_premium, of_reserve = terms
    values = fixed + per_amount * points.amount + per_premium * points.gross
    if (rows := np.flatnonzero(of_reserve)).size:
        values[rows] += of_reserve[rows] * np.maximum(_zillmer_reserve(projector, points.take(rows)), 0.0)
    return np.where(points.state == 0, values, 0.0)


def _zillmer_reserve(projector: Projector, points: ModelPoints) -> Floats:
    values = projector.project(points, projector.tables.without_lapses).values
    outgo = in_money(values[BENEFITS] + values[ADMINISTRATION], points.gross_without_lapses)
    return outgo - points.zillmer_without_lapses * values[PREMIUMS, 1]

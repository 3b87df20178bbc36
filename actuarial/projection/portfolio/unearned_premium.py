"""The unearned premium provision of renewable cover and of cover for a year or less (ROSSP art. 32.1)."""

from __future__ import annotations

import numpy as np

from actuarial.core.arrays import Floats, Ints, Mask
from actuarial.products.product import Product
from actuarial.projection.portfolio.model_points import ModelPoints


def is_short_cover(product: Product, points: ModelPoints) -> Mask:
    """The points whose provision is their unearned premium, plus any shortfall of it."""
    saves = product.account or any(benefit.on in ("maturity", "survival") for benefit in product.benefits)
    return product.premium.renewable | ((points["months"] <= 12) & (not saves))


def instalment_end(points: ModelPoints) -> Ints:
    """The policy month that opens the next premium period."""
    return (points["month"] // points["premium_period"] + 1) * points["premium_period"]


def unearned_premiums(points: ModelPoints) -> Floats:
    """For one policy: the last gross instalment, times the share of its period that is still to run."""
    period, next_due = points["premium_period"], instalment_end(points)
    end = np.minimum(next_due, points.term)
    return points["charged"] * period / 12 * (end - points.elapsed) / (end - (next_due - period))

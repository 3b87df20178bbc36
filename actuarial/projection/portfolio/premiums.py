"""The premiums of one product's policies, solved on the pricing basis. `projection.premiums` is the plain twin."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from actuarial.core.arrays import Floats, Ints
from actuarial.products.basis import Basis
from actuarial.projection.portfolio.kernel.records import (
    ACQUISITION,
    ADMINISTRATION,
    BENEFITS,
    PREMIUMS,
    YEARS,
)
from actuarial.projection.portfolio.model_points import ModelPoints
from actuarial.projection.portfolio.policies import combinations
from actuarial.projection.portfolio.projector import Projector, in_money

_LARGE = 2.0**40
"""An amount beside whose premium a fee costs the rate no digits."""


class PolicyPremiums(NamedTuple):
    """As `Premiums`, by policy. The gross premium is NaN where none is enough."""

    inventory: Floats
    zillmer: Floats
    gross: Floats


def priced(projector: Projector, points: ModelPoints, cell: Ints) -> ModelPoints:
    """The points, with their premiums written in. Those of one `cell` differ only in their amounts and their duration.

    A point's `charged` is NaN where it pays the tariff's premium.
    """
    product, given = projector.product, points["charged"]
    if product.account:
        values = projector.loadings(points.moved_to(0))
        inventory = given - in_money(values[ACQUISITION:].sum(axis=0), given) / values[PREMIUMS, 1]
        return points.changed(gross=given, inventory=inventory)
    if product.premium.renewable:
        points, premiums = _renewed(projector, points, cell)
    else:
        premiums = _from_rate_book(projector, points, cell, projector.tables.without_lapses)
        tariff = np.column_stack((premiums.gross, premiums.gross, premiums.zillmer))
        if product.pricing.lapses:
            premiums = _from_rate_book(
                projector, replace(points, without_lapses=tariff), cell, product.pricing
            )
        tariff[:, 0] = np.where(np.isnan(given), tariff[:, 0], given)
        points = replace(points, without_lapses=tariff)
    charged = np.where(np.isnan(given), premiums.gross, given)
    points.set(charged=charged, gross=premiums.gross, inventory=premiums.inventory)
    return points


def _renewed(projector: Projector, points: ModelPoints, cell: Ints) -> tuple[ModelPoints, PolicyPremiums]:
    """The premiums of the year under way, and the points with each later year's over it."""
    current, years = points["month"] // 12, -(-points["months"] // 12)
    cell = combinations(cell, current)[1]
    level = replace(points, renewals=np.ones((1, YEARS)))

    def solved(rows: Ints, ahead: int) -> PolicyPremiums:
        start = 12 * (current[rows] + ahead)
        year = level.take(rows).moved_to(start).ending_by(start + 12)
        return _from_rate_book(projector, year, cell[rows], projector.product.pricing)

    premiums, renewals = solved(np.arange(len(points)), 0), np.ones((len(points), years.max()))
    for ahead in range(1, (years - current).max()):
        rows = np.flatnonzero(current + ahead < years)
        this_year = np.where(premiums.gross[rows] > 0, premiums.gross[rows], np.nan)
        renewals[rows, current[rows] + ahead] = solved(rows, ahead).gross / this_year
    premiums.gross[np.isnan(renewals).any(axis=1)] = np.nan
    return replace(points.changed(renewal=np.arange(len(points))), renewals=renewals), premiums


def _from_rate_book(projector: Projector, points: ModelPoints, cell: Ints, basis: Basis) -> PolicyPremiums:
    """Each is a fee, plus a rate times the amount and another times the lump sum, all set by the cell.

    A benefit that is floored at zero makes the premium no straight line, so there each policy is solved.
    """
    product, (rows, cell) = projector.product, combinations(cell)
    is_floored = any(b.less_paid or (b.of == "reserve" and basis.lapses) for b in product.benefits)
    names = ("amount", "lump_sum") if product.pays("lump_sum") else ("amount",)
    if is_floored or (1 + len(names)) * len(rows) > len(cell):
        return _solved(projector, points, basis)
    sizes = np.repeat(_LARGE * np.eye(1 + len(names))[1:], len(rows), axis=1)
    corners = points.take(np.tile(rows, 1 + len(names))).changed(**dict(zip(names, sizes, strict=True)))
    lines = (premium.reshape(-1, len(rows)) for premium in _solved(projector, corners, basis))
    return PolicyPremiums._make(
        sum(
            (((top - fee) / _LARGE)[cell] * points[name] for name, top in zip(names, tops, strict=True)),
            fee[cell],
        )
        for fee, *tops in lines
    )


def _solved(projector: Projector, points: ModelPoints, basis: Basis) -> PolicyPremiums:
    """A sum that falls by the pensions paid is a broken line in the premium: each round solves one piece of it."""
    product, gross = projector.product, np.zeros(len(points))
    falls = any(benefit.less_paid and benefit.of == "premiums" for benefit in product.benefits)
    start = points["month"] if product.premium.renewable else 0  # A renewal is priced as its year starts.
    points = points.moved_to(start, state=0)
    for _ in range(100):
        points.set(charged=gross)
        values = projector.project(points, basis, with_due=True).values
        annuity, (money, per_premium) = values[PREMIUMS, 1], values[BENEFITS:].sum(axis=0)
        left = annuity - per_premium
        before, gross = gross, money / np.where(left > 1e-9 * annuity, left, np.nan)
        if not falls or not (abs(gross - before) > 1e-13 * gross).any():
            break
    inventory = in_money(values[BENEFITS] + values[ADMINISTRATION], gross) / annuity
    loading = 1 + product.premium.frequency_loading * (points["premium_period"] < 12)
    return PolicyPremiums(
        inventory, inventory + in_money(values[ACQUISITION], gross) / annuity, gross * loading
    )

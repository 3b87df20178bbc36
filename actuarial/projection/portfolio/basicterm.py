"""lifelib's BasicTerm_M and BasicTerm_ME as a product of ours, with their conventions as options of the kernel."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats, Ints
from actuarial.core.calendar import SAME_TIME
from actuarial.core.flows import Flows
from actuarial.decrements.decrement import Decrement
from actuarial.decrements.table import Table
from actuarial.products.basis import Basis
from actuarial.products.product import Product
from actuarial.products.terms import Benefit, Expense, Premium
from actuarial.projection.portfolio.discounts import on_anniversaries
from actuarial.projection.portfolio.kernel import records as kernel
from actuarial.projection.portfolio.kernel.entry import project
from actuarial.projection.portfolio.kernel.records import KernelBasis
from actuarial.projection.portfolio.layout import lay_out
from actuarial.projection.portfolio.model_points import ModelPoints
from actuarial.projection.portfolio.monthly import as_flows, monthly_frame
from actuarial.projection.portfolio.policies import distinct
from actuarial.projection.portfolio.scenarios import Scenario
from actuarial.projection.portfolio.tables import kernel_rates
from actuarial.projection.portfolio.workers import Workers
from actuarial.rates.curve import Curve
from actuarial.results import Result, Source
from actuarial.text import Text

# The assumptions that lifelib writes into its formulas.
LAPSES = (0.10, 0.08, 0.06, 0.04, 0.02)
EXPENSES = (
    Expense(kind="acquisition", fixed=300),
    Expense(kind="administration", fixed=60, frequency=12),
    Expense(kind="commission", per_premium=(1.0, 0.0)),
)
INFLATION = 0.01
LOADING = 0.5

PRESENT_VALUES = ("pv_premiums", "pv_claims", "pv_expenses", "pv_commissions", "pv_net")
_BLOCK = 12_500


@dataclass(frozen=True, eq=False)
class StepCurve(Curve):
    """The spot rate of each whole year holds all through it: v(t) = (1 + rates[floor t])^-t."""

    rates: Floats

    def _log_discount(self, times: Floats) -> Floats:
        year = np.minimum((times + SAME_TIME).astype(np.int64), len(self.rates) - 1)
        return -times * np.log1p(self.rates[year])


@dataclass(frozen=True, eq=False)
class BasicTerm:
    """A model's inputs. BasicTerm_M has every point new, one policy each, and solves its own premium."""

    name: str
    ids: pd.Index
    age: Ints
    term: Ints
    amount: Floats
    count: Floats
    month: Ints
    premium_rate: Floats | None
    """By point: the monthly premium per unit of the amount."""
    mortality: Floats
    """By attained age from 0, and by policy year; the last column is ultimate."""
    curve: StepCurve
    sources: tuple[Source, ...] = ()
    warnings: tuple[Text, ...] = ()


@dataclass(frozen=True, eq=False)
class LifelibValuation(Result):
    """A lifelib model's present values by point, and its flows by month from 0."""

    kind: ClassVar[str] = "lifelib"

    model: str
    engine: str
    """Ours, "actuarial"; or "lifelib", where the model's own formulas were run."""
    points: pd.DataFrame = field(repr=False)
    monthly: pd.DataFrame = field(repr=False)
    curve: StepCurve | None = field(repr=False)
    sources: tuple[Source, ...] = field(repr=False)
    notes: tuple[Text, ...] = field(repr=False)

    @cached_property
    def totals(self) -> dict[str, float]:
        return {name: float(self.points[name].sum()) for name in PRESENT_VALUES}

    @cached_property
    def flows(self) -> Flows:
        """The months after 0. Liabilities are claims, expenses and commissions."""
        return as_flows(self.monthly)

    def to_frame(self) -> pd.DataFrame:
        return self.points

    def content(self) -> dict[str, Any]:
        return {"model": self.model, "engine": self.engine, "points": len(self.points), **self.totals}


def value_model(model: BasicTerm, workers: Workers) -> LifelibValuation:
    """Project every point on its own, in blocks of a fixed size, so that threads cannot change a digit."""
    product = _product(model)
    layout = lay_out(product, product.pricing)
    layout.legs["timing"] = kernel.AT_START  # lifelib pays every flow, claims too, at the start of its month.
    longest = int(model.term.max())
    ages, life = distinct(model.age)
    year = np.arange(longest)
    yearly = model.mortality[ages[:, None] + year, np.minimum(year, model.mortality.shape[1] - 1)]
    interest = on_anniversaries(model.curve, longest - min(int(model.month.min()), 0) // 12)
    basis = KernelBasis(*layout, kernel_rates([yearly]), *interest)
    inflation = Scenario("", expense_inflation=INFLATION).record()
    table = np.empty((len(PRESENT_VALUES), len(life)))

    def block(rows: slice) -> Floats:
        amount, count, months = model.amount[rows], model.count[rows], 12 * model.term[rows]
        points = ModelPoints.of(
            months=months,
            life=life[rows],
            month=model.month[rows],
            amount=amount,
            count=count,
            premium_period=1,
            premium_end=months,
            lapse_end=months - 1,
        )
        if model.premium_rate is None:
            values = project(basis, points, with_due=True).values
            instalment = (1 + LOADING) * values[kernel.BENEFITS, 0] / (12 * values[kernel.PREMIUMS, 1])
        else:
            instalment = amount * model.premium_rate[rows]
        points["charged"][:] = premium = 12 * np.around(instalment, 2)
        out = project(basis, points, scenario=inflation, with_due=True)
        money, per_premium = out.values[:, 0], out.values[:, 1]
        table[0, rows] = count * premium * per_premium[kernel.PREMIUMS]
        table[1, rows] = count * money[kernel.BENEFITS]
        table[2, rows] = count * (money[kernel.ADMINISTRATION] + money[kernel.ACQUISITION])
        table[3, rows] = count * premium * per_premium[kernel.COMMISSION]
        table[4, rows] = table[0, rows] - table[1:4, rows].sum(axis=0)
        return out.totals["monthly"]

    tasks = ((start, (slice(start, start + _BLOCK),)) for start in range(0, len(life), _BLOCK))
    monthly = np.sum([totals for _, totals in workers.in_order(block, tasks)], axis=0)
    tables = result_tables(model.ids, table, monthly)
    return LifelibValuation(model.name, "actuarial", *tables, model.curve, model.sources, model.warnings)


def result_tables(ids: pd.Index, values: Floats, monthly: Floats) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A result's `points` and `monthly`, from `PRESENT_VALUES` by point and the flows by cause and month from 0."""
    points = pd.DataFrame({"point_id": ids, **dict(zip(PRESENT_VALUES, values, strict=True))}, copy=False)
    return points, monthly_frame(monthly, np.zeros(monthly.shape[1]), first=0)


def _product(model: BasicTerm) -> Product:
    ultimate = Table(model.name, 0, model.mortality[:, -1])
    death = Decrement(ultimate, ultimate)
    basis = Basis(death, model.curve, fractional="constant-force", lapses=LAPSES, expenses=EXPENSES)
    cover = Benefit(on="death", timing="end-of-month")
    return Product(model.name, (cover,), basis, basis, premium=Premium(frequency=12))

"""lifelib's BasicTerm_M and BasicTerm_ME on the kernel."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats, Ints
from actuarial.products.product import Product
from actuarial.products.terms import Benefit, Expense, Premium
from actuarial.projection.portfolio.kernel import records as kernel
from actuarial.projection.portfolio.kernel.entry import project
from actuarial.projection.portfolio.kernel.records import KernelBasis
from actuarial.projection.portfolio.layout import lay_out
from actuarial.projection.portfolio.lifelib.assumptions import (
    INFLATION,
    StepCurve,
    basis_of,
    discounts,
    select_rates,
)
from actuarial.projection.portfolio.lifelib.result import PRESENT_VALUES, LifelibValuation, result_tables
from actuarial.projection.portfolio.model_points import ModelPoints
from actuarial.projection.portfolio.policies import distinct
from actuarial.projection.portfolio.scenarios import Scenario, kernel_scenario
from actuarial.projection.portfolio.tables import kernel_rates
from actuarial.projection.portfolio.workers import Workers
from actuarial.results import Source
from actuarial.text import Text

# The assumptions that lifelib writes into its formulas.
EXPENSES = (
    Expense(kind="acquisition", fixed=(300,)),
    Expense(kind="administration", fixed=(60,), frequency=12),
    Expense(kind="commission", per_premium=(1.0, 0.0)),
)
LOADING = 0.5

_BLOCK = 12_500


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


def value_model(model: BasicTerm, workers: Workers) -> LifelibValuation:
    """Project every point on its own, in blocks of a fixed size, so that threads cannot change a digit."""
    product = _product(model)
    layout = lay_out(product, product.pricing)
    layout.legs["timing"] = kernel.AT_START  # lifelib pays every flow, claims too, at the start of its month.
    ages, life = distinct(model.age)
    rates = kernel_rates([select_rates(model.mortality, ages, int(model.term.max()))])
    basis = KernelBasis(*layout, rates, *discounts(model.curve, model.term, model.month))
    inflation = kernel_scenario(Scenario("", expense_inflation=INFLATION))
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
            premium_end=kernel.MONTHS,
            lapse_end=kernel.MONTHS,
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
    monthly = reduce(np.add, (totals for _, totals in workers.in_order(block, tasks)))
    tables = result_tables(model.ids, table, monthly)
    return LifelibValuation(model.name, "actuarial", *tables, model.curve, model.sources, model.warnings)


def _product(model: BasicTerm) -> Product:
    basis = basis_of(model.mortality, model.curve, EXPENSES)
    cover = Benefit(on="death", timing="end-of-month")
    return Product(model.name, (cover,), basis, basis, premium=Premium(frequency=12))

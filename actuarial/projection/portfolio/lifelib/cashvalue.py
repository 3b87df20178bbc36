"""lifelib's savings model CashValue_ME on the kernel."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats, Ints
from actuarial.products.product import Product
from actuarial.products.terms import Account, Benefit, Expense, Premium
from actuarial.projection.portfolio.kernel import records as kernel
from actuarial.projection.portfolio.kernel.entry import project
from actuarial.projection.portfolio.kernel.records import CAUSES, MONTHS, KernelBasis, Records
from actuarial.projection.portfolio.layout import LegTable, lay_out
from actuarial.projection.portfolio.lifelib.assumptions import (
    INFLATION,
    StepCurve,
    basis_of,
    discounts,
    select_rates,
)
from actuarial.projection.portfolio.lifelib.result import SAVINGS_VALUES, LifelibValuation, result_tables
from actuarial.projection.portfolio.model_points import ModelPoints
from actuarial.projection.portfolio.policies import distinct
from actuarial.projection.portfolio.scenarios import Scenario, kernel_scenario
from actuarial.projection.portfolio.tables import kernel_rates
from actuarial.projection.portfolio.workers import Workers
from actuarial.results import Source
from actuarial.text import Text

# The assumptions that lifelib writes into its formulas.
EXPENSES = (
    Expense(kind="acquisition", fixed=(5000,)),
    Expense(kind="administration", fixed=(500,), frequency=12),
    Expense(kind="commission", per_premium=(0.05,)),
)
FUND_CHARGE = 0.01
COST_OF_INSURANCE = 1.1
DRIFT, VOLATILITY = 0.02, 0.03

LARGEST_SHOCK = 20
_NO_GUARANTEE = StepCurve(np.array([-0.9]))
"""Below the return of any shock within `LARGEST_SHOCK` standard deviations."""

# The accounts' own flow borrows a head and a cause that the product can spare.
_ACCOUNT_HEAD, _ACCOUNT_CAUSE = kernel.ACQUISITION, CAUSES.index("collection")
_BLOCK = 1_250


class Spec(NamedTuple):
    """A row of lifelib's product specifications."""

    single_premium: bool
    premium_charge: float
    surrender_charges: Floats
    """Shares of the account, by policy year from 0; the last goes on."""


@dataclass(frozen=True, eq=False)
class CashValue:
    """A model's inputs. `term` is in years, for whole life too, and `premium` is one instalment."""

    name: str
    ids: pd.Index
    spec: Ints
    """By point: its place among `specs`."""
    age: Ints
    term: Ints
    amount: Floats
    count: Floats
    month: Ints
    premium: Floats
    balance: Floats
    specs: tuple[Spec, ...]
    mortality: Floats
    """By attained age from 0, and by policy year; the last column is ultimate."""
    shocks: Floats
    """The standard normal number behind each month's return, from the valuation."""
    curve: StepCurve
    sources: tuple[Source, ...] = ()
    warnings: tuple[Text, ...] = ()


def value_model(model: CashValue, workers: Workers) -> LifelibValuation:
    """Project every point on its own, in blocks of one specification, so that threads cannot change a digit."""
    layout = _layout(model)
    ages, life = distinct(model.age)
    rates = kernel_rates([select_rates(model.mortality, ages, int(model.term.max()))])
    charged = rates.copy()
    charged["monthly"] *= COST_OF_INSURANCE
    interest = discounts(model.curve, model.term, model.month)
    tariff = KernelBasis(*layout, charged, *discounts(_NO_GUARANTEE, model.term, model.month))
    growth = np.exp((DRIFT - VOLATILITY**2 / 2) / 12 + VOLATILITY * model.shocks / np.sqrt(12))
    scenario = kernel_scenario(Scenario("", expense_inflation=INFLATION))
    # Not as its `returns`, whose bounds on a yearly rate one month's shock may pass.
    scenario["growth"], scenario["has_returns"] = growth.take(np.arange(MONTHS), mode="clip"), True
    # Until a point is written, lifelib lets its opening balance earn the returns and pay the fund charge.
    waiting = np.cumprod(np.append(1.0, growth * (1 - FUND_CHARGE / 12)))
    table, last_balance = np.empty((len(SAVINGS_VALUES), len(life))), np.empty(len(life))

    def block(spec: Spec, rows: Ints) -> Floats:
        count, premium, months = model.count[rows], 12 * model.premium[rows], 12 * model.term[rows]
        balance = model.balance[rows] * waiting[np.maximum(-model.month[rows], 0)]
        points = ModelPoints.of(
            months=months,
            life=life[rows],
            month=model.month[rows],
            amount=model.amount[rows],
            count=count,
            charged=premium,
            balance=balance,
            lump_sum=balance,
            premium_period=1,
            premium_end=1 if spec.single_premium else months,
            lapse_end=months,
        )
        basis = KernelBasis(*_specified(layout, spec), rates, *interest)
        out = project(basis, points, scenario=scenario, tariff=tariff, with_due=True)
        heads = [kernel.PREMIUMS, kernel.BENEFITS, kernel.ADMINISTRATION, kernel.COMMISSION, _ACCOUNT_HEAD]
        values = count * (out.values[heads, 0] + premium * out.values[heads, 1])
        table[:-1, rows], table[-1, rows] = values, values[0] - values[1:4].sum(axis=0) + values[4]
        last_balance[rows] = out.balance
        return out.totals["monthly"]

    monthly = np.sum([totals for _, totals in workers.in_order(block, enumerate(_blocks(model)))], axis=0)
    account = monthly[_ACCOUNT_CAUSE].copy()
    monthly[_ACCOUNT_CAUSE] = 0.0
    tables = result_tables(model.ids, table, monthly, account)
    warnings = model.warnings + _overdrawn(last_balance)
    return LifelibValuation(model.name, "actuarial", *tables, model.curve, model.sources, warnings)


def _blocks(model: CashValue) -> Iterator[tuple[Spec, Ints]]:
    for place, spec in enumerate(model.specs):
        rows = np.flatnonzero(model.spec == place)
        yield from ((spec, rows[start : start + _BLOCK]) for start in range(0, len(rows), _BLOCK))


def _overdrawn(last_balance: Floats) -> tuple[Text, ...]:
    count = np.count_nonzero(last_balance < 0)
    warning = Text(
        "Points whose account ends below 0, which, as in lifelib, stay in force and have negative surrender "
        "and maturity values: {count}.",
        count=count,
    )
    return (warning,) * bool(count)


def _layout(model: CashValue) -> LegTable:
    """With no charge on premiums or surrenders."""
    basis = basis_of(model.mortality, model.curve, EXPENSES)
    benefits = (
        Benefit(on="death", of="account", at_least="amount", timing="end-of-month"),
        Benefit(on="surrender", of="account"),
        Benefit(on="maturity", of="account"),
    )
    account = Account(fund_charge=FUND_CHARGE)
    product = Product(model.name, benefits, basis, basis, premium=Premium(frequency=12), account=account)
    terms, legs, shapes = lay_out(product, basis)
    terms["runs_out"], terms["profit_share"] = False, 1.0
    legs["timing"] = kernel.AT_START  # lifelib pays every flow, claims too, at the start of its month.
    legs["quantity"][np.isin(legs["event"], (kernel.DEATH, kernel.LAPSE))] = kernel.MID_MONTH_ACCOUNT
    legs["head"][legs["head"] == _ACCOUNT_HEAD] = kernel.ADMINISTRATION
    signs = np.zeros(2, kernel.SHAPE)
    signs["share"] = [[1.0], [-1.0]]
    own = _account_legs(legs, plus=len(shapes), minus=len(shapes) + 1)
    return LegTable(terms, _joined(legs, own), _joined(shapes, signs))


def _account_legs(legs: Records, plus: int, minus: int) -> Records:
    """Investment income less the change in the accounts, which is what leaves them less what is put in.

    The balances of those who die, lapse or mature leave. Deposits net of charges, and the opening balances of new
    business, are put in. `plus` and `minus` are the places of the shapes that are 1 and -1 throughout.
    """
    like = ("death", "surrender", "maturity", "administration", "acquisition")
    own = legs[[list(legs["cause"]).index(CAUSES.index(cause)) for cause in like]]
    own["quantity"][3:], own["proportional"][3] = (kernel.DEPOSIT, kernel.LUMP_SUM), False
    own["head"], own["cause"], own["shape"] = _ACCOUNT_HEAD, _ACCOUNT_CAUSE, (plus, plus, plus, minus, minus)
    own["at_least"], own["expense"] = False, kernel.NOT_AN_EXPENSE
    return own


def _joined(first: Records, second: Records) -> Records:
    return np.concatenate([first, second], dtype=first.dtype)  # Or numpy would pack the fields.


def _specified(layout: LegTable, spec: Spec) -> LegTable:
    terms, legs, shapes = layout.terms.copy(), layout.legs, layout.shapes.copy()
    terms["premium_charge"] = spec.premium_charge
    (surrender,) = legs["shape"][legs["cause"] == CAUSES.index("surrender")]
    shapes["share"][surrender] = 1 - spec.surrender_charges.take(np.arange(MONTHS) // 12, mode="clip")
    return LegTable(terms, legs, shapes)

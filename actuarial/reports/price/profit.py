"""The Profit test sheet: each year's profit on the best-estimate basis, per policy issued."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from actuarial.core import quantities
from actuarial.projection.profit import ProfitTest
from actuarial.projection.projection import BENEFITS
from actuarial.reports.blocks.labels import DISCOUNT
from actuarial.reports.price.algebra import Ref, minus, pick, plus, times
from actuarial.reports.price.flows import PROVIDED, FlowsSheet
from actuarial.reports.price.model import (
    BASES,
    IN_FORCE,
    POLICY_YEAR,
    PROBABILITY,
    ROUND,
    SIDES,
    TIME,
    FormulaTable,
    PricingBook,
)
from actuarial.reports.price.reserves import Reserves
from actuarial.reports.toolkit import FINE_PERCENT, INTEGER, MONEY, PERCENT, Column
from actuarial.text import Text, joined

_TRIAL_RATES = np.geomspace(0.1, 11, 200) - 1
_PROFIT = Text("Profit")
_NOTES = {
    "provision": Text(
        "Each state's inventory reserve on the reserving basis, not below zero or the surrender value."
    ),
    "profit": Text(
        "Opening provision + premiums - expenses - benefits + interest - closing provision. Year 0 holds acquisition."
    ),
}


_ACCOUNT = Text(
    "The balance with the profits shared so far, plus any excess of the inventory reserve over the guaranteed "
    "balance; not below the surrender value."
)
_NEWTON_ROUNDS = 8
"""From a trial rate within 3% of the root, each round doubles the digits that are right."""


def add_profit(model: PricingBook, engine: ProfitTest, reserves: Reserves, real: FlowsSheet) -> None:
    """The yearly profits, their present value, the margin and the internal rate of return."""
    purpose = Text("On the best-estimate basis, per policy issued.")
    sheet = model.sheet(Text("Profit test"), purpose, stage="results")
    grid, notes = model.by_year(sheet, "profit", POLICY_YEAR), dict(_NOTES)
    if model.product.account:
        notes["provision"] = _ACCOUNT
    if model.product.premium.renewable:
        notes["provision"] = Text("Just before a renewal no premium is unearned.")

    def add(key: str, label: str, formula: str, format: str = MONEY, **options: object) -> Ref:
        tie = {"expect": engine.years[key], "tolerance": model.rounding if format == MONEY else 0.0}
        return grid.add(key, label, formula, format, note=notes.get(key, ""), **tie, **options)

    def in_year(column: Ref) -> str:
        return f"SUMIF({real.schedule.year.all},[t],{column.all})"

    running = real.of(["commission", "collection", "administration"])
    acquisition = plus(*(real.grid[stream.key].first for stream in real.of(["acquisition"])))
    add("in_force", IN_FORCE, model.at(real.in_force), PROBABILITY)
    add("premiums", SIDES["premiums"], in_year(real.grid["premium"]))
    label = Text("Running expenses")
    add(
        "expenses",
        SIDES["expenses"],
        in_year(real.total(label, running)) if running else "0",
        first=acquisition,
    )
    add("benefits", SIDES["benefits"], in_year(real.total(SIDES["benefits"], real.of(BENEFITS))))
    v = grid.add("v", joined(DISCOUNT, BASES["best_estimate"]), model.at(real.discount()), PROBABILITY)
    net = real.net_value([*running, *real.of(BENEFITS)])
    interest = (
        f"([provision-1]*{v.before}+{in_year(net)})/{v}-([provision-1]+[premiums]-[expenses]-[benefits])"
    )
    add("interest", Text("Interest", context="earned"), interest, first="0")
    booked = "0" if model.product.premium.renewable else _provision(model, grid, reserves, real)
    provision = f"IF([t]<years,{booked},0)"
    add("provision", Text("Closing provision"), provision, first="0")
    formula = "[provision-1]+[premiums]-[expenses]-[benefits]+[interest]-[provision]"
    profit = add("profit", _PROFIT, formula, first="-[expenses]", strong=True)
    risk = real.interest.discount("risk")
    values = add("present_value", quantities.label("pv"), f"[profit]*{model.at(risk)}")

    tie: dict[str, Any] = {"expect": engine.present_value, "tolerance": model.rounding}
    label = Text("Present value of profit")
    sheet.formula("profit_value", label, f'IF(priced,SUM({values.all}),"")', strong=True, **tie)
    income = f'IF(priced,SUMPRODUCT({real.grid["premium"].all},{risk.all}),"")'
    sheet.formula("premiums_value", Text("Present value of premiums"), income)
    margin = 'IF(N(premiums_value)>0,profit_value/premiums_value,"")'
    sheet.formula(
        "margin", Text("Margin"), margin, PERCENT, expect=engine.margin, tolerance=1e-10, strong=True
    )
    _add_internal_rate(model, grid, engine.internal_rate)
    label = Text("At the rate earned, profits are worth the net flows")
    flows = minus(f"SUM({net.all})", acquisition)
    size = "amount" if model.product.needs_amount else "MAX(1,gross_premium)"
    model.book.check(
        label, f"SUMPRODUCT({profit.all},{v.all})/{size}", f"({flows})/{size}", PROBABILITY, when="priced"
    )


def _provision(model: PricingBook, grid: FormulaTable, reserves: Reserves, real: FlowsSheet) -> str:
    reserving, held = reserves.valuation, []
    for state in range(len(model.product.states)):
        reserve = reserving.reserve(state, PROVIDED, reserves.pricing.premium("inventory"))
        if real.account and reserving.account:
            shared, guaranteed = (model.at(account.opening) for account in (real.account, reserving.account))
            formula = pick("MAX", f"{shared}+MAX(0,{reserve}-{guaranteed})", real.surrender_value())
        else:
            if model.product.pays("reserve"):
                reserves.surrender.zillmer(state)
            formula = pick("MAX", reserve, "0", reserving.surrender_value(state))
        label = model.of_state(Text("Provision per policy"), state)
        booked = grid.add(f"booked_{state}", label, formula, first="0")
        held.append(times(booked, model.at(real.by_state[state])))
    return plus(*held, reserving.owed(real.probabilities))


def _add_internal_rate(model: PricingBook, grid: FormulaTable, engine: float) -> None:
    """Excel's IRR returns whichever root it meets, so the roots are first counted on a range of rates."""
    label = Text("Profits count as zero below this share of the premiums")
    least = model.inputs.threshold("least_profit", label, 1e-9)
    label = Text("Profit, less rounding")
    profits = grid.add("material", label, f"IF(ABS([profit])>{least}*premiums_value,[profit],0)")
    purpose = Text("The internal rate is given only if the profits' value changes sign once.")
    value, guess = f"NPV([rate],{profits.all})", "SUMPRODUCT([trials.rate:],[trials.change:])"
    sheet, root = model.sheet(Text("Internal rate"), purpose), f"IRR({profits.all},{guess})"
    if not model.timeline.is_whole_years:
        # NPV and IRR take whole years, and the last one is short.
        time = grid.add("time", TIME, f"MIN([t],{model.term})", model.time_format).all
        value, root = f"SUMPRODUCT({profits.all},(1+[rate])^-{time})", "[newton.next@-1]"
        step = f"{value}/SUMPRODUCT({profits.all},{time},(1+[rate])^(-{time}-1))"
        rounds = [
            Column("round", ROUND, range(1, _NEWTON_ROUNDS + 1), INTEGER),
            Column("rate", Text("Trial rate"), "[next-1]", FINE_PERCENT, first=f'IF(priced,{guess},"")'),
            Column("next", Text("By Newton's method"), f'IFERROR([rate]+{step},"")', FINE_PERCENT),
        ]
        sheet.table("newton", rounds)
    trials = [
        Column("rate", Text("Trial rate"), _TRIAL_RATES, "0.0%"),
        Column("sign", Text("Value is positive"), f'IF(priced,IF({value}>0,1,0),"")', INTEGER),
        Column("change", Text("Sign changes"), 'IF(priced,ABS([sign]-[sign-1]),"")', INTEGER, first='""'),
    ]
    sheet.table("trials", trials)
    grid.sheet.formula(
        "internal_rate",
        Text("Internal rate of return"),
        f'IF(SUM([trials.change:])=1,IFERROR({root},""),"")',
        PERCENT,
        expect=None if math.isnan(engine) else engine,
        tolerance=1e-7,
        strong=True,
    )

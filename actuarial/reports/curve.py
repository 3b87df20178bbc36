"""The workbook of `curve`: the finished curve, how it was built, and how it prices its quotes."""

from __future__ import annotations

import numpy as np

from actuarial.rates.curve import Curve
from actuarial.rates.nelson_siegel import NelsonSiegelCurve
from actuarial.rates.smith_wilson import SmithWilsonCurve
from actuarial.rates.view import CurveView
from actuarial.reports.blocks.curve import INTERPOLATION, add_curve, discount_columns, spot_rates, term_format
from actuarial.reports.blocks.labels import DISCOUNT, NUMBER, PRESENT_VALUE, SPOT, TERM, YEARS
from actuarial.reports.toolkit import DECIMAL, FACTOR, FINE_PERCENT, INTEGER, PERCENT, Book, Column, Plot
from actuarial.text import Text

_LOG_DISCOUNT = Text("Log of discount")
_METHODS = {
    "spot": Text("Spot rates"),
    "par": Text("Par rates"),
    "bonds": Text("Bond prices"),
    "nelson-siegel": "Nelson-Siegel",
    "svensson": "Svensson",
    "smith-wilson": "Smith-Wilson",
    "flat-forward": Text("The last forward rate"),
    "fit": Text("The fitted formula"),
    None: Text("None", context="nothing"),
}


def build(book: Book, result: CurveView) -> None:
    """Lay out the workbook."""
    built, recipe = result.construction, result.recipe
    book.describe(Text("Interest curve"), Text("Spot rates, forward rates and discount factors."))
    book.fact(Text("Curve"), result.curve.name)
    book.fact(Text("Built from"), _METHODS[result.quoted_as])
    book.fact(Text("Fit"), _METHODS[recipe.fit])
    book.fact(Text("Extrapolation"), _METHODS[recipe.extrapolate])
    if recipe.spread != built.spread:
        book.fact(Text("Spread on the liquid terms"), f"{recipe.spread:.4%}")
    book.convention(INTERPOLATION)
    book.inputs.input("spread", Text("Spread on every term"), built.spread, PERCENT, between=(-0.25, 0.25))
    # What was solved for cannot be solved again by a formula, so it is not offered as an input.
    free = result.quoted_as == "spot" and (not recipe.fit or built.base is built.model)
    base = _rate_columns(book, built.base, "base", free)
    if len(result.quotes):
        apart = built.base is not built.model and (recipe.fit or recipe.spread != built.spread)
        _quotes(book, result, _rate_columns(book, built.model, "model", False) if apart else base)
    _finished(book, result, base)


def _rate_columns(book: Book, curve: Curve, key: str, editable: bool) -> list[Column]:
    """Lay out what defines the curve, and give the columns that lead from a time [t] to its [spot]."""
    if isinstance(curve, NelsonSiegelCurve):
        return _nelson_siegel(book, curve, editable)
    if isinstance(curve, SmithWilsonCurve):
        return _smith_wilson(book, curve, key)
    purpose = Text("The rates that the curve is interpolated from.")
    sheet = book.sheet(_METHODS["spot"], purpose, stage="inputs")
    add_curve(sheet, key, *spot_rates(curve), editable=editable)
    return discount_columns(key)


def _nelson_siegel(book: Book, curve: NelsonSiegelCurve, editable: bool) -> list[Column]:
    book.inputs.heading(Text("Fitted parameters"))
    add = book.inputs.input if editable else book.inputs.value
    for index, beta in enumerate(curve.betas):
        add(f"beta_{index}", f"β{index}", beta, FINE_PERCENT)
    columns = [Column("slope", Text("Slope factor"), "(1-EXP(-[t]/tau_1))*tau_1/[t]", FACTOR)]
    rate = "beta_0+beta_1*[slope]"
    for index, tau in enumerate(curve.taus, 1):
        name, label = f"tau_{index}", Text("Hump factor {index}", index=index)
        add(name, f"τ{index}", tau, DECIMAL, unit=YEARS)
        columns.append(
            Column(f"hump_{index}", label, f"(1-EXP(-[t]/{name}))*{name}/[t]-EXP(-[t]/{name})", FACTOR)
        )
        rate += f"+beta_{index + 1}*[hump_{index}]"
    spot = rate if curve.compounding == "annual" else f"EXP({rate})-1"
    return [*columns, Column("spot", SPOT, spot, PERCENT)]


def _smith_wilson(book: Book, curve: SmithWilsonCurve, key: str) -> list[Column]:
    title = "Smith-Wilson" if key == "base" else Text("Before the spread")
    sheet = book.sheet(title, Text("The calibration."), stage="inputs")
    ufr, alpha, node = f"{key}_ufr", f"{key}_alpha", f"[{key}.node:]"
    sheet.value(ufr, Text("Ultimate forward rate"), curve.ufr, PERCENT)
    sheet.value(alpha, Text("Speed of convergence"), curve.alpha, FACTOR)
    weight = Column("weight", Text("Weight, Qb"), curve.weights, FACTOR)
    sheet.table(key, [Column("node", TERM, curve.nodes, DECIMAL, unit=YEARS), weight])
    apart, together = f"{alpha}*ABS([t]-{node})", f"{alpha}*([t]+{node})"
    wilson = f"SUMPRODUCT([{key}.weight:],{together}-{apart}+EXP(-{together})-EXP(-{apart}))/2"
    return [
        Column("wilson", Text("Wilson sum"), wilson, FACTOR),
        Column("log", _LOG_DISCOUNT, f"LN(1+[wilson])-[t]*LN(1+{ufr})", FACTOR),
        Column("spot", SPOT, "EXP(-[log]/[t])-1", PERCENT),
    ]


def _quotes(book: Book, result: CurveView, rate_columns: list[Column]) -> None:
    quotes, table = result.construction.quotes, result.quotes
    numbers = np.repeat(np.arange(1, len(quotes) + 1), [len(quote.times) for quote in quotes])
    purpose = Text("Each quote's flows, valued before any spread or shift.")
    book.sheet(Text("Flows"), purpose).table(
        "flows",
        [
            Column("quote", NUMBER, numbers, INTEGER),
            Column("t", TERM, np.concatenate([quote.times for quote in quotes]), DECIMAL, unit=YEARS),
            Column("amount", Text("Amount"), np.concatenate([q.amounts for q in quotes]), DECIMAL),
            *rate_columns,
            Column("value", PRESENT_VALUE, "[amount]*(1+[spot])^-[t]", DECIMAL),
        ],
    )
    purpose = Text("The market against the curve. Prices include accrued interest.")
    sheet = book.sheet(Text("Quotes"), purpose, stage="results")
    price, rate = Text("Price"), Text("Annual yield")
    market, model, error = Text("Market"), Text("Curve"), Text("Error")
    value = "SUMIF([flows.quote:],[n],[flows.value:])"
    fitted = "SUMIF([flows.quote:],[n],[flows.spot:])" if result.quoted_as == "spot" else table["model_yield"]
    sheet.table(
        "quotes",
        [
            Column("n", NUMBER, range(1, len(quotes) + 1), INTEGER),
            Column("id", Text("Quote"), table["id"]),
            Column("term", TERM, table["term"], DECIMAL, unit=YEARS),
            Column("price", market, table["price"], DECIMAL, group=price),
            Column("value", model, value, DECIMAL, group=price, expect=table["model_price"]),
            Column("miss", error, "[value]-[price]", DECIMAL, group=price),
            Column("market", market, table["yield"], FINE_PERCENT, group=rate),
            Column("fitted", model, fitted, FINE_PERCENT, group=rate),
            Column("error", error, "[fitted]-[market]", FINE_PERCENT, group=rate),
        ],
        freeze=2,
    )
    label = Text("Root mean square yield error")
    rmse = "SQRT(SUMSQ([quotes.error:])/ROWS([quotes.error:]))"
    sheet.formula("rmse", label, rmse, FINE_PERCENT, expect=result.rmse, tolerance=1e-9)
    plots = [Plot("quotes.market"), Plot("quotes.fitted", kind="scatter")]
    sheet.chart(rate, "points", "quotes.term", plots, beside=True)
    if not result.recipe.fit:
        label = Text("The curve reprices every quote")
        book.check(label, "MAX(MAX([quotes.miss:]),-MIN([quotes.miss:]))", format=FACTOR, tolerance=1e-5)


def _finished(book: Book, result: CurveView, rate_columns: list[Column]) -> None:
    points = result.points
    term = Column("t", TERM, points["term"], term_format(points["term"]), unit=YEARS)
    purpose = Text("The curve before its spread and shift.")
    book.sheet(Text("Workings"), purpose).table("work", [term, *rate_columns])
    book.results.table(
        "curve",
        [
            Column("t", TERM, "[work.t]", term.format, unit=YEARS),
            Column("shift", Text("Shift"), result.shifts, PERCENT, editable=True, between=(-0.25, 0.25)),
            Column(
                "rate", SPOT, "[work.spot]+spread+[shift]", PERCENT, expect=points["rate"], tolerance=1e-10
            ),
            Column(
                "forward",
                Text("Forward rate"),
                "([discount-1]/[discount])^(1/([t]-[t-1]))-1",
                PERCENT,
                first="[rate]",
                note=Text("From the term above to this one."),
            ),
            Column("discount", DISCOUNT, "(1+[rate])^-[t]", FACTOR, expect=points["discount"]),
        ],
        rows=len(points),
    )
    title = Text("Spot and forward rates")
    book.results.chart(title, "scatter", "curve.t", ["curve.rate", "curve.forward"], beside=True)
    purpose = Text("Today's value of 1 paid at each term.")
    book.sheet(DISCOUNT, purpose, stage="results").chart(DISCOUNT, "scatter", "curve.t", ["curve.discount"])
    label = Text("The last discount factor gives back its rate")
    book.check(label, "[curve.discount@-1]^(-1/[curve.t@-1])-1", "[curve.rate@-1]", PERCENT)

"""The workbook of a lifelib model: its monthly flows, discounted again in live formulas, and its points."""

from __future__ import annotations

from actuarial.projection.portfolio.basicterm import PRESENT_VALUES, LifelibValuation
from actuarial.reports.discounting import DISCOUNT, SPOT
from actuarial.reports.long_tables import fits
from actuarial.reports.toolkit import FACTOR, INTEGER, PERCENT, Book, Column
from actuarial.text import Text

_LEGS = {
    "premiums": Text("Premiums", "Primas"),
    "claims": Text("Claims", "Siniestros"),
    "expenses": Text("Expenses", "Gastos"),
    "commissions": Text("Commissions", "Comisiones"),
    "net": Text("Net cash flow", "Flujo neto"),
}
_PRESENT_VALUE = Text("Present value", "Valor actual")


def build(book: Book, result: LifelibValuation) -> None:
    book.describe(
        Text("A lifelib model's value", "Valor de un modelo de lifelib"),
        Text("Its probable flows and their present values.", "Sus flujos probables y sus valores actuales."),
    )
    book.fact(Text("Model", "Modelo"), result.model)
    book.fact(Text("Projected by", "Proyectado por"), result.engine)
    book.convention(
        Text(
            "The flows are results of the run. Each falls at the start of its month, and month 0 is included.",
            "Los flujos son resultados del cálculo. Cada uno vence al inicio de su mes, y se incluye el mes 0.",
        )
    )
    is_live = result.curve is not None and len(result.monthly) > 0
    _add_months(book, result, is_live)
    book.results.heading(_PRESENT_VALUE)
    for (leg, label), (name, total) in zip(_LEGS.items(), result.totals.items(), strict=True):
        if is_live:
            formula = f"SUMPRODUCT([months.{leg}:],[months.v:])"
            book.results.formula(name, label, formula, expect=total, tolerance=1e-4, strong=leg == "net")
        else:
            book.results.value(name, label, total, strong=leg == "net")
    if len(result.monthly):
        series = [f"months.{leg}" for leg in _LEGS]
        book.results.chart(Text("Monthly flows", "Flujos mensuales"), "scatter", "months.month", series)
    book.check(
        Text("The net value is premiums less outgo", "El valor neto es las primas menos los pagos"),
        "pv_net+pv_claims+pv_expenses+pv_commissions",
        "pv_premiums",
    )
    _add_points(book, result)


def _add_months(book: Book, result: LifelibValuation, is_live: bool) -> None:
    months = result.monthly
    amounts = (
        months["premiums"],
        months["death"],
        months["administration"] + months["acquisition"],
        months["commission"],
    )
    contents = (*amounts, "[premiums]-[claims]-[expenses]-[commissions]")
    columns = [Column("month", Text("Month", "Mes"), months["month"], INTEGER)]
    columns += [
        Column(leg, label, content) for (leg, label), content in zip(_LEGS.items(), contents, strict=True)
    ]
    if is_live and result.curve:
        rates = result.curve.rates[: months["month"].max() // 12 + 1]
        book.inputs.value("months_a_year", Text("Months in a year", "Meses del año"), 12, INTEGER)
        book.inputs.table(
            "curve",
            [
                Column("year", Text("Year", "Año"), range(len(rates)), INTEGER),
                Column("rate", SPOT, rates, PERCENT, editable=True, between=(-0.99, 0.99)),
            ],
        )
        rate = "INDEX([curve.rate:],INT([month]/months_a_year)+1)"
        columns.append(Column("v", DISCOUNT, f"(1+{rate})^(-[month]/months_a_year)", FACTOR))
    purpose = Text("Probable flows of all the points.", "Flujos probables de todos los puntos.")
    book.sheet(Text("Flows", "Flujos"), purpose).table("months", columns)


def _add_points(book: Book, result: LifelibValuation) -> None:
    purpose = Text(
        "Each point's present values, as run.", "Valores actuales de cada punto, según el cálculo."
    )
    sheet, points = (
        book.sheet(Text("Model points", "Puntos del modelo"), purpose, stage="results"),
        result.points,
    )
    if fits(book, sheet, len(points), "-points.csv", lambda: [points]):
        legs = zip(PRESENT_VALUES, _LEGS.values(), strict=True)
        columns = [Column(name, label, points[name], group=_PRESENT_VALUE) for name, label in legs]
        sheet.table("points", [Column("id", Text("Point", "Punto"), points["point_id"], INTEGER), *columns])

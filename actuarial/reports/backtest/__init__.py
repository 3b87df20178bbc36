"""The back-test's workbook. The dealing is done by the program; every score is a formula on its outcome."""

from __future__ import annotations

import numpy as np

from actuarial.backtesting.result import Backtest
from actuarial.backtesting.scores import RANK_DECIMALS, WHISKER
from actuarial.backtesting.warnings import REASONS, SIMULATED
from actuarial.reports.backtest import contract, structures, words
from actuarial.reports.toolkit import DATE, DECIMAL, INTEGER, PERCENT, SCIENTIFIC, Book, Column
from actuarial.text import Text

_MOST_TERMS = 5
_GENERATED = Text(
    "A generated market of par bonds with yearly coupons, priced on each day's curve",
    "Mercado generado de bonos a la par con cupón anual, valorados con la curva de cada día",
)
_FACTORS = (
    Text("Weekly volatility of the level", "Volatilidad semanal del nivel"),
    Text("Weekly volatility of the slope", "Volatilidad semanal de la pendiente"),
    Text("Weekly volatility of the curvature", "Volatilidad semanal de la curvatura"),
)
_CONVENTIONS = (
    Text(
        "The experiment follows Soto and Prats (2002). A window starts every half-year. Its portfolio is rebuilt "
        "each quarter and whenever a bond held pays, on the latest curve known that day, and is sold at the end.",
        "El experimento sigue a Soto y Prats (2002). Cada semestre empieza un periodo. Su cartera se reestructura "
        "cada trimestre y cuando paga un bono en cartera, con la última curva conocida ese día, y se vende al final.",
    ),
    Text(
        "The maturity bond is due within a month after the horizon. Held alone, it is the benchmark.",
        "El bono-vencimiento vence en el mes siguiente al horizonte. Mantenido en solitario, es la referencia.",
    ),
    Text(
        "Where a rule cannot be met, the nearest portfolio is held and the window is counted as infeasible.",
        "Si una regla no puede cumplirse, se mantiene la cartera más próxima y el periodo cuenta como no factible.",
    ),
    Text(
        "Windows overlap, so they are not independent and no p-value is given. Rates are annual effective.",
        "Los periodos se solapan, así que no son independientes y no se dan p-valores. Tipos efectivos anuales.",
    ),
    Text(
        "The dealing is worked out by the program. To change the history, bonds or costs, run it again.",
        "Las operaciones las calcula el programa. Para cambiar el histórico, los bonos o los costes, repítalo.",
    ),
)


def build(book: Book, result: Backtest) -> None:
    """The history, each window, the scores with their box plots, and any contract's surplus."""
    _describe(book, result)
    _history(book, result)
    if result.history.simulated:
        book.results.note(SIMULATED)
    structures.build(book, result)
    _left_out(book, result)
    if result.contract:
        contract.build(book, result, result.contract)


def _describe(book: Book, result: Backtest) -> None:
    history = result.history
    first, last, count = history.dates[0], history.dates[-1], len(history.dates)
    book.describe(
        words.labelled(Text("Back-test of immunization", "Contraste histórico de la inmunización"), result),
        Text(
            "How close each strategy came to the return that the curve promised.",
            "Cuánto se acercó cada estrategia a la rentabilidad que prometía la curva.",
        ),
    )
    book.fact(Text("History", "Histórico"), history.name)
    book.fact(
        Text("Curves", "Curvas"), Text(f"{count}, from {first} to {last}", f"{count}, del {first} al {last}")
    )
    book.fact(Text("Bonds", "Bonos"), result.bonds or _GENERATED)
    book.convention(*_CONVENTIONS)
    inputs = book.inputs
    near = Text("Deviation that counts as on target", "Desviación que cuenta como acierto")
    inputs.input("on_target", near, 0.001, PERCENT, between=(0, 1))
    whisker = Text("Longest whisker, in box lengths", "Bigote máximo, en longitudes de caja")
    inputs.input("whisker", whisker, WHISKER, DECIMAL, between=(0, 1000))
    inputs.heading(Text("Fixed in this run", "Fijos en esta ejecución"))
    inputs.value("dealing_cost", Text("Dealing cost", "Coste de transacción"), result.dealing_cost, PERCENT)
    decimals = Text("Decimals compared in ranking", "Decimales comparados al ordenar")
    inputs.value("rank_decimals", decimals, RANK_DECIMALS, INTEGER)
    for label, volatility in zip(_FACTORS, result.volatilities, strict=True):
        inputs.value(None, label, volatility, SCIENTIFIC)


def _history(book: Book, result: Backtest) -> None:
    history = result.history
    months = np.array(history.dates, dtype="datetime64[M]")
    rows = np.flatnonzero(np.append(months[1:] != months[:-1], True))
    wanted = np.geomspace(history.terms[0], min(history.terms[-1], 30), _MOST_TERMS)
    shown = np.unique(np.abs(history.terms - wanted[:, None]).argmin(axis=1))
    purpose = Text(
        "Each month's last curve, at a few terms.", "La última curva de cada mes, en algunos plazos."
    )
    sheet = book.sheet(Text("History", "Histórico"), words.labelled(purpose, result), stage="inputs")
    rates = [
        Column(f"rate{place}", Text(f"{term:g} y", f"{term:g} a"), history.rates[rows, place], PERCENT)
        for place, term in zip(shown, history.terms[shown], strict=True)
    ]
    sheet.table("history", [Column("date", words.DAY, [history.dates[row] for row in rows], DATE), *rates])
    title = words.labelled(Text("Spot rates", "Tipos al contado"), result)
    sheet.chart(title, "line", "history.date", [f"history.{rate.key}" for rate in rates], beside=True)


def _left_out(book: Book, result: Backtest) -> None:
    rows = result.left_out
    if len(rows):
        purpose = Text("The windows that could not run.", "Los periodos que no pudieron simularse.")
        book.sheet(Text("Left out", "Omitidos"), purpose, stage="results").table(
            "left_out",
            [
                Column("horizon", words.HORIZON, rows["horizon"], INTEGER, unit=words.YEARS),
                Column("held", words.MATURITY_BOND, [words.HELD[held] for held in rows["maturity_bond"]]),
                Column("windows", words.WINDOWS, rows["windows"], INTEGER),
                Column("reason", Text("Because", "Motivo"), [REASONS[reason] for reason in rows["reason"]]),
            ],
        )

"""The words that the back-test's sheets share."""

from __future__ import annotations

from actuarial.backtesting.result import Backtest
from actuarial.text import Text

STRATEGIES = {
    "naive": Text("naive", "ingenua"),
    "maturity": Text("maturity", "vencimiento"),
    "min-m-absolute": Text("min-m-absolute", "mín. M-absoluta"),
    "bullet": Text("bullet", "bullet"),
    "barbell": Text("barbell", "barbell"),
    "ladder": Text("ladder", "escalera"),
    "polynomial-1": Text("polynomial-1", "polinomial 1"),
    "polynomial-2": Text("polynomial-2", "polinomial 2"),
    "min-m-squared": Text("min-m-squared", "mín. M-cuadrado"),
    "min-n": Text("min-n", "mín. N"),
    "maturity-bond": Text("maturity-bond", "bono-vencimiento"),
    "open": Text("open", "abierta"),
    "benefit-duration": Text("benefit-duration", "duración de prestaciones"),
    "min-ria": Text("min-ria", "mín. RIA"),
    "cash-flow": Text("cash-flow", "casamiento de flujos"),
}
HELD = {True: Text("with", "con"), False: Text("without", "sin")}

STRATEGY = Text("Strategy", "Estrategia")
MATURITY_BOND = Text("Maturity bond", "Bono-vencimiento")
HORIZON = Text("Horizon", "Horizonte")
START = Text("Start", "Inicio")
DAY = Text("Date", "Fecha")
YEARS = Text("years", "años")
RANK = Text("Rank", "Orden")
MEDIAN = Text("Median", "Mediana")
WINDOWS = Text("Windows", "Periodos")

FINE_PERCENT = "0.0000%"


def labelled(text: Text, result: Backtest) -> Text:
    """The words, marked if the history is simulated, so that a chart or sheet copied alone still says so."""
    if not result.history.simulated:
        return text
    return Text(f"{text.removesuffix('.')} (simulated)", f"{text.es.removesuffix('.')} (simulado)")


def over_blocks(template: str, sizes: list[int]) -> list[str]:
    """For each summary row, the template with {rows} as its block of a long table, counted from that row."""
    formulas, first = [], 0
    for row, size in enumerate(sizes):
        formulas.append(template.format(rows=f"{first - row}..{first + size - 1 - row}"))
        first += size
    return formulas

"""What the closing rests on."""

from __future__ import annotations

from actuarial.products.basis import Basis
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.portfolio.valuation import Valuation
from actuarial.reports.toolkit import Book, Column
from actuarial.reports.value.words import CLOSING_DATE, LABELS
from actuarial.text import Text

_AGES = {
    "nearest": Text("Nearest birthday", "Cumpleaños más próximo"),
    "last": Text("Last birthday", "Último cumpleaños"),
    "next": Text("Next birthday", "Próximo cumpleaños"),
}
_METHODS = {
    "exact": Text("The exact value of the remaining flows", "Valor exacto de los flujos pendientes"),
    "interpolated": Text(
        "Linear interpolation, with the unearned premium (ROSSP art. 32.3)",
        "Interpolación lineal, con la prima no consumida (art. 32.3 del ROSSP)",
    ),
}
_RESERVING = Text("Reserving basis", "Base de provisiones")
_CONVENTIONS = (
    Text(
        "The provision is benefits plus administration less inventory premiums (ROSSP art. 32). "
        "Policy by policy, it is raised to zero and then to the surrender value (art. 36).",
        "La provisión es prestaciones más gastos de administración menos primas de inventario (art. 32 del ROSSP). "
        "Póliza a póliza, se eleva a cero y después al valor de rescate (art. 36).",
    ),
    Text(
        "Flows, the fund, durations, targets and the best estimate have every expense and the premium really charged, "
        "and no floor.",
        "Los flujos, el fondo, las duraciones, los objetivos y la mejor estimación recogen todos los gastos y la prima "
        "realmente cobrada, sin mínimos.",
    ),
    Text(
        "A policy issued on the closing date is in force, and a flow due on that date has happened.",
        "La póliza con efecto en la fecha de cierre está en vigor, y el flujo que vence ese día ya se ha producido.",
    ),
    Text(
        "Premiums and surrender values come from the pricing basis; neither a curve nor a stress changes them.",
        "Las primas y los valores de rescate salen de la base de tarifa; no los cambia ni la curva ni un estrés.",
    ),
    Text(
        "Each policy's values and flows are results of the run. --policy ID opens any policy as a live workbook.",
        "Los valores y flujos de cada póliza son resultados del cálculo. --policy ID abre cualquiera con sus fórmulas.",
    ),
)


def describe(book: Book, result: Valuation) -> None:
    book.describe(
        Text("Portfolio closing", "Cierre de la cartera"),
        Text(
            "The provision to book, its run-off, and the flows that the assets must match.",
            "La provisión que se contabiliza, su evolución y los flujos que deben casar los activos.",
        ),
    )
    add_facts(book, result.settings)
    basis = LABELS["best_estimate"] if result.settings.best_estimate else _RESERVING
    book.fact(Text("Flows and targets", "Flujos y objetivos"), basis)
    book.convention(*_CONVENTIONS)


def add_facts(book: Book, settings: ValuationSettings) -> None:
    own = Text("Each basis's own interest, from issue", "El interés de cada base, desde el efecto")
    book.fact(CLOSING_DATE, settings.date)
    book.fact(LABELS["age"], _AGES[settings.age_basis])
    book.fact(Text("Between anniversaries", "Entre aniversarios"), _METHODS[settings.method])
    book.fact(Text("Discounted on", "Descuento"), settings.curve.name if settings.curve else own)


def add_bases(book: Book, result: Valuation) -> None:
    purpose = Text("The tables and interest of each product.", "Las tablas y el interés de cada producto.")
    products = result.products.values()
    bases = {
        Text("Pricing basis", "Base de tarifa"): [product.pricing for product in products],
        _RESERVING: [product.reserving for product in products],
        LABELS["best_estimate"]: [product.best_estimate or product.reserving for product in products],
    }
    columns = [Column("product", LABELS["product"], list(result.products))]
    for index, (band, some) in enumerate(bases.items()):
        columns += [
            Column(f"tables_{index}", Text("Tables", "Tablas"), map(_tables, some), group=band),
            Column(f"rate_{index}", Text("Interest", "Interés"), [b.interest.name for b in some], group=band),
        ]
    book.sheet(Text("Technical bases", "Bases técnicas"), purpose, stage="inputs").table("bases", columns)


def _tables(basis: Basis) -> str:
    names = (table.name for decrement in basis.decrements.values() for table in decrement.tables)
    return ", ".join(dict.fromkeys(names))

"""The workbook of `immunize`. Everything after the nominals is a formula."""

from __future__ import annotations

from actuarial.immunization.selection import Immunization
from actuarial.reports.immunize import results, workings
from actuarial.reports.toolkit import Book
from actuarial.text import Text

STRATEGIES = {
    "cash-flow": Text("Cash-flow matching", "Casamiento de flujos"),
    "duration": Text("Duration matching", "Inmunización por duraciones"),
    "horizon": Text("Horizon matching", "Casamiento por horizonte"),
    "dynamic": Text("Dynamic immunization", "Inmunización dinámica"),
    "key-rate": Text("Key-rate matching", "Casamiento por plazos clave"),
    "min-ria": Text("Least RIA", "RIA mínimo"),
}


def build(book: Book, result: Immunization) -> None:
    """Lay out the holdings, their flows against the payments, and the risk that remains."""
    _about(book, result)
    workings.build(book, result)
    results.build(book, result)


def _about(book: Book, result: Immunization) -> None:
    if result.feasible:
        book.describe(
            Text("Immunizing portfolio", "Cartera inmunizadora"),
            Text(
                "The bonds to hold, and how they match the payments. Change a nominal and the rest follows.",
                "Los bonos que mantener y su ajuste a los pagos. Cambie un nominal y el resto se recalcula.",
            ),
        )
    else:
        book.describe(
            Text("Nearest portfolio (not feasible)", "Cartera más próxima (no factible)"), results.NEAREST
        )
    mandate = result.problem.mandate
    book.fact(Text("Valuation date", "Fecha de valoración"), result.date.isoformat())
    if mandate.strategy:
        book.fact(Text("Strategy", "Estrategia"), STRATEGIES[mandate.strategy])
    if mandate.matched_years:
        book.fact(Text("Years of matched flows", "Años de flujos casados"), f"{mandate.horizon:g}")
    if result.legal_test:
        book.fact(Text("Legal test", "Contraste legal"), result.legal_test)
    book.fact(Text("Curve", "Curva"), result.problem.curve.name)
    book.fact(
        Text("Surplus is measured as", "El excedente se mide como"),
        Text("a ratio to the assets", "proporción del activo")
        if mandate.protect == "ratio"
        else Text("an amount", "importe"),
    )
    book.convention(
        Text(
            "Future premiums are receipts, together with the bonds' coupons and redemptions.",
            "Las primas futuras son cobros, junto con los cupones y las amortizaciones de los bonos.",
        ),
        Text(
            "Costs are at market prices with accrued interest. Values and durations are on the curve.",
            "Los costes son a precio de mercado con cupón corrido. Valores y duraciones se calculan con la curva.",
        ),
        Text(
            "Durations are modified durations, for a parallel move of the annual spot rates.",
            "Las duraciones son modificadas, ante un movimiento paralelo de los tipos al contado anuales.",
        ),
        Text(
            "A callable bond counts only for its coupons up to the first call.",
            "De un bono con amortización anticipada solo cuentan los cupones hasta la primera fecha de ejercicio.",
        ),
        Text(
            "The nominals come from the solver. The workbook measures any that you type, but does not optimise.",
            "Los nominales proceden del optimizador. El libro evalúa los que usted escriba, pero no optimiza.",
        ),
    )

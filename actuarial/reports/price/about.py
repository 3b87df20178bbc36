"""What About says of a product: its terms, its bases and the conventions behind the figures."""

from __future__ import annotations

from actuarial.decrements.decrement import Decrement
from actuarial.products.basis import Basis
from actuarial.products.policy import Policy
from actuarial.products.product import Product
from actuarial.products.terms import Benefit
from actuarial.projection.pricing import Pricing
from actuarial.reports.price import words
from actuarial.reports.toolkit import PERCENT, Book, in_words
from actuarial.text import Text, filled, joined

PREMIUM_SHEET = (
    Text("Premium", "Prima"),
    Text(
        "The equivalence principle: amount x probability x discount factor, summed for each promise.",
        "El principio de equivalencia: importe x probabilidad x factor de descuento, sumado por compromiso.",
    ),
)

_SUMMARY = Text(
    "One policy, from the tables' rates to its premium, reserves and immunization targets. Every figure is a live "
    "formula. This page describes the policy as it was written; Inputs has what the formulas now use.",
    "Una póliza, desde los tantos de las tablas hasta su prima, provisiones y objetivos de inmunización. Cada cifra "
    "es una fórmula. Esta hoja describe la póliza tal como se generó; la hoja Datos tiene lo que usan las fórmulas.",
)
_SEXES = {"M": Text("Man", "Hombre"), "F": Text("Woman", "Mujer")}
_LIVES = {
    "joint": Text("Two, to the first death", "Dos, hasta el primer fallecimiento"),
    "last-survivor": Text("Two, to the second death", "Dos, hasta el segundo fallecimiento"),
}
_TIMINGS = {
    "end-of-year": Text("paid at the end of the policy year", "pago al final del año de póliza"),
    "mid-year": Text("paid at mid-year", "pago a mitad de año"),
    "end-of-month": Text("paid at the end of the month", "pago al final del mes"),
    "advance": Text("in advance", "prepagable"),
    "arrears": Text("in arrears", "pospagable"),
}
_OF = {
    "amount": Text("of the amount", "del capital"),
    "premiums": Text("of the gross premiums paid", "de las primas de tarifa pagadas"),
    "reserve": Text("of the Zillmer reserve", "de la provisión de Zillmer"),
}
_FRACTIONAL = {
    "uniform": Text("Each cause uniform in its own table", "Cada causa, uniforme en su propia tabla"),
    "constant-force": Text("Constant force", "Tanto instantáneo constante"),
}
_FREQUENCIES = {
    1: Text("yearly", "anual"),
    2: Text("half-yearly", "semestral"),
    4: Text("quarterly", "trimestral"),
    12: Text("monthly", "mensual"),
}
_CONVENTIONS = (
    Text(
        "Time t is in years from issue. Rates are annual effective. Premiums are paid in advance, and are shown as "
        "the first year's total or the single premium.",
        "El tiempo t se mide en años desde la emisión. Los tipos son efectivos anuales. Las primas son prepagables y "
        "se muestran como el total del primer año o la prima única.",
    ),
    Text(
        "The reserve stands just before what falls due at t. The fund stands just after: it values the later flows.",
        "La provisión se toma justo antes de lo que vence en t; el fondo, justo después: valora los flujos siguientes.",
    ),
    Text(
        "Durations are modified, for a parallel move of the annual spot rates. Later years use today's forward curve.",
        "Las duraciones son modificadas, ante un movimiento paralelo de los tipos al contado. Los años futuros usan "
        "la curva a plazo de hoy.",
    ),
    Text(
        "Rows beyond the term are blank and fill in as it grows. An input that cannot be priced blanks the figures "
        "and shows a warning in red.",
        "Las filas más allá de la duración están en blanco y se rellenan al alargarla. Un dato que no se puede "
        "tarificar deja las cifras en blanco y muestra un aviso en rojo.",
    ),
)


def describe(book: Book, result: Pricing) -> None:
    """The title, the product and the conventions."""
    product = result.contract.product
    book.describe(product.name, _SUMMARY)
    book.fact(Text("Policy", "Póliza"), _policy(result.contract.policy))
    describe_product(book, product, product.bases)
    book.convention(*_CONVENTIONS)


def describe_product(book: Book, product: Product, bases: dict[str, Basis]) -> None:
    """The product's promises and these bases, in words."""
    if product.lives != "single":
        book.fact(Text("Lives", "Cabezas"), _LIVES[product.lives])
    for benefit in product.benefits:
        book.fact(joined(Text("Benefit", "Prestación"), words.CAUSES[benefit.on], by=": "), _benefit(benefit))
    book.fact(words.PREMIUMS, _premium(product))
    for key, basis in bases.items():
        which = words.BASES[key] if len(bases) > 1 else None
        for role, decrement in basis.decrements.items():
            book.fact(joined(words.DECREMENTS[role], which), _decrement(decrement))
        book.fact(joined(Text("Interest", "Interés"), which), basis.interest.name)
        book.fact(joined(Text("Within the year", "Dentro del año"), which), _FRACTIONAL[basis.fractional])
        if basis.expenses:
            kinds = dict.fromkeys(words.CAUSES[expense.kind] for expense in basis.expenses)
            book.fact(joined(words.EXPENSES, which), joined(*kinds))
        if basis.lapses:
            book.fact(joined(Text("Lapses", "Caídas"), which), _by_year(basis.lapses))
    if product.pricing.disability and "disabled" not in product.states:
        book.convention(Text("Disability ends the contract.", "La invalidez extingue el contrato."))


def _by_year(shares: tuple[float, ...]) -> Text:
    return joined(*(in_words(share, PERCENT) for share in shares), by="; ")


def _policy(policy: Policy) -> Text:
    lives = [
        joined(_SEXES.get(life.sex or ""), filled(Text("aged {}", "de {} años"), life.age), by=" ")
        for life in policy.lives
    ]
    term = filled(Text("term of {} years", "duración de {} años"), policy.term)
    issued = filled(Text("issued in {}", "emitida en {}"), policy.issue_year)
    return joined(
        *lives,
        term if policy.term else Text("whole life", "vitalicia"),
        issued if policy.issue_year else None,
    )


def _benefit(benefit: Benefit) -> Text:
    timing = benefit.timing or {
        "death": "end-of-year",
        "disability": "end-of-year",
        "survival": "advance",
    }.get(benefit.on)
    shares = _by_year(benefit.share)
    parts = (
        (timing, _TIMINGS.get(timing or "")),
        (benefit.on == "survival", _FREQUENCIES[benefit.frequency]),
        (
            benefit.state,
            filled(Text("only while {}", "solo en el estado: {}"), words.STATES.get(benefit.state or "")),
        ),
        (benefit.deferred, filled(Text("deferred {} years", "diferida {} años"), benefit.deferred)),
        (benefit.years, filled(Text("for at most {} years", "como máximo {} años"), benefit.years)),
        (benefit.guaranteed, filled(Text("guaranteed {} years", "garantizada {} años"), benefit.guaranteed)),
        (benefit.growth or benefit.increase, Text("changing each year", "variable cada año")),
        (benefit.decreasing, Text("falling in equal steps", "decreciente linealmente")),
        (benefit.loan_rate is not None, Text("following a loan", "vinculada a un préstamo")),
        (benefit.reversion is not None, Text("reverting to the survivor", "reversible al superviviente")),
        (not benefit.accelerated, Text("the other cover goes on", "las demás coberturas continúan")),
    )
    return joined(joined(shares, _OF[benefit.of], by=" "), *(text for applies, text in parts if applies))


def _premium(product: Product) -> Text:
    premium = product.premium
    if product.has_single_premium:
        return Text("Single", "Única")
    years = premium.years or product.annuity_start
    return joined(
        Text("Growing", "Creciente") if premium.growth else Text("Level", "Nivelada"),
        _FREQUENCIES[premium.frequency],
        filled(Text("for {} years", "durante {} años"), years) if years else None,
        Text("with waiver", "con exoneración del pago") if premium.waiver else None,
    )


def _decrement(decrement: Decrement) -> Text:
    ages = Text("{} (ages {} to {})", "{} (edades {} a {})")
    tables = dict.fromkeys(
        filled(ages, table.name, table.first_age, table.last_age) for table in decrement.tables
    )
    adjustments = (
        (decrement.depends_on_sex, Text("by sex", "por sexo")),
        (
            decrement.unisex is not None,
            filled(Text("unisex, {:.0%} men", "unisex, {:.0%} de hombres"), decrement.unisex or 0),
        ),
        (decrement.scale != 1, filled("x {:g}", decrement.scale)),
        (decrement.extra, filled("+ {:g}", decrement.extra)),
        (decrement.age_shift, filled(Text("age {:+d}", "edad {:+d}"), decrement.age_shift)),
        (decrement.close, Text("closed after its last age", "cerrada tras su última edad")),
    )
    return joined(*tables, *(text for applies, text in adjustments if applies))

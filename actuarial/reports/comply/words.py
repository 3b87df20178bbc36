"""The prose of the technical basis: what it rests on, its definitions, and its readings of the law."""

from __future__ import annotations

from collections.abc import Iterator

from actuarial.rates.curve import Curve, FlatCurve, SpotCurve
from actuarial.regulation.compliance import Compliance
from actuarial.regulation.rules import METHODS
from actuarial.regulation.verdict import OUTCOMES
from actuarial.reports.comply.live import WITH_CONDITIONS
from actuarial.reports.toolkit import Book
from actuarial.text import Text, joined, sentence

_DEFINITIONS = (
    (
        Text("Time", "Plazo"),
        Text(
            "Years from the valuation: whole calendar months over 12, plus the leftover days' share of a month.",
            "Años desde la valoración: meses naturales completos entre 12, más la fracción de mes restante.",
        ),
    ),
    (
        Text("Present value", "Valor actual"),
        Text(
            "The sum of F v, with v = (1 + i)^-t and i the annual effective spot rate for the flow's own term t.",
            "Suma de F v, con v = (1 + i)^-t, siendo i el tipo al contado efectivo anual del plazo t del flujo.",
        ),
    ),
    (
        Text("Modified duration", "Duración corregida"),
        Text(
            "The sum of t F v / (1 + i), over the present value. For payments, F is the probable amount.",
            "Suma de t F v / (1 + i), entre el valor actual. En los pagos, F es el importe probable.",
        ),
    ),
    (
        Text("Convexity", "Convexidad"),
        Text(
            "The sum of t (t + 1) F v / (1 + i)^2, over the present value.",
            "Suma de t (t + 1) F v / (1 + i)^2, entre el valor actual.",
        ),
    ),
    (
        Text("Sensitivity", "Sensibilidad"),
        Text(
            "(Value before - value after a change) / value before: a for the receipts, l for the payments.",
            "(Valor antes - valor después de la perturbación) / valor antes: a en los cobros, l en los pagos.",
        ),
    ),
    (
        Text("Absolute immunization risk (RIA)", "Riesgo de inmunización absoluto (RIA)"),
        Text(
            "The integral over time of the absolute cumulative present value of receipts less payments, over the "
            "receipts' value: the mean time between them. For the surplus ratio, the payments are first scaled "
            "to the receipts' value.",
            "Integral en el tiempo del valor absoluto del valor actual acumulado de cobros menos pagos, entre el "
            "valor de los cobros: el plazo medio que los separa. Para el ratio de excedente, los pagos se llevan "
            "antes a la escala del valor de los cobros.",
        ),
    ),
)
_BALANCE = Text(
    "The opening balance accrues at the rate for its sign, and the month's flows at the reinvestment rate. The "
    "operation ends in the month of its last flow. Flows before the valuation count as zero in the limits.",
    "El saldo inicial se capitaliza al tipo que corresponde a su signo, y los flujos del mes al de reinversión. La "
    "operación termina en el mes de su último flujo. En los límites, los flujos anteriores a la valoración son cero.",
)
_HOLDINGS = Text(
    "Only eligible holdings count, and of a callable bond only the coupons up to its first call. Cash and money "
    "funds are a receipt at time 0. The provision is the value of payments less premiums, before any floor.",
    "Solo computan los activos aptos y, de un bono rescatable, los cupones hasta la primera opción. La tesorería y "
    "los fondos monetarios son un cobro inmediato. La provisión es el valor de pagos menos primas, sin mínimos.",
)
_UNTESTED = Text(
    "The insurer answers for what no figure here shows: that the assets are traded and of the kind stated; the "
    "conditions on structured assets; that equity is listed and diversified and its returns stay in the "
    "operation; the yearly surrender analysis; and that the tests hold between reviews.",
    "La entidad responde de lo que aquí no se cifra: que los activos son negociables y de la clase indicada; los "
    "requisitos de los estructurados; que la renta variable cotiza, está diversificada y sus rendimientos quedan "
    "en la operación; el análisis anual de rescates; y que las pruebas se cumplen entre revisiones.",
)


def describe(book: Book, result: Compliance) -> None:
    """The title, and the basis on About."""
    rules, settings = result.settings.rules, result.settings
    book.describe(
        Text("Financial technical basis", "Base técnica financiera"),
        Text(
            "The proof that the assigned assets match the liabilities, under art. 33.2 of the ROSSP.",
            "Acreditación de la adecuación de los activos asignados a las obligaciones (art. 33.2 del ROSSP).",
        ),
    )
    book.fact(Text("Rules", "Normativa"), rules.title)
    book.fact(Text("Legal texts used", "Textos legales utilizados"), rules.texts)
    undated = Text(
        "Not given. Time 0 is taken as a 31 December.",
        "No indicada. El momento 0 se toma como un 31 de diciembre.",
    )
    book.fact(Text("Valuation date", "Fecha de valoración"), result.flows.date or undated)
    book.fact(Text("Market curve", "Curva de mercado"), _origin(result.curve))
    if result.cash_flow_matching and settings.reinvest:
        book.fact(Text("Reinvestment", "Reinversión"), _origin(settings.reinvest))
    if result.business.general_rate:
        book.fact(Text("General rate", "Tipo general"), _origin(result.business.general_rate))
    for method, proof in result.proofs.items():
        book.fact(
            METHODS[method],
            sentence(
                "On the original inputs: {matching}; {with_conditions}: {conditions}.",
                "Con los datos originales: {matching}; {with_conditions}: {conditions}.",
                matching=OUTCOMES[proof.matching.passed],
                with_conditions=WITH_CONDITIONS,
                conditions=OUTCOMES[result.conditions_met(method)],
            ),
        )
    book.convention(
        Text(
            "Amounts, rates and limits are live. Dates, key terms, eligibility, purchase yields and the payments "
            "that equity backs are fixed: run the program again to change them.",
            "Importes, tipos y límites se recalculan. Fechas, plazos, aptitud, TIR de compra y pagos cubiertos con "
            "renta variable son fijos: para cambiarlos, vuelva a ejecutar el programa.",
        )
    )


def _origin(curve: Curve) -> Text:
    if isinstance(curve, FlatCurve):
        return sentence("A flat rate of {rate:.4%}.", "Tipo constante del {rate:.4%}.", rate=curve.rate)
    if not isinstance(curve, SpotCurve):
        return sentence(
            "{name}: a fitted or shifted curve.", "{name}: curva ajustada o desplazada.", name=curve.name
        )
    beyond = Text(" The last forward rate is carried on.", " Se prolonga el último tipo implícito.")
    return sentence(
        "{name}: {count} spot rates up to {last:g} years, with log-linear discount factors between them.{beyond}",
        "{name}: {count} tipos al contado hasta {last:g} años, con factores de descuento log-lineales.{beyond}",
        name=curve.name,
        count=len(curve.terms),
        last=curve.terms[-1],
        beyond=beyond if curve.extrapolate else "",
    )


def define(book: Book, result: Compliance) -> None:
    """The Definitions sheet."""
    purpose = Text(
        "The definitions used, and the readings taken of the law.",
        "Las definiciones empleadas y las interpretaciones de la norma.",
    )
    sheet = book.sheet(Text("Definitions", "Definiciones"), purpose, stage="results")
    sheet.heading(Text("Definitions", "Definiciones"))
    for label, text in (*_DEFINITIONS, *_particulars(result)):
        sheet.fact(label, text)
    sheet.heading(
        Text(
            "Readings, where the text is silent or unclear",
            "Interpretaciones, donde la norma calla o es dudosa",
        )
    )
    readings = result.settings.readings
    for name in result.readings:
        label = Text("By default", "Por defecto") if readings.is_default(name) else Text("Chosen", "Elegida")
        sheet.fact(label, joined(readings.text(name), f"[{name}={readings[name]}]", by=" "))
    sheet.heading(Text("Not tested", "No se comprueba"))
    sheet.note(_UNTESTED)


def _particulars(result: Compliance) -> Iterator[tuple[Text, Text]]:
    rules = result.settings.rules.duration.key_terms
    chooser = Text("The insurer chose the others.", "La entidad ha elegido los demás.")
    if result.settings.key_terms is None:
        chooser = Text(
            "The others lie as close together as that allows, so that every part of the curve is tested.",
            "Los demás están tan próximos como ello permite, para contrastar todos los tramos de la curva.",
        )
    yield (
        Text("Key terms, and why", "Plazos representativos y su elección"),
        sentence(
            "Under {rule} they include the terms of the first and last flows, and any between are at "
            "least {gap:g} years from the next. {why}",
            "Según el {rule} incluyen los del primer y el último flujo, y los intermedios distan al menos "
            "{gap:g} años de los contiguos. {why}",
            rule=rules.spacing.article,
            gap=rules.spacing.value,
            why=chooser,
        ),
    )
    if result.cash_flow_matching:
        yield Text("Balance", "Saldo financiero"), _BALANCE
        simplified = Text(
            "Simplified: payments on the 15th, receipts on the month's last day.",
            "Simplificado: pagos el día 15 y cobros el último día del mes.",
        )
        exact = Text("Each flow accrues from its own date.", "Cada flujo se capitaliza desde su fecha.")
        yield (
            Text("Timing in the month", "Momento dentro del mes"),
            simplified if result.settings.mid_month else exact,
        )
    if result.positions:
        yield Text("Holdings and provision", "Cartera y provisión"), _HOLDINGS
    if not result.flows.causes:
        yield (
            Text("Contingencies", "Contingencias"),
            Text(
                "The flows file does not split the payments by contingency; only their total is shown.",
                "El fichero de flujos no desglosa los pagos por contingencia; solo se muestra su total.",
            ),
        )

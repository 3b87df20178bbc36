"""The sheets of each product's benefits and expenses."""

from __future__ import annotations

from actuarial.input_template.fields import FREQUENCIES, STATES, YES_NO, Page, ask, words
from actuarial.input_template.products import PRODUCT
from actuarial.text import Text

BENEFITS = Page(
    Text("Benefits", "Garantías"),
    Text("A row for each benefit of each product.", "Una fila por cada garantía de cada producto."),
    (
        PRODUCT,
        ask(
            "on",
            "contingencia",
            "text",
            "Survival is an annuity.",
            "Supervivencia es una renta.",
            words(
                death="fallecimiento",
                disability="invalidez",
                maturity="vencimiento",
                survival="supervivencia",
                surrender="rescate",
            ),
            required=True,
        ),
        ask(
            "share",
            "proporción",
            "list",
            "The multiple paid; blank for 1. By policy year: 90%; 95%.",
            "Múltiplo que se paga; en blanco, 1. Por año de póliza: 90%; 95%.",
        ),
        ask(
            "of",
            "calculada sobre",
            "text",
            "Blank for the amount. The reserve is for surrender only.",
            "En blanco, el capital. La provisión, solo para el rescate.",
            words(amount="capital", premiums="primas", reserve="provisión"),
        ),
        ask(
            "timing",
            "momento del pago",
            "text",
            "Blank for the end of the year, or an annuity in advance.",
            "En blanco, a fin de año, o renta prepagable.",
            words(
                end_of_year="fin de año",
                mid_year="mitad de año",
                end_of_month="fin de mes",
                advance="prepagable",
                arrears="pospagable",
            ),
        ),
        ask(
            "frequency",
            "pagos al año",
            "text",
            "Annuity payments or loan repayments a year.",
            "Pagos de la renta o cuotas del préstamo al año.",
            FREQUENCIES,
        ),
        ask(
            "deferred",
            "diferimiento",
            "integer",
            "Years from issue until it starts.",
            "Años desde la emisión hasta su inicio.",
        ),
        ask(
            "years",
            "temporalidad",
            "integer",
            "The most years that it lasts. Blank for the term.",
            "Años que dura como máximo. En blanco, hasta el vencimiento.",
        ),
        ask(
            "guaranteed",
            "años garantizados",
            "integer",
            "Years of an annuity that are paid come what may.",
            "Años de renta cierta.",
        ),
        ask("growth", "crecimiento", "rate", "Compound yearly growth.", "Crecimiento anual acumulativo."),
        ask(
            "increase",
            "incremento anual",
            "number",
            "Money added each year.",
            "Importe que se añade cada año.",
        ),
        ask(
            "decreasing",
            "decreciente",
            "text",
            "The sum falls in equal yearly steps.",
            "El capital baja en escalones anuales iguales.",
            YES_NO,
        ),
        ask(
            "loan_rate",
            "interés del préstamo",
            "rate",
            "The sum follows a loan at this annual effective rate.",
            "El capital sigue un préstamo francés a este tipo efectivo anual.",
        ),
        ask(
            "state",
            "estado",
            "text",
            "Pay only in this state. Disabled makes a disability annuity.",
            "Se paga solo en este estado. Con inválido es una renta de invalidez.",
            STATES,
        ),
        ask(
            "accelerated",
            "anticipo",
            "text",
            "Disability capital ends the contract unless you say no.",
            "El capital de invalidez extingue el contrato salvo que indique no.",
            YES_NO,
        ),
        ask(
            "reversion",
            "reversión",
            "probability",
            "The share paid to the survivor of two lives.",
            "Parte de la renta que cobra el superviviente.",
        ),
        ask(
            "reversion_on",
            "reversión al fallecer",
            "text",
            "Whose death reduces the annuity. Blank for the first life.",
            "Qué fallecimiento reduce la renta. En blanco, el de la primera cabeza.",
            words(first_life="la primera", either_life="cualquiera"),
        ),
    ),
)

EXPENSES = Page(
    Text("Expenses", "Gastos"),
    Text(
        "A row for each expense of each product, if it has any.",
        "Una fila por cada gasto de cada producto, si los tiene.",
    ),
    (
        PRODUCT,
        ask(
            "kind",
            "clase",
            "text",
            "Acquisition is paid once, the others every year.",
            "La adquisición se paga una vez; los demás, cada año.",
            words(
                acquisition="adquisición",
                commission="comisión",
                collection="cobro",
                administration="administración",
            ),
            required=True,
        ),
        ask("fixed", "fijo", "number", "Money a year.", "Importe anual."),
        ask("per_amount", "sobre capital", "probability", "Share of the amount.", "Proporción del capital."),
        ask(
            "per_premium",
            "sobre prima",
            "list",
            "Share of the gross premium. By policy year: 30%; 5%.",
            "Proporción de la prima de tarifa. Por año de póliza: 30%; 5%.",
        ),
        ask(
            "inflation",
            "inflación",
            "rate",
            "Raises all but the share of the premium.",
            "Revaloriza todo salvo la proporción de la prima.",
        ),
        ask(
            "frequency",
            "pagos al año",
            "text",
            "For administration. Blank for 1.",
            "Para la administración. En blanco, 1.",
            FREQUENCIES,
        ),
    ),
)

"""The sheets of a closing: its settings, policies, curve, bonds and holdings."""

from __future__ import annotations

from dataclasses import replace

from actuarial.input_template.fields import FREQUENCIES, SEXES, STATES, YES_NO, Page, ask, codes, words
from actuarial.input_template.products import PRODUCT
from actuarial.text import Text

_METHODS = words(cash_flow="casamiento de flujos", duration="duraciones")

SETTINGS = Page(
    Text("Settings", "Opciones"),
    Text("One row of choices for the whole run.", "Una sola fila con las opciones de todo el cálculo."),
    (
        ask(
            "date",
            "fecha de cierre",
            "date",
            "Needed to value policies and to buy bonds.",
            "Necesaria para valorar pólizas y comprar bonos.",
        ),
        ask(
            "discount",
            "descuento",
            "text",
            "What the provision is discounted on. Blank for each product's own interest.",
            "Con qué se descuenta la provisión. En blanco, el interés de cada producto.",
            words(curve="curva", product="producto"),
        ),
        ask(
            "strategy",
            "estrategia",
            "text",
            "How the bonds must match. Blank for the legal test, or else duration.",
            "Cómo deben casar los bonos. En blanco, el contraste legal o, si no, duraciones.",
            _METHODS
            | words(horizon="horizonte", dynamic="dinámica", key_rate="tipos clave", min_ria="RIA mínimo"),
        ),
        ask(
            "test",
            "contraste legal",
            "text",
            "The method that the bonds are bought to pass. Blank tests both, and buys for neither.",
            "Método que deben cumplir los bonos comprados. En blanco se contrastan ambos, sin exigirlos.",
            _METHODS,
        ),
        ask(
            "rules",
            "normativa",
            "text",
            "Blank for the Orden of 2007.",
            "En blanco, la Orden de 2007.",
            codes("2007", "1998") | words(review_2013="revisión de 2013"),
        ),
        ask(
            "key_terms",
            "plazos clave",
            "text",
            "The years between the first and last flows, as 5; 10; 20. Blank for every two years.",
            "Los años entre el primer y el último flujo, como 5; 10; 20. En blanco, cada dos años.",
        ),
        ask(
            "reinvest",
            "tipo de reinversión",
            "rate",
            "Without it, cash-flow matching is not assessed.",
            "Sin él no se evalúa el casamiento de flujos.",
        ),
        ask(
            "general_rate",
            "tipo general",
            "rate",
            "The reserving rate after a breach, to show its cost.",
            "Tipo de provisión tras un incumplimiento, para mostrar su coste.",
        ),
        ask(
            "premium_rate",
            "tipo de la prima",
            "rate",
            "Caps the reserving rate under duration matching.",
            "Limita el tipo de provisión en el método de duraciones.",
        ),
        ask(
            "max_ria",
            "RIA máximo",
            "number",
            "A cap on immunization risk, in years.",
            "Límite del riesgo de inmunización, en años.",
        ),
        ask(
            "extrapolate",
            "extrapolación",
            "text",
            "Blank refuses any flow beyond a curve.",
            "En blanco se rechaza todo flujo posterior a la curva.",
            words(flat_forward="forward constante"),
        ),
        ask(
            "close_table",
            "cerrar tablas",
            "text",
            "Whoever outlives a mortality table dies in the next year.",
            "Quien supera la última edad de una tabla de mortalidad fallece al año siguiente.",
            YES_NO,
        ),
    ),
)

POLICIES = Page(
    Text("Policies", "Pólizas"),
    Text("A row for each policy in the portfolio.", "Una fila por cada póliza de la cartera."),
    (
        ask(
            "policy_id",
            "póliza",
            "text",
            "Each policy's own code.",
            "Código propio de cada póliza.",
            required=True,
        ),
        PRODUCT,
        ask("birth_date", "fecha de nacimiento", "date", "The insured's.", "Del asegurado.", required=True),
        ask("sex", "sexo", "sex", "The insured's.", "Del asegurado.", SEXES, required=True),
        ask(
            "issue_date",
            "fecha de efecto",
            "date",
            "When the policy started.",
            "Inicio de la póliza.",
            required=True,
        ),
        ask(
            "term", "duración", "integer", "Years. Blank for whole life.", "Años. En blanco si es vitalicia."
        ),
        ask(
            "amount",
            "capital",
            "number",
            "Sum insured, or an annuity's yearly amount.",
            "Capital asegurado, o importe anual de la renta.",
            required=True,
        ),
        ask(
            "premium",
            "prima",
            "number",
            "The yearly premium really charged. Blank for the product's.",
            "Prima anual realmente cobrada. En blanco, la del producto.",
        ),
        ask(
            "count",
            "número de pólizas",
            "number",
            "Equal policies in this row. Blank for 1.",
            "Pólizas iguales en esta fila. En blanco, 1.",
        ),
        ask(
            "group",
            "grupo",
            "text",
            "For totals and targets by group.",
            "Para totales y objetivos por grupo.",
        ),
        ask(
            "second_birth_date",
            "fecha de nacimiento 2",
            "date",
            "The second life's.",
            "De la segunda cabeza.",
        ),
        ask("second_sex", "sexo 2", "sex", "The second life's.", "De la segunda cabeza.", SEXES),
        ask(
            "state",
            "estado",
            "text",
            "Blank if nothing has happened. Dead, within a guarantee.",
            "En blanco si nada ha ocurrido. Fallecido, dentro del periodo garantizado.",
            STATES | words(dead="fallecido"),
        ),
    ),
)

CURVE = Page(
    Text("Curve", "Curva"),
    Text(
        "The market's spot rates on the closing date.",
        "Los tipos al contado del mercado en la fecha de cierre.",
    ),
    (
        ask("term", "plazo", "number", "Years.", "Años.", required=True),
        ask("rate", "tipo", "rate", "Annual effective.", "Efectivo anual.", required=True),
    ),
)

_BOND = (
    ask("id", "bono", "text", "An ISIN or any code.", "El ISIN u otro código.", required=True),
    ask(
        "coupon",
        "cupón",
        "rate",
        "A year; 0 for a zero-coupon bond.",
        "Anual; 0 si es cupón cero.",
        required=True,
    ),
    ask("maturity", "vencimiento", "date", "The redemption date.", "Fecha de amortización.", required=True),
    ask(
        "frequency",
        "frecuencia",
        "integer",
        "Coupons a year. Blank for 1.",
        "Cupones al año. En blanco, 1.",
        FREQUENCIES,
    ),
    ask(
        "day_count",
        "base de cálculo",
        "text",
        "Blank for ACT/ACT.",
        "En blanco, ACT/ACT.",
        codes("ACT/ACT", "ACT/365", "ACT/360", "30/360", "30E/360"),
    ),
    ask(
        "issue_date",
        "fecha de emisión",
        "date",
        "For an odd first coupon.",
        "Para un primer cupón irregular.",
    ),
    ask(
        "call_date",
        "amortización anticipada",
        "date",
        "The first call date, if any.",
        "Primera fecha de amortización anticipada, si la hay.",
    ),
    ask("rating", "calificación", "text", "Such as AA- or Baa1.", "Como AA- o Baa1."),
    ask("issuer", "emisor", "text", "The issuer's name.", "Nombre del emisor."),
    ask(
        "issuer_type",
        "tipo de emisor",
        "text",
        "Blank for private.",
        "En blanco, privado.",
        words(private="privado", public="público", spain="España"),
    ),
)
_PRICE = ask(
    "price",
    "precio",
    "number",
    "Clean, per 100 of nominal, on the closing date.",
    "Ex cupón, por 100 de nominal, en la fecha de cierre.",
    required=True,
)

BONDS = Page(
    Text("Bonds", "Bonos"),
    Text(
        "The bonds on offer, from which the portfolio is built.",
        "Los bonos disponibles, con los que se construye la cartera.",
    ),
    (*_BOND[:3], _PRICE, *_BOND[3:]),
)

HOLDINGS = Page(
    Text("Holdings", "Activos"),
    Text(
        "The bonds already assigned, if any. The legal tests then apply to them, not to the portfolio built.",
        "Los bonos ya asignados, si los hay. Se contrastan ellos, y no la cartera construida.",
    ),
    (
        _BOND[0],
        ask(
            "nominal", "nominal", "number", "The face value held.", "Valor nominal en cartera.", required=True
        ),
        ask(
            "purchase_price",
            "precio de compra",
            "number",
            "Clean, per 100 of nominal.",
            "Ex cupón, por 100 de nominal.",
            required=True,
        ),
        ask(
            "purchase_date",
            "fecha de compra",
            "date",
            "When it was bought.",
            "Fecha de adquisición.",
            required=True,
        ),
        *_BOND[1:3],
        replace(_PRICE, required=False),
        *_BOND[3:],
    ),
)

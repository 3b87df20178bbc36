"""The columns of a policy file."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from actuarial.choices import SEXES, Choices
from actuarial.products.keys import MAX_AMOUNT, MAX_YEARS
from actuarial.products.policy import PolicyTerms
from actuarial.products.terms import STATE_WORDS
from actuarial.readers.key_columns import key_columns
from actuarial.readers.sheet import InputColumn
from actuarial.text import Text, joined

_AMBIGUOUS_RATE = 0.15
"""Policies have been sold at 0.15% and 0.25%, and none at 15%."""

_FREQUENCIES = Choices(
    {
        1: ("anual", "annual", "annually", "yearly"),
        2: ("semestral", "half-yearly", "semi-annual"),
        4: ("trimestral", "quarterly"),
        12: ("mensual", "monthly"),
    }
)
# The Spanish heading comes first, unless the key declares one. The others are only `alike`: files had them
# before these columns were read, and must keep their figures.
_HEADINGS = {
    "interest": (
        "interés técnico",
        "tipo técnico",
        "tipo de interés técnico",
        "interés garantizado",
        "technical rate",
        "technical interest",
        "guaranteed rate",
    ),
    "maturity_date": ("vencimiento", "maturity", "expiry date", "end date"),
    "entry_age": ("edad de entrada", "edad de contratación", "age at entry", "age at issue", "issue age"),
    "start_date": ("fecha de inicio de la renta", "annuity start date"),
    "current_amount": (
        "capital o renta actual",
        "capital actual",
        "renta anual actual",
        "current sum insured",
    ),
    "growth": ("revalorización de la renta", "annuity growth"),
    "premium_years": ("años de pago de primas", "premium term"),
    "premium_frequency": ("primas al año", "frecuencia de primas", "periodicidad de la prima"),
    "mortality_scale": ("factor de mortalidad",),
    "paid_up": ("póliza reducida",),
    "balance": ("saldo de la cuenta", "account balance"),
}


def _term_columns() -> Iterator[InputColumn]:
    """A column for each of `PolicyTerms`. An extract has many others, so one that only looks alike is no error."""
    for key, column in key_columns(PolicyTerms).items():
        spanish, *alike = filter(None, (column.spanish, *_HEADINGS.get(key, ())))
        column = replace(
            column, spanish=spanish, alike=tuple(alike), near_miss="warn", ambiguous_from=_AMBIGUOUS_RATE
        )
        if key == "premium_frequency":
            column = replace(column, kind="text", choices=_FREQUENCIES)
        yield replace(column, kind="share") if column.unit == "factor" else column


TERMS = tuple(_term_columns())
PRODUCT = InputColumn(
    "product",
    "text",
    ("modalidad",),
    spanish="producto",
    help=Text("The product's name: its file's stem, or as on the Products sheet."),
    holds="product",
)
STATE = InputColumn(
    "state",
    "text",
    ("status", "situación"),
    spanish="estado",
    help=Text(
        "For two lives, who is alive. Dead, while a guarantee or a certain capital is owed. "
        "Blank for the state at issue."
    ),
    required=False,
    choices=Choices(
        {"": ("en vigor", "vigente", "in force"), **STATE_WORDS, "dead": ("fallecido", "fallecida")}
    ),
    default="",
)
COLUMNS = (
    InputColumn(
        "policy_id",
        "text",
        ("policy", "id", "policy number", "número de póliza", "nº póliza"),
        spanish="póliza",
        help=Text(
            "Each policy's own code. Leading zeros are kept. Later rows with the same code are bad rows."
        ),
    ),
    PRODUCT,
    InputColumn(
        "birth_date",
        "date",
        ("date of birth", "dob", "nacimiento"),
        spanish="fecha de nacimiento",
        help=Text("The insured's."),
        unless=("entry_age",),
    ),
    InputColumn("sex", "sex", ("gender",), spanish="sexo", help=Text("The insured's."), choices=SEXES),
    InputColumn(
        "issue_date",
        "date",
        ("efecto", "fecha de emisión", "fecha de inicio"),
        spanish="fecha de efecto",
        help=Text("When the policy started. A generational table takes its year from it."),
        last_resort="start date",
    ),
    InputColumn(
        "term",
        "integer",
        ("policy term", "plazo"),
        spanish="duración",
        help=Text("Years. Blank for whole life."),
        unless=("maturity_date",),
        blank=True,
        low=1,
        high=MAX_YEARS,
        unit="years",
    ),
    InputColumn(
        "amount",
        "number",
        ("sum insured", "sum assured", "capital asegurado", "importe"),
        spanish="capital",
        help=Text("One policy's sum insured, or its annuity's yearly amount, at issue."),
        unless=("current_amount", "balance"),
        blank=True,
        high=MAX_AMOUNT,
        unit="money",
    ),
    InputColumn(
        "premium",
        "number",
        ("annual premium", "prima anual"),
        spanish="prima",
        help=joined(
            Text(
                "What one policy is really charged: its first year's total, or its single premium. "
                "Blank for the tariff's."
            ),
            Text("For renewable cover, the current year's. An account has no tariff."),
            by=" ",
        ),
        required=False,
        low=0,
        high=MAX_AMOUNT,
        unit="money",
    ),
    InputColumn(
        "count",
        "number",
        ("policy count",),
        spanish="número de pólizas",
        help=Text("The equal policies in the row; it may be a fraction. A blank cell gives a warning."),
        required=False,
        low=0,
        high=1e9,
        default=1,
    ),
    InputColumn(
        "group",
        "text",
        ("cartera",),
        spanish="grupo",
        help=Text("For totals and targets by group."),
        required=False,
    ),
    InputColumn(
        "second_birth_date",
        "date",
        ("birth date 2", "segunda fecha de nacimiento"),
        spanish="fecha de nacimiento 2",
        help=Text("The second life's."),
        required=False,
    ),
    InputColumn(
        "second_sex",
        "sex",
        ("sex 2", "segundo sexo"),
        spanish="sexo 2",
        help=Text("The second life's."),
        required=False,
        choices=SEXES,
    ),
    STATE,
    *TERMS,
)

"""The columns of the sheet Settings: options of the commands that `run` calls, as those declare them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from actuarial.api.comply import comply
from actuarial.api.immunize import immunize
from actuarial.api.value import value
from actuarial.choices import YES_NO, Choices
from actuarial.options import parameters_of
from actuarial.readers.sheet import InputColumn
from actuarial.text import Text, joined

_SPANISH_CHOICES = {
    "cash-flow": "casamiento de flujos",
    "duration": "duraciones",
    "horizon": "horizonte",
    "dynamic": "dinámica",
    "key-rate": "tipos clave",
    "min-ria": "RIA mínimo",
    "flat-forward": "forward constante",
}


def _option(command: Callable[..., Any], name: str, spanish: str, note: str = "", **cell: Any) -> InputColumn:
    """The command's option under that Spanish heading. `cell` has what is written otherwise in a cell."""
    (parameter,) = (found for found in parameters_of(command) if found.name == name)
    option, column = parameter.option, dict[str, Any]()
    if parameter.kind is bool:
        column["choices"] = YES_NO
    elif parameter.choices:
        column["choices"] = Choices({word: _SPANISH_CHOICES.get(word, word) for word in parameter.choices})
    elif parameter.kind in (int, float):
        column["kind"] = "rate" if option.unit == "rate" else "integer" if parameter.kind is int else "number"
    if option.within:
        column |= {"low": option.within.low, "high": option.within.high}
    unit = Text("In years.") if option.unit == "years" else None
    help = joined(option.help, unit, note, by=" ")
    return InputColumn(name, spanish=spanish, help=help, required=False, **column | cell)


COLUMNS = (
    _option(
        value, "date", "fecha de cierre", Text("Needed to value policies and to buy bonds."), kind="date"
    ),
    InputColumn(
        "discount",
        spanish="descuento",
        help=Text("What the provision is discounted on. Blank for each product's own interest."),
        required=False,
        choices=Choices({"curve": "curva", "product": "producto"}),
    ),
    _option(immunize, "strategy", "estrategia", Text("Blank for the legal test, or else duration.")),
    _option(
        comply,
        "test",
        "contraste legal",
        Text("The bonds are bought to pass it. Blank tests both, and buys for neither."),
    ),
    _option(
        comply,
        "rules",
        "normativa",
        Text("Blank for the Orden of 2007."),
        choices=Choices({"2007": "2007", "1998": "1998", "review-2013": "revisión de 2013"}),
    ),
    _option(
        comply,
        "key_terms",
        "plazos clave",
        Text("Those between the first and last flows, as 5; 10; 20. Blank for every two years."),
    ),
    _option(comply, "reinvest", "tipo de reinversión", kind="rate"),
    _option(comply, "general_rate", "tipo general", kind="rate"),
    _option(comply, "premium_rate", "tipo de la prima"),
    _option(immunize, "max_ria", "RIA máximo"),
    _option(value, "extrapolate", "extrapolación"),
    _option(value, "close_table", "cerrar tablas"),
)

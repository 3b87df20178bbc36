"""The columns of the sheet Settings: options of the commands that `run` calls."""

from __future__ import annotations

from functools import partial

from actuarial.choices import YES_NO, Choices
from actuarial.readers.sheet import InputColumn
from actuarial.text import Text

_setting = partial(InputColumn, required=False)

_METHODS = {"cash-flow": "casamiento de flujos", "duration": "duraciones"}
_STRATEGIES = {
    "horizon": "horizonte",
    "dynamic": "dinámica",
    "key-rate": "tipos clave",
    "min-ria": "RIA mínimo",
}

COLUMNS = (
    _setting(
        "date", "date", spanish="fecha de cierre", help=Text("Needed to value policies and to buy bonds.")
    ),
    _setting(
        "discount",
        spanish="descuento",
        help=Text("What the provision is discounted on. Blank for each product's own interest."),
        choices=Choices({"curve": "curva", "product": "producto"}),
    ),
    _setting(
        "strategy",
        spanish="estrategia",
        help=Text("How the bonds must match. Blank for the legal test, or else duration."),
        choices=Choices(_METHODS | _STRATEGIES),
    ),
    _setting(
        "test",
        spanish="contraste legal",
        help=Text("The method that the bonds are bought to pass. Blank tests both, and buys for neither."),
        choices=Choices(_METHODS),
    ),
    _setting(
        "rules",
        spanish="normativa",
        help=Text("Blank for the Orden of 2007."),
        choices=Choices({"2007": "2007", "1998": "1998", "review-2013": "revisión de 2013"}),
    ),
    _setting(
        "key_terms",
        spanish="plazos clave",
        help=Text("The years between the first and last flows, as 5; 10; 20. Blank for every two years."),
    ),
    _setting(
        "reinvest",
        "rate",
        spanish="tipo de reinversión",
        help=Text("Without it, cash-flow matching is not assessed."),
    ),
    _setting(
        "general_rate",
        "rate",
        spanish="tipo general",
        help=Text("The reserving rate after a breach, to show its cost."),
    ),
    _setting(
        "premium_rate",
        "rate",
        spanish="tipo de la prima",
        help=Text("Caps the reserving rate under duration matching."),
    ),
    _setting("max_ria", "number", spanish="RIA máximo", help=Text("A cap on immunization risk, in years.")),
    _setting(
        "extrapolate",
        spanish="extrapolación",
        help=Text("Blank refuses any flow beyond a curve."),
        choices=Choices({"flat-forward": "forward constante"}),
    ),
    _setting(
        "close_table",
        spanish="cerrar tablas",
        help=Text("Whoever outlives a mortality table dies in the next year."),
        choices=YES_NO,
    ),
)

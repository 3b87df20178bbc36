"""Where the legal text is silent or unclear: the choices, the first of each being the default."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from actuarial.core.cash_flows import CashFlows
from actuarial.core.flows import Flows
from actuarial.errors import InputError, suggestion
from actuarial.text import Text

CHOICES: dict[str, dict[str, Text]] = {
    "premiums": {
        "receipts": Text(
            "Future premiums count as receipts; they are not netted off the payments.",
            "Las primas futuras computan como cobros; no se restan de los pagos.",
        ),
        "netted": Text(
            "Future premiums are netted off the payments.", "Las primas futuras se restan de los pagos."
        ),
    },
    "overdraft": {
        "multiple": Text(
            "A negative balance accrues at 1.5 times the reinvestment rate.",
            "El saldo negativo se capitaliza a 1,5 veces el tipo de reinversión.",
        ),
        "dearer": Text(
            "A negative balance accrues at the reinvestment rate plus half its absolute value.",
            "El saldo negativo se capitaliza al tipo de reinversión más la mitad de su valor absoluto.",
        ),
        "points": Text(
            "A negative balance accrues at the reinvestment rate plus 50 points.",
            "El saldo negativo se capitaliza al tipo de reinversión más 50 puntos.",
        ),
    },
    "day-count": {
        "months": Text(
            "For interest on the balance, each calendar month is a twelfth of a year.",
            "Para capitalizar el saldo, cada mes natural es la doceava parte del año.",
        ),
        "act/365": Text(
            "Interest on the balance runs on actual days over 365.",
            "El saldo se capitaliza por días reales sobre 365.",
        ),
        "act/360": Text(
            "Interest on the balance runs on actual days over 360.",
            "El saldo se capitaliza por días reales sobre 360.",
        ),
    },
    "shape": {
        "triangle": Text(
            "The change at a key term fades in a straight line to nothing at the key terms on either side.",
            "La perturbación en un plazo se atenúa linealmente hasta anularse en los plazos contiguos.",
        ),
        "step": Text(
            "The change at a key term applies in full to every term that is nearer to it than to another.",
            "La perturbación en un plazo se aplica entera a los vencimientos más próximos a él que a otro.",
        ),
    },
    "direction": {
        "both": Text(
            "Each key term is tested for a rise and for a fall.",
            "Cada plazo se contrasta al alza y a la baja.",
        ),
        "up": Text("Each key term is tested for a rise only.", "Cada plazo se contrasta solo al alza."),
        "down": Text("Each key term is tested for a fall only.", "Cada plazo se contrasta solo a la baja."),
    },
    "difference": {
        "absolute": Text(
            "The difference test takes the absolute value of a - l.",
            "La prueba de la diferencia toma el valor absoluto de a - l.",
        ),
        "signed": Text(
            "The difference test takes a - l with its sign.",
            "La prueba de la diferencia toma a - l con su signo.",
        ),
    },
    "years-affected": {
        "neighbours": Text(
            "The years affected are those between the key terms on either side; at an end, one side only.",
            "Los años afectados son los que separan los plazos contiguos; en los extremos, un solo lado.",
        ),
        "half": Text(
            "The years affected are half of those between the key terms on either side.",
            "Los años afectados son la mitad de los que separan los plazos contiguos.",
        ),
    },
    "unmoved-liabilities": {
        "difference": Text(
            "Where a change leaves the liabilities' value as it was (l = 0), the difference test decides.",
            "Si la perturbación no altera el valor del pasivo (l = 0), decide la prueba de la diferencia.",
        ),
        "strict": Text(
            "Where a change leaves the liabilities' value as it was (l = 0), the assets' must not move.",
            "Si la perturbación no altera el valor del pasivo (l = 0), tampoco debe alterar el del activo.",
        ),
    },
    "convexity": {
        "within": Text(
            "Convexities are equivalent within 1% of each other, as the durations are.",
            "Las convexidades son equivalentes si no difieren en más del 1 %, como las duraciones.",
        ),
        "at-least": Text(
            "Convexities are equivalent if the assets' is at least the liabilities'.",
            "Las convexidades son equivalentes si la del activo no es inferior a la del pasivo.",
        ),
    },
    "matched-period": {
        "month": Text(
            "In the initial period each month's receipts are in proportion to its payments; "
            "proportions and durations are equal within 1%.",
            "En el periodo inicial los cobros de cada mes son proporcionales a sus pagos; "
            "proporciones y duraciones son iguales con un margen del 1 %.",
        ),
        "year": Text(
            "In the initial period each year's receipts are in proportion to its payments; "
            "proportions and durations are equal within 1%.",
            "En el periodo inicial los cobros de cada año son proporcionales a sus pagos; "
            "proporciones y duraciones son iguales con un margen del 1 %.",
        ),
    },
    "split-rating": {
        "lowest": Text(
            "With several ratings, the lowest decides whether an asset is eligible.",
            "Con varias calificaciones, la más baja decide si el activo es apto.",
        ),
        "highest": Text(
            "With several ratings, the highest decides whether an asset is eligible.",
            "Con varias calificaciones, la más alta decide si el activo es apto.",
        ),
    },
    "duration-rate": {
        "receipts": Text(
            "Under duration matching the premiums stand on both sides of the rate's equation, and cancel.",
            "En la inmunización por duraciones las primas figuran en ambos lados de la ecuación y se anulan.",
        ),
        "payments": Text(
            "With periodic premiums, the duration-matching rate is found from the payments, as in art. 2.",
            "Con primas periódicas, el tipo por duraciones se obtiene de los pagos, como en el art. 2.",
        ),
    },
    "equity-backs": {
        "last": Text(
            "Equity backs the latest payments, up to its market value.",
            "La renta variable cubre los últimos pagos, hasta su valor de mercado.",
        ),
        "pro-rata": Text(
            "Equity backs the same share of every payment that it may back, up to its market value.",
            "La renta variable cubre igual parte de cada pago que puede cubrir, hasta su valor de mercado.",
        ),
    },
    "undated-assets": {
        "of-total": Text(
            "For the start year's rate, the assets left out of the duration are at most 20% of all, at market value.",
            "Para el tipo del año de efecto, los activos ajenos a la duración no superan el 20 % del total, a mercado.",
        ),
        "literal": Text(
            "For the start year's rate, the assets left out of the duration may exceed the total by 20%, as "
            "worded; this never binds.",
            "Para el tipo del año de efecto, los activos ajenos a la duración pueden exceder del total en un 20 %, "
            "según la letra; nunca limita.",
        ),
    },
}


@dataclass(frozen=True)
class Interpretations:
    """The defaults, but for those `changed`. `readings["overdraft"]` is the choice in force."""

    changed: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, choice in self.changed.items():
            if name not in CHOICES:
                raise InputError(f"--interpret: '{name}' is not a reading. {suggestion(str(name), CHOICES)}")
            if choice not in CHOICES[name]:
                raise InputError(
                    f"--interpret: '{choice}' is not a choice for {name}. "
                    f"Choose from: {', '.join(CHOICES[name])}."
                )
        object.__setattr__(self, "changed", dict(self.changed))

    def __getitem__(self, name: str) -> str:
        return self.changed.get(name, next(iter(CHOICES[name])))

    def is_default(self, name: str) -> bool:
        """Whether the choice in force is the default."""
        return self[name] == next(iter(CHOICES[name]))

    def text(self, name: str) -> Text:
        """The choice in force, as a sentence for the report."""
        return CHOICES[name][self[name]]

    def sides(self, flows: Flows) -> tuple[CashFlows, CashFlows]:
        """The receipts and the payments that the tests compare (art. 5)."""
        if self["premiums"] == "netted":
            return flows.assets.merged(), flows.liabilities - flows.premiums
        return flows.receipts, flows.liabilities.merged()

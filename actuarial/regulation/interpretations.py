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
        "receipts": Text("Future premiums count as receipts; they are not netted off the payments."),
        "netted": Text("Future premiums are netted off the payments."),
    },
    "overdraft": {
        "multiple": Text("A negative balance accrues at 1.5 times the reinvestment rate."),
        "dearer": Text("A negative balance accrues at the reinvestment rate plus half its absolute value."),
        "points": Text("A negative balance accrues at the reinvestment rate plus 50 points."),
    },
    "day-count": {
        "months": Text("For interest on the balance, each calendar month is a twelfth of a year."),
        "act/365": Text("Interest on the balance runs on actual days over 365."),
        "act/360": Text("Interest on the balance runs on actual days over 360."),
    },
    "shape": {
        "triangle": Text(
            "The change at a key term fades in a straight line to nothing at the key terms on either side."
        ),
        "step": Text(
            "The change at a key term applies in full to every term that is nearer to it than to another."
        ),
    },
    "direction": {
        "both": Text("Each key term is tested for a rise and for a fall."),
        "up": Text("Each key term is tested for a rise only."),
        "down": Text("Each key term is tested for a fall only."),
    },
    "difference": {
        "absolute": Text("The difference test takes the absolute value of a - l."),
        "signed": Text("The difference test takes a - l with its sign."),
    },
    "years-affected": {
        "neighbours": Text(
            "The years affected are those between the key terms on either side; at an end, one side only."
        ),
        "half": Text("The years affected are half of those between the key terms on either side."),
    },
    "unmoved-liabilities": {
        "difference": Text(
            "Where a change leaves the liabilities' value as it was (l = 0), the difference test decides."
        ),
        "strict": Text(
            "Where a change leaves the liabilities' value as it was (l = 0), the assets' must not move."
        ),
    },
    "convexity": {
        "within": Text("Convexities are equivalent within 1% of each other, as the durations are."),
        "at-least": Text("Convexities are equivalent if the assets' is at least the liabilities'."),
    },
    "matched-period": {
        "month": Text(
            "In the initial period each month's receipts are in proportion to its payments; "
            "proportions and durations are equal within 1%."
        ),
        "year": Text(
            "In the initial period each year's receipts are in proportion to its payments; "
            "proportions and durations are equal within 1%."
        ),
    },
    "split-rating": {
        "lowest": Text("With several ratings, the lowest decides whether an asset is eligible."),
        "highest": Text("With several ratings, the highest decides whether an asset is eligible."),
    },
    "duration-rate": {
        "receipts": Text(
            "Under duration matching the premiums stand on both sides of the rate's equation, and cancel."
        ),
        "payments": Text(
            "With periodic premiums, the duration-matching rate is found from the payments, as in art. 2."
        ),
    },
    "equity-backs": {
        "last": Text("Equity backs the latest payments, up to its market value."),
        "pro-rata": Text(
            "Equity backs the same share of every payment that it may back, up to its market value."
        ),
    },
    "undated-assets": {
        "of-total": Text(
            "For the start year's rate, the assets left out of the duration are at most 20% of all, at market value."
        ),
        "literal": Text(
            "For the start year's rate, the assets left out of the duration may exceed the total by 20%, as "
            "worded; this never binds."
        ),
    },
}


@dataclass(frozen=True)
class Interpretations:
    """The defaults, but for those `changed`. `interpretations["overdraft"]` is the choice in force."""

    changed: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, choice in self.changed.items():
            if name not in CHOICES:
                raise InputError(
                    "--interpret: '{name}' is not a reading. {hint}",
                    name=name,
                    hint=suggestion(str(name), CHOICES),
                )
            if choice not in CHOICES[name]:
                raise InputError(
                    "--interpret: '{choice}' is not a choice for {name}. Choose from: {choices}.",
                    choice=choice,
                    name=name,
                    choices=", ".join(CHOICES[name]),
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

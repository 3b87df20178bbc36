"""The steps of `run`, and their results."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple, TypedDict, cast

import pandas as pd

from actuarial.api.comply import comply
from actuarial.api.immunize import immunize
from actuarial.api.price import price
from actuarial.api.risk import risk
from actuarial.api.value import value
from actuarial.core.checks import OUTCOMES
from actuarial.core.flows import Flows
from actuarial.errors import InputError
from actuarial.immunization.risk import Risk
from actuarial.immunization.selection import Immunization
from actuarial.input_template.pages import BONDS, CURVE, HOLDINGS, POLICIES
from actuarial.input_template.reader import InputBook
from actuarial.options import parameters_of
from actuarial.projection.portfolio.valuation import Valuation
from actuarial.projection.pricing import Pricing
from actuarial.rates.curve import Curve
from actuarial.readers.options import ReadOptions
from actuarial.regulation.compliance import Compliance
from actuarial.regulation.rules import METHODS
from actuarial.results import FilePath, Result, Source
from actuarial.text import Text, joined

_LABELS = {
    "value": Text("Closing"),
    "immunize": Text("Bonds"),
    "risk": Text("Risk"),
    "comply": Text("Law"),
}
_LAW = ("test", "rules", "key_terms")
"""These settings bind the purchase only where a test is chosen."""
_FOR_READING = ("date", "extrapolate", "close_table")
"""These have gone into the flows, the curve and the products."""
_NO_LIABILITIES = Text(
    "Bonds, risk and the legal tests were left out: they need policies, or just one priced product."
)
_NO_CURVE = Text("Bonds, risk and the legal tests were left out: the sheet Curve is empty.")
_NO_ASSETS = Text("The legal tests were left out: no bonds were bought, and there are no holdings.")


class Headline(NamedTuple):
    """A headline of one step: an amount, or a verdict in words."""

    step: str
    figure: Text
    value: float | str


class Steps(TypedDict, total=False):
    """The result of each step that ran, in the order of the work."""

    value: Valuation
    immunize: Immunization
    risk: Risk
    comply: Compliance


@dataclass(frozen=True, eq=False)
class Run(Result):
    """`prices` has each priced product's result; `steps` has those of value, immunize, risk and comply."""

    kind: ClassVar[str] = "run"

    prices: Mapping[str, Pricing]
    steps: Steps
    own_notes: tuple[Text, ...] = field(repr=False)
    source: Source = field(repr=False)

    @property
    def _by_command(self) -> Mapping[str, Result]:
        return cast(Mapping[str, Result], self.steps)

    @property
    def failed(self) -> bool:
        return any(result.failed for result in self._by_command.values())

    @property
    def parts(self) -> list[tuple[str, Result]]:
        """Each result with its label, in the order of the work."""
        return [*self.prices.items(), *((_LABELS[name], result) for name, result in self._by_command.items())]

    @property
    def sources(self) -> tuple[Source, ...]:
        return (self.source, *(source for _, result in self.parts for source in result.sources))

    @property
    def notes(self) -> tuple[Text, ...]:
        own = (
            note if note.startswith(f"{label}: ") else joined(label, note, by=": ")
            for label, result in self.parts
            for note in (*result.notes, *getattr(result, "failures", ()))
        )
        return (*self.own_notes, *own)

    def headlines(self) -> Iterator[Headline]:
        for name, pricing in self.prices.items():
            yield Headline(name, Text("Gross premium"), pricing.gross_premium)
        if closing := self.steps.get("value"):
            yield Headline(_LABELS["value"], Text("Provision", context="short"), closing.provision)
        if bought := self.steps.get("immunize"):
            cost = Text("Cost of the bonds")
            nearest = Text("Cost of the nearest portfolio; NONE IS FEASIBLE")
            yield Headline(_LABELS["immunize"], cost if bought.feasible else nearest, bought.cost)
        if measured := self.steps.get("risk"):
            duration = Text("Duration of the liabilities")
            yield Headline(_LABELS["risk"], duration, measured.content()["duration_liabilities"])
        if legal := self.steps.get("comply"):
            for method, tested in legal.proofs.items():
                yield Headline(_LABELS["comply"], METHODS[method], OUTCOMES[tested.matching.passed])
            for name in dict.fromkeys(test.name for _, test in legal.verdicts if test.passed is False):
                yield Headline(_LABELS["comply"], name, OUTCOMES[False])

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.headlines())

    def content(self) -> dict[str, Any]:
        prices = {name: pricing.content() for name, pricing in self.prices.items()}
        return {
            "price": prices,
            **{name: self._by_command[name].content() if name in self.steps else None for name in _LABELS},
        }


def run_workbook(book: FilePath, reading: ReadOptions) -> Run:
    """Each step takes the flows of the one before."""
    inputs = InputBook(book, reading)
    products, prices, steps = inputs.products(), {}, Steps()
    for name, (product, rows) in products.items():
        if product.sample.age is not None or product.sample.amount is not None:
            with rows.naming_cells():
                prices[name] = price(product)
    flows = next(iter(prices.values())).flows if len(prices) == 1 else None
    if policies := inputs.location(POLICIES):
        steps["value"] = value(
            policies,
            date=_date(inputs),
            products={name: product for name, (product, _) in products.items()} or None,
            curve=_closing_curve(inputs),
            reading=reading,
            **_options(value, inputs),
        )
        flows = steps["value"].flows
    if not prices and not steps:
        raise InputError(
            "{path} has nothing to run. Fill in policies, or a product with an age and an amount.",
            path=inputs.path,
        )
    if flows is None or inputs.curve is None:
        inputs.notes.append(_NO_CURVE if flows else _NO_LIABILITIES)
    else:
        with inputs.naming_settings():
            steps |= _asset_steps(inputs, replace(flows, date=inputs.settings.get("date")), inputs.curve)
    return Run(prices, steps, tuple(inputs.notes), inputs.source)


def _options(command: Callable[..., Any], inputs: InputBook) -> dict[str, Any]:
    """The settings that the command takes as they stand."""
    names = (found.name for found in parameters_of(command) if found.name not in (*_LAW, *_FOR_READING))
    return {name: inputs.settings[name] for name in names if name in inputs.settings}


def _date(inputs: InputBook) -> Any:
    if "date" not in inputs.settings:
        raise InputError(
            "{place}: policies and bonds need the closing date. Fill it in.",
            place=inputs.setting_place("date"),
        )
    return inputs.settings["date"]


def _closing_curve(inputs: InputBook) -> Curve | None:
    if inputs.settings.get("discount") != "curve":
        return None
    if inputs.curve is None:
        raise InputError(
            "{place}: the sheet {title} is empty. Fill it in.",
            place=inputs.setting_place("discount"),
            title=CURVE.title,
        )
    return inputs.curve


def _asset_steps(inputs: InputBook, flows: Flows, curve: Curve) -> Steps:
    steps = Steps()
    holdings: Any = inputs.location(HOLDINGS)

    law = {name: inputs.settings[name] for name in _LAW if name in inputs.settings}
    if "key_terms" in inputs.settings:
        law["key_terms"] = ["first", *re.split(r";|,\s", inputs.settings["key_terms"].rstrip(";")), "last"]
    if bonds := inputs.location(BONDS):
        options = _options(immunize, inputs)
        options |= law if "test" in law else {"strategy": options.get("strategy", "duration")}
        steps["immunize"] = immunize(
            flows, bonds=bonds, curve=curve, date=_date(inputs), reading=inputs.reading, **options
        )
        flows = steps["immunize"].flows
        holdings = holdings or (steps["immunize"].to_frame() if len(flows.assets) else None)
    if holdings is None:
        inputs.notes.append(_NO_ASSETS)
        return steps | {"risk": risk(flows, curve=curve)}
    options = law | _options(comply, inputs)
    legal = comply(
        flows, curve=curve, date=_date(inputs), holdings=holdings, reading=inputs.reading, **options
    )
    backed = replace(flows, assets=legal.flows.assets)
    return steps | {"risk": risk(backed, curve=curve), "comply": legal}

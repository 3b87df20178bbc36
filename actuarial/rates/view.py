"""A finished curve as a table, with the errors of its fit and its warnings."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats
from actuarial.rates.construction import Construction, Recipe
from actuarial.rates.curve import Curve, SpotCurve
from actuarial.rates.nelson_siegel import DECAY_RANGE, NelsonSiegelCurve
from actuarial.rates.quotes import Quote
from actuarial.rates.smith_wilson import SmithWilsonCurve
from actuarial.results import Result, Source
from actuarial.text import Text

QuotedAs = Literal["spot", "par", "bonds"]

POOR_FIT = 0.001
"""A root mean square yield error above this gives a warning."""

JAGGED = 0.05
"""So does a step of this size between neighbouring forward rates of a bootstrap."""


@dataclass(frozen=True, eq=False)
class CurveView(Result):
    """A finished curve. `curve` is the table in `points`, exactly as a written file would be read back.

    `quotes` compares the bonds, par rates or fitted spot rates with the curve before any spread or shift.
    """

    kind: ClassVar[str] = "curve"

    curve: SpotCurve
    points: pd.DataFrame
    quotes: pd.DataFrame
    parameters: dict[str, float]
    notes: tuple[Text, ...]
    sources: tuple[Source, ...] = field(repr=False)
    quoted_as: QuotedAs = field(repr=False)
    recipe: Recipe = field(repr=False)
    construction: Construction = field(repr=False)
    shifts: Floats = field(repr=False)

    @property
    def rmse(self) -> float:
        """The root mean square of the quotes' yield errors."""
        return _root_mean_square(self.quotes)

    @property
    def max_error(self) -> float:
        """The largest yield error, either way."""
        return float(self.quotes["yield_error"].abs().max())

    def to_frame(self) -> pd.DataFrame:
        """`term,rate`: the curve file that every command reads."""
        return self.points[["term", "rate"]]

    def content(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "name": self.curve.name,
            "quoted_as": self.quoted_as,
            "fit": self.recipe.fit,
            "extrapolate": self.recipe.extrapolate,
            "parameters": self.parameters,
            "rmse": self.rmse,
            "max_error": self.max_error,
            "points": self.points.to_dict("records"),
            "quotes": self.quotes.to_dict("records"),
        }


@dataclass(frozen=True)
class MarketQuotes:
    """The quotes on offer, where they came from, and what was left out of them."""

    quoted_as: QuotedAs
    name: str
    quotes: list[Quote]
    source: Source | None
    notes: tuple[Text, ...] = ()


def tabulate(
    market: MarketQuotes,
    recipe: Recipe,
    built: Construction,
    terms: Floats,
    shifts: Floats,
    shift_source: Source | None,
) -> CurveView:
    """The built curve at these terms, with its spread and these shifts added."""
    # Rounding gives back a typed rate as it was typed, after its trip through a price.
    finished = SpotCurve(
        terms, np.round(built.base.spot(terms) + built.spread + shifts, 14), name=market.name
    )
    quotes = _errors(built.quotes if recipe.fit or market.quoted_as != "spot" else (), built.model)
    return CurveView(
        curve=finished,
        points=_points(finished),
        quotes=quotes,
        parameters=_parameters(built),
        notes=(*market.notes, *_warnings(built, len(market.quotes), quotes)),
        sources=tuple(filter(None, (market.source, shift_source))),
        quoted_as=market.quoted_as,
        recipe=recipe,
        construction=built,
        shifts=shifts,
    )


def _points(finished: SpotCurve) -> pd.DataFrame:
    terms = finished.terms
    forwards = finished.forward(np.append(0.0, terms[:-1]), terms)
    return pd.DataFrame(
        {"term": terms, "rate": finished.rates, "forward": forwards, "discount": finished.discount(terms)}
    )


def _errors(quotes: Sequence[Quote], model: Curve) -> pd.DataFrame:
    values = [quote.value(model) for quote in quotes]
    rows = [
        (quote.name, quote.maturity, quote.price, value, quote.yield_at(quote.price), quote.yield_at(value))
        for quote, value in zip(quotes, values, strict=True)
    ]
    columns = ["id", "term", "price", "model_price", "yield", "model_yield"]
    table = pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(columns[1:], float))
    table.insert(columns.index("yield"), "price_error", table["model_price"] - table["price"])
    return table.assign(yield_error=table["model_yield"] - table["yield"])


def _root_mean_square(quotes: pd.DataFrame) -> float:
    return math.sqrt((quotes["yield_error"] ** 2).mean())


def _parameters(built: Construction) -> dict[str, float]:
    found: dict[str, float] = {}
    if isinstance(built.model, NelsonSiegelCurve):
        found |= {f"beta{index}": beta for index, beta in enumerate(built.model.betas)}
        found |= {f"tau{index}": tau for index, tau in enumerate(built.model.taus, 1)}
    if isinstance(built.base, SmithWilsonCurve):
        found.update(ufr=built.base.ufr, alpha=built.base.alpha, last_liquid=float(built.base.nodes[-1]))
    return found


def _warnings(built: Construction, offered: int, errors: pd.DataFrame) -> Iterator[Text]:
    model = built.model
    if left_out := offered - len(built.quotes):
        yield Text("Quotes beyond the last liquid term are not used: {left_out}.", left_out=left_out)
    if _root_mean_square(errors) > POOR_FIT:
        yield Text(
            "The fit is loose: yields are missed by {size} basis points on average, and most at '{worst}'.",
            size=round(1e4 * _root_mean_square(errors)),
            worst=errors["id"][errors["yield_error"].abs().idxmax()],
        )
    if isinstance(model, NelsonSiegelCurve):
        at_limit = np.isclose(np.array(model.taus)[:, None], DECAY_RANGE, rtol=0.01).any()
        if at_limit or max(map(abs, model.betas)) > 0.5:
            yield Text(
                "The quotes do not pin the parameters down: rely on the fitted rates within their terms only."
            )
    elif len(errors):
        ends = np.append(np.unique(errors["term"].round(6))[:-1], errors["term"].max())
        if np.abs(np.diff(model.forward(np.append(0.0, ends[:-1]), ends))).max(initial=0.0) > JAGGED:
            yield Text(
                "Forward rates jump by over five points between neighbouring quotes. Check that they are "
                "of one credit quality, or use `--fit svensson`."
            )

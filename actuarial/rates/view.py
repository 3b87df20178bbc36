"""A finished curve as a table, with the errors of its fit and what to beware of."""

from __future__ import annotations

import math
from collections.abc import Sequence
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

POOR_FIT = 0.001
"""A root mean square yield error above this earns a warning."""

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
    quoted_as: Literal["spot", "par", "bonds"] = field(repr=False)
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

    quoted_as: Literal["spot", "par", "bonds"]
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
    notes = (*market.notes, *_notes(built, len(market.quotes), quotes))
    sources = tuple(filter(None, (market.source, shift_source)))
    return CurveView(
        finished,
        _points(finished),
        quotes,
        _parameters(built),
        notes,
        sources,
        market.quoted_as,
        recipe,
        built,
        shifts,
    )


def _points(finished: SpotCurve) -> pd.DataFrame:
    terms = finished.terms
    forwards = finished.forward(np.append(0.0, terms[:-1]), terms)
    return pd.DataFrame(
        {"term": terms, "rate": finished.rates, "forward": forwards, "discount": finished.discount(terms)}
    )


def _errors(quotes: Sequence[Quote], model: Curve) -> pd.DataFrame:
    rows = []
    for quote in quotes:
        price = quote.value(model)
        market, fitted = quote.yield_at(quote.price), quote.yield_at(price)
        rows.append(
            (
                quote.name,
                quote.maturity,
                quote.price,
                price,
                price - quote.price,
                market,
                fitted,
                fitted - market,
            )
        )
    columns = ["id", "term", "price", "model_price", "price_error", "yield", "model_yield", "yield_error"]
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(columns[1:], float))


def _root_mean_square(quotes: pd.DataFrame) -> float:
    return math.sqrt((quotes["yield_error"] ** 2).mean())


def _parameters(built: Construction) -> dict[str, float]:
    found: dict[str, float] = {}
    if isinstance(built.model, NelsonSiegelCurve):
        found |= {f"beta{index}": beta for index, beta in enumerate(built.model.betas)}
        found |= {f"tau{index}": tau for index, tau in enumerate(built.model.taus, 1)}
    if isinstance(built.base, SmithWilsonCurve):
        found |= {
            "ufr": built.base.ufr,
            "alpha": built.base.alpha,
            "last_liquid": float(built.base.nodes[-1]),
        }
    return found


def _notes(built: Construction, offered: int, errors: pd.DataFrame) -> list[Text]:
    notes, model = [], built.model
    if left_out := offered - len(built.quotes):
        notes.append(Text("Quotes beyond the last liquid term are not used: {left_out}.", left_out=left_out))
    if _root_mean_square(errors) > POOR_FIT:
        size, worst = (
            round(1e4 * _root_mean_square(errors)),
            errors["id"][errors["yield_error"].abs().idxmax()],
        )
        notes.append(
            Text(
                "The fit is loose: yields are missed by {size} basis points on average, and most at '{worst}'.",
                size=size,
                worst=worst,
            )
        )
    if isinstance(model, NelsonSiegelCurve):
        at_limit = np.isclose(np.array(model.taus)[:, None], DECAY_RANGE, rtol=0.01).any()
        if at_limit or max(map(abs, model.betas)) > 0.5:
            notes.append(
                Text(
                    "The quotes do not pin the parameters down: rely on the fitted rates within their terms only."
                )
            )
    elif len(errors):
        ends = np.unique(errors["term"].round(6))[:-1]
        ends = np.append(ends, errors["term"].max())
        if np.abs(np.diff(model.forward(np.append(0.0, ends[:-1]), ends))).max(initial=0.0) > JAGGED:
            notes.append(
                Text(
                    "Forward rates jump by over five points between neighbouring quotes. Check that they are "
                    "of one credit quality, or use --fit svensson."
                )
            )
    return notes

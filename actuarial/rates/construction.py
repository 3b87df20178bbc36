"""From quotes to a finished curve: bootstrap or fit, extrapolate on request, add a spread and a shift."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from actuarial.conventions import Compounding, Extension, FitModel
from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME
from actuarial.errors import InputError, flag
from actuarial.rates.bootstrap import bootstrap, distinct_maturities
from actuarial.rates.curve import Curve, SpotCurve
from actuarial.rates.nelson_siegel import fit_curve
from actuarial.rates.quotes import Quote, zero_quotes
from actuarial.rates.smith_wilson import smith_wilson
from actuarial.text import Text, filled

USUAL_END, LONGEST = 150.0, 200.0
MOST_QUOTES = 5_000

_WILSON = filled("`--extrapolate smith-wilson`")


@dataclass(frozen=True)
class Recipe:
    """How to turn quotes into a curve. The fields are options of `curve`."""

    fit: FitModel | None = None
    fit_compounding: Compounding | None = None
    extrapolate: Extension | None = None
    last_liquid: float | None = None
    ufr: float | None = None
    alpha: float | None = None
    convergence: float | None = None
    spread: float = 0.0
    to: float | None = None

    def __post_init__(self) -> None:
        wilson = self.extrapolate == "smith-wilson"
        for name, in_place, needs in (
            ("fit_compounding", self.fit, flag("fit")),
            ("last_liquid", self.extrapolate, flag("extrapolate")),
            ("ufr", wilson, _WILSON),
            ("alpha", wilson, _WILSON),
            ("convergence", wilson and self.alpha is None, Text("{option}, without --alpha", option=_WILSON)),
        ):
            if getattr(self, name) is not None and not in_place:
                raise InputError("{flag} has an effect only with {needs}.", flag=flag(name), needs=needs)
        if wilson and self.ufr is None:
            raise InputError("Smith-Wilson needs the ultimate forward rate. Give it as in `--ufr 0.033`.")
        if self.extrapolate == "fit" and not self.fit:
            raise InputError("`--extrapolate fit` carries a fitted formula on. Choose one with --fit.")


@dataclass(frozen=True, eq=False)
class Construction:
    """`model` prices the `quotes` that were used. `base` is the model as extrapolated.

    `spread` is still to be added to the base: it is 0 where Smith-Wilson has taken it in.
    """

    quotes: tuple[Quote, ...]
    model: Curve
    base: Curve
    spread: float
    terms: Floats


def construct(quotes: Sequence[Quote], recipe: Recipe, name: str) -> Construction:
    """Follow the recipe. Under Smith-Wilson the spread goes on the liquid terms only, as EIOPA's volatility
    adjustment does, so the ultimate forward rate stays."""
    used = _liquid(quotes, recipe.last_liquid, name)
    knots = np.array([quote.maturity for quote in distinct_maturities(used)])
    last, zeros = float(knots[-1]), all(len(quote.times) == 1 for quote in used)

    def wilson(through: Sequence[Quote]) -> Curve:
        assert recipe.ufr is not None
        return smith_wilson(through, recipe.ufr, recipe.alpha, recipe.convergence, name)

    model: Curve
    if recipe.fit:
        model = fit_curve(used, recipe.fit, recipe.fit_compounding or "annual", name)
        knots = knots if zeros else _with_years([0.25, 0.5], last)
    elif recipe.extrapolate == "smith-wilson":
        model = wilson(used)
        knots = np.concatenate([quote.times for quote in used])  # So that the table reprices them too.
    else:
        model = bootstrap(used, name)

    base, spread, liquid = model, recipe.spread, _with_years(knots, last)
    if recipe.extrapolate == "smith-wilson" and (recipe.fit or spread):
        anchors = liquid if recipe.fit or zeros else _with_years([], last)  # Coupon dates lie too close.
        base, spread = wilson(zero_quotes(model.shifted(spread), anchors)), 0.0
    elif recipe.extrapolate == "flat-forward":
        base = model if isinstance(model, SpotCurve) else SpotCurve(liquid, model.spot(liquid), name=name)
        base = replace(base, extrapolate="flat-forward")

    end = recipe.to or (max(USUAL_END, last) if recipe.extrapolate else last)
    if not recipe.extrapolate and end > last + SAME_TIME:
        raise InputError(
            "{name}: the curve ends at {last:g} years, but {end:g} are asked for. "
            "Add `--extrapolate flat-forward`, smith-wilson or fit.",
            name=name,
            last=last,
            end=end,
        )
    return Construction(used, model, base, spread, _with_years(liquid, end))


def _liquid(quotes: Sequence[Quote], last_liquid: float | None, name: str) -> tuple[Quote, ...]:
    ordered = tuple(sorted(quotes, key=lambda quote: quote.maturity))
    first, last = ordered[0].maturity, ordered[-1].maturity
    if len(ordered) > MOST_QUOTES or last > LONGEST:
        raise InputError(
            "{name} has {count:,} quotes, out to {last:g} years. "
            "A curve is built from at most {most:,}, out to {longest:g}. Remove some.",
            name=name,
            count=len(ordered),
            last=last,
            most=MOST_QUOTES,
            longest=LONGEST,
        )
    if last_liquid is None:
        return ordered
    if not first - SAME_TIME <= last_liquid <= last + SAME_TIME:
        raise InputError(
            "{name}: `--last-liquid {last_liquid:g}` must lie within its terms, {first:g} to {last:g}.",
            name=name,
            last_liquid=last_liquid,
            first=first,
            last=last,
        )
    return tuple(quote for quote in ordered if quote.maturity <= last_liquid + SAME_TIME)


def _with_years(knots: Sequence[float] | Floats, end: float) -> Floats:
    """The knots and the whole years before `end`, then `end`."""
    terms = np.union1d(knots, np.arange(1.0, math.ceil(end)))
    terms = np.append(terms[terms < end - SAME_TIME], end)
    return terms[np.diff(terms, prepend=0.0) > SAME_TIME]

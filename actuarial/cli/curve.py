"""The summary of `curve`."""

from __future__ import annotations

import actuarial
from actuarial.cli.terminal import number, say, say_shortened, say_table
from actuarial.core.quantities import label
from actuarial.text import Text, filled, joined

_MOST_ROWS = 30
_LANDMARKS = (1, 2, 3, 4, 5, 7, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 120)
_QUOTED = {
    "spot": Text("{count} spot rates"),
    "par": Text("{count} par rates"),
    "bonds": Text("{count} bond prices"),
}


def summarize(result: actuarial.CurveView) -> None:
    recipe, curve = result.recipe, result.curve
    steps = joined(
        filled(_QUOTED[result.quoted_as], count=len(result.construction.quotes)),
        recipe.fit and Text("{model} fit", model=recipe.fit),
        recipe.extrapolate and Text("{method} extrapolation", method=recipe.extrapolate),
        Text("spread of {spread:.3%}", spread=recipe.spread) if recipe.spread else None,
        Text("shifted") if result.shifts.any() else None,
    )
    say(joined(curve.name, steps, by=": "))
    if result.parameters:
        say(joined(*(filled("{} {:.6g}", name, value) for name, value in result.parameters.items()), by="  "))
    if len(result.quotes):
        errors = Text("Yield errors: {mean:.2f} bp root mean square, {most:.2f} bp at most")
        say(filled(errors, mean=1e4 * result.rmse, most=1e4 * result.max_error))
    terms = result.points["term"].tolist()
    if len(terms) > _MOST_ROWS:
        terms = [term for term in terms[:-1] if term in _LANDMARKS] + terms[-1:]
    rows = zip(
        terms, curve.spot(terms), curve.forward([0.0, *terms[:-1]], terms), curve.discount(terms), strict=True
    )
    say()
    say_table(
        (label("term"), label("spot"), Text("Forward from the row above"), label("discount")),
        (
            (number(t, spec=".5g"), number(spot, "rate"), number(forward, "rate"), number(v, "factor"))
            for t, spot, forward, v in rows
        ),
        left=0,
    )
    say_shortened(len(result.points), len(terms))

"""What to be wary of in the portfolio that `immunize` chose."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from actuarial.assets.bond import Bond
from actuarial.immunization.mandate import ImmunizationProblem
from actuarial.immunization.optimiser import OptimalPortfolio
from actuarial.text import Text, listed

ODD_SPREAD = 0.03
"""A price this far from the curve, in yield, more likely shows a typing error or default risk than a bargain."""
NOTED_GAP = 1e-4


def portfolio_warnings(
    problem: ImmunizationProblem, bonds: Sequence[Bond], answer: OptimalPortfolio
) -> Iterator[Text]:
    """What could make the answer other than it seems."""
    mandate, held = problem.mandate, answer.nominals > 0
    calls = np.array([bond.is_callable for bond in bonds])
    values, durations = problem.market.values(problem.curve), problem.market.durations(problem.curve)
    mispricing = np.log(np.where(values == 0, np.nan, values) / problem.market.prices)
    odd = np.abs(mispricing) > ODD_SPREAD * np.maximum(durations, 0.25)

    def ids(which: np.ndarray) -> Text:
        return listed([bonds[index].id for index in np.flatnonzero(which).tolist()])

    if (calls & held).any():
        yield Text(
            "Callable, so only the coupons up to the first call are counted: {ids}.", ids=ids(calls & held)
        )
    if (calls & ~held).any():
        yield Text(
            "Callable, and left out because the principal has no certain date: {ids}.", ids=ids(calls & ~held)
        )
    if (odd & held & ~calls).any():
        yield Text(
            "Held bonds yield over {points:g} points more or less than the curve: {ids}. "
            "Check their coupons and prices; default risk is not allowed for.",
            points=100 * ODD_SPREAD,
            ids=ids(odd & held & ~calls),
        )
    if answer.gap > NOTED_GAP:
        yield Text(
            "The search for whole lots stopped early; a portfolio up to {gap:.3%} better may exist.",
            gap=answer.gap,
        )
    if mandate.period:
        yield Text(
            "Receipts match payments in value over each {months:g} months, not on each date, so cash may run short.",
            months=12 * mandate.period,
        )
    if (held & (problem.held > 0)).any():
        yield Text(
            "In the holdings table, bonds that are kept show as bought today. Restore their purchase prices and "
            "dates before using it for the reserving rate."
        )

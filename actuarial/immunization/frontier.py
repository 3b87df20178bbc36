"""What it costs to lower RIA."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from actuarial.immunization.mandate import ImmunizationProblem
from actuarial.immunization.measures import ria
from actuarial.immunization.optimiser import optimise

POINTS = 6


def frontier(problem: ImmunizationProblem) -> list[tuple[float, float]]:
    """The RIA and cost of the cheapest portfolio under a series of caps, from the least RIA up to none.

    Whole lots, the budget and the mandate's own caps on RIA are set aside. It is empty if none is feasible.
    """
    free = replace(problem.mandate, lots=None, budget=None, max_ria=None, segment_ria=())

    def point(cap: float | None = None, least_ria: bool = False) -> tuple[float, float] | None:
        answer = optimise(replace(problem, mandate=replace(free, max_ria=cap)), least_ria=least_ria)
        receipts = problem.market.flows(answer.nominals) + problem.premiums
        risk = ria(receipts, problem.liabilities, problem.curve, free.protect)
        return (risk, float(answer.nominals @ problem.market.prices)) if answer.feasible else None

    cheapest = point()
    safest = cheapest and point(least_ria=True)
    if not (cheapest and safest and safest[0] < cheapest[0] - 1e-6):
        return [cheapest] if cheapest else []
    # The cost climbs fastest near the least RIA, so the caps crowd there.
    caps = safest[0] + (cheapest[0] - safest[0]) * np.linspace(0, 1, POINTS)[1:-1] ** 2
    return [safest, *filter(None, map(point, caps.tolist())), cheapest]

"""The portfolio that meets a mandate at least cost or least RIA; or, failing that, the nearest."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.immunization.mandate import ImmunizationProblem
from actuarial.immunization.measures import grid_step
from actuarial.immunization.model import FINE_LOT, PortfolioProgram
from actuarial.immunization.program import Entries, Solution

_DUST, _FINE_DUST = 1e-10, 1e-14
"""A nominal below this share of the problem's size is the solver's rounding.

The finer one is for cash matching, where a tiny holding may be there to meet a tiny payment.
"""


@dataclass(frozen=True, eq=False)
class OptimalPortfolio:
    """The nominal of each bond. `relaxed` names the conditions that a nearest portfolio breaks."""

    nominals: Floats
    relaxed: tuple[str, ...]
    gap: float
    solver_seconds: float

    @property
    def feasible(self) -> bool:
        """Whether the solver met every condition."""
        return not self.relaxed


def optimise(
    problem: ImmunizationProblem,
    extra: Callable[[PortfolioProgram], None] | None = None,
    *,
    least_ria: bool | None = None,
) -> OptimalPortfolio:
    """The best portfolio, or the nearest where none is feasible.

    `extra` adds further variables and conditions to the program. `least_ria` overrides the strategy's aim.
    """
    least_ria = problem.mandate.strategy == "min-ria" if least_ria is None else least_ria
    ends = [end for end, _ in problem.mandate.segment_ria]
    fixed = np.concatenate((problem.liabilities.merged().times, problem.premiums.merged().times, ends))
    steps = [grid_step(np.concatenate((fixed, problem.market.times)))] if ends else []
    while True:
        model = PortfolioProgram(problem, steps)
        if extra:
            extra(model)
        objectives = _safest_then_cheapest(model) if least_ria else [model.outlay]
        answer = _answer(model, model.program.solve(*objectives) or model.program.nearest(*objectives))
        if not ends:
            return answer
        # A segment's RIA is measured on the grid of the bonds held, which may be coarser than the market's.
        step = grid_step(np.concatenate((fixed, problem.market.flows(answer.nominals).times)))
        if step in steps:
            return answer
        steps.append(step)


def _safest_then_cheapest(model: PortfolioProgram) -> list[list[Entries]]:
    if not model.problem.mandate.largest_lot:
        return [model.ria_area, model.outlay]
    model.program.gap = 1e-3  # Proving the last thousandth of RIA in whole lots can take minutes.
    return [model.ria_area]


def _answer(model: PortfolioProgram, solution: Solution) -> OptimalPortfolio:
    held, lots = model.problem.held, model.problem.mandate.lots
    matches_cash = model.problem.mandate.cash_until and not solution.relaxed
    nominals, dust = solution.values[model.nominals], (_FINE_DUST if matches_cash else _DUST) * model.size
    if lots is not None:
        counts = (nominals - held) / np.where(lots > 0, lots, 1.0)
        counts = np.where(lots > FINE_LOT * model.size, np.round(counts), np.ceil(counts - 0.01))
        nominals = np.where(lots > 0, held + counts * lots, nominals)
    nominals = np.where(np.abs(nominals - held) < dust, held, nominals)
    return OptimalPortfolio(
        np.where(nominals < dust, 0.0, nominals), solution.relaxed, solution.gap, solution.solver_seconds
    )

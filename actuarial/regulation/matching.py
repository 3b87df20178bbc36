"""What cash-flow matching and duration matching have in common."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from actuarial.core.cash_flows import CashFlows
from actuarial.core.checks import ROUNDING, Check, all_of


@dataclass(frozen=True, eq=False)
class Matching:
    """One method's tests, and the two sides that they compare."""

    verdicts: tuple[Check, ...]
    receipts: CashFlows
    payments: CashFlows

    @property
    def passed(self) -> bool | None:
        """Whether the method's article is met; None if not assessed."""
        return all_of(check.passed for check in self.verdicts)


def rounding_allowance(payments: CashFlows) -> float:
    """The money by which a sum of flows may pass its limit, so that floating point fails no exact match."""
    return ROUNDING * float(np.abs(payments.amounts).sum())


def worst_case(
    test: Check,
    figures: ArrayLike,
    least: ArrayLike,
    most: ArrayLike,
    passed: ArrayLike,
    among: ArrayLike = True,
) -> tuple[Check, int]:
    """A test made many times, and the case that it shows: the first to fail, or else the tightest `among` some.

    A limit that is not finite is none.
    """
    figures, least, most, passed = np.broadcast_arrays(figures, least, most, passed)
    margins = np.where(among, np.fmin(figures - least, most - figures), np.inf)
    case = int(margins.argmin() if passed.all() else passed.argmin())
    limits = (float(limit) if np.isfinite(limit) else np.nan for limit in (least[case], most[case]))
    return replace(test.judged(float(figures[case]), *limits), passed=bool(passed.all())), case

"""What the insurer chooses or supplies for the legal tests. None means not given."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field

from actuarial.errors import InputError
from actuarial.rates.curve import Curve, FlatCurve
from actuarial.regulation.interpretations import Interpretations
from actuarial.regulation.key_terms import KeyTerms
from actuarial.regulation.rules import ORDEN_2007, RIA_MONTHS, RuleSet


@dataclass(frozen=True)
class LegalSettings:
    """The inputs of the matching tests, which `comply` and `immunize` share."""

    rules: RuleSet = ORDEN_2007
    interpretations: Interpretations = field(default_factory=Interpretations)
    reinvest: Curve | None = None
    mid_month: bool = False
    key_terms: KeyTerms | None = None
    ria_months: float = RIA_MONTHS.value
    min_surplus: float | None = None
    matched_years: float | None = None


@dataclass(frozen=True)
class Business:
    """Facts about the business that the flows do not hold. Amounts are money at the valuation date.

    `start_rate` is the general rate that was published for the year in which the policies took effect.
    """

    general_rate: Curve | None = None
    premium_rate: float | None = None
    with_profit: bool = False
    surrender_value: float | None = None
    reserve: float | None = None
    start: dt.date | None = None
    start_reserve: float | None = None
    spain_group: int | None = None
    deduct_final_balance: bool = False
    leave_out: tuple[str, ...] = ()
    start_rate: float | None = None

    def __post_init__(self) -> None:
        if self.with_profit and self.premium_rate is None:
            raise InputError("--with-profit caps the rate at the premium rate. Give --premium-rate too.")
        if self.start_rate is not None and not isinstance(self.general_rate, FlatCurve):
            raise InputError(
                "--start-rate falls back on this year's published rate. "
                "Give that, as one rate, with --general-rate."
            )
        if self.deduct_final_balance and self.leave_out:
            raise InputError(
                "Art. 2.3 allows one deduction. Give --deduct-final-balance or --leave-out, not both."
            )

"""What the insurer chooses or supplies for the legal tests. None means not given."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass, field

from actuarial.errors import InputError
from actuarial.rates.curve import Curve, FlatCurve
from actuarial.regulation.interpretations import Interpretations
from actuarial.regulation.key_terms import KeyTerms
from actuarial.regulation.rules import LONGEST, ORDEN_2007, RIA_MONTHS, RuleSet


def require_within(flag: str, value: float | None, low: float, high: float, cure: str) -> None:
    """Refuse a number that is given and is not from `low` up to, but not including, `high`."""
    if value is not None and not (isinstance(value, int | float) and low <= value < high):
        raise InputError("{flag} {value!r} cannot be used. {cure}", flag=flag, value=value, cure=cure)


@dataclass(frozen=True)
class LegalSettings:
    """The inputs of the matching tests, which `comply` and `immunize` share."""

    rules: RuleSet = ORDEN_2007
    readings: Interpretations = field(default_factory=Interpretations)
    reinvest: Curve | None = None
    mid_month: bool = False
    key_terms: KeyTerms | None = None
    ria_months: float = RIA_MONTHS.value
    min_surplus: float | None = None
    matched_years: float | None = None

    def __post_init__(self) -> None:
        require_within("--ria-months", self.ria_months, 0, 12 * LONGEST, "Give months, such as 4.")
        require_within("--min-surplus", self.min_surplus, 0, 1, "Give a share of the assets: 0.02 for 2%.")
        require_within(
            "--matched-years", self.matched_years, 0.08, LONGEST, "Give a month or more, in years."
        )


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
        for flag, rate in (("--premium-rate", self.premium_rate), ("--start-rate", self.start_rate)):
            require_within(flag, rate, -0.2, 0.5, "Write a decimal: 0.025 for 2.5%.")
        if self.with_profit and self.premium_rate is None:
            raise InputError("--with-profit caps the rate at the premium rate. Give --premium-rate too.")
        if self.start_rate is not None and not isinstance(self.general_rate, FlatCurve):
            raise InputError(
                "--start-rate falls back on this year's published rate. "
                "Give that, as one rate, with --general-rate."
            )
        amounts = {
            "--surrender-value": self.surrender_value,
            "--reserve": self.reserve,
            "--start-reserve": self.start_reserve,
        }
        for flag, amount in amounts.items():
            require_within(flag, amount, 0, math.inf, "Give an amount of money, zero or more.")
        if self.deduct_final_balance and self.leave_out:
            raise InputError(
                "Art. 2.3 allows one deduction. Give --deduct-final-balance or --leave-out, not both."
            )

"""What a portfolio is asked to do."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from actuarial.conventions import Protection, Strategy
from actuarial.core.arrays import Floats, Mask
from actuarial.core.cash_flows import CashFlows
from actuarial.immunization.market import BondMarket
from actuarial.immunization.periods import instants
from actuarial.projection.targets import Moments, targets
from actuarial.rates.curve import Curve, FlatCurve

REDINGTON = ("duration", "horizon", "dynamic")
"""The strategies that match duration and convexity."""


@dataclass(frozen=True, eq=False)
class ShareLimit:
    """The least and greatest share of the portfolio's market value in the bonds marked as `members`."""

    label: str
    members: Mask
    least: float = 0.0
    greatest: float = 1.0


@dataclass(frozen=True, eq=False)
class Mandate:
    """A strategy and its options. With no strategy, only the options and any extra conditions bind."""

    strategy: Strategy | None
    reinvest: Curve = field(default_factory=lambda: FlatCurve(0.0))
    """Spare cash earns this curve's forward rates."""
    horizon: float = 5.0
    """The years through which `horizon` and `dynamic` match flows."""
    period: float = 0.0
    """`dynamic` matches values over periods of so many years; with 0, on each date."""
    key_terms: tuple[float, ...] = ()
    duration_band: float | None = None
    surplus: float | None = None
    protect: Protection = "ratio"
    budget: float | None = None
    required_yield: float | None = None
    max_ria: float | None = None
    segment_ria: tuple[tuple[float, float], ...] = ()
    """Each segment's end, in years, and its cap."""
    shares: tuple[ShareLimit, ...] = ()
    lots: Floats | None = None
    """The nominal that each bond is dealt in; 0 for any amount."""
    held: Floats | None = None
    not_bought: Mask | None = None
    """Marks the bonds that may be kept or sold, but not added to."""
    dealing_cost: float = 0.0
    """A share of the market value of each purchase and sale."""

    @property
    def fixes_value(self) -> bool:
        """Whether the receipts must be worth exactly the payments and the surplus."""
        return self.strategy not in (None, "cash-flow")

    @property
    def matches_duration(self) -> bool:
        """Whether the modified durations must agree."""
        return self.strategy in REDINGTON or (self.strategy == "min-ria" and self.duration_band is not None)

    @property
    def largest_lot(self) -> float:
        """The nominal of the largest lot: how closely whole lots are asked to meet an amount."""
        return 0.0 if self.lots is None else float(self.lots.max())

    @property
    def matched_years(self) -> float | None:
        """The horizon, for the strategies that have one."""
        return self.horizon if self.strategy in ("horizon", "dynamic") else None

    @property
    def cash_until(self) -> float:
        """The time up to which cash in hand must meet each payment."""
        return {"cash-flow": np.inf, "horizon": self.horizon}.get(self.strategy or "", 0.0)


@dataclass(frozen=True, eq=False)
class ImmunizationProblem:
    """The payments to be met, the premiums that help, and the bonds to choose from."""

    liabilities: CashFlows
    premiums: CashFlows
    curve: Curve
    market: BondMarket
    mandate: Mandate

    @cached_property
    def pv_liabilities(self) -> float:
        return self.liabilities.present_value(self.curve)

    @cached_property
    def pv_premiums(self) -> float:
        return self.premiums.present_value(self.curve)

    @property
    def least_value(self) -> float:
        """What the receipts must be worth: the payments' value and the surplus asked for."""
        return self.pv_liabilities + (self.mandate.surplus or 0.0)

    @cached_property
    def size(self) -> float:
        """An amount of the problem's own order, against which tolerances are set."""
        sides = (self.liabilities, self.premiums)
        value = max(float(np.abs(side.present_values(self.curve)).sum()) for side in sides)
        return max(value, abs(self.mandate.surplus or 0.0)) or 1.0

    @property
    def band(self) -> float:
        """How far apart two durations may be. Whole lots cannot make them equal, so they get a default:

        what one lot of duration 10 adds, kept between 0.0001 and 0.05.
        """
        mandate = self.mandate
        if mandate.duration_band is not None or not mandate.largest_lot:
            return mandate.duration_band or 0.0
        return min(max(10 * mandate.largest_lot / self.size, 0.0001), 0.05)

    @property
    def held(self) -> Floats:
        """The nominal of each bond held before any trade."""
        return np.zeros(len(self.market)) if self.mandate.held is None else self.mandate.held

    @property
    def period_ends(self) -> Floats:
        """The end of each period in which `dynamic` matches flows."""
        horizon, period = self.mandate.horizon, self.mandate.period
        if period:
            return instants(np.arange(period, horizon, period), horizon)
        times = instants(self.market.times, self.liabilities.times, self.premiums.times)
        return instants(times[times < horizon], horizon)

    def bond_targets(self, value: float) -> dict[str, float]:
        """The duration and least convexity for the bonds, if with the premiums they are worth `value`."""
        scale = value / self.pv_liabilities if self.mandate.protect == "ratio" else 1.0
        payments, premiums = (
            Moments.of(side, self.curve) for side in (self.liabilities * scale, self.premiums)
        )
        figures = targets(payments, premiums, value - self.pv_premiums)
        return {name: float(figures[name]) for name in ("target_duration", "target_convexity")}

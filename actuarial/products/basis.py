"""A set of assumptions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from actuarial.decrements.decrement import Decrement
from actuarial.products.terms import Expense
from actuarial.rates.curve import Curve

Fractional = Literal["uniform", "constant-force"]


@dataclass(frozen=True, eq=False)
class Basis:
    """Decrements, interest and expenses. Pricing, reserving and best estimates differ only in this."""

    death: Decrement
    interest: Curve
    disability: Decrement | None = None
    disability_until: int | None = None
    """The age from which nobody becomes disabled under the contract."""
    disabled_death: Decrement | None = None
    """Mortality of the disabled, read at the age at issue and the policy year; `death` if None."""
    second_death: Decrement | None = None
    """Mortality of the second life; `death` if None."""
    fractional: Fractional = "uniform"
    lapses: tuple[float, ...] = ()
    """Yearly rates by policy year; the last goes on."""
    expenses: tuple[Expense, ...] = ()
    own_interest: bool = False
    """Its interest is not the pricing one, so a policy's technical rate does not replace it."""
    own_death: bool = False
    """Its mortality is not taken from the pricing basis."""
    profit_share: float = 0.0
    """The share of its forward rate that an account earns, where that beats the guarantee."""

    @property
    def decrements(self) -> dict[str, Decrement]:
        """Those that are given, by their key."""
        names = ("death", "disability", "disabled_death", "second_death")
        return {name: getattr(self, name) for name in names if getattr(self, name)}

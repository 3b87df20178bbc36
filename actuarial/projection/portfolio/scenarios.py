"""A scenario: changes to the valuation bases, as data. Premiums and surrender values stay as they were priced."""

from __future__ import annotations

import reprlib
from collections.abc import Sequence
from dataclasses import dataclass, field, fields

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.errors import InputError
from actuarial.options import Range
from actuarial.projection.portfolio.kernel import records as kernel
from actuarial.projection.portfolio.kernel.records import MONTHS, SCENARIO, Records, aligned
from actuarial.rates.curve import Curve
from actuarial.results import Source
from actuarial.text import Text

ByMonth = float | Sequence[float] | Floats
"""One value, or a value for each month from the closing date, of which the last goes on."""

BASE_NAME = Text("base")
"""What the results call the closing with no change."""
RANGES = {
    **{f"{of}_factor": Range(0, 10) for of in ("mortality", "disability", "lapse", "expense")},
    **{f"{of}_addition": Range(-1, 1) for of in ("mortality", "disability", "lapse")},
    "mass_lapse": Range(0, 1),
    "expense_inflation": Range(-0.2, 0.2),
    "rate_shift": Range(-0.2, 0.2),
    "returns": Range(-1, 1, above=True, below=True),
}
ONE_VALUE = ("mass_lapse", "curve", "rate_shift")
"""The fields that do not vary by month."""

_RATES = {
    "mortality": kernel.MORTALITY_RATES,
    "disability": kernel.DISABILITY_RATES,
    "lapse": kernel.LAPSE_RATES,
}


@dataclass(frozen=True, eq=False)
class Scenario:
    """Changes to the bases of a closing, for `value`. A list has a value for each month, and its last goes on.

    A yearly rate q becomes factor x q + addition, within 0 to 1. A policy's month under way is its first.
    """

    name: str
    mortality_factor: ByMonth = field(default=1.0, kw_only=True)
    mortality_addition: ByMonth = field(default=0.0, kw_only=True)
    disability_factor: ByMonth = field(default=1.0, kw_only=True)
    disability_addition: ByMonth = field(default=0.0, kw_only=True)
    lapse_factor: ByMonth = field(default=1.0, kw_only=True)
    lapse_addition: ByMonth = field(default=0.0, kw_only=True)
    mass_lapse: float = field(default=0.0, kw_only=True)
    """The share of the policies that can lapse which does so on the closing date."""
    expense_factor: ByMonth = field(default=1.0, kw_only=True)
    expense_inflation: ByMonth = field(default=0.0, kw_only=True)
    """A yearly rate, on top of the product's, for administration costs that are no share of a premium."""
    curve: Curve | None = field(default=None, kw_only=True)
    """Discounts from the closing date, in place of the valuation's interest."""
    rate_shift: float = field(default=0.0, kw_only=True)
    """Added to every spot rate seen on the closing date."""
    returns: ByMonth | None = field(default=None, kw_only=True)
    """Annual effective rates that take the forward rate's place in an account's profit share."""
    source: Source | None = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InputError("A scenario's name is {name}. Give it as text.", name=repr(self.name))
        if not isinstance(self.curve, Curve | None):
            raise InputError(
                "In the scenario '{name}', curve is {value}. Give a Curve, as read_curve returns.",
                name=self.name,
                value=repr(self.curve),
            )
        for key in RANGES:
            if key != "returns" or self.returns is not None:
                object.__setattr__(self, key, self._checked(key))

    def _checked(self, key: str) -> float | Floats:
        """A copy, so that a list changed later does not change the scenario."""
        given, allowed = getattr(self, key), RANGES[key]
        try:
            values = np.array(given)
        except ValueError:
            values = np.array(None)
        if (
            values.dtype.kind not in "iuf"
            or values.ndim > (key not in ONE_VALUE)
            or not 0 < values.size <= MONTHS
        ):
            cure = Text("Give a number, or a list of 1 to {months:,}, one for each month.", months=MONTHS)
            raise InputError(
                "In the scenario '{name}', {key} is {value}. {cure}",
                name=self.name,
                key=key,
                value=reprlib.repr(given),
                cure=Text("Give one number.") if key in ONE_VALUE else cure,
            )
        for value in (values.min(), values.max()):
            if value not in allowed:
                raise InputError(
                    "In the scenario '{name}', {key} has {value:g}. Give a decimal {allowed}.",
                    name=self.name,
                    key=key,
                    value=value,
                    allowed=allowed.text,
                )
        return values.astype(float) if values.ndim else float(values)


def changes_of(scenario: Scenario) -> tuple[str, ...]:
    """The names of the fields that change something."""
    return tuple(
        each.name
        for each in fields(scenario)
        if each.name not in ("name", "source")
        and (value := getattr(scenario, each.name)) is not None
        and (each.default is None or np.any(np.asarray(value) != each.default))
    )


def kernel_scenario(scenario: Scenario, profit_share: float = 0.0) -> Records:
    """As the kernel's `SCENARIO`, for a basis with that profit share."""
    records, changes = aligned(1, SCENARIO), set(changes_of(scenario))
    record = records[0]
    for rate, row in _RATES.items():
        names = f"{rate}_factor", f"{rate}_addition"
        if changes.intersection(names):
            record["factors"][row], record["additions"][row] = (
                _by_month(getattr(scenario, n)) for n in names
            )
            record["changes_rates"][row] = True
    # What is paid at the valuation itself, in month 0, goes with the first month.
    factor = _by_month(scenario.expense_factor).take(np.arange(-1, MONTHS - 1), mode="clip")
    prices = np.exp(np.cumsum(np.append(0.0, np.log1p(_by_month(scenario.expense_inflation)[:-1]))) / 12)
    record["expenses"] = np.ones(MONTHS), factor, factor * prices
    if scenario.returns is not None:
        record["growth"], record["has_returns"] = (
            (1 + profit_share * _by_month(scenario.returns)) ** (1 / 12),
            True,
        )
    return records


BASE = Scenario("")


def _by_month(values: ByMonth) -> Floats:
    given = np.atleast_1d(np.asarray(values, dtype=float))
    return np.append(given, np.full(MONTHS - len(given), given[-1]))

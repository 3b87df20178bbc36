"""Policies of one product, as the kernel takes them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from actuarial.core.arrays import Floats, Ints, Mask
from actuarial.projection.portfolio.kernel.records import ANNUITY, POINT, Records


@dataclass(frozen=True, eq=False)
class ModelPoints:
    """Indexing by the name of a field of `POINT` gives its column."""

    records: Records
    annuities: Records = field(default_factory=lambda: np.zeros((1, 1), ANNUITY))
    """By point and by the product's annuity. One row may stand for every point."""
    renewals: Floats = field(default_factory=lambda: np.ones((1, 0)))
    """By a point's `renewal` and by policy year: the premium over that of the year under way."""
    without_lapses: Floats | None = None
    """By point: the returned, gross and Zillmer premiums of the reserve that a surrender value follows."""

    @classmethod
    def of(cls, **columns: Any) -> ModelPoints:
        """Policies with no rate of their own, and unless said otherwise whole months and no horizon."""
        shared = np.zeros(1, POINT)
        shared["rate"], shared["last_part"], shared["horizon"] = np.nan, 1.0, 1 << 20
        for name in [name for name, column in columns.items() if not np.ndim(column)]:
            shared[name] = columns.pop(name)
        records = shared.repeat(len(columns["months"]))
        for name, column in columns.items():
            records[name] = column
        return cls(records)

    def __len__(self) -> int:
        return len(self.records)

    def __getitem__(self, name: str) -> Any:
        return self.records[name]

    @property
    def elapsed(self) -> Floats:
        """Months from issue to the valuation."""
        return self["month"] + self["gone"]

    @property
    def term(self) -> Floats:
        """In months."""
        return self["months"] - 1 + self["last_part"]

    def take(self, which: Mask | Ints) -> ModelPoints:
        rows = np.flatnonzero(which) if which.dtype == bool else which
        return ModelPoints(
            self.records.take(rows),
            self.annuities.take(rows, axis=0) if len(self.annuities) == len(self) else self.annuities,
            self.renewals,
            None if self.without_lapses is None else self.without_lapses[rows],
        )

    def changed(self, **columns: Any) -> ModelPoints:
        copy = replace(
            self, records=self.records.view(np.uint8).copy().view(POINT)
        )  # Quicker than by fields.
        copy.set(**columns)
        return copy

    def set(self, **columns: Any) -> None:
        """In place, which saves `changed` its copy."""
        for name, column in columns.items():
            self.records[name] = column

    def moved_to(self, month: Ints | int, **columns: Any) -> ModelPoints:
        """Valued as that policy month starts."""
        annuities = self.annuities.copy()
        annuities["unpaid"] = 0
        return replace(self.changed(month=month, gone=0.0, **columns), annuities=annuities)

    def ending_by(self, month: Ints) -> ModelPoints:
        """With no cover from that policy month on."""
        cut = self["months"] > month
        ends = {name: np.minimum(self[name], month) for name in ("months", "premium_end", "lapse_end")}
        return self.changed(last_part=np.where(cut, 1.0, self["last_part"]), **ends)

    def with_tariff_premiums(self) -> ModelPoints:
        """With the premiums of the pricing basis without lapses. The Zillmer premium takes the inventory's place."""
        assert self.without_lapses is not None
        returned, gross, zillmer = self.without_lapses.T
        return self.changed(charged=returned, gross=gross, inventory=zillmer)

    def at_tariff(self) -> ModelPoints:
        """The same, at the last anniversary: what the reserve behind surrender values is rolled back to."""
        return self.with_tariff_premiums().moved_to(self["month"] // 12 * 12)

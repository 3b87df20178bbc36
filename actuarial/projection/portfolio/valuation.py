"""Everything that `value` reports about a portfolio."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from actuarial.core.flows import Flows
from actuarial.errors import InputError
from actuarial.products.product import Product
from actuarial.projection.portfolio.chunks import ProjectionTotals
from actuarial.projection.portfolio.monthly import as_flows, monthly_frame
from actuarial.projection.portfolio.one_policy import PolicyWorkings
from actuarial.projection.portfolio.provisions import BOOKED, FLOOR_LEVELS, FLOORS, MOMENTS, STRESSED
from actuarial.projection.portfolio.scenarios import BASE_NAME
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.targets import Moments, targets
from actuarial.results import Result, Source
from actuarial.text import Language, Text


class LongTable(Protocol):
    """A table that may be too long to hold, as one or more Arrow batches."""

    def pieces(self) -> Iterator[Any]: ...


class Reconciliation(NamedTuple):
    """Rows of the file: those read are the sum of the other four."""

    read: int
    valued: int
    expired: int
    not_yet_issued: int
    rejected: int


@dataclass(frozen=True, eq=False)
class Valuation(Result):
    """A portfolio at its closing date. Money is times each row's count.

    provision_unfloored = pv_benefits + pv_administration - pv_premiums, with the inventory premium.
    """

    kind: ClassVar[str] = "value"

    rows: Reconciliation
    settings: ValuationSettings = field(repr=False)
    products: Mapping[str, Product] = field(repr=False)
    cells: pd.DataFrame = field(repr=False)
    """Every figure that adds up, by product and group."""
    projected: ProjectionTotals = field(repr=False)
    valued_rows: LongTable | None = field(repr=False)
    other_rows: LongTable = field(repr=False)
    """The rows not valued, with a column of causes for each language."""
    sources: tuple[Source, ...] = field(repr=False)
    run_warnings: tuple[Text, ...] = field(repr=False)
    policy: PolicyWorkings | None = field(default=None, repr=False)
    """The workings of the one policy that was asked for."""
    scenario_rows: LongTable | None = field(default=None, repr=False)

    @cached_property
    def totals(self) -> dict[str, Any]:
        """The whole portfolio's provision, best estimate, durations and targets."""
        whole = self.cells.drop(columns=["product", "group"])
        sums = {str(name): column.to_numpy().sum(keepdims=True) for name, column in whole.items()}
        return _measured(sums).to_dict("records")[0]

    @property
    def provision(self) -> float:
        """The figure to book."""
        return float(self.totals["provision"])

    @property
    def absent_figures(self) -> set[str]:
        """The floors, and their levels, that belong to kinds of contract which this portfolio lacks."""
        pairs = zip(FLOORS[2:], FLOOR_LEVELS[1:], strict=True)
        return {name for floor, level in pairs if not self.totals[level] for name in (floor, level)}

    @cached_property
    def by_product(self) -> pd.DataFrame:
        return self._by("product", "group")

    @cached_property
    def by_group(self) -> pd.DataFrame:
        return self._by("group", "product")

    @property
    def policies(self) -> pd.DataFrame:
        """A row for each policy valued, in the file's order."""
        return as_frame(self.pieces())

    @property
    def by_scenario(self) -> pd.DataFrame:
        """A row for each policy valued, under the base and under each stress and scenario."""
        return as_frame(self.scenario_pieces("en"))

    @property
    def not_valued(self) -> pd.DataFrame:
        """The other rows: `row`, `policy_id`, `status` (expired, not yet issued or rejected) and `cause`."""
        return as_frame(self.rows_not_valued("en"))

    @cached_property
    def monthly(self) -> pd.DataFrame:
        """Probable premiums, payments by cause and expenses by kind in each month after the closing date."""
        return monthly_frame(self.projected.monthly, self.projected.early)

    @cached_property
    def flows(self) -> Flows:
        """The monthly flows, for `risk`, `immunize` and `comply`."""
        return as_flows(self.monthly, self.settings.date)

    @cached_property
    def run_off(self) -> pd.DataFrame:
        """The expected exact, unfloored provision each year from the closing date, down to zero."""
        years = len(np.trim_zeros(self.projected.run_off, "b")) + 1
        return pd.DataFrame({"year": range(years), "provision_unfloored": self.projected.run_off[:years]})

    @cached_property
    def stresses(self) -> pd.DataFrame:
        """The base, each stress and each scenario, with the changes from the base."""
        values = np.vstack(([self.totals[name] for name in STRESSED], self.projected.stressed))
        frame = pd.DataFrame(values, columns=STRESSED)
        frame.insert(
            0, "stress", pd.Series([BASE_NAME, *(s.name for s in self.settings.all_scenarios)], dtype=object)
        )
        return frame.assign(**{f"{name}_change": frame[name] - frame[name][0] for name in STRESSED[1:]})

    @property
    def notes(self) -> tuple[Text, ...]:
        warning = self.totals["target_note"]
        if warning is None or not self.rows.valued:
            return self.run_warnings
        return (*self.run_warnings, Text("For the whole portfolio, {warning}.", warning=warning))

    def pieces(self) -> Iterator[Any]:
        """`policies` a piece at a time, as Arrow batches."""
        if self.valued_rows is None:
            raise InputError("The results by policy were not kept. Leave out per_policy=False.")
        return self.valued_rows.pieces()

    def scenario_pieces(self, lang: Language) -> Iterator[Any]:
        """`by_scenario` a piece at a time, as Arrow batches, with the stresses named in that language."""
        if self.scenario_rows is None:
            raise InputError("The results by scenario and policy were not kept. Give by_scenario=True.")
        for piece in self.scenario_rows.pieces():
            figures = piece.drop_columns(["scenario_en", "scenario_es"])
            yield figures.add_column(0, "scenario", piece[f"scenario_{lang}"])

    def rows_not_valued(self, lang: Language) -> Iterator[Any]:
        """`not_valued` a piece at a time, as Arrow batches, with the causes in that language."""
        for piece in self.other_rows.pieces():
            yield piece.select(["row", "policy_id", "status"]).append_column("cause", piece[f"cause_{lang}"])

    def rejected_rows(self, lang: Language) -> Iterator[Any]:
        """The `row`, `policy_id` and `cause` of those of `rows_not_valued` that were rejected."""
        for piece in self.rows_not_valued(lang):
            yield piece.filter(pc.equal(piece["status"], "rejected")).drop_columns("status")

    def to_frame(self) -> pd.DataFrame:
        return self.policies

    def content(self) -> dict[str, Any]:
        settings = self.settings
        tables = ("by_product", "by_group", "run_off", *["stresses"] * bool(settings.all_scenarios))
        return {
            "date": settings.date,
            "policies": self.rows.valued,
            "rejected": self.rows.rejected,
            "expired": self.rows.expired,
            "not_yet_issued": self.rows.not_yet_issued,
            "rows_read": self.rows.read,
            **self.totals,
            "age_basis": settings.age_basis,
            "method": settings.method,
            "curve": settings.curve.name if settings.curve else None,
            "flows_basis": "best_estimate" if settings.best_estimate else "reserving",
            **{name: getattr(self, name).to_dict("records") for name in tables},
        }

    def _by(self, key: str, other: str) -> pd.DataFrame:
        sums = self.cells.drop(columns=other).groupby(key).sum()
        return _measured({key: sums.index, **{str(name): column.to_numpy() for name, column in sums.items()}})


def as_frame(pieces: Iterable[Any]) -> pd.DataFrame:
    """The whole of a long table."""
    return pa.Table.from_batches(pieces).to_pandas()


def _measured(sums: dict[str, Any]) -> pd.DataFrame:
    """The sums, with durations and targets. The assets are the fund: the flows' value."""
    premiums = Moments(sums["flow_premiums"], *(sums[name] for name in MOMENTS[:2]))
    found = targets(Moments(sums["flow_payments"], *(sums[name] for name in MOMENTS[2:])), premiums)
    shown = ("product", "group", "policies", "count", *BOOKED, "unearned_premium", *FLOORS, "provision")
    names = (*shown, "best_estimate", "flow_payments", "flow_premiums")
    figures = {name: sums[name] for name in names if name in sums} | {"fund": found["assets"]}
    for measure in ("duration", "convexity"):
        figures |= {
            f"{of}_{measure}": found[f"{of}_{measure}"] for of in ("benefit", "premium", "money", "target")
        }
    figures["target_note"] = pd.Series(found["target_note"], dtype=object)
    return pd.DataFrame(figures | {name: sums[name] for name in FLOOR_LEVELS[1:]})

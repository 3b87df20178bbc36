"""Gathers the chunks of a closing: each row's status, the totals and the results by policy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from actuarial.errors import InputError
from actuarial.projection.portfolio.chunks import ProjectionTotals, ValuedChunk, figure_names
from actuarial.projection.portfolio.provisions import FLOORS, MOMENTS, STRESSED
from actuarial.projection.portfolio.row_warnings import ROW_WARNINGS
from actuarial.projection.portfolio.scenarios import BASE_NAME
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.portfolio.statuses import EXPIRED, NOT_YET_ISSUED, REJECTED, VALUED, RowStatuses
from actuarial.projection.portfolio.valuation import Reconciliation
from actuarial.readers.policies import PolicyRows
from actuarial.reports.spill_file import SpillFile
from actuarial.text import Text, filled, joined, localize

BadRow = tuple[int, str, str]
"""The row's number, its policy's id and the cause."""

STATUS = {EXPIRED: "expired", NOT_YET_ISSUED: "not yet issued", REJECTED: "rejected"}
ROWS_LISTED = 1_000

_NOT_ADDED = ("age", "gross_premium", "inventory_premium", "surrender_value", "amount")
_NOT_BY_POLICY = (*FLOORS, "flow_payments", "flow_premiums", *MOMENTS)


class Totals:
    """Chunks must be added in the file's order."""

    def __init__(self, settings: ValuationSettings, per_policy: bool) -> None:
        self.projected = ProjectionTotals(settings)
        self.counts = np.zeros(4, dtype=np.int64)
        """Rows, by status."""
        self.first_bad_rows: list[BadRow] = []
        self._added = [name for name in figure_names(settings) if name not in _NOT_ADDED]
        self._cells: list[dict[str, Any]] = []
        figures = [name for name in figure_names(settings) if name not in _NOT_BY_POLICY]
        by_policy = dict.fromkeys(("policy_id", "product", "group"), "string")
        by_policy |= dict.fromkeys(("count", *figures), "double") | {"age": "int64"}
        self.valued = SpillFile(by_policy) if per_policy else None
        self._scenarios = [scenario.name for scenario in settings.all_scenarios]
        labels = dict.fromkeys(("scenario_en", "scenario_es", "policy_id", "product", "group"), "string")
        self.by_scenario = (
            SpillFile(labels | dict.fromkeys(STRESSED, "double")) if settings.by_scenario else None
        )
        texts = dict.fromkeys(("policy_id", "status", "cause_en", "cause_es"), "string")
        self.not_valued = SpillFile({"row": "int64", **texts})

    @property
    def reconciliation(self) -> Reconciliation:
        return Reconciliation(int(self.counts.sum()), *self.counts.tolist())

    def add(
        self, rows: PolicyRows, unread: Sequence[BadRow], chunk: ValuedChunk, products: Sequence[str]
    ) -> None:
        status = chunk.statuses.status
        self.counts += np.bincount(status, minlength=4)
        self.counts[REJECTED] += len(unread)
        self.projected.add(chunk.totals)
        if unread or status.any():
            self._add_not_valued(rows, unread, chunk.statuses)
        keep: Any = np.flatnonzero(status == VALUED) if status.any() else slice(None)
        columns = {name: column[keep] for name, column in chunk.figures.items()}
        columns["count"] = rows.policies.count[keep]
        product, group = rows.policies.product[keep], rows.groups.indices.to_numpy()[keep]
        names, groups = pa.array(products, pa.string()), rows.groups.dictionary
        self._add_cells(columns, product * len(groups) + group, names, groups)
        if self.valued is None and self.by_scenario is None:
            return
        ids = rows.ids if isinstance(keep, slice) else rows.ids.take(keep)
        labelled = {"policy_id": ids, "product": names.take(product), "group": groups.take(group)}
        if self.valued is not None:
            self.valued.add(columns | labelled | {"age": columns["age"].astype(np.int64)})
        if self.by_scenario is not None and chunk.by_scenario is not None:
            base = [columns[name] for name in STRESSED]
            for name, figures in zip(
                (BASE_NAME, *self._scenarios), (base, *chunk.by_scenario[..., keep]), strict=True
            ):
                named = {
                    f"scenario_{lang}": pa.repeat(localize(name, lang), len(ids)) for lang in ("en", "es")
                }
                self.by_scenario.add(named | labelled | dict(zip(STRESSED, figures, strict=True)))

    def cells(self) -> pd.DataFrame:
        """The totals by product and group."""
        columns = {name: np.concatenate([cells[name] for cells in self._cells]) for name in self._cells[0]}
        return pd.DataFrame(columns).groupby(["product", "group"], as_index=False).sum()

    def warnings(self, products: Sequence[str]) -> Iterator[Text]:
        yield from self.projected.warnings
        for (kind, product), rows in sorted(self.projected.warned_rows.items()):
            yield filled(ROW_WARNINGS[kind], product=products[product], rows=rows)
        if rejected := self.counts[REJECTED]:
            yield Text("Rows rejected, and left out of every figure: {rejected}.", rejected=rejected)
        if not self.counts[VALUED]:
            yield Text("No policy is in force on the closing date.")

    def refuse_bad_rows(self, file: str) -> None:
        """One error that lists them."""
        if not (count := self.counts[REJECTED]):
            return
        if count == 1:
            lines = [Text("{file} has 1 bad row:", file=file)]
        else:
            lines = [Text("{file} has {rows:,} bad rows:", file=file, rows=count)]
        for row, policy, cause in self.first_bad_rows:
            shown = policy[:80] or Text("(blank)")
            lines.append(Text("row {row}, policy {policy}: {cause}", row=row, policy=shown, cause=cause))
        if count > ROWS_LISTED:
            lines.append(Text("... and {rows:,} more.", rows=count - ROWS_LISTED))
        cure = Text(
            "Correct them, or give --skip-invalid to value the others and get every bad row in a file."
        )
        raise InputError(joined(joined(*lines, by="\n  "), cure, by="\n"))

    def _add_cells(self, columns: dict[str, Any], codes: Any, products: Any, groups: Any) -> None:
        """Rows are summed pairwise within each cell, so that the totals hardly depend on the chunks."""
        order = np.argsort(codes.astype(np.min_scalar_type(codes.max(initial=0))), kind="stable")
        starts = np.flatnonzero(np.diff(codes[order], prepend=-1))
        product, group = np.divmod(codes[order[starts]], max(len(groups), 1))
        labels = {"product": products.take(product), "group": groups.take(group)}
        cells = {name: label.to_numpy(zero_copy_only=False) for name, label in labels.items()}
        cells["policies"] = np.diff(starts, append=len(codes))
        for name in ("count", *self._added):
            cells[name] = np.add.reduceat(columns[name][order] if len(starts) > 1 else columns[name], starts)
        self._cells.append(cells)

    def _add_not_valued(self, rows: PolicyRows, unread: Sequence[BadRow], statuses: RowStatuses) -> None:
        """Arrow holds only plain strings, so each cause is kept in both languages."""
        left = np.flatnonzero(statuses.status)
        numbers = rows.numbers[left].tolist() + [number for number, _, _ in unread]
        ids = rows.ids.take(left).to_pylist() + [policy for _, policy, _ in unread]
        causes = [statuses.causes.get(row, "") for row in left.tolist()] + [cause for _, _, cause in unread]
        spanish = {cause: localize(cause, "es") for cause in set(causes)}
        columns = {
            "row": numbers,
            "policy_id": ids,
            "status": [STATUS[code] for code in statuses.status[left].tolist() + [REJECTED] * len(unread)],
            "cause_en": causes,
            "cause_es": [spanish[cause] for cause in causes],
        }
        order = np.argsort(numbers)
        self.not_valued.add({name: pa.array(column).take(order) for name, column in columns.items()})
        bad_rows = ((numbers[at], ids[at], causes[at]) for at in order.tolist() if causes[at])
        self.first_bad_rows += islice(bad_rows, ROWS_LISTED - len(self.first_bad_rows))

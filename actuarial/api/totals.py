"""Gathers the chunks of a closing: each row's fate, the totals and the results by policy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from actuarial.errors import InputError
from actuarial.projection.portfolio.chunks import Sums, Valued, figure_names
from actuarial.projection.portfolio.provisions import FLOORS, MOMENTS
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.portfolio.validation import EXPIRED, NOT_YET_ISSUED, REJECTED, VALUED
from actuarial.projection.portfolio.valuation import Reconciliation
from actuarial.readers.policies import PolicyRows
from actuarial.reports.spill_file import SpillFile
from actuarial.text import Text, filled, joined

BadRow = tuple[int, str, str]
"""The row's number, its policy's id and the cause."""

STATUS = {EXPIRED: "expired", NOT_YET_ISSUED: "not yet issued", REJECTED: "rejected"}
ROWS_LISTED = 1_000

_NOT_ADDED = ("age", "gross_premium", "inventory_premium", "surrender_value")
_NOT_BY_POLICY = (*FLOORS, "flow_payments", "flow_premiums", *MOMENTS)
_DOUBTS = {
    "low premium": Text(
        "rows whose premium is below the inventory premium that the provision counts on: {}. "
        "The column holds a year's premiums, not one instalment; a paid-up policy needs a single-premium product."
    ),
    "high premium": Text(
        "rows whose premium is over twice the tariff's: {}. The column holds one policy's premiums for its first year."
    ),
    "given term": Text(
        "rows whose cover ends at their term, although the product's sample policy is for life: {}. "
        "For whole life leave the term blank; the years of premiums are the product's."
    ),
    "blank term": Text(
        "rows with a blank term, valued as whole life although the product's sample policy has a term: {}."
    ),
}


class Totals:
    """Chunks must be entered in the file's order."""

    def __init__(self, settings: ValuationSettings, per_policy: bool) -> None:
        self.sums = Sums.empty(settings)
        self.counts = np.zeros(4, dtype=np.int64)
        self.valued: SpillFile | None = None
        self.others = SpillFile(pa.schema([("row", pa.int64()), *_texts("policy_id", "status", "cause")]))
        self._added = [name for name in figure_names(settings) if name not in _NOT_ADDED]
        self._by_policy = [name for name in figure_names(settings) if name not in _NOT_BY_POLICY]
        self._per_policy = per_policy
        self._cells: list[dict[str, Any]] = []

    @property
    def reconciliation(self) -> Reconciliation:
        return Reconciliation(int(self.counts.sum()), *self.counts.tolist())

    def enter(
        self, rows: PolicyRows, unread: Sequence[BadRow], valued: Valued, products: Sequence[str]
    ) -> None:
        status = valued.verdicts.status
        self.counts += np.bincount(status, minlength=4)
        self.counts[REJECTED] += len(unread)
        self.sums.add(valued.sums)
        self._enter_others(rows, unread, valued)
        keep: Any = np.flatnonzero(status == VALUED) if status.any() else slice(None)
        columns = {name: column[keep] for name, column in valued.figures.items()}
        columns["count"] = rows.policies.count[keep]
        product, group = rows.policies.product[keep], rows.groups.indices.to_numpy()[keep]
        names, groups = pa.array(products, pa.string()), rows.groups.dictionary
        self._enter_cells(columns, product * len(groups) + group, names, groups)
        if self._per_policy:
            if self.valued is None:
                figures = [(name, pa.int64() if name == "age" else pa.float64()) for name in self._by_policy]
                labels = _texts("policy_id", "product", "group")
                self.valued = SpillFile(pa.schema([*labels, ("count", pa.float64()), *figures]))
            ids = rows.ids if isinstance(keep, slice) else rows.ids.take(keep)
            labelled = {"policy_id": ids, "product": names.take(product), "group": groups.take(group)}
            self.valued.add(columns | labelled | {"age": columns["age"].astype(np.int64)})

    def cells(self) -> pd.DataFrame:
        """The totals by product and group."""
        joined = {name: np.concatenate([cells[name] for cells in self._cells]) for name in self._cells[0]}
        return pd.DataFrame(joined).groupby(["product", "group"], as_index=False).sum()

    def notes(self, products: Sequence[str]) -> Iterator[Text]:
        yield from self.sums.warnings
        for (kind, product), rows in sorted((+self.sums.tally).items()):
            name, doubt = products[product], _DOUBTS[kind]
            yield joined(name, filled(doubt, rows), by=": ")
        if rejected := self.counts[REJECTED]:
            yield Text("Rows rejected, and left out of every figure: {rejected}.", rejected=rejected)
        if not self.counts[VALUED]:
            yield Text("No policy is in force on the closing date.")

    def refuse_bad_rows(self, file: str) -> None:
        """One error that lists them."""
        if not (count := self.counts[REJECTED]):
            return
        lines: list[str] = []
        for piece in rejected_rows(self.others.pieces()):
            for bad in piece[: ROWS_LISTED - len(lines)].to_pylist():
                lines.append(
                    f"  row {bad['row']}, policy {bad['policy_id'][:80] or '(blank)'}: {bad['cause']}"
                )
        more = [f"  ... and {count - len(lines):,} more."] if count > len(lines) else []
        cure = "Correct them, or give --skip-invalid to value the others and get every bad row in a file."
        raise InputError(
            "\n".join([f"{file} has {count:,} bad row{'s' * int(count > 1)}:", *lines, *more, cure])
        )

    def _enter_cells(self, columns: dict[str, Any], codes: Any, products: Any, groups: Any) -> None:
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

    def _enter_others(self, rows: PolicyRows, unread: Sequence[BadRow], valued: Valued) -> None:
        left = np.flatnonzero(valued.verdicts.status)
        if not left.size and not unread:
            return
        numbers, ids, causes = zip(*unread, strict=True) if unread else ((), (), ())
        status = [STATUS[code] for code in valued.verdicts.status[left].tolist()] + [STATUS[REJECTED]] * len(
            unread
        )
        columns = {
            "row": [*rows.numbers[left].tolist(), *numbers],
            "policy_id": [*rows.ids.take(left).to_pylist(), *ids],
            "status": status,
            "cause": [*(valued.verdicts.reasons.get(row, "") for row in left.tolist()), *causes],
        }
        order = np.argsort(columns["row"])
        self.others.add({name: pa.array(column).take(order) for name, column in columns.items()})


def rejected_rows(pieces: Iterator[Any]) -> Iterator[Any]:
    """Of the rows not valued, the `row`, `policy_id` and `cause` of those rejected."""
    import pyarrow.compute as pc

    for piece in pieces:
        yield piece.filter(pc.equal(piece["status"], STATUS[REJECTED])).drop_columns("status")


def _texts(*names: str) -> list[tuple[str, Any]]:
    return [(name, pa.string()) for name in names]

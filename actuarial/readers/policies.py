"""Policy files, read a chunk at a time."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from actuarial.core.arrays import Ints
from actuarial.projection.portfolio.policies import STATES, Policies
from actuarial.readers.files import guarded, locate
from actuarial.readers.options import ReadOptions
from actuarial.readers.policy_columns import COLUMNS, STATE
from actuarial.readers.policy_terms import TermsReader
from actuarial.readers.product_library import ProductLibrary
from actuarial.readers.sheet import InputTable, Location, stream_sheet
from actuarial.readers.sheet.bulk import arrow_texts, end_to_end
from actuarial.readers.sheet.cells import shown
from actuarial.results import Source
from actuarial.text import Text, filled, joined

if TYPE_CHECKING:
    from actuarial.projection.portfolio.duplicate_ids import DuplicateIds

_SHEETS_AHEAD = 20


@dataclass(frozen=True, eq=False)
class PolicyRows:
    """Readable rows, with what the valuation does not need of them. `ids` and `groups` are Arrow arrays."""

    policies: Policies
    numbers: Ints
    ids: Any
    groups: Any
    """A dictionary array."""

    def take(self, part: slice) -> PolicyRows:
        return PolicyRows(self.policies.take(part), self.numbers[part], self.ids[part], self.groups[part])


class PolicyFile:
    """Iterating gives each chunk's readable rows, and its other rows as (row number, id, cause)."""

    def __init__(self, location: Location, library: ProductLibrary, reading: ReadOptions) -> None:
        self._location, self._library, self._reading = location, library, reading
        self.name = ""
        self.source: Source | None = None
        self.columns: tuple[str, ...] = ()
        self._notes: dict[Text, None] = {}
        self._blank_counts = 0
        self._terms = TermsReader(reading)

    def __iter__(self) -> Iterator[tuple[PolicyRows, list[tuple[int, str, str]]]]:
        with _read_ahead(stream_sheet(self._location, COLUMNS, self._reading)) as sheets:
            from actuarial.projection.portfolio.duplicate_ids import (
                DuplicateIds,  # numba loads while the reading goes on.
            )

            duplicates = DuplicateIds()
            for sheet in sheets:
                self.name, self.source, self.columns = sheet.origin, sheet.source, tuple(sheet.found)
                sheet.note_unread()
                self._notes |= dict.fromkeys(sheet.notes)
                if len(sheet):
                    yield self._rows(sheet, duplicates)
        self._notes |= dict.fromkeys(self._terms.notes())

    @property
    def notes(self) -> tuple[Text, ...]:
        if not self._blank_counts:
            return tuple(self._notes)
        blank = Text(
            "{file}: rows whose count is blank, and is taken as 1: {rows}.",
            file=self.name,
            rows=self._blank_counts,
        )
        return (*self._notes, blank)

    def _rows(
        self, sheet: InputTable, duplicates: DuplicateIds
    ) -> tuple[PolicyRows, list[tuple[int, str, str]]]:
        ids = arrow_texts(sheet.values["policy_id"])
        _reject_repeats(sheet, ids, duplicates)
        names = _encoded(sheet, "product")
        product = _coded(names, self._library.index)
        unknown = cache(self._library.unknown)
        sheet.reject(product < 0, "product", lambda row: unknown(sheet["product"][row]))
        state = _coded(_encoded(sheet, "state"), _state_code).astype(np.int8)
        no_state = cache(_no_state)
        sheet.reject(state < 0, "state", lambda row: no_state(sheet["state"][row]))
        terms = self._terms.read(sheet)
        _reject_impossible(sheet)
        count = sheet["count"]
        policies = Policies(
            product=product,
            birth=sheet["birth_date"],
            female=sheet["sex"] == "F",
            issue=sheet["issue_date"],
            term=np.nan_to_num(sheet["term"]).astype(np.int64),
            amount=sheet["amount"],
            premium=sheet["premium"],
            count=np.where(np.isnan(count), 1.0, count),
            state=state,
            second_birth=sheet["second_birth_date"],
            second_female=sheet["second_sex"] == "F",
            terms=terms,
        )
        rows, good = PolicyRows(policies, sheet.rows, ids, _encoded(sheet, "group")), ~sheet.bad
        self._blank_counts += int(np.count_nonzero(np.isnan(count) & good)) if "count" in sheet else 0
        if sheet.problems:
            rows = PolicyRows(
                policies.take(good), sheet.rows[good], ids.filter(good), rows.groups.filter(good)
            )
        return rows, _bad_rows(sheet)


@contextmanager
def _read_ahead(sheets: Iterator[InputTable]) -> Iterator[Iterator[InputTable]]:
    """The same sheets, which another thread starts to read at once, and keeps some in advance."""
    reader = ThreadPoolExecutor(1)

    def in_turn() -> Iterator[InputTable]:
        while (sheet := coming.popleft().result()) is not None:
            coming.append(reader.submit(next, sheets, None))
            yield sheet

    try:
        coming = deque(reader.submit(next, sheets, None) for _ in range(_SHEETS_AHEAD))
        yield in_turn()
    finally:
        reader.shutdown(cancel_futures=True)


def _encoded(sheet: InputTable, name: str) -> Any:
    if name not in sheet:
        return pa.DictionaryArray.from_arrays(np.zeros(len(sheet), dtype=np.int32), [""])
    return arrow_texts(sheet.values[name]).dictionary_encode()


def _coded(texts: Any, code: Any) -> Ints:
    return np.array([code(text) for text in texts.dictionary.to_pylist()], dtype=np.int64)[
        texts.indices.to_numpy()
    ]


def _state_code(text: str) -> int:
    state = STATE.meaning(text)
    return -1 if state is None else STATES.index(state)


def _no_state(text: str) -> Text:
    return Text(
        "{text} is not a state. Choose from: {states}.", text=shown(text), states=", ".join(STATES[1:])
    )


def _reject_repeats(sheet: InputTable, ids: Any, duplicates: DuplicateIds) -> None:
    earlier = duplicates.earlier_rows(*end_to_end(ids), sheet.rows)
    sheet.reject(
        earlier > 0,
        "policy_id",
        lambda row: Text("a duplicate of the id in row {row}. Keep one of the two.", row=earlier[row]),
    )


def _reject_impossible(sheet: InputTable) -> None:
    amount, issue = sheet["amount"], sheet["issue_date"]
    sheet.reject(
        amount < 0,
        "amount",
        lambda row: Text("{amount:,.12g} is not above zero. Correct it.", amount=amount[row]),
    )
    if "entry_age" in sheet:
        ageless = np.isnat(sheet["birth_date"]) & np.isnan(sheet["entry_age"])
        sheet.reject(ageless, None, Text("there is neither birth_date nor entry_age. Give one of them."))
    for name in ("birth_date", "second_birth_date"):
        birth = sheet[name]
        late = Text("{birth} is after the issue date, {issue}. Correct one of them.")
        reasons = {
            row: filled(late, birth=birth[row], issue=issue[row])
            for row in np.flatnonzero(birth > issue).tolist()
        }
        sheet.reject(list(reasons), name, reasons.__getitem__)
    half = np.isnat(sheet["second_birth_date"]) != (sheet["second_sex"] == "")
    sheet.reject(
        half, None, Text("a second life needs both second_birth_date and second_sex. Give both or neither.")
    )


def _bad_rows(sheet: InputTable) -> list[tuple[int, str, str]]:
    """Each bad row once, with all that is wrong with it."""
    if not sheet.problems:
        return []
    causes: dict[int, str] = {}
    for problem in sheet.problems:
        earlier = causes.get(problem.row)
        causes[problem.row] = joined(earlier, problem.cause, by=" ") if earlier else problem.cause
    ids = sheet["policy_id"][np.searchsorted(sheet.rows, list(causes))]
    return list(zip(causes, ids, causes.values(), strict=True))


def estimate_rows(location: Location) -> int | None:
    """About how many rows there are, for a progress bar; None for a workbook."""
    if not isinstance(location, str | os.PathLike):
        return len(location)
    path = locate(location)[0]
    with guarded(path), path.open("rb") as file:
        start = file.read(1 << 20)
        if start.startswith(b"PAR1"):
            from pyarrow import parquet

            return int(parquet.read_metadata(path).num_rows)
        return None if start.startswith(b"PK") else start.count(b"\n") * path.stat().st_size // len(start)

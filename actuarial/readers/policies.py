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
from actuarial.products.keys import MAX_AMOUNT, MAX_YEARS
from actuarial.projection.portfolio.policies import STATES, Policies
from actuarial.readers.files import guarded, locate
from actuarial.readers.options import ReadOptions
from actuarial.readers.product_library import ProductLibrary
from actuarial.readers.sheet import InputColumn, InputTable, Location, RowProblem, stream_sheet
from actuarial.readers.sheet.bulk import end_to_end
from actuarial.readers.sheet.cells import shown
from actuarial.readers.sheet.columns import parse_heading
from actuarial.results import Source
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.projection.portfolio.duplicate_ids import DuplicateIds

_SHEETS_AHEAD = 20

COLUMNS = (
    InputColumn(
        "policy_id", "text", ("policy", "id", "policy number", "póliza", "número de póliza", "nº póliza")
    ),
    InputColumn("product", "text", ("producto", "modalidad")),
    InputColumn("birth_date", "date", ("date of birth", "dob", "fecha de nacimiento", "nacimiento")),
    InputColumn("sex", "sex", ("gender", "sexo")),
    InputColumn(
        "issue_date",
        "date",
        ("start date", "fecha de efecto", "efecto", "fecha de emisión", "fecha de inicio"),
    ),
    InputColumn("term", "integer", ("policy term", "duración", "plazo"), blank=True, low=1, high=MAX_YEARS),
    InputColumn(
        "amount",
        "number",
        ("sum insured", "sum assured", "capital", "capital asegurado", "importe"),
        high=MAX_AMOUNT,
    ),
    InputColumn(
        "premium",
        "number",
        ("annual premium", "prima", "prima anual"),
        required=False,
        low=0,
        high=MAX_AMOUNT,
    ),
    InputColumn("count", "number", ("policy count", "número de pólizas"), required=False, low=0, high=1e9),
    InputColumn("group", "text", ("grupo", "cartera"), required=False),
    InputColumn("state", "text", ("status", "estado", "situación"), required=False),
    InputColumn(
        "second_birth_date",
        "date",
        ("birth date 2", "segunda fecha de nacimiento", "fecha de nacimiento 2"),
        required=False,
    ),
    InputColumn("second_sex", "sex", ("sex 2", "segundo sexo", "sexo 2"), required=False),
)

_OTHER_WORDS = {
    "": ("in force", "en vigor", "vigente"),
    "active": ("activo", "activa"),
    "disabled": ("inválido", "inválida"),
    "both": ("ambos",),
    "first-only": ("second dead", "solo el primero"),
    "second-only": ("first dead", "solo el segundo"),
    "dead": ("fallecido", "fallecida"),
}
_STATE_CODES = {
    parse_heading(word).key: code
    for code, state in enumerate(STATES)
    for word in (state, *_OTHER_WORDS[state])
}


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

    def __init__(self, location: Location, shelf: ProductLibrary, reading: ReadOptions) -> None:
        self._location, self._shelf, self._reading = location, shelf, reading
        self.name = ""
        self.source: Source | None = None
        self.columns: tuple[str, ...] = ()
        self._notes: dict[Text, None] = {}
        self._blank_counts = 0

    def __iter__(self) -> Iterator[tuple[PolicyRows, list[tuple[int, str, str]]]]:
        with _read_ahead(stream_sheet(self._location, COLUMNS, self._reading)) as sheets:
            from actuarial.projection.portfolio.duplicate_ids import (
                DuplicateIds,  # numba loads while the reading goes on.
            )

            register = DuplicateIds()
            for sheet in sheets:
                self.name, self.source, self.columns = str(sheet.origin), sheet.source, tuple(sheet.found)
                sheet.note_unread()
                self._notes |= dict.fromkeys(sheet.notes)
                if len(sheet):
                    yield self._rows(sheet, register)

    @property
    def notes(self) -> tuple[Text, ...]:
        blank = Text(
            "{name}: rows whose count is blank, and is taken as 1: {blank_counts}.",
            name=self.name,
            blank_counts=self._blank_counts,
        )
        return (*self._notes, *[blank] * bool(self._blank_counts))

    def _rows(
        self, sheet: InputTable, register: DuplicateIds
    ) -> tuple[PolicyRows, list[tuple[int, str, str]]]:
        ids = _texts(sheet, "policy_id")
        _reject_repeats(sheet, ids, register)
        names = _encoded(sheet, "product")
        product = _coded(names, self._shelf.index)
        unknown = cache(self._shelf.unknown)
        sheet.reject(product < 0, "product", lambda row: unknown(sheet["product"][row]))
        state = _coded(_encoded(sheet, "state"), _state_code).astype(np.int8)
        states = sheet["state"] if (state < 0).any() else ()
        choices = ", ".join(STATES[1:])
        sheet.reject(
            state < 0, "state", lambda row: f"{shown(states[row])} is not a state. Choose from: {choices}."
        )
        _reject_impossible(sheet)
        count = sheet["count"]
        policies = Policies(
            product,
            sheet["birth_date"],
            sheet["sex"] == "F",
            sheet["issue_date"],
            np.nan_to_num(sheet["term"]).astype(np.int64),
            sheet["amount"],
            sheet["premium"],
            np.where(np.isnan(count), 1.0, count),
            state,
            sheet["second_birth_date"],
            sheet["second_sex"] == "F",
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


def _texts(sheet: InputTable, name: str) -> Any:
    texts = sheet.values[name]
    return pa.array(texts, pa.string()) if isinstance(texts, np.ndarray) else texts


def _encoded(sheet: InputTable, name: str) -> Any:
    if name not in sheet:
        return pa.DictionaryArray.from_arrays(np.zeros(len(sheet), dtype=np.int32), [""])
    return _texts(sheet, name).dictionary_encode()


def _coded(texts: Any, code: Any) -> Ints:
    return np.array([code(text) for text in texts.dictionary.to_pylist()], dtype=np.int64)[
        texts.indices.to_numpy()
    ]


def _state_code(text: str) -> int:
    key = parse_heading(text).key
    return _STATE_CODES.get(key, -1) if key or not text else -1


def _reject_repeats(sheet: InputTable, ids: Any, register: DuplicateIds) -> None:
    earlier = register.earlier_rows(*end_to_end(ids), sheet.rows)
    sheet.reject(
        earlier > 0,
        "policy_id",
        lambda row: f"a duplicate of the id in row {earlier[row]}. Keep one of the two.",
    )


def _reject_impossible(sheet: InputTable) -> None:
    amount, issue = sheet["amount"], sheet["issue_date"]
    sheet.reject(amount <= 0, "amount", lambda row: f"{amount[row]:,.12g} is not above zero. Correct it.")
    for name in ("birth_date", "second_birth_date"):
        birth = sheet[name]
        late = {row: f"{birth[row]} is after the issue date, {issue[row]}. Correct one of them."
                for row in np.flatnonzero(birth > issue).tolist()}  # fmt: skip
        sheet.reject(list(late), name, late.__getitem__)
    half = np.isnat(sheet["second_birth_date"]) != (sheet["second_sex"] == "")
    sheet.reject(
        half, None, Text("a second life needs both second_birth_date and second_sex. Give both or neither.")
    )


def _bad_rows(sheet: InputTable) -> list[tuple[int, str, str]]:
    """Each bad row once, with all that is wrong with it."""
    if not sheet.problems:
        return []
    causes: dict[int, list[str]] = {}
    for problem in sheet.problems:
        causes.setdefault(problem.row, []).append(_cause(sheet, problem))
    ids = sheet["policy_id"][np.searchsorted(sheet.rows, list(causes))]
    return [(row, name, " ".join(texts)) for (row, texts), name in zip(causes.items(), ids, strict=True)]


def _cause(sheet: InputTable, problem: RowProblem) -> str:
    """The reason after its column or cell; the file and row are given apart."""
    where = (
        problem.place.removeprefix(sheet.origin.place(problem.row))
        .removeprefix(str(sheet.origin))
        .strip(", ")
    )
    return f"{where}: {problem.reason}" if where else problem.reason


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

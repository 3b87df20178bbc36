"""The rows that were read, and the problems found in them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actuarial.core.arrays import Ints
from actuarial.errors import InputError
from actuarial.readers.sheet.cells import shown
from actuarial.readers.sheet.columns import Found, InputColumn, parse_heading
from actuarial.readers.sheet.grid import Origin, at_place
from actuarial.readers.sheet.values import blanks
from actuarial.results import Source
from actuarial.text import Text, joined, listed

PROBLEMS_SHOWN = 20


class RowProblem(NamedTuple):
    """Why a row cannot be used. It is put into words only when asked for, since there may be millions."""

    row: int
    origin: Origin
    found: Found | None
    """The column at fault, unless it is the row as a whole."""
    fault: str
    quoted: str = ""
    """The cell, if the fault goes on from it."""

    @property
    def reason(self) -> str:
        return joined(self.quoted, self.fault, by=" ") if self.quoted else self.fault

    @property
    def place(self) -> Text:
        return _place(self.origin, self.row, self.found)

    @property
    def cause(self) -> str:
        """The reason after its column or cell, for a list that gives the file and the row apart."""
        if self.found is None:
            return self.reason
        where = self.origin.field(self.row, self.found.position, self.found.heading)
        return at_place(where, self.fault, self.quoted)


def _place(origin: Origin, row: int, found: Found | None) -> Text:
    return origin.place(row, found.position, found.heading) if found else origin.place(row)


@dataclass(eq=False)
class InputTable:
    """`sheet[name]` is a column's array, all blank if the file lacks it; `name in sheet` tells which."""

    origin: Origin
    file: Source | None
    declared: dict[str, InputColumn]
    found: dict[str, Found]
    """The columns that the file has, from left to right."""
    rows: Ints
    """Each row's number in the file."""
    values: dict[str, Any]
    """A large file's texts stay an Arrow array until they are asked for as numpy's."""
    problems: list[RowProblem] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    """What was left out or assumed."""
    titles: tuple[str, ...] = ()
    """The lines above the headings."""
    ignored: tuple[str, ...] = ()
    """The headings of the columns that were not read."""

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.found

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self:
            return blanks(self.declared[name].kind, len(self))
        if not isinstance(self.values[name], np.ndarray):
            self.values[name] = self.values[name].to_numpy(zero_copy_only=False, writable=True)
        return self.values[name]

    @property
    def source(self) -> Source | None:
        """The file, with the notes on it. A DataFrame has a source only if it has notes to carry."""
        if self.file is None and not self.notes:
            return None
        return replace(self.file or Source(self.name, ""), notes=tuple(self.notes))

    @property
    def name(self) -> str:
        """The file's name without its folder, and the sheet's."""
        file = self.file.name if self.file else self.origin.file
        return file if self.origin.sheet is None else f"{file}#{self.origin.sheet}"

    def has_unit(self, name: str) -> bool:
        """Whether the column's heading says percent, per mille or basis points."""
        return bool(parse_heading(self.found[name].heading).shift)

    def place(self, index: int, name: str | None = None) -> Text:
        """The file and row of the `index`-th row read, with the column, or the sheet and cell."""
        return _place(self.origin, int(self.rows[index]), self.found.get(name or ""))

    def note(self, warning: Text) -> None:
        """Warn of something left out or assumed, after the file's name."""
        self.notes.append(at_place(self.name, warning))

    def note_unread(self, harmless: Collection[str] = ()) -> None:
        """Name the columns that were not read, where one may be an optional column under an unknown heading."""
        unread = [shown(heading) for heading in self.ignored if heading.lower() not in harmless]
        if names := listed(unread, PROBLEMS_SHOWN):
            self.note(Text("these columns are not used: {names}.", names=names))

    def reject(self, which: ArrayLike, name: str | None, reason: str | Callable[[int], str]) -> None:
        """Record a problem with some rows, given as a mask or by index. Rows already bad are left alone.

        The reason is a Text, or a function that gives one for a row's index.
        """
        chosen, found = np.atleast_1d(which), self.found.get(name or "")
        indices = np.flatnonzero(chosen) if chosen.dtype == bool else chosen.astype(np.int64)
        for index in indices[~self.bad[indices]].tolist() if indices.size else ():
            text = reason if isinstance(reason, str) else reason(index)
            self.problems.append(RowProblem(int(self.rows[index]), self.origin, found, text))

    def reject_repeats(self, name: str) -> None:
        """Record a problem with each row whose value in this column is that of an earlier row."""
        _, first, which = np.unique(self[name], return_index=True, return_inverse=True, equal_nan=False)
        earlier = first[which]
        self.reject(
            earlier != np.arange(len(self)),
            name,
            lambda index: Text(
                "{value} is also in row {row}. Keep one of the two.",
                value=self[name][index],
                row=self.rows[earlier[index]],
            ),
        )

    @property
    def bad(self) -> NDArray[np.bool_]:
        """Which rows have a problem."""
        return np.isin(self.rows, [problem.row for problem in self.problems])

    def check(self) -> None:
        """Raise one error that lists the first problems in the file's order, if there are any."""
        count = len(self.problems)
        first = sorted(self.problems, key=lambda problem: problem.row)[:PROBLEMS_SHOWN]
        lines = [at_place(problem.place, problem.reason) for problem in first]
        if count > 1:
            lines.insert(0, Text("{count:,} problems were found:", count=count))
        if count > PROBLEMS_SHOWN:
            lines.append(Text("... and {more:,} more.", more=count - PROBLEMS_SHOWN))
        if lines:
            raise InputError(joined(*lines, by="\n  "))

    def take(self, keep: NDArray[Any]) -> InputTable:
        """Only these rows, given as a mask or by index, with their problems."""
        rows = self.rows[keep]
        kept = np.isin([problem.row for problem in self.problems], rows)
        return replace(
            self,
            rows=rows,
            values={name: self[name][keep] for name in self.values},
            problems=[problem for problem, stays in zip(self.problems, kept, strict=True) if stays],
        )


def concatenated(sheets: Sequence[InputTable]) -> InputTable:
    """The chunks of one file as one sheet."""
    return replace(
        sheets[0],
        rows=np.concatenate([sheet.rows for sheet in sheets]),
        values={name: np.concatenate([sheet[name] for sheet in sheets]) for name in sheets[0].values},
        problems=[problem for sheet in sheets for problem in sheet.problems],
        notes=list(dict.fromkeys(note for sheet in sheets for note in sheet.notes)),
    )

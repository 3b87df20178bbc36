"""Finds repeated ids exactly, in about 25 bytes a row beside the ids' own text."""

from __future__ import annotations

from typing import Any

import numpy as np

from actuarial.core.arrays import Ints
from actuarial.projection.portfolio.kernel.compiled import cached

_HALF = np.uint64(32)
_LOW = np.uint64(0xFFFFFFFF)
_MIX = np.uint64(0x9E3779B97F4A7C15)


class DuplicateIds:
    """A hash table over the ids' bytes. A slot holds half a hash and an id's place; the text confirms a match."""

    def __init__(self) -> None:
        self._slots = np.zeros(1 << 10, dtype=np.uint64)
        self._text = np.zeros(0, dtype=np.uint8)
        self._ends = np.zeros(1, dtype=np.int64)
        self._rows = np.zeros(0, dtype=np.uint32)

    def earlier_rows(self, text: Any, offsets: Any, rows: Ints) -> Ints:
        """Add the ids `text[offsets[i]:offsets[i + 1]]`. For each, the row that first had it, or 0 if it is new."""
        first = len(self._rows)
        _append(self._ends, offsets[1:].astype(np.int64) + len(self._text))
        _append(self._text, text)
        _append(self._rows, rows)
        size = len(self._slots)
        while len(self._rows) > 0.7 * size:
            size *= 2
        entries = np.empty(len(rows), dtype=np.uint64)
        moved = self._slots[:0]
        if size > len(self._slots):
            moved, self._slots = self._slots, np.zeros(size, dtype=np.uint64)
        found = np.zeros(len(rows), dtype=np.int64)
        _enter(self._slots, moved, self._text, self._ends, first, entries, found)
        return np.where(found > 0, self._rows[found - 1], 0)


def _append(array: Any, more: Any) -> None:
    """In place, so that growing never needs room for two copies."""
    length = len(array)
    array.resize(length + len(more), refcheck=False)
    array[length:] = more


@cached
def _enter(slots: Any, moved: Any, text: Any, ends: Ints, first: int, entries: Any, found: Ints) -> None:
    """Re-enter the `moved` slots, then the ids from `first` on. `found` gets 1 + the place of an earlier equal."""
    size = np.uint64(len(slots))
    last = len(slots) - 1
    for entry in moved:
        if entry:
            slot = np.int64((entry >> _HALF) * size >> _HALF)
            while slots[slot]:
                slot = (slot + 1) & last
            slots[slot] = entry
    for index in range(len(entries)):
        code = _MIX
        for byte in text[ends[first + index] : ends[first + index + 1]]:
            code = (code ^ (code >> _HALF) ^ np.uint64(byte)) * _MIX
        entries[index] = (code & ~_LOW) | np.uint64(first + index + 1)
    # A loop of its own, so that the processor waits for many slots at once.
    for index, entry in enumerate(entries):
        slot = np.int64((entry >> _HALF) * size >> _HALF)
        while slots[slot] and not found[index]:
            if slots[slot] >> _HALF == entry >> _HALF:
                other = np.int64(slots[slot] & _LOW)
                own, theirs = (
                    text[ends[first + index] : ends[first + index + 1]],
                    text[ends[other - 1] : ends[other]],
                )
                same = len(own) == len(theirs)
                for k in range(len(own) if same else 0):
                    same &= own[k] == theirs[k]
                found[index] = other if same else 0
            slot = (slot + 1) & last
        if not found[index]:
            slots[slot] = entry

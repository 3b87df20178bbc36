"""What becomes of each row of a policy file."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from actuarial.core.arrays import Mask

VALUED, EXPIRED, NOT_YET_ISSUED, REJECTED = range(4)


class RowStatuses:
    """Each row's status, and the cause of each one rejected. A row keeps the first finding against it."""

    def __init__(self, rows: int) -> None:
        self.status = np.zeros(rows, dtype=np.int8)
        self.causes: dict[int, str] = {}
        self.doubts: dict[str, Mask] = {}
        """By key of `ROW_WARNINGS`: the rows that the warning counts, if they are valued."""

    @property
    def valid(self) -> Mask:
        return self.status == VALUED

    def set_aside(self, which: Mask, status: int) -> None:
        self.status[which & self.valid] = status

    def reject(self, which: Mask, cause: str | Callable[..., str], *columns: Any) -> None:
        """Reject these rows, but for any whose cause turns out to be empty.

        A function gives the cause from a row's values in `columns`, and is called once for the rows that share them.
        """
        rows = np.flatnonzero(which & self.valid) if np.any(which) else np.zeros(0, dtype=int)
        cause_of = cache(cause) if callable(cause) else lambda: cause
        for row, *values in zip(rows.tolist(), *(column[rows].tolist() for column in columns), strict=True):
            if text := cause_of(*values):
                self.status[row], self.causes[row] = REJECTED, text

"""A table that may outgrow memory: past a budget, its pieces wait in a temporary file that has no name."""

from __future__ import annotations

import tempfile
import weakref
from collections.abc import Iterator
from typing import IO, Any

import pyarrow as pa

from actuarial.errors import InputError

MEMORY_BYTES = 150 * 2**20


class SpillFile:
    """Arrow record batches of one schema, in the order in which they were added."""

    def __init__(self, column_types: dict[str, str]) -> None:
        self.schema = pa.schema(column_types.items())
        self._held: list[Any] = []
        self._spilled: list[tuple[int, int]] = []
        self._file: IO[bytes] | None = None
        self._bytes = 0

    def add(self, columns: dict[str, Any]) -> None:
        batch = pa.record_batch([columns[name] for name in self.schema.names], schema=self.schema)
        self._bytes += batch.nbytes
        if self._bytes <= MEMORY_BYTES:
            self._held.append(batch)
            return
        try:
            if self._file is None:
                self._file = tempfile.TemporaryFile()  # noqa: SIM115 - It lives as long as the table.
                weakref.finalize(self, self._file.close)
            self._spilled.append((self._file.seek(0, 2), self._file.write(batch.serialize())))
            self._file.flush()
        except OSError as error:
            raise InputError(
                "The results cannot be kept in the temporary folder ({reason}). "
                "Free some space, or set TMPDIR to another disk.",
                reason=error.strerror or error,
            ) from None

    def pieces(self) -> Iterator[Any]:
        """At least one, so that an empty table still has its headings."""
        yield from self._held or [pa.RecordBatch.from_pylist([], self.schema)]
        for start, size in self._spilled:
            assert self._file is not None
            self._file.seek(start)
            yield pa.ipc.read_record_batch(pa.py_buffer(self._file.read(size)), self.schema)

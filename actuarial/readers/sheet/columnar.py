"""Parquet files and DataFrames, whose columns have names and types. Rows count from 1."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from actuarial.errors import InputError
from actuarial.readers import limits
from actuarial.readers.files import guarded
from actuarial.readers.sheet.cells import Cell
from actuarial.readers.sheet.grid import Block, Cells, Origin, block_rows, check_row_count
from actuarial.text import Text

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class ParquetGrid:
    path: Path
    delimiter = None

    @property
    def origin(self) -> Origin:
        return Origin(str(self.path))

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        import pyarrow as pa
        import pyarrow.parquet as pq

        with guarded(self.path), self.path.open("rb") as file:
            try:
                yield pq.ParquetFile(file, buffer_size=limits.MEGABYTE, pre_buffer=False)
            except (pa.ArrowException, OSError, UnicodeError) as error:
                raise InputError(
                    "{path} is not a readable Parquet file ({error}). Write it again.",
                    path=self.path,
                    error=str(error)[:80],
                ) from None

    def width(self, after: int) -> int:
        return len(self.head()[0][1])

    def head(self) -> list[tuple[int, Sequence[Cell]]]:
        with self._opened() as file:
            check_row_count(self.origin, file.metadata.num_rows)
            groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
            if any(group.total_byte_size > limits.UNPACKED_BYTES for group in groups):
                raise InputError(
                    "{path} has a row group that unpacks to over the limit of {most:,} MB. "
                    "Write it in smaller row groups.",
                    path=self.path,
                    most=limits.UNPACKED_BYTES // limits.MEGABYTE,
                )
            return [(0, file.schema_arrow.names)]

    def blocks(self, after: int, width: int) -> Iterator[Block]:
        with self._opened() as file:
            for batch in file.iter_batches(block_rows(width), use_threads=False):
                batch.validate(full=True)
                yield Block(np.arange(after + 1, after + 1 + len(batch)), batch.columns)
                after += len(batch)


class FrameGrid:
    origin = Origin(Text("the DataFrame"))
    delimiter = None

    def __init__(self, frame: pd.DataFrame) -> None:
        """A named index counts as a column."""
        named = [name for name in frame.index.names if name is not None and name not in frame.columns]
        self.frame = frame.reset_index(level=named) if named else frame

    def width(self, after: int) -> int:
        return len(self.frame.columns)

    def head(self) -> list[tuple[int, Sequence[Cell]]]:
        return [(0, _cells(self.frame.columns.to_series()))]

    def blocks(self, after: int, width: int) -> Iterator[Block]:
        for start in range(0, len(self.frame), block_rows(width)):
            part = self.frame.iloc[start : start + block_rows(width)]
            rows = np.arange(start + 1, start + 1 + len(part))
            yield Block(rows, [_cells(part.iloc[:, position]) for position in range(width)])


def _cells(series: pd.Series) -> Cells:
    if len(series) > 10_000 and series.dtype != object:
        import pyarrow as pa

        array = pa.array(series, from_pandas=True)
        return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    return [None if gap else cell for cell, gap in zip(series.tolist(), series.isna().tolist(), strict=True)]

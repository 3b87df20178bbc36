"""Files that appear whole or not at all, and tables written to them a piece at a time.

with staged([output, rejects], sources=result.sources) as stage:
    stage.write_pieces(output, frames)
    stage.write(rejects, content)
"""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from actuarial.errors import InputError
from actuarial.results import FilePath, Source
from actuarial.text import Text, alternatives

TABLE_SUFFIXES = (".csv", ".parquet")

_ROWS_AT_ONCE = 4_096
_FORMULA_START = r"^('*[=+\-@\t\r])"
_CURES = {
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT), Text("Free some space, or choose another disk.")),
    errno.EFBIG: Text("Choose a disk that takes larger files."),
    errno.ENOENT: Text("Create the folder, or choose another."),
    errno.ENAMETOOLONG: Text("Choose a shorter name."),
}


@contextmanager
def _writing(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            "{file}: cannot be written ({reason}). {cure}",
            file=target,
            reason=error.strerror or error,
            cure=_CURES.get(
                error.errno or 0, Text("Close it if it is open in Excel, or choose another file.")
            ),
        ) from None


class StagedFiles:
    """Temporary files beside their targets. A target that is never written is left as it was."""

    def __init__(self, targets: Iterable[FilePath | None], sources: Iterable[Source] = ()) -> None:
        self._targets: list[Path] = []
        self._drafts: dict[Path, Path] = {}
        for target in (Path(item) for item in targets if item is not None):
            self.add(target)
        self.protect(sources)

    @property
    def written(self) -> list[Path]:
        """The targets that have been given content."""
        return [target for target in self._targets if target in self._drafts]

    def add(self, target: Path) -> None:
        """One more target. Call `protect` after it."""
        with _writing(target):
            _require_writable(target)
            if any(_same(target, other) for other in self._targets):
                raise InputError(
                    "{file}: two outputs would go to this file. Give each its own name.", file=target
                )
        self._targets.append(target)

    def protect(self, sources: Iterable[Source]) -> None:
        """Refuse to overwrite any of these inputs."""
        for path in (source.path for source in sources if source.path):
            for target in self._targets:
                if _same(target, path):
                    raise InputError(
                        "{file}: is an input, and would be overwritten. Choose another name.", file=target
                    )

    @contextmanager
    def open(self, target: FilePath) -> Iterator[BinaryIO]:
        """The temporary file of one of the targets."""
        path = self._targets[self._targets.index(Path(target))]
        with _writing(path):
            draft = self._drafts.setdefault(path, _beside(path))
            with draft.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())

    def write(self, target: FilePath, content: bytes) -> None:
        """The whole of one target."""
        with self.open(target) as file:
            file.write(content)

    @contextmanager
    def table(self, target: FilePath) -> Iterator[TableWriter]:
        """A writer of CSV or Parquet, by the target's suffix."""
        with self.open(target) as file:
            writer = TableWriter(file, require_suffix(target, TABLE_SUFFIXES))
            try:
                yield writer
            except BaseException:
                with suppress(OSError):
                    writer.close()
                raise
            writer.close()

    def write_pieces(self, target: FilePath, pieces: Iterable[Any]) -> None:
        """The whole of a table, from pieces of any kind that `TableWriter` takes."""
        with self.table(target) as table:
            for piece in pieces:
                table.write(piece)

    def commit(self) -> None:
        """Put every file in place. If one cannot be, put back those already replaced."""
        replaced: list[tuple[Path, Path | None]] = []
        backups: list[Path] = []
        try:
            for target, draft in self._drafts.items():
                with _writing(target):
                    real, backup = target.resolve(), None
                    if real.exists():
                        shutil.copymode(real, draft)
                        backups.append(backup := _beside(target))
                        _keep(real, backup)
                    draft.replace(real)
                    replaced.append((real, backup))
        except BaseException:
            for real, backup in replaced:
                if backup:
                    backup.replace(real)
                else:
                    real.unlink()
            raise
        finally:
            for backup in backups:
                backup.unlink(missing_ok=True)

    def discard(self) -> None:
        """Remove whatever has not been put in place."""
        for draft in self._drafts.values():
            with suppress(OSError):
                draft.unlink()


@contextmanager
def staged(targets: Iterable[FilePath | None], *, sources: Iterable[Source] = ()) -> Iterator[StagedFiles]:
    """Check the targets at once, and put them in place together if the block ends without an exception."""
    stage = StagedFiles(targets, sources)
    try:
        yield stage
        stage.commit()
    finally:
        stage.discard()


class TableWriter:
    """Appends pieces that have the same columns. Numbers keep every digit.

    In a CSV, text that a spreadsheet would take for a formula gets a leading apostrophe.
    """

    def __init__(self, file: BinaryIO, suffix: str) -> None:
        self._file, self._is_csv = file, suffix == ".csv"
        self._parquet: Any = None

    def write(self, piece: Any) -> None:
        """Append a DataFrame, an Arrow table or a dict of arrays. An empty piece still gives the headings."""
        import pyarrow as pa

        columns = {str(name): _arrow(piece[name]) for name in getattr(piece, "column_names", piece)}
        if self._is_csv:
            self._write_csv(pa.table({name: _for_csv(values) for name, values in columns.items()}))
        else:
            self._write_parquet(pa.table(columns))

    def close(self) -> None:
        """Finish the file."""
        if self._parquet is not None:
            self._parquet.close()

    def _write_parquet(self, table: Any) -> None:
        from pyarrow import parquet

        if self._parquet is None:
            # Computed figures hardly repeat, and trying to pack them would take most of the time.
            packed = {field.name: "snappy" for field in table.schema if field.type != "double"}
            self._parquet = parquet.ParquetWriter(
                self._file, table.schema, use_dictionary=list(packed), compression=packed
            )
        self._parquet.write_table(table.cast(self._parquet.schema))

    def _write_csv(self, table: Any) -> None:
        import pyarrow as pa
        from pyarrow import csv

        if not self._file.tell():
            headings = [
                '"{}"'.format(name.replace('"', '""')) if set(name) & set(',;"\r\n') else name
                for name in _for_csv(pa.array(table.column_names, pa.string())).to_pylist()
            ]
            self._file.write(f"{','.join(headings)}\n".encode())

        def lines(start: int) -> Any:
            text = pa.BufferOutputStream()
            csv.write_csv(table.slice(start, _ROWS_AT_ONCE), text, csv.WriteOptions(include_header=False))
            return text.getvalue()

        # Turning numbers into text is most of the work, and pyarrow does it on one core.
        with ThreadPoolExecutor(min(pa.cpu_count(), 8)) as pool:
            self._file.writelines(pool.map(lines, range(0, len(table), _ROWS_AT_ONCE)))


def require_suffix(target: FilePath, suffixes: tuple[str, ...]) -> str:
    """The target's suffix in lower case, which must be one of these."""
    suffix = Path(target).suffix.lower()
    if suffix not in suffixes:
        raise InputError(
            "{file}: cannot write this kind of file. End its name in {suffixes}.",
            file=target,
            suffixes=alternatives(suffixes),
        )
    return suffix


def _arrow(values: Any) -> Any:
    import pyarrow as pa

    if not isinstance(values, pa.Array | pa.ChunkedArray):
        try:
            values = pa.array(values, from_pandas=True)
        except (pa.ArrowInvalid, pa.ArrowTypeError):
            values = pa.array([None if item is None or item != item else str(item) for item in values])
    if pa.types.is_dictionary(values.type):
        return values.cast(values.type.value_type)
    return values.cast(pa.string()) if pa.types.is_null(values.type) else values


def _for_csv(values: Any) -> Any:
    import pyarrow as pa
    import pyarrow.compute as pc

    if pa.types.is_timestamp(values.type):
        return values.cast(pa.date32())
    if pa.types.is_float64(values.type) and _has_three_decimals(values.to_numpy(zero_copy_only=False)):
        return values.cast(pa.decimal128(38, 4))
    if values.type not in (pa.string(), pa.large_string()):
        return values
    if not pc.any(pc.match_substring_regex(values, _FORMULA_START)).as_py():
        return values
    return pc.replace_substring_regex(values, _FORMULA_START, r"'\1", max_replacements=1)


def _has_three_decimals(numbers: Any) -> bool:
    """Whether a reader could take the column's 101.125 for thousands. It is then written 101.1250."""
    import numpy as np

    numbers = numbers[~np.isnan(numbers)]
    if not (np.abs(numbers) < 1e11).all() or (numbers.round(3) != numbers).any():
        return False
    return bool(((numbers.round(2) != numbers) & (np.abs(numbers) >= 1)).any())


def _require_writable(target: Path) -> None:
    if "\0" in str(target):
        raise InputError("{file}: is not a file's name. Choose another.", file=target)
    if not target.parent.is_dir():
        raise InputError(
            "{file}: the folder {folder} does not exist. Create it, or choose another.",
            file=target,
            folder=target.parent,
        )
    if target.exists():
        if not target.is_file():
            raise InputError("{file}: is a folder or a device. Give a file's name.", file=target)
        # Renaming over a read-only file would succeed, so ask for the right to write to it.
        target.open("r+b").close()


def _same(one: Path, other: Path) -> bool:
    with suppress(OSError):
        return one.samefile(other)
    return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))


def _beside(target: Path) -> Path:
    return Path(os.path.realpath(target)).with_name(f".actuarial-{secrets.token_hex(6)}.tmp")


def _keep(path: Path, backup: Path) -> None:
    try:
        backup.hardlink_to(path)
    except OSError:
        shutil.copy2(path, backup)

"""pyarrow's short cuts for large files. They take only cells that `values` would read the same way."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyarrow import csv

from actuarial.core.arrays import Ints
from actuarial.readers.sheet.cells import Cell, Unusable
from actuarial.readers.sheet.columns import InputColumn
from actuarial.readers.sheet.dates import FIRST_DATE, LAST_DATE
from actuarial.readers.sheet.numbers import PLAIN
from actuarial.text import Text

_NOT_ALPHANUMERIC = "".join(letter for letter in map(chr, range(128)) if not letter.isalnum())

Taken = tuple[NDArray[np.bool_], Any]
"""Which cells were read, and an array of all the cells that holds their values. Texts stay an Arrow array."""


def split_text(text: str, delimiter: str, width: int) -> tuple[int, Ints, list[Any]] | None:
    """How many lines there are, those that are not empty, and their columns.

    None unless each line is a row of `width` cells, and no spaces stand before a cell's opening quote.
    """
    if text[text.rfind("\n", 0, -1) + 1 :].count('"') % 2:
        return None
    names, data = [str(position) for position in range(width)], text.encode(errors="replace")
    letters = np.frombuffer(data, np.uint8)  # numpy searches several times faster than str does.
    spaced = " " in text and '"' in text and ((letters[:-1] == ord(" ")) & (letters[1:] == ord('"'))).any()
    if spaced and re.search(f'(?:^|[{delimiter}\n]) +"', text):
        return None
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
            csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False, newlines_in_values=True),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != np.count_nonzero(letters == ord("\n")):
        return None
    columns = [each.chunk(0) if each.num_chunks == 1 else each.combine_chunks() for each in table.columns]
    filled = sum(pc.binary_length(column).to_numpy() for column in columns) > 0
    columns = columns if np.all(filled) else [column.filter(filled) for column in columns]
    return len(table), np.flatnonzero(filled), columns


def arrow_texts(texts: Any) -> Any:
    """A column of texts as an Arrow array, which a large file's already is."""
    return pa.array(texts, pa.string()) if isinstance(texts, np.ndarray) else texts


def end_to_end(array: Any) -> tuple[NDArray[np.uint8], NDArray[np.int32]]:
    """The bytes of an array of texts, and where in them each text starts and the last one ends."""
    _, offsets, letters = array.buffers()
    ends = np.frombuffer(offsets, np.int32, len(array) + 1, 4 * array.offset)
    return np.frombuffer(letters or b"", np.uint8)[ends[0] : ends[-1]], ends - ends[0]


def all_digits(array: Any) -> bool:
    """Whether every cell is a whole number written in digits alone."""
    return pa.types.is_string(array.type) and bool(
        pc.all(pc.ascii_is_decimal(array), skip_nulls=False).as_py()
    )


def mentions(array: Any, pattern: str) -> bool:
    """Whether the texts, run together, match anywhere: a quick way to rule out every cell."""
    if not pa.types.is_string(array.type) or not len(array):
        return False
    letters = end_to_end(array)[0]
    buffers = [None, pa.py_buffer(np.array([0, len(letters)], np.int32)), pa.py_buffer(letters)]
    return bool(matching(pa.Array.from_buffers(pa.string(), 1, buffers), pattern)[0])


def plain(array: Any) -> Any:
    """The array with the type of its values, and ordinary strings."""
    if pa.types.is_dictionary(array.type):
        array = array.dictionary_decode()
    if pa.types.is_large_string(array.type) or pa.types.is_string_view(array.type):
        return array.cast(pa.string())
    if pa.types.is_float32(array.type) or pa.types.is_decimal(array.type):
        return array.cast(pa.string()).cast(pa.float64())  # 0.1 stays 0.1.
    return array


def distinct(array: Any, wanted: NDArray[np.bool_]) -> tuple[list[Cell], Ints]:
    """The different cells among those wanted, and which of them each one is."""
    if not wanted.any():
        return [], np.zeros(0, dtype=np.int64)
    array = array if wanted.all() else array.filter(wanted)
    try:
        encoded = array.dictionary_encode(null_encoding="encode")
        cells = encoded.dictionary.to_pylist()
    except (pa.ArrowException, ValueError, OverflowError):
        unusable = Unusable(
            Text("these values of type {type} cannot be read. Store text, numbers or dates.", type=array.type)
        )
        return [unusable], np.zeros(len(array), dtype=np.int64)
    codes = encoded.indices.fill_null(0).to_numpy().astype(np.int64)
    return [None if cell != cell else cell for cell in cells], codes


def take(array: Any, column: InputColumn, decimal: str | None) -> Taken | None:
    """Read the plain cells of a column at once. `decimal` is the mark that the file has shown, if any."""
    if column.kind == "text":
        return _texts(array)
    if column.kind == "date":
        return _dates(array)
    if column.kind == "number" or (column.kind == "integer" and not pa.types.is_string(array.type)):
        return _numbers(array, column, decimal)
    return None


def matching(array: Any, pattern: str) -> NDArray[np.bool_]:
    """Which cells are text that matches, in any case."""
    if not pa.types.is_string(array.type):
        return np.zeros(len(array), dtype=bool)
    return _mask(pc.match_substring_regex(array, pattern, ignore_case=True))


def _mask(flags: Any) -> NDArray[np.bool_]:
    return flags.fill_null(False).to_numpy(zero_copy_only=False)


def _texts(array: Any) -> Taken | None:
    if pa.types.is_integer(array.type):
        array = array.cast(pa.string())
    if not pa.types.is_string(array.type):
        return None
    if pc.all(pc.string_is_ascii(array), skip_nulls=False).as_py():  # The same test, several times faster.
        lengths = pc.binary_length(array).to_numpy()
        taken = (lengths > 0) & (
            pc.binary_length(pc.ascii_trim(array, _NOT_ALPHANUMERIC)).to_numpy() == lengths
        )
    else:
        taken = _mask(pc.match_substring_regex(array, r"^[\pL\pN](?:\PM*[\pL\pN])?$"))
    return taken, array


def _dates(array: Any) -> Taken | None:
    if pa.types.is_string(array.type):
        try:
            array[:1].cast(pa.date32())  # A whole column of another form is slow to fail.
            array = array.cast(pa.date32())  # Only YYYY-MM-DD passes.
        except pa.ArrowInvalid:
            array = pc.if_else(matching(array, "^[0-9]{4}-[0-9]{2}-[0-9]{2}$"), array, None)
    elif not (pa.types.is_date(array.type) or pa.types.is_timestamp(array.type)):
        return None
    try:
        dates = array.cast(pa.date32()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return None
    taken = (dates >= np.datetime64(FIRST_DATE)) & (dates <= np.datetime64(LAST_DATE))
    return taken, dates.copy()


def _numbers(array: Any, column: InputColumn, decimal: str | None) -> Taken | None:
    is_text = pa.types.is_string(array.type)
    if is_text and not all_digits(array):
        form = f"^-?{PLAIN[decimal] if decimal else '[0-9]+'}(?: ?€)?$"
        array = pc.if_else(matching(array, form), array, None)
        array = pc.utf8_rtrim(pc.replace_substring(array, "." if decimal == "comma" else ",", ""), " €")
        if decimal == "comma":
            array = pc.replace_substring(array, ",", ".")
    elif not (is_text or pa.types.is_integer(array.type) or pa.types.is_floating(array.type)):
        return None
    numbers = array.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    taken = (numbers >= column.low) & (numbers <= column.high)
    if column.above:
        taken &= numbers != column.low
    if column.kind == "integer":
        taken &= numbers == np.floor(numbers)
    return taken, numbers.copy()

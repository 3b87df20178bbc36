"""Finding a user's file, hashing it and decoding its text."""

from __future__ import annotations

import codecs
import difflib
import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from actuarial.errors import InputError
from actuarial.readers import limits
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.readers.shipped import sample, shipped
from actuarial.results import FilePath, Source
from actuarial.text import Text

_UTF8_ACCENT = re.compile(b"\xc3[\x80-\xbf]")
_SPANISH = "áéíóúüñÁÉÍÓÚÜÑºª€‰".encode("cp1252")
_NOT_SPANISH = re.compile(rb"[^\0-\x7f%b](?<![0-9]\xa0)" % _SPANISH)
"""Bytes that another code page may have meant. Excel puts a no-break space between a number and its unit."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def locate(location: FilePath, folder: Path | None = None) -> tuple[Path, str | None]:
    """The file that `path`, `path#part` or `sample:name` stands for, and the part if one is named."""
    text = os.fspath(location)
    cuts = [len(text), *(index for index in range(min(len(text), 4096))[::-1] if text[index] == "#")]
    for cut in cuts:
        path = Path(folder or "", os.path.expanduser(text[:cut]))  # noqa: PTH111 (Path's raises on ~name)
        if os.path.isfile(path):  # noqa: PTH113 (Path's raises on an overlong name)
            return path, text[cut + 1 :] or None
    name, _, part = text.partition("#")
    if name.startswith("sample:"):
        return sample(name.removeprefix("sample:")), part or None
    if not name.strip():
        raise InputError("A file's name is empty. Give one.")
    raise InputError(_missing(Path(folder or "", name)))


def _missing(path: Path) -> Text:
    with suppress(OSError, ValueError):
        if path.is_dir():
            return Text("{path} is a folder. Name a file.", path=path)
        if path.exists():
            return Text("{path} is not an ordinary file. Name a file.", path=path)
        for near in difflib.get_close_matches(
            path.name, [other.name for other in path.parent.iterdir()], 1, 0.8
        ):
            return Text(
                "{path}: there is no such file. Did you mean '{near}'?", path=path, near=path.with_name(near)
            )
        if path.stem in (other.stem for other in shipped("samples").glob("*.*")):
            return Text(
                "{path}: there is no such file. For the shipped sample, write sample:{name}.",
                path=path,
                name=path.stem,
            )
    return Text("{path}: there is no such file. Check its name and folder.", path=path)


@contextmanager
def guarded(path: Path) -> Iterator[None]:
    """Turn a failure to read or decode the file into our own error."""
    try:
        yield
    except OSError as error:
        raise InputError(
            "{path} cannot be read: {reason}. Close it in other programs and check its permissions.",
            path=path,
            reason=error.strerror or error,
        ) from None
    except UnicodeError:
        raise InputError(
            "{path} has bytes that are not text in its encoding. "
            "Save it as UTF-8, or name its encoding with --encoding.",
            path=path,
        ) from None


def source_of(path: Path, most_bytes: int = limits.WHOLE_FILE_BYTES) -> Source:
    """The file's name and SHA-256. A file over the limit is refused unread."""
    with guarded(path), path.open("rb") as file:
        size = path.stat().st_size
        if size > most_bytes:
            raise InputError(
                "{path} has {size:,.0f} MB, over the limit of {most:,} MB for this kind of file. "
                "Check that it is the right one.",
                path=path,
                size=size / limits.MEGABYTE,
                most=most_bytes // limits.MEGABYTE,
            )
        return Source(path.name, hashlib.file_digest(file, "sha256").hexdigest(), path.resolve())


def first_bytes(path: Path) -> bytes:
    """Enough of the file to tell what it is."""
    with guarded(path), path.open("rb") as file:
        return file.read(1024)


def is_workbook(path: Path) -> bool:
    """Whether the file is a zip archive, as every .xlsx is."""
    return first_bytes(path).startswith(b"PK\x03\x04")


def decoded(path: Path, source: Source, options: ReadOptions) -> tuple[str, Source]:
    """The file's encoding; and its source, with a note if the code page is a guess that could be wrong."""
    if encoding := _stated_encoding(path, options):
        return encoding, source
    with guarded(path), path.open("rb") as file:
        blocks = iter(lambda: file.read(limits.MEGABYTE) + file.readline(limits.LINE_CHARACTERS), b"")
        odd = next(filter(None, map(_NOT_SPANISH.search, blocks)), None)
    if odd is None:
        return "cp1252", source
    excerpt = odd.string[max(odd.start() - 10, 0) : odd.end() + 10].decode("cp1252", "replace")
    note = Text(
        "{name} is not Unicode, and was read as Windows-1252. If '{sample}' is wrong, give --encoding.",
        name=source.name,
        sample=" ".join(excerpt.split()),
    )
    return "cp1252", replace(source, notes=(note,))


def _stated_encoding(path: Path, options: ReadOptions) -> str | None:
    """What a byte-order mark says; else UTF-16 or UTF-8 if the whole file is that; else the option, if given."""
    start = first_bytes(path)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    decoder, has_accents = codecs.getincrementaldecoder("utf-8")(), False
    with guarded(path), path.open("rb") as file:
        try:
            while block := file.read(limits.MEGABYTE):
                is_plain = block.isascii()
                has_accents = has_accents or (not is_plain and bool(_UTF8_ACCENT.search(block)))
                decoder.decode(block[:4] if is_plain else block)  # Its start may cut a letter short.
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            if has_accents and not options.encoding:
                raise InputError(
                    "{path} mixes UTF-8 with another encoding, so its accents cannot be trusted. "
                    "Correct them and save it as UTF-8, or name one encoding with --encoding.",
                    path=path,
                ) from None
            return options.encoding
    return "utf-8"


def read_text(path: Path, options: ReadOptions = DETECT) -> tuple[str, Source]:
    """A small text file as Notepad may have saved it, with every line ending in a line feed."""
    encoding, source = decoded(path, source_of(path, limits.TEXT_BYTES), options)
    with guarded(path):
        return path.read_text(encoding).lstrip("\ufeff").rstrip("\x1a"), source

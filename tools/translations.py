"""Bring actuarial/locale/es.po up to date with the source, and compile it: python tools/translations.py

New messages are added with no Spanish, and those no longer used are dropped. Run it again after editing es.po.
"""

from __future__ import annotations

import ast
import io
import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parents[1]
PO = ROOT / "actuarial" / "locale" / "es.po"
MO = PO.with_suffix(".mo")
ERRORS = ("InputError", "SolverError", "WorkbookError")


class Use(NamedTuple):
    """A message, and the file that holds it."""

    file: str
    message: str
    context: str | None = None


def source_files() -> Iterator[tuple[str, ast.Module]]:
    for path in sorted((ROOT / "actuarial").rglob("*.py"), key=Path.as_posix):
        yield path.relative_to(ROOT).as_posix(), ast.parse(path.read_text("utf-8"))


def _takes_message(name: str, call: ast.Call) -> bool:
    """An error may also be handed a Text that was written elsewhere."""
    written_here = bool(call.keywords) or any(
        isinstance(arg, ast.Constant | ast.JoinedStr) for arg in call.args
    )
    return name == "Text" or (name in ERRORS and written_here)


def text_calls(tree: ast.AST) -> list[ast.Call]:
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    found = [call for call in calls if isinstance(call.func, ast.Name) and _takes_message(call.func.id, call)]
    return sorted(found, key=lambda call: (call.lineno, call.col_offset))


def uses() -> Iterator[Use]:
    """Every `Text("...")` and `InputError("...")` of the package, and the descriptions of the shipped tables."""
    for file, tree in source_files():
        for call in text_calls(tree):
            if isinstance(message := call.args[0], ast.Constant):
                contexts = (ast.literal_eval(word.value) for word in call.keywords if word.arg == "context")
                yield Use(file, str(message.value), next(contexts, None))
    file = "tables/catalogue.toml"
    shipped = tomllib.loads((ROOT / file).read_text("utf-8"))
    groups = (*shipped["status"].values(), *shipped["table"], *shipped["curve"])
    words = [group[key] for group in groups for key in ("text", "title", "caution") if key in group]
    yield from (Use(file, message) for message in (*words, *shipped["publisher"].values()))


def needs_translation(message: str) -> bool:
    """Not so for a pattern of placeholders and punctuation alone."""
    return bool(re.search(r"[^\W\d_]|%", re.sub(r"\{[^}]*\}", "", message)))


def read_catalogue() -> Catalog:
    with PO.open("rb") as file:
        return read_po(file, abort_invalid=True)


def updated(known: Catalog) -> Catalog:
    """The messages in use, in the order of the source, with the Spanish and the comments that are known."""
    catalogue = Catalog(
        "es", header_comment=known.header_comment, project="actuarial", version="", fuzzy=False
    )
    catalogue.creation_date, catalogue.revision_date = known.creation_date, known.revision_date
    catalogue.msgid_bugs_address = catalogue.last_translator = catalogue.language_team = ""
    for use in uses():
        if needs_translation(use.message):
            place = (use.file.removeprefix("actuarial/"), 0)
            entry = catalogue.add(use.message, "", locations=[place], context=use.context)
            entry.flags.clear()  # Babel takes "3% a year" for a printf pattern.
            if old := known.get(use.message, use.context):
                entry.string, entry.user_comments = old.string, old.user_comments
    return catalogue


def as_po(catalogue: Catalog) -> bytes:
    write_po(file := io.BytesIO(), catalogue, width=120, include_lineno=False)
    return file.getvalue().rstrip() + b"\n"


def as_mo(catalogue: Catalog) -> bytes:
    write_mo(file := io.BytesIO(), catalogue)
    return file.getvalue()


def main() -> int:
    catalogue = updated(read_catalogue())
    PO.write_bytes(as_po(catalogue))
    MO.write_bytes(as_mo(catalogue))
    missing = [entry for entry in catalogue if not entry.string]
    for entry in missing:
        print(f"{entry.locations[0][0]}: {entry.id!r}")
    print(f"{len(catalogue)} messages, {len(missing)} with no Spanish.")
    return bool(missing)


if __name__ == "__main__":
    sys.exit(main())

"""The catalogue of shipped tables and curves."""

from __future__ import annotations

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from actuarial.decrements.entry import CatalogueEntry
from actuarial.readers.shipped import shipped
from actuarial.text import filled


@cache
def _catalogue() -> dict[str, Any]:
    return tomllib.loads((shipped("tables") / "catalogue.toml").read_text("utf-8"))


def _entry(group: dict[str, Any], name: str, file: str, **details: Any) -> CatalogueEntry:
    status = _catalogue()["status"][group["status"]]
    return CatalogueEntry(
        name,
        shipped("tables") / f"{file.lower()}.csv",
        filled(group["title"]),
        filled(_catalogue()["publisher"][group["publisher"]]),
        filled(status["text"]),
        status.get("admitted"),
        caution=filled(group["caution"]) if "caution" in group else None,
        purpose=group.get("purpose"),
        order=group.get("order"),
        base_year=group.get("base_year"),
        **details,
    )


@cache
def table_entries() -> tuple[CatalogueEntry, ...]:
    return tuple(
        _entry(group, name, name, family=group["name"], sex=sex)
        for group in _catalogue()["table"]
        for sex, name in group["sexes"].items()
    )


@cache
def curve_entries() -> tuple[CatalogueEntry, ...]:
    return tuple(_entry(group, group["name"], f"curve-{group['name']}") for group in _catalogue()["curve"])


def named(name: object, entries: tuple[CatalogueEntry, ...]) -> list[CatalogueEntry]:
    """The entry of this name, or the members of this family. Case, hyphens and spaces do not count."""
    key = _key(name) if isinstance(name, str) else ""
    return [entry for entry in entries if key and key in (_key(entry.name), _key(entry.family))]


def is_bare_name(spec: object, folder: Path | None) -> bool:
    """Whether this was meant for a catalogue name: it has no folder or extension, and is no file."""
    if not isinstance(spec, str) or re.search(r"[./\\:#]", spec):
        return False
    try:
        return not Path(folder or "", spec).is_file()
    except OSError:
        return True


def _key(name: str) -> str:
    return re.sub(r"[-_\s]", "", name).lower()

"""The docs' reference tables are those of the declarations."""

import pytest

from tools import reference_tables

PAGES = {path: path.read_text("utf-8") for path in sorted(reference_tables.DOCS.rglob("*.md"))}


@pytest.mark.parametrize(
    "path", [path for path in PAGES if "<!-- table:" in PAGES[path]], ids=lambda path: path.name
)
def test_no_page_is_stale(path):
    assert PAGES[path] == reference_tables.refreshed(PAGES[path]), "Run: python tools/reference_tables.py"


def test_every_table_is_on_a_page():
    marked = {found["name"] for page in PAGES.values() for found in reference_tables.MARKED.finditer(page)}
    assert marked == set(reference_tables.TABLES)

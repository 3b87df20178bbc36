"""However a file was saved, each reader gives exactly what the clean file gives. docs/files.md has the counts."""

from pathlib import Path

import pytest

from tests.readers.samples import READERS, content
from tests.readers.saved_as import variants


@pytest.mark.parametrize(
    ("reader", "variant"),
    [(reader, name) for reader, (sample, _) in READERS.items() for name in variants(sample)],
)
def test_the_same_result(tmp_path, reader, variant):
    sample, read = READERS[reader]
    (tmp_path / "clean.csv").write_text(sample.text, "utf-8")
    assert content(read(variants(sample)[variant](tmp_path / "saved"))) == content(
        read(tmp_path / "clean.csv")
    )


def test_the_docs_give_these_counts():
    page = (Path(__file__).parents[2] / "docs" / "files.md").read_text("utf-8")
    for reader, (sample, _) in READERS.items():
        count = len(variants(sample))
        assert f"| {reader} | {count} | {count} | 0 | 0 |" in page

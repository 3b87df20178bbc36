"""The cause of a bad row reaches each reader in their language and spelling."""

import pickle

import numpy as np
import pandas as pd
import pytest

import actuarial
from actuarial import text
from actuarial.api import totals
from actuarial.projection.portfolio.policies import combinations
from actuarial.projection.portfolio.valuation import as_frame
from actuarial.reports import long_tables, spill_file
from tests import excel
from tests.books import DATE, book, row

GOOD_AND_EXPIRED = (row(), row(issue="2001-01-01"))
POLICIES = book(*GOOD_AND_EXPIRED, row(age=160), row(second_age=30), row("nothing"))
ENGLISH = ["the age at issue would be 160", "a second life is given", "there is no product 'nothing'"]
SPANISH = ["la edad de entrada sería 160", "se indica una segunda cabeza", "no existe el producto 'nothing'"]


def closing(**options):
    return actuarial.value(POLICIES, date=DATE, skip_invalid=True, **options)


def refusal(policies=POLICIES, **options):
    with pytest.raises(actuarial.InputError) as caught:
        actuarial.value(policies, date=DATE, **options)
    return caught.value


def assert_says(causes, expected):
    for cause, words in zip(causes, expected, strict=True):
        assert words in cause


@pytest.mark.parametrize("memory", [spill_file.MEMORY_BYTES, 0])
def test_the_rejected_rows_come_in_either_language_and_the_frame_in_english(memory, monkeypatch):
    monkeypatch.setattr(spill_file, "MEMORY_BYTES", memory)
    monkeypatch.setenv("ACTUARIAL_LANG", "es")
    result = closing(chunk_size=2)
    for lang, expected in (("en", ENGLISH), ("es", SPANISH)):
        rejected = as_frame(result.rejected_rows(lang))
        assert list(rejected) == ["row", "policy_id", "cause"]
        assert rejected["policy_id"].tolist() == ["003", "004", "005"]
        assert_says(rejected["cause"], expected)
    assert list(result.not_valued) == ["row", "policy_id", "status", "cause"]
    assert_says(result.not_valued["cause"], ["", *ENGLISH])


def test_a_spanish_workbook_gives_the_causes_in_spanish_on_its_sheet_or_beside_it(tmp_path, monkeypatch):
    actuarial.save(closing(), tmp_path / "short.xlsx", lang="es")
    sheets = excel.Values(tmp_path / "short.xlsx").sheets
    written = " ".join(str(cell) for sheet in sheets.values() for cell in sheet.values())
    assert_says([written] * 3, SPANISH)
    monkeypatch.setattr(long_tables, "SHEET_ROWS", 1)
    actuarial.save(closing(), tmp_path / "long.xlsx", lang="es")
    assert_says(pd.read_csv(tmp_path / "long-not-valued.csv")["cause"][1:], SPANISH)


def test_the_error_lists_the_first_bad_rows_in_either_language(monkeypatch):
    monkeypatch.setattr(totals, "ROWS_LISTED", 2)
    message = pickle.loads(pickle.dumps(refusal(chunk_size=1))).message
    assert_says(message.splitlines(), ["3 bad rows", *ENGLISH[:2], "and 1 more", "--skip-invalid"])
    spanish = ["3 filas erróneas", *SPANISH[:2], "y 1 más", "--skip-invalid"]
    assert_says(message.render("es").splitlines(), spanish)


@pytest.mark.parametrize("options", [{}, {"policy": "001", "skip_invalid": True}])
def test_a_python_caller_is_told_of_arguments_also_within_a_cause(options):
    error = refusal(book(row("annuity", 65, term=None)), curve="es-2004", **options)
    assert "--extrapolate" in error.message
    assert "`extrapolate" in str(error)
    assert "--" not in str(error)


def test_without_a_bad_row_the_catalogue_is_not_read(monkeypatch):
    monkeypatch.delattr(text, "_catalogue")
    assert actuarial.value(book(*GOOD_AND_EXPIRED), date=DATE).not_valued["cause"].tolist() == [""]


@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_combinations_are_the_distinct_rows_of_those_asked_for(share):
    random = np.random.default_rng(2)
    table, among = random.integers(0, [2, 900, 900], (5_000, 3)), random.random(5_000) < share
    examples, which = combinations(*table.T, among=among)
    assert among[examples].all()
    assert list(map(tuple, table[examples])) == sorted(set(map(tuple, table[among])))
    assert (table[examples[which[among]]] == table[among]).all()

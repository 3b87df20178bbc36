"""The columns of a policy file that give a policy its own terms."""

import numpy as np
import pandas as pd
import pytest

from actuarial import InputError, read_product
from actuarial.products.policy import PolicyTerms
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.readers.policies import PolicyFile
from actuarial.readers.policy_columns import COLUMNS, TERMS
from actuarial.readers.policy_pairs import IN_PLACE_OF
from actuarial.readers.product_library import ProductLibrary
from actuarial.readers.sheet.columns import parse_heading

USUAL = {
    "product": "term",
    "birth_date": "1970-02-01",
    "sex": "F",
    "issue_date": "2020-03-04",
    "term": "20",
    "amount": "1000",
}
EVERY_TERM = {
    "interest": ("0.025", 0.025),
    "interest_until": ("2030-03-31", np.datetime64("2030-03-31")),
    "interest_after": ("-0.001", -0.001),
    "maturity_date": ("31/10/2040", np.datetime64("2040-10-31")),
    "entry_age": ("50", 50),
    "start_date": ("2035-07-31", np.datetime64("2035-07-31")),
    "current_amount": ("14000.5", 14000.5),
    "lump_sum": ("0", 0),
    "growth": ("2%", 0.02),
    "reversion": ("0.6", 0.6),
    "premium_years": ("10", 10),
    "premium_frequency": ("12", 12),
    "mortality_scale": ("1.5", 1.5),
    "paid_up": ("yes", 1),
    "balance": ("20000", 20000),
}


@pytest.fixture(scope="module")
def library():
    return ProductLibrary({"term": read_product("term")}, "", None, False, DETECT)


@pytest.fixture
def read(tmp_path, library):
    """Reads a file with these columns added to the usual ones, or with None taken from them."""

    def read(columns, reading=DETECT, rows=None):
        frame = pd.DataFrame({name: cells for name, cells in columns.items() if cells is not None})
        frame = frame.iloc[np.arange(rows or len(frame)) % len(frame)]
        frame = frame.assign(**{name: cell for name, cell in USUAL.items() if name not in columns})
        frame.insert(0, "policy_id", [f"P{row}" for row in range(len(frame))])
        frame.to_csv(tmp_path / "book.csv", sep=";", index=False)
        file = PolicyFile(tmp_path / "book.csv", library, reading)
        (first, bad), *_ = list(file)
        return first.policies, [cause for _, _, cause in bad], " ".join(file.notes)

    return read


@pytest.mark.parametrize("rows", [2, 40_000])
@pytest.mark.parametrize("lang", ["en", "es"])
def test_every_term_is_read_and_may_be_blank(read, lang, rows):
    assert set(EVERY_TERM) == set(PolicyTerms.model_fields)
    columns = {column.heading(lang): [EVERY_TERM[column.name][0], ""] for column in TERMS}
    columns |= {usual: ["", USUAL[usual]] for usual in IN_PLACE_OF.values()}
    policies, bad, notes = read(columns, rows=rows)
    assert not bad and not notes
    for key, (_, value) in EVERY_TERM.items():
        assert (policies.terms[key][::2] == value).all() and pd.isna(policies.terms[key][1::2]).all(), key


def test_only_the_columns_of_the_file_are_terms(read):
    assert set(read({"balance": ["1"]})[0].terms) == {"balance"}
    assert not read({"count": ["1"]})[0].terms


def test_no_heading_stands_for_two_columns():
    keys = [key for c in COLUMNS for key in {parse_heading(name).key for name in (c.name, *c.other_names)}]
    assert len(keys) == len(set(keys))


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("interest", "3,5 %", "interest", 0.035),
        ("interest", "0,035", "interest", 0.035),
        ("Interés técnico (%)", "1.025", "interest", 0.01025),
        ("interest %", "0,9", "interest", 0.009),
        ("growth", "20%", "growth", 0.2),
        ("% reversión", "60", "reversion", 0.6),
        ("reversion", "100 %", "reversion", 1),
        ("mortality_scale", "150%", "mortality_scale", 1.5),
        ("mortality_scale", "1.025", "mortality_scale", 1.025),
        ("Factor de agravación (%)", "150", "mortality_scale", 1.5),
        ("premium_frequency", "Mensual", "premium_frequency", 12),
        ("premium_frequency", "half yearly", "premium_frequency", 2),
        ("premium_frequency", "4.0", "premium_frequency", 4),
        ("paid_up", "Sí", "paid_up", 1),
        ("paid_up", "N", "paid_up", 0),
        ("paid_up", "1,0", "paid_up", 1),
    ],
)
def test_a_cell_is_read_in_its_stated_unit(read, heading, cell, key, value):
    policies, bad, notes = read({heading: [cell]})
    assert not bad and not notes and policies.terms[key].tolist() == [value]


@pytest.mark.parametrize(
    ("heading", "cell", "cure"),
    [
        ("interest", "3.5", "Write 0.035 or 3.5%"),
        ("interest", "1.025", "Write 0.01025 or 1.025%"),
        ("interest_after", "0,25", "Write 0.0025 or 0.25%"),
        ("growth", "0.9", "Write 0.009 or 0.9%"),
        ("reversion", "60", "Write 0.6 or 60%"),
        ("reversion", "160%", "above 1"),
        ("mortality_scale", "150", "Write 1.5 or 150%"),
        ("mortality_scale", "0", "not above 0"),
        ("mortality_scale", "+50%", "Write 1.5 or 150%"),
        ("current_amount", "0", "not above 0"),
        ("start_date", "soon", "soon"),
        ("balance", "-1", "below 0"),
        ("entry_age", "40.5", "whole number"),
        ("premium_years", "0", "below 1"),
        ("premium_frequency", "3", "is not on offer"),
        ("premium_frequency", "1.2", "is not on offer"),
        ("premium_frequency", "-1", "is not on offer"),
        ("paid_up", "2", "is not on offer"),
        ("maturity_date", "2030-02-30", "2030-02-30"),
    ],
)
def test_a_bad_cell_makes_a_bad_row_with_its_cure(read, heading, cell, cure):
    policies, (cause,), _ = read({heading: [cell, ""]})
    assert len(policies) == 1 and heading in cause and cure in cause


def test_options_reach_bare_rates_and_not_shares(read):
    columns = {"interest": ["0.9"], "growth": ["2"], "reversion": ["0.6"], "mortality_scale": ["1.5"]}
    terms = read(columns, ReadOptions(percent=True, per_mille=True))[0].terms
    assert [terms[key][0] for key in columns] == [0.009, 0.02, 0.6, 1.5]


def test_percent_does_not_divide_a_column_of_decimals(read):
    with pytest.raises(InputError, match=r"'growth'.*seems to hold decimals"):
        read({"interest": ["2.5"], "growth": ["0.02"]}, ReadOptions(percent=True))


@pytest.mark.parametrize(("heading", "cell"), [("interest (%)", "0.025"), ("reversion (%)", "0.6")])
def test_decimals_under_a_percent_heading_give_a_warning(read, heading, cell):
    assert "a hundred times too small" in read({heading: [cell]})[2]


@pytest.mark.parametrize(
    ("heading", "cells", "words"),
    [
        ("interest_after", ["0", "0,1"], "read as 10%. If it is 0.1%"),
        ("mortality_scale", ["150%", "25%", "50%"], "half the deaths or more: 2."),
    ],
)
def test_a_figure_that_is_likelier_in_another_unit_gives_a_warning(read, heading, cells, words):
    _, bad, notes = read({heading: cells})
    assert not bad and words in notes


@pytest.mark.parametrize("heading", ["start_date", "Start date", "Fecha de inicio"])
def test_a_start_date_is_the_issue_date_of_a_file_with_no_other(read, heading):
    policies, *_ = read({"issue_date": None, heading: ["2021-05-31"], "Inicio de la renta": ["2031-05-31"]})
    assert (str(policies.issue[0]), str(policies.terms["start_date"][0])) == ("2021-05-31", "2031-05-31")


@pytest.mark.parametrize("heading", ["issue_date", "Fecha de efecto", "Fecha de inicio"])
def test_beside_an_issue_date_it_is_the_annuitys(read, heading):
    policies, *_ = read({"start_date": ["2031-05-31"], "issue_date": None} | {heading: ["2021-05-31"]})
    assert (str(policies.issue[0]), str(policies.terms["start_date"][0])) == ("2021-05-31", "2031-05-31")


@pytest.mark.parametrize(
    ("usual", "other"),
    [
        ("birth_date", "entry_age"),
        ("term", "maturity_date"),
        ("amount", "current_amount"),
        ("amount", "balance"),
    ],
)
def test_a_column_is_needed_unless_another_stands_in_its_place(read, usual, other):
    with pytest.raises(InputError, match=f"there is no column {usual}"):
        read({usual: None, "count": ["1"]})
    cell, value = EVERY_TERM[other]
    for cells in (None, [""]):
        policies, bad, _ = read({usual: cells, other: [cell]})
        assert not bad and policies.terms[other][0] == value


def test_a_totals_row_that_sums_the_frequencies_is_left_out(tmp_path, library):
    record = {"policy_id": "a", **USUAL, "premium_frequency": "12", "paid_up": "0"}
    total = {"policy_id": "Total", "amount": "1000", "premium_frequency": "12", "paid_up": "0"}
    file = PolicyFile(pd.DataFrame([record, total]), library, DETECT)
    ((rows, bad),) = file
    assert len(rows.policies) == 1 and not bad and "is a total" in " ".join(file.notes)


def test_a_row_needs_a_birth_date_or_an_entry_age(read):
    assert "neither birth_date nor entry_age" in read({"birth_date": [""], "entry_age": [""]})[1][0]
    assert "the cell is empty" in read({"birth_date": [""]})[1][0]


def test_blank_and_zero_amounts_are_left_to_the_valuation(read):
    policies, (cause,), _ = read({"amount": ["", "0", "-5"]})
    assert np.array_equal(policies.amount, [np.nan, 0], equal_nan=True) and "-5 is not above zero" in cause


def test_a_heading_that_only_looks_like_a_term_is_named_and_the_file_opens(read):
    policies, bad, notes = read({"intrest": ["0.02"], "Tipo de interés": ["0.05"]})
    assert not bad and not policies.terms and "'intrest' looks like 'interest'" in notes


@pytest.mark.parametrize("form", ["frame", "parquet", "xlsx"])
def test_typed_cells_are_read(tmp_path, library, form):
    terms = {"paid_up": [True, None, False], "premium_frequency": [12, None, 1], "interest": [0.02, None, 0]}
    terms["maturity_date"] = pd.to_datetime(["2030-10-31", None, "2031-01-31"])
    location = frame = pd.DataFrame({"policy_id": ["a", "b", "c"], **USUAL, **terms}).drop(columns="term")
    if form != "frame":
        location = tmp_path / f"book.{form}"
        (frame.to_parquet if form == "parquet" else frame.to_excel)(location, index=False)
    ((rows, bad),) = PolicyFile(location, library, DETECT)
    assert not bad
    for key, cells in terms.items():
        np.testing.assert_array_equal(
            rows.policies.terms[key], np.array(cells, rows.policies.terms[key].dtype)
        )


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Fecha de vencimiento", ["2031-05-31", "00/00/0000"]),
        ("Edad de entrada", ["45", "?"]),
        ("Current amount", ["500", "0"]),
        ("maturity_date", ["2040-03-04", "2040-03-03"]),
        ("entry_age", ["50", "51"]),
        ("current_amount", ["1000", ""]),
    ],
)
def test_an_extract_with_both_of_a_pair_is_read_as_it_was_released(read, heading, cells):
    policies, bad, notes = read({heading: cells})
    assert not bad and f"'{heading}' is not used" in notes
    assert all(pd.isna(column).all() for column in policies.terms.values())
    assert (policies.term.tolist(), policies.amount.tolist()) == ([20, 20], [1000, 1000])


@pytest.mark.parametrize(
    ("name", "cell"), [("maturity_date", "2040-03-05"), ("entry_age", "49"), ("current_amount", "1001")]
)
def test_under_our_own_heading_a_pair_must_agree(read, name, cell):
    policies, (cause,), notes = read({name: [cell, ""]})
    assert len(policies) == 1 and f"in place of {IN_PLACE_OF[name]}" in cause and not notes


@pytest.mark.parametrize("heading", ["maturity_date", "Fecha vencimiento"])
def test_the_year_9999_beside_a_blank_term_is_whole_life(read, heading):
    policies, bad, _ = read({"term": [""], heading: ["31/12/9999"]})
    assert not bad and policies.term[0] == 0 and np.isnat(policies.terms["maturity_date"][0])


def test_another_name_for_a_term_is_read_only_in_place_of_a_missing_column(read):
    policies, _, notes = read({"Vencimiento": ["2031-05-31"], "Tipo técnico": ["2%"]})
    assert not policies.terms and "'Tipo técnico' looks like 'interest'" in notes
    policies, _, notes = read({"term": None, "Vencimiento": ["2031-05-31"]})
    assert str(policies.terms["maturity_date"][0]) == "2031-05-31" and not notes


def test_a_start_date_that_may_be_the_policys_gives_a_warning(read):
    assert "annuity's first payment" in read({"Start date": ["2020-03-04"]})[2]

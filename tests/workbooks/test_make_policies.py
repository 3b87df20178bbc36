"""The made-up portfolio is one that an insurer could have."""

import pandas as pd
import pytest

from actuarial import read_product
from actuarial.core.calendar import add_months, whole_months
from actuarial.products.own_terms import misfits
from actuarial.products.policy import PolicyTerms
from actuarial.projection.contract import Contract
from actuarial.readers.options import DETECT
from actuarial.readers.policies import PolicyFile
from actuarial.readers.product_library import ProductLibrary
from actuarial.reports.files import staged
from workbooks.make_policies import DATE, LINES, SAMPLE, portfolio

BOOK = portfolio(600, seed=3)


def contract(product, row):
    """The row in the plain engine, which refuses terms that do not fit."""
    keys = {key: value.date() if isinstance(value, pd.Timestamp) else value for key, value in row.items()}
    keys["paid_up"] = "paid_up" in keys or None
    for life in ("", "second_"):
        if birth := keys.get(f"{life}birth_date"):
            keys[f"{life}age"] = int(whole_months(birth, keys["issue_date"]) + 6) // 12
    blank = dict.fromkeys(type(product.sample).model_fields)
    own = {key: keys.get(key) for key in blank if key != "balance" and (key != "premium" or product.account)}
    return Contract(product, product.policy(**blank | own))


@pytest.mark.parametrize("name", LINES)
def test_each_row_fits_its_product_and_is_in_force(name):
    product, rows = read_product(name), BOOK[BOOK["product"] == name].dropna(axis=1, how="all")
    assert len(rows) and not set(rows) & set(misfits(product))
    for row in rows.to_dict("records")[:12]:
        policy = contract(product, {key: value for key, value in row.items() if pd.notna(value)})
        ends = policy.policy.maturity_date or add_months(policy.policy.issue_date, policy.timeline.months)
        assert policy.policy.issue_date <= DATE < ends
        if "premium" in row and not product.premium.renewable:
            assert row["premium"] == pytest.approx(policy.premiums.gross, rel=0.2)


def test_the_sample_uses_every_term_and_every_line():
    sample = pd.read_csv(SAMPLE).dropna(axis=1, how="all")
    assert set(PolicyTerms.model_fields) <= set(sample) and set(sample["product"]) == set(LINES)


def test_annuities_sold_on_one_day_share_its_rate():
    annuities = portfolio(5_000).query("group == 'annuities'")
    assert annuities.groupby("issue_date")["interest"].nunique().max() == 1
    assert annuities["interest"].nunique() > 300


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_pieces_of_any_size_make_one_file_that_is_read_whole(tmp_path, form):
    path = tmp_path / f"book.{form}"
    with staged([path]) as stage:
        stage.write_pieces(path, [portfolio(1), portfolio(600, first_id=2), portfolio(2, first_id=602)])
    library = ProductLibrary({name: read_product(name) for name in LINES}, "", None, False, DETECT)
    file = PolicyFile(path, library, DETECT)
    ((rows, bad),) = file
    assert (len(rows.policies), bad, file.notes) == (603, [], ())

"""The input workbook says whatever a product file or a policy file does."""

import datetime as dt
import json
import tomllib

import numpy as np
import openpyxl
import pytest

from actuarial import InputError, price, read_product
from actuarial.input_template.pages import BENEFITS, EXPENSES, POLICIES, PRODUCT_KEYS, PRODUCTS
from actuarial.input_template.reader import InputBook
from actuarial.input_template.writer import input_template
from actuarial.products.policy import PolicyTerms, SamplePolicy
from actuarial.products.schema import LapseKeys
from actuarial.products.terms import Account, Premium
from actuarial.readers.options import DETECT
from actuarial.readers.policies import PolicyFile
from actuarial.readers.product_library import ProductLibrary
from actuarial.readers.shipped import shipped
from tests.readers.samples import content

SAMPLES = {path.stem: tomllib.loads(path.read_text("utf-8")) for path in shipped("products").glob("*.toml")}
PENSION = {"product": "pension", "age": 65, "sex": "M", "amount": 1000, "issue_date": dt.date(2021, 3, 31)}
PENSION |= {"death": "PER2020-ind-1", "interest": 0.02}


def cell(value):
    return "; ".join(map(str, value)) if isinstance(value, list) else value


def product_row(name, keys):
    """Each key in its own column. A table with a key that has none goes whole into the table's cell."""
    row, columns = {"product": name}, {path: column.name for column, path in PRODUCT_KEYS.items()}

    def put(path, value):
        if (table := (*path, "table")) in columns:
            group = value if isinstance(value, dict) else {"table": value}
            if any((*path, key) not in columns for key in group):
                row[columns[table]] = (
                    "{" + ", ".join(f"{k} = {json.dumps(v)}" for k, v in group.items()) + "}"
                )
            else:
                row.update({columns[*path, key]: each for key, each in group.items()})
        elif isinstance(value, dict):
            for key, each in value.items():
                put((*path, key), each)
        else:
            row[columns[path]] = cell(value)

    put((), {key: value for key, value in keys.items() if key not in ("name", "benefit", "expense")})
    return row


def written(path, rows, lang="en"):
    path.write_bytes(input_template(rows, ["GRM-95"], [], lang))
    return InputBook(path, DETECT)


@pytest.fixture(scope="module", params=["en", "es"])
def every_sample(request, tmp_path_factory):
    rows = {PRODUCTS: [product_row(name, keys) for name, keys in SAMPLES.items()]}
    for page, section in ((BENEFITS, "benefit"), (EXPENSES, "expense")):
        rows[page] = [
            {"product": name} | {key: cell(value) for key, value in entry.items()}
            for name, keys in SAMPLES.items()
            for entry in keys.get(section, [])
        ]
    return written(tmp_path_factory.mktemp("book") / "book.xlsx", rows, request.param).products()


@pytest.fixture
def pension(tmp_path):
    def read(benefit=(), expense=None, **cells):
        rows = {
            PRODUCTS: [PENSION | cells],
            BENEFITS: [{"product": "pension", "on": "survival", **dict(benefit)}],
        }
        if expense:
            rows[EXPENSES] = [{"product": "pension", "kind": "administration", **expense}]
        return written(tmp_path / "book.xlsx", rows).products()["pension"][0]

    return read


@pytest.mark.parametrize("name", sorted(SAMPLES))
def test_a_sample_product_comes_back_the_same(every_sample, name):
    assert content(every_sample[name][0]) == content(read_product(name))


def test_every_key_has_a_column_or_one_that_means_the_same():
    sections = {"policy": SamplePolicy, "premium": Premium, "lapses": LapseKeys, "account": Account}
    keys = {(section, key) for section, model in sections.items() for key in model.model_fields}
    twins = {"interest", "entry_age", "current_amount", "premium_years", "premium_frequency"}
    assert keys - set(PRODUCT_KEYS.values()) == {("policy", key) for key in twins}


@pytest.mark.parametrize(
    "written_as",
    ["4%; 4%; 1%", "0,04; 0,04; 0,01", "0.04, 0.04, 0.01", "4 %;4 %;1 %;", "4% 4%,1%", "4%;\n4%\n1%"],
)
def test_interest_goes_by_policy_year(pension, written_as):
    curve = pension(interest=written_as).pricing.interest
    assert curve.discount(np.array([2.0, 5.0])) == pytest.approx([1.04**-2, 1.04**-2 * 1.01**-3])


@pytest.mark.parametrize(
    ("cells", "fixed"),
    [
        ({"fixed": 12.125}, (12.125,)),
        ({"fixed": "1.500,50 €"}, (1500.5,)),
        ({"fixed": "1.500; 30,5"}, (1500, 30.5)),
        ({"fixed": "1,500; 30.5"}, (1500, 30.5)),
        ({"fixed": "1.500", "inflation": "2,5%"}, (1500,)),
    ],
)
def test_a_fixed_cost_may_be_in_the_thousands(pension, cells, fixed):
    assert pension(expense=cells).pricing.expenses[0].fixed == fixed


@pytest.mark.parametrize("written_as", ["6; 12", "6,12", "6, 12", "6 12"])
def test_a_comma_between_months_is_no_decimal_mark(pension, written_as):
    assert pension({"frequency": 12, "extra_months": written_as}).benefits[0].extra_months == (6, 12)


def test_a_rating_is_typed_as_a_multiple_or_with_its_sign(pension, tmp_path):
    assert pension(mortality_scale="150%").sample.mortality_scale == 1.5
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    for page in (PRODUCTS, POLICIES):
        position = [column.name for column in page.columns].index("mortality_scale")
        assert book[page.name("en")].cell(5, position + 1).number_format == "General"


def test_bare_rates_that_may_be_percentages_give_a_warning(pension):
    assert "write 0.25%" in " ".join(price(pension(interest="0,25; 0,05")).warnings)


def test_the_generation_is_that_of_every_generational_table(pension):
    product = pension(generation="birth", reserving_death="GRM-95", best_estimate_death="PER2020-ind-2")
    assert [basis.death.by_birth for basis in product.bases.values()] == [True, False, True]


def test_the_sample_policy_has_its_own_terms(pension):
    terms = {
        "interest_until": dt.date(2031, 3, 31),
        "interest_after": 0.01,
        "start_date": dt.date(2022, 7, 31),
    }
    terms |= {"maturity_date": dt.date(2040, 1, 15), "growth": 0.02, "mortality_scale": 1.5, "paid_up": False}
    assert pension(**terms).sample.model_dump(include=set(terms)) == terms


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"interest": "4; 1"}, "cell I5.*Write a decimal"),
        ({"interest": "4%; 1"}, "cell I5.*mixes"),
        ({"interest": "4%;; 1%"}, "cell I5.*not a number"),
        ({"death": "{ M = GRM-95 }"}, "cell G5.*not a group of keys"),
        ({"death": '{ M = "GRM-95" }'}, "cell G5.*both M and F"),
        ({"death": '{ table = "GRM-95", scale = 2 }', "scale": 3}, "cell O5.*also given"),
        ({"death": "GRM-95", "generation": "birth"}, "generation.*not generational"),
        ({"interest_after": "0.25"}, "interest_after.*Write 0.0025 or 0.25%"),
        ({"expense": {"fixed": "1.500; 30"}}, "cell C5.*ambiguous"),
        ({"expense": {"fixed": "1.5; 2,5"}}, "cell C5.*both a decimal point and"),
        ({"expense": {"fixed": "5%"}}, "cell C5.*Remove its unit"),
        ({"expense": {"fixed": "30; -5"}}, "cell C5.*below 0"),
        ({"benefit": {"frequency": 12, "extra_months": "junio"}}, "extra_months.*Write them as 6; 12"),
        ({"fund_charge": 0.01}, "no benefit pays the account"),
        ({"renewable": True}, "guaranteed_renewal.*next renewal"),
    ],
)
def test_a_refusal_names_its_cell(pension, cells, words):
    with pytest.raises(InputError, match=words):
        pension(**cells)


@pytest.mark.parametrize("lang", ["en", "es"])
def test_the_policies_sheet_has_every_term(tmp_path, lang):
    terms = {
        "interest": 0.025,
        "interest_until": dt.date(2030, 3, 31),
        "interest_after": 0.01,
        "entry_age": 50,
    }
    terms |= {"maturity_date": dt.date(2040, 10, 31), "start_date": dt.date(2035, 7, 31), "lump_sum": 5000}
    terms |= {
        "current_amount": 14000.5,
        "growth": 0.02,
        "reversion": 0.6,
        "premium_years": 10,
        "balance": 2e4,
    }
    terms |= {"premium_frequency": 12, "mortality_scale": 1.5, "paid_up": True}
    row = {
        "policy_id": "1",
        "product": "term",
        "sex": "F",
        "issue_date": dt.date(2020, 3, 4),
        "count": 1,
    } | terms
    book = written(tmp_path / "book.xlsx", {POLICIES: [row]}, lang)
    library = ProductLibrary({"term": read_product("term")}, "", None, False, DETECT)
    file = PolicyFile(book.location(POLICIES), library, DETECT)
    ((rows, bad),) = file
    assert not bad and not file.notes and set(terms) == set(PolicyTerms.model_fields)
    assert {key: column.item() for key, column in rows.policies.terms.items()} == terms

"""A product key or a policy column takes one declaration."""

import shutil
import subprocess
import sys
from pathlib import Path
from typing import Literal, get_args, get_origin

import pytest

import actuarial
from actuarial.input_template.pages import PAGES
from actuarial.products import schema
from actuarial.products.policy import SamplePolicy
from actuarial.products.terms import Account, Benefit, Expense, Premium
from actuarial.projection.portfolio.policies import STATES
from actuarial.readers import holdings, policy_columns
from actuarial.readers.key_columns import key_columns
from actuarial.regulation.holdings import KINDS

ROOT = Path(__file__).parents[2]
MODELS = (schema.ProductKeys, SamplePolicy, schema.BasisKeys, schema.ReservingKeys, schema.BestEstimateKeys)
MODELS += (schema.TableKeys, schema.LapseKeys, Premium, Benefit, Expense, Account)
SECTIONS = {
    "policy",
    "basis",
    "reserving",
    "best_estimate",
    "premium",
    "benefit",
    "expense",
    "lapses",
    "account",
}

NEW_KEY = """
    renewal: Annotated[int, KeyRange(1, 5, "years"), About(Text("Years between renewals."), "renovación")] = 1
"""
NEW_COLUMN = """
    InputColumn("agent", "integer", spanish="agente", help=Text("Who sold it."), required=False, low=1, high=99),
"""
NEW_BENEFIT_KEY = """    bonus: Annotated[Proportion, About(Text("Added to the sum."), "bonificación")] = 0.0
"""
USE_THEM = """
import openpyxl, pytest, actuarial
from actuarial.input_template.reader import InputBook
from actuarial.readers import policy_columns, sheet
from tools.reference_tables import TABLES, markdown

assert "| `renewal` | whole years from 1 to 5 | `1` | Years between renewals. |" in markdown(TABLES["premium keys"]())
assert "| `agent` | whole number from 1 up to 99 |  | Who sold it. |" in markdown(TABLES["policy columns"]())
with pytest.raises(actuarial.InputError, match="premium.renewal: 6 is not from 1 to 5"):
    actuarial.read_product({"basis": {}, "premium": {"renewal": 6}})

path = actuarial.init("work", lang="es")[0]
book = openpyxl.load_workbook(path)
added = [("Productos", "renovación", "Years between", "5"), ("Pólizas", "agente", "Who", "99")]
for name, heading, note, most in added:
    page = book[name]
    at = [cell.value for cell in page[4]].index(heading)
    rule = page.data_validations.dataValidation[at]
    assert rule.formula2 == most and rule.prompt.startswith(note)
    page[5][at].value = 3
book.save(path)
assert InputBook(path, sheet.DETECT).products()["savings"][0].premium.renewal == 3
assert sheet.read_sheet(f"{path}#Pólizas", policy_columns.COLUMNS)["agent"][0] == 3

product = {"policy": {"age": 40, "term": 5, "amount": 1000}, "basis": {"death": "GKM-95", "interest": 0.03}}
product["policy"]["sex"] = "M"
plain, raised = (actuarial.price(product | {"benefit": [{"on": "death", "bonus": x}]}) for x in (0.0, 0.25))
assert raised.net_premium == pytest.approx(1.25 * plain.net_premium)
actuarial.save(raised, "bonus.xlsx")
assert any(name.endswith("_bonus") for name in openpyxl.load_workbook("bonus.xlsx").defined_names)
"""


@pytest.mark.slow
def test_one_line_gives_the_validation_the_workbook_column_and_the_docs(tmp_path):
    for folder in ("actuarial", "tools", "tables", "products", "workbooks/samples"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("*.nb?"))
    for file, after, line in (
        ("products/terms.py", '"""How premiums are paid: always in advance."""', NEW_KEY),
        (
            "products/terms.py",
            '"""A sum paid on an event, or an annuity paid on survival."""\n',
            NEW_BENEFIT_KEY,
        ),
        (
            "products/amounts.py",
            "benefit.share, neutral=(1,))",
            ' * (1 + grid.given("bonus", benefit.bonus, neutral=0))',
        ),
        ("readers/policy_columns.py", "\n    *TERMS,", NEW_COLUMN),
    ):
        path = tmp_path / "actuarial" / file
        path.write_text(path.read_text("utf-8").replace(after, after + line), "utf-8")
    run = subprocess.run([sys.executable, "-c", USE_THEM], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


def literal_values(annotation):
    if get_origin(annotation) is Literal:
        return set(get_args(annotation))
    return {value for argument in get_args(annotation) for value in literal_values(argument)}


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.__name__)
def test_every_key_has_its_help_and_every_choice_its_words(model):
    columns = key_columns(model)
    assert set(model.model_fields) - set(columns) <= SECTIONS
    for key, column in columns.items():
        if values := literal_values(model.model_fields[key].annotation):
            assert set(column.choices.spellings) == values


def test_the_words_of_a_file_cover_what_the_calculations_know():
    choices = {column.name: column.choices for column in (*policy_columns.COLUMNS, *holdings.COLUMNS)}
    assert set(choices["state"].spellings) == set(STATES)
    assert set(choices["kind"].spellings) == set(KINDS)


def test_no_sheet_has_a_heading_twice():
    for page in PAGES:
        for lang in ("en", "es"):
            assert len({column.heading(lang) for column in page.columns}) == len(page.columns)


@pytest.mark.parametrize(
    ("changes", "spanish"),
    [
        ({"policy": {"age": 200}}, "policy.age: 200 no es un valor de 0 a 150"),
        ({"policy": {"amount": 0}}, "policy.amount: 0 no es un valor mayor que 0 y como máximo"),
        ({"policy": {"amount": float("inf")}}, "Indique un número finito"),
        ({"benefit": [{"on": "death"}] * 51}, "Indique como máximo 50 elementos"),
        ({"benefit": [{"on": "death", "share": []}]}, "Indique al menos un elemento"),
        ({"premium": 3}, "Indique una tabla de claves"),
    ],
)
def test_a_refusal_is_wholly_spanish(changes, spanish):
    with pytest.raises(actuarial.InputError) as error:
        actuarial.read_product({"basis": {}, "benefit": [{"on": "death"}]} | changes)
    assert spanish in error.value.message.render("es")


def test_pricing_in_english_loads_neither_the_catalogue_nor_openpyxl():
    code = (
        "import sys, actuarial, actuarial.readers.policies, actuarial.text; actuarial.price('term');"
        "assert 'openpyxl' not in sys.modules and not actuarial.text._catalogue.cache_info().currsize"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0

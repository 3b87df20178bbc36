"""The pricing workbook, recalculated by LibreOffice as written and with changed inputs, against the engine."""

import copy
import datetime as dt
import re
import zipfile
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pytest
from openpyxl.utils import get_column_letter

import actuarial
from actuarial.decrements.table import Table
from actuarial.rates.curve import SpotCurve
from actuarial.reports.output import add_report
from actuarial.reports.price.algebra import Expression
from actuarial.reports.toolkit import Book
from actuarial.reports.toolkit.writer import render
from tests import excel, generated

SAMPLES = sorted(path.stem for path in (Path(__file__).parents[2] / "products").glob("*.toml"))
SHORT_CURVE = SpotCurve([0.5, 2, 7], [0.01, 0.025, 0.04], name="short")
OWN_TABLE = Table("own", 60, np.linspace(0.05, 0.4, 8))
OWN = {
    "policy": {"age": 61, "term": 4, "amount": 1000},
    "basis": {"death": OWN_TABLE, "interest": SHORT_CURVE},
    "benefit": [{"on": "death", "increase": -100, "timing": "mid-year"}, {"on": "maturity"}],
    "premium": {"years": 3},
    "expense": [{"kind": "commission", "per_premium": 0.1}],
}


@dataclass
class Written:
    """A result's workbook, and the book that knows where its columns are."""

    result: object
    path: Path
    lang: str = "en"
    book: Book = field(init=False)

    def __post_init__(self):
        self.book = Book(self.lang)
        add_report(self.book, self.result)
        self.path.write_bytes(render(self.book))

    def addresses(self, key):
        run = self.book.scope.column(*key.split("."))
        return [
            f"{run.sheet}!{get_column_letter(run.left + 1)}{run.top + 1 + row}" for row in range(len(run))
        ]

    def column(self, values, key):
        return np.array([np.nan if values[cell] is None else values[cell] for cell in self.addresses(key)])

    def assert_gives(self, values, engine):
        """Every figure of the engine's is in the recalculated workbook, and the rows after the term are blank."""
        assert not values.errors
        assert (values["warning"], values["checks"]) == (None, "All hold")
        assert values["net_premium"] == pytest.approx(engine.net_premium, rel=1e-8)
        assert values["gross_premium"] == pytest.approx(engine.gross_premium, rel=1e-8)
        tables = self.book.scope.tables

        def compare(key, expected, skip_blanks=False):
            found, expected = self.column(values, key), np.asarray(expected, dtype=float)
            assert np.isnan(found[len(expected) :]).all(), key
            found = found[: len(expected)]
            kept = ~np.isnan(found) if skip_blanks else slice(None)
            is_money = not re.search("in_force|(benefit|premium|target)_(duration|convexity)", key)
            rounding = 1e-10 * (engine.amount + engine.gross_premium) * len(expected) if is_money else 1e-12
            np.testing.assert_allclose(found[kept], expected[kept], rtol=1e-8, atol=rounding, err_msg=key)

        for name, expected in engine.schedule.drop(columns="target_note").items():
            if name == "reserve_retrospective":
                compare("schedule.retrospective", expected, skip_blanks=True)
            elif name != "pv_expenses" or expected.any():
                home = next(key for key in ("schedule", "reserves", "targets") if name in tables[key])
                compare(f"{home}.{name}", expected)
        warnings = [values[cell] for cell in self.addresses("schedule.warning")][: len(engine.schedule)]
        assert warnings == [
            note if isinstance(note, str) else None for note in engine.schedule["target_note"]
        ]
        for name, expected in engine.payments.drop(columns="year").items():
            if name != "surrender" or expected.any():
                compare(f"payments.{'premium' if name == 'premiums' else name}", expected)
        if engine.profit:
            for name, expected in engine.profit.years.drop(columns="year").items():
                compare(f"profit.{name}", expected)
            assert values["margin"] == pytest.approx(engine.profit.margin, rel=1e-8, abs=1e-10)
            if not np.isnan(engine.profit.internal_rate):
                assert values["internal_rate"] == pytest.approx(engine.profit.internal_rate, abs=1e-8)
        if engine.contract.product.account:
            for key, basis in engine.contract.product.bases.items():
                if f"account_{key}" in tables:
                    compare(f"account_{key}.opening", engine.contract.project(basis).account.opening)
        if engine.experience is not None:
            for name in ("earned_fund", "surplus", "gain"):
                compare(f"earned.{name}", [0, *engine.experience[name]])


def other_policy(written):
    """Other particulars, as arguments of `price` and as the workbook's inputs."""
    policy, names = written.result.contract.policy, written.book.scope.names
    changes = {"age": policy.age + (1 if policy.term == 5 else -3)}
    if policy.term:
        changes["term"] = policy.term + (3 if policy.term > 5 else -2)
    others = {
        "amount": policy.amount * 1.7,
        "premium": (policy.premium or 0) * 1.3,
        "sex": "F" if policy.sex == "M" else "M",
        "second_age": (policy.second_age or 0) + 7,
        "issue_year": 2031,
        "shift": -0.004,
    }
    changes |= {name: value for name, value in others.items() if name in names}
    if "interest_rate" in names:
        return changes | {"interest": 0.011}, changes | {"interest_rate": 0.011}
    return changes, changes


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder, cases, jobs = tmp_path_factory.mktemp("samples"), {}, []
    for name in SAMPLES:
        written = Written(actuarial.price(name, returns=[0.05, -0.01]), folder / f"{name}.xlsx")
        arguments, inputs = other_policy(written)
        cases[name] = written, actuarial.price(name, returns=[0.05, -0.01], **arguments)
        jobs += [written.path, (written.path, inputs)]
    done = iter(excel.recalculate(*jobs))
    return {name: (*case, next(done), next(done)) for name, case in cases.items()}


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.slow
def test_a_sample_recalculates_to_the_engine_as_written_and_for_another_policy(samples, name):
    written, other, as_written, changed = samples[name]
    excel.assert_sound(written.path, as_written)
    written.assert_gives(as_written, written.result)
    written.assert_gives(changed, other)


@pytest.mark.slow
def test_the_papers_figures_come_out_of_the_formulas(samples):
    savings, _, values, _ = samples["savings-55"]
    assert values["net_premium"] == pytest.approx(1691.18, abs=0.005)
    assert savings.column(values, "schedule.fund")[:5] == pytest.approx(
        [1691.18, 3445.34, 5278.54, 7254.47, 9346.88], abs=0.01
    )
    assert savings.column(values, "schedule.target_duration")[1:5] == pytest.approx(
        [6.4887, 3.7480, 2.1346, 0.9569], abs=2e-4
    )
    assert samples["risk-55"][2]["net_premium"] == pytest.approx(1608.09, abs=0.005)


def short(seed):
    """A generated product whose curve keeps its workbook to seven years."""
    keys = generated.product(seed, longest=5)
    keys["basis"]["interest"] = SHORT_CURVE
    if seed % 3 == 0:
        keys["reserving"] = {"interest": 0.01, "death": {"table": "GKM-95", "scale": 3, "age_shift": 2}}
    return keys


@pytest.mark.slow
def test_generated_products_recalculate_to_the_engine(tmp_path):
    options, cases, jobs = {"returns": [0.04, 0.0], "assets": {1: 900.0}}, [], []
    for seed in range(5):
        written = Written(actuarial.price(short(seed), **options), tmp_path / f"{seed}.xlsx")
        changes = {"age": 52, "term": 7, "amount": 23_456.0}
        cases.append((written, actuarial.price(short(seed), **options, **changes)))
        jobs.append((written.path, changes))
    for (written, other), values in zip(cases, excel.recalculate(*jobs), strict=True):
        written.assert_gives(values, other)


def short_contract(seed):
    """A generated contract with dates and terms of its own. A curve keeps its workbook to seven years."""
    keys = generated.contract(seed, longest=5)
    section = "best_estimate" if seed % 3 else "reserving"
    keys[section] = keys.get(section, {}) | {"interest": SHORT_CURVE}
    if "until_age" in keys.get("premium", {}):
        keys["premium"]["until_age"] = min(keys["premium"]["until_age"], keys["policy"]["age"] + 7)
    return keys


def other_terms(keys, names):
    """The same contract with other sizes: as a product file's keys, and as those of the workbook's inputs."""
    keys, inputs = copy.deepcopy(keys), {}
    policy, premium = keys["policy"], keys.get("premium", {})

    def change(section, key, value, name=None):
        if key in section and (name or key) in names:
            section[key] = inputs[name or key] = value

    if not ("maturity_date" in policy and "until_age" in premium):
        change(policy, "age", policy["age"] - 1)
    change(policy, "term", policy.get("term", 0) + 1)
    change(policy, "amount", policy["amount"] * 1.2)
    change(policy, "lump_sum", 2_500)
    change(policy, "premium", policy.get("premium", 0) * 1.4)
    change(policy, "birth_year", policy.get("birth_year", 0) + 2)
    change(policy, "second_birth_year", policy.get("second_birth_year", 0) + 1)
    change(policy, "interest", 0.012, "interest_rate")
    if sum(benefit["on"] == "survival" for benefit in keys["benefit"]) == 1:
        change(policy, "growth", 0.04, "survival_1_growth")
    change(policy, "reversion", 0.8, "survival_1_reversion")
    change(premium, "frequency_loading", 0.06)
    change(premium, "growth", 0.01, "premium_growth")
    for key, value in {
        "premium_charge": 0.05,
        "fund_charge": 0.02,
        "fixed_charge": 250,
        "profit_share": 1,
    }.items():
        change(keys.get("account", {}), key, value)
    return keys, inputs


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.sweep
def test_the_formulas_of_a_generated_contract_give_the_engines_figures(seed, tmp_path):
    """As the toolkit calculates them. Every kind of contract is among the quick cases."""
    written = Written(actuarial.price(short_contract(seed), returns=[0.03]), tmp_path / "contract.xlsx")
    written.assert_gives(excel.assert_opens(written.path), written.result)


@pytest.mark.parametrize("kind", generated.CONTRACTS)
@pytest.mark.slow
def test_generated_contracts_recalculate_to_the_engine_with_other_terms(kind, tmp_path):
    cases, jobs, kinds = [], [], len(generated.CONTRACTS)
    for seed in range(generated.CONTRACTS.index(kind), 5 * kinds, kinds):
        written = Written(actuarial.price(short_contract(seed), returns=[0.03]), tmp_path / f"{seed}.xlsx")
        keys, inputs = other_terms(short_contract(seed), written.book.scope.names)
        cases.append((written, actuarial.price(keys, returns=[0.03])))
        jobs.append((written.path, inputs))
    for (written, other), values in zip(cases, excel.recalculate(*jobs), strict=True):
        assert other.gross_premium != pytest.approx(written.result.gross_premium)
        written.assert_gives(values, other)


ISSUE = dt.date(2024, 1, 31)
SAVINGS = {
    "policy": {"age": 61, "term": 4, "premium": 600},
    "basis": {"death": OWN_TABLE, "interest": [0.03, 0.01]},
    "account": {"fixed_charge": 120},
    "premium": {"years": 1},
    "benefit": [{"on": "death", "of": "account"}, {"on": "maturity", "of": "account"}],
}
RENEWABLE = {
    "policy": {"age": 61, "amount": 1000},
    "basis": {"death": OWN_TABLE, "interest": 0.02},
    "premium": {"renewable": True, "guaranteed_renewal": False, "until_age": 65},
    "benefit": [{"on": "death"}],
    "expense": [
        {"kind": "commission", "per_premium": [0.4, 0.1]},
        {"kind": "administration", "fixed": [9, 5]},
    ],
}
PENSION = {
    "policy": {"age": 61, "amount": 1000, "issue_date": ISSUE, "start_date": dt.date(2027, 6, 10)},
    "basis": {"death": {"table": OWN_TABLE, "close": True}, "interest": 0.02},
    "premium": {"single": True},
    "benefit": [
        {"on": "survival", "frequency": 4, "guaranteed": 3},
        {"on": "death", "of": "premiums", "less_paid": True},
    ],
}


def with_policy(keys, **policy):
    return keys | {
        "policy": {key: value for key, value in (keys["policy"] | policy).items() if value is not None}
    }


@pytest.mark.slow
def test_changes_that_move_the_end_of_a_contract(tmp_path):
    savings, renewable, pension = (
        Written(actuarial.price(keys), tmp_path / f"{name}.xlsx")
        for name, keys in {"savings": SAVINGS, "renewable": RENEWABLE, "pension": PENSION}.items()
    )
    falling_rate = SAVINGS | {"basis": SAVINGS["basis"] | {"interest": [0.03, -0.02]}}
    later = RENEWABLE | {"premium": RENEWABLE["premium"] | {"until_age": 68}}
    cases = [
        (savings, {"premium": 200}, actuarial.price(SAVINGS, premium=200)),
        (savings, {savings.addresses("stepped.rate")[1]: -0.02}, actuarial.price(falling_rate)),
        (renewable, {"until_age": 68}, actuarial.price(later)),
        (renewable, {"term": 2, "age": 60}, actuarial.price(RENEWABLE, term=2, age=60)),
        (pension, {"age": 64}, actuarial.price(PENSION, age=64)),
        (pension, {"term": 7}, actuarial.price(PENSION, term=7)),
    ]
    assert any("runs out" in note for note in cases[0][2].notes)
    refused = [
        (savings, {"premium": 5}, "first month's charges"),
        (savings, {"fund_charge": "1%"}, "Charge on the balance"),
        (savings, {savings.addresses("stepped.rate")[0]: None}, "Interest rates: every entry"),
        (renewable, {"age": 65}, "past the cover"),
        (renewable, {renewable.addresses("lists.commission_1_per_premium")[1]: 1}, "whole of any premium"),
        (pension, {"term": 3}, "before this benefit starts"),
        (pension, {"term": 6}, "guarantee outlasts"),
        (pension, {"death_2_share": 5}, "whole of any premium"),
        (pension, {"month_opens": 12}, "must stay 40"),
    ]
    done = iter(excel.recalculate(*((book.path, changes) for book, changes, _ in cases + refused)))
    for book, _, engine in cases:
        book.assert_gives(next(done), engine)
    for (_, changes, reason), values in zip(refused, done, strict=True):
        assert not values.errors, changes
        assert reason in values["warning"], changes
        assert values["gross_premium"] is None


@pytest.mark.parametrize(
    "keys",
    [
        with_policy(SAVINGS, balance=5_000),
        with_policy(SAVINGS, balance=5_000, premium=0),
        with_policy(SAVINGS, term=None, issue_date=ISSUE, maturity_date=dt.date(2024, 2, 10)),
        with_policy(RENEWABLE, issue_date=ISSUE, maturity_date=dt.date(2026, 5, 5)),
        with_policy(RENEWABLE, issue_date=ISSUE, maturity_date=dt.date(2030, 5, 5)),
        with_policy(PENSION, age=65),
        with_policy(PENSION, maturity_date=dt.date(2030, 6, 20))
        | {"reserving": {"interest": SHORT_CURVE.shifted(0.01)}},
    ],
    ids=[
        "balance",
        "no premium",
        "ten days",
        "to a date",
        "to an age",
        "guarantee outlives",
        "curve of no terms",
    ],
)
def test_the_formulas_at_the_edges(keys, tmp_path):
    written = Written(actuarial.price(keys), tmp_path / "edge.xlsx")
    written.assert_gives(excel.assert_opens(written.path), written.result)


def test_an_accounts_results_say_what_is_not_measured(tmp_path):
    sheets = excel.Values(Written(actuarial.price(SAVINGS), tmp_path / "savings.xlsx").path).sheets
    for sheet in ("About", "Results"):
        assert any("time value" in str(cell) for cell in sheets[sheet].values())


@pytest.mark.parametrize("keys", [*map(short, range(5, 15)), *map(short_contract, range(16))])
@pytest.mark.slow
def test_generated_products_are_written_in_both_languages(keys, tmp_path):
    """Writing compares every stored value with the engine's."""
    result = actuarial.price(keys, returns=[0.03])
    english, spanish = (Written(result, tmp_path / f"{lang}.xlsx", lang).path for lang in ("en", "es"))
    excel.assert_translated(english, spanish, data=[result.contract.product.name, "short", "^age"])


def test_a_steep_law_is_followed_until_nobody_is_left(tmp_path):
    keys = {
        "lives": "joint",
        "policy": {"age": 60, "second_age": 60, "amount": 1.0},
        "basis": {"death": generated.HEAVY, "interest": 0.0},
        "benefit": [{"on": "death"}],
        "premium": {"single": True},
    }
    assert excel.Values(Written(actuarial.price(keys), tmp_path / "steep.xlsx").path)[
        "net_premium"
    ] == pytest.approx(1)


def own(**basis):
    return OWN | {"basis": OWN["basis"] | basis}


@pytest.mark.slow
def test_changed_rates_and_the_tables_ends(tmp_path):
    written = Written(actuarial.price(OWN), tmp_path / "own.xlsx")
    rates, spots = written.addresses("tables.table_1"), written.addresses("curve.rate")
    heavier, certain = OWN_TABLE.qx.copy(), OWN_TABLE.qx.copy()
    heavier[2], certain[3] = 0.5, 1.0
    life = Written(actuarial.price("annuity", age=100), tmp_path / "life.xlsx")
    closed = {
        "policy": {"age": 61, "amount": 1.0},
        "basis": {"death": OWN_TABLE, "interest": 0.0},
        "benefit": [{"on": "death"}],
    }
    whole = Written(actuarial.price(closed, close_table=True), tmp_path / "closed.xlsx")
    cases = [
        (written, {rates[2]: 0.5}, actuarial.price(own(death=replace(OWN_TABLE, qx=heavier)))),
        (written, {rates[3]: 1}, actuarial.price(own(death=replace(OWN_TABLE, qx=certain)))),
        (
            written,
            {spots[1]: -0.01},
            actuarial.price(own(interest=replace(SHORT_CURVE, rates=[0.01, -0.01, 0.04]))),
        ),
        (written, {"term": 7}, actuarial.price(OWN, term=7)),
        (written, {written.addresses("targets.own_assets")[2]: 75}, actuarial.price(OWN, assets={2: 75.0})),
        (life, {"age": 15}, actuarial.price("annuity", age=15)),
        (life, {"age": 126, "interest_rate": 0}, actuarial.price("annuity", age=126, interest=0.0)),
        (life, {"term": 10}, actuarial.price("annuity", age=100, term=10)),
        (whole, {"age": 67}, actuarial.price(closed, age=67, close_table=True)),
    ]
    done = excel.recalculate(*((book.path, changes) for book, changes, _ in cases))
    for (book, _, engine), values in zip(cases, done, strict=True):
        book.assert_gives(values, engine)


def shaped(share, loan_rate, growth, increase, fixed, inflation, lapses):
    """A product with each shape of amount."""
    return own(with_lapses=True) | {
        "benefit": [
            {"on": "death", "share": share, "loan_rate": loan_rate, "frequency": 2},
            {"on": "survival", "deferred": 1, "guaranteed": 2, "growth": growth, "frequency": 4},
            {"on": "maturity", "increase": increase},
        ],
        "premium": {"years": 1, "frequency": 2},
        "expense": [{"kind": "administration", "fixed": fixed, "inflation": inflation}],
        "lapses": {"rates": lapses},
    }


@pytest.mark.slow
def test_changed_sizes_of_benefits_and_expenses(tmp_path):
    written = Written(actuarial.price(shaped(2, 0.05, 0.02, 10, 5, 0.03, 0.1)), tmp_path / "shaped.xlsx")
    changes = {
        "death_1_share": 3,
        "death_1_loan_rate": 0,
        "survival_2_growth": -0.01,
        "maturity_3_increase": 40,
        "administration_1_fixed": 8,
        "administration_1_inflation": 0.01,
        "lapses_1": 0.2,
    }
    (values,) = excel.recalculate((written.path, changes))
    written.assert_gives(values, actuarial.price(shaped(*changes.values())))


def test_an_expression_keeps_pythons_order_of_operations():
    a, b, c = map(Expression, "abc")
    assert str(a - (b - c)) == "a-(b-c)"
    assert str((a + b) / (b * c)) == "(a+b)/(b*c)"
    assert str((1 + a) ** b**c) == "(1+a)^(b^c)"
    assert str(a // (b / c) / c) == "INT(a/(b/c))/c"
    assert str(1.0 * a * (1 + 0) ** b + 0 * c) == "a"
    with pytest.raises(TypeError):
        bool(a < b)


@pytest.mark.slow
def test_an_input_that_cannot_be_priced_shows_why_and_no_figure(tmp_path):
    written = Written(actuarial.price(OWN, returns=[0.02]), tmp_path / "own.xlsx")
    savings = Written(actuarial.price("savings-55"), tmp_path / "savings.xlsx")
    rich = Written(actuarial.price("endowment-pasem2020"), tmp_path / "rich.xlsx")
    keys = own(disability=OWN_TABLE, disability_until=64) | {"benefit": [{"on": "disability"}]}
    disability = Written(actuarial.price(keys), tmp_path / "disability.xlsx")
    rate, spot = written.addresses("tables.table_1")[2], written.addresses("curve.rate")[0]
    cases = [
        *((written, {"age": bad}, "Age at issue: give a whole") for bad in (61.5, None, "sixty")),
        *((written, {"term": bad}, "Term: give a whole") for bad in (None,)),
        (written, {"amount": -5}, "Amount: give a number"),
        (written, {"age": 59}, "own covers ages 60 to 67"),
        (written, {"age": 60, "term": 8}, "ends at 7 years"),
        (written, {"term": 2}, "Premiums would go on"),
        (written, {"amount": 250}, "below zero"),
        (written, {"commission_1_per_premium": 1}, "whole of any premium"),
        (written, {"premium_years": 2}, "must stay 3"),
        (written, {rate: None}, "a rate is lacking"),
        *((written, {rate: bad}, "from 0 to 1") for bad in ("0,1",)),
        *((written, {spot: bad}, "Curve: every entry") for bad in (3.5,)),
        (savings, {"age": 56}, "EVKM-90, men covers ages 55 to 59"),
        (savings, {"term": 6}, "longer than the 5 years"),
        (rich, {"interest_rate": "two"}, "Interest rate"),
        (rich, {"sex": "X"}, "M or F"),
        (disability, {"age": 62}, "disability cover stops"),
    ]
    done = excel.recalculate(*((book.path, changes) for book, changes, _ in cases))
    for (book, changes, reason), values in zip(cases, done, strict=True):
        assert not values.errors, changes
        assert reason in values["warning"], changes
        assert values["warning"] == values["Inputs!A3"] == values["Results!A3"]
        assert values["net_premium"] is None
        for sheet in ("Results", "Reserves", "Targets", "Payments", "Flows"):
            assert not [v for v in values.sheets[sheet].values() if isinstance(v, float)], (changes, sheet)
        assert np.isnan(book.column(values, "schedule.reserve")).all()


def test_the_layout_that_users_rely_on(tmp_path):
    path = Written(actuarial.price("endowment"), tmp_path / "endowment.xlsx").path
    values = excel.Values(path)
    sheets = list(values.sheets)
    assert sheets[:2] == ["About", "Inputs"]
    assert sheets.index("Targets") < sheets.index("Results") < sheets.index("Checks") == len(sheets) - 1
    assert [values[name] for name in ("age", "term", "amount", "interest_rate")] == [40, 20, 50_000, 0.03]
    about = set(values.sheets["About"].values())
    assert {source.sha256 for source in actuarial.price("endowment").sources} <= about
    assert sum(name.startswith("xl/charts/chart") for name in zipfile.ZipFile(path).namelist()) == 3
    bare = (re.sub(r'"[^"]*"|\$?[A-Z]+\$?\d+|\w*_\w*', "", formula) for formula in values.formulas.values())
    assert {number for formula in bare for number in re.findall(r"[\d.]+", formula)} <= {"0", "1", "2"}


@pytest.mark.slow
def test_two_products_share_one_workbook_and_stay_apart(tmp_path):
    book = Book()
    for name in ("savings-55", "risk-55"):
        add_report(book.section(name), actuarial.price(name))
    (path := tmp_path / "both.xlsx").write_bytes(render(book))
    (values,) = excel.recalculate((path, {"savings_55.amount": 20_000}))
    assert values["savings_55.net_premium"] == pytest.approx(2 * 1691.18, abs=0.01)
    assert values["risk_55.net_premium"] == pytest.approx(1608.09, abs=0.005)
    assert values["checks"] == "All hold"

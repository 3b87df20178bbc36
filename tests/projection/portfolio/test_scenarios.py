"""Each change of a scenario against a month-by-month sum, or against the same change written in the product."""

import io

import numpy as np
import pandas as pd
import pytest

import actuarial
from actuarial import InputError
from actuarial.projection.portfolio.scenarios import Scenario, changes_of
from tests.books import DATE, book, row

Q, W, RATE, YEARS = 0.02, 0.1, 0.03, 5
FIGURES = ["provision_unfloored", "provision", "best_estimate"]


def flat(rate):
    return {"table": "GRM-95", "scale": 1e-30, "extra": rate}


COVER = {
    "basis": {"death": flat(Q), "interest": RATE, "fractional": "constant-force"},
    "reserving": {"with_lapses": True},
    "lapses": {"rates": W},
    "premium": {"frequency": 12},
    "benefit": [{"on": "death", "timing": "end-of-month"}, {"on": "maturity", "share": 0.5}],
    "expense": [{"kind": "administration", "fixed": 60}],
}
ACCOUNT = {
    "basis": {"death": flat(0.0), "interest": 0.01},
    "best_estimate": {"interest": RATE},
    "premium": {"single": True},
    "account": {"profit_share": 0.9},
    "benefit": [{"on": "death", "of": "account"}, {"on": "maturity", "of": "account"}],
}


def closing(keys, *scenarios, policy=None, **options):
    policies = book(policy or row("p", 40, "2020-12-31", 5 + YEARS, 10_000))
    return actuarial.value(policies, date=DATE, products={"p": keys}, scenarios=scenarios, **options)


def under(keys, policy=None, **changes):
    return closing(keys, Scenario("s", **changes), policy=policy).stresses.iloc[1]


def summed(premium, q=lambda month: Q, w=lambda month: W, cost=lambda month: 1.0, rate=RATE):
    """COVER's best estimate. A month has deaths, then lapses, then the next premium. The cost is yearly."""
    alive, total = 1.0, 0.0
    for month in range(1, 12 * YEARS + 1):
        v, dying = (1 + rate) ** (-month / 12), 1 - (1 - q(month)) ** (1 / 12)
        total += v * alive * dying * 10_000
        alive *= 1 - dying
        if month < 12 * YEARS:
            alive *= (1 - w(month)) ** (1 / 12)
            total += v * alive * (60 * cost(month) * (month % 12 == 0) - premium / 12)
    return total + v * alive * 5_000


def step(before, month, after):
    return [before] * (month - 1) + [after]


@pytest.mark.parametrize(
    ("changes", "plain"),
    [
        ({"mortality_factor": 1.15}, {"q": lambda m: 1.15 * Q}),
        ({"mortality_factor": step(1, 19, 2)}, {"q": lambda m: Q * (1 + (m >= 19))}),
        ({"mortality_addition": step(0.0015, 13, 0)}, {"q": lambda m: Q + 0.0015 * (m <= 12)}),
        ({"mortality_factor": 0.5, "mortality_addition": 0.004}, {"q": lambda m: Q / 2 + 0.004}),
        ({"mortality_addition": -0.5}, {"q": lambda m: 0.0}),
        ({"lapse_factor": step(1.5, 8, 0.5)}, {"w": lambda m: W * (1.5 if m < 8 else 0.5)}),
        ({"lapse_addition": step(0, 25, 0.2)}, {"w": lambda m: W + 0.2 * (m >= 25)}),
        ({"expense_factor": step(1, 31, 1.2)}, {"cost": lambda m: 1.2 if m >= 31 else 1}),
        ({"expense_inflation": step(0.05, 19, 0)}, {"cost": lambda m: 1.05 ** (min(m, 18) / 12)}),
        ({"rate_shift": -0.01}, {"rate": RATE - 0.01}),
        ({"curve": actuarial.FlatCurve(0.05)}, {"rate": 0.05}),
        ({"curve": actuarial.FlatCurve(0.05), "rate_shift": 0.01}, {"rate": 0.06}),
    ],
)
def test_each_change_against_a_plain_sum(changes, plain):
    found = closing(COVER, Scenario("s", **changes))
    premium = found.policies["gross_premium"][0]
    assert found.stresses["best_estimate"].tolist() == pytest.approx(
        [summed(premium), summed(premium, **plain)], rel=1e-10
    )


@pytest.mark.parametrize(
    ("changes", "reserving"),
    [
        ({"mortality_factor": 1.3}, {"death": {"table": "GKM-95", "scale": 1.3}}),
        ({"mortality_addition": 0.002}, {"death": {"table": "GKM-95", "extra": 0.002}}),
        ({"disability_factor": 1.35}, {"disability": flat(0.0135)}),
        ({"disability_addition": 0.005}, {"disability": flat(0.015)}),
        ({"rate_shift": 0.01}, {"interest": RATE + 0.01}),
        ({"expense_factor": 1.1}, {"expense": [{"kind": "administration", "fixed": 66}]}),
    ],
)
def test_a_change_is_the_same_as_one_in_the_reserving_basis(changes, reserving):
    keys = {
        "basis": {"death": "GKM-95", "disability": flat(0.01), "interest": RATE},
        "benefit": [{"on": "death"}, {"on": "disability"}, {"on": "maturity"}],
        "expense": COVER["expense"],
    }
    policy = row("p", 40, "2019-05-17", 20, 10_000)
    written = closing(keys | {"reserving": reserving}, policy=policy).totals
    assert under(keys, policy, **changes)[FIGURES].tolist() == pytest.approx([written[n] for n in FIGURES])


def test_a_mass_lapse_pays_the_surrender_value_and_leaves_the_rest():
    keys = COVER | {"benefit": [*COVER["benefit"], {"on": "surrender", "share": 0.1}]}
    base, lapsed = closing(keys, Scenario("s", mass_lapse=0.4)).stresses[FIGURES].to_numpy()
    assert lapsed == pytest.approx(0.6 * base + 0.4 * 1_000)


def test_an_account_earns_its_share_of_the_returns_or_else_its_guarantee():
    policy = row("p", 40, "2020-12-31", 5 + YEARS, None, premium=15_000, balance=20_000)
    found = under(ACCOUNT, policy, returns=step(0.06, 25, -0.1))
    assert found["best_estimate"] == pytest.approx(20_000 * 1.054**2 * 1.01**3 / (1 + RATE) ** YEARS)
    assert found["provision"] == pytest.approx(20_000)


def test_a_stress_is_its_scenario_policy_by_policy():
    twins = [
        Scenario("a", mortality_factor=1.15),
        Scenario("b", mortality_factor=0.8),
        Scenario("c", disability_factor=1.35),
        Scenario("d", lapse_factor=1.5),
        Scenario("e", lapse_factor=0.5),
        Scenario("f", expense_factor=1.1),
        Scenario("g", rate_shift=0.01),
        Scenario("h", rate_shift=-0.01),
    ]
    found = actuarial.value(
        "sample:policies", date=DATE, stress="all", scenarios=twins, by_scenario=True, chunk_size=120
    )
    base, *others = (
        found.by_scenario.query("scenario == @name")[FIGURES].to_numpy() for name in found.stresses["stress"]
    )
    assert base == pytest.approx(found.policies[FIGURES].to_numpy())
    assert np.array(others[:8]) == pytest.approx(np.array(others[8:]))
    assert np.sum(others, axis=1) == pytest.approx(found.stresses[FIGURES][1:].to_numpy())


def test_a_scenario_that_nothing_acts_on_is_refused_and_an_idle_part_is_named():
    with pytest.raises(InputError, match=r"'s' changes nothing.*returns"):
        under(COVER, returns=0.05)
    found = closing(COVER, Scenario("s", returns=0.05, lapse_factor=2))
    assert any("no policy depends on: returns" in note for note in found.notes)


def test_results_by_scenario_need_one():
    with pytest.raises(InputError, match="nothing to list"):
        closing(COVER, by_scenario=True)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "s.csv").write_text(text, "utf-8")
        policies, given = book(row("p", term=10)), tmp_path / "s.csv"
        return actuarial.value(policies, date=DATE, products={"p": COVER}, scenarios=given, **options)

    return read


def test_a_blank_keeps_the_value_before_it_and_rows_come_in_any_order(read):
    found = read(
        "scenario,month,mortality_factor,lapse_addition,mass_lapse,notes\n"
        "Flu,4,1,,,over\nother,,,0.1,,\nflu,2,1.5,,,\nflu,,,0.02,0.3,\n"
    )
    flu, other = found.settings.scenarios
    assert (flu.name, other.name, flu.mass_lapse, changes_of(other)) == (
        "Flu",
        "other",
        0.3,
        ("lapse_addition",),
    )
    assert (list(flu.mortality_factor), list(flu.lapse_addition)) == ([1, 1.5, 1.5, 1], [0.02])
    assert "s.csv" in [source.name for source in found.sources]


def test_a_spanish_file_and_a_data_frame_give_the_same(read, tmp_path):
    (tmp_path / "c.csv").write_text("term,rate\n1,0.02\n30,0.02\n")
    spanish = read(
        "Escenario;Mes;Factor de mortalidad (%);Caída masiva;Desplazamiento (pb);Curva\n"
        "crisis;1;115;40%;-50;c.csv\ncrisis;13;100,5;;;\n"
    )
    text = "scenario,month,mortality_factor,mass_lapse,rate_shift,curve\ncrisis,1,1.15,0.4,-0.005,0.02\ncrisis,13,1.005"
    frame = pd.read_csv(io.StringIO(text))
    english = actuarial.value(book(row("p", term=10)), date=DATE, products={"p": COVER}, scenarios=frame)
    assert spanish.stresses[FIGURES].to_numpy() == pytest.approx(english.stresses[FIGURES].to_numpy())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("mortality_factor\na,115", r"row 2.*Write 1.15 or 115%"),
        ("mortality_factor\na,+15%", "this column multiplies"),
        ("lapse_factor\na,-0.5", "below 0"),
        ("mass_lapse\na,40", "Write 0.4 or 40%"),
        ("rate_shift\na,1", "ambiguous"),
        ("rate_shift\na,0.25", "above 0.2"),
        ("returns\na,3", "ambiguous"),
        ("curve\na,3", r"row 2.*ambiguous"),
        ("curve\na,nowhere.csv", r"row 2.*no such file"),
        ("curve (%)\na,0.3", "takes no unit"),
        ("month,lapse_factor\na,0,2", "below 1"),
        ("month,lapse_factor\na,1.5,2", "whole number"),
        ("month,lapse_factor\na,1,2\nA,,3", r"row 3.*month 1 in row 2"),
        ("month,lapse_factor\na,1,2\na,13,", r"row 3.*sets nothing"),
        ("month,mass_lapse\na,13,0.4", "one value"),
        ("month,rate_shift\na,1,0.01\na,13,0.02", r"row 3.*one value"),
        ("month,returns\na,13,0.02", "start in month 1"),
        ("lapse_factor\n,2", "empty"),
        ("lapse_factor\nBase,2", "name of the base"),
        ("lapse_factor\nMortality +15%,2", "of a stress"),
        ("lapse_factor,longevity\na,2,0.2", "'longevity' is not known"),
        ("mortality_facter\na,2", "mortality_factor"),
        ("lapse_factor\n" + "\n".join(f"s{n},2" for n in range(201)), "the limit is 200"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_file_is_refused_with_its_cause(read, text, cause):
    with pytest.raises(InputError, match=rf"s\.csv.*{cause}"):
        read(f"scenario,{text}\n", stress="mortality")


def test_a_change_given_as_the_factor_gets_a_warning(read):
    warnings = " ".join(read("scenario,mortality_factor,mortality_addition\na,15%,0.15\n").warnings)
    assert "a fall of 85%" in warnings
    assert "15 percentage points" in warnings


@pytest.mark.parametrize(
    "changes",
    [
        {"mortality_factor": -0.1},
        {"mortality_factor": [1, np.nan]},
        {"mortality_factor": []},
        {"mortality_factor": [[1, 2]]},
        {"mortality_factor": [1, [2]]},
        {"lapse_factor": "1.5"},
        {"expense_factor": None},
        {"mass_lapse": 40},
        {"rate_shift": [0.01, 0.02]},
        {"returns": -1},
        {"curve": 0.03},
    ],
)
def test_a_bad_scenario_cannot_be_made(changes):
    with pytest.raises(InputError, match=f"'s', {next(iter(changes))}"):
        Scenario("s", **changes)


@pytest.mark.parametrize(
    ("names", "cause"), [(["a", "A"], "Two scenarios"), (["base"], "name of the base"), ([" "], "no name")]
)
def test_scenarios_need_names_of_their_own(names, cause):
    with pytest.raises(InputError, match=cause):
        closing(COVER, *(Scenario(name, lapse_factor=2) for name in names))

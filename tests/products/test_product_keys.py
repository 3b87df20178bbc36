"""A product that makes no sense is refused by key."""

import copy
import random
from pathlib import Path

import numpy as np
import pytest

import actuarial
from actuarial.products.policy import SamplePolicy
from actuarial.products.schema import BestEstimateKeys, LapseKeys, ProductKeys, TableKeys
from actuarial.products.terms import Account, Benefit, Expense, Premium
from actuarial.readers.shipped import shipped
from tests import generated

BASIS = {"death": "GKM-95", "interest": 0.03}
DISABILITY = {**BASIS, "disability": "CIDA-85-M"}
WHOLE_LIFE = {"age": 40, "amount": 1000}
PLAIN = {"policy": {**WHOLE_LIFE, "term": 10}, "basis": BASIS, "benefit": [{"on": "death"}]}
SECTIONS = (
    ProductKeys,
    SamplePolicy,
    BestEstimateKeys,
    TableKeys,
    LapseKeys,
    Premium,
    Account,
    Benefit,
    Expense,
)


def on(event, **keys):
    return {"benefit": [{"on": event, **keys}]}


def death(table):
    return {"basis": {**BASIS, "death": table}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"benefits": []}, r"benefits: unknown key. Did you mean 'benefit'"),
        ({"premium": {"frecuency": 1}}, r"premium.frecuency: .*'frequency'"),
        (on("deth"), r"benefit\[1\].on: 'deth' .* Did you mean 'death'"),
        ({"benefit": []}, r"benefit: add a"),
        ({"policy": {"term": 5}}, r"policy.\w+: this key is missing"),
        ({"policy": {**WHOLE_LIFE, "age": 40.5}}, r"policy.age: 40.5 .* whole number"),
        ({"policy": {**WHOLE_LIFE, "age": True}}, r"policy.age: True"),
        ({"policy": WHOLE_LIFE, **on("maturity")}, r"policy.term: .*maturity"),
        ({"policy": WHOLE_LIFE, **on("death", loan_rate=0.03)}, r"policy.term: .*decreasing"),
        ({"premium": {"years": 11}}, r"premium.years: .*after cover ends"),
        (on("death", years=5), r"premium.years: .*years = 5"),
        ({"premium": {"frequency": 3}}, r"premium.frequency: 3 times"),
        ({"premium": {"single": True, "years": 3}}, r"premium.years: the premium is single"),
        ({"premium": {"frequency": 12}, **on("survival")}, r"premium.frequency: an immediate annuity"),
        ({"premium": {"waiver": True}}, r"basis.disability: "),
        (on("disability"), r"basis.disability: "),
        (on("death", timing="advance"), r"benefit\[1\].timing: 'advance'"),
        (on("death", guaranteed=5), r"benefit\[1\].guaranteed: "),
        (on("death", frequency=12), r"benefit\[1\].frequency: "),
        (on("death", growth=3), r"benefit\[1\].growth: 3 .*0.035"),
        (on("death", growth=0.02, decreasing=True), r"benefit\[1\].decreasing: "),
        (on("death", increase=-200), r"increase: .*negative from policy year 7"),
        (on("death", of="reserve"), r"benefit\[1\].of: "),
        (on("maturity", of="premiums", share=2), r"premium: .*none is enough"),
        (on("survival", deferred=10), r"benefit\[1\].deferred: "),
        (on("survival", deferred=4, guaranteed=7), r"benefit\[1\].guaranteed: "),
        (on("survival", reversion=0.5), r"benefit\[1\].reversion: .*last-survivor"),
        (on("survival", state="second-only"), r"benefit\[1\].state: "),
        ({"basis": DISABILITY, **on("survival", state="disabled")}, r"basis.disabled_death: "),
        ({"basis": DISABILITY, "premium": {"waiver": True}, **on("disability")}, r"accelerated = false"),
        ({"basis": DISABILITY, "lives": "joint"}, r"basis.disability: two lives"),
        (on("surrender", of="reserve", share=[90, 95]), r"benefit\[1\].share: 95 times the reserve"),
        ({"basis": DISABILITY, **on("disability", deferred=2)}, r"benefit\[1\].deferred: .*pay nothing"),
        (on("survival", state="disabled", years=5), r"benefit\[1\].years: .*from issue"),
        ({"lives": "last-survivor", **on("survival", state="second-only")}, r"premium.waiver: "),
        ({"basis": {**DISABILITY, "disability_until": 45}, **on("disability")}, r"premium.years: .*5 years"),
        ({"basis": {**DISABILITY, "disability_until": 40}, **on("disability")}, r"policy.age: 40 is past"),
        ({"lives": "joint"}, r"policy.second_age: "),
        ({"expense": [{"kind": "commission"}]}, r"expense\[1\]: .*no size"),
        ({"expense": [{"kind": "commission", "per_premium": 5}]}, r"expense\[1\].per_premium"),
        ({"lapses": {"rates": [0.1, 5]}}, r"lapses.rates\[2\]: 5 "),
        ({"basis": {**BASIS, "with_lapses": True}}, r"basis.with_lapses: "),
        ({"basis": {"death": "GKM-95"}}, r"basis.interest: this key is missing"),
        ({"reserving": {"interest": 2}}, r"reserving.interest: "),
        (death("GKM-59"), r"basis.death: .*GKM-95"),
        (death({"M": "GKM-95"}), r"basis.death: .*both M and F"),
        (death({"M": "GKM-95", "F": "GKF-95"}), r"by sex, but the insured has none"),
        (death({"table": "GKM-95", "unisex": 0.5}), r"basis.death.unisex: "),
        (death({"table": "GKM-95", "scal": 2}), r"basis.death.scal: .*'scale'"),
        (death({"law": "makeham", "b": 1e-5, "c": 1.1}), r"basis.death.a: "),
        (death("PER2020-ind-1-M"), r"generational.*issue_year"),
    ],
)
def test_refused_by_key(changes, message):
    with pytest.raises(actuarial.InputError, match=message):
        actuarial.price(PLAIN | changes)


def test_a_surrender_of_the_whole_amount_is_pointed_out():
    keys = PLAIN | {"benefit": [{"on": "death"}, {"on": "surrender"}]}
    assert any("whole amount" in note for note in actuarial.price(keys).notes)


def test_numpy_numbers_are_numbers():
    book = actuarial.tariff(PLAIN, ages=np.arange(40, 42), terms=np.array([10, 11]))
    assert book.rates["net_premium"][0] == pytest.approx(actuarial.price(PLAIN, age=np.int64(40)).net_premium)


def test_a_two_life_rate_book_needs_the_age_gap():
    keys = PLAIN | {"lives": "joint", "policy": {"term": 5, "amount": 1, "second_age": 35}}
    with pytest.raises(actuarial.InputError, match="policy.age"):
        actuarial.tariff(keys, ages=[40])
    keys["policy"]["age"] = 38
    assert actuarial.tariff(keys, ages=[30, 40]).rates["second_age"].tolist() == [27, 37]


def test_default_premiums():
    def years(changes):
        paid = actuarial.price(PLAIN | changes).payments["premiums"]
        return int((paid > 0).sum())

    assert [years(changes) for changes in ({}, on("survival", deferred=4), on("survival"))] == [10, 4, 1]


def test_disability_cover_may_stop_before_the_contract():
    keys = PLAIN | {"policy": {**WHOLE_LIFE, "age": 55}, "basis": {**DISABILITY, "disability_until": 60}}
    keys["benefit"] = [{"on": "death"}, {"on": "disability"}]
    assert (actuarial.price(keys).payments["disability"] > 0).tolist()[:7] == [True] * 5 + [False] * 2


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(300))
def test_any_edit_gives_finite_premiums_or_our_own_error(seed):
    pick, keys = random.Random(seed), copy.deepcopy(generated.product(seed, longest=5))
    section, model = pick.choice(
        [
            (keys, ProductKeys),
            (keys["policy"], SamplePolicy),
            (keys["basis"], BestEstimateKeys),
            (keys["premium"], Premium),
        ]
        + [(benefit, Benefit) for benefit in keys["benefit"]]
    )
    junk = [
        0,
        1,
        -1,
        2,
        150,
        0.99,
        -0.99,
        1e300,
        float("nan"),
        "",
        "x",
        "\0",
        True,
        [],
        [1],
        {},
        {"table": 3},
        "disabled",
    ]
    section[pick.choice(list(model.model_fields))] = pick.choice(junk)
    try:
        assert 0 <= actuarial.price(keys).gross_premium < float("inf")
    except actuarial.InputError as error:
        assert len(str(error)) > 20


def test_the_reference_page_has_every_key_and_sample():
    page = (Path(__file__).parents[2] / "docs/products.md").read_text(encoding="utf-8")
    names = [key for section in SECTIONS for key in section.model_fields]
    names += [path.stem for path in shipped("products").glob("*.toml")]
    assert [name for name in names if f"`{name}`" not in page and f"[{name}]" not in page] == []

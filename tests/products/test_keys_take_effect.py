"""A product's key changes what it names and nothing else, or it is refused."""

import numpy as np
import pytest

from actuarial import InputError, price, read_product

MAN = {"age": 65, "sex": "M", "amount": 9000, "issue_year": 2026}
BY_BIRTH = {"table": "PER2020-ind-1", "generation": "birth"}
PENSION = {"on": "survival", "timing": "arrears"}
REFUNDS = [{"on": "death", "of": "premiums"}, {"on": "surrender", "of": "premiums"}]


def annuity(death="PER2020-ind-1", policy=(), refunds=(), **sections):
    basis = {"death": death, "interest": 0.02}
    return {"policy": MAN | dict(policy), "basis": basis, "benefit": [PENSION, *refunds], **sections}


def test_lapses_of_zero_leave_the_best_estimate_on_the_reserving_basis():
    reserving = {"death": {"table": "PER2020-ind-1", "scale": 0.8}, "interest": 0.01}
    priced = price(annuity(reserving=reserving, lapses={"rates": [0]}))
    # Experience that follows the reserving basis releases nothing after the first year's strain.
    assert priced.profit.years["profit"][2:].to_numpy() == pytest.approx(0, abs=1e-6)
    assert priced.profit.years["in_force"].tolist() == pytest.approx(priced.schedule["in_force"].tolist())


@pytest.mark.parametrize(("keys", "staying"), [({}, 0.85), ({"in_payment": False}, 1)])
def test_an_immediate_annuity_with_a_surrender_value_lapses_in_payment(keys, staying):
    priced = price(annuity(refunds=REFUNDS, lapses={"rates": 0.15, **keys}))
    expected = priced.schedule["in_force"][:10] * staying ** np.arange(10)
    assert priced.profit.years["in_force"][:10].tolist() == pytest.approx(expected.tolist())


def test_a_surrender_value_floors_a_survivors_provision_too():
    couple = {"second_age": 60, "second_sex": "F"}
    priced = price(
        annuity(
            policy=couple,
            refunds=REFUNDS,
            lives="last-survivor",
            reserving={"interest": 0.05},
            lapses={"rates": 0},
        )
    )
    years = priced.profit.years[1:30]
    assert priced.schedule["reserve_second_only"][1:30].max() < priced.gross_premium
    assert (years["provision"] / years["in_force"]).to_numpy() == pytest.approx(priced.gross_premium)


def test_the_generation_of_birth_is_that_of_a_policy_issued_in_the_year_of_the_birthday():
    born_in_december = price(annuity(BY_BIRTH, {"birth_year": 1960})).gross_premium
    assert born_in_december == pytest.approx(price(annuity(), issue_year=2025).gross_premium, rel=1e-13)
    assert born_in_december < price(annuity()).gross_premium


@pytest.mark.parametrize(("name", "is_negative"), [("term-decreasing", True), ("endowment", False)])
def test_a_negative_reserve_gives_a_warning(name, is_negative):
    priced = price(name)
    assert (priced.schedule["reserve"].min() < -0.01) == is_negative
    assert any("the reserve is negative" in warning for warning in priced.warnings) == is_negative


@pytest.mark.parametrize(
    ("death", "policy", "words"),
    [
        ("PER2020-ind-1", {"birth_year": 1960}, 'policy.birth_year: no table has generation = "birth"'),
        (BY_BIRTH, {"birth_year": 1906}, "policy.birth_year: someone born in 1906 is not 65 in 2026"),
        ("GRM-95", {"interest": 0.9}, "policy.interest: 0.9 is not a rate"),
        ("GRM-95", {"interest_after": 0.5}, "policy.interest_after: 0.5 is not a rate"),
        ("GRM-95", {"growth": 0.75}, "policy.growth: 0.75 is not a rate"),
    ],
)
def test_a_sample_key_that_cannot_be_meant_is_refused(death, policy, words):
    with pytest.raises(InputError, match=words):
        read_product(annuity(death, policy))


def test_a_sample_rate_that_may_be_a_percentage_gives_a_warning():
    assert "If it is 0.25%, write 0.0025" in " ".join(price(annuity(policy={"interest": 0.25})).warnings)
    assert "was read as" not in " ".join(price(annuity(policy={"interest": 0.06})).warnings)

"""The cheapest lawful portfolio passes, and nothing cheaper does."""

import datetime as dt
import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as trials
from hypothesis import strategies as st

from actuarial.assets.bond import Bond
from actuarial.errors import InputError
from actuarial.immunization.mandate import ImmunizationProblem, Mandate
from actuarial.immunization.market import BondMarket
from actuarial.rates.curve import FlatCurve
from actuarial.regulation.cash_flow import assess_cash_flow
from actuarial.regulation.compliant_portfolio import compliant_portfolio
from actuarial.regulation.duration import assess_duration
from actuarial.regulation.key_terms import default_key_terms
from tests.regulation.cases import DATE, flows, settings

CURVE = FlatCurve(0.03)


def offered(months, coupon=0.0, dearness=1.0, rating="AA"):
    year, month = divmod(months, 12)
    maturity = dt.date(DATE.year + 1 + year, month + 1, 1) - dt.timedelta(days=1)
    terms = Bond(f"M{months}-{rating}", coupon, maturity, rating=rating)
    return replace(terms, price=dearness * terms.flows(DATE).present_value(CURVE) - terms.accrued(DATE))


def solve(case, bonds, method, chosen):
    market = BondMarket.of(bonds, DATE)
    problem = ImmunizationProblem(case.liabilities, case.premiums, CURVE, market, Mandate(None))
    found = compliant_portfolio(problem, bonds, DATE, method, chosen)
    return found, market, float(market.prices @ found.answer.nominals)


def passes(case, method, chosen):
    if method == "duration":
        return assess_duration(case, CURVE, chosen).passed
    return assess_cash_flow(case, chosen).passed


def test_the_lawful_overdraft_is_used_where_it_is_cheaper():
    bonds = [offered(6, dearness=1.05), offered(9), offered(10, dearness=0.5)]
    found, _, _ = solve(flows({6: 100}, date=DATE, per_year=12), bonds, "cash-flow", settings(reinvest=0.04))
    grown = 1.06 ** (1 / 12)
    early = 100 * (1 - grown**-2)  # Just enough to keep the debt within 100 until month 8.
    assert found.passed
    assert found.answer.nominals == pytest.approx([early, 100 * grown, 0], abs=1e-4)


def test_ineligible_bonds_are_not_bought_however_cheap():
    bonds = [offered(60), offered(60, dearness=0.5, rating="BB"), offered(60, dearness=0.5, rating="")]
    found, _, _ = solve(flows({5: 100}, date=DATE), bonds, "duration", settings())
    assert found.answer.nominals == pytest.approx([100, 0, 0], abs=1e-4) and "M60-BB" in found.notes[0]


def test_where_nothing_passes_the_nearest_portfolio_says_what_fails():
    found, _, _ = solve(flows({20: 100}, date=DATE), [offered(60)], "duration", settings())
    assert not found.passed
    assert {test.key: test.figure for test in found.verdicts}["duration"] == pytest.approx(0.25)


def test_where_only_the_default_key_terms_stand_in_the_way_fewer_are_suggested():
    case = flows(dict.fromkeys(range(1, 20), 100), date=DATE)
    bonds = [offered(12 * years) for years in (1, 3, 7, 13, 17, 19)]
    found, _, _ = solve(case, bonds, "duration", settings())
    assert not found.passed and found.notes[-1].endswith("try --key-terms first,7,13,last.")
    assert solve(case, bonds, "duration", settings(key_terms=["first", 7, 13, "last"]))[0].passed
    too_short, _, _ = solve(case, bonds[:1], "duration", settings())
    assert not too_short.passed and not too_short.notes


def test_given_key_terms_fix_the_ends():
    case = flows(dict.fromkeys(range(1, 8), 100), date=DATE)
    bonds = [offered(12 * year, dearness=1 - year / 100) for year in range(1, 13)]
    found, market, _ = solve(case, bonds, "duration", settings(key_terms=[1, 3, 6, 9]))
    assert found.passed and market.flows(found.answer.nominals).times[-1] == 9
    with pytest.raises(InputError, match="2 years apart"):
        solve(case, bonds, "duration", settings(key_terms=[1, 2, 5, 7]))


def test_a_legal_test_has_no_default_reinvestment_rate():
    with pytest.raises(InputError, match="`reinvest`"):
        solve(flows({5: 100}, date=DATE), [offered(60)], "cash-flow", settings())


@pytest.mark.parametrize(
    ("method", "rules", "due", "months"),
    [
        ("duration", "2007", {48: 100, 60: 100}, (36, 54, 72)),
        ("duration", "1998", {24: 100, 84: 116}, (24, 54, 84)),
        ("cash-flow", "2007", {10: 100, 11: 100, 12: 100}, (9, 12, 13)),
        ("cash-flow", "review-2013", {3: 100, 4: 100, 5: 100}, (1, 3, 5)),
    ],
)
@pytest.mark.sweep
def test_no_mix_on_a_grid_passes_for_less(method, rules, due, months):
    case, chosen = flows(due, date=DATE, per_year=12), settings(rules, reinvest=0.02)
    bonds = [offered(term, dearness=dear) for term, dear in zip(months, (0.97, 1.02, 0.95), strict=True)]
    found, market, cost = solve(case, bonds, method, chosen)
    assert found.passed

    def passing(budget):
        mixes = (
            np.array([a, b, 12 - a - b]) / 12
            for a, b in itertools.product(range(13), repeat=2)
            if a + b <= 12
        )
        nominals = (budget * mix / market.prices for mix in mixes)
        return any(passes(replace(case, assets=market.flows(held)), method, chosen) for held in nominals)

    assert not passing(cost * 0.9999)
    assert passing(cost * 1.05)


@trials(max_examples=40)
@given(
    st.sampled_from(["2007", "1998", "review-2013"]),
    st.sampled_from(["duration", "cash-flow"]),
    st.sampled_from([{}, {"difference": "signed"}, {"shape": "step"}, {"day-count": "act/360"}]),
    st.integers(0, 10**6),
)
@pytest.mark.slow
def test_where_an_exact_match_is_on_offer_the_answer_passes_and_costs_no_more(rules, method, interpret, seed):
    random = np.random.default_rng(seed)
    months = np.unique(random.integers(1, 130, 10)).tolist()
    due = {month: random.uniform(1, 9) * 10.0 ** (seed % 9) for month in months}
    premiums = {month: due[month] * random.uniform(0, 0.5) for month in months[: seed % 4]}
    exact = [offered(month, dearness=random.uniform(0.98, 1.02)) for month in months]
    others = [offered(int(term), 0.03, random.uniform(0.95, 1.0), "A") for term in random.integers(1, 180, 4)]
    chosen = settings(rules, interpret, random.uniform(0, 0.05), min_surplus=0.0)
    case = flows(due, premiums=premiums, date=DATE, per_year=12)
    found, market, cost = solve(case, exact + others, method, chosen)
    assert found.passed and passes(replace(case, assets=market.flows(found.answer.nominals)), method, chosen)
    matched = sum(
        (due[m] - premiums.get(m, 0)) * bond.price / 100 for m, bond in zip(months, exact, strict=True)
    )
    assert cost <= matched * (1 + 1e-5)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.sweep
def test_no_choice_of_ends_gives_a_cheaper_portfolio(seed):
    random = np.random.default_rng(seed)
    case = flows({year: random.uniform(50, 150) for year in range(2, 10)}, date=DATE)
    months = (14, 18, 21, *range(24, 109, 12), 114, 126)
    bonds = [offered(term, dearness=random.uniform(0.96, 1.04)) for term in months]
    costs = []
    for first, last in itertools.product(months[:4], months[-3:]):
        terms = default_key_terms(first / 12, last / 12, settings().rules.duration.key_terms)
        found, _, cost = solve(case, bonds, "duration", settings(key_terms=terms))
        costs += [cost] * found.passed
    assert solve(case, bonds, "duration", settings())[2] == pytest.approx(min(costs), rel=1e-4)

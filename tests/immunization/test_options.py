"""The options of `immunize`, and what it says when nothing is feasible."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import actuarial
from actuarial.assets.bond import BondList
from actuarial.assets.ratings import grade
from actuarial.errors import InputError
from actuarial.immunization import measures
from actuarial.immunization.program import SolverError
from tests.markets import CURVE, DATE, generated, paid_by, payments, priced, zeros

FLOWS, BONDS, RATES = generated(4)


def run(strategy="duration", flows=FLOWS, bonds=BONDS, curve=RATES, **options):
    return actuarial.immunize(flows, bonds=bonds, curve=curve, strategy=strategy, **options)


def share(result, chosen):
    ids = [bond.id for bond in BONDS.bonds if chosen(bond)]
    return result.holdings["cost"][result.holdings["id"].isin(ids)].sum() / result.cost


def failed(result):
    return {check.key: check for check in result.findings if not check.passed}


@pytest.mark.parametrize("strategy", ["cash-flow", "duration", "horizon"])
@pytest.mark.parametrize("protect", ["ratio", "amount"])
def test_a_cap_on_ria_binds_and_costs_more(strategy, protect):
    free = run(strategy, protect=protect)
    cap = 0.97 * free.figures["ria"]
    capped = run(strategy, protect=protect, max_ria=cap)
    assert capped.feasible
    assert measures.ria(capped.flows.receipts, FLOWS.liabilities, RATES, protect) == pytest.approx(cap)
    assert capped.cost > free.cost


def test_caps_by_segment_hold_as_risk_measures_them():
    result = run(segment_ria={10: 0.6, 5: 0.3})
    segments = actuarial.risk(result.flows, curve=RATES, segments=[5, 10], protect="ratio").segments
    assert segments["ria"][:2].tolist() == pytest.approx([0.3, 0.6])


def test_a_segment_cap_holds_on_the_grid_of_the_bonds_held():
    dear = replace(priced("odd", 0.0, 25 / 12), price=99.0)
    bonds = BondList((*(priced(f"Z{n}", 0.0, n, spread=n % 3 / 200) for n in range(1, 9)), dear))
    result = run("duration", payments(dict.fromkeys(range(1, 9), 100)), bonds, CURVE, segment_ria={3: 0.2})
    found = measures.ria_by_segment(result.flows.receipts, result.flows.liabilities, CURVE, [3], "ratio")
    assert result.feasible
    assert found[0].ria <= 0.2 + 1e-9


def test_the_frontier_falls_from_the_least_ria_to_the_cheapest():
    result = run()
    points = result.frontier
    assert (np.diff(points["ria"]) > 0).all()
    assert (np.diff(points["cost"]) < 0).all()
    assert points["cost"].iloc[-1] == pytest.approx(result.cost)
    assert not run(max_ria=points["ria"][0] * 0.99).feasible


def test_shares_hold_for_every_kind_of_group():
    result = run(
        max_share={"bond": 0.15, "bond:b5": 0.2, "issuer": 0.3, "rating:BBB": 0.1, "maturity:15-": 0.05},
        min_share={"class:government": 0.55, "rating:AAA,AA": 0.5},
    )
    held = result.holdings.set_index("id")["share"]
    assert result.feasible
    assert held.drop("B5", errors="ignore").max() <= 0.15 + 1e-9
    assert max(share(result, lambda bond, n=n: bond.issuer == f"Issuer {n}") for n in range(4)) <= 0.3 + 1e-9
    assert share(result, lambda bond: bond.rating in ("BBB+", "Baa3")) <= 0.1 + 1e-9
    assert share(result, lambda bond: bond.maturity.year > 2040) <= 0.05 + 1e-9
    assert share(result, lambda bond: bond.asset_class == "government") >= 0.55 - 1e-9
    assert share(result, lambda bond: bond.rating in ("AAA", "Aa2")) >= 0.5 - 1e-9


def test_a_named_limit_takes_the_place_of_its_kinds():
    result = run(
        "cash-flow", payments({2: 100}), zeros([1, 2]), CURVE, max_share={"bond:Z2": 0.9, "bond": 0.2}
    )
    assert result.holdings["share"].tolist() == pytest.approx([0.1, 0.9])


def test_grades_drop_notches_and_take_the_lowest_of_several():
    assert list(map(grade, ("Aaa", "AA-", "Baa1", "A+/Baa1", "BB (high)", "SD", ""))) == [
        "AAA",
        "AA",
        "BBB",
        "BBB",
        "BB",
        "D",
        "NR",
    ]


def test_a_required_yield_is_earned_on_the_cost():
    rate = run("min-ria").figures["yield"] + 0.0005
    result = run("min-ria", required_yield=rate)
    held = paid_by(result, BONDS)
    assert held.amounts @ (1 + rate) ** -held.times == pytest.approx(result.cost)


def test_a_budget_trades_cost_against_ria_and_fails_by_the_shortfall():
    cheapest, safest = run(), run("min-ria")
    budget = (cheapest.cost + safest.cost) / 2
    assert run("min-ria", budget=budget).cost == pytest.approx(budget)
    short = run(budget=cheapest.cost * 0.9)
    assert list(failed(short)) == ["budget"]
    assert failed(short)["budget"].miss == pytest.approx(cheapest.cost * 0.1)


def test_whole_lots_are_the_cheapest_of_all_combinations():
    bonds = BondList(
        (priced("a", 0.02, 1, lot=500), priced("b", 0.06, 2), priced("c", 0.04, 3, spread=0.004))
    )
    due = np.array([2300, 1700, 3100])
    result = run("cash-flow", payments(dict(zip((1, 2, 3), due, strict=True))), bonds, CURVE, lot=1000)
    pays = np.array([[1.02, 0, 0], [0.06, 1.06, 0], [0.04, 0.04, 1.04]])
    mixes = np.array(list(itertools.product(range(0, 8000, 500), *[range(0, 8000, 1000)] * 2)))
    covered = mixes[(np.cumsum(mixes @ pays - due, axis=1) >= 0).all(axis=1)]
    costs = covered @ [bond.price / 100 for bond in bonds.bonds]
    assert result.answer.nominals.tolist() == covered[costs.argmin()].tolist()


@pytest.mark.parametrize("strategy", ["duration", "key-rate", "min-ria"])
def test_whole_lots_keep_within_one_lot_of_the_fund(strategy):
    lot = 10 ** np.floor(np.log10(FLOWS.liabilities.amounts[0]) - 1)
    result = run(strategy, lot=lot, key_terms=(2, 10) if strategy == "key-rate" else None)
    assert result.feasible
    assert not (result.holdings["nominal"] % lot).any()
    assert -1e-9 * result.cost <= result.figures["surplus"] <= lot * (1 + 1e-6)


def test_a_rebalancing_trades_only_where_the_gain_beats_the_dealing_cost():
    bonds = BondList((priced("old", 0.0, 5), priced("new", 0.0, 5, spread=0.001)))
    flows, prices = payments({5: 1000}), [bond.price / 100 for bond in bonds.bonds]
    kept = run("cash-flow", flows, bonds, CURVE, holdings={"old": 800}, dealing_cost=0.004)
    assert kept.trades[["id", "trade"]].to_numpy().tolist() == [["new", pytest.approx(200)]]
    swapped = run("cash-flow", flows, bonds, CURVE, holdings={"old": 800}, dealing_cost=0.001)
    assert swapped.trades["trade"].tolist() == pytest.approx([-800, 1000])
    assert swapped.figures["outlay"] == pytest.approx(1000 * prices[1] * 1.001 - 800 * prices[0] * 0.999)


def test_a_portfolio_that_is_already_the_best_needs_no_trade():
    first = run("horizon")
    assert run("horizon", holdings=first.to_frame(), dealing_cost=0.001, budget=0).trades.empty


def test_a_target_beyond_the_longest_bond_is_named_with_the_nearest_portfolio():
    curve = actuarial.read_curve("es-2004")
    result = run("duration", actuarial.price("savings-55").flows, zeros([1, 5, 8.5], curve), curve, date=DATE)
    assert not result.feasible
    assert result.failures[0].startswith("The target duration is 13.7; the longest bond gives 8.2.")
    assert result.holdings["id"].tolist() == ["Z8.5"]
    assert result.cost == pytest.approx(1691.18, abs=0.01)


def test_exact_matching_fails_while_premiums_exceed_payments():
    result = run("dynamic", payments({1: 100, 10: 5000}, {1: 400}), zeros([1, 6, 20]), CURVE)
    assert result.failures[0].startswith("Premiums exceed payments")
    assert failed(result)["match"].miss == pytest.approx(300 / 1.02)


def test_a_payment_before_any_bond_pays_is_named_with_its_size():
    result = run("cash-flow", payments({0.5: 70, 2: 100}), zeros([1, 2]), CURVE)
    assert failed(result)["cash"].miss == pytest.approx(70)
    assert "2026-06-30. No bond pays before 2026-12-31" in result.failures[0]


def test_a_negative_fund_buys_nothing():
    result = run("duration", payments({5: 100}, {1: 200}), zeros([1, 9]), CURVE)
    assert result.holdings.empty
    assert "no fund to invest" in result.failures[0]


def test_shares_that_cannot_add_up_are_named():
    result = run(max_share={"issuer": 0.2})
    assert not result.feasible
    assert sum(check.miss for check in result.findings if check.key == "share") == pytest.approx(0.2)


def test_an_answer_that_fails_the_recheck_is_refused(monkeypatch):
    good = run().answer
    monkeypatch.setattr(
        "actuarial.api.bond_selection.optimise", lambda _: replace(good, nominals=good.nominals * 0.999)
    )
    with pytest.raises(SolverError, match="failed the recheck"):
        run()


def test_a_bond_priced_far_from_the_curve_is_pointed_out():
    mistyped = replace(priced("typo", 0.001, 5), coupon=0.1)
    assert "typo" in run("cash-flow", payments({5: 100}), BondList((mistyped,)), CURVE).notes[0]


@pytest.mark.parametrize("seed", range(40))
def test_any_mandate_is_met_or_explained(seed):
    flows, bonds, curve = generated(seed)
    random, owed = np.random.default_rng(seed), flows.liabilities.present_value(curve)
    menu = {
        "surplus": owed * random.uniform(0, 0.2),
        "protect": "amount",
        "budget": owed * random.uniform(0.8, 1.3),
        "required_yield": float(curve.spot(10)) + random.uniform(-0.003, 0.003),
        "max_ria": random.uniform(0.1, 2),
        "segment_ria": {4: random.uniform(0.1, 1)},
        "max_share": {"bond": random.uniform(0.05, 0.5)},
        "reinvest": 0.02,
        "holdings": {"B3": owed / 3},
        "dealing_cost": 0.002,
    }
    strategy = ("cash-flow", "duration", "horizon", "dynamic", "key-rate", "min-ria")[seed % 6]
    result = run(strategy, flows, bonds, curve, **{key: menu[key] for key in menu if random.random() < 0.4})
    assert result.feasible == result.answer.feasible == (not failed(result))
    assert (result.holdings["nominal"] > 1e-10 * owed).all()
    assert (paid_by(result, bonds) - result.flows.assets).present_value(curve) == pytest.approx(
        0, abs=1e-12 * owed
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"strategy": None}, "Give `strategy"),
        ({"strategy": "durations"}, "Did you mean 'duration'"),
        ({"horizon": 3}, "horizon`? has no effect"),
        ({"key_terms": [1, 2]}, "key.terms`? has no effect"),
        ({"strategy": "key-rate", "key_terms": ["x"]}, "not a list of years"),
        ({"ria_months": 0}, "belongs to a legal test"),
        ({"surplus": float("nan")}, "surplus.{1,2}nan"),
        ({"required_yield": 3.5}, "0.035 for 3.5%"),
        ({"segment_ria": {-1: 0.2}}, "above 0"),
        ({"max_share": {"issuers": 0.2}}, "Did you mean 'issuer'"),
        ({"max_share": {"issuer:Isuer 1": 0.2}}, "Did you mean 'Issuer 1'"),
        ({"max_share": {"rating:BBB-": 0.2}}, "no notch"),
        ({"max_share": {"maturity": 0.2}}, "band of years"),
        ({"max_share": {"bond": 20}}, "0.25 for 25%"),
        ({"max_share": {"bond": 0.1}, "min_share": {"bond:B1": 0.2}}, "is above `max_share`"),
        ({"bonds": zeros([1]), "max_share": {"issuer": 0.5}}, "has no issuer"),
        ({"holdings": {"B99": 1}}, "not among the bonds"),
        ({"curve": "es-2004"}, "bond 'B17' pays until 30"),
        ({"flows": payments({1: -5})}, "positive amounts"),
        ({"flows": replace(FLOWS, date=None)}, "`date"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        run(**options)


def test_whole_lots_among_many_bonds_state_a_true_gap():
    terms = np.arange(1, 121) / 12
    flows, bonds = payments(dict.fromkeys(terms, 12_345)), zeros(terms)
    result = run("cash-flow", flows, bonds, CURVE, lot=1000)
    # With zero-coupon bonds and rising rates, the best is to round each running total up to a lot.
    best = np.diff(np.ceil(np.arange(121) * 12_345 / 1000) * 1000) @ CURVE.discount(terms)
    assert not (result.holdings["nominal"] % 1000).any()
    assert result.cost == pytest.approx(best, rel=1e-3)
    assert result.cost * (1 - result.answer.gap) <= best


def test_two_spellings_of_an_issuer_share_one_limit():
    names = ("Big Bank", "big\u00a0 bank", "State")
    bonds = BondList(tuple(priced(name, 0.0, 3 - place, issuer=name) for place, name in enumerate(names)))
    result = run("cash-flow", payments({3: 100}), bonds, CURVE, max_share={"issuer": 0.5})
    assert result.holdings.set_index("id")["share"]["State"] == pytest.approx(0.5)


@pytest.mark.parametrize("strategy", ["cash-flow", "horizon"])
@pytest.mark.parametrize("fineness", [1e-7, 1e-8, 1e-9, 2e-10, 1e-11, 1e-16])
def test_lots_of_a_cent_in_a_large_book_change_next_to_nothing(strategy, fineness):
    free = run(strategy, duration_band=0.001 if strategy == "horizon" else None)
    dealt = run(strategy, duration_band=free.problem.mandate.duration_band, lot=fineness * free.problem.size)
    assert dealt.feasible
    assert dealt.cost == pytest.approx(free.cost, rel=1e-5)

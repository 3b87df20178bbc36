"""Each strategy against sums worked by hand, a separate dense program, or the measures of `risk`."""

import numpy as np
import pytest
from scipy.optimize import linprog

import actuarial
from actuarial.assets.bond import BondList
from actuarial.immunization import measures
from tests.markets import CURVE, DATE, generated, paid_by, payments, priced, zeros


def run(flows, bonds, strategy, curve=CURVE, **options):
    return actuarial.immunize(flows, bonds=bonds, curve=curve, strategy=strategy, **options)


def nominals(result):
    return dict(zip(result.holdings["id"], result.holdings["nominal"], strict=True))


def test_cash_flow_matching_works_back_from_the_last_payment():
    bonds = BondList((priced("one", 0.04, 1), priced("two", 0.05, 2)))
    result = run(payments({1: 1000, 2: 2100}, {1: 380}), bonds, "cash-flow")
    assert nominals(result) == pytest.approx({"two": 2000, "one": (1000 - 380 - 100) / 1.04})


def test_spare_cash_earns_the_reinvestment_rate():
    flows = payments({3.5: 1000})
    assert nominals(run(flows, zeros([1]), "cash-flow")) == pytest.approx({"Z1": 1000})
    assert nominals(run(flows, zeros([1]), "cash-flow", reinvest=0.02)) == pytest.approx(
        {"Z1": 1000 / 1.02**2.5}
    )
    assert run(flows, zeros([1]), "cash-flow", reinvest=CURVE).cost == pytest.approx(
        1000 * CURVE.discount(3.5)
    )


def dense_cost(flows, bonds, curve, cash_until, reinvest, redington):
    """The least cost, with a dense row for each cumulative balance and no other variables."""
    legs = [bond.flows(DATE) for bond in bonds.bonds]
    owed = flows.liabilities.present_value(curve)
    net = (flows.liabilities - flows.premiums) * (100 / owed)

    def until(leg, time):
        return (leg.amounts * (1 + reinvest) ** -leg.times)[leg.times <= time + 1e-9].sum()

    times = net.times[net.times <= cash_until + 1e-9]
    rows, bounds = [[-until(leg, t) for leg in legs] for t in times], [-until(net, t) for t in times]
    equal = {}
    if redington:
        rows.append([-leg.money_convexity(curve) for leg in legs])
        bounds.append(-net.money_convexity(curve))
        equal = {
            "A_eq": [[leg.present_value(curve) for leg in legs], [leg.money_duration(curve) for leg in legs]],
            "b_eq": [net.present_value(curve), net.money_duration(curve)],
        }
    best = linprog([bond.dirty_price(DATE) for bond in bonds.bonds], rows, bounds, **equal)
    return best.fun * owed / 100


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("strategy", "until"), [("cash-flow", 99), ("duration", 0), ("horizon", 5)])
def test_the_cost_is_that_of_a_separate_dense_program(seed, strategy, until):
    flows, bonds, curve = generated(seed)
    reinvest = (0.0, 0.015, -0.005)[seed % 3]
    result = run(flows, bonds, strategy, curve, reinvest=reinvest)
    assert result.feasible
    expected = dense_cost(flows, bonds, curve, until, reinvest, strategy != "cash-flow")
    assert result.cost == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("strategy", ["duration", "horizon"])
@pytest.mark.parametrize("product", ["savings-55", "risk-55"])
def test_bonds_worth_the_fund_have_the_target_that_price_reports(strategy, product):
    policy = actuarial.price(product)
    curve, now = actuarial.read_curve("es-2004"), policy.to_dict()["schedule"][0]
    bonds = zeros([1, 2, 3, 4, 5, 7, 10, 15, 20, 28], curve)
    result = run(
        policy.flows, bonds, strategy, curve, date=DATE, horizon=3 if strategy == "horizon" else None
    )
    held = paid_by(result, bonds)
    assert result.feasible
    assert result.cost == pytest.approx(now["fund"], rel=1e-9)
    assert held.duration(curve) == pytest.approx(now["target_duration"], rel=1e-9)
    assert held.convexity(curve) >= now["target_convexity"] * (1 - 1e-9)
    assert result.figures["target_duration"] == pytest.approx(now["target_duration"], rel=1e-9)


@pytest.mark.parametrize("protect", ["ratio", "amount"])
def test_what_is_protected_does_not_fall_under_a_small_parallel_move(protect):
    flows, bonds, curve = generated(1)
    surplus = 0.1 * flows.liabilities.present_value(curve)
    result = run(flows, bonds, "duration", curve, surplus=surplus, protect=protect)
    receipts = paid_by(result, bonds) + flows.premiums

    def protected(shift):
        assets, owed = (leg.present_value(curve.shifted(shift)) for leg in (receipts, flows.liabilities))
        return 1 - owed / assets if protect == "ratio" else (assets - owed) / surplus

    assert protected(0) == pytest.approx(1 / 11 if protect == "ratio" else 1)
    assert min(protected(1e-4), protected(-1e-4)) >= protected(0) - 1e-8


@pytest.mark.parametrize(("protect", "scale"), [("ratio", 1.1), ("amount", 1.0)])
def test_dynamic_matches_the_first_years_exactly(protect, scale):
    flows = payments(dict.fromkeys(range(1, 13), 1000), {1: 300, 2: 300})
    bonds = zeros([0.5, 1, 2, 3, 4, 5, 6, 20])
    surplus = 0.1 * flows.liabilities.present_value(CURVE)
    result = run(flows, bonds, "dynamic", horizon=3, surplus=surplus, protect=protect)
    early = {name: nominal for name, nominal in nominals(result).items() if float(name[1:]) <= 3}
    assert early == pytest.approx({"Z1": 1000 * scale - 300, "Z2": 1000 * scale - 300, "Z3": 1000 * scale})
    assert measures.redington(result.flows.receipts, flows.liabilities, CURVE, protect, 1e-9).met


def test_dynamic_over_periods_matches_values_and_says_so():
    flows, bonds, curve = generated(2)
    assert "--period 12" in run(flows, bonds, "dynamic", curve).failures[0]
    result = run(flows, bonds, "dynamic", curve, period=12, horizon=3)
    net = result.flows.receipts - flows.liabilities
    for year in (1, 2, 3):
        assert net.present_values(curve)[net.times <= year + 1e-9].sum() == pytest.approx(
            0, abs=1e-9 * result.cost
        )
    assert "12 months" in result.notes[-1]


def test_key_rate_leaves_no_first_order_change_at_any_key_term():
    flows, bonds, curve = generated(3)
    terms = (1, 5, 10, 20)
    result = run(flows, bonds, "key-rate", curve, key_terms=terms)
    net = paid_by(result, bonds) + flows.premiums - flows.liabilities
    for index in range(4):
        moved = curve.shifted(measures.triangular_shift(terms, index, 1e-6))
        assert abs(net.present_value(moved)) < 1e-10 * result.cost


def test_min_ria_finds_a_perfect_match_where_there_is_one():
    result = run(payments({1: 500, 2: 700, 4: 900}, {1: 200}), zeros([1, 2, 3, 4, 5]), "min-ria")
    assert nominals(result) == pytest.approx({"Z1": 300, "Z2": 700, "Z4": 900})
    assert result.figures["ria"] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("protect", ["ratio", "amount"])
def test_min_ria_beats_every_mix_on_a_grid(protect):
    flows, bonds = payments({1.5: 400, 3: 900, 7.25: 600}, {0.5: 100}), zeros([1, 4, 9])
    result = run(flows, bonds, "min-ria", surplus=150, protect=protect)
    units = [bond.flows(DATE) * (result.cost / bond.price / 40) for bond in bonds.bonds]
    tried = [
        measures.ria(
            units[0] * a + units[1] * b + units[2] * (40 - a - b) + flows.premiums,
            flows.liabilities,
            CURVE,
            protect,
        )
        for a in range(41)
        for b in range(41 - a)
    ]
    assert min(tried) - 0.05 < result.figures["ria"] <= min(tried) + 1e-12


def test_a_callable_bond_is_counted_on_only_up_to_its_call():
    callable_bond = priced("call", 0.08, 10, spread=0.02, call_date=DATE.replace(year=2028))
    bonds = BondList((callable_bond, *zeros([1, 8, 12]).bonds))
    for strategy in ("cash-flow", "duration", "min-ria"):
        result = run(payments({10: 1000}), bonds, strategy)
        assert result.feasible
        assert "call" not in nominals(result)
        assert "call" in result.notes[0]
    only = run(payments({10: 240}), BondList((callable_bond,)), "cash-flow")
    assert nominals(only) == pytest.approx({"call": 1000})
    assert only.flows.assets.times.tolist() == [1, 2, 3]


def test_payments_long_after_the_last_bond_are_met_from_cash():
    flows = payments({time: 1e7 * 0.8**time for time in np.arange(1, 1441) / 12})
    result = run(flows, zeros([1 / 12, 1, 5, 10, 30]), "cash-flow")
    assert result.holdings["nominal"].sum() == pytest.approx(flows.liabilities.amounts.sum(), rel=1e-10)
    assert result.balances["cash"].min() > -1e-3


@pytest.mark.parametrize("places", [3, 4, 6])
@pytest.mark.parametrize("strategy", ["cash-flow", "horizon", "dynamic"])
def test_times_typed_to_a_few_places_meet_the_bonds_of_their_day(strategy, places):
    terms = np.arange(1, 9) / 12
    result = run(payments(dict.fromkeys(terms.round(places), 100)), zeros(terms), strategy)
    assert result.feasible
    assert result.holdings["nominal"].tolist() == pytest.approx([100] * 8)


def test_a_payment_the_day_before_a_bond_is_not_met_by_it():
    assert not run(payments({1 - 1 / 372: 100}), zeros([1]), "cash-flow").feasible


@pytest.mark.parametrize("product", ["savings-55", "risk-55"])
def test_the_default_horizon_leaves_a_short_contract_something_to_match_by_duration(product):
    policy, curve = actuarial.price(product), actuarial.read_curve("es-2004")
    result = run(policy.flows, zeros(range(1, 30), curve), "horizon", curve, date=DATE)
    assert result.feasible
    assert result.to_dict()["horizon"] == 3
    assert result.figures["duration_bonds"] == pytest.approx(policy.schedule["target_duration"][0])
    whole = run(policy.flows, zeros(range(1, 30), curve), "horizon", curve, date=DATE, horizon=5)
    assert "may be worth only the fund" in whole.failures[0]


def test_key_rates_that_the_premiums_alone_exceed_are_explained():
    result = run(payments({5: 1000}, {1: 300}), zeros(range(1, 11)), "key-rate")
    assert result.failures[0].startswith("The premiums alone exceed")


def test_a_reinvestment_rate_that_changes_no_holding_is_noted():
    flows, bonds = payments({2: 100}), zeros([1, 3])
    assert any("--reinvest" in note for note in run(flows, bonds, "duration", reinvest=0.02).notes)
    assert not run(flows, bonds, "cash-flow", reinvest=0.02).notes

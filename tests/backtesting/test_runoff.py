import datetime as dt

import numpy as np
import pandas as pd
import pytest

from actuarial import CashFlows, FlatCurve, Flows, InputError, backtest, price
from actuarial.backtesting import backing
from actuarial.backtesting.backing import BalanceSheet, BondQuotes
from actuarial.core.cash_flows import NO_FLOWS
from actuarial.immunization.measures import ria
from tests import histories

SAVINGS = Flows(CashFlows([3.0], [1000.0]), CashFlows([1.0, 2.0], [300.0, 300.0]))
MONTHLY = Flows(CashFlows(np.arange(1, 32) / 12, np.full(31, 10.0)), CashFlows([0.4, 1.3], [40.0, 40.0]))
CURVE = FlatCurve(0.03)
TERMS = np.array([1.0, 2, 3, 5, 8, 12, 20])
ZEROS = BondQuotes.of(TERMS[:, None], np.ones((len(TERMS), 1)), CURVE)


def contract(history, flows, **options):
    return backtest(history, liabilities=flows, horizons=[1], **options).contract


def funded(flows, extra=0.0):
    return BalanceSheet(
        (flows.liabilities - flows.premiums).present_value(CURVE) + extra, flows.liabilities, flows.premiums
    )


def bought(position, weights):
    return ZEROS.market.flows(position.assets * weights / ZEROS.market.prices)


@pytest.mark.parametrize("flows", [SAVINGS, MONTHLY])
@pytest.mark.parametrize("rate", [-0.005, 0.04])
def test_on_a_flat_curve_that_never_moves_no_surplus_arises(flows, rate):
    found = contract(histories.level(rate, "2010-12-10", "2014-02-01", "W"), flows)
    assert found.surplus["surplus_share"].abs().max() < 1e-12
    assert found.summary["rank"].tolist() == [1] * 4


def test_a_listed_market_is_self_financing_too():
    history = histories.level(0.03, "2005-12-31", "2008-12-31")
    assert contract(history, MONTHLY, bonds=histories.odd_bonds()).surplus["surplus"].abs().max() < 1e-10


def test_only_open_immunization_withstands_a_parallel_move():
    history = histories.level(lambda dates: np.where(dates.year > 2010, 0.029, 0.03), end="2013-12-31")
    after = contract(history, SAVINGS).surplus.query("t == 0.25").set_index("strategy")["surplus"]
    owed, premiums = SAVINGS.liabilities, SAVINGS.premiums
    unhedged = premiums.present_value(CURVE) * (owed.duration(CURVE) - premiums.duration(CURVE))
    assert after["benefit-duration"] == pytest.approx(-0.001 * unhedged, rel=0.03)
    assert abs(after["open"]) < 0.02 * abs(after["benefit-duration"])


def test_the_open_portfolio_has_the_target_that_price_reports():
    pricing = price("savings-55", interest=0.03)
    found = backtest(
        histories.level(0.03, end="2015-12-31"), liabilities=pricing.flows, horizons=[1]
    ).contract
    first = found.surplus.query("t == 0").set_index("strategy")
    assert first["assets"]["open"] == pytest.approx(pricing.schedule["fund"][0])
    assert first["duration"]["open"] == pytest.approx(pricing.schedule["target_duration"][0])
    assert first["duration"]["benefit-duration"] == pytest.approx(pricing.schedule["benefit_duration"][0])


def test_convexity_is_raised_just_to_the_payments():
    position = funded(Flows(CashFlows([1.5, 4.0, 11.0], [100.0, 100.0, 100.0])))
    for rule in (backing.open_immunization, backing.benefit_duration):
        weights, met = rule(position, ZEROS)
        assets = bought(position, weights)
        assert met and weights.min() >= 0
        assert assets.duration(CURVE) == pytest.approx(position.liabilities.duration(CURVE))
        assert assets.convexity(CURVE) == pytest.approx(position.liabilities.convexity(CURVE))


def test_a_target_beyond_every_bond_takes_the_longest_and_is_counted():
    young = Flows(CashFlows([20.0], [1000.0]), CashFlows(np.arange(1, 20), np.full(19, 37.0)))
    weights, met = backing.open_immunization(funded(young), ZEROS)
    assert not met and weights[len(TERMS) - 1] == 1
    found = contract(histories.level(0.03, end="2011-12-31"), young)
    assert found.summary.set_index("strategy")["missed_dates"][["open", "benefit-duration"]].tolist() == [
        4,
        0,
    ]
    assert found.years == 1


def test_least_ria_is_less_than_any_other_rule_s():
    position = funded(
        Flows(CashFlows([2.5, 6.0, 9.0], [100.0, 300.0, 200.0]), CashFlows([1.0], [150.0])), 20.0
    )
    risks = {
        name: ria(
            bought(position, rule(position, ZEROS)[0]) + position.premiums,
            position.liabilities,
            CURVE,
            "amount",
        )
        for name, rule in backing.RULES.items()
    }
    assert risks.pop("min-ria") <= min(risks.values()) + 1e-9


def test_cash_flow_matching_buys_the_payments_and_deposits_the_rest():
    owed = CashFlows([2.0, 5.0], [100.0, 50.0])
    for extra, met in ((10.0, True), (-10.0, False)):
        position = funded(Flows(owed), extra)
        weights, reached = backing.cash_flow(position, ZEROS)
        share = min(position.assets / owed.present_value(CURVE), 1)
        assert reached == met
        assert bought(position, weights).after(0.25).amounts == pytest.approx(share * owed.amounts)
    assert backing.cash_flow(BalanceSheet(5.0, NO_FLOWS, NO_FLOWS), ZEROS)[0][-1] == 1


def test_matched_flows_are_immune_to_any_history():
    bonds = histories.bonds(
        *((f"Z{year}", 0.0, f"{year}-12-31", "2000-01-01", 1) for year in (2006, 2007, 2012))
    )
    found = contract(histories.moving(2), Flows(CashFlows([1.0, 2.0], [100.0, 70.0])), bonds=bonds)
    swings = found.summary.set_index("strategy")["median_swing"]
    assert swings[["cash-flow", "min-ria"]].max() < 1e-9


def test_dealing_costs_come_out_of_the_surplus():
    bond = histories.bonds(("Z", 0.0, "2012-12-31", "2000-01-01", 1))
    found = contract(
        histories.level(0.03, end="2012-12-31"),
        Flows(CashFlows([2.0], [100.0])),
        bonds=bond,
        dealing_cost=0.01,
    )
    final = found.surplus.query("t == 2").set_index("strategy")["surplus"]
    assert final["benefit-duration"] == pytest.approx(100 / 1.01 - 100)


def test_a_negative_fund_is_an_overdraft_that_misses_its_dates():
    rich = Flows(CashFlows([2.0], [100.0]), CashFlows([1.0], [150.0]))
    result = backtest(histories.level(0.03, end="2012-12-31"), liabilities=rich, horizons=[1])
    assert (result.contract.summary["missed_dates"] >= 4).all()
    assert result.contract.surplus["surplus"].abs().max() < 1e-10
    assert any("overdraft" in note for note in result.notes)


@pytest.mark.sweep
def test_changing_the_future_changes_no_earlier_holding():
    first, cut = histories.moving(3), dt.date(2007, 3, 31)
    second = first.copy()
    second.loc[second["date"] > cut, "3M":] += 0.02
    one, other = (contract(history, MONTHLY, dealing_cost=0.001).holdings for history in (first, second))
    early = [rows[rows["date"] <= cut].reset_index(drop=True) for rows in (one, other)]
    assert len(early[0]) > 50
    pd.testing.assert_frame_equal(*early)
    assert not one.equals(other)


def test_no_run_crosses_a_gap():
    history = histories.moving(5)
    found = contract(history[history["date"] != dt.date(2006, 8, 31)], SAVINGS)
    assert found.left_out == 2
    assert found.surplus["start"].min() == dt.date(2006, 12, 31)


def test_flows_beyond_the_curve_or_with_no_payments_are_refused():
    with pytest.raises(InputError, match='extrapolate="flat-forward"'):
        contract(histories.level(0.03), Flows(CashFlows([40.0], [1.0])))
    with pytest.raises(InputError, match="no value"):
        contract(histories.level(0.03), Flows(NO_FLOWS, SAVINGS.premiums))

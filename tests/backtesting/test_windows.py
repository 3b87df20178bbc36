import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from actuarial import InputError, SpotCurve, backtest
from actuarial.backtesting.simulation import simulate_history
from actuarial.readers.history import read_history
from actuarial.readers.past_bonds import read_past_bonds
from actuarial.readers.shipped import sample
from tests import histories

KEYS = ["strategy", "horizon", "maturity_bond", "start"]


@pytest.fixture(scope="module")
def result():
    return backtest(histories.moving())


def test_every_strategy_runs_with_and_without_the_maturity_bond_each_half_year(result):
    summary = result.summary
    assert summary.groupby("horizon").size().to_dict() == {1: 21, 2: 21, 3: 21}
    assert summary.groupby("horizon")["windows"].unique().map(list).to_dict() == {1: [9], 2: [7], 3: [5]}
    assert summary.query("strategy == 'maturity-bond'")["maturity_bond"].all()
    assert {(day.month, day.day) for day in result.windows["start"]} == {(12, 31), (6, 30)}


def test_the_summary_is_the_windows_medians_in_order(result):
    for row in result.summary.itertuples():
        own = result.windows.query(
            "strategy == @row.strategy and horizon == @row.horizon and maturity_bond == @row.maturity_bond"
        )
        assert row.median_deviation == pytest.approx(np.median(own["deviation"]))
        rivals = result.summary.query("horizon == @row.horizon")["median_deviation"]
        assert row.rank == 1 + (rivals < row.median_deviation - 1e-10).sum()


def test_matched_durations_leave_no_exposure(result):
    by_rule = result.windows.groupby("strategy")
    matched = ["bullet", "barbell", "ladder", "polynomial-1", "polynomial-2"]
    assert by_rule["level_exposure"].max()[matched].max() < 1e-14
    assert by_rule["slope_exposure"].max()["polynomial-2"] < 1e-14
    assert by_rule["level_exposure"].min()["naive"] > 1e-3
    assert set(
        result.windows.query("strategy == 'naive' and not maturity_bond")["concentration"].round(12)
    ) == {0.1}


@settings(max_examples=12)
@given(
    rate=st.sampled_from([-0.006, 0.0, 0.031, 0.14]),
    start=st.dates(dt.date(2005, 6, 1), dt.date(2006, 6, 1)),
    freq=st.sampled_from(["B", "W", "ME", "MS", "BME", "QE"]),
    terms=st.sampled_from([histories.TERMS, ["1Y", "2Y", "3Y"], ["6M", "5Y"], ["18M"]]),
    listed=st.booleans(),
)
@pytest.mark.slow
def test_a_flat_curve_that_never_moves_gives_no_deviation(rate, start, freq, terms, listed):
    history = histories.level(rate, start, start + dt.timedelta(1250), freq, terms)
    bonds = histories.odd_bonds() if listed and terms is histories.TERMS else None
    windows = backtest(history, bonds=bonds).windows
    assert windows["promised"].to_numpy() == pytest.approx(rate, abs=1e-14)
    assert windows["deviation"].max() < 1e-11


def test_one_zero_coupon_bond_worked_by_hand():
    history = histories.level(lambda dates: np.where(dates.year > 2010, 0.04, 0.03), end="2011-12-31")
    bond = histories.bonds(("Z", 0.0, "2015-12-31", "2010-01-01", 1))
    naive = backtest(history, bonds=bond, horizons=[1], dealing_cost=0.002).windows.iloc[0]
    final = 1.03**5 / 1.002 * 1.04**-4 * 0.998
    assert (naive["strategy"], naive["final_value"]) == ("naive", pytest.approx(final))
    assert naive["deviation"] == pytest.approx(0.03 - (final - 1))


def test_a_zero_due_at_the_horizon_earns_the_promised_return_whatever_rates_do():
    bonds = histories.bonds(
        ("Z", 0.0, "2007-12-31", "2005-01-01", 1), ("L", 0.05, "2015-03-01", "2005-03-01", 1)
    )
    windows = backtest(histories.moving(2), bonds=bonds, horizons=[2]).windows.query("maturity_bond")
    deviations = windows.set_index("strategy")["deviation"]
    assert deviations[["maturity-bond", "bullet", "barbell", "min-n", "min-m-absolute"]].max() < 1e-14
    assert deviations["naive"] > 1e-4


@pytest.mark.parametrize("cost", [0.0, 0.003])
@pytest.mark.sweep
def test_portfolios_are_self_financing_and_rebuilt_on_quarters_and_their_own_coupons(cost):
    """Replays the holdings with the bonds' own payments and a fresh curve for each day."""
    frame = histories.moving(2, freq="D")
    history, listed = read_history(frame), read_past_bonds(histories.odd_bonds())
    bonds = {bond.id: bond for bond in listed.bonds}
    result = backtest(frame, bonds=listed, horizons=[2], dealing_cost=cost)

    def years(day):
        return day.year + (day.month - 1 + day.day / pd.Timestamp(day).days_in_month) / 12

    def price(name, day):
        curve = SpotCurve(history.terms, history.rates[history.dates.index(day)])
        return (
            sum(paid * curve.discount(years(due) - years(day)) for due, paid in bonds[name].payments(day))
            / 100
        )

    quarters, end = set(pd.date_range("2005-12-31", "2007-12-31", freq="QE").date), dt.date(2007, 12, 31)
    finals = result.windows.set_index(KEYS)["final_value"]
    for key, rows in result.holdings.groupby(KEYS):
        held, before, cash = {}, None, 1.0
        for day in [*rows["date"].unique(), end]:
            paid = [
                (due, nominal * amount / 100)
                for name, nominal in held.items()
                for due, amount in bonds[name].payments(before)
                if due <= day
            ]
            assert {due for due, _ in paid} <= {day}
            assert paid or day in quarters
            new = dict(rows.loc[rows["date"] == day, ["id", "nominal"]].to_numpy())
            assert all(bonds[name].issue_date <= day for name in new)
            trades = [(new.get(name, 0) - held.get(name, 0)) * price(name, day) for name in {*new, *held}]
            cash += sum(amount for _, amount in paid) - sum(trades) - cost * sum(map(abs, trades))
            assert cash == pytest.approx(finals[key] if day == end else 0, abs=1e-11)
            held, before = new, day
        assert quarters - {end} <= set(rows["date"])


@pytest.mark.parametrize("freq", ["B", "W", "ME"])
@pytest.mark.parametrize("listed", [False, True])
@pytest.mark.sweep
def test_changing_the_future_changes_no_earlier_holding(freq, listed):
    first, cut = histories.moving(3, freq=freq), dt.date(2007, 4, 20)
    second = first.copy()
    second.loc[second["date"] > cut, "3M":] += 0.02
    second = second.drop(second.index[second["date"] > cut][:1])  # Nor does a day that will be missing.
    bonds = histories.odd_bonds() if listed else None
    more = pd.concat([bonds, histories.bonds(("N", 0.06, "2008-07-10", "2007-07-10", 2))]) if listed else None
    options = {"dealing_cost": 0.001, "horizons": [2], "max_gap": 70}
    one, other = (
        backtest(first, bonds=bonds, **options).holdings,
        backtest(second, bonds=more, **options).holdings,
    )
    early, late = (
        [rows[side(rows["date"])].reset_index(drop=True) for rows in (one, other)]
        for side in (lambda dates: dates <= cut, lambda dates: dates > cut)
    )
    assert len(early[0]) > 500
    pd.testing.assert_frame_equal(*early, rtol=1e-12)
    assert not late[0].equals(late[1])


def test_a_longer_history_leaves_the_earlier_windows_as_they_were(result):
    shorter = backtest(histories.moving(3)).windows.set_index(KEYS)["final_value"]
    assert result.windows.set_index(KEYS)["final_value"][shorter.index].to_numpy() == pytest.approx(
        shorter, rel=1e-13
    )


def test_windows_that_cross_a_gap_are_left_out_and_counted():
    history = histories.moving()
    history = history[history["date"] != dt.date(2008, 2, 29)]
    result = backtest(history)
    assert result.left_out.query("maturity_bond").set_index("horizon")["windows"].to_dict() == {
        1: 2,
        2: 4,
        3: 5,
    }
    assert (
        (result.windows["end"] < dt.date(2008, 2, 1)) | (result.windows["start"] > dt.date(2008, 3, 30))
    ).all()
    assert "Windows left out because they cross a gap in the history: 11." in result.notes
    assert "The history has no window for the horizon of 3 years." in result.notes
    assert backtest(history, max_gap=62, horizons=[3]).left_out.empty


def test_a_list_may_lack_a_maturity_bond_or_any_bond():
    bonds = histories.bonds(
        ("A", 0.04, "2007-01-20", "2001-01-20", 1), ("B", 0.03, "2008-03-01", "2001-03-01", 1)
    )
    result = backtest(histories.moving(3), bonds=bonds.assign(call_date=None), horizons=[1])
    assert result.left_out.set_index("reason")["windows"].to_dict() == {"no_bonds": 2, "no_maturity_bond": 4}
    assert set(result.holdings.query("not maturity_bond and start == start.min()")["id"]) == {"B"}
    assert any("different windows" in note for note in result.notes)


def test_callable_bonds_are_left_out_aloud():
    bonds = histories.odd_bonds().assign(call_date=[None] * 7 + ["2010-08-29"])
    result = backtest(histories.moving(1), bonds=bonds, horizons=[1])
    assert "H" not in set(result.holdings["id"])
    assert "Callable bonds left out, since their flows are uncertain: 1." in result.notes


def test_long_only_rules_count_the_windows_that_they_cannot_meet():
    bonds = histories.bonds(
        ("A", 0.0, "2011-03-01", "2001-03-01", 1), ("B", 0.0, "2013-03-01", "2001-03-01", 1)
    )
    summary = backtest(histories.moving(2), bonds=bonds, horizons=[1]).summary.set_index("strategy")
    assert summary["infeasible_windows"][["min-n", "min-m-squared", "bullet"]].tolist() == [3, 3, 0]


def test_a_portfolio_that_loses_everything_scores_minus_100_percent():
    history = histories.level(lambda dates: np.where(dates.year > 2010, 0.12, 0.02), end="2011-12-31")
    bonds = histories.bonds(
        ("A", 0.0, "2030-03-01", "2001-03-01", 1), ("B", 0.0, "2030-03-02", "2001-03-01", 1)
    )
    result = backtest(history, bonds=bonds, horizons=[1], dealing_cost=0.01)
    assert result.windows.set_index("strategy")["realised"]["bullet"] == -1
    assert any("lost everything" in note for note in result.notes)


def test_volatilities_recover_the_moves_that_were_put_in():
    dates = pd.date_range("2010-01-01", periods=106, freq="7D")
    moves = np.random.default_rng(0).normal(0, 0.001, len(dates) - 1)
    history = histories.level(lambda _: np.expm1(0.03 + np.cumsum([0, *moves])), dates[0], dates[-1], "7D")
    level, slope, curvature = backtest(history, horizons=[1]).volatilities
    assert level == pytest.approx(moves.std(ddof=1), rel=0.02)  # A week's share of a month varies a little.
    assert max(slope, curvature) < 1e-12


def test_the_generator_is_seeded_and_labelled():
    short, long = simulate_history(2, seed=7), simulate_history(3, seed=7)
    assert (long.rates[: len(short.rates)] == short.rates).all()
    assert (simulate_history(2, seed=8).rates != short.rates).all()
    assert np.linalg.matrix_rank(np.log1p(long.rates), tol=1e-10) == 3
    shipped, made = read_history(sample("history")), simulate_history()
    assert shipped.simulated
    assert shipped.rates == pytest.approx(
        made.rates[[made.dates.index(day) for day in shipped.dates]], abs=5.1e-6
    )


def test_a_short_curve_limits_the_horizons_unless_extended():
    history = histories.level(0.03, terms=["1Y", "2Y"])
    result = backtest(history)
    assert set(result.summary["horizon"]) == {1, 2}
    assert any("--extrapolate" in note for note in result.notes)
    assert set(backtest(history, extrapolate="flat-forward").summary["horizon"]) == {1, 2, 3}
    with pytest.raises(InputError, match="ends at 2 years"):
        backtest(history, horizons=[3])


def test_a_friday_s_curve_closes_a_window_that_ends_that_weekend():
    month_ends = histories.level(0.03, "2010-12-31", "2011-12-30", "BME")
    assert set(backtest(month_ends).windows["end"]) == {dt.date(2011, 12, 31)}
    with pytest.raises(InputError, match="less than the 1-year horizon"):
        backtest(histories.level(0.03, "2010-12-31", "2011-12-29", "B"))

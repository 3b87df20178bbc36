import numpy as np
import pytest
from scipy.optimize import linprog

from actuarial.backtesting import structures
from actuarial.backtesting.market import invested
from actuarial.backtesting.structures import RULES, BondsOnOffer


def zeros(terms, horizon, maturity_bond=None):
    column = np.array(terms, dtype=float)[:, None]
    return BondsOnOffer.of(column, np.ones_like(column), horizon, maturity_bond)


def coupon_bonds(seed):
    rng = np.random.default_rng(seed)
    terms = np.maximum(rng.uniform(0.1, 12, (12, 1)) - np.arange(12), 0)
    amounts = (rng.uniform(0, 0.08, (12, 1)) + (np.arange(12) == 0)) * (terms > 0)
    return BondsOnOffer.of(terms, amounts * 1.03**-terms, rng.uniform(0.3, 4))


def test_the_measures_of_a_coupon_bond():
    offer = BondsOnOffer.of(np.array([[1.0, 2.0]]), np.array([[10.0, 90.0]]), 1.75)
    assert offer.durations[:, 0] == pytest.approx([1.9, 3.7, 7.3])
    assert offer.m_absolute == pytest.approx([0.1 * 0.75 + 0.9 * 0.25])
    assert offer.maturities == [2]


@pytest.mark.parametrize(
    ("rule", "maturity_bond", "weights"),
    [
        ("naive", None, [0.2] * 5),
        ("min-m-absolute", None, [0, 0, 0, 0, 1]),
        ("bullet", None, [0, -0.25, 0, 0, 1.25]),  # The two nearest are both above H.
        ("bullet", 4, [0, -0.25, 0, 0, 1.25]),
        ("barbell", None, [8 / 9, 0, 0, 1 / 9, 0]),
        ("barbell", 4, [0, 0, 0, -0.1 / 7.9, 8 / 7.9]),
        ("min-m-squared", None, [1 / 11, 0, 0, 0, 10 / 11]),
        ("min-n", None, [1 / 11, 0, 0, 0, 10 / 11]),
    ],
)
def test_weights_worked_by_hand(rule, maturity_bond, weights):
    chosen, met = RULES[rule](zeros([1, 2.5, 4, 10, 2.1], 2, maturity_bond))
    assert met
    assert chosen == pytest.approx(weights)


def test_with_the_maturity_bond_bullet_passes_over_a_nearer_bond_below_the_horizon():
    weights, _ = structures.bullet(zeros([1.9, 3, 5, 2.05], 2, 3))
    assert np.flatnonzero(weights).tolist() == [1, 3]


@pytest.mark.parametrize(
    ("horizon", "rungs"), [(6.5, range(3, 11)), (2.5, range(1, 9)), (11.5, range(5, 13))]
)
def test_a_ladder_has_eight_rungs_round_the_horizon(horizon, rungs):
    terms = np.arange(1, 13)
    weights, _ = structures.ladder(zeros(terms, horizon))
    assert terms[weights != 0].tolist() == list(rungs)
    assert weights @ terms == pytest.approx(horizon)


@pytest.mark.parametrize("seed", range(20))
def test_the_even_rules_are_the_least_norm_solutions(seed):
    offer = coupon_bonds(seed)
    first, second, horizon = *offer.durations[:2], offer.horizon
    for rule, rows, targets in (
        ("maturity", [offer.maturities], [horizon]),
        ("polynomial-1", [first], [horizon]),
        ("polynomial-2", [first, second], [horizon, horizon**2]),
    ):
        expected = np.linalg.pinv(np.array([np.ones(12), *rows])) @ [1, *targets]
        assert RULES[rule](offer)[0] == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("seed", range(20))
def test_the_long_only_rules_agree_with_a_linear_program(seed):
    offer = coupon_bonds(seed)
    first, second, horizon = *offer.durations[:2], offer.horizon
    for rule, risk in (
        ("min-m-squared", second - 2 * horizon * first + horizon**2),
        ("min-n", offer.m_absolute),
    ):
        program = linprog(risk, A_eq=[np.ones(12), first], b_eq=[1, horizon])
        weights, met = RULES[rule](offer)
        assert met == program.success
        assert weights.min() >= 0
        assert weights == pytest.approx(program.x if met else 1.0 * (first == first.min()), abs=1e-8)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("terms", [[3], [3, 3, 3]])
def test_bonds_all_alike_give_the_nearest_portfolio_and_say_so(rule, terms):
    weights, met = RULES[rule](zeros(terms, 2))
    assert weights.sum() == pytest.approx(1)
    assert met == (rule in ("naive", "min-m-absolute"))


@pytest.mark.parametrize("seed", range(20))
def test_what_is_invested_and_its_dealing_cost_use_up_the_wealth(seed):
    rng = np.random.default_rng(seed)
    weights, held = (values - values.mean() + 1 / 6 for values in rng.normal(size=(2, 6)))
    left = invested(1.0, weights, held, 0.01)
    assert 0 < left < 1
    assert left + 0.01 * np.abs(weights * left - held).sum() == pytest.approx(1, abs=1e-13)


def test_dealing_that_costs_more_than_the_wealth_leaves_nothing():
    assert invested(1.0, np.array([0.5, 0.5]), np.array([100.0, -99.0]), 0.01) == 0

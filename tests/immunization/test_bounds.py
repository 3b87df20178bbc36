import math

import numpy as np
import pytest
from pytest import approx

from actuarial import CashFlows, FlatCurve
from actuarial.immunization.bounds import loss_bounds
from tests import published

CURVE = published.curve("es-2010-06")
GRID = np.arange(0, 10.001, 0.01)
SHOCK, TWIST, HORIZON = 0.01, 0.002, 4.8


def forward_moves(seed):
    """Random walks of the forward rate that keep within the shock and the twist, mostly at the limits."""
    rng = np.random.default_rng(seed)
    for _ in range(150):
        slopes = np.repeat(rng.choice([-TWIST, TWIST], 11), 100)[: len(GRID)]
        yield np.clip(rng.uniform(-SHOCK, SHOCK) + np.cumsum(slopes) * 0.01, -SHOCK, SHOCK)


def log_growth(move, times):
    """ln of what the move multiplies a flow's value at the horizon by."""
    integral = np.concatenate(([0], np.cumsum(move[1:] + move[:-1]) * 0.005))
    return np.interp(HORIZON, GRID, integral) - np.interp(times, GRID, integral)


@pytest.mark.parametrize("number", range(1, 7))
def test_no_move_within_the_limits_loses_more_than_a_bound(number):
    flows = published.portfolio(f"portfolio_{number}")
    assets, net = flows.assets, flows.assets - flows.liabilities
    value = assets.present_value(CURVE)
    bounds = loss_bounds(assets, flows.liabilities, CURVE, HORIZON, SHOCK, TWIST)
    for move in forward_moves(number):
        lost = 1 - assets.present_values(CURVE) @ np.exp(log_growth(move, assets.times)) / value
        assert lost <= min(bounds["m_squared"].loss, bounds["m_absolute"].loss) + 1e-9
        assert np.ptp(move) > SHOCK or lost <= bounds["n"].loss + 1e-9
        first_order = -net.present_values(CURVE) @ log_growth(move, net.times) / value
        assert (
            first_order
            <= np.nanmin([bounds[k].loss for k in ("m_squared_gaps", "m_squared_net", "ria")]) + 1e-7
        )


def test_a_matched_barbell_has_the_papers_bounds():
    bounds = loss_bounds(CashFlows([2, 8], [50, 50]), CashFlows([5], [100]), FlatCurve(0), 5, 0.01, 0.002)
    losses = {name: bound.loss for name, bound in bounds.items()}
    squared = dict.fromkeys(("m_squared", "m_squared_gaps", "m_squared_net"), 0.002 * 9 / 2)
    assert losses == approx({**squared, "m_absolute": 0.01 * 3, "n": 0.01 * 3 / 2, "ria": 0.01 * 3})


def test_a_net_m_squared_of_zero_is_not_taken_for_safety():
    flows = published.portfolio("portfolio_2")
    horizon = flows.liabilities.fisher_weil_duration(CURVE)
    bound = loss_bounds(flows.assets, flows.liabilities, CURVE, horizon, SHOCK, TWIST)["m_squared_net"]
    assert bound.measure == approx(0, abs=1e-4)
    assert math.isnan(bound.loss)


def test_short_positions_void_the_classical_bounds():
    bounds = loss_bounds(CashFlows([2, 8], [-50, 150]), CashFlows([5], [100]), FlatCurve(0), 5, 0.01, 0.002)
    assert all(math.isnan(bounds[name].loss) for name in ("m_squared", "m_absolute", "n"))

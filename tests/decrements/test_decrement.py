"""Blends, adjustments and laws."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from actuarial import InputError, Table, read_table
from actuarial.decrements.decrement import Decrement, Life
from actuarial.decrements.laws import makeham
from actuarial.projection.transitions import step_rates

MEN, WOMEN = Table("men", 60, [0.1, 0.2, 1.0]), Table("women", 60, [0.05, 0.1, 0.4, 1.0])


def test_a_unisex_blend_ends_with_the_longer_table():
    blend = Decrement(MEN, WOMEN, unisex=0.25)
    assert blend.rates(Life(60, "M"), 5) == pytest.approx([0.0625, 0.125, 0.55, 1, 1])
    assert blend.years_of_life(Life(60)) == 4


def test_adjustments_keep_a_table_closed():
    adjusted = Decrement(MEN, WOMEN, scale=0.5, age_shift=2, extra=0.01)
    assert adjusted.rates(Life(59, "F"), 3) == pytest.approx([0.06, 0.21, 1])
    with pytest.raises(InputError, match=r"age 59 \(after the age shift of \+2\)"):
        adjusted.rates(Life(57, "F"), 1)


def test_generational_rates_follow_the_year_of_each_birthday():
    table = read_table("PER2020-ind-1-F")
    expected = [
        table.qx[65 + k] * math.exp(-table.improvement[65 + k] * (2030 + k - 2012)) for k in range(20)
    ]
    assert Decrement(table, table).rates(Life(65, "F", 2030), 20) == pytest.approx(expected, rel=1e-14)


def test_select_rates_give_way_to_ultimate_ones():
    table = Table("select", 61, [0.3, 0.4, 0.5], select=[[0.01, 0.02], [0.03, 0.04]], first_select_age=60)
    assert Decrement(table, table).rates(Life(60), 4).tolist() == [0.01, 0.02, 0.4, 0.5]
    with pytest.raises(InputError, match="select ages are 60 to 61"):
        Decrement(table, table).rates(Life(62), 1)


@pytest.mark.parametrize("a", [0, 0.001])
def test_a_law_is_the_integral_of_its_force(a):
    def force(s):
        return 0.8 ** max(3 - s, 0) * (a + 3e-5 * 1.1 ** (50 + s))

    expected = [1 - math.exp(-quad(force, year, year + 1)[0]) for year in range(5)]
    assert makeham(a, 3e-5, 1.1, 3, 0.8).rates(50, np.arange(5)) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("steps", [1, 2, 4, 12])
@pytest.mark.parametrize("fractional", ["uniform", "constant-force"])
def test_survival_multiplies_across_any_split_of_the_year(steps, fractional):
    yearly = np.array([0, 0.12, 0.9, 1])
    parts = step_rates(yearly, steps, fractional)[:-1].reshape(4, steps)
    assert np.prod(1 - parts, axis=1) == pytest.approx(1 - yearly)

"""The kernel against the plain single-policy engine, on products of every kind."""

import datetime as dt
import random
from dataclasses import replace

import numpy as np
import pytest

import actuarial
from actuarial.core.calendar import add_months, years_between
from actuarial.core.cash_flows import CashFlows
from actuarial.products.cash_flow_schedule import surrender_terms
from actuarial.projection.contract import Contract
from actuarial.projection.portfolio.kernel.records import DEAD
from actuarial.projection.portfolio.one_policy import remaining_payments
from actuarial.projection.projection import BENEFITS, OUTGO
from actuarial.projection.reserves import COVERED
from actuarial.rates.curve import SpotCurve
from actuarial.readers.shipped import shipped
from tests import generated
from tests.books import DATE, book, row

SAMPLES = sorted(path.stem for path in shipped("products").glob("*.toml"))
CURVE = SpotCurve([1, 5, 20, 130], [0.01, 0.025, 0.035, 0.03])

# Nobody lasts a whole policy year, so the months after the closing cannot be scaled from the year's start.
SUDDEN = {
    f"{fractional}-{rate}": {
        "name": "sudden",
        "policy": {"age": 60, "term": 3, "amount": 1000},
        "basis": {"death": "GRM-95", "interest": 0.02, "fractional": fractional},
        "lapses": {"rates": [rate]},
        "premium": {"frequency": 4},
        "benefit": [{"on": "death", "timing": "end-of-month"}, {"on": "maturity"}],
    }
    for fractional in ("uniform", "constant-force")
    for rate in (0.999999999, 1.0)
}


def product_of(name):
    name = SUDDEN.get(name, name)
    if isinstance(name, dict):
        return actuarial.read_product(name)
    return actuarial.read_product(name if isinstance(name, str) else generated.product(name, longest=12))


def as_row(policy, issue, **more):
    second = {"second_age": policy.second_age, "second_sex": policy.second_sex} if policy.second_age else {}
    return row("p", policy.age, issue, policy.term, policy.amount, sex=policy.sex or "M", **second, **more)


def scattered(product, seed, rows=5):
    """Policies on odd dates, in every state, with their contracts."""
    pick = random.Random(seed)
    for _ in range(rows):
        sample = product.policy()
        changes = {"sex": pick.choice("MF"), "amount": sample.amount * pick.uniform(0.5, 2)}
        years = Contract(product, sample).term
        issue = DATE - dt.timedelta(pick.randrange(365 * min(years, 30)))
        contract = Contract(product, product.policy(**changes, issue_year=issue.year))
        elapsed, state = years_between(issue, DATE), pick.randrange(len(product.states))
        running = any(b.deferred <= elapsed < b.deferred + b.guaranteed for b in product.benefits)
        state = DEAD if running and pick.random() < 0.3 else state
        charged, count = contract.premiums.gross * pick.uniform(1, 1.2), pick.choice([1, 3, 0.5])
        name = "dead" if state == DEAD else product.states[state]
        yield (
            contract,
            elapsed,
            state,
            as_row(contract.policy, issue, state=name, premium=charged, count=count),
        )


def probable(left, causes, amount, premium):
    left = left[left["cause"].isin(causes)]
    due = left["fixed"] + amount * left["per_amount"] + premium * left["per_premium"]
    return left.assign(flow=due * left["probability"], value=due * left["probability"] * left["discount"])


def worth(left, causes, amount, premium):
    return probable(left, causes, amount, premium)["value"].sum()


@pytest.mark.parametrize("name", [*SAMPLES, *SUDDEN, *range(40)])
@pytest.mark.sweep
def test_between_anniversaries_every_figure_is_the_plain_engines(name):
    product, seed = product_of(name), sum(str(name).encode())
    curve, best = CURVE if seed % 3 == 0 else None, bool(seed % 2)
    cases = list(scattered(product, seed))
    policies = book(*(case[-1] for case in cases))
    closing = actuarial.value(policies, date=DATE, products={"p": product}, curve=curve, best_estimate=best)
    monthly, moments, run_off = {}, np.zeros(2), np.zeros(3)
    for (contract, elapsed, state, given), found in zip(cases, closing.policies.itertuples(), strict=True):
        premiums, amount, count = contract.premiums, given["amount"], given["count"]
        left = remaining_payments(contract, product.reserving, elapsed, state, curve)
        real_basis = product.best_estimate or product.reserving
        real = remaining_payments(contract, real_basis, elapsed, state, curve)
        expected = {
            "pv_benefits": worth(left, BENEFITS, amount, premiums.gross),
            "pv_administration": worth(left, ["administration"], amount, premiums.gross),
            "pv_premiums": worth(left, ["premium"], amount, premiums.inventory),
            "best_estimate": worth(real, OUTGO, amount, given["premium"])
            - worth(real, ["premium"], amount, given["premium"]),
        }
        for key, figure in expected.items():
            assert getattr(found, key) == pytest.approx(count * figure, rel=1e-10, abs=1e-7), key
        assert (found.gross_premium, found.inventory_premium) == pytest.approx(
            (premiums.gross, premiums.inventory), 1e-11
        )

        basis, paid = (real_basis, real) if best else (product.reserving, left)
        paid = probable(paid, ("premium", *OUTGO), amount, given["premium"])
        for cause, time, flow in zip(paid["cause"], paid["time"], paid["flow"], strict=True):
            key = cause, int(np.ceil(12 * time - 1e-9))
            monthly[key] = monthly.get(key, 0) + count * flow
        net = CashFlows(paid["time"], count * paid["flow"] * np.where(paid["cause"] == "premium", -1, 1))
        seen = curve or basis.interest.seen_from(elapsed)
        moments += net.money_duration(seen), net.money_convexity(seen)
        for year in range(min(3, int(np.ceil(contract.term - elapsed)))):
            later = left[left["time"] > year + 1e-9]
            owed = worth(later, COVERED["inventory"], amount, premiums.gross)
            owed -= worth(later, ["premium"], amount, premiums.inventory)
            run_off[year] += (
                count * owed / (curve or product.reserving.interest.seen_from(elapsed)).discount(year)
            )

    table = closing.monthly.set_index("month").rename(columns={"premiums": "premium"}).drop(columns="time")
    ours = {(cause, month): flow for (month, cause), flow in table.stack().items() if flow}
    keys = sorted({*ours, *monthly})
    np.testing.assert_allclose(*([some.get(key, 0) for key in keys] for some in (ours, monthly)), 1e-9, 1e-8)
    totals = closing.totals
    assert (totals["money_duration"], totals["money_convexity"]) == pytest.approx(moments, rel=1e-9, abs=1e-5)
    assert np.append(closing.run_off["provision_unfloored"], [0, 0])[:3] == pytest.approx(run_off, 1e-9, 1e-6)


@pytest.mark.parametrize("name", [*(name for name in SAMPLES if "55" not in name), *range(40, 60)])
def test_policies_that_differ_only_in_amount_get_the_plain_engines_premiums(name):
    product = product_of(name)
    amount, age = product.policy().amount, product.policy().age
    policies = [
        product.policy(age=age - younger, sex=sex, amount=amount * times, issue_year=DATE.year)
        for times in (0.9, 7, 1e6)
        for younger, sex in ((0, "M"), (1, "M"), (0, "F"))
    ]
    rows = book(*(as_row(policy, DATE) for policy in policies))
    found = actuarial.value(rows, date=DATE, products={"p": product}).policies
    premiums = [Contract(product, policy).premiums for policy in policies]
    np.testing.assert_allclose(found["gross_premium"], [each.gross for each in premiums], 1e-11)
    np.testing.assert_allclose(found["inventory_premium"], [each.inventory for each in premiums], 1e-11)


@pytest.mark.parametrize("name", [*SAMPLES, *range(60, 75)])
@pytest.mark.sweep
def test_on_an_anniversary_the_value_is_the_fund_of_price(name):
    product = product_of(name)
    pricing = actuarial.price(product, issue_year=2000)
    policy, schedule = pricing.contract.policy, pricing.schedule
    for t in sorted({0, 1, min(7, pricing.contract.term - 1)}):
        shares = {
            state: schedule.get(f"in_force_{state.replace('-', '_')}", schedule["in_force"])[t]
            for state in product.states
        }
        rows = [
            as_row(policy, "2000-02-29", state=state, count=share / schedule["in_force"][t])
            for state, share in shares.items()
        ]
        date = add_months(dt.date(2000, 2, 29), 12 * t)
        closing = actuarial.value(book(*rows), date=date, products={"p": product}, stress="rates=0.01")
        year, totals = schedule.iloc[t], closing.totals
        assert totals["provision_unfloored"] == pytest.approx(
            year.get("fund_inventory", year["fund"]), 1e-9, 1e-7
        )
        for key in (
            "fund",
            "pv_benefits",
            "benefit_duration",
            "premium_convexity",
            "target_duration",
            "target_convexity",
        ):
            assert totals[key] == pytest.approx(year[key], rel=1e-7, abs=1e-7, nan_ok=True), key
        if not product.best_estimate:
            assert closing.stresses["best_estimate"][1] == pytest.approx(year["fund_shifted"], 1e-9, 1e-7)
        if not t:
            assert np.abs((closing.flows.liabilities - pricing.flows.liabilities).amounts).sum() < 1e-6


@pytest.mark.parametrize("seed", range(100, 115))
@pytest.mark.sweep
def test_a_surrender_value_follows_the_zillmer_reserve_of_the_day(seed):
    keys = generated.product(seed, longest=12)
    keys["benefit"] = [b for b in keys["benefit"] if b["on"] != "surrender"]
    keys["benefit"].append({"on": "surrender", "of": "reserve", "share": 0.9})
    keys["lapses"] = {"rates": [0.1]}
    product = actuarial.read_product(keys)
    assert surrender_terms(product, 3)[0, 3, 0] == 0.9
    cases = list(scattered(product, seed))
    found = actuarial.value(book(*(case[-1] for case in cases)), date=DATE, products={"p": product}).policies
    for (contract, elapsed, state, given), one in zip(cases, found.itertuples(), strict=True):
        premiums, amount = contract.without_lapses[1], given["amount"]
        left = remaining_payments(contract, replace(product.pricing, lapses=()), elapsed)
        reserve = worth(left, COVERED["zillmer"], amount, premiums.gross) - worth(
            left, ["premium"], amount, premiums.zillmer
        )
        assert one.surrender_value == pytest.approx(
            given["count"] * 0.9 * max(reserve, 0) * (state == 0), 1e-9, 1e-7
        )
        real = remaining_payments(contract, product.best_estimate, elapsed, state)
        net = worth(real, OUTGO, amount, given["premium"]) - worth(
            real, ["premium"], amount, given["premium"]
        )
        assert one.best_estimate == pytest.approx(given["count"] * net, 1e-9, 1e-7)


@pytest.mark.parametrize("seed", range(120, 130))
@pytest.mark.sweep
def test_interpolation_meets_the_exact_value_at_both_ends_of_the_year(seed):
    product = product_of(seed)
    policy = product.policy()
    rows = [as_row(policy, "2022-12-31", state=state) for state in product.states]
    last_year = add_months(dt.date(2022, 12, 31), 12 * policy.term) - dt.timedelta(1)
    for date, slack in ((dt.date(2023, 12, 31), 1e-7), (dt.date(2024, 1, 1), 40), (last_year, 40)):
        exact, line = (
            actuarial.value(book(*rows), date=date, products={"p": product}, method=method).policies
            for method in ("exact", "interpolated")
        )
        for key in ("pv_benefits", "pv_administration", "pv_premiums"):
            assert line[key].tolist() == pytest.approx(exact[key].tolist(), abs=slack), key

"""The engine against a slow twin that lists every way a contract can turn out and pays each by the product's words."""

import math

import pytest

import actuarial
from tests import generated

NEVER = 10**6


def survival(rates, month, fractional):
    year, part = divmod(month, 12)
    whole = math.prod(1 - q for q in rates[:year])
    if not part:
        return whole
    return whole * (
        1 - rates[year] * part / 12 if fractional == "uniform" else (1 - rates[year]) ** (part / 12)
    )


def histories(product, policy, months):
    """(probability, month of leaving the first state, the state entered, month of the insured death, disabled?)."""
    basis = product.pricing

    def curve(decrement, life):
        rates = decrement.rates(life, policy.term).tolist()
        return [survival(rates, month, basis.fractional) for month in range(months + 1)]

    def deaths(alive, start=0):
        return [(k, (alive[k] - alive[k + 1]) / alive[start]) for k in range(start, months)] + [
            (NEVER, alive[months] / alive[start])
        ]

    first = curve(basis.death, policy.lives[0])
    if product.lives != "single":
        second = deaths(curve(basis.death, policy.lives[1]))
        end = min if product.lives == "joint" else max
        return [
            (p * r, min(j, k), "first-only" if k < j else "second-only", end(j, k), False)
            for j, p in deaths(first)
            for k, r in second
        ]
    able = curve(basis.disability, policy.lives[0]) if basis.disability else [1.0] * (months + 1)
    found = [(first[months] * able[months], NEVER, None, NEVER, False)]
    for k in range(months):
        qd, qi = 1 - first[k + 1] / first[k], 1 - able[k + 1] / able[k]
        exits, active = 1 - (1 - qd) * (1 - qi), first[k] * able[k]
        disabled = (
            qi * (1 - qd / 2)
            if basis.fractional == "uniform"
            else exits * math.log(1 - qi) / math.log(1 - exits)
        )
        found.append((active * (exits - disabled), k, None, k, False))
        if not basis.disabled_death:
            found.append((active * disabled, k, None, NEVER, True))
            continue
        later = curve(basis.disabled_death, policy.lives[0])
        p = later[k + 1] / later[k]
        lives = qi * (
            (1 - qd / 2) * 2 * p / (1 + p) if basis.fractional == "uniform" else math.sqrt((1 - qd) * p)
        )
        found.append((active * (disabled - lives), k, "disabled", k, True))
        found += [(active * lives * r, k, "disabled", j, True) for j, r in deaths(later, k + 1)]
    return found


class Twin:
    def __init__(self, keys, premium):
        self.keys, self.premium = keys, premium
        self.product = actuarial.read_product(keys)
        self.policy = self.product.policy()
        self.months = 12 * self.policy.term
        self.v = self.product.pricing.interest.discount(
            [month / 12 for month in range(self.months + 1)]
        ).tolist()
        terms = keys["premium"]
        self.frequency, self.paying = terms.get("frequency", 1), 12 * terms.get("years", 1)
        self.due = [
            premium
            / self.frequency
            * (1 + terms.get("growth", 0)) ** (k // 12)
            * (k < self.paying and k % (12 // self.frequency) == 0)
            for k in range(self.months)
        ]

    def size(self, benefit, month):
        year, share = month // 12, benefit.get("share", 1)
        share = share[min(year, len(share) - 1)] if isinstance(share, list) else share
        if benefit.get("of") == "premiums":
            return share * sum(self.due[: month + 1])
        owed, years = self.policy.amount, year - benefit.get("deferred", 0)
        if "loan_rate" in benefit:
            rate = (1 + benefit["loan_rate"]) ** (1 / 4) - 1
            repayment = owed * rate / (1 - (1 + rate) ** (-4 * self.policy.term))
            for _ in range(month // 3):
                owed = owed * (1 + rate) - repayment
        if benefit.get("decreasing"):
            owed -= year * owed / self.policy.term
        return share * owed * (1 + benefit.get("growth", 0)) ** years + benefit.get("increase", 0) * years

    def lapse_rates(self):
        if not self.keys["basis"].get("with_lapses"):
            return {}
        benefits, rates = self.keys["benefit"], self.keys["lapses"]["rates"]
        last = self.months if any(b["on"] == "surrender" for b in benefits) else self.paying
        last = min(
            [last] + [12 * b["deferred"] for b in benefits if b["on"] == "survival" and "state" not in b]
        )
        dates = range(12 // self.frequency, last, 12 // self.frequency)
        return {k: 1 - (1 - rates[min((k - 1) // 12, 2)]) ** (1 / self.frequency) for k in dates}

    def values(self):
        """Present values at issue of the premiums, the benefits and the expenses."""
        lapses, outcomes = self.lapse_rates(), {}
        for probability, left, state, death, disabled in histories(self.product, self.policy, self.months):
            for month, rate in lapses.items():
                if month <= left:
                    lapsed = (month - 1, None, NEVER, False, True)
                    outcomes[lapsed] = outcomes.get(lapsed, 0) + probability * rate
                    probability *= 1 - rate
            outcome = (left, state, death, disabled, False)
            outcomes[outcome] = outcomes.get(outcome, 0) + probability
        assert sum(outcomes.values()) == pytest.approx(1, abs=1e-12)
        paid = [
            [probability * value for value in self.pay(*outcome)] for outcome, probability in outcomes.items()
        ]
        return [sum(side) for side in zip(*paid, strict=True)]

    def pay(self, left, later, death, disabled, lapsed):
        states = ["first" if k <= left else later if k <= death else None for k in range(self.months + 1)]
        pays = [
            state == "first" if self.keys["premium"].get("waiver") else state is not None for state in states
        ]
        premiums = sum(due * v for due, v, paying in zip(self.due, self.v, pays, strict=False) if paying)
        events = {
            "death": death,
            "disability": left if disabled else NEVER,
            "surrender": left if lapsed else NEVER,
        }
        benefits = sum(self.benefit(benefit, states, events) for benefit in self.keys["benefit"])
        return (
            premiums,
            benefits,
            sum(self.expense(expense, states, pays) for expense in self.keys.get("expense", [])),
        )

    def benefit(self, benefit, states, events):
        on, start = benefit["on"], 12 * benefit.get("deferred", 0)
        if on == "maturity":
            return self.size(benefit, self.months - 1) * self.v[-1] * (states[-1] is not None)
        if on == "survival":
            gap, total = 12 // benefit["frequency"], 0
            for opens in range(start, self.months, gap):
                paid = opens + gap * (benefit["timing"] == "arrears")
                share = states[paid] == benefit["state"] if "state" in benefit else states[paid] is not None
                if states[paid] == "second-only" or (
                    states[paid] == "first-only" and benefit["reversion_on"] == "either-life"
                ):
                    share = benefit["reversion"]
                if opens < start + 12 * benefit.get("guaranteed", 0):
                    share = states[start] is not None
                total += share and share * self.size(benefit, opens) / benefit["frequency"] * self.v[paid]
            return total
        month = events[on]
        if month >= 12 * benefit.get("years", self.policy.term):
            return 0
        if on == "surrender":
            return self.size(benefit, month) * self.v[month + 1] * (month + 1 >= start)
        paid = {"end-of-month": month + 1, "mid-year": month // 12 * 12 + 6}.get(
            benefit.get("timing"), month // 12 * 12 + 12
        )
        return self.size(benefit, month) * self.v[paid]

    def expense(self, expense, states, pays):
        yearly = expense.get("fixed", 0) + expense.get("per_amount", 0) * self.policy.amount
        share = (
            expense["per_premium"] if isinstance(expense["per_premium"], list) else [expense["per_premium"]]
        )
        if expense["kind"] == "acquisition":
            return yearly + share[0] * self.premium
        total = 0
        for k in range(self.months):
            inflated = yearly * (1 + expense.get("inflation", 0)) ** (k // 12)
            if pays[k] and self.due[k]:
                total += self.v[k] * share[min(k // 12, len(share) - 1)] * self.due[k]
                total += self.v[k] * inflated / self.frequency * (expense["kind"] != "administration")
            if expense["kind"] == "administration" and states[k] and k % (12 // expense["frequency"]) == 0:
                total += self.v[k] * inflated / expense["frequency"]
        return total


@pytest.mark.parametrize("seed", range(80))
@pytest.mark.sweep
def test_premiums_pay_for_every_outcome(seed):
    keys = generated.product(seed, longest=4)
    for benefit in keys["benefit"]:
        if benefit.get("of") == "reserve":
            benefit["of"] = "amount"
    result = actuarial.price(keys)
    premiums, benefits, expenses = Twin(keys, result.gross_premium).values()
    assert premiums == pytest.approx(benefits + expenses, rel=1e-10)
    assert premiums * result.net_premium / result.gross_premium == pytest.approx(benefits, rel=1e-10)

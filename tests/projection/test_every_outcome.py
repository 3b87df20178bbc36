"""The engine against a slow twin that lists every way a contract can turn out and pays each by the product's words."""

import math

import pytest

import actuarial
from actuarial.core.calendar import add_months
from tests import generated

NEVER = 10**6


def survival(rates, month, fractional):
    year, part = divmod(month, 12)
    year = int(year)
    whole = math.prod(1 - q for q in rates[:year])
    if not part:
        return whole
    return whole * (
        1 - rates[year] * part / 12 if fractional == "uniform" else (1 - rates[year]) ** (part / 12)
    )


def months_between(first, last):
    """The whole months, and the part of the next by its days."""
    whole = max(k for k in range(12 * (last.year - first.year + 1)) if add_months(first, k) <= last)
    start, end = add_months(first, whole), add_months(first, whole + 1)
    return whole + (last - start) / (end - start)


def in_year(values, month):
    """One value, or a list by policy year whose last entry goes on."""
    return values[min(month // 12, len(values) - 1)] if isinstance(values, list) else values


def histories(product, policy, end):
    """(probability, month of leaving the first state, the state entered, month of the insured death, disabled?)."""
    basis, months = product.pricing, math.ceil(end)

    def curve(decrement, life):
        rating = 1 if decrement is basis.disability else policy.mortality_scale or 1
        rates = [min(rating * q, 1) for q in decrement.rates(life, math.ceil(end / 12)).tolist()]
        return [survival(rates, min(month, end), basis.fractional) for month in range(months + 1)]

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
    """Times are in policy months. `premiums` has the first year's premium or, for renewable cover, every year's."""

    def __init__(self, keys, premiums):
        self.keys, self.premium = keys, premiums[0]
        self.product = actuarial.read_product(keys)
        self.policy = policy = self.product.policy()
        terms = keys.get("premium", {})
        self.end = (
            self.month_of(policy.maturity_date) if policy.maturity_date else 12 * (policy.term or NEVER)
        )
        self.end = min(self.end, 12 * (terms.get("until_age", NEVER) - policy.age))
        self.months = math.ceil(self.end)
        self.v = [self.discount(month) for month in range(self.months + 1)]

        annuities = [benefit for benefit in keys["benefit"] if benefit["on"] == "survival"]
        self.annuity = next((annuity for annuity in annuities if "state" not in annuity), None)
        self.deferment = self.opens(self.annuity) if self.annuity else NEVER
        self.pensions = {id(annuity): list(self.payments(annuity)) for annuity in annuities}

        self.immediate = bool(self.annuity) and not self.annuity.get("deferred")
        single = terms.get("single") or policy.paid_up or (self.immediate and "years" not in terms)
        self.frequency = 1 if single else policy.premium_frequency or terms.get("frequency", 1)
        years = 1 if single else policy.premium_years or terms.get("years")
        self.paying = min(12 * years if years else self.deferment, self.end)
        self.due = [
            in_year(premiums, k)
            / self.frequency
            * in_year(terms.get("share", 1), k)
            * (1 + terms.get("growth", 0)) ** (k // 12)
            * (k < self.paying and k % (12 // self.frequency) == 0)
            for k in range(self.months)
        ]
        self.balances = self.roll() if "account" in keys else []
        self.runs_out = len(self.balances) if 0 < len(self.balances) < self.months else NEVER

    def month_of(self, day):
        return months_between(self.policy.issue_date, day)

    def discount(self, month):
        policy, rates, years = self.policy, self.keys["basis"]["interest"], min(month, self.end) / 12
        if policy.interest is not None:
            first = min(years, self.month_of(policy.interest_until) / 12) if policy.interest_until else years
            return (1 + policy.interest) ** -first * (1 + (policy.interest_after or 0)) ** (first - years)
        if isinstance(rates, list):
            return math.prod(
                (1 + in_year(rates, 12 * y)) ** -min(years - y, 1) for y in range(math.ceil(years))
            )
        return float(self.product.pricing.interest.discount(years))

    def opens(self, annuity):
        """When the period of its first payment starts."""
        if annuity is self.annuity and self.policy.start_date:
            gap = 12 // annuity["frequency"]
            return self.month_of(self.policy.start_date) - gap * (annuity["timing"] == "arrears")
        return 12 * annuity.get("deferred", 0)

    def payments(self, annuity):
        """(the month that holds it, how far into that month, the amount, v, guaranteed?) for each payment."""
        policy, gap, arrears = self.policy, 12 // annuity["frequency"], annuity["timing"] == "arrears"
        opens, extra = self.opens(annuity), annuity.get("extra_months", [])
        start = policy.start_date if annuity is self.annuity else None
        issue_month = policy.issue_date.month if policy.issue_date else 1
        # Calendar months are counted on from January of the year of issue, which is 1.
        opening_month = issue_month + opens
        if start:
            opening_month = 12 * (start.year - policy.issue_date.year) + start.month - gap * arrears
        for since in range(0, 12 * annuity.get("years", 100), gap):
            time, calendar = round(opens + since + gap * arrears, 12), opening_month + since + gap * arrears
            day, last = time, self.end
            if start and policy.maturity_date:
                day, last = add_months(start, since), policy.maturity_date
            if day > last or (day == last and not arrears):
                return
            rises = since // 12
            if "growth_month" in annuity:
                passed = range(
                    max(opening_month + gap * arrears * bool(start), issue_month) + 1, calendar + 1
                )
                rises = sum((month - annuity["growth_month"]) % 12 == 0 for month in passed)
            growth = annuity.get("growth", 0) if policy.growth is None else policy.growth
            yearly = (
                annuity["share"] * policy.amount * (1 + growth) ** rises + annuity.get("increase", 0) * rises
            )
            amount = yearly / (annuity["frequency"] + len(extra)) * (1 + ((calendar - 1) % 12 + 1 in extra))
            month = max(math.ceil(time) - 1, 0) if arrears else int(time)
            part = min((time - month) / min(self.end - month, 1), 1) if month < self.end else 0
            yield month, part, amount, self.discount(time), since < 12 * annuity.get("guaranteed", 0)

    def roll(self):
        """The account at the end of each month, until it runs out."""
        terms, basis, balance, balances = self.keys["account"], self.product.pricing, 0, []
        rates = basis.death.rates(self.policy.lives[0], self.months // 12 + 1) * (
            self.policy.mortality_scale or 1
        )
        for k in range(self.months):
            balance += self.due[k] * (1 - terms["premium_charge"])
            q = 1 - survival(rates, k + 1, basis.fractional) / survival(rates, k, basis.fractional)
            on_death = sum(self.size(b, k, balance) for b in self.keys["benefit"] if b["on"] == "death")
            balance -= (terms["fixed_charge"] + balance * terms["fund_charge"]) / 12 + q * max(
                on_death - balance, 0
            )
            if balance < 0:
                break
            balance *= self.v[k] / self.v[k + 1]
            balances.append(balance)
        return balances

    def size(self, benefit, month, balance=None):
        """A sum, before any pensions come off it."""
        year, share = month // 12, in_year(benefit.get("share", 1), month)
        if benefit.get("of") == "premiums":
            return share * sum(self.due[: month + 1])
        if benefit.get("of") == "account":
            held = self.balances[month] if balance is None else balance
            return max(share * held, self.policy.amount * ("at_least" in benefit))
        owed = self.policy.lump_sum if benefit.get("of") == "lump_sum" else self.policy.amount
        if "loan_rate" in benefit:
            rate = (1 + benefit["loan_rate"]) ** (1 / 4) - 1
            repayment = owed * rate / (1 - (1 + rate) ** (-self.months / 3))
            for _ in range(month // 3):
                owed = owed * (1 + rate) - repayment
        if benefit.get("decreasing"):
            owed -= year * owed / math.ceil(self.months / 12)
        return share * owed * (1 + benefit.get("growth", 0)) ** year + benefit.get("increase", 0) * year

    def lapse_rates(self):
        if not self.keys["basis"].get("with_lapses"):
            return {}
        lapses, surrenders = self.keys["lapses"], any(b["on"] == "surrender" for b in self.keys["benefit"])
        last = self.end if surrenders else self.paying
        if not lapses.get("in_payment", self.immediate and surrenders):
            last = min(last, self.deferment)
        dates = range(12 // self.frequency, math.ceil(last), 12 // self.frequency)
        return {k: 1 - (1 - in_year(lapses["rates"], k - 1)) ** (1 / self.frequency) for k in dates}

    def values(self):
        """Present values at issue of the premiums, the benefits and the expenses."""
        lapses, outcomes = self.lapse_rates(), {}
        for probability, left, state, death, disabled in histories(self.product, self.policy, self.end):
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
        states[self.runs_out :] = [None] * len(states[self.runs_out :])
        pays = [
            state == "first" if self.keys.get("premium", {}).get("waiver") else state is not None
            for state in states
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
        on, surrendered = benefit["on"], events["surrender"]
        if on == "survival":
            return self.pension(benefit, states, surrendered)
        if on == "maturity":
            is_paid = surrendered == NEVER if benefit.get("certain") else states[-1] is not None
            return is_paid and self.net(benefit, self.months - 1) * self.v[-1]
        month = events[on]
        ends = self.deferment if benefit.get("until_start") else 12 * benefit.get("years", NEVER)
        if month >= min(ends, self.months, self.runs_out):
            return 0
        if on == "surrender":
            is_paid = 12 * benefit.get("deferred", 0) <= month + 1 < ends
            in_state = benefit.get("state") in (None, "active", "both")
            return is_paid and in_state and self.net(benefit, month) * self.v[month + 1]
        timing = benefit.get("timing", "end-of-month" if self.balances else "end-of-year")
        paid = {"end-of-month": month + 1, "mid-year": month // 12 * 12 + 6}.get(
            timing, month // 12 * 12 + 12
        )
        return self.net(benefit, month) * self.v[min(paid, self.months)]

    def net(self, benefit, month):
        """One who dies in a month has had the pensions due by its first day; the others, all of the month's."""
        if not benefit.get("less_paid"):
            return self.size(benefit, month)
        last = (month, int(benefit["on"] != "death"))
        paid = sum(amount for k, part, amount, _, _ in self.pensions[id(self.annuity)] if (k, part) <= last)
        return max(self.size(benefit, month) - paid, 0)

    def pension(self, annuity, states, surrendered):
        """A payment within a month is shared in a straight line between the states at its start and its end."""

        def share(state):
            if "state" in annuity:
                return state == annuity["state"]
            if state == "second-only" or (state == "first-only" and annuity["reversion_on"] == "either-life"):
                return self.policy.reversion or annuity["reversion"]
            return state is not None

        total, has_begun = (
            0,
            states[max(self.pensions[id(annuity)][0][0] - self.lead(annuity), 0)] is not None,
        )
        for month, part, amount, v, guaranteed in self.pensions[id(annuity)]:
            at_end = "first" if month == surrendered else states[min(month + 1, self.months)]
            paid = (1 - part) * share(states[month]) + part * share(at_end)
            total += amount * v * (has_begun and month <= surrendered if guaranteed else paid)
        return total

    @staticmethod
    def lead(annuity):
        """The months of a period that come before the one with its payment."""
        return (12 // annuity["frequency"] - 1) * (annuity["timing"] == "arrears")

    def expense(self, expense, states, pays):
        def yearly(month):
            size = in_year(expense.get("fixed", 0), month) + expense.get("per_amount", 0) * self.policy.amount
            return size * (1 + expense.get("inflation", 0)) ** (month // 12)

        if expense["kind"] == "acquisition":
            return yearly(0) + expense["per_premium"] * self.premium
        total = 0
        for k in range(self.months):
            if pays[k] and self.due[k]:
                total += self.v[k] * in_year(expense["per_premium"], k) * self.due[k]
                total += self.v[k] * yearly(k) / self.frequency * (expense["kind"] != "administration")
            if expense["kind"] == "administration" and states[k] and k % (12 // expense["frequency"]) == 0:
                total += self.v[k] * yearly(k) / expense["frequency"]
        return total


def priced(keys):
    """The twin knows no reserve, so a surrender value follows the amount."""
    for benefit in keys["benefit"]:
        if benefit.get("of") == "reserve":
            benefit["of"] = "amount"
    return actuarial.price(keys)


@pytest.mark.parametrize("seed", range(80))
@pytest.mark.sweep
def test_premiums_pay_for_every_outcome(seed):
    keys = generated.product(seed, longest=4)
    result = priced(keys)
    premiums, benefits, expenses = Twin(keys, [result.gross_premium]).values()
    assert premiums == pytest.approx(benefits + expenses, rel=1e-10)
    assert premiums * result.net_premium / result.gross_premium == pytest.approx(benefits, rel=1e-10)


@pytest.mark.parametrize("seed", range(160))
@pytest.mark.sweep
def test_a_contract_with_its_own_terms_is_worth_every_outcome(seed):
    keys = generated.contract(seed, longest=4)
    result = priced(keys)
    schedule, product = result.schedule, result.contract.product
    charged = list(schedule.get("renewal_premium", [result.gross_premium]))
    twin = Twin(keys, charged)
    premiums, benefits, expenses = twin.values()
    if product.premium.guaranteed_renewal is not False:
        at_issue = schedule.get("reserve_pricing", schedule["reserve"])[0]
        assert at_issue == pytest.approx(benefits + expenses - premiums, abs=1e-10 * premiums)
    if product.account:
        balances = result.contract.project(product.pricing).account.closing
        assert balances[: len(twin.balances)] == pytest.approx(twin.balances, rel=1e-10)
        return
    if loading := keys.get("premium", {}).get("frequency_loading", 0) * (twin.frequency > 1):
        premiums, benefits, expenses = Twin(keys, [premium / (1 + loading) for premium in charged]).values()
    assert premiums == pytest.approx(benefits + expenses, rel=1e-10)

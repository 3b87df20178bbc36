"""`price`: one policy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from actuarial.decrements.decrement import Sex
from actuarial.errors import InputError
from actuarial.projection.contract import Contract, amount_bought
from actuarial.projection.pricing import Pricing, price_contract
from actuarial.rates.curve import Extrapolation
from actuarial.readers.bases import InterestSpec
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.readers.products import ProductSpec, naming, read_product


def price(
    product: ProductSpec,
    *,
    age: int | None = None,
    sex: Sex | None = None,
    term: int | None = None,
    amount: float | None = None,
    interest: InterestSpec | None = None,
    premium: float | None = None,
    issue_year: int | None = None,
    second_age: int | None = None,
    second_sex: Sex | None = None,
    assets: float | Mapping[int, float] | None = None,
    shift: float = 0.01,
    returns: Sequence[float] = (),
    extrapolate: Extrapolation | None = None,
    close_table: bool = False,
    reading: ReadOptions = DETECT,
) -> Pricing:
    """Price one policy: its premiums, probable flows, reserves and immunization targets.

    `product` is a shipped product's name, a TOML file, or the same keys as a dict. The policy's particulars override
    its `[policy]`, and `interest` its pricing interest. With `premium` (gross, yearly) the amount is solved for.
    `assets` are those really held per policy in force: one amount at issue, or amounts by anniversary.
    `shift` moves the spot rates in parallel. `returns` are those earned in policy years 1, 2, ...
    """
    if premium is not None and amount is not None:
        raise InputError("--premium solves for the amount. Give --amount or --premium, not both.")
    read = read_product(
        product, interest=interest, extrapolate=extrapolate, close_table=close_table, reading=reading
    )
    given = {
        "age": age,
        "sex": sex,
        "term": term,
        "amount": amount if premium is None else read.sample.amount or 1e6,
        "issue_year": issue_year,
        "second_age": second_age,
        "second_sex": second_sex,
    }
    with naming(read):
        policy = read.policy(**{key: value for key, value in given.items() if value is not None})
        if premium is not None:
            policy = policy.model_copy(update={"amount": amount_bought(read, policy, premium)})
        held = assets if isinstance(assets, Mapping) else {} if assets is None else {0: assets}
        return price_contract(Contract(read, policy), held, shift, returns)

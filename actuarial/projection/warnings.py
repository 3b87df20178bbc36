"""One-line warnings about a product, and the tables that it is priced on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from actuarial.decrements.decrement import Decrement, Life
from actuarial.decrements.table import Table
from actuarial.products.policy import Policy
from actuarial.products.product import Product
from actuarial.text import Text

_WHOLE_AMOUNT = Text(
    'A surrender pays the whole amount, since its benefit has no share. For the reserve, add of = "reserve".'
)


def product_warnings(product: Product, name: str = "") -> Iterator[Text]:
    """What the product's figures leave out, and keys that may not do what was meant. `name` is a policy file's."""
    if any(b.on == "surrender" and not b.model_fields_set & {"of", "share"} for b in product.benefits):
        yield _WHOLE_AMOUNT
    never = product.has_single_premium and not product.has_surrender_value
    if any(any(basis.lapses) for basis in product.bases.values()) and (
        never or (product.annuity_start == 0 and not product.lapses_in_payment)
    ):
        yield Text(
            "{product}: its lapse rates act on nothing, since no premium can be stopped and no surrender is "
            "open. Add a surrender value, or remove [lapses].",
            product=name or product.name,
        )
    if product.reserving.own_death and product.best_estimate and not product.best_estimate.own_death:
        yield Text(
            "{product}: [best_estimate] names no table, so it takes that of [basis], not that of [reserving]. "
            "Give it the death that you mean.",
            product=name or product.name,
        )
    if product.account:
        yield Text(
            "{product}: the time value of the account's guarantee is not measured. It is valued on one path of rates.",
            product=name or product.name,
        )


def idle_keys(product: Product, policy: Policy) -> Iterator[Text]:
    """The keys of a product, as filed, that change nothing in this policy's price."""
    replaced = {
        "interest": "basis.interest",
        "growth": "benefit.growth",
        "reversion": "benefit.reversion",
        "start_date": "benefit.deferred",
        "premium_years": "premium.years",
        "premium_frequency": "premium.frequency",
        "paid_up": "premium",
    }
    if given := [f"{key} ({other})" for key, other in replaced.items() if getattr(policy, key) is not None]:
        yield Text(
            "These keys of [policy] replace the product's in this price: {keys}.", keys=", ".join(given)
        )
    if not policy.growth and any(b.growth_month and not (b.growth or b.increase) for b in product.benefits):
        yield Text("The annuity has a growth_month but does not grow. Give it growth or increase.")
    if not product.needs_amount and (product.sample.amount or policy.amount != 1):
        yield Text("Nothing in this product is a share of the amount, so the policy's amount is not used.")


def has_short_last_period(last_due: Any, period: Any, term: Any) -> Any:
    """Whether cover ends early in the period of a last premium that is neither the first nor monthly. In months."""
    return (last_due > 0) & (period > 1) & (term - last_due < period / 2)


def table_warnings(product: Product, insured: Sequence[tuple[Life, ...]]) -> tuple[Text, ...]:
    """What the actuary should know before quoting these lives."""
    notes: list[Text] = []
    for lives in insured:
        for basis in product.bases.values():
            used = [
                (key, decrement, lives[0], "second-only")
                for key, decrement in basis.decrements.items()
                if key != "second_death"
            ]
            used += [("death", basis.second_death or basis.death, life, "first-only") for life in lives[1:]]
            for key, decrement, life, after_death in used:
                for table, _ in decrement.blend(life.sex):
                    notes += _on_any_basis(key, decrement, table, life)
                    if basis is product.pricing:
                        notes += _on_pricing(product, key, table, after_death)
    return tuple(dict.fromkeys(notes))


def _on_any_basis(key: str, decrement: Decrement, table: Table, life: Life) -> Iterator[Text]:
    name = table.name
    if table.caution:
        yield table.caution
    if decrement.close and not table.is_closed:
        yield Text(
            "{name} is closed as asked: whoever outlives age {last_age} dies in the next year.",
            name=name,
            last_age=table.last_age,
        )
    if table.sex and life.sex and table.sex != life.sex and decrement.unisex is None:
        sex = Text("men") if table.sex == "M" else Text("women")
        yield Text(
            "{name} is a table for {sex}, but it is applied to sex {given}.",
            name=name,
            sex=sex,
            given=life.sex,
        )
    risk = table.other_risk
    if table.purpose and (table.purpose == "disability") != (key == "disability"):
        risk = Text("disability") if table.purpose == "disability" else Text("mortality")
    if risk:
        yield Text("{name} is a table of {risk}, but it is given for {key}.", name=name, risk=risk, key=key)


def _on_pricing(product: Product, key: str, table: Table, after_death: str) -> Iterator[Text]:
    """`after_death` is the state that this life's death leads to: an annuity paid in it is death cover."""
    name = table.name
    death_cover = any(benefit.on == "death" and benefit.of == "amount" for benefit in product.benefits)
    annuity = any(
        benefit.on == "survival" and benefit.state not in ("disabled", after_death)
        for benefit in product.benefits
    )
    pure_endowment = not death_cover and any(
        benefit.on == "maturity" and benefit.of != "account" and not benefit.certain
        for benefit in product.benefits
    )
    if key == "death" and death_cover and table.purpose == "annuities":
        yield Text(
            "Death cover is priced on {name}, an annuitants' table: its light mortality understates the claims.",
            name=name,
        )
    if key == "death" and (annuity or pure_endowment) and table.purpose == "death-cover":
        yield Text(
            "An annuity or other survival benefit is priced on {name}, a table for death cover: its heavy "
            "mortality understates the payments.",
            name=name,
        )
    if table.admitted is False:
        yield Text(
            "{name} is no longer admitted for new prices in Spain (DGSFP Resolución of 17 December 2020).",
            name=name,
        )
    if table.order == 2:
        yield Text("{name} is a second-order table: a price on it has no safety loading.", name=name)

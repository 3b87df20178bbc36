"""The Targets sheet: open immunization, and the fund after a shift of rates."""

from __future__ import annotations

from actuarial.products.keys import MAX_AMOUNT
from actuarial.projection.targets import ABOUT_ZERO, LONGEST_BOND, NEGATIVE, NO_ASSETS, NOTHING_LEFT, TOO_LONG
from actuarial.reports.price import words
from actuarial.reports.price.algebra import Ref, minus, over, plus, times
from actuarial.reports.price.durations import MONEY_CONVEXITY, MONEY_DURATION, Durations
from actuarial.reports.price.inputs import Inputs
from actuarial.reports.price.model import FormulaTable, PricingBook
from actuarial.reports.price.reserves import Reserves
from actuarial.reports.toolkit import DECIMAL, GENERAL, INTEGER, MONEY, PERCENT, SCIENTIFIC
from actuarial.text import Text, joined

_PAID = ("benefits", "expenses")
_VALUES = Text("Value of the flows after t")
_MEASURES = Text("Modified duration and convexity")
_TARGETS = Text("Open immunization")
_SHIFTED = Text("Fund after the shift")
_OWN_ASSETS = Text("Assets held, if not the fund")
_NOTES = {
    "fund": Text("Payments less premiums still to come. The premium due at t has been received."),
    "target_duration": Text(
        "(L DL - I DI) / A: with the premiums to come, assets of this duration move like the payments."
    ),
    "target_convexity": Text("(L CL - I CI) / A, a minimum."),
    "fund_shifted_approx": Text("PV (1 - e D + e² C / 2) on each leg."),
}


def add_targets(model: PricingBook, inputs: Inputs, reserves: Reserves) -> FormulaTable:
    """The table whose keys are the engine's names for its columns."""
    inputs.threshold("about_zero", Text("Assets count as zero below this share of the payments"), ABOUT_ZERO)
    inputs.threshold("longest_bond", Text("Duration of the longest ordinary bond"), LONGEST_BOND, INTEGER)
    inputs.threshold("bump", Text("Move of rates in the checks of duration"), 1e-5)
    legs = Durations(model, reserves)
    purpose = Text(
        "What the assets must look like for them and the premiums to come to move like the payments."
    )
    grid = model.by_year(model.sheet(Text("Targets"), purpose), "targets")
    owed = _add_values(model, grid, legs, reserves)
    sides = (
        ("benefit", Text("Payments"), _PAID, owed),
        ("premium", words.PREMIUMS, ("premiums",), "[pv_premiums]"),
    )
    for key, label, members, value in sides:
        for measure, word in (
            ("duration", Text("duration")),
            ("convexity", Text("convexity")),
        ):
            formula = f'IF({value}>0,{over(legs.total(measure, *members), value)},"")'
            unit = f"{measure[0].upper()}{'L' if key == 'benefit' else 'I'}"
            _add(model, grid, f"{key}_{measure}", joined(label, word), formula, _MEASURES, DECIMAL, unit=unit)
    _add_targets(model, inputs, grid, legs, owed)

    exact = minus(legs.total("shifted", *_PAID), legs.total("shifted", "premiums"))
    _add(model, grid, "fund_shifted", Text("Exact"), f'IFERROR({exact},"")', _SHIFTED)
    approximate = "[fund]-shift*[money_duration]+shift^2*[money_convexity]/2"
    _add(model, grid, "fund_shifted_approx", Text("Approximate"), approximate, _SHIFTED)

    due = minus(plus("[fund]", legs.total("due", *_PAID)), legs.total("due", "premiums"), reserves.reserve)
    label = Text("Fund and what is due at t, less the reserve")
    gaps = grid.add(
        "gap",
        label,
        f"IF({legs.in_force}>0,({due})*{legs.in_force}*{legs.v},0)",
        SCIENTIFIC,
        group=Text("Check"),
    )
    label = Text("Summing the flows gives the reserve of the recursion: largest gap")
    model.check_gaps(label, gaps)
    _add_remarks(model, grid, owed)
    return grid


def add_shift(model: PricingBook, inputs: Inputs) -> None:
    """The input `shift`."""
    label = Text("Shift of the spot rates")
    note = Text("parallel; for the shifted fund only")
    inputs.number("shift", label, model.result.shift, PERCENT, (-0.2, 0.2), note=note)


def _add(
    model: PricingBook,
    grid: FormulaTable,
    key: str,
    label: str,
    formula: str,
    group: str,
    format: str = MONEY,
    **options: object,
) -> Ref:
    engine = model.engine(key, money=format == MONEY)
    if key.startswith("money_"):
        engine["tolerance"] *= model.result.contract.term**2
    return grid.add(key, label, formula, format, group=group, note=_NOTES.get(key, ""), **engine, **options)


def _add_values(model: PricingBook, grid: FormulaTable, legs: Durations, reserves: Reserves) -> str:
    """The present values and the fund. Returns the value of the payments, L."""
    owed = str(
        _add(model, grid, "pv_benefits", words.BENEFITS, legs.total("value", "benefits"), _VALUES, unit="L")
    )
    has_expenses = len(reserves.valuation.groups) > 2
    if has_expenses:
        owed = plus(
            owed,
            _add(
                model, grid, "pv_expenses", words.EXPENSES, legs.total("value", "expenses"), _VALUES, unit="L"
            ),
        )
    _add(model, grid, "pv_premiums", words.PREMIUMS, legs.total("value", "premiums"), _VALUES, unit="I")
    _add(model, grid, "fund", Text("Fund"), f"{owed}-[pv_premiums]", _VALUES, unit="L - I", strong=True)
    if has_expenses:
        administration = "0"
        if promises := reserves.valuation.of(["administration"]):
            label = words.CAUSES["administration"]
            formula = legs.value(reserves.valuation.total(label, promises))
            administration = legs.grid.add("administration", label, formula, group=words.EXPENSES)
        loaded = f"IF([pv_premiums]>0,[pv_premiums]*{reserves.premium('inventory')}/gross_premium,0)"
        label = Text("Fund at the inventory premium")
        _add(
            model,
            grid,
            "fund_inventory",
            label,
            minus(plus("[pv_benefits]", administration), loaded),
            _VALUES,
        )
    return owed


def _add_targets(model: PricingBook, inputs: Inputs, grid: FormulaTable, legs: Durations, owed: str) -> None:
    given, bounds = [model.result.assets.get(t) for t in range(grid.rows)], (-MAX_AMOUNT, MAX_AMOUNT)
    own = grid.bare("own_assets", _OWN_ASSETS, given, group=_TARGETS, editable=True, between=bounds)
    inputs.column(_OWN_ASSETS, own.all, bounds, blanks=True)
    _add(model, grid, "assets", Text("Assets"), f"IF(ISNUMBER({own}),{own},[fund])", _TARGETS, unit="A")
    for measure, label in (("duration", MONEY_DURATION), ("convexity", MONEY_CONVEXITY)):
        net = minus(legs.total(measure, *_PAID), legs.total(measure, "premiums"))
        _add(model, grid, f"money_{measure}", label, net, _TARGETS)
    defined = f"AND({owed}+[pv_premiums]>0,[assets]>{times('about_zero', owed)})"
    _add(
        model,
        grid,
        "target_duration",
        words.TARGET_DURATION,
        f'IF({defined},[money_duration]/[assets],"")',
        _TARGETS,
        DECIMAL,
        strong=True,
    )
    formula = 'IF([target_duration]="","",[money_convexity]/[assets])'
    _add(model, grid, "target_convexity", Text("Target convexity"), formula, _TARGETS, DECIMAL, strong=True)


def _add_remarks(model: PricingBook, grid: FormulaTable, owed: str) -> None:
    none, empty, long, negative = map(model.book.quote, (NO_ASSETS, NOTHING_LEFT, TOO_LONG, NEGATIVE))
    undefined = f"IF({owed}+[pv_premiums]>0,{none},{empty})"
    defined = f'IF([target_duration]>longest_bond,{long},IF([target_duration]<0,{negative},""))'
    formula = f'IF([target_duration]="",{undefined},{defined})'
    grid.add("remark", Text("Remark"), formula, GENERAL, group=" ", words=True)

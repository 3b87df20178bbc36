"""The inputs, and each flow's present value and running balance."""

from __future__ import annotations

import math

from actuarial.immunization.risk import Risk
from actuarial.reports.discounting import DISCOUNT, YEARS, add_spot_rates, spot_columns
from actuarial.reports.toolkit import DECIMAL, FACTOR, PERCENT, Book, Column, Sheet
from actuarial.text import Text

TIME = Text("Time")
VALUE = Text("Present value")
LEGS = {
    "assets": Text("Assets and premiums"),
    "liabilities": Text("Liabilities"),
    "premiums": Text("Premiums"),
    "net": Text("Liabilities less premiums"),
}
PROTECTED = {
    "redington": Text("No surplus (Redington)"),
    "ratio": Text("Surplus ratio"),
    "amount": Text("Surplus amount"),
}


def legs_of(result: Risk) -> list[str]:
    """The legs that have flows."""
    flows = result.flows
    return (
        ["assets"] * bool(result.conditions)
        + ["liabilities"]
        + ["premiums", "net"] * bool(len(flows.premiums))
    )


def add_inputs(book: Book, result: Risk) -> None:
    """The settings, the curve and the flows."""
    settings, sheet = result.settings, book.inputs
    label = Text("Parallel shift of the curve")
    sheet.input("shift", label, 0.0, PERCENT, between=(-0.25, 0.25))
    label = Text("Size of the scenarios and bounds")
    sheet.input("shock", label, settings.shock, PERCENT, between=(0, 0.1))
    label = Text("Horizon of M-squared")
    if math.isclose(settings.horizon, result.measures["liabilities"]["fisher_weil_duration"]):
        sheet.formula("horizon", label, "[measures.liabilities@2]", DECIMAL, unit=YEARS)
    else:
        sheet.input("horizon", label, settings.horizon, DECIMAL, unit=YEARS, between=(0, 200))
    if result.conditions:
        label = Text("Steepest move of forward rates, a year")
        sheet.input("twist", label, settings.twist, PERCENT, between=(0, 0.1))
        label = Text("Tolerance of the conditions")
        sheet.input("tolerance", label, settings.tolerance, PERCENT, between=(0, 0.2))

    frame = result.flows.to_frame()
    purpose = Text("Annual effective spot rates.")
    add_spot_rates(book.sheet(Text("Curve"), purpose, stage="inputs"), "curve", result.curve, frame["time"])
    names = {"liabilities": LEGS["liabilities"]}
    if result.conditions:
        names |= {"premiums": LEGS["premiums"], "assets": Text("Assets")}
    amounts = frame.reindex(columns=list(names), fill_value=0.0)
    purpose = Text("Probable payments and receipts.")
    book.sheet(Text("Flows"), purpose, stage="inputs").table(
        "flows",
        [
            Column("t", TIME, frame["time"], DECIMAL, unit=YEARS),
            *(Column(name, label, amounts[name], editable=True) for name, label in names.items()),
        ],
    )


def add_values(book: Book, result: Risk) -> None:
    """The tables `values` and `balances`, with a row for each flow."""
    rows, legs = len(result.flows.to_frame()), legs_of(result)
    amounts = {
        "assets": "([flows.assets]+[flows.premiums])",
        "liabilities": "[flows.liabilities]",
        "premiums": "[flows.premiums]",
        "net": "([flows.liabilities]-[flows.premiums])",
    }
    purpose = Text("Each flow discounted on the curve.")
    book.sheet(Text("Values"), purpose).table(
        "values",
        [
            Column("t", TIME, "[flows.t]", DECIMAL, unit=YEARS),
            *spot_columns("curve"),
            Column("i", Text("With the shift"), "[spot]+shift", PERCENT),
            Column("v", DISCOUNT, "(1+[i])^-[t]", FACTOR),
            Column(
                "first",
                Text("Duration factor"),
                "[t]/(1+[i])",
                DECIMAL,
                note=Text("Times the present value, it gives the money duration."),
            ),
            Column(
                "second",
                Text("Convexity factor"),
                "[first]*([t]+1)/(1+[i])",
                DECIMAL,
                note=Text("Times the present value, it gives the money convexity."),
            ),
            *(Column(leg, LEGS[leg], f"{amounts[leg]}*[v]", group=VALUE) for leg in legs),
        ],
        rows=rows,
    )
    if result.conditions:
        _add_balances(book, rows + 1)


def _add_balances(book: Book, rows: int) -> None:
    purpose = Text(
        "Discounted receipts less payments so far. RIA is the area under this, over the assets' value."
    )
    to_come, running = (
        Text("Value still to come"),
        Text("Running balance"),
    )
    book.sheet(Text("Balances"), purpose).table(
        "balances",
        [
            Column("t", Text("From"), "[values.t-1]", DECIMAL, first="0", unit=YEARS),
            Column("until", Text("Until"), "[values.t]", DECIMAL, last="[t]", unit=YEARS),
            *(
                Column(leg, LEGS[leg], f"[values.{leg}]+[{leg}+1]", last="0", group=to_come)
                for leg in ("assets", "liabilities")
            ),
            Column(
                "redington",
                PROTECTED["redington"],
                "[redington-1]+[values.assets-1]-[values.liabilities-1]",
                first="0",
                group=running,
            ),
            Column(
                "ratio",
                PROTECTED["ratio"],
                "[liabilities]*pv_assets/pv_liabilities-[assets]",
                group=running,
                note=Text("With the liabilities scaled to the assets' value."),
            ),
            Column(
                "amount",
                PROTECTED["amount"],
                "[liabilities]-[assets]",
                group=running,
                note=Text("With the surplus taken out today."),
            ),
        ],
        rows=rows,
    )
    label = Text("The last balance is the surplus")
    book.check(label, "pv_liabilities+[balances.redington@-1]", "pv_assets")


def warn_when_stale(book: Book, sheet: Sheet, result: Risk) -> None:
    """A banner over figures that were searched for, and so do not follow the inputs."""
    if not book.scope.names.get("changed"):
        book.inputs.heading(Text("When the workbook was written"))
        tests = []
        for leg in legs_of(result)[:2]:
            for row, name, label in (
                (0, "pv", VALUE),
                (4, "money_duration", Text("Money duration")),
            ):
                text = f"{book.say(label)}: {book.say(LEGS[leg])}"
                book.inputs.value(f"written_{name}_{leg}", text, result.measures[leg][name])
                tests.append(f"ABS([measures.{leg}@{row}]-written_{name}_{leg})")
        label = Text("Inputs changed since")
        moved = f"ROUND(({'+'.join(tests)})/written_pv_liabilities,9)>0"
        book.inputs.formula("changed", label, f"IF({moved},{book.quote(_YES)},{book.quote(Text('No'))})")
    warning = Text("The inputs have changed, and the fixed figures below have not. Run the command again.")
    sheet.banner(f'IF(changed={book.quote(_YES)},{book.quote(warning)},"")')


_YES = Text("Yes")

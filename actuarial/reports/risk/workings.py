"""The inputs, and each flow's present value and running balance."""

from __future__ import annotations

import math

from actuarial.core import quantities
from actuarial.immunization.assessment import PROTECTIONS
from actuarial.immunization.risk import Risk
from actuarial.reports.blocks.balances import running_balance, span_column
from actuarial.reports.blocks.curve import add_curve, spot_rates
from actuarial.reports.blocks.discounted_flows import add_values, key_term_columns
from actuarial.reports.blocks.labels import PRESENT_VALUE, TIME, YEARS
from actuarial.reports.toolkit import DECIMAL, PERCENT, Book, Column, Sheet
from actuarial.text import Text, joined

STREAMS = {
    "assets": Text("Assets and premiums"),
    "liabilities": Text("Liabilities"),
    "premiums": Text("Premiums"),
    "net": Text("Liabilities less premiums"),
}
AMOUNTS = {
    "assets": "([flows.assets:]+[flows.premiums:])",
    "liabilities": "[flows.liabilities:]",
    "premiums": "[flows.premiums:]",
    "net": "([flows.liabilities:]-[flows.premiums:])",
}
PROTECTED = {
    "redington": Text("No surplus (Redington)"),
    "ratio": Text("Surplus ratio"),
    "amount": Text("Surplus amount"),
}
MEASURES = (
    "pv",
    "macaulay_duration",
    "fisher_weil_duration",
    "duration",
    "money_duration",
    "convexity",
    "money_convexity",
)
"""The rows of the table `measures`."""
_YES, _NO = Text("Yes"), Text("No")


def sides_of(result: Risk) -> list[str]:
    """The liabilities, after the assets if there are any."""
    return ["assets", "liabilities"] if result.conditions else ["liabilities"]


def streams_of(result: Risk) -> list[str]:
    """The streams that have flows."""
    return sides_of(result) + (["premiums", "net"] if len(result.flows.premiums) else [])


def protection_of(result: Risk) -> str:
    """The key of the running balance whose RIA is the result's."""
    return result.settings.protect or "redington"


def add_inputs(book: Book, result: Risk) -> None:
    """The settings, the curve and the flows."""
    settings, sheet = result.settings, book.inputs
    label = Text("Parallel shift of the curve")
    sheet.input("shift", label, 0.0, PERCENT, between=(-0.25, 0.25))
    label = Text("Size of the scenarios and bounds")
    sheet.input("shock", label, settings.shock, PERCENT, between=(0, 0.1))
    label = Text("Horizon of M-squared")
    if math.isclose(settings.horizon, result.measures["liabilities"]["fisher_weil_duration"]):
        sheet.formula(
            "horizon", label, measure_cell("liabilities", "fisher_weil_duration"), DECIMAL, unit=YEARS
        )
    else:
        sheet.input("horizon", label, settings.horizon, DECIMAL, unit=YEARS, between=(0, 200))
    if result.conditions:
        label = Text("Steepest move of forward rates, a year")
        sheet.input("twist", label, settings.twist, PERCENT, between=(0, 0.1))
        label = Text("Tolerance of the conditions")
        sheet.input("tolerance", label, settings.tolerance, PERCENT, between=(0, 0.2))

    frame = result.flows.to_frame()
    purpose = Text("Annual effective spot rates.")
    sheet = book.sheet(Text("Curve"), purpose, stage="inputs")
    add_curve(sheet, "curve", *spot_rates(result.curve, frame["time"]))
    names = {"liabilities": STREAMS["liabilities"]}
    if result.conditions:
        names |= {"premiums": STREAMS["premiums"], "assets": Text("Assets")}
    amounts = frame.reindex(columns=list(names), fill_value=0.0)
    purpose = Text("Probable payments and receipts.")
    book.sheet(Text("Flows"), purpose, stage="inputs").table(
        "flows",
        [
            Column("t", TIME, frame["time"], DECIMAL, unit=YEARS),
            *(Column(name, label, amounts[name], editable=True) for name, label in names.items()),
        ],
    )


def add_discounted_flows(book: Book, result: Risk) -> None:
    """The table `values`, with a row for each flow, and `balances`, which starts a row earlier, at time 0."""
    rows = len(result.flows.to_frame())
    values = [
        Column(stream, STREAMS[stream], AMOUNTS[stream].replace(":", "") + "*[v]", group=PRESENT_VALUE)
        for stream in streams_of(result)
    ]
    add_values(book, [*values, *key_term_columns(Text("Key term before"))], rows=rows, shift="shift")
    if not result.conditions:
        return
    sides, to_come = sides_of(result), Text("Value still to come")
    purpose = Text(
        "Discounted receipts less payments so far. RIA is the area under this, over the assets' value."
    )
    columns = [
        Column("t", TIME, "[values.t-1]", DECIMAL, first="0", unit=YEARS),
        span_column(),
        *(Column(f"pv_{s}", STREAMS[s], f"[values.{s}-1]", first="0", group=PRESENT_VALUE) for s in sides),
        *(Column(s, STREAMS[s], f"[values.{s}]+[{s}+1]", last="0", group=to_come) for s in sides),
        *(
            running_balance(key, label, "[pv_assets]", "[pv_liabilities]", PROTECTIONS[key])
            for key, label in PROTECTED.items()
        ),
    ]
    book.sheet(Text("Balances"), purpose).table("balances", columns, rows=rows + 1)
    label = Text("The last balance is the surplus")
    book.check(label, "pv_liabilities+[balances.redington@-1]", "pv_assets")


def measure_cell(stream: str, measure: str) -> str:
    """A cell of the table `measures`."""
    return f"[measures.{stream}@{MEASURES.index(measure)}]"


def warn_when_stale(book: Book, sheet: Sheet, result: Risk) -> None:
    """A banner over figures that were searched for, and so do not follow the inputs."""
    if not book.scope.names.get("changed"):
        book.inputs.heading(Text("When the workbook was written"))
        tests = []
        for stream in streams_of(result)[:2]:
            for measure in ("pv", "money_duration"):
                name, label = f"written_{measure}_{stream}", quantities.label(measure)
                book.inputs.value(
                    name, joined(label, STREAMS[stream], by=": "), result.measures[stream][measure]
                )
                tests.append(f"ABS({measure_cell(stream, measure)}-{name})")
        label = Text("Inputs changed since")
        moved = f"ROUND(({'+'.join(tests)})/written_pv_liabilities,9)>0"
        book.inputs.formula("changed", label, f"IF({moved},{book.quote(_YES)},{book.quote(_NO)})")
    warning = Text("The inputs have changed, and the fixed figures below have not. Run the command again.")
    sheet.banner(f'IF(changed={book.quote(_YES)},{book.quote(warning)},"")')

"""The inputs, and each flow's present value and running balance."""

from __future__ import annotations

import math

from actuarial.immunization.risk import Risk
from actuarial.reports.discounting import DISCOUNT, YEARS, add_spot_rates, spot_columns
from actuarial.reports.toolkit import DECIMAL, FACTOR, PERCENT, Book, Column, Sheet
from actuarial.text import Text

TIME = Text("Time", "Plazo")
VALUE = Text("Present value", "Valor actual")
LEGS = {
    "assets": Text("Assets and premiums", "Activo y primas"),
    "liabilities": Text("Liabilities", "Pasivo"),
    "premiums": Text("Premiums", "Primas"),
    "net": Text("Liabilities less premiums", "Pasivo menos primas"),
}
PROTECTED = {
    "redington": Text("No surplus (Redington)", "Sin excedente (Redington)"),
    "ratio": Text("Surplus ratio", "Ratio de excedente"),
    "amount": Text("Surplus amount", "Importe del excedente"),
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
    label = Text("Parallel shift of the curve", "Desplazamiento paralelo de la curva")
    sheet.input("shift", label, 0.0, PERCENT, between=(-0.25, 0.25))
    label = Text("Size of the scenarios and bounds", "Magnitud de los escenarios y las cotas")
    sheet.input("shock", label, settings.shock, PERCENT, between=(0, 0.1))
    label = Text("Horizon of M-squared", "Horizonte de la M-cuadrado")
    if math.isclose(settings.horizon, result.measures["liabilities"]["fisher_weil_duration"]):
        sheet.formula("horizon", label, "[measures.liabilities@2]", DECIMAL, unit=YEARS)
    else:
        sheet.input("horizon", label, settings.horizon, DECIMAL, unit=YEARS, between=(0, 200))
    if result.conditions:
        label = Text(
            "Steepest move of forward rates, a year", "Pendiente máxima del cambio en los tipos implícitos"
        )
        sheet.input("twist", label, settings.twist, PERCENT, between=(0, 0.1))
        label = Text("Tolerance of the conditions", "Tolerancia de las condiciones")
        sheet.input("tolerance", label, settings.tolerance, PERCENT, between=(0, 0.2))

    frame = result.flows.to_frame()
    purpose = Text("Annual effective spot rates.", "Tipos al contado efectivos anuales.")
    add_spot_rates(
        book.sheet(Text("Curve", "Curva"), purpose, stage="inputs"), "curve", result.curve, frame["time"]
    )
    names = {"liabilities": LEGS["liabilities"]}
    if result.conditions:
        names |= {"premiums": LEGS["premiums"], "assets": Text("Assets", "Activo")}
    amounts = frame.reindex(columns=list(names), fill_value=0.0)
    purpose = Text("Probable payments and receipts.", "Pagos y cobros probables.")
    book.sheet(Text("Flows", "Flujos"), purpose, stage="inputs").table(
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
    purpose = Text("Each flow discounted on the curve.", "Cada flujo descontado con la curva.")
    book.sheet(Text("Values", "Valores"), purpose).table(
        "values",
        [
            Column("t", TIME, "[flows.t]", DECIMAL, unit=YEARS),
            *spot_columns("curve"),
            Column("i", Text("With the shift", "Con el desplazamiento"), "[spot]+shift", PERCENT),
            Column("v", DISCOUNT, "(1+[i])^-[t]", FACTOR),
            Column(
                "first",
                Text("Duration factor", "Factor de duración"),
                "[t]/(1+[i])",
                DECIMAL,
                note=Text(
                    "Times the present value, it gives the money duration.",
                    "Por el valor actual, da la duración monetaria.",
                ),
            ),
            Column(
                "second",
                Text("Convexity factor", "Factor de convexidad"),
                "[first]*([t]+1)/(1+[i])",
                DECIMAL,
                note=Text(
                    "Times the present value, it gives the money convexity.",
                    "Por el valor actual, da la convexidad monetaria.",
                ),
            ),
            *(Column(leg, LEGS[leg], f"{amounts[leg]}*[v]", group=VALUE) for leg in legs),
        ],
        rows=rows,
    )
    if result.conditions:
        _add_balances(book, rows + 1)


def _add_balances(book: Book, rows: int) -> None:
    purpose = Text(
        "Discounted receipts less payments so far. RIA is the area under this, over the assets' value.",
        "Cobros menos pagos descontados y acumulados. El RIA es su área, dividida por el valor del activo.",
    )
    to_come, running = (
        Text("Value still to come", "Valor pendiente"),
        Text("Running balance", "Saldo acumulado"),
    )
    book.sheet(Text("Balances", "Saldos"), purpose).table(
        "balances",
        [
            Column("t", Text("From", "Desde"), "[values.t-1]", DECIMAL, first="0", unit=YEARS),
            Column("until", Text("Until", "Hasta"), "[values.t]", DECIMAL, last="[t]", unit=YEARS),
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
                note=Text(
                    "With the liabilities scaled to the assets' value.",
                    "Con el pasivo escalado al valor del activo.",
                ),
            ),
            Column(
                "amount",
                PROTECTED["amount"],
                "[liabilities]-[assets]",
                group=running,
                note=Text("With the surplus taken out today.", "Con el excedente retirado hoy."),
            ),
        ],
        rows=rows,
    )
    label = Text("The last balance is the surplus", "El último saldo es el excedente")
    book.check(label, "pv_liabilities+[balances.redington@-1]", "pv_assets")


def warn_when_stale(book: Book, sheet: Sheet, result: Risk) -> None:
    """A banner over figures that were searched for, and so do not follow the inputs."""
    if not book.scope.names.get("changed"):
        book.inputs.heading(Text("When the workbook was written", "Al generar el libro"))
        tests = []
        for leg in legs_of(result)[:2]:
            for row, name, label in (
                (0, "pv", VALUE),
                (4, "money_duration", Text("Money duration", "Duración monetaria")),
            ):
                text = f"{book.say(label)}: {book.say(LEGS[leg])}"
                book.inputs.value(f"written_{name}_{leg}", text, result.measures[leg][name])
                tests.append(f"ABS([measures.{leg}@{row}]-written_{name}_{leg})")
        label = Text("Inputs changed since", "Datos modificados desde entonces")
        moved = f"ROUND(({'+'.join(tests)})/written_pv_liabilities,9)>0"
        book.inputs.formula(
            "changed", label, f"IF({moved},{book.quote(_YES)},{book.quote(Text('No', 'No'))})"
        )
    warning = Text(
        "The inputs have changed, and the fixed figures below have not. Run the command again.",
        "Los datos han cambiado y las cifras fijas siguientes no. Ejecute de nuevo el comando.",
    )
    sheet.banner(f'IF(changed={book.quote(_YES)},{book.quote(warning)},"")')


_YES = Text("Yes", "Sí")

"""The files and the summary of `value`."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import actuarial
from actuarial.cli.execution import finish
from actuarial.cli.flags import Outputs
from actuarial.cli.terminal import LANGUAGE, number, progress, quantity, say, say_shortened, say_table
from actuarial.core.quantities import label
from actuarial.errors import InputError
from actuarial.readers.files import locate
from actuarial.reports.files import TABLE_SUFFIXES, require_suffix, staged
from actuarial.reports.output import SUFFIXES, write
from actuarial.text import Text, filled

if TYPE_CHECKING:
    import pandas as pd

_GROUPS_SHOWN = 20
_LINES = {
    "pv_benefits": label("pv_benefits"),
    "pv_administration": filled("+ {}", label("pv_administration")),
    "pv_premiums": filled("- {}", Text("PV of inventory premiums")),
    "provision_unfloored": label("provision_unfloored"),
    **{
        floor: filled("+ {}", label(floor))
        for floor in ("zero_floor", "surrender_floor", "balance_floor", "unearned_floor")
    },
    "provision": label("provision"),
    "best_estimate": label("best_estimate"),
}
_COLUMNS = {
    "policies": Text("Rows"),
    "provision_unfloored": Text("Before floors"),
    "provision": Text("Provision", context="short"),
    "benefit_duration": Text("Payments D"),
    "target_duration": Text("Target D"),
    "target_convexity": Text("Target C"),
}
_METHODS = {"exact": Text("exact values"), "interpolated": Text("interpolated values")}
_AGES = {
    "nearest": Text("age at the nearest birthday"),
    "last": Text("age at the last birthday"),
    "next": Text("age at the next birthday"),
}


def execute(arguments: dict[str, Any], outputs: Outputs) -> None:
    """The targets are checked before a long run, and appear only after it."""
    output, flows, rejects, by_scenario = outputs.output, outputs.flows, outputs.rejects, outputs.by_scenario
    skips = "skip_invalid" in arguments
    if rejects and not skips:
        raise InputError("--rejects is where --skip-invalid writes the bad rows. Give both, or neither.")
    for targets, suffixes in (((output, flows), SUFFIXES), ((rejects, by_scenario), TABLE_SUFFIXES)):
        for target in filter(None, targets):
            require_suffix(target, suffixes)
    with staged([output, flows, rejects, by_scenario]) as stage:
        with progress(Text("Valuing")) as report:
            result = actuarial.value(
                **arguments,
                per_policy=bool(output or arguments.get("policy")),
                by_scenario=bool(by_scenario),
                progress=report,
            )
        if skips and not rejects:
            beside = output or flows or by_scenario or locate(arguments["policies"])[0]
            usual = beside.with_name(f"{beside.stem}-rejected.csv")
            is_earlier = _lists_bad_rows(usual)  # An earlier run's list must not outlive it.
            if result.rows.rejected and usual.exists() and not is_earlier:
                raise InputError(
                    "{path} is not a list of bad rows, and would be overwritten. Give --rejects.", path=usual
                )
            if result.rows.rejected or is_earlier:
                stage.add(rejects := usual)
        write(stage, result, output, flows=flows, lang=LANGUAGE.get())
        if rejects:
            stage.write_pieces(rejects, result.rejected_rows(LANGUAGE.get()))
        if by_scenario:
            stage.write_pieces(by_scenario, result.scenario_pieces(LANGUAGE.get()))
    finish(result, outputs, summarize, written=stage.written)


def _lists_bad_rows(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.readline(100).rstrip() == b"row,policy_id,cause"
    return False


def summarize(result: actuarial.Valuation) -> None:
    rows, settings, totals = result.rows, result.settings, result.totals
    curve = settings.curve and Text("discounted on {curve}", curve=settings.curve.name)
    say(
        Text(
            "Closing at {date}, {interest}; {method}; {age}",
            date=settings.date,
            interest=curve or Text("on each product's reserving basis"),
            method=_METHODS[settings.method],
            age=_AGES[settings.age_basis],
        )
    )
    say(
        Text(
            "{rows.read:,} rows read = {rows.valued:,} valued + {rows.expired:,} expired + "
            "{rows.not_yet_issued:,} not yet issued + {rows.rejected:,} rejected",
            rows=rows,
        )
    )
    say()
    say_table(
        ["", ""],
        ([line, number(totals[key])] for key, line in _LINES.items() if key not in result.absent_figures),
    )
    _say_totals("product", result.by_product, totals)
    if result.by_group.iloc[:, 0].any():
        _say_totals("group", result.by_group, totals)
    if settings.all_scenarios:
        say()
        names = ("provision", "provision_change", "best_estimate", "best_estimate_change")
        stresses = result.stresses.to_dict("records")
        cells = ([row["stress"], *(number(row[name]) for name in names)] for row in stresses)
        heading = Text("Scenario") if settings.scenarios else Text("Stress")
        say_table(
            [heading, _COLUMNS["provision"], Text("Change"), label("best_estimate"), Text("Change")],
            cells,
        )


def _say_totals(key: str, frame: pd.DataFrame, totals: dict[str, float]) -> None:
    rows = [(row[key] or Text("(none)"), row) for row in frame[:_GROUPS_SHOWN].to_dict("records")]
    cells = (
        [name, *(quantity(row, column) for column in _COLUMNS)]
        for name, row in (*rows, (Text("All", context="total"), totals))
    )
    say()
    say_table([label(key), *_COLUMNS.values()], cells)
    say_shortened(len(frame), len(rows))

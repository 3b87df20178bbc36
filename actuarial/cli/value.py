"""`actuarial value`."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from actuarial.cli.options import Extrapolate, FlowsOutput, Json, Lang, Output, finish
from actuarial.cli.policy import CloseTable
from actuarial.cli.reading import reading_flags
from actuarial.cli.terminal import number, progress, say, say_table
from actuarial.errors import InputError
from actuarial.readers.options import DETECT, ReadOptions

if TYPE_CHECKING:
    import pandas as pd

    from actuarial.projection.portfolio.valuation import Valuation

Threads = Annotated[int | None, typer.Option(help="Threads to use; by default one for each core, up to 8.")]

_GROUPS_SHOWN = 20
_LINES = {
    "pv_benefits": "PV of benefits",
    "pv_administration": "+ PV of administration",
    "pv_premiums": "- PV of inventory premiums",
    "provision_unfloored": "Provision before floors",
    "zero_floor": "+ Raised to zero",
    "surrender_floor": "+ Raised to the surrender value",
    "provision": "Provision",
    "best_estimate": "Best estimate",
}
_COLUMNS = {
    "policies": ("Rows", ",d"),
    "provision_unfloored": ("Before floors", ",.2f"),
    "provision": ("Provision", ",.2f"),
    "benefit_duration": ("Payments D", ",.2f"),
    "target_duration": ("Target D", ",.2f"),
    "target_convexity": ("Target C", ",.2f"),
}


@reading_flags("date_order", "m_means", "percent", "per_mille")
def command(
    policies: Annotated[str, typer.Argument(help="A CSV, Parquet or Excel file, or sample:policies.")],
    date: Annotated[str, typer.Option(help="The closing date, as 2025-12-31.")],
    products: Annotated[str | None, typer.Option(help="The folder of the product files.")] = None,
    curve: Annotated[
        str | None,
        typer.Option(help="Discount on this curve or rate, from the closing date. It never reprices."),
    ] = None,
    age_basis: Annotated[
        Literal["nearest", "last", "next"], typer.Option(help="The birthday that gives the age at issue.")
    ] = "nearest",
    method: Annotated[
        Literal["exact", "interpolated"],
        typer.Option(help="Between anniversaries; interpolated is art. 32.3."),
    ] = "exact",
    best_estimate: Annotated[
        bool, typer.Option("--best-estimate", help="Flows, durations and targets on the best-estimate basis.")
    ] = False,
    stress: Annotated[
        list[str] | None,
        typer.Option(
            help="all, or mortality, longevity, disability, lapses, expenses, rates; or as rates=-0.005."
        ),
    ] = None,
    skip_invalid: Annotated[
        bool, typer.Option("--skip-invalid", help="Go on without the bad rows, and write them to a file.")
    ] = False,
    rejects: Annotated[Path | None, typer.Option(help="That file; by default NAME-rejected.csv.")] = None,
    policy: Annotated[
        str | None, typer.Option(help="Value only this id; -o then writes its own workbook.")
    ] = None,
    extrapolate: Extrapolate = None,
    close_table: CloseTable = False,
    threads: Threads = None,
    chunk_size: Annotated[int, typer.Option(help="The most rows valued at a time.")] = 50_000,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")] = None,
    output: Output = None,
    flows: FlowsOutput = None,
    lang: Lang = "en",
    as_json: Json = False,
    reading: ReadOptions = DETECT,
) -> None:
    """Value a portfolio at a closing date: provisions, flows, durations and stresses."""
    os.environ.setdefault(
        "OPENBLAS_NUM_THREADS", "1"
    )  # Its threads are not needed here, and spin on starting.
    from actuarial.api.totals import rejected_rows
    from actuarial.api.value import value
    from actuarial.readers.files import locate
    from actuarial.reports.files import TABLE_SUFFIXES, require_suffix, staged
    from actuarial.reports.output import SUFFIXES, write

    if rejects and not skip_invalid:
        raise InputError("--rejects is where --skip-invalid writes the bad rows. Give both, or neither.")
    for target, suffixes in ((output, SUFFIXES), (flows, SUFFIXES), (rejects, TABLE_SUFFIXES)):
        if target:
            require_suffix(target, suffixes)
    # The targets are checked before a long run, and appear only after it.
    with staged([output, flows, rejects]) as stage:
        with progress("Valuing") as report:
            result = value(
                policies,
                date=date,
                products=products,
                curve=curve,
                age_basis=age_basis,
                method=method,
                best_estimate=best_estimate,
                stress=stress or (),
                skip_invalid=skip_invalid,
                policy=policy,
                per_policy=bool(output or policy),
                extrapolate=extrapolate,
                close_table=close_table,
                threads=threads,
                chunk_size=chunk_size,
                scheduler=scheduler,
                progress=report,
                reading=reading,
            )
        if skip_invalid and not rejects:
            beside = output or flows or locate(policies)[0]
            usual = beside.with_name(f"{beside.stem}-rejected.csv")
            is_earlier = _lists_bad_rows(usual)  # An earlier run's list must not outlive it.
            if result.rows.rejected and usual.exists() and not is_earlier:
                raise InputError(
                    f"{usual} is not a list of bad rows, and would be overwritten. Give --rejects."
                )
            if result.rows.rejected or is_earlier:
                stage.add(rejects := usual)
        write(stage, result, output, flows=flows, lang=lang)
        if rejects:
            stage.write_pieces(rejects, rejected_rows(result.other_rows.pieces()))
    finish(result, _summarize, output=None, lang=lang, as_json=as_json, written=stage.written)


def _lists_bad_rows(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.readline(100).rstrip() == b"row,policy_id,cause"
    return False


def _summarize(result: Valuation) -> None:
    rows, settings, totals = result.rows, result.settings, result.totals
    interest = (
        f"discounted on {settings.curve.name}" if settings.curve else "on each product's reserving basis"
    )
    say(
        f"Closing at {settings.date}, {interest}; {settings.method} values; age at the {settings.age_basis} birthday"
    )
    say(
        f"{rows.read:,} rows read = {rows.valued:,} valued + {rows.expired:,} expired + "
        f"{rows.not_yet_issued:,} not yet issued + {rows.rejected:,} rejected"
    )
    say()
    say_table(["", ""], ([label, number(totals[key])] for key, label in _LINES.items()))
    say()
    _say_totals("Product", result.by_product, totals)
    if result.by_group.iloc[:, 0].any():
        say()
        _say_totals("Group", result.by_group, totals)
    if settings.stresses:
        say()
        names = ("provision", "provision_change", "best_estimate", "best_estimate_change")
        stresses = result.stresses.to_dict("records")
        cells = ([row["stress"], *(number(row[name]) for name in names)] for row in stresses)
        say_table(["Stress", "Provision", "Change", "Best estimate", "Change"], cells)


def _say_totals(heading: str, frame: pd.DataFrame, totals: dict[str, float]) -> None:
    rows = [(row[heading.lower()] or "(none)", row) for row in frame[:_GROUPS_SHOWN].to_dict("records")]
    cells = (
        [name, *(number(row[key], spec) for key, (_, spec) in _COLUMNS.items())]
        for name, row in (*rows, ("All", totals))
    )
    say_table([heading, *(label for label, _ in _COLUMNS.values())], cells)
    if len(frame) > len(rows):
        say(f"-o FILE.xlsx or --json gives all {len(frame):,}.")

"""The key terms, the test of art. 3.1.c, and the effect of 1, 10 and 100 basis points."""

from __future__ import annotations

import numpy as np
import pandas as pd

from actuarial.regulation.compliance import Compliance
from actuarial.regulation.key_terms import years_affected
from actuarial.regulation.sensitivity import UNMOVED, trial_label
from actuarial.reports.blocks.checks import MARGIN, CheckFormulas, none_fails, verdict_column, worst_row
from actuarial.reports.blocks.curve import discount_factor
from actuarial.reports.blocks.discounted_flows import KEY_TERM_SHARES
from actuarial.reports.blocks.labels import NUMBER, PAYMENTS, RECEIPTS, SURPLUS, YEARS
from actuarial.reports.comply.shared import YES, noise, yes_or_no
from actuarial.reports.toolkit import DECIMAL, FINE_PERCENT, GENERAL, INTEGER, SCIENTIFIC, Book, Column
from actuarial.text import Text

_TERM = Text("Key term")
_SHIFT = Text("Change in the rate")
_SHIFTS = "+0.00%;-0.00%"


def add(book: Book, result: Compliance) -> dict[str, CheckFormulas]:
    """The Key terms, Key-term test and Sensitivities sheets."""
    if not result.key_terms:
        return {}
    _key_terms(book, result)
    _sensitivities(book, result)
    matching = result.duration_matching
    if not (matching and result.settings.rules.duration.sensitivity) or matching.trials.empty:
        return {}
    return {"sensitivity": _trials(book, result, matching.trials)}


def _loss(side: str) -> str:
    """A side's value before less its value after the row's change."""
    before = discount_factor("[values.spot:]", "[values.t:]")
    after = discount_factor(f"[values.spot:]+[shift]*{KEY_TERM_SHARES}", "[values.t:]")
    return f"SUMPRODUCT([values.{side}:],{before}-{after})"


def _which(result: Compliance, frame: pd.DataFrame) -> list[Column]:
    return [
        Column("n", NUMBER, np.searchsorted(result.key_terms, frame["term"]) + 1, INTEGER),
        Column("t", _TERM, "INDEX([keys.t:],[n])", DECIMAL, unit=YEARS),
    ]


def _key_terms(book: Book, result: Compliance) -> None:
    terms, interpretations = result.key_terms, result.settings.interpretations
    half = "/2" if interpretations["years-affected"] == "half" else ""
    columns = [
        Column("n", NUMBER, range(1, len(terms) + 1), INTEGER),
        Column("t", _TERM, terms, DECIMAL, unit=YEARS),
        Column("before", Text("The one before"), "[t-1]", DECIMAL, first="[t]", unit=YEARS),
        Column("next", Text("The next"), "[t+1]", DECIMAL, last="[t]", unit=YEARS),
        Column(
            "years",
            Text("Years affected"),
            f"([next]-[before]){half}",
            DECIMAL,
            expect=years_affected(terms, interpretations),
        ),
    ]
    if result.duration_matching and result.settings.rules.duration.sensitivity:
        columns += [
            Column("k", Text("Row of the table"), "IFERROR(MATCH([years],[limit.years:],1),1)", INTEGER),
            Column(
                "size",
                Text("Parameter"),
                "INDEX([limit.size:],[k])+INDEX([limit.slope:],[k])*MAX([years]-INDEX([limit.years:],[k]),0)",
                FINE_PERCENT,
            ),
        ]
    purpose = Text("The terms at which the curve is changed.")
    book.sheet(Text("Key terms"), purpose).table("keys", columns)


def _sensitivities(book: Book, result: Compliance) -> None:
    frame, slack = result.sensitivities, noise(result)
    gain, share = (Text("Change in value"), Text("Relative change"))
    purpose = Text("The effect of 1, 10 and 100 basis points at each key term.")
    book.sheet(Text("Sensitivities"), purpose).table(
        "effect",
        [
            *_which(result, frame),
            Column("shift", _SHIFT, frame["shift"], _SHIFTS, editable=True, between=(-0.5, 0.5)),
            Column(
                "a", RECEIPTS, f"-{_loss('rec')}", group=gain, expect=-frame["asset_loss"], tolerance=slack
            ),
            Column(
                "l",
                PAYMENTS,
                f"-{_loss('pay')}",
                group=gain,
                expect=-frame["liability_loss"],
                tolerance=slack,
            ),
            Column("both", SURPLUS, "[a]-[l]", group=gain),
            Column("ra", RECEIPTS, 'IFERROR([a]/pv_assets,"")', FINE_PERCENT, group=share),
            Column("rl", PAYMENTS, 'IFERROR([l]/pv_liabilities,"")', FINE_PERCENT, group=share),
            Column(
                "rb",
                Text("Surplus, over receipts"),
                'IFERROR([both]/pv_assets,"")',
                FINE_PERCENT,
                group=share,
            ),
        ],
        freeze=3,
    )


def _trials(book: Book, result: Compliance, trials: pd.DataFrame) -> CheckFormulas:
    interpretations = result.settings.interpretations
    signed, strict = (
        interpretations["difference"] == "signed",
        interpretations["unmoved-liabilities"] == "strict",
    )
    gap = "[gap]" if signed else "ABS([gap])"
    within, reach = f"{gap}<[size]", "MAX(ratio_band*ABS([l]),[size])"
    if strict:
        within = f"AND({within},OR(ABS([l])>unmoved,ABS([a])<=unmoved))"
        reach = f"IF(ABS([l])>unmoved,{reach},0)"
    ratio_test, difference_test = Text("Ratio test"), Text("Difference test")
    falls = Text("Relative fall in value")
    by_ratio = "IF(ISNUMBER([ratio]),ABS([ratio]-1)<=ratio_band+rounding,FALSE)"
    either = f"OR([by_ratio]={book.quote(YES)},[by_gap]={book.quote(YES)})"
    purpose = Text("Art. 3.1.c: either test is enough.")
    sheet = book.sheet(Text("Key-term test"), purpose)
    sheet.table(
        "trial",
        [
            *_which(result, trials),
            Column("side", Text("Direction"), np.sign(trials["shift"]), "+0;-0"),
            Column("shift", _SHIFT, "[side]*key_shift", _SHIFTS),
            Column("a", Text("Receipts, a"), f"{_loss('rec')}/pv_assets", FINE_PERCENT, group=falls),
            Column("l", Text("Payments, l"), f"{_loss('pay')}/pv_liabilities", FINE_PERCENT, group=falls),
            Column("ratio", "a / l", 'IF(ABS([l])>unmoved,[a]/[l],"")', DECIMAL, group=ratio_test),
            Column("by_ratio", Text("Met"), yes_or_no(book, by_ratio), GENERAL, group=ratio_test),
            Column(
                "gap",
                "a - l",
                "[a]-[l]",
                FINE_PERCENT,
                group=difference_test,
                expect=trials["asset_change"] - trials["liability_change"],
                tolerance=1e-12,
            ),
            Column(
                "size",
                Text("Parameter"),
                "INDEX([keys.size:],[n])",
                FINE_PERCENT,
                group=difference_test,
                expect=trials["parameter"],
            ),
            Column("by_gap", Text("Met"), yes_or_no(book, within), GENERAL, group=difference_test),
            verdict_column(book, "verdict", either, trials["passed"]),
            Column(
                "reach",
                Text("Widest difference"),
                reach,
                FINE_PERCENT,
                note=Text("Both tests bound a - l, so the wider bound decides."),
            ),
            Column("room", MARGIN, f"[reach]-{gap}", FINE_PERCENT),
            Column("name", Text("Trial"), map(trial_label, trials["term"], trials["shift"])),
        ],
        freeze=2,
    )
    sheet.value("unmoved", Text("A change counts as none below"), UNMOVED, SCIENTIFIC)
    shown = worst_row(book, "trial.verdict", "trial.room")
    sheet.formula("trial_shown", Text("Row shown in the results"), shown, INTEGER)
    figure, most, name = (f"INDEX([trial.{key}:],trial_shown)" for key in ("gap", "reach", "name"))
    return CheckFormulas(
        figure, None if signed else f"-{most}", most, none_fails(book, "trial.verdict"), name
    )

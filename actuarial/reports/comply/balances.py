"""Cash-flow matching: interest on each flow, and the balance at each month's end."""

from __future__ import annotations

import pandas as pd

from actuarial.rates.curve import FlatCurve
from actuarial.regulation.compliance import Compliance
from actuarial.regulation.months import Accrual
from actuarial.reports.blocks.balances import cash_balance
from actuarial.reports.blocks.checks import MARGIN, CheckFormulas, none_fails, verdict_column, worst_row
from actuarial.reports.blocks.labels import PAYMENTS, RECEIPTS, TIME, YEARS
from actuarial.reports.comply.inputs import flow_times
from actuarial.reports.comply.shared import DATE_LABEL, YES, noise, yes_or_no
from actuarial.reports.comply.values import sides
from actuarial.reports.toolkit import DATE, DECIMAL, GENERAL, INTEGER, PERCENT, Book, Column, Sheet
from actuarial.text import Text

_MONTH = Text("Month")
_BALANCE = Text("Balance", context="law")
_OVERDRAFT_RATES = {
    "multiple": "[rate]*(1+overdraft_increase)",
    "dearer": "[rate]+ABS([rate])*overdraft_increase",
    "points": "[rate]+overdraft_increase",
}


def add(book: Book, result: Compliance) -> dict[str, CheckFormulas]:
    """The Interest, Balance and Monthly test sheets, and the three verdicts of art. 2.1."""
    matching = result.cash_flow_matching
    if not (matching and matching.accrual):
        return {}
    accrual, balances = matching.accrual, matching.ledger
    _interest(book, result, accrual)
    purpose = Text("The balance, month by month.")
    book.sheet(Text("Balance"), purpose).table("month", _balance(result, accrual, balances), freeze=2)
    purpose = Text("The limits on an overdraft.")
    sheet = book.sheet(Text("Monthly test"), purpose)
    sheet.table("test", _limits(book, result, accrual, balances), rows=len(balances), freeze=2)
    sheet.formula("slack", Text("Allowance for rounding"), "rounding*SUMPRODUCT(ABS([due.pay:]))", DECIMAL)
    book.check(Text("The months hold every payment"), "SUM([month.pay:])", "SUM([due.pay:])")
    book.check(Text("The months hold every receipt"), "SUM([month.rec:])", "SUM([due.rec:])")
    return _verdicts(book, sheet, result, balances)


def _verdicts(
    book: Book, sheet: Sheet, result: Compliance, balances: pd.DataFrame
) -> dict[str, CheckFormulas]:
    def named(row: str) -> str:
        when = f'&" ("&MONTH(INDEX([month.date:],{row}))&"/"&INDEX([month.year:],{row})&")"'
        return f'{book.quote(_MONTH)}&" "&{row}{when if result.flows.date else ""}'

    formulas = {
        "final_balance": CheckFormulas(
            "[month.s@-1]", "0", passes="[margin]>=-slack", where=named("ROWS([month.n:])")
        )
    }
    alone = result.settings.rules.cash_flow.months_alone
    for key, label, tested in (
        ("monthly", Text("Month shown in the results"), "cover" if alone else "s"),
        ("december", Text("December shown in the results"), "s"),
    ):
        if balances[f"{key}_limit"].isna().all():
            continue
        shown = worst_row(book, f"test.{key}", f"test.{key}_room")
        fallback = int(balances[f"{key}_limit"].first_valid_index() or 0) + 1
        sheet.formula(f"{key}_shown", label, f"IFERROR({shown},{fallback})", INTEGER)
        figure, limit = (f"INDEX([test.{column}:],{key}_shown)" for column in (tested, f"{key}_limit"))
        passes = none_fails(book, f"test.{key}")
        formulas[f"{key}_balance"] = CheckFormulas(
            figure, f"0-{limit}", passes=passes, where=named(f"{key}_shown")
        )
    return formulas


def _interest(book: Book, result: Compliance, accrual: Accrual) -> None:
    """A row that has no flow for these tests, and is past their last month, stays in that month."""
    times = flow_times(result).clip(max=accrual.months.ends[-1])
    receipts, payments = sides(result)
    to_end = Text("Years to the month's end")
    growth = "(1+INDEX([month.rate:],[month]))"
    purpose = Text("Each flow, with interest to its month's end.")
    book.sheet(Text("Interest", context="earned"), purpose).table(
        "due",
        [
            Column("t", TIME, "[flows.t]", DECIMAL, unit=YEARS),
            Column("month", _MONTH, accrual.months.index(times) + 1, INTEGER),
            Column("rec", RECEIPTS, receipts),
            Column("pay", PAYMENTS, payments),
            Column(
                "rec_years", RECEIPTS, accrual.years_to_month_end(times, "receipts"), DECIMAL, group=to_end
            ),
            Column(
                "pay_years", PAYMENTS, accrual.years_to_month_end(times, "payments"), DECIMAL, group=to_end
            ),
            Column(
                "net", Text("Net, with interest"), f"[rec]*{growth}^[rec_years]-[pay]*{growth}^[pay_years]"
            ),
            Column("plain", Text("Cumulative, no interest"), "[plain-1]+[rec]-[pay]", first="[rec]-[pay]"),
            Column("short", Text("Short"), "IF([plain]<-slack,1,0)", INTEGER),
        ],
    )


def _balance(result: Compliance, accrual: Accrual, balances: pd.DataFrame) -> list[Column]:
    months, flat = accrual.months, isinstance(result.settings.reinvest, FlatCurve)
    rates = Text("Rate on a balance")
    return [
        Column("n", _MONTH, balances["month"], INTEGER),
        *([Column("date", DATE_LABEL, months.last_days, DATE)] if months.date else []),
        Column("year", Text("Year"), months.years, INTEGER),
        Column("length", Text("Length"), accrual.lengths, DECIMAL, unit=YEARS),
        Column(
            "rate",
            Text("Positive"),
            "reinvest_rate" if flat else accrual.rates,
            PERCENT,
            group=rates,
            editable=not flat,
        ),
        Column(
            "dear",
            Text("Negative"),
            _OVERDRAFT_RATES[result.settings.interpretations["overdraft"]],
            PERCENT,
            group=rates,
        ),
        Column("rec", RECEIPTS, "SUMIF([due.month:],[n],[due.rec:])"),
        Column("pay", PAYMENTS, "SUMIF([due.month:],[n],[due.pay:])"),
        Column("net", Text("Net, with interest"), "SUMIF([due.month:],[n],[due.net:])"),
        cash_balance(
            "s",
            _BALANCE,
            "IF([s-1]<0,[dear],[rate])",
            "[length]",
            expect=balances["balance"],
            tolerance=noise(result),
            strong=True,
        ),
    ]


def _limits(book: Book, result: Compliance, accrual: Accrual, balances: pd.DataFrame) -> list[Column]:
    rules = result.settings.rules.cash_flow
    back = 1 - rules.months.value
    monthly, december = Text("Each month"), Text("31 December")
    limit = Text("Overdraft allowed")
    if rules.months_alone:
        note = Text("The month's net flow; if that is negative, with those of the two months before.")
        first = Column(
            "cover",
            Text("Cover"),
            f"IF([month.net]<-slack,SUM([month.net:{back}..0]),[month.net])",
            note=note,
            group=monthly,
        )
        tested, allowed, excused = "[cover]", "0", "{}"
    else:
        note = Text("So far, receipts have come no later than payments and are no smaller.")
        in_advance = yes_or_no(book, 'SUMIF([due.month:],"<="&[n],[due.short:])=0')
        first = Column("early", Text("Paid in advance"), in_advance, GENERAL, note=note)
        tested, allowed = "[s]", f"MAX(SUM([pay:{back}..0]),0)"
        excused = f"OR([early]={book.quote(YES)},{{}})"
    blank = [None if is_december else '""' for is_december in accrual.months.decembers]
    in_december = excused.format("[s]+[december_limit]>=-slack")
    each_month = excused.format(f"{tested}+[monthly_limit]>=-slack")
    return [
        Column("n", _MONTH, "[month.n]", INTEGER),
        *([Column("date", DATE_LABEL, "[month.date]", DATE)] if result.flows.date else []),
        Column("pay", PAYMENTS, "[month.pay]"),
        Column("s", _BALANCE, "[month.s]", strong=True),
        first,
        Column(
            "monthly_limit",
            limit,
            allowed,
            group=monthly,
            expect=balances["monthly_limit"],
            tolerance=noise(result),
        ),
        Column(
            "monthly_room",
            MARGIN,
            f'IF(OR([monthly_limit]>0,[pay]>0),{tested}+[monthly_limit],"")',
            group=monthly,
        ),
        verdict_column(book, "monthly", each_month, balances["monthly_passed"], group=monthly),
        Column(
            "december_limit",
            limit,
            "december_share*MAX(SUMIF([month.year:],[month.year],[pay:]),0)",
            group=december,
            each=blank,
            expect=balances["december_limit"],
            tolerance=noise(result),
        ),
        Column(
            "december_room",
            MARGIN,
            'IF(OR([december_limit]>0,[pay]>0),[s]+[december_limit],"")',
            group=december,
            each=blank,
        ),
        verdict_column(book, "december", in_december, [], group=december, each=blank),
    ]

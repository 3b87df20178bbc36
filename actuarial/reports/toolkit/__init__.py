"""Live workbooks. A report writes formulas; the toolkit lays them out and computes their stored values.

    def build(book: Book, result: Loan) -> None:
        book.describe(Text("Loan"), Text("What is owed each year."))
        book.fact(Text("Lender"), result.lender)
        book.convention(Text("Payments are in arrears."))
        book.inputs.input("interest", Text("Interest"), 0.03, PERCENT, between=(-0.99, 0.99))

        sheet = book.sheet(Text("Payments"))
        sheet.table("pay", [
            Column("t", Text("Time"), result.times, INTEGER, unit=Text("years")),
            Column("paid", Text("Payment"), result.amounts, editable=True, total="all_paid"),
            Column("v", Text("Discount"), "(1+interest)^-[t]", FACTOR),
            Column("owed", Text("Owed"), "[paid]+[owed+1]/(1+interest)", last="[paid]"),
        ])
        book.results.formula("loan", Text("Loan"), "SUMPRODUCT([pay.paid:],[pay.v:])", expect=result.value)
        book.results.chart(Text("Debt"), "line", "pay.t", ["pay.owed"])
        book.check(Text("Both ways agree"), "loan", "[pay.owed@0]*[pay.v@0]")

A formula is Excel's, without the `=`. A bare word is a defined name, and brackets hold a column's key:

    [x]  [x-1]  [x+1]           this row, the one before, the one after (blank below a table with no totals)
    [x@0]  [x@-1]               the first row, the last
    [x:]                        the whole column
    [x:..0]  [x:1..]  [x:-2..0]  from the top to this row, from the next row down, the last three rows
    [a~d]  [a~d:]               columns a to d: this row, all rows
    [pay.x]  [pay.x:]           any of these in another table; rows pair off by position

References are resolved when the book is written, so a formula may use what is defined after it.
Put words into a formula with `book.quote(Text(...))`. Show "nothing" as `""`, never as an error.
Arithmetic on ranges is allowed only inside SUMPRODUCT. `functions.FUNCTIONS` lists the functions.
Blocks stack down a sheet, so give a long table its own sheet, or put it first: its header is then frozen.
Sources, warnings and the version reach About without the report's help.
Each `Text` is shown in the book's language, from `locale/es.po`; a plain string is shown as it is.
"""

from actuarial.reports.toolkit.blocks import Column, Plot
from actuarial.reports.toolkit.book import Book
from actuarial.reports.toolkit.sheet import Sheet
from actuarial.reports.toolkit.styles import (
    DATE,
    DECIMAL,
    FACTOR,
    FINE_PERCENT,
    GENERAL,
    INTEGER,
    MONEY,
    PERCENT,
    SCIENTIFIC,
    WHOLE,
    in_words,
)
from actuarial.reports.toolkit.values import WorkbookError

__all__ = [
    "DATE",
    "DECIMAL",
    "FACTOR",
    "FINE_PERCENT",
    "GENERAL",
    "INTEGER",
    "MONEY",
    "PERCENT",
    "SCIENTIFIC",
    "WHOLE",
    "Book",
    "Column",
    "Plot",
    "Sheet",
    "WorkbookError",
    "in_words",
]

"""A template's two readings: the function that gives its value, and the text that Excel is given."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from actuarial.reports.toolkit.cells import FAULTS, CellRun, Formula
from actuarial.reports.toolkit.functions import OF_LISTS, OF_RANGES, OF_VALUES
from actuarial.reports.toolkit.syntax import Node, parse, tokens
from actuarial.reports.toolkit.values import ON_FLOATS, ON_VALUES, WorkbookError, each, number, on_arrays

_REFERENCES = ("reference", "name")


def compiled(template: str, run: CellRun) -> Formula:
    """The function from a row of the run to the template's value there."""
    return _compile(parse(template), run, arrays=False)


def written(template: str, run: CellRun) -> Callable[[int], str]:
    """The function from a row of the run to the formula in Excel's A1 notation."""
    pattern, addresses = "=", []
    for token in tokens(template):
        if token.kind == "reference":
            pattern += "{}"
            addresses.append(run.scope.resolve(token.text, run.table).address(run.sheet))
        elif token.kind == "name":
            pattern += run.scope.prefix + token.text
        else:
            pattern += token.text.replace("{", "{{").replace("}", "}}")
    return lambda row: pattern.format(*[address(row) for address in addresses])


def _compile(node: Node, run: CellRun, arrays: bool) -> Formula:
    if node.kind in _REFERENCES:
        return _reference(node, run, arrays)
    if node.kind == "call":
        return _call(node, run, arrays)
    if node.kind == "sign":
        left, right = (_compile(part, run, arrays) for part in node.parts)
        if arrays:
            return lambda row: on_arrays(node.text, left(row), right(row))
        return _operation(node.text, left, right)
    if node.kind == "text":
        constant: Any = node.text[1:-1].replace('""', '"')
    else:
        constant = node.text == "TRUE" if node.kind == "truth" else float(node.text)
    return lambda row: constant


def _reference(node: Node, run: CellRun, arrays: bool) -> Formula:
    reference = run.scope.resolve(node.text, run.table)
    if reference.is_range:
        if not arrays:
            raise WorkbookError(
                "{range} in {key} is a range where one value is due", range=node.text, key=run.key
            )
        return reference.cells
    value, (step, fixed) = reference.runs[0].value, reference.start
    if fixed:
        return lambda row: value(step)
    return (lambda row: value(row + step)) if step else value


def _operation(sign: str, left: Formula, right: Formula) -> Formula:
    general = ON_VALUES[sign]
    quick = ON_FLOATS.get(sign, general)

    def operate(row: int) -> Any:
        a, b = left(row), right(row)
        return quick(a, b) if type(a) is float and type(b) is float else general(a, b)

    return operate


def _call(node: Node, run: CellRun, arrays: bool) -> Formula:
    name = node.text
    if name in OF_LISTS or name in OF_RANGES:
        function = OF_LISTS.get(name) or OF_RANGES[name]
        parts = [_argument(part, run, name) for part in node.parts]
    elif name in OF_VALUES:
        arrays = arrays and name != "N"  # Excel does not apply N cell by cell, even inside SUMPRODUCT.
        function = partial(each, OF_VALUES[name]) if arrays else OF_VALUES[name]
        parts = [_compile(part, run, arrays) for part in node.parts]
        if name == "ISNUMBER":
            parts = [_if_error(parts[0], lambda row: None)]
    else:
        branch: Any = _if if name == "IF" else _if_error
        return branch(*(_compile(part, run, arrays=False) for part in node.parts))
    return lambda row: function(*[part(row) for part in parts])


def _argument(node: Node, run: CellRun, function: str) -> Formula:
    if node.kind in _REFERENCES:
        reference = run.scope.resolve(node.text, run.table)
        if reference.is_range or function in OF_LISTS:
            return reference.cells
    return _compile(node, run, arrays=function == "SUMPRODUCT")


def _if(test: Formula, then: Formula, otherwise: Formula = lambda row: False) -> Formula:
    return lambda row: then(row) if number(test(row)) else otherwise(row)


def _if_error(attempt: Formula, fallback: Formula) -> Formula:
    def guarded(row: int) -> Any:
        try:
            return attempt(row)
        except WorkbookError:
            raise
        except FAULTS:
            return fallback(row)

    return guarded

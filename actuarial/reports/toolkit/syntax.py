"""Formula templates as tokens and as trees, with Excel's precedence: -2^2 is 4 and 2^3^2 is 64."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from actuarial.reports.toolkit.functions import FUNCTIONS
from actuarial.reports.toolkit.values import COMPARISONS, WorkbookError

_TOKEN = re.compile(
    r"""\s*(?:(?P<text>"(?:[^"]|"")*")|(?P<number>\d+\.?\d*(?:[eE][-+]?\d+)?)|(?P<reference>\[[^\]]*\])
    |(?P<call>[A-Za-z][\w.]*\()|(?P<truth>(?:TRUE|FALSE)\b)|(?P<name>[A-Za-z_]\w*)
    |(?P<sign><=|>=|<>|[-+*/^&=<>(),])|(?P<stray>\S))""",
    re.VERBOSE,
)
_BINDING = {**dict.fromkeys(COMPARISONS, 1), "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_LONGEST_LITERAL = 255
_END = "<end>"


@dataclass(frozen=True)
class Node:
    """A token of one of `_TOKEN`'s kinds, with its operands or arguments once parsed."""

    kind: str
    text: str
    parts: tuple[Node, ...] = ()


@lru_cache(maxsize=4096)
def tokens(template: str) -> tuple[Node, ...]:
    """The template's pieces, without the spaces between them."""
    found = tuple(Node(str(m.lastgroup), m[0].strip()) for m in _TOKEN.finditer(template.removeprefix("=")))
    for token in found:
        if token.kind == "call" and token.text[:-1] not in FUNCTIONS:
            raise WorkbookError("{function} is not among the functions allowed", function=token.text[:-1])
        if token.kind == "text" and len(token.text) - 2 > _LONGEST_LITERAL:
            raise WorkbookError("{text} is too long for a formula", text=token.text)
    return found


def parse(template: str) -> Node:
    """The template's tree."""
    rest = [Node("end", _END), *reversed(tokens(template))]
    try:
        tree = _expression(rest)
        _take(rest, _END)
    except SyntaxError as error:
        raise WorkbookError("{token} was not expected in {formula}", token=error, formula=template) from None
    return tree


def _take(rest: list[Node], wanted: str) -> None:
    if rest[-1].text != wanted:
        raise SyntaxError(rest[-1].text)
    rest.pop()


def _expression(rest: list[Node], above: int = 0) -> Node:
    left = _operand(rest)
    while _BINDING.get(rest[-1].text, 0) > above:
        sign = rest.pop().text
        left = Node("sign", sign, (left, _expression(rest, _BINDING[sign])))
    return left


def _operand(rest: list[Node]) -> Node:
    token = rest.pop()
    if token.text == "-":
        return Node("sign", "-", (Node("number", "0"), _operand(rest)))
    if token.text == "+":
        return _operand(rest)
    if token.text == "(":
        inner = _expression(rest)
        _take(rest, ")")
        return inner
    if token.kind == "call":
        arguments = [_expression(rest)]
        while rest[-1].text == ",":
            rest.pop()
            arguments.append(_expression(rest))
        _take(rest, ")")
        return Node("call", token.text[:-1], tuple(arguments))
    if token.kind in ("sign", "stray", "end"):
        raise SyntaxError(token.text)
    return token

"""Formulas put together from parts, leaving out factors of 1 and terms of 0."""

from __future__ import annotations

import re


class Ref(str):
    """A column's cell in the formula's own row, `[table.key]`, and the other ways to refer to that column."""

    @property
    def key(self) -> str:
        return self[1:-1]

    @property
    def before(self) -> str:
        return f"[{self.key}-1]"

    @property
    def after(self) -> str:
        """The next row's number, or 0 below the term."""
        return f"N([{self.key}+1])"

    @property
    def first(self) -> str:
        return f"[{self.key}@0]"

    @property
    def all(self) -> str:
        return f"[{self.key}:]"


def times(*factors: str) -> str:
    """The product."""
    if "0" in factors:
        return "0"
    kept = [factor for factor in factors if factor != "1"]
    return kept[0] if len(kept) == 1 else "*".join(map(bracketed, kept)) or "1"


def plus(*terms: str) -> str:
    """The sum."""
    return "+".join(term for term in terms if term != "0") or "0"


def minus(term: str, *taken: str) -> str:
    """The term less the others."""
    return "-".join([term, *(bracketed(item) for item in taken if item != "0")])


def over(numerator: str, denominator: str) -> str:
    """The quotient."""
    if numerator == "0" or denominator == "1":
        return numerator
    return f"{bracketed(numerator)}/{bracketed(denominator, '[-+*/]')}"


def only_if(conditions: list[str], formula: str) -> str:
    """The formula where all the conditions hold, and else 0."""
    test = conditions[0] if len(conditions) == 1 else f"AND({','.join(conditions)})"
    return f"IF({test},{formula},0)"


def pick(function: str, *arguments: str) -> str:
    """MIN or MAX, unless there is only one argument."""
    kept = list(dict.fromkeys(arguments))
    return kept[0] if len(kept) == 1 else f"{function}({','.join(kept)})"


def bracketed(formula: str, signs: str = "[-+]") -> str:
    """The formula in parentheses, if one of the signs stands outside any that it has."""
    bare, found = re.sub(r"\[[^\]]*\]", "x", formula), 1
    while found:
        bare, found = re.subn(r"\([^()]*\)", "x", bare)
    return f"({formula})" if re.search(signs, bare) else formula

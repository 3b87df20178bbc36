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


class Expression:
    """A formula that Python's operators extend, so that `products.amounts` writes Excel as it computes arrays."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __str__(self) -> str:
        return self.text

    def __add__(self, other: object) -> Expression:
        return Expression(plus(self.text, written(other)))

    def __radd__(self, other: object) -> Expression:
        return Expression(plus(written(other), self.text))

    def __sub__(self, other: object) -> Expression:
        return Expression(minus(self.text, written(other)))

    def __rsub__(self, other: object) -> Expression:
        return Expression(minus(written(other), self.text))

    def __mul__(self, other: object) -> Expression:
        return Expression(times(self.text, written(other)))

    def __rmul__(self, other: object) -> Expression:
        return Expression(times(written(other), self.text))

    def __truediv__(self, other: object) -> Expression:
        return Expression(over(self.text, written(other)))

    def __rtruediv__(self, other: object) -> Expression:
        return Expression(over(written(other), self.text))

    def __pow__(self, other: object) -> Expression:
        return Expression(power(self.text, written(other)))

    def __rpow__(self, other: object) -> Expression:
        return Expression(power(written(other), self.text))

    def __floordiv__(self, other: object) -> Expression:
        return Expression(f"INT({self / other})")

    def __mod__(self, other: object) -> Expression:
        return Expression(f"MOD({self},{written(other)})")

    def __lt__(self, other: object) -> Expression:
        return Expression(f"{self}<{written(other)}")

    def __ge__(self, other: object) -> Expression:
        return Expression(f"{self}>={written(other)}")

    def __eq__(self, other: object) -> Expression:  # type: ignore[override]
        return Expression(f"{self}={written(other)}")

    def __bool__(self) -> bool:
        raise TypeError("A formula has no value until it is calculated. Use only_if.")


def written(value: object) -> str:
    """A number or an `Expression` as it stands in a formula."""
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def times(*factors: str) -> str:
    """The product."""
    if "0" in factors:
        return "0"
    kept = [factor for factor in factors if factor != "1"]
    return kept[0] if len(kept) == 1 else "*".join(map(bracketed, kept)).replace("*1/", "/") or "1"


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


def power(base: str, exponent: str) -> str:
    """The base raised to the exponent."""
    return "1" if base == "1" else "^".join(bracketed(part, "[-+*/^]") for part in (base, exponent))


def pick(function: str, *arguments: object) -> str:
    """MIN, MAX or AND, unless there is only one argument."""
    kept = list(dict.fromkeys(map(written, arguments)))
    return kept[0] if len(kept) == 1 else f"{function}({','.join(kept)})"


def bracketed(formula: str, signs: str = "[-+]") -> str:
    """The formula in parentheses, if one of the signs stands outside any that it has."""
    bare, found = re.sub(r"\[[^\]]*\]", "x", formula), 1
    while found:
        bare, found = re.subn(r"\([^()]*\)", "x", bare)
    return f"({formula})" if re.search(signs, bare) else formula

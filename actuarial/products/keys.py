"""How a product's key is declared and checked, and errors that name the key.

A key is declared once, as a field: `growth: Annotated[Rate, About(help, "crecimiento")] = 0.0`. Its validation,
its column in the input workbook and its row in docs/products.md all come from that.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Any, Literal, Self, TypeVar, get_args, get_origin

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator
from pydantic.fields import FieldInfo
from pydantic_core import CoreSchema, ErrorDetails, core_schema

from actuarial.choices import Choices
from actuarial.core.calendar import as_date
from actuarial.core.quantities import Unit
from actuarial.errors import InputError, suggestion
from actuarial.options import Range
from actuarial.text import Text, filled, joined

Key = tuple[str | int, ...]

T = TypeVar("T")

MAX_YEARS = 150
MAX_AMOUNT = 1e15


class BadKey(InputError):
    """A fault at one key of a product. Positions in lists count from 0 in `key` and from 1 in the message."""

    def __init__(self, key: Key, problem: str) -> None:
        path = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)
        super().__init__(joined(path.lstrip("."), problem, by=": "))
        self.key, self.problem = key, problem


@dataclass(frozen=True, eq=False)
class About:
    """What a key means. With a `spanish` heading it is also a column of the input workbook.

    The headings are file format. The English one is the key, unless `column` gives another.
    """

    help: Text
    spanish: str | None = None
    _: KW_ONLY
    column: str | None = None
    holds: Literal["table", "interest"] | None = None
    """What the key names, for the reader to look up."""
    required: bool = False
    """Needed wherever it applies, although its field has a default."""


@dataclass(frozen=True)
class KeyRange(Range):
    """The numbers that a key may take, and their unit. It checks the field that it annotates."""

    unit: Unit = "factor"

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_after_validator_function(self._check, handler(source))

    def _check(self, value: float) -> float:
        if value in self:
            return value
        is_decimal = self.unit in ("rate", "share")
        cure = Text("Write a decimal: 0.035 for 3.5%.") if is_decimal else Text("Correct it.")
        given = quoted(value).removesuffix(".0")
        raise BadKey((), Text("{value} is not {range}. {cure}", value=given, range=self.text, cure=cure))


def declared(field: FieldInfo, kind: type[T]) -> T | None:
    """The part of a key's declaration that is of this class, however deep in its type."""
    parts = (*field.metadata, *type_parts(field.annotation))
    return next((part for part in parts if isinstance(part, kind)), None)


def type_parts(annotation: Any) -> Iterator[Any]:
    """An annotation, and everything within it."""
    yield get_origin(annotation) or annotation
    for argument in get_args(annotation):
        yield from type_parts(argument)


def quoted(value: object) -> str:
    """A key's value as a message shows it."""
    return repr(value)[:60]


def _as_tuple(value: Any) -> Any:
    return tuple(value) if isinstance(value, list | tuple) else (value,)


def _frequency(times: int) -> int:
    if times not in _FREQUENCIES.spellings:
        raise BadKey((), Text("{times} times a year is not supported. Give 1, 2, 4 or 12.", times=times))
    return times


def _as_day(value: Any) -> dt.date:
    try:
        day = as_date(value)
    except InputError as error:
        raise BadKey((), error.message) from None
    if not 1850 <= day.year <= 2450:
        raise BadKey((), Text("{day} is not in the years 1850 to 2450. Correct it.", day=day))
    return day


Listed = BeforeValidator(_as_tuple)
"""One value stands for a list of one."""

_FREQUENCIES = Choices.codes(1, 2, 4, 12)
Frequency = Annotated[int, AfterValidator(_frequency), _FREQUENCIES]
Rate = Annotated[float, KeyRange(-1, 1, "rate", above=True, below=True)]
Proportion = Annotated[float, KeyRange(0, 1, "share")]
Years = Annotated[int, KeyRange(0, MAX_YEARS, "years")]
Term = Annotated[int, KeyRange(1, MAX_YEARS, "years")]
Money = Annotated[float, KeyRange(0, MAX_AMOUNT, "money")]
Day = Annotated[dt.date, BeforeValidator(_as_day)]
CalendarMonth = Annotated[int, KeyRange(1, 12, "integer")]
CalendarYear = Annotated[int, KeyRange(1850, 2300, "integer")]


class Keys(BaseModel):
    """A frozen table of a product file. Only numpy's scalars are coerced, and an unknown key is an error."""

    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys_only(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        for key in map(str, given):
            if key not in cls.model_fields:
                raise BadKey((key,), Text("unknown key. {hint}", hint=suggestion(key, cls.model_fields)))
        return {key: value.item() if isinstance(value, np.generic) else value for key, value in given.items()}

    @classmethod
    def checked(cls, given: Mapping[str, Any], at: Key = ()) -> Self:
        """The keys as an object, or a `BadKey` for the first fault."""
        try:
            return cls.model_validate(dict(given))
        except ValidationError as error:
            raise _explain(error.errors()[0], at) from None

    def refuse(self, keys: Iterable[str], reason: Text) -> None:
        """Refuse the first of these keys that was given."""
        for key in keys:
            if key in self.model_fields_set:
                raise BadKey((key,), Text("{reason}. Remove {key}.", reason=reason, key=key))


_WANTED = {
    "int_type": Text("a whole number, without quotes or decimals"),
    "float_type": Text("a number, without quotes"),
    "finite_number": Text("a finite number"),
    "bool_type": Text("true or false"),
    "string_type": Text("text in quotes"),
    "model_type": Text("a table of keys"),
    "too_short": Text("at least one entry"),
    "too_long": Text("at most {max_length} entries"),
}
"""By pydantic's type of error, whose own words are English only."""


def _explain(detail: ErrorDetails, at: Key) -> BadKey:
    key, context, value = (*at, *detail["loc"]), detail.get("ctx", {}), quoted(detail["input"])
    if isinstance(cause := context.get("error"), BadKey):
        return BadKey((*key, *cause.key), cause.problem)
    if detail["type"] == "missing":
        return BadKey(key, Text("this key is missing. Add it."))
    if detail["type"] == "literal_error":
        choices = context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        hint = suggestion(str(detail["input"]), choices)
        return BadKey(key, Text("{value} is not known. {hint}", value=value, hint=hint))
    wanted = filled(_WANTED.get(detail["type"], Text("another value")), **context)
    return BadKey(key, Text("{value} is not allowed. Give {wanted}.", value=value, wanted=wanted))

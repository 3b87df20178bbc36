"""Checked groups of keys, and errors that name the key."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from actuarial.errors import InputError, suggestion
from actuarial.text import Text, joined

Key = tuple[str | int, ...]

MAX_YEARS = 150
MAX_AMOUNT = 1e15


class BadKey(InputError):
    """A fault at one key of a product. Positions in lists count from 0 in `key` and from 1 in the message."""

    def __init__(self, key: Key, problem: str) -> None:
        super().__init__(key, problem)
        self.key, self.problem = key, problem

    @property
    def message(self) -> str:
        path = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in self.key)
        return joined(path.lstrip("."), self.problem, by=": ")


def _as_tuple(value: Any) -> Any:
    return tuple(value) if isinstance(value, list | tuple) else (value,)


def _frequency(value: int) -> int:
    if value not in (1, 2, 4, 12):
        raise BadKey((), Text("{value} times a year is not supported. Give 1, 2, 4 or 12.", value=value))
    return value


def _rate(value: float) -> float:
    if not -1 < value < 1:
        raise BadKey(
            (), Text("{value:g} is not between -1 and 1. Write a decimal: 0.035 for 3.5%.", value=value)
        )
    return value


def _proportion(value: float) -> float:
    if not 0 <= value <= 1:
        raise BadKey((), Text("{value:g} is not from 0 to 1. Write a decimal: 0.035 for 3.5%.", value=value))
    return value


Listed = BeforeValidator(_as_tuple)
"""One value stands for a list of one."""

Frequency = Annotated[int, AfterValidator(_frequency)]
Rate = Annotated[float, AfterValidator(_rate)]
Proportion = Annotated[float, AfterValidator(_proportion)]
Money = Annotated[float, Field(ge=0, le=MAX_AMOUNT)]
Years = Annotated[int, Field(ge=0, le=MAX_YEARS)]
Term = Annotated[int, Field(ge=1, le=MAX_YEARS)]


class Keys(BaseModel):
    """A frozen table of a product file. Only numpy's scalars are coerced, and an unknown key is an error."""

    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys_only(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        for key in given:
            if key not in cls.model_fields:
                raise BadKey(
                    (str(key),), Text("unknown key. {hint}", hint=suggestion(str(key), cls.model_fields))
                )
        return {key: value.item() if isinstance(value, np.generic) else value for key, value in given.items()}

    @classmethod
    def checked(cls, given: Mapping[str, Any], at: Key = ()) -> Self:
        """The keys as an object, or a `BadKey` for the first fault."""
        try:
            return cls.model_validate(dict(given))
        except ValidationError as error:
            raise _explain(error.errors()[0], at) from None

    def refuse(self, keys: str, reason: str) -> None:
        """Refuse the first of these space-separated keys that was given."""
        for key in keys.split():
            if key in self.model_fields_set:
                raise BadKey((key,), Text("{reason}. Remove {key}.", reason=reason, key=key))


def _explain(detail: ErrorDetails, at: Key) -> BadKey:
    key, context = (*at, *detail["loc"]), detail.get("ctx", {})
    if isinstance(cause := context.get("error"), BadKey):
        return BadKey((*key, *cause.key), cause.problem)
    if detail["type"] == "missing":
        return BadKey(key, Text("this key is missing. Add it."))
    value = repr(detail["input"])[:60]
    if detail["type"] == "literal_error":
        choices = context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return BadKey(
            key,
            Text("{value} is not known. {hint}", value=value, hint=suggestion(str(detail["input"]), choices)),
        )
    wanted = {
        "int_type": "a whole number, without quotes or decimals",
        "float_type": "a number, without quotes",
        "bool_type": "true or false",
        "string_type": "text in quotes",
        "model_type": "a table of keys",
        "too_short": "at least one entry",
    }.get(detail["type"], detail["msg"].replace("Input should be", "a value that is"))
    return BadKey(key, Text("{value} is not allowed. Give {wanted}.", value=value, wanted=wanted))

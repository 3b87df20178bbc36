"""The one declaration of a command's option. Its check, flag, help and row in the docs all come from it.

    max_ria: Annotated[float | None, Option(Text("A cap on RIA."), "years", Range(0, 100))] = None

The annotation gives the type: a number, a switch, a `Literal` of choices, or text. A type from a module that is slow
to import is written in quotes, and is text on the command line unless the option has a `parse`.
"""

from __future__ import annotations

import functools
import inspect
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from types import UnionType
from typing import Any, Literal, NamedTuple, TypeVar, Union, get_args, get_origin

from actuarial.core.quantities import UNITS, Unit
from actuarial.errors import InputError, as_argument, flag, suggestion
from actuarial.text import Text, filled, joined

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Range:
    """From `low` to `high`, both included unless `above` or `below` leaves one out."""

    low: float
    high: float = math.inf
    _: KW_ONLY
    above: bool = False
    below: bool = False

    def __contains__(self, value: Any) -> bool:
        try:
            on_an_open_end = (self.above and value == self.low) or (self.below and value == self.high)
            return self.low <= value <= self.high and math.isfinite(value) and not on_an_open_end
        except (TypeError, OverflowError):
            return False

    @property
    def text(self) -> Text:
        low, high = _as_typed(self.low), _as_typed(self.high)
        if self.high == math.inf:
            return Text("above {low}", low=low) if self.above else Text("{low} or more", low=low)
        if not (self.above or self.below):
            return Text("from {low} to {high}", low=low, high=high)
        start = Text("above {low}", low=low) if self.above else Text("at least {low}", low=low)
        end = Text("below {high}", high=high) if self.below else Text("at most {high}", high=high)
        return Text("{start} and {end}", start=start, end=end)


@dataclass(frozen=True, repr=False)
class Option:
    """What an annotation does not say of a parameter. In a list or a mapping, `within` holds for each value."""

    help: Text
    unit: Unit | None = None
    within: Range | None = None
    _: KW_ONLY
    parse: Callable[[Any], Any] | None = None
    """From the words typed to the argument. It raises ValueError for what it does not understand."""
    example: str = ""
    """A value as it is typed."""
    repeated: bool = False
    """The flag may be given several times, and `parse` gets the list of its values."""
    default: str = ""
    """What leaving it out means, where the parameter's default does not say."""
    metavar: str = ""
    flag: str = ""
    """Only where the flag is not the parameter's own name."""

    def __repr__(self) -> str:
        return "Option"  # It would fill the signature that help() prints, and the docstring lists it.


class Parameter(NamedTuple):
    """A declared option, with what the function's signature says of it."""

    name: str
    kind: Any
    """bool, int, float or str; or a tuple of choices."""
    default: Any
    positional: bool
    option: Option

    @property
    def flag(self) -> str:
        return self.option.flag or str(flag(self.name))

    @property
    def choices(self) -> tuple[str, ...]:
        return self.kind if isinstance(self.kind, tuple) else ()

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty

    @property
    def allowed(self) -> Text:
        """The unit and the range."""
        option = self.option
        return joined(UNITS.get(option.unit), option.within.text if option.within else None)

    @property
    def when_left_out(self) -> str:
        """The default as it would be typed; empty if there is none to speak of."""
        if self.option.default or self.required or self.default is False or self.default in (None, ()):
            return self.option.default
        return ",".join(map(_as_typed, self.default if isinstance(self.default, tuple) else [self.default]))

    def checked(self, given: Any) -> Any:
        """The value to use. One that is not among the choices, or is out of range, is refused."""
        if given is None or (
            self.choices and self.default is None and isinstance(given, str | bool) and not given
        ):
            return self.default if self.kind is not str and not self.required else None
        option, within = filled(self.flag), self.option.within
        if self.choices and given not in self.choices:
            hint = suggestion(str(given), self.choices)
            raise InputError("{option} '{given}' is not known. {hint}", option=option, given=given, hint=hint)
        for value in _values(given) if within else ():
            if within and value not in within:
                raise InputError(
                    "{option} {value} is out of range. Give {allowed}.{hint}",
                    option=option,
                    value=_as_typed(value) if isinstance(value, Real) else repr(value),
                    allowed=self.allowed,
                    hint=self._as_percentage(value),
                )
        if self.kind is int and within and given != int(given):
            raise InputError(
                "{option} {value} is not a whole number. Round it.", option=option, value=_as_typed(given)
            )
        return int(given) if self.kind is int and within else given

    def _as_percentage(self, value: Any) -> str:
        """The usual slip is a percentage where a decimal is asked for."""
        if (
            self.option.unit == "rate"
            and isinstance(value, int | float)
            and value / 100 in (self.option.within or ())
        ):
            return Text(" Write {decimal} for {percent:g}%.", decimal=_as_typed(value / 100), percent=value)
        return ""


class Command(NamedTuple):
    """What the command line needs to know of a public function."""

    function: Callable[..., Any]
    help: Text
    parameters: tuple[Parameter, ...]
    reading: tuple[str, ...]
    """The fields of `ReadOptions` that its files can leave open, beside the decimal mark and the encoding."""
    writes_flows: bool


DECLARED: dict[str, Command] = {}
"""The commands whose modules have been imported."""


def command(
    help: Text, *, reading: tuple[str, ...] = (), writes_flows: bool = False
) -> Callable[[Function], Function]:
    """Make a function a command: each call is checked against its options, and its docstring lists them."""

    def declare(function: Any) -> Any:
        declared = parameters_of(function)

        @functools.wraps(function)
        def checked(*positional: Any, **named: Any) -> Any:
            for parameter in declared:  # A positional argument is a file or a name, which its reader checks.
                if parameter.name in named:
                    named[parameter.name] = parameter.checked(named[parameter.name])
            return function(*positional, **named)

        lines = (
            f"{parameter.name}: {described(parameter).render('en', as_argument)}" for parameter in declared
        )
        checked.__doc__ = "\n".join([inspect.getdoc(function) or "", "", *lines])
        DECLARED[function.__name__] = Command(checked, help, declared, reading, writes_flows)
        return checked

    return declare


def parameters_of(function: Callable[..., Any]) -> tuple[Parameter, ...]:
    """The parameters of a function or a dataclass that are annotated with an `Option`."""
    return tuple(
        Parameter(name, _kind(found.annotation), found.default, found.kind is not found.KEYWORD_ONLY, option)
        for name, found in inspect.signature(function).parameters.items()
        for option in get_args(found.annotation)[1:]
        if isinstance(option, Option)
    )


def described(parameter: Parameter) -> Text:
    """The help, then the unit and range, and the default."""
    default = parameter.when_left_out and Text("default: {default}", default=parameter.when_left_out)
    details = joined(parameter.allowed, default, by="; ")
    return joined(parameter.option.help, details and Text("[{details}]", details=details), by=" ")


def _kind(annotation: Any) -> Any:
    stated = get_args(annotation)[0]
    kinds = get_args(stated) if get_origin(stated) in (Union, UnionType) else (stated,)
    first, *others = (kind for kind in kinds if kind is not type(None))
    if not others and get_origin(first) is Literal:
        return get_args(first)
    return first if not others and first in (bool, int, float) else str


def _values(given: Any) -> list[Any]:
    """Each number of a list or a mapping. In a list it may be written as text."""
    if isinstance(given, Mapping):
        return list(given.values())
    if isinstance(given, str) or not isinstance(given, Collection) or getattr(given, "ndim", None) == 0:
        return [given]
    try:
        return [float(value) if isinstance(value, str) else value for value in given]
    except ValueError:
        return list(given)


def _as_typed(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)

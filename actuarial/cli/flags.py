"""A command's flags, from its declaration; and from the words typed to its arguments.

Typer only splits the words. They are converted and refused here, so that every message can be translated.
"""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import actuarial
from actuarial.api.common_options import LanguageOption
from actuarial.cli.terminal import complain
from actuarial.errors import InputError, suggestion
from actuarial.options import DECLARED, Command, Option, Parameter, parameters_of
from actuarial.readers.options import READ_OPTIONS, ReadOptions
from actuarial.text import Text, filled, joined


@dataclass(frozen=True, kw_only=True)
class Outputs:
    """The flags that say where the answer goes. In Python, `save` and `to_dict` do their work."""

    output: Annotated[
        Path | None,
        Option(
            Text("Write a workbook (.xlsx) or the main table (.csv, .parquet)."), parse=Path, metavar="FILE"
        ),
    ] = None
    flows: Annotated[
        Path | None,
        Option(Text("Write the flows file that risk, immunize and comply read."), parse=Path, metavar="FILE"),
    ] = None
    rejects: Annotated[
        Path | None,
        Option(
            Text("Where --skip-invalid lists the bad rows."),
            parse=Path,
            default="NAME-rejected.csv",
            metavar="FILE",
        ),
    ] = None
    by_scenario: Annotated[
        Path | None,
        Option(
            Text("Write each policy's results under each stress and scenario (.csv, .parquet)."),
            parse=Path,
            metavar="FILE",
        ),
    ] = None
    lang: LanguageOption = None
    json: Annotated[bool, Option(Text("Print only JSON."))] = False


OUTPUTS = parameters_of(Outputs)


def declaration(name: str) -> Command:
    getattr(actuarial, name)  # Importing its module declares it.
    return DECLARED[name]


def shared_flags(command: Command) -> tuple[tuple[Parameter, ...], tuple[Parameter, ...]]:
    """Those of `Outputs` and of `ReadOptions` that the command takes."""
    taken = inspect.signature(command.function).parameters
    reads = "reading" in taken
    has = {
        "output": command.function.__name__ != "init",
        "flows": command.writes_flows,
        "rejects": "skip_invalid" in taken,
        "by_scenario": "by_scenario" in taken,
        "lang": "lang" not in taken,
    }
    settled = ("decimal", "encoding", *command.reading) if reads else ()
    return (
        tuple(parameter for parameter in OUTPUTS if has.get(parameter.name, True)),
        tuple(parameter for parameter in READ_OPTIONS if parameter.name in settled),
    )


def all_flags(command: Command) -> list[Parameter]:
    outputs, reading = shared_flags(command)
    return [parameter for parameter in (*command.parameters, *outputs, *reading) if not parameter.positional]


def spellings(parameter: Parameter) -> list[str]:
    return ["-o", parameter.flag] if parameter.name == "output" else [parameter.flag]


def argument_name(parameter: Parameter) -> str:
    """A positional argument's name in the help."""
    return parameter.option.metavar or parameter.name.upper()


def typer_function(command: Command, run: Callable[[dict[str, Any], Outputs], None]) -> Callable[..., None]:
    """A function whose signature tells Typer the flags, and which calls `run(arguments, outputs)`."""
    outputs, reading = shared_flags(command)
    flags = all_flags(command)

    def typed(context: typer.Context, **words: Any) -> None:
        arguments: dict[str, Any] = _positional(command, context.args, flags)
        arguments |= _converted(
            [parameter for parameter in command.parameters if not parameter.positional], words
        )
        if reading:
            arguments["reading"] = ReadOptions(**_converted(reading, words))
        run(arguments, Outputs(**_converted(outputs, words)))

    annotations: dict[str, Any] = {"context": typer.Context}
    for parameter in flags:
        kind = bool if parameter.kind is bool else list[str] | None
        annotations[parameter.name] = Annotated[kind, typer.Option(*spellings(parameter))]
    typed.__annotations__ = annotations
    typed.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
            for name, annotation in annotations.items()
        ]
    )
    return typed


def _positional(command: Command, words: Sequence[str], flags: Sequence[Parameter]) -> dict[str, str]:
    """The words that are no flag or flag's value. One like -0.01 is a rate."""
    for word in words:
        if word.startswith("-") and word.lstrip("-")[:1].isalpha() and not Path(word).exists():
            hint = suggestion(word.partition("=")[0], (parameter.flag for parameter in flags))
            raise InputError("There is no option {word}. {hint}", word=word, hint=hint)
    wanted = [parameter for parameter in command.parameters if parameter.positional]
    for word in words[len(wanted) :]:
        raise InputError(
            "'{word}' is one argument too many. Put it after its flag, or in quotes if it has spaces.",
            word=word,
        )
    for parameter in wanted[len(words) :]:
        if parameter.required:
            raise InputError(
                "{name} is missing. {help}", name=argument_name(parameter), help=parameter.option.help
            )
    return {parameter.name: word for parameter, word in zip(wanted, words, strict=False)}


def _converted(parameters: Sequence[Parameter], words: Mapping[str, Any]) -> dict[str, Any]:
    """What was not typed is left to the function's own default."""
    for parameter in parameters:
        if parameter.required and not words[parameter.name]:
            raise InputError(
                "{name} is missing. {help}", name=filled(parameter.flag), help=_help_with_example(parameter)
            )
    return {found.name: _argument(found, words[found.name]) for found in parameters if words[found.name]}


def _argument(parameter: Parameter, given: Any) -> Any:
    """`given` is True for a switch, and else the list of the values typed. Of a single value, the last counts."""
    if parameter.kind is bool:
        return given
    option = parameter.option
    typed = given if option.repeated else given[-1]
    if parameter.choices:
        chosen = next((choice for choice in parameter.choices if choice.lower() == typed.lower()), typed)
        return parameter.checked(chosen or " ")  # Typed, an empty word is a slip, and not "left out".
    if option.unit == "money" and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", typed):
        warning = Text("{option} {typed} is read with a decimal point. For thousands, write {whole}.")
        complain(
            Text("warning"), filled(warning, option=parameter.flag, typed=typed, whole=typed.replace(".", ""))
        )
    try:
        parse = option.parse or (
            list if option.repeated else _whole_number if parameter.kind is int else parameter.kind
        )
        return parse(typed)
    except InputError as error:
        raise InputError(joined(filled(parameter.flag), error.message, by=": ")) from None
    except ValueError:
        shown = " ".join(typed) if option.repeated else typed
        raise InputError(
            "{option} '{given}' cannot be read. {cure}",
            option=filled(parameter.flag),
            given=shown,
            cure=_cure(parameter),
        ) from None


def _whole_number(text: str) -> int:
    """40, or 40.0 as a spreadsheet exports it."""
    return int(re.sub(r"\.0{1,2}$", "", text.strip()))


def _help_with_example(parameter: Parameter) -> Text:
    return joined(parameter.option.help, parameter.option.example and _cure(parameter), by=" ")


def _cure(parameter: Parameter) -> Text:
    if parameter.option.example:
        return Text("Write it as in {example}.", example=f"{parameter.flag} {parameter.option.example}")
    if parameter.kind is int:
        return Text("Write a whole number.")
    return Text("Write a number with no thousands mark, and a point for any decimals.")

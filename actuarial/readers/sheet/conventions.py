"""The conventions that a file must show, or an option settle: the decimal mark, the date order, and M."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from actuarial.errors import InputError
from actuarial.readers.options import ReadOptions
from actuarial.text import Text, alternatives, filled


@dataclass
class Convention:
    """What a whole file has shown of one convention. The answer never depends on where chunks are cut."""

    flag: str
    meanings: dict[str, Text]
    """Each answer, as a message describes it."""
    ambiguity: Text
    option: str | None
    may_mix: bool = False
    """Whether a file may show both answers, so long as no cell depends on which holds."""
    evidence: dict[str, Text] = field(default_factory=dict)
    """For each answer, the first cell met that only it can read."""
    ambiguous_cell: Text | None = None
    """The first cell met that the answers read differently."""
    presumed: str | None = None
    """The answer to take, with a warning, if no cell shows one. The first cell that fits it ill clears it."""

    @property
    def is_presumed(self) -> bool:
        """Whether cells were read by presumption alone."""
        return bool(self.presumed and self.ambiguous_cell and not (self.evidence or self.option))

    @property
    def shown(self) -> str | None:
        """An answer whose cells can tell us nothing more."""
        if self.option is not None:
            return self.option if self.option in self.evidence else None
        return next(iter(self.evidence), None)

    @property
    def needs_more(self) -> bool:
        """Whether the rest of the file could change how the cells met so far are read."""
        return self.shown is None and bool(self.evidence if self.option else self.ambiguous_cell)

    def answer(self) -> str | None:
        """The convention to read by, or None if nothing has depended on it.

        An option applies to every file of a command, so it gives way to a file that shows only the other
        convention and has no ambiguous cell.
        """
        if self.may_mix and not self.ambiguous_cell:
            return None
        if self.is_presumed:
            return self.presumed
        if self.option is None and len(self.evidence) > 1:
            first, second = map(self._shown_by, self.evidence)
            raise InputError(
                "{first}, but {second}. Correct one, or say which is right with {options}.",
                first=first,
                second=second,
                options=self._options,
            )
        if self.shown or not self.evidence:
            if self.ambiguous_cell and not (self.shown or self.option):
                raise InputError(
                    "{cell} {ambiguity}, and nothing else in the file shows which. Give {options}.",
                    cell=self.ambiguous_cell,
                    ambiguity=self.ambiguity,
                    options=self._options,
                )
            return self.shown or self.option
        [answer] = self.evidence
        if self.ambiguous_cell:
            raise InputError(
                "{evidence}, against {option}, so {cell} {ambiguity}. Correct the file or leave out the option.",
                evidence=self._shown_by(answer),
                option=self._as_option(self.option),
                cell=self.ambiguous_cell,
                ambiguity=self.ambiguity,
            )
        return answer

    @cached_property
    def against_option(self) -> Text:
        """What is wrong with a cell that only the other answer can read."""
        [other] = set(self.meanings) - {self.option}
        return Text(
            "{meaning}, against {option}. Correct it.",
            meaning=self.meanings[other],
            option=self._as_option(self.option),
        )

    def _as_option(self, answer: str | None) -> Text:
        """The option that gives this answer."""
        return filled(f"`{self.flag} {answer}`")

    def _shown_by(self, answer: str) -> Text:
        return Text("{cell} {meaning}", cell=self.evidence[answer], meaning=self.meanings[answer])

    @property
    def _options(self) -> Text:
        return alternatives([self._as_option(answer) for answer in self.meanings])


def conventions(options: ReadOptions) -> dict[str, Convention]:
    """A fresh record of each convention, by the kinds of column that depend on it."""
    decimal = Convention(
        "--decimal",
        {"point": Text("has a decimal point"), "comma": Text("has a decimal comma")},
        Text("is ambiguous: its mark may stand before decimals or between thousands"),
        options.decimal,
    )
    dates = Convention(
        "--date-order",
        {"day-first": Text("has the day first"), "month-first": Text("has the month first")},
        Text("is ambiguous: it reads both day-first and month-first"),
        options.date_order,
    )
    sexes = Convention(
        "--m-means",
        {"male": Text("implies that M is male"), "female": Text("implies that M is female (mujer)")},
        Text("is ambiguous: it may be masculino or mujer"),
        options.m_means,
        may_mix=True,
    )
    return {"date": dates, "sex": sexes} | dict.fromkeys(
        ("number", "numbers", "integer", "term", "rate", "probability", "share"), decimal
    )

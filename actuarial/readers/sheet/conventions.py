"""The conventions that a file must show, or an option settle: the decimal mark, the date order, and M."""

from __future__ import annotations

from dataclasses import dataclass, field

from actuarial.errors import InputError
from actuarial.readers.options import ReadOptions


@dataclass
class Convention:
    """What a whole file has shown of one convention. The answer never depends on where chunks are cut."""

    flag: str
    meanings: dict[str, str]
    """Each answer, as a message describes it."""
    ambiguity: str
    option: str | None
    may_mix: bool = False
    """Whether a file may show both answers, so long as no cell depends on which holds."""
    witnesses: dict[str, str] = field(default_factory=dict)
    """For each answer, the first cell met that only it can read."""
    doubt: str | None = None
    """The first cell met that the answers read differently."""
    presumed: str | None = None
    """The answer to take, with a warning, if no cell shows one. The first cell that fits it ill clears it."""

    @property
    def is_presumed(self) -> bool:
        """Whether cells were read by presumption alone."""
        return bool(self.presumed and self.doubt and not (self.witnesses or self.option))

    @property
    def shown(self) -> str | None:
        """An answer whose cells can tell us nothing more."""
        if self.option is not None:
            return self.option if self.option in self.witnesses else None
        return next(iter(self.witnesses), None)

    @property
    def needs_more(self) -> bool:
        """Whether the rest of the file could change how the cells met so far are read."""
        return self.shown is None and bool(self.witnesses if self.option else self.doubt)

    def answer(self) -> str | None:
        """The convention to read by, or None if nothing has depended on it.

        An option applies to every file of a command, so it gives way to a file that shows only the other
        convention and has no doubtful cell.
        """
        if self.may_mix and not self.doubt:
            return None
        if self.is_presumed:
            return self.presumed
        if self.option is None and len(self.witnesses) > 1:
            first, second = (f"{cell} {self.meanings[answer]}" for answer, cell in self.witnesses.items())
            raise InputError(
                "{first}, but {second}. Correct one, or say which is right with {flags}.",
                first=first,
                second=second,
                flags=self._flags,
            )
        if self.shown or not self.witnesses:
            if self.doubt and not (self.shown or self.option):
                raise InputError(
                    "{doubt} {ambiguity}, and nothing else in the file shows which. Give {flags}.",
                    doubt=self.doubt,
                    ambiguity=self.ambiguity,
                    flags=self._flags,
                )
            return self.shown or self.option
        [(answer, cell)] = self.witnesses.items()
        if self.doubt:
            raise InputError(
                "{cell} {meaning}, against {flag} {option}, so {doubt} {ambiguity}. "
                "Correct the file or leave out the option.",
                cell=cell,
                meaning=self.meanings[answer],
                flag=self.flag,
                option=self.option,
                doubt=self.doubt,
                ambiguity=self.ambiguity,
            )
        return answer

    @property
    def _flags(self) -> str:
        return " or ".join(f"{self.flag} {answer}" for answer in self.meanings)


def conventions(options: ReadOptions) -> dict[str, Convention]:
    """A fresh record of each convention, by the kinds of column that depend on it."""
    decimal = Convention(
        "--decimal",
        {"point": "has a decimal point", "comma": "has a decimal comma"},
        "is ambiguous: its mark may stand before decimals or between thousands",
        options.decimal,
    )
    dates = Convention(
        "--date-order",
        {"day-first": "has the day first", "month-first": "has the month first"},
        "is ambiguous: it reads both day-first and month-first",
        options.date_order,
    )
    sexes = Convention(
        "--m-means",
        {"male": "implies that M is male", "female": "implies that M is female (mujer)"},
        "is ambiguous: it may be masculino or mujer",
        options.m_means,
        may_mix=True,
    )
    return {"date": dates, "sex": sexes} | dict.fromkeys(
        ("number", "integer", "term", "rate", "probability"), decimal
    )

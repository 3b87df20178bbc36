"""Options that take several numbers."""

from __future__ import annotations

from actuarial.errors import InputError


def years_list(flag: str, text: str | None) -> list[float] | None:
    """The numbers in `1,2.5,10`, or None where the option was not given."""
    if text is None:
        return None
    try:
        return [float(item) for item in text.split(",")]
    except ValueError:
        raise InputError(
            f"{flag} '{text}': write years with commas between them, such as 1,2.5,10."
        ) from None

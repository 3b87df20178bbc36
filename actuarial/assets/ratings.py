"""Credit ratings: the letter grade that share limits go by, and the group that Spanish law goes by."""

from __future__ import annotations

import re

from actuarial.errors import InputError

GRADES = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC", "CC", "C", "D")
UNRATED = "NR"

SAME_GRADE = {"BAA": "BBB", "BA": "BB", "CAA": "CCC", "CA": "CC", "SD": "D", "RD": "D"}
"""Moody's letters, and a selective or restricted default."""
_NO_RATING = (UNRATED, "WR", "UNRATED", "SC")
_GROUPS = {"AAA": 1, "AA": 1, "A": 2, "BBB": 3, "BB": 4, "B": 5}
_LOWEST_GROUP = 6


def grade(rating: str) -> str:
    """The letter grade without its notch (BBB for BBB+ or Baa2), the lowest of several; NR if there is none."""
    letters = [SAME_GRADE.get(word, word) for word in re.findall("[A-Z]+", rating.upper())]
    return max((word for word in letters if word in GRADES), key=GRADES.index, default=UNRATED)


def rating_groups(ratings: str) -> tuple[int, ...]:
    """The group of each rating in a list such as 'AA-/Aa3'. Notches are ignored; 'NR' is no rating."""
    groups = []
    plain = re.sub(r"\(?\b(HIGH|LOW)\b\)?", "", ratings.upper().replace("−", "-").replace("–", "-"))
    for rating in filter(None, re.split(r"[\s/;,|]+", plain)):
        letters = re.sub(r"[-+123]$", "", rating)
        if letters in GRADES or letters in SAME_GRADE:
            groups.append(_GROUPS.get(grade(letters), _LOWEST_GROUP))
        elif letters not in _NO_RATING:
            raise InputError(
                "'{ratings}' is not a rating. Write such as AA-, Baa2, or A+/A1 for several; NR for none.",
                ratings=ratings,
            )
    return tuple(groups)

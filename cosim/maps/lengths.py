"""Lengths as people tag them."""

import re
from collections.abc import Mapping

STOREY_M = 3.0

_NUMBER = r"(\d{1,4}(?:[.,]\d+)?)"
_METRIC = re.compile(rf"{_NUMBER}\s*(?:m|meters?|metres?)?\.?")
_IMPERIAL = re.compile(rf"{_NUMBER}\s*(?:'|\u2032|ft|feet)\s*(?:{_NUMBER}\s*(?:\"|\u2033|''|in))?")
_TALLEST_M = 1000


def read_length_m(text: str) -> float:
    """0 if it cannot be read. Of several values or a range, the greatest counts.

    >>> [round(read_length_m(text), 2) for text in ("12 m", "12,5", "40'", "3;5", "tall")]
    [12.0, 12.5, 12.19, 5.0, 0.0]
    """
    length_m = max(map(_read_one_m, re.split(r";|(?<=\d)\s*-", text.lower())))
    return length_m if length_m <= _TALLEST_M else 0.0


def _read_one_m(text: str) -> float:
    text = text.strip().removeprefix("~")
    found = _METRIC.fullmatch(text) or _IMPERIAL.fullmatch(text)
    if not found:
        return 0.0
    first, *inches = (float(number.replace(",", ".")) for number in found.groups("0"))
    return (first + inches[0] / 12) * 0.3048 if inches else first


def read_height_m(
    tags: Mapping[str, str], length_key: str = "height", storeys_key: str = "levels"
) -> float:
    """0 if the tags do not say."""
    storeys = read_length_m(tags.get(f"building:{storeys_key}", ""))
    return read_length_m(tags.get(length_key, "")) or storeys * STOREY_M

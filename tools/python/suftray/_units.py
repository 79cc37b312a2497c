"""Numbers, sizes and durations, as ints or as the command line writes them."""

import operator
import re
from datetime import timedelta
from fractions import Fraction

from ._errors import UsageError

Size = int | str
Duration = int | str | timedelta

_NUMBER = r"(\d+(?:\.\d+)?)"
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400, "w": 604_800}
_TERM = _NUMBER + "([smhdw])"


def whole(name: str, value: int, most: int = 2**63 - 1) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an int, not {type(value).__name__}") from None
    if not 0 <= number <= most:
        raise UsageError(f"{name} must be from 0 to {most}, not {number}")
    return number


def size(name: str, value: Size) -> int:
    if not isinstance(value, str):
        return whole(name, value)
    if value.isdecimal():
        return whole(name, int(value))
    if match := re.fullmatch(_NUMBER + "([KMGT])(?:I?B)?", value.upper()):
        return whole(name, int(Fraction(match[1]) * 1024 ** " KMGT".index(match[2])))
    raise UsageError(f"{name} must be a number, perhaps with K, M or G, not {value!r}")


def seconds(name: str, value: Duration) -> int:
    if isinstance(value, timedelta):
        return whole(name, int(value.total_seconds()))
    if not isinstance(value, str):
        return whole(name, value)
    if value.isdecimal():
        return whole(name, int(value))
    if re.fullmatch(f"(?:{_TERM})+", value):
        terms = re.findall(_TERM, value)
        return whole(name, int(sum(Fraction(count) * _SECONDS[unit] for count, unit in terms)))
    raise UsageError(f"{name} must be a number with s, m, h or d, not {value!r}")

"""How the model checks, compares and shows values."""

from __future__ import annotations

import math
from numbers import Integral, Real

from routingmo.errors import InputError

# A sum this close to its limit fits: 0.1 + 0.2 is above 0.3 only in floating point.
TOLERANCE = 1e-11
SIGNIFICANT_DIGITS = 12
# Leaves room to add up any plan without overflow.
LARGEST = 1e100


def settle(frozen: object, **values: object) -> None:
    """Give a frozen dataclass the checked form of its fields."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


def amount(value: object, what: str, *, may_be_infinite: bool = False) -> float:
    """A cost, demand or time: a number of zero or more."""
    if type(value) is float and 0 <= value <= LARGEST:  # the usual case, and abstract classes are slow to test
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{what} must be a number, not {value!r}")
    number = (
        float(value) if not isinstance(value, int) or abs(value) < 2**1000 else math.inf if value > 0 else -math.inf
    )
    if not number >= 0:
        raise InputError(f"{what} must be zero or more, not {show(number)}")
    if number > LARGEST and not (may_be_infinite and number == math.inf):
        raise InputError(f"{what} must be at most {LARGEST:g}, not {show(number)}")
    return number


def whole(value: object, what: str, least: int) -> int:
    if type(value) is int and value >= least:
        return value
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number of {least} or more, not {value!r}")
    return int(value)


def flag(value: object, what: str) -> bool:
    if type(value).__name__ not in ("bool", "bool_"):  # Python's or NumPy's
        raise InputError(f"{what} must be true or false, not {value!r}")
    return bool(value)


def fits(total: float, limit: float) -> bool:
    return total <= limit * (1 + TOLERANCE)


def tidy(value: float, magnitude: float | None = None) -> float:
    """Drop the noise of floating point, so that equal sums compare equal. A difference gives its terms' magnitude."""
    magnitude = abs(value) if magnitude is None else magnitude
    if not 0 < magnitude < math.inf or value % 1 == 0:
        return value
    return round(value, SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(magnitude)))


def plain(value: float) -> int | float:
    """316 rather than 316.0."""
    return int(value) if abs(value) < 2**53 and value % 1 == 0 else value


def show(value: float) -> str:
    return str(plain(tidy(value)))


def rounded(load: float, apart_from: float = math.inf) -> float:
    """A load as a person would write it, with more digits only where it would else seem to meet a limit."""
    if not 0 < load < math.inf:
        return load
    decimals = 1 if load >= 100 else 2 if load >= 1 else 2 - math.floor(math.log10(load))
    while load > apart_from >= round(load, decimals):
        decimals += 1
    return round(load, decimals)


def show_load(load: float, apart_from: float = math.inf) -> str:
    return show(rounded(load, apart_from))

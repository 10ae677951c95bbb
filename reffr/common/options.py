"""Validate a user's parameters. Each function returns the value, or raises an error with `name`."""

from collections.abc import Collection
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from math import inf
from numbers import Integral, Real

from reffr.errors import InputError


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    """Require one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    return value


def share(name: str, value: object, excluded: int) -> Fraction:
    """Require a number from 0 to 1, other than the end `excluded`. Return it as a fraction."""
    if isinstance(value, Real | Decimal) and not isinstance(value, bool) and 0 <= float(value) <= 1:
        exact = Fraction(str(value))
        if exact != excluded:
            return exact
    interval = "at least 0 and below 1" if excluded else "above 0 and at most 1"
    raise InputError(f"{name} must be a number {interval}, not {value!r}")


def probability(name: str, value: object) -> float:
    """Validate an option that must be a number strictly between 0 and 1."""
    if isinstance(value, Real | Decimal) and 0 < float(value) < 1:
        return float(value)
    raise InputError(f"{name} must be a number above 0 and below 1, such as 0.1, not {value!r}")


def positive(name: str, value: object) -> float:
    """Require a finite number above 0, and clip it to 1e±100 so that products cannot overflow."""
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        with suppress(OverflowError, ValueError):
            if 0 < float(value) < inf:
                return min(max(float(value), 1e-100), 1e100)
    raise InputError(f"{name} must be a positive number, not {value!r}")


def not_negative(name: str, value: object) -> float:
    """Require a finite number of at least 0."""
    if isinstance(value, Real) and not isinstance(value, bool):
        with suppress(OverflowError):
            if 0 <= float(value) < inf:
                return float(value)
    raise InputError(f"{name} must be a number of at least 0, not {value!r}")


def whole(name: str, value: object, least: int) -> int:
    """Require a whole number of at least `least`."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)

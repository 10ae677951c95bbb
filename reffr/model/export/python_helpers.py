"""The functions that an exported module may need. It gets the source of those that it calls."""

import re
from datetime import datetime
from math import exp, nan, prod
from typing import Any

from reffr.data.cells.dates import from_date, parse_clock
from reffr.data.cells.spelling import MISSING, category_indices

NEW = object()  # stands for a category that training never had


def is_missing(value: Any) -> bool:
    """Whether a value is None, NaN, NaT, pandas' NA, or text that is blank or such as "NA"."""
    if isinstance(value, str):
        return not value.strip() or value.strip().lower() in MISSING
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def number(value: Any, decimal_comma: bool = False) -> float:
    """Return a number, or its plain text, as a float.

    decimal_comma: whether training had one, so that the text 1.234 stands for 1234
    """
    if is_missing(value):
        return nan
    text = str(value).strip()  # going through text keeps a float32 0.3 at 0.3
    if "_" in text:
        raise ValueError(f"{value!r} is not a plain number")
    is_grouped = isinstance(value, str) and re.fullmatch(r"[+-]?[1-9]\d?\d?(\.\d{3})+", text)
    return float(text.replace(".", "") if decimal_comma and is_grouped else text)


def seconds(value: Any) -> float:
    """Return a duration, a time such as 18:30 or a number of seconds as a float."""
    if hasattr(value, "total_seconds"):
        return number(value.total_seconds())
    clock = parse_clock(str(value).strip())
    return number(value) if clock is None else clock


def category(value: Any, known: list[Any]) -> Any:
    """Return the known category that a value spells, None if it is missing, or else `NEW`."""
    value = value.strip() if isinstance(value, str) else value
    if is_missing(value):
        return value if isinstance(value, str) and value in known else None
    (index,) = category_indices(known, [value])
    return NEW if index < 0 else known[index]


def moment(value: Any) -> float:
    """Return a date, or its ISO text, as microseconds from 1970. With no zone it is in UTC."""
    return nan if is_missing(value) else from_date(datetime.fromisoformat(str(value).strip()))


def ramp(value: float, zero: float, one: float) -> float:
    """Return a degree that runs in a straight line from 0 to 1. Halving prevents an overflow."""
    if is_missing(value):
        return 0
    return min(max((value / 2 - zero / 2) / (one / 2 - zero / 2), 0), 1)


def miss(value: float, lower: float, upper: float, low: float, high: float) -> float:
    """Return how far a value lies outside the bounds, as a share of the range from low to high."""
    if is_missing(value):
        return 1
    value = min(max(value, low), high)
    return abs(value / 2 - min(max(value, lower), upper) / 2) / (high / 2 - low / 2 or 1)


def nearest(misses: list[float], by_support: list[int], noise: float) -> int:
    """Return the rule with the least mean miss, or the best supported within `noise` of it."""
    least = min(misses)
    return next(i for i in by_support if misses[i] <= least + noise)


def known_part(degrees: list[float | None]) -> tuple[float, float]:
    """Return the product of a rule's known degrees, and the fraction that are None."""
    known = [degree for degree in degrees if degree is not None]
    return prod(known), 1 - len(known) / len(degrees) if degrees else 0


def softmax(scores: dict[Any, float]) -> dict[Any, float]:
    """Return probabilities in proportion to exp(score)."""
    best = max(scores.values())
    odds = {label: exp(score - best) for label, score in scores.items()}
    return {label: own / sum(odds.values()) for label, own in odds.items()}

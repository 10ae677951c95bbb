"""Parsing the values in a rule: categories, dates and numbers, alone or in a range or a set."""

import re
from collections.abc import Sequence
from itertools import accumulate
from math import isfinite
from typing import Any

from reffr.data.attributes import DURATIONS, Attribute, Scale
from reffr.data.cells.dates import parse_date
from reffr.data.cells.numerals import parse_number
from reffr.data.scale import decimal
from reffr.errors import InputError
from reffr.model.text.quotes import is_one_value, look_up, reveal, unknown, unquote


def unwrap(text: str) -> str:
    """Return a text without any round brackets that enclose all of it."""
    text = text.strip()
    while text.startswith("(") and text.endswith(")"):
        if 0 in accumulate((c == "(") - (c == ")") for c in text[:-1]):
            break
        text = text[1:-1].strip()
    return text


def members(scale: Scale, text: str, mark: str | None) -> list[str]:
    """Split a set into its members. Any other text is one member."""
    attribute, inner = scale.attribute, text[1:-1]
    if (
        not re.fullmatch(r"\{.*\}|[(\[].*[)\]]", text)
        or look_up(text, attribute.categories) is not None
    ):
        return [text]
    is_number = attribute.kind == "number"
    # Where a space follows the commas between members, a comma between digits is in a number.
    words = re.split(r"(?<!\d),|,(?!\d)" if is_number and ", " in inner else ",", inner)
    if text[0] + text[-1] in ("(]", "[)") or (
        attribute.has_order and text[0] != "{" and len(words) == 2
    ):
        raise InputError(
            f"{reveal(text)[:100]!r} may be a range or a set. Write a..b, a < x <= b or {{a, b}}"
        )
    if is_number and len(words) > 1 and ", " not in inner:
        whole = parse_number(inner.strip(), ".")
        if mark == "," or re.search(r",0\d", inner) or (whole and not _distance(scale, whole[0])):
            raise InputError(
                f"a comma in {reveal(text)[:100]!r} may be part of a number. "
                "Put a space after each comma between members, and write none in a lone member"
            )
    return words


def find_value(text: str, known: Sequence[Any]) -> int | None:
    """Return the index of the category or label that a text names. 1 and 0 name true and false."""
    found, truth = look_up(text, known), {"1": "true", "0": "false"}.get(text.strip())
    return look_up(truth, known) if found is None and truth else found


def new_value(text: str, known: Sequence[Any]) -> Any:
    """Return what a text spells as a value of the type of the known ones, or None if it cannot."""
    plain = reveal(text)
    if not is_one_value(text):
        return None
    if all(isinstance(value, bool) for value in known):
        return {"True": True, "False": False}.get(plain)
    if any(isinstance(value, str) for value in known):
        return plain
    if not re.fullmatch(r"-?[0-9]{1,15}(\.[0-9]+)?", plain):
        return None
    return float(plain) if "." in plain else int(plain)


def parse_values(scale: Scale, texts: Sequence[str], mark: str | None) -> list[float]:
    """Parse the values of one condition into the column's floats. A lone unit is for them all.

    mark: the table's decimal mark, if it is known
    """
    attribute = scale.attribute
    if attribute.kind == "category":
        return [_category(attribute, text) for text in texts]
    plain = [unquote(reveal(unwrap(text))) for text in texts]
    if attribute.kind == "date":
        values = [_date(attribute, text) for text in plain]
    else:
        numbers = [_number(scale, text, mark) for text in plain]
        units = [number[1] for number in numbers if number]
        if "" in units and len(set(units)) > 2:
            raise InputError("the values have different units, so each needs its own")
        values = [n and _in_own_unit(scale, n[0], n[1] or max(units)) for n in numbers]
    for text, value in zip(plain, values):
        if value is None or not isfinite(value):
            unit = f" in {attribute.unit}" if attribute.unit else ""
            raise InputError(
                f"{text[:100]!r} is not a {attribute.kind}{unit}, as {attribute.name!r} is"
            )
    return [value for value in values if value is not None]


def _category(attribute: Attribute, text: str) -> int:
    code = find_value(text, attribute.categories)
    if code is None:
        raise unknown(f"category of {attribute.name!r} named", text, attribute.categories)
    return code


def _date(attribute: Attribute, text: str) -> float | None:
    """Parse a date. Return None if it has two readings and the table does not settle which."""
    orders = (False, True) if attribute.dayfirst is None else (attribute.dayfirst,)
    readings = {parse_date(text.removesuffix(" UTC"), dayfirst) for dayfirst in orders} - {None}
    return readings.pop() if len(readings) == 1 else None


def _number(scale: Scale, text: str, mark: str | None) -> tuple[float, str] | None:
    """Parse a number and its unit, with a decimal point as printed or with the table's comma."""
    if re.search(r"^\(|\d-(?!\d)", text):  # in a table, these would make the number negative
        return None
    spaced = re.sub(r"(?<=\d)(?![eE][+-]?\d)(?=[^\W\d])", " ", text, count=1)
    point, comma = (parse_number(text, own) or parse_number(spaced, own) for own in ".,")
    if mark == "." or (mark is None and "," not in text):
        return point
    if not point or not comma or point == comma:
        return point or (comma if mark else None)
    chosen, other = (comma, point) if mark and "," in text else (point, comma)
    # A printout has no zero at the end of its decimals, so 1.500 did not come from one.
    if re.search(r"\.\d\d0", text) or _distance(scale, other[0]) < _distance(scale, chosen[0]):
        raise InputError(
            f"{text!r} may be {point[0]:g} or {comma[0]:g}. Write it with no separator of "
            "thousands, and not with three decimals"
        )
    return chosen


def _distance(scale: Scale, value: float) -> float:
    """Return how far a value lies outside the column's range."""
    return max(scale.low - value, value - scale.high, 0)


def _in_own_unit(scale: Scale, value: float, unit: str) -> float | None:
    own_unit = scale.attribute.unit
    if own_unit == "s" and unit in DURATIONS:
        return value * DURATIONS[unit]
    if unit == "%" and not own_unit and scale.expected.size <= 1 and isfinite(value):
        return float(decimal(value) / 100)
    return value if unit in ("", own_unit) else None

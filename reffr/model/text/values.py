"""Parsing the values in a rule: categories, dates and numbers, alone or in a range or a set."""

import re
from collections.abc import Sequence
from math import isfinite
from typing import Any

from reffr.data.attributes import DURATIONS, Attribute, Scale
from reffr.data.cells.dates import parse_clock, parse_date
from reffr.data.cells.numerals import parse_number
from reffr.data.scale import decimal
from reffr.errors import InputError
from reffr.model.text.quotes import is_one_value, look_up, unknown, unquote
from reffr.model.text.tokens import Tokens, plain, source, split, tokenize, unwrap


def find_value(tokens: Tokens, known: Sequence[Any]) -> int | None:
    """Return the index of the category or label that is named. 1 and 0 name true and false."""
    found, truth = look_up(tokens, known), {"1": "true", "0": "false"}.get(source(tokens))
    return look_up(tokenize(truth), known) if found is None and truth else found


def members(scale: Scale, tokens: Tokens, mark: str | None) -> list[Tokens]:
    """Split a set into its members. Anything else is one member."""
    attribute, brackets = scale.attribute, tokens[0].key + tokens[-1].key
    is_set = brackets in ("{}", "()", "[]", "(]", "[)")
    if not is_set or look_up(tokens, attribute.categories) is not None:
        return [tokens]
    text, inner, words = plain(tokens)[:100], source(tokens[1:-1]), split(tokens[1:-1], ",")
    is_number = attribute.kind == "number"
    if is_number and ", " in inner:  # a comma between digits is then part of a number
        words = [tokenize(word) for word in re.split(r"(?<!\d),|,(?!\d)", inner)]
    if brackets in ("(]", "[)") or (attribute.has_order and brackets != "{}" and len(words) == 2):
        raise InputError(f"{text!r} may be a range or a set. Write a..b, a < x <= b or {{a, b}}")
    if is_number and len(words) > 1 and ", " not in inner:
        whole = parse_number(inner, ".")
        if mark == "," or re.search(r",0\d", inner) or (whole and not _distance(scale, whole[0])):
            raise InputError(
                f"a comma in {text!r} may be part of a number. "
                "Put a space after each comma between members, and write none in a lone member"
            )
    return words


def new_value(tokens: Tokens, known: Sequence[Any]) -> Any:
    """Return what the tokens spell as a value of the type of the known ones, or else None."""
    text = plain(tokens)
    if not is_one_value(tokens):
        return None
    if all(isinstance(value, bool) for value in known):
        return {"True": True, "False": False}.get(text)
    if any(isinstance(value, str) for value in known):
        return text
    if not re.fullmatch(r"-?[0-9]{1,15}(\.[0-9]+)?", text):
        return None
    return float(text) if "." in text else int(text)


def parse_values(scale: Scale, words: Sequence[Tokens], mark: str | None) -> list[float]:
    """Parse the values of one condition into the column's floats. One unit may serve them all.

    mark: the table's decimal mark, if it is known
    """
    attribute = scale.attribute
    if attribute.kind == "category":
        return [_category(attribute, word) for word in words]
    texts = [unquote(plain(unwrap(word))) for word in words]
    if attribute.kind == "date":
        values = [_date(attribute, text) for text in texts]
    else:
        numbers = [_number(scale, text, mark) for text in texts]
        units = [number[1] for number in numbers if number]
        if "" in units and len(set(units)) > 2:
            raise InputError("the values have different units, so each needs its own")
        values = [n and _in_own_unit(scale, n[0], n[1] or max(units)) for n in numbers]
    for text, value in zip(texts, values):
        if value is None or not isfinite(value):
            unit = f" in {attribute.unit}" if attribute.unit else ""
            raise InputError(
                f"{text[:100]!r} is not a {attribute.kind}{unit}, as {attribute.name!r} is"
            )
    return [value for value in values if value is not None]


def _category(attribute: Attribute, word: Tokens) -> int:
    code = find_value(word, attribute.categories)
    if code is None:
        raise unknown(f"category of {attribute.name!r} named", word, attribute.categories)
    return code


def _date(attribute: Attribute, text: str) -> float | None:
    """Parse a date. Return None if it has two readings and the table does not settle which."""
    orders = (False, True) if attribute.dayfirst is None else (attribute.dayfirst,)
    readings = {parse_date(text.removesuffix(" UTC"), dayfirst) for dayfirst in orders} - {None}
    return readings.pop() if len(readings) == 1 else None


def _number(scale: Scale, text: str, mark: str | None) -> tuple[float, str] | None:
    """Parse a number and its unit, with a decimal point as printed or with the table's comma."""
    if ":" in text:
        return None if (seconds := parse_clock(text)) is None else (seconds, "s")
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
    if scale.attribute.clock and not unit:
        raise InputError(f"{scale.attribute.name!r} holds times, so write one such as 18:00")
    if own_unit == "s" and unit in DURATIONS:
        return value * DURATIONS[unit]
    if unit == "%" and not own_unit and scale.expected.size <= 1 and isfinite(value):
        return float(decimal(value) / 100)
    return value if unit in ("", own_unit) else None

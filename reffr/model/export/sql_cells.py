"""The steps of a query that read the model's values from a table's cells.

A column's type is not known, and text is the one type to which every database casts all others.
So column i goes from `cell_i`, by `key_i` and `text_i`, to `value_i`.
"""

import re
import sys
from collections.abc import Mapping
from typing import NamedTuple

from reffr.data.attributes import Attribute, Scale
from reffr.data.cells.dates import DAY, SECOND
from reffr.data.cells.spelling import MISSING, NO_QUANTITY
from reffr.model.export.sql_syntax import Cte, Lines, as_double, case, double, indented, strings

_IN_SQLITE = "CAST(TRUE AS TEXT) = '1'"
_INFINITE = {
    sys.float_info.max: ("inf", "+inf", "infinity"),
    -sys.float_info.max: ("-inf", "-infinity"),
}
_BOOLEANS = {1.0: ("true",), 0.0: ("false",)}


class Value(NamedTuple):
    """The expressions by which the rules refer to a column."""

    tested: str  # for comparisons
    number: str  # for arithmetic
    is_typed: bool = False  # whether `tested` has the column's own type, with a date as ISO text


def parsed_value(i: int) -> Value:
    """Return column i as `reading_steps` gives it."""
    return Value(f"value_{i}", f"value_{i}")


def typed_value(cell: str, attribute: Attribute, cast: bool = False) -> Value:
    """Return a column that has its proper type. With `cast`, arithmetic on it is in floats."""
    if attribute.kind != "date":
        return Value(cell, as_double([cell])[0] if cast else cell, True)
    text = f"CAST({cell} AS TEXT)"
    parts = ", ".join(f"{part} AS {alias}" for alias, (part,) in date_parts(text, 0).items())
    count = f"(SELECT {' '.join(map(str.strip, microseconds(0)))} FROM (SELECT {parts}) AS parts)"
    return Value(f"REPLACE({text}, 'T', ' ')", count, True)


def is_text(attribute: Attribute) -> bool:
    """Return whether the query compares a column as text. It does so for most categories.

    Categories that are fractions are compared as numbers, since they have many spellings.
    """
    kinds = set(map(type, attribute.categories))
    return attribute.kind == "category" and (str in kinds or float not in kinds)


def reading_steps(scales: Mapping[str, Scale]) -> list[Cte]:
    """Return the steps that parse the cells. They drop a row with an unreadable number or date."""
    texts, values, checks = {}, {}, []
    parts: dict[str, Lines] = {}
    for i, scale in enumerate(scales.values(), 1):
        attribute, text, value = scale.attribute, f"text_{i}", parsed_value(i).tested
        texts[text] = _text(f"TRIM(key_{i})", attribute)
        if is_text(attribute):
            values[value] = _category(text, attribute)
        elif attribute.kind == "date":
            checks.append(_passes(f"{text} IS NULL", is_date(text)))
            parts |= date_parts(text, i)
            values[value] = microseconds(i)
        else:
            words = strings(word for group in _words(scale).values() for word in group)
            checks.append(_passes(f"{text} IS NULL OR {text} IN {words}", _is_number(text)))
            values[value] = _number(text, f"cell_{i}", scale)
    readable = ["TRUE", *(line for check in checks for line in check)]
    steps = [
        Cte("texts", "Each cell as text, or NULL if it is missing.", texts),
        Cte("checked", "Whether the numbers and dates can be read.", {"readable": readable}),
        Cte("dates", "The parts of each date.", parts, where="readable"),
        Cte("values", "What the rules test.", values, kept=(), where="readable"),
    ]
    return [step for step in steps if step.columns]


def _text(trimmed: str, attribute: Attribute) -> Lines:
    """Return a cell's text, or NULL for a spelling such as NA that was no category in training."""
    markers = MISSING if is_text(attribute) else MISSING | NO_QUANTITY
    known = [c for c in attribute.categories if isinstance(c, str) and c.lower() in MISSING]
    whens = [f"WHEN {trimmed} IN {strings(known)} THEN {trimmed}"] if known else []
    # A backslash is left out, since what it means in a string depends on PostgreSQL's settings.
    spellings = ["", *sorted(m for m in markers if m.isascii() and "\\" not in m)]
    whens.append(f"WHEN LOWER({trimmed}) IN {strings(spellings)} THEN NULL")
    return case(whens, trimmed if is_text(attribute) else f"LOWER({trimmed})")


def _category(text: str, attribute: Attribute) -> Lines:
    """Return a category as `str` spells it, so that TRUE and 1 become True, and 3.0 becomes 3."""
    if all(isinstance(category, bool) for category in attribute.categories):
        whens = [
            f"WHEN LOWER({text}) IN ('true', '1', '1.0') THEN 'True'",
            f"WHEN LOWER({text}) IN ('false', '0', '0.0') THEN 'False'",
        ]
        return case(whens, text)
    spelled = list(map(str, attribute.categories))
    if not any(re.fullmatch(r"-?\d+", category) for category in spelled):
        return [text]
    known = [category for category in spelled if re.fullmatch(r"-?\d+\.0*", category)]
    whens = [f"WHEN {text} IN {strings(known)} THEN {text}"] if known else []
    bare = f"RTRIM({text}, '0')"
    whens.append(f"WHEN LTRIM({bare}, '-0123456789') = '.' THEN RTRIM({bare}, '.')")
    return case(whens, text)


def _is_number(text: str) -> Lines:
    """Return tests that only the text of a number passes. SQLite would cast other text to 0."""
    exponent, marks = f"LTRIM(LTRIM({text}, '+-'), '.0123456789')", "('e', 'e+', 'e-')"
    return [
        f"SUBSTR({text}, 2, 1) NOT IN ('+', '-')",
        f"SUBSTR(LTRIM({text}, '+-.'), 1, 1) NOT IN ('', 'e')",
        f"{text} NOT LIKE '%.%.%'",
        f"{exponent} NOT IN {marks}",
        f"RTRIM({exponent}, '0123456789') IN ('', 'e', 'e+', 'e-')",
    ]


def _number(text: str, cell: str, scale: Scale) -> Lines:
    """Return a cell as a number. SQLite prints only 15 digits, so there the cell itself is cast.

    The exception is a column of 0s and 1s. It may be stored as booleans, which PostgreSQL cannot
    cast to a number.
    """
    whens = [f"WHEN {text} IS NULL THEN NULL"]
    for value, words in _words(scale).items():
        whens.append(f"WHEN {text} IN {strings(words)} THEN {double(value)}")
    if not _is_binary(scale):
        whens.append(f"WHEN {_IN_SQLITE} THEN CAST({cell} AS DOUBLE PRECISION)")
    return case(whens, f"CAST({text} AS DOUBLE PRECISION)")


def _words(scale: Scale) -> Mapping[float, tuple[str, ...]]:
    """Return the numbers that may be spelled with no digit, each with its spellings."""
    return {**_INFINITE, **_BOOLEANS} if _is_binary(scale) else _INFINITE


def _is_binary(scale: Scale) -> bool:
    is_number = scale.attribute.kind == "number"
    return is_number and {scale.low, scale.high} <= {0, 1} and not scale.places


def _passes(exempt: str, tests: Lines) -> Lines:
    first, *rest = tests
    return [f"AND ({exempt} OR (", *indented([first, *(f"AND {test}" for test in rest)]), "))"]


def is_date(text: str) -> Lines:
    """Return tests that only an ISO date in lower case passes."""
    pairs = " || ".join(f"SUBSTR({text}, {start}, 2)" for start in (1, 3, 6, 9, 12, 15))
    return [
        f"{text} LIKE '____-__-__%'",
        f"LTRIM({text}, '0123456789-:.+ tz') = ''",
        f"LTRIM({pairs}, '0123456789') = ''",
        f"SUBSTR({text}, 6, 2) BETWEEN '01' AND '12'",
        f"SUBSTR({text}, 9, 2) BETWEEN '01' AND '31'",
    ]


def date_parts(text: str, i: int) -> dict[str, Lines]:
    """Return the columns that `microseconds` needs. Years start in March, so leap days are last."""
    month, tail = _digits(text, 6), f"REPLACE(SUBSTR({text}, 17), ' ', '')"
    zone = f"LTRIM({tail}, ':.0123456789')"
    return {
        f"year_{i}": [f"{_digits(text, 1, 4)} - CASE WHEN {month} < 3 THEN 1 ELSE 0 END"],
        f"month_{i}": [f"({month} + 9) % 12"],
        f"day_{i}": [_digits(text, 9)],
        f"minute_{i}": [f"60 * {_digits(text, 12)} + {_digits(text, 15)}"],
        f"second_{i}": as_double([f"'0' || SUBSTR(REPLACE({tail}, {zone}, ''), 2, 9)"]),
        f"zone_{i}": [f"REPLACE({zone}, ':', '')"],
    }


def microseconds(i: int) -> Lines:
    """Return a date as microseconds from 1970, since the databases share no function for that.

    Each division is exact, because they round an integer division differently.
    """
    year, days, zone = f"year_{i}", f"(153 * month_{i} + 2)", f"zone_{i}"
    return [
        f"(365 * {year} + ({year} - {year} % 4) / 4",
        f"  - ({year} - {year} % 100) / 100 + ({year} - {year} % 400) / 400",
        f"  + ({days} - {days} % 5) / 5 + day_{i} - 719469) * {DAY}e0",
        f"+ ROUND((60 * minute_{i} + second_{i}",
        f"  - CASE WHEN {zone} LIKE '-%' THEN -1 ELSE 1 END * (",
        f"    3600 * {_digits(zone, 2)}",
        f"    + 60 * {_digits(zone, 4)}",
        f"    + {_digits(zone, 6)})) * {SECOND})",
    ]


def _digits(text: str, start: int, length: int = 2) -> str:
    return f"CAST('0' || SUBSTR({text}, {start}, {length}) AS INTEGER)"

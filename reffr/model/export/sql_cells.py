"""The steps of a query that read the model's values from a table's cells.

A column's type is not known, and text is the one type to which every database casts all others.
So column i goes from `cell_i`, by `key_i` and `text_i`, to `value_i`.
"""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple
from unicodedata import normalize

from reffr.data.attributes import Attribute, Scale
from reffr.data.cells.dates import DAY, SECOND, day_comes_first, parse_date, to_date
from reffr.data.cells.numerals import parse_number
from reffr.data.cells.spelling import MISSING, NO_QUANTITY, fold
from reffr.model.export.header import conditions_on, widened_bounds
from reffr.model.export.sql_syntax import (
    Cte,
    Lines,
    as_double,
    case,
    double,
    indented,
    string,
    strings,
)

if TYPE_CHECKING:
    from reffr.model.model import Model

# What `clean` strips. The databases share no escape for these, so the query holds them as they are.
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001)))) + "\ufeff\u200b"
_TRUTHS = dict.fromkeys(["true", "t", "yes", "y"], "true")
_TRUTHS |= dict.fromkeys(["false", "f", "no", "n"], "false")
_IN_SQLITE = "CAST(TRUE AS TEXT) = '1'"
_INFINITE = {
    sys.float_info.max: ("inf", "+inf", "infinity"),
    -sys.float_info.max: ("-inf", "-infinity"),
}
_BOOLEANS = {1.0: ("true",), 0.0: ("false",)}

Words = Mapping[float, tuple[str, ...]]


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


def reading_steps(model: Model) -> list[Cte]:
    """Return the steps that parse the cells. They drop a row with a cell that cannot be read."""
    trimmed, texts, values, checks = {}, {}, {}, []
    parts: dict[str, Lines] = {}
    for i, (column, scale) in enumerate(model.scales.items(), 1):
        attribute, text, value = scale.attribute, f"text_{i}", parsed_value(i).tested
        trimmed[f"trimmed_{i}"] = [f"REPLACE(TRIM(key_{i}, '{_SPACES}'), '\xa0', ' ')"]
        texts[text] = _text(f"trimmed_{i}", attribute)
        if is_text(attribute):
            tested = {str(c) for condition in conditions_on(model, column) for c in condition.named}
            values[value] = _category(text, attribute, tested)
            checks += _is_unmerged(text, f"cell_{i}", attribute)
        elif attribute.kind == "date":
            checks.append(_passes(f"{text} IS NULL", is_date(text)))
            parts |= date_parts(text, i)
            values[value] = microseconds(i)
        else:
            words = _words(model, column)
            spelled = strings(word for group in words.values() for word in group)
            checks.append(_passes(f"{text} IS NULL OR {text} IN {spelled}", _is_number(text)))
            if attribute.decimal_comma and scale.expected.size >= 1000:  # 1.234 may be either
                checks.append(_passes(f"key_{i} LIKE '%,%'", [f"key_{i} NOT LIKE '%.___'"]))
            values[value] = _number(text, f"cell_{i}", scale, words)
    readable = ["TRUE", *(line for check in checks for line in check)]
    steps = [
        Cte("trimmed", "Each cell without the white space around it, of any kind.", trimmed),
        Cte("texts", "Each cell as text, or NULL if it is missing.", texts),
        Cte("checked", "Whether the cells can be read.", {"readable": readable}),
        Cte("dates", "The parts of each date.", parts, where="readable"),
        Cte("values", "What the rules test.", values, kept=(), where="readable"),
    ]
    return [step for step in steps if step.columns]


def _text(trimmed: str, attribute: Attribute) -> Lines:
    """Return a cell's text, or NULL for a spelling such as NA that was no category in training."""
    markers = MISSING if is_text(attribute) else MISSING | NO_QUANTITY
    known = [c for c in attribute.categories if isinstance(c, str) and c.lower() in MISSING]
    whens = [f"WHEN {trimmed} IN {strings(known)} THEN {trimmed}"] if known else []
    spellings = ["", *sorted(markers)]
    whens.append(f"WHEN LOWER({trimmed}) IN {strings(spellings)} THEN NULL")
    if attribute.decimal_comma:
        pointed = f"REPLACE(REPLACE(LOWER({trimmed}), '.', ''), ',', '.')"
        whens.append(f"WHEN {trimmed} LIKE '%,%' AND {trimmed} NOT LIKE '%,%.%' THEN {pointed}")
    return case(whens, trimmed if is_text(attribute) else f"LOWER({trimmed})")


def _category(text: str, attribute: Attribute, tested: set[str]) -> Lines:
    """Return a category as `str` spells it, if it is one of those that the rules test."""
    known = list(map(str, attribute.categories))
    keys, imported = list(map(fold, known)), _imported(known)
    whens = []
    for category, key, converted in zip(known, keys, imported):
        if category not in tested:
            continue
        spellings = sorted({category, normalize("NFD", category)})
        tests = [f"{text} IN {strings(spellings)}"]
        if keys.count(key) == 1:  # as in `indices_in`, a loose match counts only if it is unique
            spellings += [key, *(converted if imported.count(converted) == 1 else ())]
            lowered = ", ".join(f"LOWER({string(s)})" for s in dict.fromkeys(spellings))
            tests = [f"LOWER({text}) IN ({lowered})"]
            if re.fullmatch(r"-?\d+", key):
                tests.append(f"RTRIM({text}, '0') = '{key}.'")
        whens.append(f"WHEN {' OR '.join(tests)} THEN {string(category)}")
    return case(whens, text)


def _imported(categories: list[str]) -> list[tuple[str, ...]]:
    """Return each category's spellings after an import that gave the whole column another type."""
    if all(fold(c) in _TRUTHS for c in categories):
        digits = {"true": ("true", "1", "1.0"), "false": ("false", "0", "0.0")}
        return [digits[_TRUTHS[fold(c)]] for c in categories]
    numbers = [n[0] for c in categories if (n := parse_number(c, ".")) and not n[1]]
    if len(numbers) == len(categories) and all(abs(n) < 2**53 for n in numbers):
        return [(repr(n), repr(n).removesuffix(".0")) for n in numbers]
    dayfirst = day_comes_first(categories) is not False
    for day in ("", "1970-01-01 "):  # dates, and then times of day
        dates = [d for c in categories if (d := parse_date(day + c, dayfirst)) is not None]
        if len(dates) == len(categories):
            texts = (str(to_date(d)).removeprefix(day) for d in dates)
            return [(text, text.removesuffix(" 00:00:00")) for text in texts]
    return [()] * len(categories)


def _is_unmerged(text: str, cell: str, attribute: Attribute) -> list[Lines]:
    """Return a test that fails if an import made one value of two categories, such as 1.1 and 1.10.

    A literal takes the type of the column beside it, and keeps its spelling only if that is text.
    """
    known = list(map(str, attribute.categories))
    imported = _imported(known)
    rows = Counter(imported)
    merged = [c for c, converted in zip(known, imported) if converted and rows[converted] > 1]
    if not merged:
        return []
    lost = strings(sorted({s for converted in rows if rows[converted] > 1 for s in converted}))
    kept = (
        f"CAST(COALESCE(NULLIF({cell}, {cell}), {p}) AS TEXT) = {p}"
        for p in map(string, merged[:2])
    )
    return [_passes(f"{text} IS NULL OR {text} NOT IN {lost}", list(kept))]


def _is_number(text: str) -> Lines:
    """Return tests that only the text of a number passes. SQLite would cast other text to 0."""
    exponent, marks = f"LTRIM(LTRIM({text}, '+-'), '.0123456789')", "('e', 'e+', 'e-')"
    power, unsigned = f"LTRIM({exponent}, 'e+-0')", f"LTRIM({text}, '+-')"
    digits = f"REPLACE(REPLACE({unsigned}, '.', ''), 'e', '{'0' * 17}')"
    return [
        f"SUBSTR({text}, 2, 1) NOT IN ('+', '-')",
        f"SUBSTR(LTRIM({text}, '+-.'), 1, 1) NOT IN ('', 'e')",
        f"{text} NOT LIKE '%.%.%'",
        f"{exponent} NOT IN {marks}",
        f"RTRIM({exponent}, '0123456789') IN ('', 'e', 'e+', 'e-')",
        # In PostgreSQL, a cast of a number beyond the range of a float would abort the query.
        f"LENGTH({text}) < 200",
        f"(LENGTH({power}) < 3 OR LENGTH({power}) = 3 AND SUBSTR({unsigned}, 1, 1) <> '0'"
        f" AND SUBSTR({unsigned}, 2, 1) IN ('.', 'e') AND CASE WHEN {text} LIKE '%e-%'"
        f" THEN {power} < '324' OR {power} = '324' AND {digits} > '25'"
        f" ELSE {power} || {digits} < '30817976931348623158' END)",
    ]


def _number(text: str, cell: str, scale: Scale, words: Words) -> Lines:
    """Return a cell as a number. SQLite prints only 15 digits, so there the cell itself is cast.

    The exception is a column of 0s and 1s. It may be stored as booleans, which PostgreSQL cannot
    cast to a number.
    """
    whens = [f"WHEN {text} IS NULL THEN NULL"]
    for value, spellings in words.items():
        whens.append(f"WHEN {text} IN {strings(spellings)} THEN {double(value)}")
    if not _is_binary(scale):
        as_is = f" AND CAST({cell} AS TEXT) NOT LIKE '%,%'" if scale.attribute.decimal_comma else ""
        whens.append(f"WHEN {_IN_SQLITE}{as_is} THEN CAST({cell} AS DOUBLE PRECISION)")
    return case(whens, f"CAST({text} AS DOUBLE PRECISION)")


def _words(model: Model, column: str) -> Words:
    """Return the numbers that have spellings which a cast would misread, with those spellings."""
    scale = model.scales[column]
    bounds = widened_bounds(model, column)
    widened = {bound: (repr(wide), f"{wide:.15g}") for wide, bound in bounds.items()}
    return {**_INFINITE, **widened, **(_BOOLEANS if _is_binary(scale) else {})}


def _is_binary(scale: Scale) -> bool:
    is_number = scale.attribute.kind == "number"
    return is_number and {scale.low, scale.high} <= {0, 1} and not scale.places


def _passes(exempt: str, tests: Lines) -> Lines:
    first, *rest = tests
    return [f"AND ({exempt} OR (", *indented([first, *(f"AND {test}" for test in rest)]), "))"]


def is_date(text: str) -> Lines:
    """Return tests that only an ISO date in lower case passes."""
    pairs = " || ".join(f"SUBSTR({text}, {start}, 2)" for start in (1, 3, 6, 9, 12, 15))
    day, (tail, zone) = f"SUBSTR({text}, 6, 5)", _tail_and_zone(text)
    seconds, offset = f"REPLACE({tail}, {zone}, '')", f"REPLACE({zone}, ':', '')"
    leap = f"CASE WHEN {text} LIKE '__00%' THEN SUBSTR({text}, 1, 2) ELSE SUBSTR({text}, 3, 2) END"
    return [
        f"({text} LIKE '____-__-__' OR REPLACE({text}, 't', ' ') LIKE '____-__-__ __:__%')",
        f"LTRIM({pairs} || SUBSTR({seconds}, 2, 2) || SUBSTR({seconds}, 5)"
        f" || SUBSTR({offset}, 2), '0123456789') = ''",
        f"SUBSTR({text}, 6, 2) BETWEEN '01' AND '12'",
        f"SUBSTR({text}, 9, 2) BETWEEN '01' AND '31'",
        f"{day} NOT IN ('02-30', '02-31', '04-31', '06-31', '09-31', '11-31')",
        f"({day} <> '02-29' OR {leap} IN {strings(f'{n:02}' for n in range(0, 100, 4))})",
        f"SUBSTR({text}, 1, 4) <> '0000' AND SUBSTR({text}, 12, 2) < '24'",
        f"SUBSTR({text}, 15, 2) < '60' AND SUBSTR({seconds}, 2, 2) < '60'",
        # SQLAlchemy would take a colon before an underscore for a parameter.
        f"({seconds} = '' OR {seconds} LIKE ':%' AND {seconds} || '.' LIKE '___.%'"
        f" AND {seconds} NOT LIKE '%.')",
        f"({offset} IN ('', 'z') OR SUBSTR({offset}, 1, 1) IN ('+', '-')"
        f" AND LENGTH({offset}) IN (3, 5, 7) AND SUBSTR({offset}, 2, 2) < '24')",
    ]


def _tail_and_zone(text: str) -> tuple[str, str]:
    """Return what follows the minutes of an ISO time, and the zone at the end of that."""
    tail = f"REPLACE(SUBSTR({text}, 17), ' ', '')"
    return tail, f"LTRIM({tail}, ':.0123456789')"


def date_parts(text: str, i: int) -> dict[str, Lines]:
    """Return the columns that `microseconds` needs. Years start in March, so leap days are last."""
    month, (tail, zone) = _digits(text, 6), _tail_and_zone(text)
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

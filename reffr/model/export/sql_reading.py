"""The steps of a query that read the model's values from a table's cells.

A column's type is not known, and text is the one type to which every database casts all others.
So column i goes from `cell_i`, by `key_i` and `text_i`, to `value_i`.
"""

import re
import sys
from collections.abc import Mapping

from reffr.data.attributes import Attribute, Scale
from reffr.data.cells.spelling import MISSING, NO_QUANTITY
from reffr.model.export.sql_dates import date_parts, is_date, microseconds
from reffr.model.export.sql_syntax import Lines, Step, case, double, indented, strings

_IN_SQLITE = "CAST(TRUE AS TEXT) = '1'"
_INFINITE = {
    sys.float_info.max: ("inf", "+inf", "infinity"),
    -sys.float_info.max: ("-inf", "-infinity"),
}
_BOOLEANS = {1.0: ("true",), 0.0: ("false",)}


def value_names(scales: Mapping[str, Scale]) -> dict[str, str]:
    """What the query calls each column, once it is read."""
    return {column: f"value_{i}" for i, column in enumerate(scales, 1)}


def is_text(attribute: Attribute) -> bool:
    """Whether the query holds a column as text. Fractions, which have many spellings, are not."""
    kinds = set(map(type, attribute.categories))
    return attribute.kind == "category" and (str in kinds or float not in kinds)


def reading_steps(scales: Mapping[str, Scale]) -> list[Step]:
    """They leave out a row in which a number or a date is unreadable."""
    texts, values, checks = {}, {}, []
    parts: dict[str, Lines] = {}
    for i, (scale, value) in enumerate(zip(scales.values(), value_names(scales).values()), 1):
        attribute, text = scale.attribute, f"text_{i}"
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
        Step("texts", "Each cell as text, or NULL if it is missing.", texts),
        Step("checked", "Whether the numbers and dates can be read.", {"readable": readable}),
        Step("dates", "The parts of each date.", parts, where="readable"),
        Step("values", "What the rules test.", values, kept=(), where="readable"),
    ]
    return [step for step in steps if step.columns]


def _text(trimmed: str, attribute: Attribute) -> Lines:
    """A spelling such as NA is missing, unless training had it as a category."""
    markers = MISSING if is_text(attribute) else MISSING | NO_QUANTITY
    known = [c for c in attribute.categories if isinstance(c, str) and c.lower() in MISSING]
    whens = [f"WHEN {trimmed} IN {strings(known)} THEN {trimmed}"] if known else []
    # A backslash is left out, since what it means in a string depends on PostgreSQL's settings.
    spellings = ["", *sorted(m for m in markers if m.isascii() and "\\" not in m)]
    whens.append(f"WHEN LOWER({trimmed}) IN {strings(spellings)} THEN NULL")
    return case(whens, trimmed if is_text(attribute) else f"LOWER({trimmed})")


def _category(text: str, attribute: Attribute) -> Lines:
    """As `str` spells it, so that TRUE and 1 become True, and 3.0 becomes 3."""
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
    """Tests, all of which the text of a number passes. SQLite would cast any other text to 0."""
    exponent, marks = f"LTRIM(LTRIM({text}, '+-'), '.0123456789')", "('e', 'e+', 'e-')"
    return [
        f"SUBSTR({text}, 2, 1) NOT IN ('+', '-')",
        f"SUBSTR(LTRIM({text}, '+-.'), 1, 1) NOT IN ('', 'e')",
        f"{text} NOT LIKE '%.%.%'",
        f"{exponent} NOT IN {marks}",
        f"RTRIM({exponent}, '0123456789') IN ('', 'e', 'e+', 'e-')",
    ]


def _number(text: str, cell: str, scale: Scale) -> Lines:
    """SQLite prints only 15 digits of a number, so there it is taken from the cell itself.

    Not so for 0s and 1s: they may be stored as booleans, which PostgreSQL cannot cast to a number.
    """
    whens = [f"WHEN {text} IS NULL THEN NULL"]
    for value, words in _words(scale).items():
        whens.append(f"WHEN {text} IN {strings(words)} THEN {double(value)}")
    if not _is_binary(scale):
        whens.append(f"WHEN {_IN_SQLITE} THEN CAST({cell} AS DOUBLE PRECISION)")
    return case(whens, f"CAST({text} AS DOUBLE PRECISION)")


def _words(scale: Scale) -> Mapping[float, tuple[str, ...]]:
    """The numbers that may be spelled with no digit."""
    return {**_INFINITE, **_BOOLEANS} if _is_binary(scale) else _INFINITE


def _is_binary(scale: Scale) -> bool:
    is_number = scale.attribute.kind == "number"
    return is_number and {scale.low, scale.high} <= {0, 1} and not scale.places


def _passes(exempt: str, tests: Lines) -> Lines:
    first, *rest = tests
    return [f"AND ({exempt} OR (", *indented([first, *(f"AND {test}" for test in rest)]), "))"]

"""How a query refers to a column, and the first step of the default query, which casts it."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from reffr.data.attributes import Attribute, Scale
from reffr.data.cells.dates import DAY, SECOND
from reffr.model.export.header import may_group_by_points
from reffr.model.export.sql_steps import Steps
from reffr.model.export.sql_syntax import literals, name

DIALECTS = ("sqlite", "duckdb", "postgresql")
ROW = "input_row"  # the table's alias. DuckDB would confuse a short one with a column of that name.


class Value(NamedTuple):
    """The expressions by which the rules refer to a column."""

    tested: str  # for comparisons. A date is ISO text, which sorts as the dates do.
    number: str  # for arithmetic. A date is in microseconds from 1970.
    is_blank: str  # a test for a missing value
    is_odd: str = ""  # a test for a cell that cannot be read, or for a new category


def typed_values(scales: Mapping[str, Scale]) -> dict[str, Value]:
    """Refer to columns that have their proper types."""
    values = {}
    for column, scale in scales.items():
        cell = _cell(column)
        is_blank = f"{cell} IS NULL"
        if scale.attribute.kind == "date":
            text = f"CAST({cell} AS TEXT)"
            values[column] = Value(f"REPLACE({text}, 'T', ' ')", _microseconds(text), is_blank)
        else:
            known = ", ".join(literals(list(scale.attribute.categories)))
            is_new = f"{cell} NOT IN ({known})" if known else ""
            if scale.attribute.clock:  # SQLite would rank the text 09:30 above every number
                is_new = f"CAST({cell} AS TEXT) LIKE '%:%'"
            values[column] = Value(cell, f"CAST({cell} AS DOUBLE PRECISION)", is_blank, is_new)
    return values


def cast_values(scales: Mapping[str, Scale], dialect: str, steps: Steps) -> dict[str, Value]:
    """Add the first step, and refer to its columns, in which an odd cell is NULL."""
    values, casts = {}, {}
    for i, (column, scale) in enumerate(scales.items(), 1):
        alias = f"x{i}_{re.sub('[^a-z0-9]+', '_', column.lower())[:40].strip('_')}"
        cell, kind = _cell(column), scale.attribute.kind
        text = f"TRIM(CAST({cell} AS TEXT))"
        if kind == "date":
            cast = _date(text)
        elif kind == "category":
            cast = _category(cell, text, scale.attribute, dialect)
        else:
            cast = _number(cell, text, dialect)
        if may_group_by_points(scale):
            cast = f"CASE WHEN {text} NOT LIKE '%.___' THEN {cast} END"
        casts[alias] = [cast]
        number, is_null = _microseconds(alias) if kind == "date" else alias, f"{alias} IS NULL"
        values[column] = Value(alias, number, is_null, f"{is_null} AND {text} <> ''")
    if casts:
        steps.add_table("cells", casts)
    return values


def _cell(column: str) -> str:
    # With its table, since SQLite would take a bare name that it does not know for a string.
    return f"{ROW}.{name(column)}"


def _number(cell: str, text: str, dialect: str) -> str:
    """Return a cell as a float. Text that is no number gives NULL, or the database's error.

    SQLite casts 'abc' to 0 and '1,5' to 1, but finds a text equal to its cast only if all of it is
    a number. PostgreSQL cannot compare text with a number, and so needs its own dialect for text.
    """
    if dialect != "sqlite":
        return f"NULLIF(CAST(NULLIF({text}, '') AS DOUBLE PRECISION), 'NaN')"
    cast = f"CAST({cell} AS DOUBLE PRECISION)"
    return f"CASE WHEN {cell} = {cast} THEN NULLIF({cast}, 'NaN') END"


def _category(cell: str, text: str, attribute: Attribute, dialect: str) -> str:
    """Return a cell as one of the categories of training, or NULL if it is none of them."""
    known = list(attribute.categories)
    if all(isinstance(value, bool) for value in known):
        words = f"LOWER({text}) IN ('true', '1', 'false', '0')"
        return f"CASE WHEN {words} THEN LOWER({text}) IN ('true', '1') END"
    if any(isinstance(value, str) for value in known):
        value = text
    elif max(map(abs, known)) < 2**53:
        value = _number(cell, text, dialect)
    else:  # a float would lose digits
        value = f"CASE WHEN {cell} = CAST({cell} AS BIGINT) THEN CAST({cell} AS BIGINT) END"
    return f"CASE WHEN {value} IN ({', '.join(literals(known))}) THEN {value} END"


def _date(text: str) -> str:
    """Return a cell as ISO text with no zone, if it is a valid date or a time in UTC.

    The offset of a minute makes SQLite turn a day such as February 30 into a real one.
    """
    day = f"SUBSTR({text}, 1, 10)"
    bare = f"REPLACE(REPLACE(REPLACE(REPLACE({text}, 'T', ' '), 'Z', ''), '+00:00', ''), '+00', '')"
    tests = [
        f"{bare} || ' 00:00' LIKE '____-__-__ __:__%'",
        f"LTRIM(SUBSTR({bare}, 12), '0123456789:.') = ''",
        f"CAST(DATE({bare}) AS TEXT) = {day}",
        f"CAST(DATE({day} || ' 12:00+00:01') AS TEXT) = {day}",
    ]
    return f"CASE WHEN {' AND '.join(tests)} THEN {bare} END"


def _microseconds(iso: str) -> str:
    """Return ISO text as microseconds from 1970, for which the databases share no function.

    Years start in March, so that a leap day comes last.
    """

    def digits(start: int, length: int = 2) -> str:
        return f"CAST('0' || SUBSTR({iso}, {start}, {length}) AS DOUBLE PRECISION)"

    def floor(term: str, divisor: int) -> str:  # SQLite may lack FLOOR
        return f"ROUND(({term} + 0.5) / {divisor} - 0.5)"

    is_early = f"CASE WHEN SUBSTR({iso}, 6, 2) < '03' THEN 1 ELSE 0 END"
    year, month = f"({digits(1, 4)} - {is_early})", f"({digits(6)} - 3 + 12 * {is_early})"
    leap_days = f"{floor(year, 4)} - {floor(year, 100)} + {floor(year, 400)}"
    days = f"365 * {year} + {leap_days} + ROUND(30.6 * {month}) + {digits(9)} - 719469"
    seconds = f"3600 * {digits(12)} + 60 * {digits(15)} + {digits(18, 9)}"
    return f"(({days}) * {DAY} + ROUND(({seconds}) * {SECOND}))"

"""A date in SQL, as the model counts it: in microseconds from 1970.

The databases share no function on dates, so this counts from the digits of ISO text in lower case.
"""

from reffr.data.cells.dates import DAY, SECOND
from reffr.model.export.sql_syntax import Lines, as_double


def is_date(text: str) -> Lines:
    """Tests, all of which the text of a date passes."""
    pairs = " || ".join(f"SUBSTR({text}, {start}, 2)" for start in (1, 3, 6, 9, 12, 15))
    return [
        f"{text} LIKE '____-__-__%'",
        f"LTRIM({text}, '0123456789-:.+ tz') = ''",
        f"LTRIM({pairs}, '0123456789') = ''",
        f"SUBSTR({text}, 6, 2) BETWEEN '01' AND '12'",
        f"SUBSTR({text}, 9, 2) BETWEEN '01' AND '31'",
    ]


def date_parts(text: str, i: int) -> dict[str, Lines]:
    """The columns that `microseconds` needs. A year starts in March, so a leap day comes last."""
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
    """From the parts. Each division is exact, since the databases round one differently."""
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

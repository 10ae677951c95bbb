"""Names, literals and expressions, in the SQL that SQLite, DuckDB and PostgreSQL read alike."""

from collections.abc import Iterable, Sequence

from reffr.errors import InputError
from reffr.model.export.header import Label

Lines = list[str]

_MAX_TERMS = 100  # SQLite and DuckDB limit the depth of an expression, so longer ones are split


def name(text: str) -> str:
    """A quoted name."""
    return _quoted(text, '"')


def string(text: str) -> str:
    """Return an expression for a text.

    A setting decides whether PostgreSQL reads two backslashes as one or as two. Either way, the
    first character is a backslash, and the closing quote is not escaped.
    """
    parts = [_quoted(part, "'") for part in text.split("\\")]
    return "(" + r" || SUBSTR('\\', 1, 1) || ".join(parts) + ")" if parts[1:] else parts[0]


def literals(values: list[Label]) -> list[str]:
    """Return labels as literals. A column has one type, so numbers among text become text."""
    if any(isinstance(value, str) for value in values):
        return [string(str(value)) for value in values]
    if all(isinstance(value, bool) for value in values):
        # SQLite takes the word TRUE for a column, if the table has one of that name.
        return [f"(1 = {int(value)})" for value in values]
    return [double(value) if isinstance(value, float) else str(int(value)) for value in values]


def number(value: float) -> str:
    """Return a bound as a literal, which is a plain one if it is short.

    DuckDB reads a plain literal as a DECIMAL, which is the same float only up to 15 digits.
    """
    text = repr(float(value)).removesuffix(".0")
    return text if len(text) <= 15 else double(value)


def double(value: float) -> str:
    """Return a literal with an exponent, so that SQLite and DuckDB compute in floating point."""
    text = repr(float(value)).removesuffix(".0")
    return text if "e" in text else f"{text}e0"


def as_double(expression: Lines) -> Lines:
    """Cast an expression to a float. PostgreSQL would otherwise compute in decimals."""
    if len(expression) == 1:
        return [f"CAST({expression[0]} AS DOUBLE PRECISION)"]
    return ["CAST(", *indented(expression), "AS DOUBLE PRECISION)"]


def case(whens: Lines, otherwise: str) -> Lines:
    """Return a CASE from the lines of its WHENs, or only its ELSE value if there are none."""
    return ["CASE", *indented([*whens, f"ELSE {otherwise}"]), "END"] if whens else [otherwise]


def pick(key: str, options: Iterable[object], start: int = 0) -> Lines:
    """Return a CASE that gives the option whose number is `key`."""
    whens = (f"WHEN {i} THEN {option}" for i, option in enumerate(options, start))
    return [f"CASE {key}", *indented(whens), "END"]


def first_greatest(terms: Sequence[str], tie: float = 0, results: Sequence[str] = ()) -> Lines:
    """Return a CASE for the index, or result, of the first term within `tie` of the greatest."""
    slack, whens = f" + {double(tie)}" if tie else "", []
    results = results or [str(i) for i in range(len(terms))]
    for i, term in enumerate(terms[:-1]):
        leads = (f"{term}{slack} >= {later}" for later in terms[i + 1 :])
        whens.append(f"WHEN {' AND '.join(leads)} THEN {results[i]}")
    return case(whens, results[-1])


def total(terms: Sequence[Lines]) -> Lines:
    """Return the sum of some terms."""
    if len(terms) > _MAX_TERMS:
        parts = (terms[i : i + _MAX_TERMS] for i in range(0, len(terms), _MAX_TERMS))
        return total([["(", *indented(total(part)), ")"] for part in parts])
    lines = list(terms[0])
    for term in terms[1:]:
        start = int(term[0].startswith("--"))  # a comment stays above its term
        lines += [*term[:start], f"+ {term[start]}", *indented(term[start + 1 :])]
    return lines


def table_of(heads: Sequence[str], rows: Sequence[Lines]) -> Lines:
    """Return a table of expressions, after a row of NULLs that names its columns.

    A row is its cells with commas between.
    """
    names = ", ".join(f"NULL AS {head}" for head in heads)
    values = join_with_commas(
        ["(", *indented(row), ")"] if row[1:] else [f"({row[0]})"] for row in rows
    )
    return [f"SELECT {names} UNION ALL VALUES", *indented(values)]


def named(expression: Lines, alias: str) -> Lines:
    """Return an expression as a named column of a SELECT."""
    return [*expression[:-1], f"{expression[-1]} AS {alias}"]


def concatenated(*parts: str | Lines) -> Lines:
    """Join some parts, so that each starts on the line on which the one before it ends."""
    lines = [""]
    for part in parts:
        first, *rest = [part] if isinstance(part, str) else part
        lines[-1:] = [lines[-1] + first, *rest]
    return lines


def join_with_commas(items: Iterable[Lines]) -> Lines:
    """Join some items of several lines each, with commas between them."""
    lines: Lines = []
    for item in items:
        if lines:
            lines[-1] += ","
        lines += item
    return lines


def indented(lines: Iterable[str]) -> Lines:
    """Return the lines indented by one more level."""
    return [f"  {line}" for line in lines]


def _quoted(text: str, quote: str) -> str:
    if "\0" in text:
        raise InputError(f"SQL cannot hold the null character in {text!r}")
    return quote + text.replace(quote, quote * 2) + quote

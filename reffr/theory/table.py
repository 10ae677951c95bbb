"""Section II.B: the fuzzy decision table FD = (U, C ∪ D)."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from reffr.errors import InputError
from reffr.theory.operators import FAMILIES, LUKASIEWICZ, ONE, ZERO, Degree, Operators

Instance = int  # a row, counted from 0
Attribute = int  # a column, counted from 0
Attributes = Collection[Attribute]
Value = Degree | str | None  # a number, a category, or missing
Similarity = Callable[[Any, Any], Any]  # from two cells to a degree
Similarities = Similarity | Sequence[Similarity]  # one for all the attributes, or one for each
Aggregator = Callable[[Sequence[Any]], Any]  # from some degrees to one


def linear_similarity(u: Value, v: Value) -> Degree:
    """Section VI.A: 1 − |u − v|. A category or a missing value is like itself alone."""
    if isinstance(u, Fraction | float) and isinstance(v, Fraction | float):
        return 1 - abs(u - v)
    return ONE if u == v else ZERO


@dataclass(frozen=True, repr=False)
class Table:
    """Section II.B: a decision table, with all that the paper's definitions take as given.

    Make one with `decision_table`, which explains its rows, labels, alpha, operators, similarity
    and aggregate. Vary it with `dataclasses.replace`.
    """

    rows: tuple[tuple[Value, ...], ...]
    labels: tuple[Hashable, ...]
    alpha: Degree = ZERO
    operators: Operators = LUKASIEWICZ
    similarity: Similarities = linear_similarity
    aggregate: Aggregator = min

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", tuple(tuple(map(as_value, row)) for row in self.rows))
        object.__setattr__(self, "alpha", exact(self.alpha))
        if not self.rows or not self.rows[0]:
            raise InputError("the table is empty: it needs a row and an attribute")
        if any(len(row) != len(self.C) for row in self.rows):
            raise InputError("the rows are not all of one length")
        if len(self.labels) != len(self.rows):
            raise InputError(f"there are {len(self.labels)} labels for {len(self.rows)} rows")
        if any(isinstance(v, Fraction) and not 0 <= v <= 1 for row in self.rows for v in row):
            raise InputError("numbers must lie in [0, 1]: pass the rows through min_max_scaled")
        if not callable(self.similarity):
            object.__setattr__(self, "similarity", one_for_each(self.similarity, len(self.C)))
        if not callable(self.aggregate):
            raise InputError(f"aggregate must be a function of a list, not {self.aggregate!r}")
        if not 0 <= self.alpha < 1:
            raise InputError(f"alpha must lie in [0, 1), not {self.alpha}")

    @property
    def U(self) -> range:
        """The universe: every instance."""
        return range(len(self.rows))

    @property
    def C(self) -> range:
        """Every condition attribute."""
        return range(len(self.rows[0]))

    def value(self, x: Instance, a: Attribute) -> Value:
        """The paper's a(x)."""
        try:
            return self.rows[x][a]
        except TypeError:
            raise InputError(
                f"theory takes rows and attributes by their indices from 0, and not by name: "
                f"it got row {x!r} and attribute {a!r}"
            ) from None

    def compare(self, a: Attribute, u: Value, v: Value) -> Degree:
        """The similarity of two cells of the attribute a."""
        function = self.similarity if callable(self.similarity) else self.similarity[a]
        try:
            return degree_from("the similarity", function, u, v)
        except InputError:
            if isinstance(u, Fraction) and isinstance(v, Fraction):
                raise
            return linear_similarity(u, v)  # the function is for numbers only

    def __repr__(self) -> str:
        heads = ["row", *(f"a{a}" for a in self.C), "label"]
        lines = [heads, *(list(map(str, (x, *self.rows[x], self.labels[x]))) for x in self.U)]
        widths = [max(map(len, column)) for column in zip(*lines)]
        families = {family: name for name, family in FAMILIES.items()}
        similarity = "linear" if self.similarity is linear_similarity else "custom"
        aggregate = "" if self.aggregate is min else ", custom aggregate"
        return "\n".join(
            [
                *("  ".join(map(str.rjust, line, widths)) for line in lines),
                f"alpha {self.alpha}, {families.get(self.operators, 'custom')} operators, "
                f"{similarity} similarity{aggregate}",
            ]
        )


def decision_table(
    rows: Iterable[Iterable[object]],
    labels: Iterable[Hashable],
    *,
    alpha: Fraction | float = 0,
    operators: Operators = LUKASIEWICZ,
    similarity: Similarities = linear_similarity,
    aggregate: Aggregator = min,
) -> Table:
    """Section II.B: a table from its rows and their labels, with the paper's alpha and operators.

    rows: numbers in [0, 1], strings for categories, and None or NaN for missing
    similarity: a function from two cells of one column to a degree, or a list with one for each
        column. If it fails on a category or a missing value, that is like itself alone.
    aggregate: a function that joins a list of one or more such degrees, in column order, into one
    """
    values = tuple(tuple(map(as_value, row)) for row in rows)
    return Table(values, tuple(labels), exact(alpha), operators, similarity, aggregate)


def min_max_scaled(rows: Iterable[Iterable[object]]) -> list[tuple[Value, ...]]:
    """Section VI.A: the rows with each column's numbers mapped onto [0, 1], or onto 0 if equal.

    >>> [str(v) for (v,) in min_max_scaled([[5.1], [5.2], [5.4], [None]])]
    ['0', '1/3', '1', 'None']
    """

    def scaled(column: Sequence[Value]) -> list[Value]:
        numbers = [v for v in column if isinstance(v, Fraction)] or [ZERO]
        low, span = min(numbers), max(numbers) - min(numbers) or ONE
        return [(v - low) / span if isinstance(v, Fraction) else v for v in column]

    values = [tuple(map(as_value, row)) for row in rows]
    if len(set(map(len, values))) > 1:
        raise InputError("the rows are not all of one length")
    return list(zip(*map(scaled, zip(*values))))


def exact(number: object) -> Fraction:
    """A number as it is written: 5.1 is 51/10, not the float nearest to it."""
    try:
        return Fraction(str(number))
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{number!r} is not a finite number") from None


def as_degree(value: object, source: str) -> Degree:
    """What a user's function returned, made exact. Floats would break the equalities."""
    degree = value
    if not isinstance(value, Fraction):
        with suppress(InputError):
            degree = exact({"True": 1, "False": 0}.get(str(value), value))
    if isinstance(degree, Fraction) and 0 <= degree.numerator <= degree.denominator:
        return degree
    raise InputError(f"{source} gave {value}, but a degree must be a number from 0 to 1")


def degree_from(source: str, function: Callable[..., object], *arguments: object) -> Degree:
    """Call a user's function for a degree. An error names it, as `source`, and its arguments."""
    try:
        try:
            result = function(*arguments)
        except (TypeError, AttributeError):  # numpy's functions, such as exp, take no fractions
            result = function(*map(_in_floats, arguments))
        return as_degree(result, "it")
    except Exception as error:
        shown = (f"[{', '.join(map(str, v))}]" if isinstance(v, list) else v for v in arguments)
        call = f"{getattr(function, '__name__', repr(function))}({', '.join(map(str, shown))})"
        cause = error if isinstance(error, InputError) else f"it raised {error!r}"
        raise InputError(f"{source} failed in {call}: {cause}") from error


def _in_floats(argument: object) -> object:
    if isinstance(argument, list):
        return list(map(_in_floats, argument))
    return float(argument) if isinstance(argument, Fraction) else argument


def one_for_each(similarity: Any, columns: int) -> tuple[Similarity, ...]:
    """Check a user's similarity, and return it as one function for each column."""
    each = tuple(similarity) if isinstance(similarity, list | tuple) else (similarity,) * columns
    if len(each) != columns or not all(map(callable, each)):
        raise InputError(
            "similarity must be a function of two cells, or a list with one for each of the "
            f"{columns} columns, not {similarity!r}"
        )
    return each


def require_minimum(table: Table, subject: str) -> None:
    """Refuse a table with another aggregate, for what treats each attribute on its own."""
    if table.aggregate is not min:
        raise InputError(f"{subject} is defined only for the minimum: the aggregate must be `min`")


def as_value(cell: object) -> Value:
    if isinstance(cell, Fraction):
        return cell
    if cell is None or cell != cell:
        return None
    return str(cell) if isinstance(cell, str | bool) else exact(cell)


# The running example of the docs. Row 0 meets a tie, a shrinking key set and a deletion.
EXAMPLE = decision_table(
    rows=[
        [0.00, 0.00, 0.00],
        [0.25, 0.50, 0.00],
        [0.25, 0.25, 0.75],
        [1.00, 0.00, 1.00],
        [0.25, 1.00, 0.75],
        [0.25, 1.00, 0.00],
    ],
    labels=["yes", "yes", "no", "no", "no", "no"],
)

# Row 0 has no core and three reducts, so DVR must choose twice.
SECOND_EXAMPLE = decision_table(
    rows=[
        [0.00, 0.00, 0.00, 0.00],
        [0.25, 0.00, 0.25, 0.25],
        [0.75, 0.75, 0.25, 0.00],
        [0.50, 1.00, 1.00, 0.25],
        [0.25, 0.00, 0.75, 1.00],
        [1.00, 0.50, 0.00, 0.25],
    ],
    labels=["yes", "yes", "no", "no", "no", "yes"],
)

"""A calculation on one row, as a chain of steps of which each adds columns to the one before it."""

from dataclasses import dataclass

from reffr.model.export.sql_syntax import (
    Lines,
    concatenated,
    double,
    first_greatest,
    indented,
    join_with_commas,
    named,
    total,
)
from reffr.model.predictors.smoothing import Arithmetic


@dataclass(frozen=True)
class Term:
    """An expression in SQL, which Python's operators combine with numbers and other terms."""

    text: str

    def __add__(self, other: "Term | float") -> "Term":
        return _combined(self, "+", other)

    def __sub__(self, other: "Term | float") -> "Term":
        return _combined(self, "-", other)

    def __rsub__(self, other: float) -> "Term":
        return _combined(other, "-", self)

    def __mul__(self, other: "Term | float") -> "Term":
        return _combined(self, "*", other)

    __rmul__ = __mul__

    def __truediv__(self, other: "Term | float") -> "Term":
        return _combined(self, "/", other)

    def __rtruediv__(self, other: float) -> "Term":
        return _combined(other, "/", self)

    def __ge__(self, other: "Term | float") -> "Term":
        return _combined(self, ">=", other)


class Steps(Arithmetic):
    """The steps so far. They stand in a subquery, so that none of their columns is output."""

    def __init__(self) -> None:
        self._tables: list[Lines] = []
        self._source: Lines = []  # the FROM of the next step

    def add_table(self, name: str, columns: dict[str, Lines]) -> None:
        """Add a step with these columns."""
        select = join_with_commas(named(value, column) for column, value in columns.items())
        opening = f"{name} AS (SELECT{' *,' if self._tables else ''}"
        # The OFFSET keeps a planner from copying a formula to each place that uses its column.
        self._tables.append([opening, *indented(select), *self._source, "LIMIT 1 OFFSET 0)"])
        self._source = [f"FROM {name}"]

    def add(self, name: str, expressions: list[Lines]) -> list[Term]:
        """Add a step with a column for each expression, and return those columns."""
        columns = {f"{name}_{i}": expression for i, expression in enumerate(expressions, 1)}
        if columns:
            self.add_table(f"step_{len(self._tables) + 1}", columns)
        return list(map(Term, columns))

    def ending_in(self, result: Lines, unless: Lines) -> Lines:
        """Return one expression that runs the steps and gives a result, or NULL if a test holds."""
        if unless:
            rest = result[1:] if result[0] == "CASE" else [*indented(["ELSE", *result]), "END"]
            result = ["CASE", *(f"  WHEN {test} THEN NULL" for test in unless), *rest]
        if not self._tables:
            return result
        tables = concatenated("WITH ", join_with_commas(self._tables))
        return ["(", *indented([*tables, *concatenated("SELECT ", result), *self._source]), ")"]

    def named(self, name: str, terms: list[Term]) -> list[Term]:
        return self.add(name, [[term.text] for term in terms])

    def total(self, terms: list[Term | float]) -> Term:
        return Term(f"({' '.join(map(str.strip, total([[_text(term)] for term in terms])))})")

    def greatest(self, terms: list[Term]) -> Term:
        texts = [term.text for term in terms]
        return Term(" ".join(map(str.strip, first_greatest(texts, results=texts))))

    def where(self, test: Term, then: Term | float, otherwise: Term | float) -> Term:
        return Term(f"CASE WHEN {test.text} THEN {_text(then)} ELSE {_text(otherwise)} END")


def _combined(left: Term | float, operator: str, right: Term | float) -> Term:
    return Term(f"({_text(left)} {operator} {_text(right)})")


def _text(term: Term | float) -> str:
    return term.text if isinstance(term, Term) else double(term)

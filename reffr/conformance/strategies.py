"""Hypothesis strategies for decision tables.

Degrees come from a coarse grid, so that ties, duplicates and contradictions are common.
"""

from dataclasses import replace
from fractions import Fraction

from reffr.errors import missing_extra
from reffr.theory import LUKASIEWICZ, MINIMUM, PRODUCT, Operators, Table, sugeno_negator
from reffr.theory.table import Value

try:
    from hypothesis import strategies as st
except ImportError:
    raise missing_extra("Hypothesis", "hypothesis") from None

__all__ = ["alphas", "degrees", "operators", "tables"]

_ZERO = st.just(Fraction(0))
_SECTION_VI_A = st.just(LUKASIEWICZ)


def degrees(steps: int = 4) -> st.SearchStrategy[Fraction]:
    """0, 1/steps, ..., 1."""
    return st.sampled_from([Fraction(k, steps) for k in range(steps + 1)])


def alphas() -> st.SearchStrategy[Fraction]:
    """Often 0, and otherwise eighths and thirds below 1."""
    return _ZERO | (degrees(8) | degrees(3)).filter(lambda alpha: alpha < 1)


def operators() -> st.SearchStrategy[Operators]:
    """The three families of Appendix I, each with the standard and two Sugeno negators."""
    families = [LUKASIEWICZ, MINIMUM, PRODUCT]
    negators = [sugeno_negator(2), sugeno_negator(Fraction(-1, 2))]
    return st.sampled_from(families + [replace(f, N=N) for f in families for N in negators])


@st.composite
def tables(
    draw: st.DrawFn,
    *,
    max_rows: int = 7,
    max_attributes: int = 4,
    max_classes: int = 3,
    alpha: st.SearchStrategy[Fraction] = _ZERO,
    operators: st.SearchStrategy[Operators] = _SECTION_VI_A,
    categories: bool = False,
    missing: bool = False,
    contradictions: bool = True,
) -> Table:
    """A `reffr.theory.Table`. Without `contradictions`, equal rows share a label."""
    columns = []
    for _ in range(draw(st.integers(1, max_attributes))):
        cells: st.SearchStrategy[Value] = degrees(draw(st.sampled_from([4, 2, 1, 8, 6])))
        if categories and draw(st.integers(0, 3)) == 3:
            cells = st.sampled_from("abc")
        if missing and draw(st.integers(0, 3)) == 3:
            cells |= st.none()
        columns.append(cells)
    labelled = st.tuples(st.tuples(*columns), st.integers(0, max_classes - 1))
    size = draw(st.integers(1, max_rows))
    rows, labels = zip(*draw(st.lists(labelled, min_size=size, max_size=size)))
    if not contradictions:
        labels = tuple(labels[rows.index(row)] for row in rows)
    return Table(rows, labels, draw(alpha), draw(operators))

"""Hypothesis strategies for decision tables.

Degrees come from a coarse grid, so that ties, duplicates and contradictions are common.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from operator import add

from reffr.errors import missing_extra
from reffr.theory import LUKASIEWICZ, MINIMUM, PRODUCT, Operators, Table, sugeno_negator
from reffr.theory.keyset import discernible_set, key_set
from reffr.theory.table import Attribute, Instance, Value

try:
    from hypothesis import HealthCheck, assume, given, seed, settings
    from hypothesis import strategies as st
except ImportError:
    raise missing_extra("Hypothesis", "hypothesis") from None

__all__ = ["alphas", "degrees", "hard_cases", "operators", "tables"]

_ZERO = st.just(Fraction(0))
_SECTION_VI_A = st.just(LUKASIEWICZ)
# Rows of four gaps below a bound, drawn in pairs. A draw from over 100 choices would depend on
# more than the seed, since Hypothesis mixes in the large integers of whatever source is imported.
_PAIRS = {bound: st.sampled_from(list(product(range(bound), repeat=2))) for bound in (3, 4, 5, 8)}
_EIGHTHS = {bound: st.builds(add, pair, pair) for bound, pair in _PAIRS.items()}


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
    """Draw a `reffr.theory.Table` of up to max_rows, max_attributes and max_classes.

    alpha, operators: the strategies that draw those
    categories, missing: whether cells may be such. Without contradictions, equal rows share a label
    """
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


@st.composite
def hard_cases(
    draw: st.DrawFn,
    *,
    alpha: st.SearchStrategy[Fraction] = _ZERO,
    operators: st.SearchStrategy[Operators] = _SECTION_VI_A,
) -> tuple[Table, Instance, frozenset[Attribute]]:
    """(table, x, B) from the middle of a reduction, where the theorems say something.

    The table has 6 to 8 rows of four numbers, and B has one or two attributes. B discerns some
    enemies of x and leaves others in the key set. `tables` has the edge cases that this lacks.
    Its alpha and operators are drawn by the strategies that are given.
    """
    C = draw(st.permutations(range(4)))
    B = C[: draw(st.integers(1, 2))]
    rest = C[len(B) :]
    radius = draw(st.sampled_from(list(_EIGHTHS)))

    def enemy(far: list[Attribute]) -> list[int]:
        """Its gaps from x, in eighths, which reach the radius on the attributes `far` alone."""
        gaps = draw(_EIGHTHS[radius])
        return [min(8, radius + gap) if a in far else gap for a, gap in enumerate(gaps)]

    kind = draw(st.sampled_from(["plain", "rivals", "decoy"]))
    if kind == "rivals":  # two attributes compete to empty the key set
        nearest, others = B[0], [rest[:2], B[:1], B[-1:]]
    else:  # no one attribute empties it
        nearest, others = draw(st.sampled_from(C)), [B[:1], rest[:1], rest[-1:]]
        others += [[a] for a in draw(st.lists(st.sampled_from(C), max_size=2))]
    enemies = [[min(gap, radius) for gap in enemy([nearest])], *map(enemy, others)]
    if kind == "decoy":  # one attribute almost discerns them all, so a greedy search takes it
        for gaps in enemies:
            gaps[C[2]] = max(gaps[C[2]], radius - 1)

    labelled = [([0, 0, 0, 0], 0), (list(draw(_EIGHTHS[8])), 0)]  # x, and one of its class
    labelled += [(gaps, 1 + i % 2) for i, gaps in enumerate(enemies)]
    order = draw(st.permutations(range(len(labelled))))
    corner = draw(st.sampled_from(list(product((0, 8), repeat=4))))  # where x lies
    rows = [[Fraction(abs(c - gap), 8) for c, gap in zip(corner, labelled[y][0])] for y in order]
    labels = tuple(labelled[y][1] for y in order)
    table = Table(tuple(map(tuple, rows)), labels, draw(alpha), draw(operators))
    x = order.index(0)
    assume(key_set(table, B, x) and discernible_set(table, B, x))  # alpha can level the gaps
    return table, x, frozenset(B)


def theorem_cases(size: int, start: int) -> list[tuple[Table, int, frozenset[int], frozenset[int]]]:
    """Return `size` cases (table, x, B, P) with B ⊆ P, from the seed `start`. Most are hard."""
    found = []
    hard, edge = hard_cases(alpha=alphas()), tables(alpha=alphas())

    @seed(start)
    @settings(max_examples=size, deadline=None, suppress_health_check=list(HealthCheck))
    @given(st.data())
    def collect(data: st.DataObject) -> None:
        is_hard = data.draw(st.integers(0, 3)) < 3
        table, x, B = data.draw(hard) if is_hard else (data.draw(edge), 0, frozenset())
        rest = data.draw(st.permutations(sorted(set(table.C) - B)))
        to_B, to_P = data.draw(st.sampled_from([(0, 1), (0, 2), (0, 4), (1, 2), (2, 4)]))
        found.append((table, x, B.union(rest[:to_B]), B.union(rest[:to_P])))

    collect()
    return found

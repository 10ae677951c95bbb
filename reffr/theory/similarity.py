"""Section II.B: how alike two instances are."""

from collections.abc import Callable, Collection
from itertools import product

from reffr.theory.operators import ONE, ZERO, Connective, Degree
from reffr.theory.table import Attribute, Attributes, Instance, Table, as_degree, degree_from


def R_a(table: Table, a: Attribute, x: Instance, y: Instance) -> Degree:
    """Section II.B: the table's similarity of the instances x and y on the attribute a."""
    return table.compare(a, table.value(x, a), table.value(y, a))


def R_B(table: Table, B: Attributes, x: Instance, y: Instance) -> Degree:
    """Section II.B: the similarity of x and y on the attributes B.

    R_B(x, y) = min{R_a(x, y) : a ∈ B}, or the table's other aggregate of these. It is 1 if B = ∅.

    >>> print(R_B(EXAMPLE, {0, 1}, 0, 1))
    1/2
    """
    degrees = [R_a(table, a, x, y) for a in sorted(B)]
    return degree_from("the aggregate", table.aggregate, degrees) if degrees else ONE


def R_D(table: Table, x: Instance, y: Instance) -> Degree:
    """Section II.B: 1 if x and y have one label in the table, else 0."""
    return ONE if table.labels[x] == table.labels[y] else ZERO


def is_t_similarity(
    R: Callable[[Instance, Instance], Degree], U: Collection[Instance], T: Connective
) -> bool:
    """Section II.B: whether the relation R is reflexive, symmetric and T-transitive on U."""
    return (
        all(R(x, x) == 1 for x in U)
        and all(R(x, y) == R(y, x) for x, y in product(U, U))
        and all(R(x, y) >= T(R(x, z), R(z, y)) for x, y, z in product(U, U, U))
    )


def decision_class(table: Table, x: Instance) -> frozenset[Instance]:
    """[x]_D = {y ∈ U : R_D(x, y) = 1}, the instances of the table that have the label of x."""
    return frozenset(y for y in table.U if R_D(table, x, y) == 1)


def enemies(table: Table, x: Instance) -> frozenset[Instance]:
    """{y ∈ U : R_D(x, y) = 0}, the table's instances that the paper calls heterogeneous to x."""
    return frozenset(y for y in table.U if R_D(table, x, y) == 0)


def distance(table: Table, B: Attributes, x: Instance, y: Instance) -> Degree:
    """The distance from x to y on B, by the table's S and N. The paper spells it out each time.

    d_B(x, y) = S(N(R_B(x, y)), α)
    """
    S, N = table.operators.S, table.operators.N
    return as_degree(S(N(R_B(table, B, x, y)), table.alpha), "the operators")

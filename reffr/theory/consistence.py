"""Section II.C: how far x stands from the other classes, and which attributes keep it there."""

from collections.abc import Collection

from reffr.theory.approximation import robust_lower_approximation
from reffr.theory.operators import Degree
from reffr.theory.similarity import R_D, distance, enemies
from reffr.theory.table import Attributes, Instance, Table, as_degree


def consistence_degree(
    table: Table, B: Attributes, x: Instance, U: Collection[Instance] | None = None
) -> Degree:
    """Definition 2.3: the degree to which x is surely in its own class, seen through B.

    Con_B^U(x) = lower([x]_D)(x), where U is every instance of the table unless given

    >>> print(consistence_degree(EXAMPLE, EXAMPLE.C, 0), consistence_degree(EXAMPLE, {0}, 0))
    3/4 1/4
    """
    own_class = {y: R_D(table, x, y) for y in (table.U if U is None else U)}
    return as_degree(robust_lower_approximation(table, B, own_class, x), "the operators")


def is_reduct(table: Table, B: Attributes, x: Instance) -> bool:
    """Definition 2.4: whether B keeps x's consistence degree in the table, with nothing to spare.

    (1) Con_B(x) = Con_C(x)    (2) Con_{B − {r}}(x) ≠ Con_C(x) for every r ∈ B

    >>> is_reduct(EXAMPLE, {1, 2}, 0), is_reduct(EXAMPLE, {0, 1, 2}, 0)
    (True, False)
    """
    Con_C = consistence_degree(table, table.C, x)
    return consistence_degree(table, B, x) == Con_C and all(
        consistence_degree(table, set(B) - {r}, x) != Con_C for r in B
    )


def is_contradicted(table: Table, x: Instance) -> bool:
    """Whether x has an enemy that all the table's attributes tell apart no better than none.

    The paper removes such instances from its data and says no more of them.
    """
    return any(
        distance(table, table.C, x, y) == distance(table, (), x, y) for y in enemies(table, x)
    )

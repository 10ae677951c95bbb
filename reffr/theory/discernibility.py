"""Sections II.C and III: which attributes tell x apart from each of its enemies."""

from reffr.theory.consistence import consistence_degree
from reffr.theory.similarity import R_D, R_a, distance
from reffr.theory.table import Attribute, Attributes, Instance, Table, require_minimum


def discernibility_vector(table: Table, x: Instance) -> tuple[frozenset[Attribute], ...]:
    """Section II.C: for each instance of the table, the attributes that alone tell it apart from x.

    c_j = {a : σ(N(R_a(x, x_j)), Con_C(x)) ≤ α} if R_D(x, x_j) = 0, and ∅ otherwise

    >>> [sorted(c) for c in discernibility_vector(EXAMPLE, 0)]
    [[], [], [2], [0, 2], [1, 2], [1]]
    """
    require_minimum(table, "the discernibility vector, which DVR and the core use,")
    sigma, N = table.operators.sigma, table.operators.N
    Con_C = consistence_degree(table, table.C, x)
    return tuple(
        frozenset(a for a in table.C if sigma(N(R_a(table, a, x, j)), Con_C) <= table.alpha)
        if R_D(table, x, j) == 0
        else frozenset()
        for j in table.U
    )


def core(table: Table, x: Instance) -> frozenset[Attribute]:
    """Section II.C: the table's attributes that are the only way to tell some enemy apart from x.

    Core(x) = {a : c_j = {a} for some j}

    >>> sorted(core(EXAMPLE, 0))
    [1, 2]
    """
    c = discernibility_vector(table, x)
    return frozenset(a for a in table.C if {a} in c)


def are_discernible(table: Table, B: Attributes, x: Instance, y: Instance) -> bool:
    """Definition 3.1: whether B tells x apart from an enemy y in the table.

    R_D(x, y) = 0 and d_B(x, y) ≥ Con_C(x)

    The paper defines this for C, where every enemy passes, and uses it for any B.
    """
    Con_C = consistence_degree(table, table.C, x)
    return R_D(table, x, y) == 0 and distance(table, B, x, y) >= Con_C

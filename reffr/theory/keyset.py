"""Section IV.A: the enemies that are done with, and those that still matter."""

from reffr.theory.consistence import consistence_degree
from reffr.theory.similarity import distance, enemies
from reffr.theory.table import Attributes, Instance, Table


def discernible_set(table: Table, B: Attributes, x: Instance) -> frozenset[Instance]:
    """Definition 4.1: the enemies of x in the table that B tells apart from it.

    Dis_B(x) = {u ∈ U : d_B(x, u) ≥ Con_C(x) and R_D(x, u) = 0}
    """
    Con_C = consistence_degree(table, table.C, x)
    return frozenset(u for u in enemies(table, x) if distance(table, B, x, u) >= Con_C)


def key_set(table: Table, B: Attributes, x: Instance) -> frozenset[Instance]:
    """Definition 4.1: the enemies of x in the table that B does not yet tell apart from it.

    KEY_B(x) = {y ∈ U − Dis_B(x) : R_D(x, y) = 0}

    >>> sorted(key_set(EXAMPLE, {0}, 0))
    [2, 4, 5]
    """
    return enemies(table, x) - discernible_set(table, B, x)

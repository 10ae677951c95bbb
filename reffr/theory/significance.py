"""Sections III and IV.A: what one more attribute adds to the consistence degree."""

from reffr.theory.consistence import consistence_degree
from reffr.theory.operators import ZERO, Degree
from reffr.theory.similarity import decision_class, distance
from reffr.theory.table import Attribute, Attributes, Instance, Table


def significance_degree(table: Table, a: Attribute, B: Attributes, x: Instance) -> Degree:
    """Definition 3.2: the gain for x from adding a to B, measured on the whole table.

    Sig₁(a, B, x, U) = Con_{B ∪ {a}}(x) − Con_B(x)

    >>> [str(significance_degree(EXAMPLE, a, (), 0)) for a in EXAMPLE.C]
    ['1/4', '0', '0']
    """
    return consistence_degree(table, {*B, a}, x) - consistence_degree(table, B, x)


def relative_significance_degree(
    table: Table, a: Attribute, B: Attributes, x: Instance, KEY: frozenset[Instance], Con_C: Degree
) -> Degree:
    """Definition 4.2: the gain from adding a to B, measured on the table's U' = U − Dis_B(x).

    Sig₂(a, B, x, KEY_B(x)) =
        Con_{B ∪ {a}}^U'(x) − Con_B^U'(x)    if KEY_B(x) ≠ ∅ and KEY_{B ∪ {a}}(x) ≠ ∅
        Con_C(x) − Con_B^U'(x)               if KEY_B(x) ≠ ∅ and KEY_{B ∪ {a}}(x) = ∅
        0                                    if KEY_B(x) = ∅

    KEY_B(x) and Con_C(x) are passed in as KEY and Con_C, so no distance to Dis_B(x) is taken.
    """
    reduced = decision_class(table, x) | KEY
    next_KEY = {y for y in KEY if distance(table, {*B, a}, x, y) < Con_C}
    Con_B = consistence_degree(table, B, x, reduced)
    if KEY and next_KEY:
        return consistence_degree(table, {*B, a}, x, reduced) - Con_B
    if KEY:
        return Con_C - Con_B
    return ZERO

"""Algorithms 2.1, 3.1 and 4.1: three searches for a reduct.

Each function is the body of the paper's loop over x. It returns the attributes in the order
in which they were added.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction

from reffr.theory.consistence import consistence_degree
from reffr.theory.discernibility import core, discernibility_vector
from reffr.theory.events import Event, Watcher, unwatched
from reffr.theory.keyset import key_set
from reffr.theory.significance import relative_significance_degree, significance_degree
from reffr.theory.similarity import distance
from reffr.theory.table import Attribute, Instance, Table

Reduct = tuple[Attribute, ...]
Reduction = Callable[[Table, Instance], Reduct]


def dvr(table: Table, x: Instance, watch: Watcher = unwatched) -> Reduct:
    """Algorithm 2.1: from the core, add the attribute that tells most enemies apart.

    It returns a reduct of the instance x of the table. `watch` gets an `Event` at each step.
    """
    c = discernibility_vector(table, x)  # Step 2: for each row, the attributes that discern it
    B = tuple(sorted(core(table, x)))  # Steps 3 and 4
    V = [v for v in c if v and v.isdisjoint(B)]  # those of the enemies that are left
    watch(Event(4, "start", B))
    while V:  # Step 5
        counts = {a: sum(a in v for v in V) for a in table.C if a not in B}
        best = argmax(counts)  # Step 6
        B = (*B, best)  # Step 7
        V = [v for v in V if best not in v]  # Step 8
        watch(Event(6, "add", B, best, counts))
    return _backward_pass(table, B, x, watch, step=10)


def cvr(table: Table, x: Instance, watch: Watcher = unwatched) -> Reduct:
    """Algorithm 3.1: add the attribute that raises the consistence degree most.

    It returns a reduct of the instance x of the table. `watch` gets an `Event` at each step.
    """
    Con_C = consistence_degree(table, table.C, x)  # Step 1
    B: Reduct = ()  # Step 3
    watch(Event(3, "start", B))
    while consistence_degree(table, B, x) < Con_C:  # Steps 4 and 7
        Sig1 = {a: significance_degree(table, a, B, x) for a in table.C if a not in B}
        best = argmax(Sig1)  # Step 5
        B = (*B, best)  # Step 6
        watch(Event(5, "add", B, best, Sig1))
    return _backward_pass(table, B, x, watch, step=11)


def a_cvr(table: Table, x: Instance, watch: Watcher = unwatched) -> Reduct:
    """Algorithm 4.1: the same search as CVR, on the enemies still nearer than Con_C alone.

    It returns a reduct of the instance x of the table. `watch` gets an `Event` at each step.

    >>> a_cvr(EXAMPLE, 0)
    (1, 2)
    """
    B: Reduct = ()  # Step 2
    Con_C = consistence_degree(table, table.C, x)  # Step 3
    KEY = key_set(table, B, x)
    watch(Event(3, "start", B))
    while KEY:  # Step 4
        lef = [a for a in table.C if a not in B]  # the paper's name for what is left
        Sig2 = {a: relative_significance_degree(table, a, B, x, KEY, Con_C) for a in lef}
        best = argmax(Sig2)  # Step 5
        B = (*B, best)  # Step 6
        KEY = frozenset(y for y in KEY if distance(table, B, x, y) < Con_C)  # Step 7
        watch(Event(5, "add", B, best, Sig2))
    return _backward_pass(table, B, x, watch, step=11)


def argmax(scores: Mapping[int, Fraction | int]) -> int:
    """The key with the greatest score. The paper leaves ties open: the lowest key wins."""
    return min(scores, key=lambda key: (-scores[key], key))


def _backward_pass(table: Table, P: Reduct, x: Instance, watch: Watcher, step: int) -> Reduct:
    """Steps 9 to 14 of CVR and A-CVR, and Step 10 of DVR: drop what is superfluous, in order."""
    Con_C = consistence_degree(table, table.C, x)
    B = P
    for b in P:
        rest = tuple(a for a in B if a != b)
        Con_rest = consistence_degree(table, rest, x)
        if Con_rest == Con_C:
            B = rest
        watch(Event(step, "keep" if b in B else "drop", B, b, {b: Con_rest}))
    return B

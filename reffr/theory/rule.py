"""Section II.C: a reduct read as a rule. The paper relies on covering but never defines it."""

from collections.abc import Iterable
from dataclasses import dataclass

from reffr.theory.consistence import consistence_degree, is_contradicted
from reffr.theory.operators import Degree
from reffr.theory.reduction import Reduct, Reduction
from reffr.theory.similarity import distance
from reffr.theory.table import Instance, Table


@dataclass(frozen=True)
class Rule:
    """Section II.C: IF y is nearer to x on B than its consistence THEN y has the label of x."""

    x: Instance
    B: Reduct
    consistence: Degree


def induce(
    table: Table, reduction: Reduction, instances: Iterable[Instance] | None = None
) -> list[Rule]:
    """The rule that `reduction` finds for each of the table's instances, or of those given.

    They come in row order. A contradicted instance gets none: its rule would not even cover itself,
    and Algorithm A.1 would never end.
    """
    return [
        Rule(x, reduction(table, x), consistence_degree(table, table.C, x))
        for x in sorted(table.U if instances is None else instances)
        if not is_contradicted(table, x)
    ]


def covers(table: Table, rule: Rule, y: Instance) -> bool:
    """Whether a rule covers y in the table: d_B(x, y) < Con_C(x). No enemy is that near."""
    return distance(table, rule.B, rule.x, y) < rule.consistence


def cover(table: Table, rule: Rule) -> frozenset[Instance]:
    """Every instance of the table that the rule covers, which Algorithm A.3 writes [T]."""
    return frozenset(y for y in table.U if covers(table, rule, y))

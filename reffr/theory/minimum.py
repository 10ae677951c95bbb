"""Not in the paper, whose searches are greedy: the fewest rules, and the shortest reduct."""

from collections.abc import Iterator, Sequence
from itertools import chain, combinations
from typing import TypeVar

from reffr.errors import InputError
from reffr.theory.consistence import consistence_degree
from reffr.theory.reduction import Reduct
from reffr.theory.rule import Rule, cover
from reffr.theory.table import Instance, Table

T = TypeVar("T")

MOST_RULES, MOST_ATTRIBUTES = 20, 12  # each search may try every subset


def minimum_extraction(table: Table, rules: Sequence[Rule]) -> list[Rule]:
    """A smallest set of the rules that covers all that they cover in the table."""
    if len(rules) > MOST_RULES:
        raise InputError(
            f"{len(rules)} rules are too many for a plain search: the limit is {MOST_RULES}. "
            'Use reffr.fit with algorithm="min-cvrc"'
        )
    covered = [cover(table, rule) for rule in rules]
    everything = set(chain(*covered))
    subsets = _by_size(range(len(rules)))
    best = next(S for S in subsets if set(chain(*(covered[i] for i in S))) == everything)
    return [rules[i] for i in best]


def shortest_reduct(table: Table, x: Instance) -> Reduct:
    """A smallest B with Con_B(x) = Con_C(x) in the table. It has nothing to spare: it is a reduct.

    >>> shortest_reduct(EXAMPLE, 0)
    (1, 2)
    """
    if len(table.C) > MOST_ATTRIBUTES:
        raise InputError(
            f"{len(table.C)} attributes are too many for a plain search: "
            f"the limit is {MOST_ATTRIBUTES}"
        )
    Con_C = consistence_degree(table, table.C, x)
    return next(B for B in _by_size(table.C) if consistence_degree(table, B, x) == Con_C)


def _by_size(items: Sequence[T]) -> Iterator[tuple[T, ...]]:
    """Every subset, the smallest first."""
    return chain.from_iterable(combinations(items, size) for size in range(len(items) + 1))

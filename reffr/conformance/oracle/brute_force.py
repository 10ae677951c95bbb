"""List every answer that the paper allows on a tiny table, by trying every choice in `theory`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, permutations

from reffr import theory
from reffr.theory import Rule, Table


def all_reducts(table: Table, x: int) -> list[list[int]]:
    """Return every set of attributes that meets Definition 2.4 for row x."""
    subsets = (B for k in range(len(table.C) + 1) for B in combinations(table.C, k))
    return [list(B) for B in subsets if theory.is_reduct(table, B, x)]


def reachable_reducts(table: Table, x: int, algorithm: str) -> list[list[int]]:
    """Return the reducts of row x that "cvr" or "dvr" can give, under any tie-break.

    A backward pass in a suitable order ends at any reduct that the forward pass holds.
    """
    vector = theory.discernibility_vector(table, x)

    def score(a: int, B: frozenset[int]) -> Fraction | int:
        if algorithm == "dvr":
            return sum(a in c for c in vector if c.isdisjoint(B))
        return theory.significance_degree(table, a, B, x)

    def ends(B: frozenset[int]) -> Iterator[frozenset[int]]:
        if not theory.key_set(table, B, x):
            yield B
        else:
            for a in _ties({a: score(a, B) for a in table.C if a not in B}):
                yield from ends(B | {a})

    found = set(ends(theory.core(table, x) if algorithm == "dvr" else frozenset()))
    return [R for R in all_reducts(table, x) if any(B.issuperset(R) for B in found)]


def forward_lists(table: Table, rules: Sequence[Rule]) -> list[list[int]]:
    """Return the results of Algorithm A.1 under every tie-break."""
    covers = {rule.x: theory.cover(table, rule) for rule in rules}

    def lists(left: frozenset[int]) -> list[list[int]]:
        degrees = {x: len(cover & left) for x, cover in covers.items() if x in left}
        return [[x, *rest] for x in _ties(degrees) for rest in lists(left - covers[x])] or [[]]

    return lists(frozenset(table.U))


def backward_sets(
    table: Table, rules: Sequence[Rule], extraction: Callable[[Table, Sequence[Rule]], list[Rule]]
) -> list[list[int]]:
    """Return the results of Algorithm A.2 or A.3 under every order of visits."""
    found = {frozenset(r.x for r in extraction(table, order)) for order in permutations(rules)}
    return sorted(map(sorted, found))


def _ties(scores: Mapping[int, Fraction | int]) -> list[int]:
    """Return every key that has the greatest score."""
    return [key for key, score in scores.items() if score == max(scores.values())]

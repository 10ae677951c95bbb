"""Judge a rule list from Algorithm 5.2, whose batches are drawn at random and are not known.

The list is right if it can be cut into runs, each of which some batch gives. Beside the rows of its
run, such a batch holds rows that never beat the run's choices, and that the run leaves covered or
*weak*: with a cover degree of at most δ. Sets of rows are bitsets, as in `rule_sets`.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from reffr.conformance.oracle.verdict import UndecidedError

SEARCH_LIMIT = 20_000  # pairs of a number of rules and a set of drawn rows to visit


class Remaining(NamedTuple):
    """The rows before a rule is chosen, or after the last one.

    surely_left, maybe_left: those that are not covered yet, for sure or possibly
    weak: those with a cover degree of at most δ
    better: those with a higher cover degree than the chosen rule
    """

    surely_left: int
    maybe_left: int
    weak: int
    better: int


def rules_explained(steps: Sequence[Remaining], rules: Sequence[int], beta: Fraction) -> int:
    """Return how many of the rules, from the first on, some series of batches gives."""
    stack, seen = [(0, 0)], set[tuple[int, int]]()
    while stack:
        start, drawn = state = stack.pop()
        if start == len(rules):
            return start
        if state not in seen:
            if len(seen) == SEARCH_LIMIT:
                raise UndecidedError
            seen.add(state)
            stack += _next_batches(steps, rules, beta, start, drawn)
    return max(start for start, _ in seen)


def _next_batches(
    steps: Sequence[Remaining], rules: Sequence[int], beta: Fraction, start: int, drawn: int
) -> Iterator[tuple[int, int]]:
    """Yield the end of each run that the next batch can give, and the drawn rows that it leaves.

    A weak row can fill any later batch, and makes it larger by one at most. So it is enough to draw
    as few of those as possible, and first those that will be covered soonest.
    """
    T = steps[start].maybe_left & ~drawn
    least = ceil(beta * (steps[start].surely_left & ~drawn).bit_count())
    most = max(ceil(b * T.bit_count()) for b in (beta, float(beta)))  # in floats, 0.07 × 100 > 7
    run = 0
    for end in range(start + 1, min(start + most, len(rules)) + 1):
        run |= 1 << rules[end - 1]
        T &= ~steps[end - 1].better
        if run & ~T:
            return
        left = steps[end].surely_left
        lacking, weak = least - (T & ~left).bit_count(), T & left & steps[end].weak
        if lacking <= weak.bit_count():
            yield end, (drawn & left) | _covered_soonest(weak, lacking, steps[end:])


def _covered_soonest(rows: int, count: int, steps: Sequence[Remaining]) -> int:
    """Return the `count` of these rows that are covered first."""
    chosen = 0
    for left in (*(step.surely_left for step in steps), 0):
        while chosen.bit_count() < count and (covered := rows & ~left & ~chosen):
            chosen |= covered & -covered
    return chosen

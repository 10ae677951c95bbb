"""Algorithms A.1 to A.3 and 5.2: each returns the rules that it keeps, in the order chosen.

A rule covers rows of its own class only. So A.1 to A.3 can work on one class at a time.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from heapq import heappop, heapreplace
from math import ceil
from random import Random
from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Ints, Mask
from reffr.engine.cover import unpack
from reffr.engine.progress import progress
from reffr.engine.space import Rules

HELD_BYTES = 1 << 25  # the most memory for cover bitsets at a time
LOOKAHEAD = 256  # rows reduced in one call when batches are smaller


class Covering(NamedTuple):
    """What the extractions need of a table.

    labels: no rule covers a row with another label than its own row's
    covers: yields, for some rules and some rows, the bitset of those that each rule covers
    """

    labels: Ints
    covers: Callable[[Rules, Ints], Iterator[int]]


def forward(table: Covering, rules: Rules) -> Rules:
    """Algorithm A.1: take the rule that covers most of what is left, and repeat."""
    picks = []
    for members in _classes(table, rules):
        uncovered = _class_of(table, rules, members)
        for gain, i in greedy(table, rules.take(members), uncovered, floor=0):
            picks.append((-gain, int(members[i])))
    # Within a class the gains never rise, so sorting the picks interleaves them as A.1 does.
    return rules.take(np.array([i for _, i in sorted(picks)], dtype=np.int64))


def lem2(table: Covering, rules: Rules) -> Rules:
    """Algorithm A.2: visit the rules in order, and drop each whose row another rule covers.

    When its turn comes, a rule faces every later rule, and the earlier ones that were kept.
    """
    keep = np.zeros(len(rules.rows), dtype=bool)
    for members in _classes(table, rules):
        own = rules.take(members)
        covered = _covered_by_a_later_rule(table, own)
        rest = np.flatnonzero(~unpack(covered, len(members)))
        for i, bits in zip(rest.tolist(), table.covers(own.take(rest), own.rows)):
            if not covered >> i & 1:
                keep[members[i]] = True
                covered |= bits
    return rules.take(keep)


def vc_domle(table: Covering, rules: Rules) -> Rules:
    """Algorithm A.3: visit the rules in order, and drop each whose rows the others all cover.

    So a rule stays if it is the last to cover some row that no kept rule covers.
    """
    keep = np.zeros(len(rules.rows), dtype=bool)
    for members in _classes(table, rules):
        own, among = rules.take(members), np.flatnonzero(_class_of(table, rules, members))
        last_for = _last_to_cover(table, own, among)
        covered = np.zeros(len(among), dtype=bool)
        candidates = np.unique(last_for[last_for >= 0])
        for i, bits in zip(candidates.tolist(), table.covers(own.take(candidates), among)):
            if not covered[last_for == i].all():
                keep[members[i]] = True
                covered |= unpack(bits, len(among))
    return rules.take(keep)


def batched(
    table: Covering, reduce: Callable[[Ints], Rules], beta: Fraction, delta: int, seed: int
) -> Rules:
    """Algorithm 5.2: extract from batches. `reduce` maps rows to rules, and T is the rows left."""
    generator = Random(seed)
    T = np.argsort([generator.random() for _ in table.labels], kind="stable")
    uncovered = np.ones(len(T), dtype=bool)
    chosen = ready = reduce(T[:0])
    with progress("batches") as show:
        while len(T):
            show(1 - len(T) / len(uncovered))
            size = ceil(beta * len(T))
            # The order of T is fixed, so its head can be reduced ahead of time in one call.
            if len(ready.rows) < size:
                ready = ready.join(reduce(T[len(ready.rows) : max(size, LOOKAHEAD)]))
            # Cover degrees never rise, so a rule left in the pool would never exceed delta later.
            pool = ready.take(np.flatnonzero(ready.radii[:size] > 0))
            picks = [i for _, i in greedy(table, pool, uncovered, delta)]
            chosen = chosen.join(pool.take(np.array(picks, dtype=np.int64)))
            T, ready = T[size:], ready.take(slice(size, None))
            T, ready = T[uncovered[T]], ready.take(uncovered[ready.rows])
    return chosen


def greedy(table: Covering, rules: Rules, uncovered: Mask, floor: int) -> Iterator[tuple[int, int]]:
    """Run greedy set cover: pick the rule that covers most uncovered rows, while that is > floor.

    Yield each pick's gain and its index among the rules, and update `uncovered` in place.

    Evaluation is lazy. Gains never rise, so an old gain is an upper bound, and only the top of the
    heap needs recounting. Covers are computed for as many of the top rules as fit in memory.
    """
    # Each entry holds a bound on a rule's gain, negated, then its row for ties, and its index.
    heap = [(-len(uncovered), row, i) for i, row in enumerate(rules.rows.tolist())]
    while True:
        heap = sorted(
            (bound, row, i) for bound, row, i in heap if uncovered[row] and -bound > floor
        )
        if not heap:
            return
        among = np.flatnonzero(uncovered)
        leaders = np.array([i for *_, i in heap[: 1 + 8 * HELD_BYTES // len(among)]])
        held = dict(zip(leaders.tolist(), table.covers(rules.take(leaders), among)))
        own_bit = np.searchsorted(among, rules.rows).tolist()
        left = (1 << len(among)) - 1
        while heap and heap[0][2] in held:
            bound, row, i = heap[0]
            is_deleted = not left >> own_bit[i] & 1  # a rule is deleted once its own row is covered
            gain = 0 if is_deleted else (held[i] & left).bit_count()
            if gain <= floor:
                heappop(heap)
            elif gain < -bound:
                heapreplace(heap, (-gain, row, i))
            else:
                left &= ~held[i]
                yield gain, i
        uncovered[among] = unpack(left, len(among))
        del held  # before the next covers are made, so that only one set is in memory


def _classes(table: Covering, rules: Rules) -> list[Ints]:
    """Return the indices of each class's rules, leaving out contradicted rows."""
    labels = np.where(rules.radii > 0, table.labels[rules.rows], -1)
    return [np.flatnonzero(labels == label) for label in np.unique(labels[labels >= 0])]


def _class_of(table: Covering, rules: Rules, members: Ints) -> Mask:
    """Mark every row in the class of `members`, since a contradicted row can be covered too."""
    return np.asarray(table.labels == table.labels[rules.rows[members[0]]])


def _covered_by_a_later_rule(table: Covering, rules: Rules) -> int:
    """Return a bitset whose bit i says whether a later rule covers the row of rule i."""
    covered = 0
    for i, bits in enumerate(table.covers(rules, rules.rows)):
        before_i = (1 << i) - 1
        covered |= bits & before_i
    return covered


def _last_to_cover(table: Covering, rules: Rules, among: Ints) -> Ints:
    """Return, for each row in `among`, the index of the last rule that covers it, or -1."""
    last, seen = np.full(len(among), -1), 0
    backwards = np.arange(len(rules.rows))[::-1]
    for i, bits in zip(backwards.tolist(), table.covers(rules.take(backwards), among)):
        if bits & ~seen:
            last[unpack(bits & ~seen, len(among))] = i
            seen |= bits
    return last

"""Algorithms A.1 to A.3 and 5.2.

A rule covers rows of its own class only. So A.1 to A.3 can work on one class at a time.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from heapq import heappop, heapreplace
from math import ceil
from random import Random

import numpy as np

from reffr.engine.cover import covers, unpack
from reffr.engine.progress import progress
from reffr.engine.space import Ints, Mask, Rules, Space

HELD_BYTES = 1 << 25  # of covers in memory at a time
LOOKAHEAD = 256  # rows reduced in one call when batches are smaller


def forward(space: Space, rules: Rules) -> Rules:
    # Within a class the gains never rise, so sorting the picks interleaves them as A.1 does.
    picks = sorted(
        (-gain, int(members[i]))
        for members in _classes(space, rules)
        for gain, i in _greedy(space, rules.take(members), _class_of(space, rules, members), 0)
    )
    return rules.take(np.array([i for _, i in picks], dtype=np.int64))


def lem2(space: Space, rules: Rules) -> Rules:
    keep = np.zeros(len(rules.rows), dtype=bool)
    for members in _classes(space, rules):
        own = rules.take(members)
        # When its turn comes, a rule faces every later rule and the earlier ones that were kept.
        covered = 0
        for i, bits in enumerate(covers(space, own, own.rows)):
            covered |= bits & ((1 << i) - 1)
        rest = np.flatnonzero(~unpack(covered, len(members)))
        for i, bits in zip(rest.tolist(), covers(space, own.take(rest), own.rows)):
            if not covered >> i & 1:
                keep[members[i]] = True
                covered |= bits
    return rules.take(keep)


def vc_domle(space: Space, rules: Rules) -> Rules:
    keep = np.zeros(len(rules.rows), dtype=bool)
    for members in _classes(space, rules):
        own, among = rules.take(members), np.flatnonzero(_class_of(space, rules, members))
        # A rule must stay if it is the last to cover some row that no kept rule covers.
        last_for = np.full(len(among), -1)
        seen = 0
        for i, bits in enumerate(covers(space, own.take(slice(None, None, -1)), among)):
            if bits & ~seen:
                last_for[unpack(bits & ~seen, len(among))] = len(members) - 1 - i
                seen |= bits
        covered = np.zeros(len(among), dtype=bool)
        candidates = np.unique(last_for[last_for >= 0])
        for i, bits in zip(candidates.tolist(), covers(space, own.take(candidates), among)):
            if not covered[last_for == i].all():
                keep[members[i]] = True
                covered |= unpack(bits, len(among))
    return rules.take(keep)


def batched(
    space: Space, reduce: Callable[[Ints], Rules], beta: Fraction, delta: int, seed: int
) -> Rules:
    generator = Random(seed)
    T = np.argsort([generator.random() for _ in space.labels], kind="stable")
    uncovered = _mask(space, T)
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
            picks = [i for _, i in _greedy(space, pool, uncovered, delta)]
            chosen = chosen.join(pool.take(np.array(picks, dtype=np.int64)))
            T, ready = T[size:], ready.take(slice(size, None))
            T, ready = T[uncovered[T]], ready.take(uncovered[ready.rows])
    return chosen


def _greedy(space: Space, rules: Rules, uncovered: Mask, floor: int) -> Iterator[tuple[int, int]]:
    """The gain and the index of each rule picked, while gains exceed the floor.

    Gains never rise, so an old gain bounds the present one, and only the leader needs counting
    again. Covers are computed for as many leaders as fit in memory. Updates `uncovered`.
    """
    heap = [(-len(uncovered), row, i) for i, row in enumerate(rules.rows.tolist())]
    while heap := sorted(entry for entry in heap if uncovered[entry[1]] and -entry[0] > floor):
        among = np.flatnonzero(uncovered)
        leaders = np.array([i for *_, i in heap[: 1 + 8 * HELD_BYTES // len(among)]])
        own_bit = np.searchsorted(among, rules.rows).tolist()
        held = dict(zip(leaders.tolist(), covers(space, rules.take(leaders), among)))
        left = (1 << len(among)) - 1
        while heap and heap[0][2] in held:
            bound, row, i = heap[0]
            gain = (held[i] & left).bit_count() if left >> own_bit[i] & 1 else 0
            if gain <= floor:
                heappop(heap)
            elif gain < -bound:
                heapreplace(heap, (-gain, row, i))
            else:
                left &= ~held[i]
                yield gain, i
        uncovered[among] = unpack(left, len(among))
        del held


def _classes(space: Space, rules: Rules) -> list[Ints]:
    """The indices of the rules of each class, contradicted rows left out."""
    labels = np.where(rules.radii > 0, space.labels[rules.rows], -1)
    return [np.flatnonzero(labels == label) for label in np.unique(labels[labels >= 0])]


def _class_of(space: Space, rules: Rules, members: Ints) -> Mask:
    """Every row of the class of some rules. A contradicted one has no rule, but may be covered."""
    return np.asarray(space.labels == space.labels[rules.rows[members[0]]])


def _mask(space: Space, rows: Ints) -> Mask:
    mask = np.zeros(len(space.labels), dtype=bool)
    mask[rows] = True
    return mask

"""Judge one row's reduct under a variant, by the steps that a correct program may take.

If the aggregate can rise, as the mean can, CVR and A-CVR differ and need not end at a reduct. So
both passes are followed as `theory.reduction` has them. R is the set that the program gave.
"""

from collections.abc import Iterator

import numpy as np

from reffr.common.arrays import Mask
from reffr.conformance.oracle.answers import Attributes
from reffr.conformance.oracle.approximations import NUDGE
from reffr.conformance.oracle.variant_table import VariantRow
from reffr.conformance.oracle.verdict import UndecidedError
from reffr.engine.reduction import core

SEARCH_LIMIT = 200  # sets of attributes to visit, beyond two for each attribute


def reference_passes(row: VariantRow, algorithm: str) -> tuple[Attributes, Attributes]:
    """Return our sets after the forward and the backward pass. Ties are within a share NUDGE."""
    edge = row.likest * (1 + NUDGE)
    discerns, key = row.degrees[:, 0] <= edge, row.enemies & (edge < 1)
    B = tuple(core(discerns[:, key])) if algorithm == "dvr" and key.any() else ()
    while (key := (row.enemies if algorithm == "cvr" else key) & (row.on(B)[0] > edge)).any():
        if not (others := [a for a in row.C if a not in B]):
            break
        if algorithm == "dvr":
            scores = (key & ~discerns[others]).sum(axis=1)
        elif algorithm == "cvr":
            scores = row.greatest(row.with_each(B, others)[0], row.enemies)
        else:
            scores = np.maximum(row.greatest(row.with_each(B, others)[0], key), row.likest)
        B = (*B, others[np.argmax(scores <= scores.min() * (1 + NUDGE))])
    forward = tuple(sorted(B))
    for b in B:
        B = _without(B, b) if is_equal(row, _without(B, b)) else B
    return forward, tuple(sorted(B))


def is_equal(row: VariantRow, B: Attributes) -> bool:
    """Whether B has the row's consistence degree, in our own floats."""
    return bool(abs(row.greatest(row.on(B)[0], row.enemies) - row.likest) <= row.likest * NUDGE)


def may_equal(row: VariantRow, B: Attributes) -> bool:
    """Whether a correct program may find that B has the row's consistence degree."""
    high = row.greatest(row.on(B)[2], row.enemies)
    return not row.key(B)[0].any() and bool(high + row.table.slack >= row.low)


def superfluous(row: VariantRow, B: Attributes) -> set[int]:
    """Return the attributes without which every correct program finds the degree unchanged."""

    def must_equal(rest: Attributes) -> bool:
        low = row.greatest(row.on(rest)[1], row.enemies)
        return not row.key(rest)[1].any() and bool(row.table.never_rises or low >= row.high)

    return {b for b in B if must_equal(_without(B, b))}


def is_reachable(row: VariantRow, R: Attributes, algorithm: str) -> bool:
    """Whether some tie-break, rounding and backward order give R. It may raise `UndecidedError`."""
    budget = iter(range(SEARCH_LIMIT + 2 * len(row.C)))

    def spend() -> None:
        if next(budget, None) is None:
            raise UndecidedError

    def prunes(B: Attributes, unneeded: set[int]) -> bool:
        """Whether B can lose all but R, where each of R must be needed at some time."""
        spend()
        unneeded = unneeded and unneeded & superfluous(row, B)
        rests = [_without(B, b) for b in B if b not in R]
        if not rests:
            return not unneeded
        return any(may_equal(row, rest) and prunes(rest, unneeded) for rest in rests)

    if row.table.never_rises and (not may_equal(row, R) or superfluous(row, R)):
        return False
    for B, may_stop in _forward_sets(row, R, algorithm):
        spend()
        if set(R) <= set(B) and (row.table.never_rises or (may_stop and prunes(B, set(R)))):
            return True
    return False


def _forward_sets(
    row: VariantRow, R: Attributes, algorithm: str
) -> Iterator[tuple[Attributes, bool]]:
    """Yield each set that the forward pass may hold, and whether it may stop there."""
    start: Attributes = ()
    maybe_core: set[int] = set()
    if algorithm == "dvr":
        keys = np.array([row.key((a,)) for a in row.C])  # attributes × 2 × rows
        may_discern, discerns = ~keys[:, 0], ~keys[:, 1]
        start = tuple(np.flatnonzero(may_discern[:, _is_sole(may_discern, row)].any(axis=1)))
        is_last = may_discern & (discerns.sum(axis=0) - discerns == 0) & row.key(())[1]
        maybe_core = set(np.flatnonzero(is_last.any(axis=1)).tolist())
    stack, seen = [(start, *row.key(start))], set[tuple[frozenset[int], bytes]]()
    while stack:
        B, surely, maybe = stack.pop()
        if (state := (frozenset(B), surely.tobytes() + maybe.tobytes())) in seen:
            continue
        seen.add(state)
        yield B, not surely.any()
        others = [a for a in row.C if a not in B]
        moves = maybe_core - set(B) if maybe_core >= set(B) else set()
        if others and maybe.any():
            if algorithm == "dvr":
                low = -(may_discern[others] & maybe).sum(axis=1)
                high = -(discerns[others] & surely).sum(axis=1)
            else:
                _, lows, highs = row.with_each(B, others)
                low = row.greatest(lows, row.enemies if algorithm == "cvr" else surely)
                high = row.greatest(highs, row.enemies if algorithm == "cvr" else maybe)
                if algorithm == "a-cvr" or row.table.never_rises:  # all that finish are tied
                    high = np.maximum(high, row.high)
            moves |= {a for a, own in zip(others, low) if own <= high.min() + row.table.slack}
        for a in sorted(moves, key=lambda a: (a in R, -a)):
            next_surely, next_maybe = row.key((*B, a))
            if algorithm == "a-cvr":  # an enemy that has left the key set never returns
                next_surely, next_maybe = next_surely & surely, next_maybe & maybe
            stack.append(((*B, a), next_surely, next_maybe))


def _is_sole(may_discern: Mask, row: VariantRow) -> Mask:
    """Whether each row is an enemy that one attribute at most can discern."""
    return np.asarray((may_discern.sum(axis=0) == 1) & row.key(())[0])


def _without(B: Attributes, b: int) -> Attributes:
    return tuple(sorted(a for a in B if a != b))

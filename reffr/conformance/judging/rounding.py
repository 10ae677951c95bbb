"""Whether rounding can explain an answer, by reasoning about which comparisons can move.

Everything that the algorithms decide turns on one question: is a distance below the radius? Only
a distance that is within the tolerance of the radius, a *close call*, can get the other answer.
Even those are not all free:

- In a column that floating point holds exactly, such as quarters, no distance moves at all.
- Two rows with the same value in a column are at the same distance, however it is rounded.
- The radius is itself the distance to the nearest enemy, so no enemy ends up inside it.

An answer is explained if it is right for some outcome of the close calls within these limits.
Throughout, R is the reduct that the program gave.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.conformance.judging.distances import CLOSE, Surroundings
from reffr.conformance.judging.reducts import Attributes
from reffr.conformance.judging.table import ExactTable
from reffr.data.scale import decimal

FINEST_EXACT = 1 << 22  # steps in a column, for its arithmetic to be exact even in 32 bits
# An exact distance cannot move, but the radius can. So all the close calls on exact distances fall
# on the same side, and share this id.
EXACT = -1


class Rounding:
    """What rounding can do to one table.

    movable: for each attribute, whether its distances can be rounded at all
    """

    def __init__(self, table: ExactTable, tolerance: float) -> None:
        self.table = table
        self.slack = 2 * tolerance + CLOSE  # a distance and the radius may each move
        self.movable = np.array(
            [
                tolerance > 0 and known.has_order and not _is_exact(values, self.slack)
                for known, values in zip(table.training.attributes, table.training.values)
            ]
        )

    def outcomes(self, x: int, R: Attributes, every: bool) -> Iterator[Surroundings]:
        """Row x among its enemies, with the close calls settled in each way that might favour R.

        A call that falls inside the radius only makes attributes more needed, and keeps CVR going.
        So it is enough to put as few outside as R needs, unless `every` way is asked for, as it is
        for DVR, which counts them.
        """
        if not self.movable.any():
            return
        row = self.table.around(x)
        calls = CloseCalls(self, x, row.others, row.radius)
        if calls.radius <= self.slack:  # the nearest enemy may have been rounded onto x itself
            yield Surroundings(0 * row.distances, row.others, row.cells, row.cap, None)
        needs = calls.needs(R)
        if needs is None:
            return
        choices = _all_choices(calls.all(), needs) if every else _least_choices(needs)
        for outside in choices:
            # Unless R needs the exact distances outside, they may fall on either side.
            if EXACT in outside or not calls.is_capped:
                yield Surroundings(calls.settled(outside), row.others, row.cells, row.cap, None)
            if EXACT not in outside:
                moved = calls.settled(outside | {EXACT})
                yield Surroundings(moved, row.others, row.cells, row.cap, None)

    def covered(self, x: int, R: Attributes, radius: Fraction) -> tuple[Mask, Mask]:
        """The rows that the rule of x covers however it is rounded, and those that it may cover."""
        exactly, labels = self.table.covered(x, R, radius), self.table.labels
        if not self.movable.any() or radius == 0:
            return exactly, exactly
        needs = CloseCalls(self, x, np.flatnonzero(labels != labels[x]), radius).needs(R) or set()
        friends = np.flatnonzero(labels == labels[x])
        calls = CloseCalls(self, x, friends, radius)
        # A call is outside for sure if it is all that keeps some enemy out.
        forced = [call for need in needs if len(need) == 1 for call in need]
        forced += [EXACT] * calls.is_capped
        outside = calls.beyond | (calls.close & np.isin(calls.ids, forced))
        surely, maybe = np.zeros((2, len(labels)), dtype=bool)
        surely[friends] = ~(calls.beyond | calls.close)[list(R)].any(axis=0)
        maybe[friends] = ~outside[list(R)].any(axis=0)
        return surely & exactly, maybe | exactly


class CloseCalls:
    """The distances from one row to some others, against its radius. All are attributes × rows.

    close, beyond: whether a distance is a close call, or is outside the radius for sure
    ids: for a close call, a number that it shares with those that must move with it
    is_capped: whether the radius is 1 − α. That is no distance, so it cannot move past exact ones.
    """

    def __init__(self, rounding: Rounding, x: int, others: Ints, radius: Fraction) -> None:
        table, self.slack = rounding.table, rounding.slack
        self.radius, self.is_capped = float(radius), radius == 1 - table.alpha
        self.distances = np.abs(table.scaled[:, others] - table.scaled[:, [x]])
        missing = table.scaled < 0
        moves = rounding.movable[:, None] & ~missing[:, others] & ~missing[:, [x]]
        moves &= self.distances > 0
        self.distances[~moves] = np.minimum(self.distances[~moves], 1)
        self.close = np.abs(self.distances - self.radius) <= self.slack
        self.beyond = ~self.close & (self.distances > self.radius)
        self.ids = np.where(moves, table.cells[:, others], EXACT)

    def all(self) -> list[int]:
        """The ids of all the close calls."""
        return sorted(set(self.ids[self.close].tolist()))

    def needs(self, R: Attributes) -> set[frozenset[int]] | None:
        """For each row that only close calls on R can keep outside the radius, those calls.

        It is None if some row is inside on all of R, however the calls fall.
        """
        open_rows = np.flatnonzero(~self.beyond[list(R)].any(axis=0))
        close, ids = self.close[list(R)], self.ids[list(R)]
        needs = {frozenset(ids[close[:, y], y].tolist()) for y in open_rows}
        return None if frozenset() in needs else needs

    def settled(self, outside: frozenset[int]) -> Floats:
        """The distances, with the close calls `outside` at the radius and the others just inside.

        Distances that rounding could put in either order are made equal, so that they tie.
        """
        inside = np.where(self.close | self.beyond, 0, self.distances)
        values, places = np.unique(inside, return_inverse=True)
        for i in np.flatnonzero(np.diff(values) <= self.slack).tolist():
            if values[i + 1] - values[i] <= self.slack:  # values[i] is by now its group's first
                values[i + 1] = values[i]
        just_inside = np.nextafter(self.radius, 0)
        calls = np.where(np.isin(self.ids, list(outside)), self.radius, just_inside)
        return np.where(self.beyond, self.radius, np.where(self.close, calls, values[places]))


def _least_choices(needs: set[frozenset[int]]) -> Iterator[frozenset[int]]:
    """Sets of calls with at least one from each need: every minimal one, and perhaps others."""
    if not needs:
        yield frozenset()
        return
    for call in sorted(min(needs, key=lambda need: (len(need), sorted(need)))):
        for rest in _least_choices({need for need in needs if call not in need}):
            yield rest | {call}


def _all_choices(calls: list[int], needs: set[frozenset[int]]) -> Iterator[frozenset[int]]:
    """Every set of the calls that has at least one from each need."""
    for least in _least_choices(needs):
        free = [call for call in calls if call not in least]
        for taken in product((False, True), repeat=len(free)):
            yield least | {call for call, is_taken in zip(free, taken) if is_taken}


def _is_exact(values: Floats, slack: float) -> bool:
    """Whether a column scales without rounding, by division or by multiplying with 1 / span.

    It does if its numbers are short in binary and their span is a power of two.
    """
    numbers = [decimal(value) for value in np.unique(values[~np.isnan(values)]).tolist()]
    if len(numbers) < 2:
        return True
    unit, span = max(number.denominator for number in numbers), numbers[-1] - numbers[0]
    binary = all(_is_power_of_two(number.denominator) for number in numbers)
    short = max(-numbers[0], numbers[-1], span) * unit <= FINEST_EXACT and span * unit * slack < 1
    return binary and short and _is_power_of_two(int(span * unit))


def _is_power_of_two(number: int) -> bool:
    return number.bit_count() == 1

"""Decide whether floating-point rounding can explain an answer.

Every decision of the algorithms depends on whether a distance is below the radius. Rounding can
change that only for a *near tie*: a distance that is within the tolerance of the radius. Three
facts limit how the near ties can fall:

- In a column that floating point holds exactly, such as quarters, no distance moves at all.
- Two rows with the same value in a column are at the same distance, however it is rounded.
- The radius is itself the distance to the nearest enemy, so no enemy ends up inside it.

An answer is explained if it is right for some way in which the near ties can fall.
Throughout, R is the reduct that the program gave.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.conformance.oracle.answers import Attributes
from reffr.conformance.oracle.exact_table import CLOSE, EnemyDistances, ExactTable
from reffr.data.scale import decimal

FINEST_EXACT = 1 << 22  # steps in a column, for its arithmetic to be exact even in 32 bits
# An exact distance cannot move, but the radius can. So all the near ties on exact distances fall
# on the same side, and share this id.
EXACT = -1
# Reading two values and the two ends of their column, and scaling the two, rounds six times.
_ROUNDINGS = 6
_WAYS = 4  # in which `_float_distances` scales
MAX_COLUMN_ERROR = 1e-3  # a greater allowance would hide mistakes, so the user must ask for it


class Rounding:
    """The ways in which rounding can move the distances of one table.

    movable: for each attribute, whether its distances can be rounded at all
    column_error: how far a distance may move beyond the tolerance, in a column far from 0
    """

    def __init__(self, table: ExactTable, tolerance: float) -> None:
        self.table = table
        self.movable = np.array(
            [
                tolerance > 0 and known.has_order and not _is_exact(values, 2 * tolerance + CLOSE)
                for known, values in zip(table.training.attributes, table.training.values)
            ]
        )
        # A tolerance that leaves room for 32 bits is taken to declare them.
        self.floats: list[type[np.floating[Any]]] = [np.float64]
        if tolerance >= np.finfo(np.float32).epsneg:
            self.floats.append(np.float32)
        columns = (table.training.values[a] for a in np.flatnonzero(self.movable))
        size = max((np.nanmax(abs(v)) / (np.nanmax(v) - np.nanmin(v)) for v in columns), default=0)
        error = _ROUNDINGS * float(np.finfo(self.floats[-1]).epsneg) * float(size)
        self.column_error = min(error, MAX_COLUMN_ERROR)
        # A distance and the radius may each move.
        self.slack = 2 * (tolerance + self.column_error) + CLOSE

    def superfluous_in_floats(self, x: int, R: Attributes) -> list[bool]:
        """Whether R has a superfluous attribute, for each usual way to take distances in floats."""
        row, found = self.table.enemy_distances(x), []
        for kind, way in product(self.floats, range(_WAYS)):
            gaps = row.distances[list(R)].astype(kind)
            for i in np.flatnonzero(self.movable[list(R)]):
                column = self.table.training.values[R[i]].astype(kind)
                rounded = _float_distances(column, x)[way][row.others]
                gaps[i] = np.where(np.isnan(rounded), gaps[i], rounded)
            for distances in (gaps, 1 - (1 - gaps)):  # the second goes by way of the similarity
                far = np.minimum(1, distances + float(self.table.alpha))
                rests = (np.delete(far, i, axis=0).max(axis=0, initial=0) for i in range(len(R)))
                found.append(any(rest.min() >= far.max(axis=0).min() for rest in rests))
        return found

    def roundings(self, x: int, R: Attributes, every: bool) -> Iterator[EnemyDistances]:
        """Yield the enemy distances of row x under each rounding that might make R right.

        A near tie that falls inside the radius only makes attributes more necessary, and keeps CVR
        going. So it is enough to put as few outside as R needs. DVR counts the enemies outside, so
        it asks for `every` way.
        """
        if not self.movable.any():
            return
        row = self.table.enemy_distances(x)
        ties = NearTies(self, x, row.others, row.radius)
        if ties.radius <= self.slack:  # the nearest enemy may have been rounded onto x itself
            yield EnemyDistances(0 * row.distances, row.others, row.cells, row.cap, None)
        needs = ties.needs(R)
        if needs is None:
            return
        choices = _all_choices(ties.all(), needs) if every else _minimal_choices(needs)
        for outside in choices:
            # Unless R needs the exact distances outside, they may fall on either side.
            if EXACT in outside or not ties.is_capped:
                yield EnemyDistances(ties.resolved(outside), row.others, row.cells, row.cap, None)
            if EXACT not in outside:
                moved = ties.resolved(outside | {EXACT})
                yield EnemyDistances(moved, row.others, row.cells, row.cap, None)

    def covered(self, x: int, R: Attributes, radius: Fraction) -> tuple[Mask, Mask]:
        """Return the rows that the rule of x covers under every rounding, and under some."""
        exactly, labels = self.table.covered(x, R, radius), self.table.labels
        if not self.movable.any() or radius == 0:
            return exactly, exactly
        needs = NearTies(self, x, np.flatnonzero(labels != labels[x]), radius).needs(R) or set()
        friends = np.flatnonzero(labels == labels[x])
        ties = NearTies(self, x, friends, radius)
        # A tie is outside for sure if it is all that keeps some enemy out.
        forced = [tie for need in needs if len(need) == 1 for tie in need]
        forced += [EXACT] * ties.is_capped
        outside = ties.beyond | (ties.close & np.isin(ties.ids, forced))
        surely, maybe = np.zeros((2, len(labels)), dtype=bool)
        surely[friends] = ~(ties.beyond | ties.close)[list(R)].any(axis=0)
        maybe[friends] = ~outside[list(R)].any(axis=0)
        return surely & exactly, maybe | exactly


class NearTies:
    """The distances from one row to others, compared with its radius, as attributes × rows.

    close, beyond: whether a distance is a near tie, or is outside the radius for sure
    ids: for a near tie, a number that it shares with those that must move with it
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
        """Return the ids of all the near ties."""
        return sorted(set(self.ids[self.close].tolist()))

    def needs(self, R: Attributes) -> set[frozenset[int]] | None:
        """Return the sets of near ties of which R needs at least one to fall outside the radius.

        There is one set for each row that is not clearly outside on R. The result is None if some
        row is inside on all of R, however the ties fall.
        """
        open_rows = np.flatnonzero(~self.beyond[list(R)].any(axis=0))
        close, ids = self.close[list(R)], self.ids[list(R)]
        needs = {frozenset(ids[close[:, y], y].tolist()) for y in open_rows}
        return None if frozenset() in needs else needs

    def resolved(self, outside: frozenset[int]) -> Floats:
        """Return the distances, with the ties in `outside` at the radius and the rest inside it.

        Distances that rounding could put in either order are made equal, so that they tie.
        """
        inside = np.where(self.close | self.beyond, 0, self.distances)
        values, places = np.unique(inside, return_inverse=True)
        for i in np.flatnonzero(np.diff(values) <= self.slack).tolist():
            if values[i + 1] - values[i] <= self.slack:  # values[i] is by now its group's first
                values[i + 1] = values[i]
        just_inside = np.nextafter(self.radius, 0)
        ties = np.where(np.isin(self.ids, list(outside)), self.radius, just_inside)
        return np.where(self.beyond, self.radius, np.where(self.close, ties, values[places]))


def _float_distances(column: Floats, x: int) -> list[Floats]:
    """Return the scaled distances from row x in one column, in each of `_WAYS` usual ways."""
    low, span = np.nanmin(column), np.nanmax(column) - np.nanmin(column)
    with np.errstate(all="ignore"):  # 32 bits may hold no span at all
        inverse = 1 / span
        scalings = (column - low) / span, (column - low) * inverse, column * inverse - low * inverse
        return [abs(column - column[x]) / span, *(abs(scaled - scaled[x]) for scaled in scalings)]


def _minimal_choices(needs: set[frozenset[int]]) -> Iterator[frozenset[int]]:
    """Yield every minimal set of ties that has one from each need, and perhaps some larger sets."""
    if not needs:
        yield frozenset()
        return
    for tie in sorted(min(needs, key=lambda need: (len(need), sorted(need)))):
        for rest in _minimal_choices({need for need in needs if tie not in need}):
            yield rest | {tie}


def _all_choices(ties: list[int], needs: set[frozenset[int]]) -> Iterator[frozenset[int]]:
    """Yield every set of ties that has at least one from each need."""
    for minimal in _minimal_choices(needs):
        free = [tie for tie in ties if tie not in minimal]
        for taken in product((False, True), repeat=len(free)):
            yield minimal | {tie for tie, is_taken in zip(free, taken) if is_taken}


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

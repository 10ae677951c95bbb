"""A bitmap index that finds the enemies that may lie in a box around a row.

Each column is cut into bins, and for each bin we keep a bitset of the rows below it. An interval is
then one XOR, and a box one AND for each attribute. Rounding an interval out to whole bins can
add rows but never lose one, so the index gives candidates, which exact distances must confirm.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints, Mask
from reffr.engine.cover import blocks
from reffr.engine.space import Space

BINS = 192  # the approximate maximum number of bins in one column
CELLS_PER_ROW = 4  # sizes the lookup table that finds a value's bin without a search
CACHE_BYTES = 1 << 19  # the size of the bitsets handled at a time, small enough for the CPU cache

Words = NDArray[np.uint64]  # bitsets: the last axis has one bit for each indexed row


class EnemySample(NamedTuple):
    """A sample of candidate enemies for each of several query rows."""

    enemies: Ints  # row indices, concatenated in the order of the query rows
    counts: Ints  # the number of enemies of each query row
    is_all: Mask  # for each query row, whether the sample holds all its candidates


class Index:
    """A bitmap index over some rows of a table, its *members*, for box queries.

    A value shifted right by its column's `shifts`, plus its column's `offsets`, is its *cell*.
    The 2-D arrays hold one bitset of members per *line*.

    below: for each bin edge of each column, the members below that edge
    starts, stops: for each cell, the lines of `below` for the edges just under and just over it
    enemies: for each class, the members outside it. `line_of` maps a class to its line.
    thinned: 32 subsamples, of which line j has about one member in 2^j
    """

    def __init__(self, space: Space, members: Ints) -> None:
        self.space, self.members = space, members
        self.words = (len(members) + 63) // 64
        max_cells = CELLS_PER_ROW * len(space.labels)
        self.shifts = np.array([(top // max_cells).bit_length() for top in space.tops.tolist()])
        sizes = (space.tops >> self.shifts) + 1
        self.offsets = np.cumsum(sizes) - sizes

        columns = [
            _binned(space.points[members, a] >> self.shifts[a], size)
            for a, size in enumerate(sizes.tolist())
        ]
        self.below, self.starts, self.stops = _stacked(columns)

        classes, of_members = np.unique(space.labels[members], return_inverse=True)
        self.line_of = np.zeros(space.labels.max() + 1, dtype=np.int64)  # line 0 has every member
        self.line_of[classes] = np.arange(len(classes)) + 1
        self.enemies = ~_as_bits(of_members + 1, len(classes) + 1)
        self.thinned = _thinned(len(members))

    def enemies_of(self, rows: Ints) -> Words:
        """Return the bitset of each row's enemies, as rows × words."""
        return self.enemies.take(self.line_of[self.space.labels[rows]], axis=0)

    def sides(self, rows: Ints, attributes: Ints, radii: Floats) -> Words:
        """Return the candidates within the radius on each attribute, as slots × rows × words."""
        return self._between(*self._ends(rows, attributes, radii))

    def box(self, rows: Ints, attributes: Ints, radii: Floats) -> Words:
        """Return the candidate enemies within the radius on all attributes, as rows × words.

        attributes: slots × rows
        """
        starts, stops = self._ends(rows, attributes, radii)
        bits = self.enemies_of(rows)
        for block in blocks(len(rows), CACHE_BYTES // (8 * self.words)):
            for start, stop in zip(starts[:, block], stops[:, block]):
                bits[block] &= self._between(start, stop)
        return bits

    def draw(self, bits: Words, wanted: Ints) -> EnemySample:
        """List the members in each bitset, subsampled if there are many more than `wanted`."""
        found = np.bitwise_count(bits).sum(axis=1, dtype=np.int32)
        halvings = np.frexp(found // (2 * wanted))[1]
        if halvings.any():
            bits = bits & self.thinned.take(halvings, axis=0)
        owners, positions = np.divmod(_set_bits(bits), 64 * self.words)
        counts = np.bincount(owners, minlength=len(bits))
        return EnemySample(self.members[positions], counts, halvings == 0)

    def _ends(self, rows: Ints, attributes: Ints, radii: Floats) -> tuple[Ints, Ints]:
        """Return the lines of `below` that enclose each row's interval on each attribute."""
        low, high = self.space.interval(rows, attributes, radii)
        shifts, offsets = self.shifts.take(attributes), self.offsets.take(attributes)
        low_cells, high_cells = (low >> shifts) + offsets, (high >> shifts) + offsets
        return self.starts.take(low_cells), self.stops.take(high_cells)

    def _between(self, starts: Ints, stops: Ints) -> Words:
        bits = self.below.take(stops, axis=0)
        bits ^= self.below.take(starts, axis=0)
        return bits


class _Bitmaps(NamedTuple):
    """The arrays `below`, `starts` and `stops` that `Index` describes, for some columns."""

    below: Words
    starts: Ints
    stops: Ints


def _binned(cells: Ints, size: int) -> _Bitmaps:
    """Index one column, given each member's cell and the number of cells."""
    counts = np.bincount(cells, minlength=size)
    is_filled = counts > 0
    bins = _bins(counts[is_filled])
    filled_up_to = np.cumsum(is_filled)
    filled_before: Ints = filled_up_to - is_filled
    bin_of_members = bins[filled_up_to[cells] - 1]
    below = np.bitwise_or.accumulate(_as_bits(bin_of_members, bins[-1] + 1))
    starts = np.r_[bins - 1, bins[-1]][filled_before]
    stops = np.r_[0, bins][filled_up_to]
    return _Bitmaps(below, starts.astype(np.int32), stops.astype(np.int32))


def _bins(counts: Ints) -> Ints:
    """Return a bin number, from 1, for each non-empty cell, given the cells' member counts."""
    if len(counts) <= BINS:
        return np.arange(1, len(counts) + 1)
    # Mix bins of equal frequency with bins that hold equally many distinct values.
    weights = counts / counts.sum() + 1 / len(counts)
    places = (np.cumsum(weights) - weights / 2) * BINS // 2
    return np.cumsum(np.diff(places, prepend=-1) > 0)


def _stacked(columns: list[_Bitmaps]) -> _Bitmaps:
    """Concatenate the columns' indexes, so that one lookup serves any mix of columns."""
    heights = [len(column.below) for column in columns]
    firsts = (np.cumsum(heights) - heights).tolist()
    return _Bitmaps(
        np.concatenate([column.below for column in columns]),
        np.concatenate([column.starts + first for column, first in zip(columns, firsts)]),
        np.concatenate([column.stops + first for column, first in zip(columns, firsts)]),
    )


def _thinned(members: int) -> Words:
    """Return nested subsamples that halve in size. The golden ratio avoids bias by row order."""
    scattered = np.arange(members) * 0.6180339887 % 1 + 2.0**-30
    last_line = np.log2(1 / scattered).astype(np.int64).clip(0)
    return np.bitwise_or.accumulate(_as_bits(last_line, 32)[::-1])[::-1]


def _as_bits(groups: Ints, count: int) -> Words:
    """Return a bitset for each of `count` groups, given each member's group."""
    words, positions = (len(groups) + 63) // 64, np.arange(len(groups))
    own_bit = np.uint64(1) << (positions & 63).astype(np.uint64)
    bits = np.zeros(count * words, dtype=np.uint64)
    # Each bit is added once, so adding is the same as OR, and much faster.
    np.add.at(bits, groups * words + (positions >> 6), own_bit)
    return bits.reshape(count, words)


def _set_bits(bits: Words) -> Ints:
    """Return the position of every set bit, ascending. Zero words and bytes are skipped first."""
    filled_words = np.flatnonzero(bits != 0)
    octets = bits.take(filled_words).astype("<u8", copy=False).view(np.uint8)
    filled_octets = np.flatnonzero(octets != 0)
    octet_starts = filled_words.take(filled_octets >> 3) * 64 + (filled_octets & 7) * 8
    unpacked = np.unpackbits(octets.take(filled_octets), bitorder="little")
    found = np.flatnonzero(unpacked.view(bool))
    return octet_starts.take(found >> 3) + (found & 7)

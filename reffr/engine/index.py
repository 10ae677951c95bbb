"""Which enemies may lie in a box, 64 at a time.

Each column is cut into bins, and for each bin we keep the rows below it as bits. An interval is
then one XOR, and a box one AND for each attribute. Rounding an interval out to whole bins can
add rows but never lose one, so the index only proposes: exact distances decide.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints, Mask
from reffr.engine.cover import blocks
from reffr.engine.space import Space

BINS = 192  # about the most in one column
CELLS_PER_ROW = 4  # of the lookup table that finds a value's bin without a search
CACHE_BYTES = 1 << 19  # of bits at a time, so that they stay in the processor's cache

Words = NDArray[np.uint64]  # the last axis is a set of members, with a bit for each


class Drawn(NamedTuple):
    """Some enemies for each of some rows."""

    enemies: Ints  # rows of the table: first those of the first row, and so on
    counts: Ints  # for each row, how many it has
    is_all: Mask  # for each row, whether those are all that were proposed


class Index:
    """The *members*, some rows of a table, arranged so that those in a box are quickly found.

    A value shifted right by its column's `shifts`, plus its column's `offsets`, is its *cell*.

    below: lines × words. Each column has a line for each edge of a bin: the members below it.
    starts, stops: for each cell, the line in `below` just under it, and the one just over it
    enemies: lines × words, the members outside a class. `line_of` gives each class its line.
    thinned: 32 × words. Line j has about one member in 2^j.
    """

    def __init__(self, space: Space, members: Ints) -> None:
        self.space, self.members = space, members
        self.words = (len(members) + 63) // 64
        most_cells = CELLS_PER_ROW * len(space.labels)
        self.shifts = np.array([(top // most_cells).bit_length() for top in space.tops.tolist()])
        sizes = (space.tops >> self.shifts) + 1
        self.offsets = np.cumsum(sizes) - sizes

        columns = [
            _binned(space.points[members, a] >> self.shifts[a], size)
            for a, size in enumerate(sizes.tolist())
        ]
        self.below, self.starts, self.stops = _stacked(columns)

        classes, of_members = np.unique(space.labels[members], return_inverse=True)
        self.line_of = np.zeros(space.labels.max() + 1, dtype=np.int64)  # line 0 has them all
        self.line_of[classes] = np.arange(len(classes)) + 1
        self.enemies = ~_as_bits(of_members + 1, len(classes) + 1)
        self.thinned = _thinned(len(members))

    def enemies_of(self, rows: Ints) -> Words:
        """Rows × words."""
        return self.enemies.take(self.line_of[self.space.labels[rows]], axis=0)

    def sides(self, rows: Ints, attributes: Ints, radii: Floats) -> Words:
        """Slots × rows × words: who may be within a row's radius on the attribute in a slot."""
        return self._between(*self._ends(rows, attributes, radii))

    def box(self, rows: Ints, attributes: Ints, radii: Floats) -> Words:
        """Rows × words: the enemies that may be within a row's radius on all its attributes.

        attributes: slots × rows
        """
        starts, stops = self._ends(rows, attributes, radii)
        bits = self.enemies_of(rows)
        for block in blocks(len(rows), CACHE_BYTES // (8 * self.words)):
            for start, stop in zip(starts[:, block], stops[:, block]):
                bits[block] &= self._between(start, stop)
        return bits

    def draw(self, bits: Words, wanted: Ints) -> Drawn:
        """The members in each line of bits, thinned out if there are many more than wanted."""
        found = np.bitwise_count(bits).sum(axis=1, dtype=np.int32)
        halvings = np.frexp(found // (2 * wanted))[1]
        if halvings.any():
            bits = bits & self.thinned.take(halvings, axis=0)
        owners, positions = np.divmod(_set_bits(bits), 64 * self.words)
        counts = np.bincount(owners, minlength=len(bits))
        return Drawn(self.members[positions], counts, halvings == 0)

    def _ends(self, rows: Ints, attributes: Ints, radii: Floats) -> tuple[Ints, Ints]:
        """The lines in `below` under and over each row's interval on each of its attributes."""
        low, high = self.space.interval(rows, attributes, radii)
        shifts, offsets = self.shifts.take(attributes), self.offsets.take(attributes)
        low_cells, high_cells = (low >> shifts) + offsets, (high >> shifts) + offsets
        return self.starts.take(low_cells), self.stops.take(high_cells)

    def _between(self, starts: Ints, stops: Ints) -> Words:
        bits = self.below.take(stops, axis=0)
        bits ^= self.below.take(starts, axis=0)
        return bits


class _Lines(NamedTuple):
    """`below`, `starts` and `stops`, as `Index` describes them."""

    below: Words
    starts: Ints
    stops: Ints


def _binned(cells: Ints, size: int) -> _Lines:
    """The lines of one column, from each member's cell and the number of cells."""
    counts = np.bincount(cells, minlength=size)
    is_filled = counts > 0
    bins = _bins(counts[is_filled])
    filled_up_to = np.cumsum(is_filled)
    filled_before: Ints = filled_up_to - is_filled
    bin_of_members = bins[filled_up_to[cells] - 1]
    below = np.bitwise_or.accumulate(_as_bits(bin_of_members, bins[-1] + 1))
    starts = np.r_[bins - 1, bins[-1]][filled_before]
    stops = np.r_[0, bins][filled_up_to]
    return _Lines(below, starts.astype(np.int32), stops.astype(np.int32))


def _bins(counts: Ints) -> Ints:
    """For each cell that has members, its bin from 1, given how many it has."""
    if len(counts) <= BINS:
        return np.arange(1, len(counts) + 1)
    # Bins follow the rows where they are dense, and the values where they are sparse.
    weights = counts / counts.sum() + 1 / len(counts)
    places = (np.cumsum(weights) - weights / 2) * BINS // 2
    return np.cumsum(np.diff(places, prepend=-1) > 0)


def _stacked(columns: list[_Lines]) -> _Lines:
    """The lines of all the columns in one table, so that one lookup serves any mix of them."""
    heights = [len(column.below) for column in columns]
    firsts = (np.cumsum(heights) - heights).tolist()
    return _Lines(
        np.concatenate([column.below for column in columns]),
        np.concatenate([column.starts + first for column, first in zip(columns, firsts)]),
        np.concatenate([column.stops + first for column, first in zip(columns, firsts)]),
    )


def _thinned(members: int) -> Words:
    """Ever thinner samples, taken by the golden ratio so that no order of rows biases them."""
    scattered = np.arange(members) * 0.6180339887 % 1 + 2.0**-30
    last_line = np.log2(1 / scattered).astype(np.int64).clip(0)
    return np.bitwise_or.accumulate(_as_bits(last_line, 32)[::-1])[::-1]


def _as_bits(groups: Ints, count: int) -> Words:
    """Groups × words, from each member's group."""
    words, positions = (len(groups) + 63) // 64, np.arange(len(groups))
    own_bit = np.uint64(1) << (positions & 63).astype(np.uint64)
    bits = np.zeros(count * words, dtype=np.uint64)
    # Each bit is added once, so adding is the same as OR, and much faster.
    np.add.at(bits, groups * words + (positions >> 6), own_bit)
    return bits.reshape(count, words)


def _set_bits(bits: Words) -> Ints:
    """The position of every set bit, ascending. Few are set, so empty words and bytes go first."""
    filled_words = np.flatnonzero(bits != 0)
    octets = bits.take(filled_words).astype("<u8", copy=False).view(np.uint8)
    filled_octets = np.flatnonzero(octets != 0)
    octet_starts = filled_words.take(filled_octets >> 3) * 64 + (filled_octets & 7) * 8
    unpacked = np.unpackbits(octets.take(filled_octets), bitorder="little")
    found = np.flatnonzero(unpacked.view(bool))
    return octet_starts.take(found >> 3) + (found & 7)

"""Which enemies may lie in a box, 64 at a time.

Each column is cut into bins, and for each bin we keep the rows below it as bits. An interval is
then one XOR, and a box one AND for each attribute. Rounding an interval out to whole bins can
add rows but never lose one, so the index only proposes: exact distances decide.
"""

import numpy as np
from numpy.typing import NDArray

from reffr.engine.cover import blocks
from reffr.engine.space import Floats, Ints, Mask, Space

BINS = 192
CELLS_PER_ROW = 4  # of the lookup table that finds a value's bin without a search
CACHE_BYTES = 1 << 19

Words = NDArray[np.uint64]


class Index:
    def __init__(self, space: Space, members: Ints) -> None:
        self.space, self.members = space, members
        self.words = (len(members) + 63) // 64
        limit = CELLS_PER_ROW * len(space.labels)
        self.shifts = np.array([(top // limit).bit_length() for top in space.tops.tolist()])
        sizes = (space.tops >> self.shifts) + 1
        self.offsets = np.cumsum(sizes) - sizes
        self.starts, self.stops = np.empty((2, sizes.sum()), dtype=np.int32)
        tables: list[Words] = []
        lines = 0
        for a, (offset, size) in enumerate(zip(self.offsets, sizes)):
            cells = space.points[members, a] >> self.shifts[a]
            counts = np.bincount(cells, minlength=size)
            taken = counts > 0
            # Bins follow the rows where they are dense, and the values where they are sparse.
            weights = counts[taken] / len(members) + 1 / taken.sum()
            cuts = np.diff((np.cumsum(weights) - weights / 2) * BINS // 2, prepend=-1) > 0
            bins = np.cumsum(cuts | (taken.sum() <= BINS))  # from 1
            upto = np.cumsum(taken)
            self.starts[offset : offset + size] = lines + np.r_[bins - 1, bins[-1]][upto - taken]
            self.stops[offset : offset + size] = lines + np.r_[0, bins][upto]
            tables.append(np.bitwise_or.accumulate(self._bits(bins[upto[cells] - 1], bins[-1] + 1)))
            lines += len(tables[-1])
        self.below = np.concatenate(tables)
        labels, inverse = np.unique(space.labels[members], return_inverse=True)
        self.line_of = np.zeros(space.labels.max() + 1, dtype=np.int64)
        self.line_of[labels] = np.arange(len(labels)) + 1
        self.enemies = ~self._bits(inverse + 1, len(labels) + 1)
        # Line j keeps one member in 2^j, scattered so that no order of the rows biases it.
        scatter = (np.arange(len(members)) * 0.6180339887 % 1 + 2.0**-30) ** -1
        depth = np.log2(scatter).astype(np.int64).clip(0)
        self.thinned = np.bitwise_or.accumulate(self._bits(depth, 32)[::-1])[::-1]

    def enemies_of(self, rows: Ints) -> Words:
        return self.enemies.take(self.line_of[self.space.labels[rows]], axis=0)

    def sides(self, rows: Ints, attributes: Ints, radii: Floats) -> Words:
        """Slots × rows × words: who may be within a row's radius on the attribute in a slot."""
        return self._between(*self._ends(rows, attributes, radii))

    def box(self, rows: Ints, attributes: Ints, radii: Floats) -> Words:
        """The enemies that may be within each row's radius on all its attributes."""
        starts, stops = self._ends(rows, attributes, radii)
        bits = self.enemies_of(rows)
        for block in blocks(len(rows), CACHE_BYTES // (8 * self.words)):
            for start, stop in zip(starts[:, block], stops[:, block]):
                bits[block] &= self._between(start, stop)
        return bits

    def sample(self, bits: Words, wanted: Ints) -> tuple[Ints, Ints, Mask]:
        """The members in each line of bits, thinned out if there are many more than wanted.

        Returns them line by line, their number for each line, and whether that is all of them.
        """
        found = np.bitwise_count(bits).sum(axis=1, dtype=np.int32)
        depth = np.frexp(found // (2 * wanted))[1]
        if depth.any():
            bits = bits & self.thinned.take(depth, axis=0)
        places = np.flatnonzero(bits != 0)
        owners, positions = np.divmod(_set_bits(places, bits.take(places)), 64 * self.words)
        return self.members[positions], np.bincount(owners, minlength=len(bits)), depth == 0

    def _ends(self, rows: Ints, attributes: Ints, radii: Floats) -> tuple[Ints, Ints]:
        low, high = self.space.interval(rows, attributes, radii)
        shifts, offsets = self.shifts.take(attributes), self.offsets.take(attributes)
        return self.starts.take((low >> shifts) + offsets), self.stops.take(
            (high >> shifts) + offsets
        )

    def _between(self, starts: Ints, stops: Ints) -> Words:
        bits = self.below.take(stops, axis=0)
        bits ^= self.below.take(starts, axis=0)
        return bits

    def _bits(self, groups: Ints, count: int) -> Words:
        """For each group, its members as bits."""
        bits = np.zeros(count * self.words, dtype=np.uint64)
        position = np.arange(len(groups))
        # Each bit is added once, so adding is the same as OR, and much faster.
        np.add.at(
            bits,
            groups * self.words + (position >> 6),
            np.uint64(1) << (position & 63).astype(np.uint64),
        )
        return bits.reshape(count, self.words)


def _set_bits(places: Ints, words: Words) -> Ints:
    """The position of every set bit, ascending, given the place of each word."""
    octets = words.astype("<u8", copy=False).view(np.uint8)
    filled = np.flatnonzero(octets != 0)
    found = np.flatnonzero(np.unpackbits(octets.take(filled), bitorder="little").view(bool))
    return (places.take(filled >> 3) * 64 + (filled & 7) * 8).take(found >> 3) + (found & 7)

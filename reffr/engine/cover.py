"""Compute which rows each rule covers, as a bitset in a Python integer."""

from collections.abc import Iterator

import numpy as np

from reffr.common.arrays import Ints, Mask
from reffr.engine.progress import watched
from reffr.engine.space import Rules, Space

BLOCK_BYTES = 1 << 21  # the size of the bitsets of one block of rules
CACHE_BYTES = 1 << 18  # the size of one array of differences, small enough for the CPU cache


def covers(space: Space, rules: Rules, among: Ints) -> Iterator[int]:
    """Yield an integer for each rule, whose bit i says whether the rule covers row `among[i]`."""
    # Unsigned values below an interval wrap around to above it, so one comparison tests both ends.
    columns = {
        a: space.points[among, a].astype(np.min_scalar_type(space.tops[a]))
        for a in np.flatnonzero(rules.reducts.any(axis=0)).tolist()
    }
    everyone = np.packbits(np.ones(len(among), dtype=bool), bitorder="little")
    pieces = list(blocks(len(rules.rows), BLOCK_BYTES // max(1, len(everyone))))
    for block in watched(pieces, len(pieces), "covers"):
        rows, reducts, radii = rules.take(block)
        bits = np.tile(everyone, (len(rows), 1))  # rules × bytes
        for a, column in columns.items():
            using = np.flatnonzero(reducts[:, a])
            low, high = space.interval(rows[using], a, radii[using])
            width = (high - low).astype(column.dtype)[:, None]
            low = low.astype(column.dtype)[:, None]
            for part in blocks(len(using), CACHE_BYTES // max(1, column.nbytes)):
                inside = column - low[part] <= width[part]
                bits[using[part]] &= np.packbits(inside, axis=1, bitorder="little")
        yield from (int.from_bytes(line.tobytes(), "little") for line in bits)


def supports(space: Space, rules: Rules) -> Ints:
    """Return the number of rows that each rule covers."""
    counts = np.zeros(len(rules.rows), dtype=np.int64)
    for label in np.unique(space.labels[rules.rows]):
        own, among = space.labels[rules.rows] == label, np.flatnonzero(space.labels == label)
        counts[own] = [bits.bit_count() for bits in covers(space, rules.take(own), among)]
    return counts


def pack(mask: Mask) -> int:
    """Pack booleans into the bits of an integer."""
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


def unpack(bits: int, count: int) -> Mask:
    """Unpack the lowest `count` bits of an integer into booleans."""
    octets = np.frombuffer(bits.to_bytes((count + 7) // 8, "little"), dtype=np.uint8)
    return np.unpackbits(octets, count=count, bitorder="little").view(bool)


def blocks(count: int, size: int) -> Iterator[slice]:
    """Return slices that cut `count` items into blocks of `size`, or of 1 if `size` is less."""
    size = max(1, size)
    return (slice(start, start + size) for start in range(0, count, size))

"""Compute exact distances to the candidate enemies that the index returns."""

from collections.abc import Iterator

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.engine.cover import blocks
from reffr.engine.index import Index, Words
from reffr.engine.space import Narrow, Space

FIRST_TRY = 4  # the number of candidates per row that `any_within` measures first
CACHE_BYTES = 1 << 19  # the size of one array of distances, small enough for the CPU cache


def distances_on(space: Space, rows: Ints, others: Ints, B: Ints) -> Floats:
    """Return the distance of each pair of rows on the pair's attributes. B is slots × pairs."""
    width = len(space.spans)
    gaps = space.narrow.take(others * width + B)
    gaps -= space.narrow.take(rows * width + B)
    return np.asarray((np.abs(gaps) / space.spans.take(B)).max(axis=0))


def any_within(index: Index, proposed: Words, rows: Ints, B: Ints, radii: Floats) -> Mask:
    """Return, for each row, whether any candidate in `proposed` is within its radius on B.

    One is enough, so a few are measured first, and more only for the rows where those fail.
    """
    found = np.zeros(len(rows), dtype=bool)
    unsure, wanted = np.arange(len(rows)), FIRST_TRY
    while len(unsure):
        drawn = index.draw(proposed, np.full(len(unsure), wanted))
        owners = np.repeat(unsure, drawn.counts)
        distances = distances_on(index.space, rows[owners], drawn.enemies, B.take(owners, axis=1))
        found[owners[distances < radii[owners]]] = True
        again = ~drawn.is_all & ~found[unsure]
        unsure, proposed, wanted = unsure[again], proposed[again], 8 * wanted
    return found


def gaps_in_groups(
    space: Space, rows: Ints, enemies: Ints, counts: Ints
) -> Iterator[tuple[Ints, Ints, Narrow]]:
    """Yield the absolute integer differences between rows and their enemies, in groups of rows.

    enemies, counts: as in `EnemySample`

    Each item has the group's positions in `rows`, its enemies as slots × group, and the differences
    as slots × group × attributes. A row with fewer enemies than slots repeats its last.
    """
    starts = np.cumsum(counts) - counts
    for group in _group_by_count(counts, len(space.spans)):
        slots = np.arange(counts[group].max())[:, None]
        own = enemies[starts[group] + np.minimum(slots, counts[group] - 1)]
        gaps = space.narrow.take(own, axis=0)
        gaps -= space.narrow.take(rows[group], axis=0)
        yield group, own, np.abs(gaps, out=gaps)


def as_distances(space: Space, gaps: Narrow) -> Floats:
    """Divide integer differences, slots × rows × attributes, by the spans to give distances."""
    distances = gaps.astype(float)
    # The spans are tiled so that the division runs over one long stretch of memory.
    distances /= np.tile(space.spans.astype(float), (gaps.shape[1], 1))
    return np.maximum(distances, space.floor, out=distances) if space.floor else distances


def _group_by_count(counts: Ints, width: int) -> Iterator[Ints]:
    """Group the rows by similar numbers of enemies, to fit the cache and need little padding."""
    filled = np.flatnonzero(counts)
    magnitudes = np.frexp(counts[filled] - 1)[1]
    for magnitude in np.unique(magnitudes):
        alike = filled[magnitudes == magnitude]
        row_bytes = 8 * width * int(counts[alike].max())
        for block in blocks(len(alike), CACHE_BYTES // row_bytes):
            yield alike[block]

"""A-CVR for many rows in step, reading only a few members of each key set.

Adding attribute a takes the consistence degree to the least, over the enemies y, of
max(d_B(y), d_a(y)). So any one enemy is a witness that bounds every attribute from above.
Step 5 needs only the best attribute. We take the one with the highest bound, and ask the index
for enemies inside that bound on B and a. They lower its bound, and other attributes' too. When
the leader's bound has been checked against all such enemies it is exact, and no other attribute
can beat it, or tie with a lower index.

Con_C is never computed: Con_B has reached it once some enemy is no farther than Con_B on all of C.
"""

from collections.abc import Iterator

import numpy as np

from reffr.engine.cover import blocks
from reffr.engine.index import Index, Words
from reffr.engine.space import Floats, Ints, Mask, Rules, Space

SAMPLE = 12  # enemies taken from the index at a time, within a factor of two
GLANCE = 3  # a step starts with the enemies in a box of this many times the volume at Con_B
CACHE_BYTES = 1 << 19
BACKWARD_BYTES = 1 << 23


class Search:
    def __init__(self, space: Space) -> None:
        self.space = space
        self.points, self.spans = space.points.astype(float), space.spans.astype(float)
        self.first, self.first_reach = _first_step(space)

    def reduce(self, index: Index, rows: Ints) -> Rules:
        added, lengths, radii = self._forward(index, rows)
        reducts = self._backward(index, rows, added, lengths, radii)
        return Rules(rows, reducts, np.where(radii > self.space.floor, radii, 0))

    def _forward(self, index: Index, rows: Ints) -> tuple[Ints, Ints, Floats]:
        """The attributes added, steps × rows, how many of them count, and the radii."""
        added, reached = self.first[rows][None], self.first_reach[rows]
        lengths = (reached > self.space.floor).astype(np.int64)
        live = np.flatnonzero(reached < self.space.cap)
        everything = np.arange(len(self.space.spans))[:, None]
        while len(live) and len(added) < len(everything):
            con, stalled = reached[live], lengths[live] < len(added)
            # After a step with no gain another is likely, and the enemies right at Con_B show it.
            glance = np.where(stalled, con, con * GLANCE ** (1 / len(added)))
            best, reach, done = self._step(index, rows[live], added[:, live], con, _above(glance))
            added = np.vstack([added, np.zeros(len(rows), dtype=np.int64)])
            added[-1, live], reached[live] = best, reach
            # The proof that Con_B = Con_C may turn up late: steps past the last gain are void.
            lengths[live[reach > con]] = len(added)
            ask = np.flatnonzero((reach == con) & (con > self.space.floor) & ~stalled & ~done)
            about = rows[live[ask]], everything.repeat(len(ask), 1), _above(con[ask])
            done[ask] = self._any_within(index, index.box(*about), *about)
            live = live[~done & (reach < self.space.cap)]
        return added, lengths, reached

    def _step(
        self, index: Index, rows: Ints, B: Ints, con: Floats, glance: Floats
    ) -> tuple[Ints, Floats, Mask]:
        """Each row's best attribute, the degree that it reaches, and whether Con_B was final."""
        each = np.arange(len(rows))
        bounds = np.full((len(rows), len(self.space.spans)), self.space.cap)
        bounds[each, B] = -1
        exact, done = np.zeros(bounds.shape, dtype=bool), np.zeros(len(rows), dtype=bool)
        best, wanted = np.zeros(len(rows), dtype=np.int64), np.full(len(rows), SAMPLE)

        def lower(live: Ints, attributes: Ints, radii: Floats) -> Mask:
            enemies, counts, whole = index.sample(
                index.box(rows[live], attributes, radii), wanted[live]
            )
            for which, distances in self._distances(rows[live], enemies, counts):
                which = live[which]
                flat = distances.reshape(len(distances), -1)
                on_B = flat.take(B[:, which] + np.arange(len(which)) * bounds.shape[1], axis=1).max(
                    axis=1
                )
                witness, owner = np.nonzero(on_B <= con[which])
                done[which[owner[distances[witness, owner].max(axis=1) <= con[which[owner]]]]] = (
                    True
                )
                np.maximum(distances, on_B[..., None], out=distances)
                bounds[which] = np.minimum(bounds[which], distances.min(axis=0))
            return whole

        glance = np.minimum(glance, self.space.cap)
        # A bound is exact once every enemy inside it on B is seen. None is inside Con_B.
        sure = np.where(lower(each, B, glance), glance, con)
        live = each
        while True:
            best[live] = leader = bounds[live].argmax(axis=1)
            bound = bounds[live, leader]
            unsure = (bound > sure[live]) & ~exact[live, leader]
            live, leader, bound = live[unsure], leader[unsure], bound[unsure]
            if not len(live):
                return best, bounds[each, best], done
            whole = lower(live, np.vstack([B[:, live], leader]), bound)
            exact[live, leader] = whole
            wanted[live[~whole & (bounds[live, leader] == bound)]] *= 4  # the sample was no help

    def _backward(
        self, index: Index, rows: Ints, added: Ints, lengths: Ints, radii: Floats
    ) -> Mask:
        reducts = np.zeros((len(rows), len(self.space.spans)), dtype=bool)
        order = np.argsort(-lengths, kind="stable")[: np.count_nonzero(lengths)]
        while len(order):
            longest = int(lengths[order[0]])
            own, order = np.split(order, [1 + BACKWARD_BYTES // (8 * index.words * longest)])
            # The last attribute brought a gain, so it stays, and can stand in any empty slot.
            B = added[np.minimum(np.arange(longest)[:, None], lengths[own] - 1), own]
            sides = index.sides(rows[own], B, radii[own])
            later, kept = sides.copy(), index.enemies_of(rows[own])
            for i in reversed(range(longest - 1)):
                later[i] &= later[i + 1]
            for i in range(longest - 1):
                live = slice(np.count_nonzero(lengths[own] > i + 1))
                b, B[i, live] = B[i, live].copy(), B[-1, live]
                bits = kept[live] & later[i + 1, live]
                needed = np.flatnonzero(
                    self._any_within(index, bits, rows[own[live]], B[:, live], radii[own[live]])
                )
                B[i, needed] = b[needed]
                kept[needed] &= sides[i, needed]
            reducts[own, B] = True
        return reducts

    def _any_within(self, index: Index, bits: Words, rows: Ints, B: Ints, radii: Floats) -> Mask:
        """Whether any of the enemies that the index proposes is really within the radius on B."""
        found, live, wanted = np.zeros(len(rows), dtype=bool), np.arange(len(rows)), SAMPLE // 4 + 1
        width = len(self.space.spans)
        while len(live):
            enemies, counts, whole = index.sample(bits, np.full(len(live), wanted))
            owners = np.repeat(live, counts)
            attributes = B.take(owners, axis=1)
            gaps = self.points.take(enemies * width + attributes)
            gaps -= self.points.take(rows[owners] * width + attributes)
            found[
                owners[(np.abs(gaps) / self.spans.take(attributes)).max(axis=0) < radii[owners]]
            ] = True
            unsure = ~whole & ~found[live]
            live, bits, wanted = live[unsure], bits[unsure], 8 * wanted
        return found

    def _distances(self, rows: Ints, enemies: Ints, counts: Ints) -> Iterator[tuple[Ints, Floats]]:
        """Groups of rows, with the distances to their enemies: enemies × rows × attributes.

        Rows with about as many enemies go together, padded with their last enemy.
        """
        starts, sizes = np.cumsum(counts) - counts, np.frexp(counts - 1)[1] + (counts > 0)
        width = len(self.space.spans)
        # Repeated for each row, so that a division runs over one long stretch of memory.
        spans = np.tile(self.spans, (min(len(rows), 1 + CACHE_BYTES // (8 * width)), 1))
        for size in np.unique(sizes[counts > 0]):
            group = np.flatnonzero((sizes == size) & (counts > 0))
            slots = np.arange(counts[group].max())[:, None]
            for block in blocks(len(group), CACHE_BYTES // (8 * len(slots) * width)):
                which = group[block]
                distances = self.points.take(
                    enemies[starts[which] + np.minimum(slots, counts[which] - 1)], axis=0
                )
                distances -= self.points.take(rows[which], axis=0)
                np.abs(distances, out=distances)
                distances /= spans[: len(which)]
                if self.space.floor:
                    np.maximum(distances, self.space.floor, out=distances)
                yield which, distances


def _above(radii: Floats) -> Floats:
    """Radii that take in their own boundary. No distance lies between 0 and 2^-60."""
    return np.nextafter(np.maximum(radii, 2.0**-60), np.inf)


def _first_step(space: Space) -> tuple[Ints, Floats]:
    """Each row's best single attribute, and its distance on it to the nearest enemy.

    In a sorted column, the nearest enemy is just before or just after the row's run of its class.
    """
    best = np.zeros(len(space.labels), dtype=np.int64)
    reached = np.full(len(space.labels), space.floor)
    for a, span in enumerate(space.spans):
        column = space.points[:, a].astype(np.min_scalar_type(space.tops[a]))
        order = np.argsort(column, kind="stable" if column.itemsize <= 2 else None)
        values, labels = np.r_[-np.inf, column[order], np.inf], space.labels[order]
        edges = np.flatnonzero(np.r_[True, labels[1:] != labels[:-1], True])
        before, after = (np.repeat(values[e], np.diff(edges)) for e in (edges[:-1], edges[1:] + 1))
        reach = np.minimum(
            np.minimum(values[1:-1] - before, after - values[1:-1]) / span, space.cap
        )
        better = reach > reached[order]
        best[order[better]], reached[order[better]] = a, reach[better]
    return best, reached

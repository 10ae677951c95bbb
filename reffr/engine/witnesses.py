"""Step 5 of A-CVR by branch and bound, which reads a few enemies and not the whole key set.

Step 5 adds to B the attribute a that takes the consistence degree highest. That degree is

    Con_{B ∪ {a}} = the least, over the enemies y, of max(d_B(y), d_a(y)).

A least value over all the enemies is at most the value at any one of them. So a single enemy is a
*witness*: it bounds every attribute from above, and a handful of near ones bound them tightly.

Step 5 needs only the best attribute, so only the *leader*, the one with the highest bound, must
be checked. We ask the index for enemies that would undercut it. If there are none, its bound is
its true degree, and no other attribute can do better. If there are some, they are new witnesses,
and we look again at who leads. Say that B is empty, and a first witness gives these bounds:

                     a     b     c
    witness 1       0.2   0.9   0.6     b leads. Is any enemy nearer than 0.9 on b? One is:
    witness 2       0.5   0.3   0.7
    bounds          0.2   0.3   0.6     c leads. Is any enemy nearer than 0.6 on c? No: c wins.

The true degrees of a and b were never needed. A tie in the bounds goes to the lowest attribute,
so the winner is also the one that `theory` picks. All of this is done for many rows at once.
"""

from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.engine.index import Index
from reffr.engine.nearby import as_distances, gaps_in_groups

SAMPLE_SIZE = 12  # witnesses taken from the index at a time, within a factor of two


class Witnesses(NamedTuple):
    """Enemies that have been seen. Each array has an entry for each of them."""

    owners: Ints  # the row whose enemy it is, as a position among the rows of the step
    enemies: Ints  # the enemy's row in the table
    on_B: Floats  # the enemy's distance from its owner on B


class ForwardStep(NamedTuple):
    """The result of one forward step for some rows."""

    best: Ints  # for each row, the attribute to add
    reached: Floats  # for each row, the consistence degree with that attribute added
    seen: Witnesses


def step(index: Index, rows: Ints, B: Ints, con: Floats, first_radius: Floats) -> ForwardStep:
    """Find the best attribute to add for each of some rows.

    B: the attributes that each row has so far, as slots × rows: B[k, i] is the kth of row i
    con: each row's Con_B
    first_radius: for each row, the distance on B within which to take the first witnesses
    """
    bounds, everyone = _Bounds(index, rows, B), np.arange(len(rows))
    saw_all = bounds.lower(everyone, B, first_radius)
    # Every unseen enemy is at least this far on B: the first radius if we saw all within that,
    # and otherwise Con_B. An upper bound that is no higher than this is therefore exact.
    unseen_distance = np.where(saw_all, first_radius, con)

    checked = np.zeros(bounds.values.shape, dtype=bool)
    unsure = everyone
    while True:
        leader = bounds.values[unsure].argmax(axis=1)
        bound = bounds.values[unsure, leader]
        in_doubt = (bound > unseen_distance[unsure]) & ~checked[unsure, leader]
        unsure, leader, bound = unsure[in_doubt], leader[in_doubt], bound[in_doubt]
        if not len(unsure):
            return bounds.result()
        saw_all = bounds.lower(unsure, np.vstack([B[:, unsure], leader]), bound)
        checked[unsure, leader] = saw_all
        # If a sample did not lower the leader, take a larger one next. Eventually it is complete.
        was_no_help = ~saw_all & (bounds.values[unsure, leader] == bound)
        bounds.wanted[unsure[was_no_help]] *= 4


class _Bounds:
    """Upper bounds on each attribute's degree, from the witnesses seen so far.

    values: rows × attributes, the most that Con can be with the attribute added; -1 if it is in B
    wanted: for each row, about how many witnesses to take at a time
    """

    def __init__(self, index: Index, rows: Ints, B: Ints) -> None:
        self.index, self.rows, self.B = index, rows, B
        self.values = np.full((len(rows), len(index.space.spans)), index.space.cap)
        self.values[np.arange(len(rows)), B] = -1
        self.wanted = np.full(len(rows), SAMPLE_SIZE)
        self.seen = [Witnesses(rows[:0], rows[:0], np.empty(0))]

    def lower(self, which: Ints, attributes: Ints, radii: Floats) -> Mask:
        """Lower the bounds of some rows, by witnesses that lie within a radius on some attributes.

        Return, for each of those rows, whether every such enemy has now been seen.
        """
        space, rows = self.index.space, self.rows[which]
        box = self.index.box(rows, attributes, radii)
        drawn = self.index.draw(box, self.wanted[which])
        for group, enemies, gaps in gaps_in_groups(space, rows, drawn.enemies, drawn.counts):
            self._update(which[group], enemies, as_distances(space, gaps))
        return drawn.is_all

    def result(self) -> ForwardStep:
        best = self.values.argmax(axis=1)
        reached = self.values[np.arange(len(best)), best]
        return ForwardStep(best, reached, Witnesses(*map(np.concatenate, zip(*self.seen))))

    def _update(self, owners: Ints, enemies: Ints, distances: Floats) -> None:
        """Lower the bounds of the rows `owners` with new witnesses.

        enemies: witnesses × owners
        distances: witnesses × owners × attributes, which this overwrites
        """
        on_B = _greatest_on(self.B[:, owners], distances)
        with_each_attribute = np.maximum(distances, on_B[..., None], out=distances)
        self.values[owners] = np.minimum(self.values[owners], with_each_attribute.min(axis=0))
        self.seen.append(Witnesses(np.tile(owners, len(enemies)), enemies.ravel(), on_B.ravel()))


def _greatest_on(B: Ints, distances: Floats) -> Floats:
    """Return each witness's distance on its row's B, as witnesses × rows. B is slots × rows."""
    witnesses, rows, attributes = distances.shape
    places = B + np.arange(rows) * attributes
    return np.asarray(distances.reshape(witnesses, -1).take(places, axis=1).max(axis=1))

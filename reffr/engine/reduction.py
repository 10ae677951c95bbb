"""DVR, CVR and A-CVR (Algorithms 2.1, 3.1 and 4.1), one row at a time.

A search takes the distances from one row to its enemies, attributes × enemies, and the radius.
It returns the attributes in the order added, and how many distances it read to choose them.
"""

from collections.abc import Callable, Iterator

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.engine.progress import watched
from reffr.engine.space import Rules, Space

SearchFunction = Callable[[Floats, float], tuple[list[int], int]]


def dvr(distances: Floats, radius: float) -> tuple[list[int], int]:
    """Start from the core, and keep adding the attribute that discerns most remaining enemies."""
    vector = distances >= radius
    B = core(vector)
    work = vector.size
    vector = vector[:, ~vector[B].any(axis=0)]
    while vector.size:
        B.append(int(vector.sum(axis=1).argmax()))
        work += vector.size
        vector = vector[:, ~vector[B[-1]]]
    return B, work


def core(vector: Mask) -> list[int]:
    """Return the attributes that alone discern some enemy. `vector` is attributes × enemies."""
    discerned_once = vector.sum(axis=0) == 1
    return [int(a) for a in np.flatnonzero(vector[:, discerned_once].any(axis=1))]


def cvr(distances: Floats, radius: float, *, key_set: bool = False) -> tuple[list[int], int]:
    """Greedily add the attribute that raises Con_B most. With `key_set`, this is A-CVR."""
    B: list[int] = []
    work = 0
    on_B = np.zeros(distances.shape[1])
    while (on_B < radius).any():
        # An enemy outside the key set is at the radius or beyond, so `initial` stands for it.
        reached = np.maximum(distances, on_B).min(axis=1, initial=radius)
        reached[B] = -1
        work += (len(distances) - len(B)) * len(on_B)
        B.append(int(reached.argmax()))
        on_B = np.maximum(on_B, distances[B[-1]])
        if key_set:
            key = np.flatnonzero(on_B < radius)
            distances, on_B = distances.take(key, axis=1), on_B[key]
    return B, work


def a_cvr(distances: Floats, radius: float) -> tuple[list[int], int]:
    return cvr(distances, radius, key_set=True)


def reduce_rows(space: Space, search: SearchFunction, rows: Ints) -> Rules:
    """Run a search and the backward pass on each of the rows."""
    reducts = np.zeros((len(rows), len(space.spans)), dtype=bool)
    radii = np.empty(len(rows))
    for i, distances, radius in watched(_enemy_distances(space, rows), len(rows), "reducts"):
        B, _ = search(distances, radius)
        reducts[i, _backward_pass(distances, radius, B)] = True
        radii[i] = radius
    return Rules(rows, reducts, radii)


def comparisons(space: Space, search: SearchFunction) -> int:
    """Count the (row, enemy, attribute) distances that a search reads over the whole table."""
    everyone = np.arange(len(space.labels))
    return sum(
        search(distances, radius)[1] for _, distances, radius in _enemy_distances(space, everyone)
    )


def _enemy_distances(space: Space, rows: Ints) -> Iterator[tuple[int, Floats, float]]:
    """Yield each row's position in `rows`, its distances to its enemies, and its radius."""
    spans = space.spans[:, None].astype(float)
    for label in np.unique(space.labels[rows]):
        enemies = space.points[space.labels != label].T.astype(float, order="C")
        distances = np.empty_like(enemies)
        for i in np.flatnonzero(space.labels[rows] == label).tolist():
            np.subtract(enemies, space.points[rows[i], :, None].astype(float), out=distances)
            np.divide(np.abs(distances, out=distances), spans, out=distances)
            if space.floor:  # only the order of distances matters, so 0 can replace the floor
                distances[distances <= space.floor] = 0
            yield i, distances, float(distances.max(axis=0).min(initial=space.cap))


def _backward_pass(distances: Floats, radius: float, B: list[int]) -> list[int]:
    """Return B without its superfluous attributes, which are tested in the order added."""
    if radius == 0:
        return []
    discerns = distances[B] >= radius
    ways = discerns.sum(axis=0)  # for each enemy, how many attributes still discern it
    kept = []
    for b, discerned in zip(B, discerns):
        if (ways > discerned).all():
            ways -= discerned
        else:
            kept.append(b)
    return kept

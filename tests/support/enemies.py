"""Every small set of enemies that a row can have."""

from fractions import Fraction as F
from itertools import combinations, product


def enemy_sets():
    """A reduct depends only on the distances to the enemies, so these are all small tables."""
    points = list(product([F(0), F(1, 2), F(1)], repeat=3))
    return [enemies for k in range(4) for enemies in combinations(points, k)]

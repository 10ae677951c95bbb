"""The seed rules: A-CVRC's rules on a subsample, from which both learners start their search."""

from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.engine.classifiers import classify
from reffr.engine.space import Family
from reffr.learners.sample import Sample

MAX_SEED_ROWS = 1000  # A-CVRC gets at most this many, since its time grows with their square


class Seed(NamedTuple):
    """A rule of A-CVRC: a cube around one row, on the attributes of its reduct."""

    row: int
    attributes: Ints
    lows: Floats  # for each of the attributes, the least value inside; NaN if the row has none
    highs: Floats


class SeedRules(NamedTuple):
    """Runs A-CVRC with the user's operators and random seed."""

    family: Family
    random_seed: int

    def generator(self) -> np.random.RandomState:
        """Return a random generator whose sequence is the same in every version of numpy."""
        return np.random.RandomState(self.random_seed % 2**32)

    def seeds(self, sample: Sample) -> list[Seed]:
        """Return A-CVRC's rules on a subsample of the rows, best first."""
        drawn = _draw(sample, self.generator())
        rows = drawn[_uncontradicted(sample.take(drawn))]
        space = self.family.applied(sample.take(rows).space())
        rules = classify(space, "a-cvrc")
        lows, highs = np.full((2, *rules.reducts.shape), np.nan)
        for a, distinct in enumerate(sample.distinct):
            using = rules.reducts[:, a] & ~np.isnan(sample.columns[a, rows[rules.rows]])
            first, last = distinct.within(*space.interval(rules.rows[using], a, rules.radii[using]))
            lows[using, a], highs[using, a] = distinct.values[first], distinct.values[last]
        seeds = [
            Seed(int(row), np.flatnonzero(reduct), low[reduct], high[reduct])
            for row, reduct, low, high in zip(rows[rules.rows], rules.reducts, lows, highs)
        ]
        # If every row has an enemy within alpha, start from a rule with no conditions.
        return seeds or [Seed(0, np.arange(0), np.empty(0), np.empty(0))]


def _draw(sample: Sample, generator: np.random.RandomState) -> Ints:
    """Draw rows at random, with at least one of every class, and rare classes oversampled."""
    weights = sample.counts / np.sqrt(np.bincount(sample.labels, sample.counts))[sample.labels]
    # Sorting exponential draws divided by the weights is weighted sampling without replacement.
    order = np.argsort(generator.exponential(size=len(sample)) / weights, kind="stable")
    _, first_of_its_class = np.unique(sample.labels[order], return_index=True)
    return np.union1d(order[:MAX_SEED_ROWS], order[first_of_its_class])


def _uncontradicted(sample: Sample) -> Ints:
    """Return one row of each group with equal values: the one that weighs most for its class."""
    twins = sample.space().twins()
    order = np.lexsort((-sample.weights / sample.prior[sample.labels], twins))
    leads_its_group = np.diff(twins[order], prepend=-1) > 0
    return np.sort(order[leads_its_group])

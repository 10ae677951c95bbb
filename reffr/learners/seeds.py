"""A-CVRC's rules, from which both learners start."""

from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.engine.classifiers import classify
from reffr.engine.space import Family
from reffr.learners.sample import Sample

MAX_ROWS = 1000  # that A-CVRC is given, as its time grows with their square


class Seed(NamedTuple):
    """A rule of A-CVRC: a cube around one row, on the attributes of its reduct."""

    row: int
    attributes: Ints
    lows: Floats  # for each of the attributes, the least value inside; NaN if the row has none
    highs: Floats


class Sower(NamedTuple):
    """The options that the seeds depend on."""

    family: Family
    random_seed: int

    def generator(self) -> np.random.RandomState:
        """A source of random numbers, whose sequence is the same in every version of numpy."""
        return np.random.RandomState(self.random_seed % 2**32)

    def seeds(self, sample: Sample) -> list[Seed]:
        """A-CVRC's rules on a draw of the rows, best first."""
        drawn = _draw(sample, self.generator())
        rows = drawn[_uncontradicted(sample.take(drawn))]
        space = self.family.applied(sample.take(rows).space())
        rules = classify(space, "a-cvrc")
        lows, highs = np.full((2, *rules.reducts.shape), np.nan)
        for a, ladder in enumerate(sample.ladders):
            using = rules.reducts[:, a] & ~np.isnan(sample.columns[a, rows[rules.rows]])
            first, last = ladder.within(*space.interval(rules.rows[using], a, rules.radii[using]))
            lows[using, a], highs[using, a] = ladder.values[first], ladder.values[last]
        seeds = [
            Seed(int(row), np.flatnonzero(reduct), low[reduct], high[reduct])
            for row, reduct, low, high in zip(rows[rules.rows], rules.reducts, lows, highs)
        ]
        # If every row has an enemy within alpha, start from a rule with no conditions.
        return seeds or [Seed(0, np.arange(0), np.empty(0), np.empty(0))]


def _draw(sample: Sample, generator: np.random.RandomState) -> Ints:
    """Rows at random: one of every class, and more than its share for a rare one."""
    chances = sample.counts / np.sqrt(np.bincount(sample.labels, sample.counts))[sample.labels]
    # To take the shortest of such waits is to draw by the chances, without replacement.
    order = np.argsort(generator.exponential(size=len(sample)) / chances, kind="stable")
    _, first_of_its_class = np.unique(sample.labels[order], return_index=True)
    return np.union1d(order[:MAX_ROWS], order[first_of_its_class])


def _uncontradicted(sample: Sample) -> Ints:
    """Of each group of rows with equal values, the heaviest."""
    twins = sample.space().twins()
    order = np.lexsort((-sample.weights / sample.prior[sample.labels], twins))
    leads_its_group = np.diff(twins[order], prepend=-1) > 0
    return np.sort(order[leads_its_group])

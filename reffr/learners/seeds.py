"""A-CVRC's rules, from which both learners start."""

from typing import NamedTuple

import numpy as np

from reffr.engine.classifiers import classify
from reffr.engine.space import Family, Floats, Ints
from reffr.learners.sample import Sample

MOST_ROWS = 1000  # that A-CVRC is given, as its time grows with their square


class Seed(NamedTuple):
    """A rule of A-CVRC: a cube around one row, on the attributes of its reduct."""

    row: int
    attributes: Ints
    lows: Floats  # for each of the attributes, the least value inside; NaN if the row has none
    highs: Floats


class Seeds(NamedTuple):
    """A-CVRC's rules, best first, and how noisy they show the table to be, from 0 to 1.

    A-CVRC needs a few rules for a clean concept, and about one more for each stray row. So

        noise = min(1, 2 × (rules + contradicted rows) / rows outside the majority class).
    """

    rules: list[Seed]
    noise: float


def seeds_of(sample: Sample, family: Family, random_seed: int) -> Seeds:
    """A-CVRC's rules on a draw of the rows."""
    drawn = _drawn(sample, MOST_ROWS, random_seed)
    part = sample.take(drawn)
    kept = _uncontradicted(part)
    space = family.applied(part.take(kept).space())
    rules = classify(space, "a-cvrc")
    seeds = []
    for row, reduct, radius in zip(*rules):
        attributes = np.flatnonzero(reduct)
        missing = np.isnan(part.columns[attributes, kept[row]])
        lows, highs = np.where(missing, np.nan, space.interval(row, attributes, radius))
        seeds.append(Seed(int(drawn[kept[row]]), attributes, lows, highs))
    if not seeds:  # every row has an enemy within alpha, so start from a rule with no conditions
        return Seeds([Seed(0, np.arange(0), np.empty(0), np.empty(0))], 1.0)
    rows = part.counts.sum()
    strays = len(seeds) + rows - part.counts[kept].sum()
    minority = rows - np.bincount(part.labels, part.counts).max()
    return Seeds(seeds, float(2 * strays / max(minority, 2 * strays)))


def _drawn(sample: Sample, most: int, random_seed: int) -> Ints:
    """Rows at random, with more than its share for a rare class so that it has seeds too."""
    chances = sample.counts / np.sqrt(np.bincount(sample.labels, sample.counts))[sample.labels]
    generator = np.random.RandomState(random_seed % 2**32)  # its sequence never changes
    # To take the shortest of such waits is to draw by the chances, without replacement.
    waits = generator.exponential(size=len(sample)) / chances
    return np.sort(np.argsort(waits, kind="stable")[:most])


def _uncontradicted(sample: Sample) -> Ints:
    """Of each group of rows with equal values, the heaviest."""
    twins = sample.space().twins()
    order = np.lexsort((-sample.weights, twins))
    leads_its_group = np.diff(twins[order], prepend=-1) > 0
    return np.sort(order[leads_its_group])

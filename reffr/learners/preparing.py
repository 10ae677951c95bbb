"""What both learners do first: choose attributes, put the rows in order, and run A-CVRC."""

from typing import NamedTuple

import numpy as np

from reffr.engine.space import Family, Ints
from reffr.learners.sample import Sample
from reffr.learners.screening import informative, strongest
from reffr.learners.seeds import Seeds, seeds_of


class Prepared(NamedTuple):
    """What a learner starts from."""

    sample: Sample
    seeds: Seeds | None  # None if there is nothing to learn: one class, or only random codes
    attributes: Ints  # for each attribute of the sample, its index in the table
    uninformative: list[int]  # the attributes of the table that look like random codes


def prepared(table: Sample, family: Family, seed: int) -> Prepared:
    """The table as a learner is to see it, with its seeds."""
    table = table.merged()
    if table.classes < 2:
        return Prepared(table, None, np.arange(len(table.spans)), [])
    kept = informative(table)
    uninformative = sorted(set(range(len(table.spans))) - set(kept.tolist()))
    if not len(kept):
        return Prepared(table.on(kept), None, kept, uninformative)
    attributes = kept[strongest(table.on(kept))]
    sample = table.on(attributes).merged()
    seeds = seeds_of(sample, family, seed)
    # With as many columns as rows, a few rules fit any labels, so a few rules prove nothing.
    noise = max(seeds.noise, min(1, len(kept) / float(sample.weights.sum())))
    return Prepared(sample, seeds._replace(noise=noise), attributes, uninformative)

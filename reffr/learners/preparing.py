"""What both learners do first: put the columns and rows in order, and set each column's fee."""

from dataclasses import replace
from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints
from reffr.engine.progress import watched
from reffr.learners.evidence import evidence
from reffr.learners.sample import Sample

FEE = 2  # in nats, for the first use of a column, plus the log of how many there are
# A few columns that tell something are any table's due. Where more do, the next is less of a claim.
TELLING, FEW_TELLING, RELIEF = 1, 2, 1.5  # nats of evidence; columns; times the log of the rest
WIDE = 100  # columns, past which some have evidence by chance
MANY_CATEGORIES = 20  # with more, some fit by chance, so the column must have evidence of its own
ODDS = 1000  # that it must show against chance; a random column passes once in so many at most
MOST_ATTRIBUTES = 200  # to search
# No rule could pay its price on a handful of rows, yet a user who tries four rows expects rules.
FEW_ROWS, BOOSTED_ROWS = 10, 20  # for each class, on average


class Prepared(NamedTuple):
    """What a learner starts from."""

    sample: Sample
    attributes: Ints  # for each attribute of the sample, its index in the table
    fees: Floats  # for each, in nats
    random_codes: list[int]  # the attributes of the table that are left out as such


def prepare(table: Sample) -> Prepared:
    """The table as a learner is to see it, with the most telling attribute first."""
    table = table.merged()
    table = replace(table, boost=boost_for(table.tally(slice(None))))
    every = range(len(table.ladders))
    # Rounded, because a sum's last digits depend on the order of the rows.
    told = np.round([evidence(table, a) for a in watched(every, len(every), "columns")], 6)
    many = table.categorical & [len(ladder.values) > MANY_CATEGORIES for ladder in table.ladders]
    random_codes = many & (told < log(ODDS))
    kept = np.flatnonzero(~random_codes)
    order = np.lexsort((_fingerprints(table.on(kept).merged()), -told[kept]))
    attributes = kept[order[:MOST_ATTRIBUTES]]
    fees = _fees(told[kept])[order[:MOST_ATTRIBUTES]]
    sample = table.on(attributes).merged()
    return Prepared(sample, attributes, fees, np.flatnonzero(random_codes).tolist())


def boost_for(class_rows: Floats) -> float:
    """What a row weighs in a likelihood, given each class's rows."""
    mean = float(class_rows.mean())
    return BOOSTED_ROWS / mean if mean < FEW_ROWS else 1


def _fees(told: Floats) -> Floats:
    """What each column must earn before its first use, given the evidence for each.

    The best of N useless columns gains about log N nats by chance. So it does in evidence, which
    on a wide table counts only past that.
    """
    told = told - log(max(1, len(told) / WIDE))
    telling = int(np.count_nonzero(told > TELLING))
    fee = FEE + log(len(told) + 1) - RELIEF * log(max(1, telling - FEW_TELLING))
    return np.asarray(np.maximum(fee - np.maximum(told, 0), 0))


def _fingerprints(sample: Sample) -> NDArray[np.uint64]:
    """A number for each attribute that depends on the table, but on no order in it.

    Rows and columns are hashed from each other in turn. A sum of hashes ignores their order.
    """
    cells = _scrambled(np.nan_to_num(sample.columns + 0.0, nan=np.inf).view(np.uint64))
    rows = _scrambled(sample.labels.astype(np.uint64))
    for _ in range(3):
        columns = _scrambled(cells + rows).sum(axis=1)
        rows = rows + _scrambled(cells + columns[:, None]).sum(axis=0)
    return np.asarray(columns)


def _scrambled(bits: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """A hash of each. The factor is 2⁶⁴ over the golden ratio."""
    mixed = (bits ^ (bits >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
    return np.asarray(mixed ^ (mixed >> np.uint64(29)))

"""Which attributes are worth a search. Among enough of them, some always fit by chance."""

from math import lgamma, log

import numpy as np

from reffr.engine.progress import watched
from reffr.engine.space import Floats, Ints
from reffr.learners.sample import Sample

MANY_CATEGORIES = 20  # a column with more must show that it tells something about the class
ODDS = 1000  # that it must show against chance; a random column passes once in so many at most
MOST_ATTRIBUTES = 200  # a table with more keeps one for every few rows, within these limits
FEWEST_ATTRIBUTES, ROWS_AN_ATTRIBUTE = 20, 8
QUANTILES = 4  # groups that a column of numbers is cut into, to be ranked


def informative(sample: Sample) -> Ints:
    """Every attribute, but for those whose many categories look like random codes."""
    passed = np.ones(len(sample.spans), dtype=bool)
    for a in np.flatnonzero(sample.categorical):
        tallies = _tallies(sample, sample.columns[a])
        passed[a] = len(tallies) <= MANY_CATEGORIES or _evidence(tallies) > log(ODDS)
    return np.flatnonzero(passed)


def strongest(sample: Sample) -> Ints:
    """The attributes that tell most on their own, if there are too many to search them all."""
    attributes = np.arange(len(sample.spans))
    if len(attributes) <= MOST_ATTRIBUTES:
        return attributes
    evidence = [
        _evidence(_tallies(sample, _grouped(sample, a)))
        for a in watched(attributes.tolist(), len(attributes), "columns")
    ]
    kept = min(max(FEWEST_ATTRIBUTES, len(sample) // ROWS_AN_ATTRIBUTE), MOST_ATTRIBUTES)
    return np.sort(np.argsort(np.negative(evidence), kind="stable")[:kept])


def _grouped(sample: Sample, a: int) -> Floats:
    """A column in a few groups: its categories, or which quantile each number is in."""
    column = sample.columns[a]
    if sample.categorical[a]:
        return np.asarray(column)
    ascending = np.sort(column)
    cuts = ascending[np.arange(1, QUANTILES) * len(column) // QUANTILES]
    return np.where(np.isnan(column), np.nan, np.searchsorted(cuts, column))


def _tallies(sample: Sample, column: Floats) -> Floats:
    """Values × classes: the rows that have each. Class weights are no evidence, so are left out."""
    values, groups = np.unique(column, return_inverse=True)
    cells = groups * sample.classes + sample.labels
    flat = np.bincount(cells, sample.counts, len(values) * sample.classes)
    return flat.reshape(len(values), sample.classes).astype(float)


def _evidence(tallies: Floats) -> float:
    """The log of the Bayes factor for some groups having class shares of their own.

    The other hypothesis is that all have the overall shares. A group's own shares get a Dirichlet
    prior, centred on those and worth two rows. "Some" is one group or half of them, at even odds.
    """
    overall = tallies.sum(axis=0) / tallies.sum()
    log_gamma = np.vectorize(lgamma, otypes=[float])
    group, label = np.nonzero(tallies)
    rows, pseudo = tallies[group, label], 2 * overall[label]
    terms = log_gamma(rows + pseudo) - log_gamma(pseudo) - rows * np.log(overall[label])
    factors = np.bincount(group, terms) - log_gamma(tallies.sum(axis=1) + 2)
    one, half = (
        np.logaddexp(log(1 - share), log(share) + factors).sum()
        for share in (1 / (len(tallies) + 1), 1 / 2)
    )
    return float(np.logaddexp(one, half)) - log(2)

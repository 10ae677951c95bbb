"""What a column says about the class on its own."""

from math import lgamma, log

import numpy as np

from reffr.common.arrays import Floats
from reffr.learners.sample import Sample

PRIOR_ROWS = 10  # what the prior on a group's shares is worth
QUANTILES = 4  # groups that a column of numbers is cut into


def evidence(sample: Sample, a: int) -> float:
    """In nats, for the class depending on an attribute. It is negative if that is unlikely."""
    column = sample.columns[a]
    if not sample.categorical[a] and len(sample.ladders[a].values) > QUANTILES:
        cuts = np.sort(column)[np.arange(1, QUANTILES) * len(column) // QUANTILES]
        column = np.where(np.isnan(column), np.nan, np.searchsorted(cuts, column))
    values, groups = np.unique(column, return_inverse=True)
    return _log_bayes_factor(sample.tallies(groups, len(values)))


def _log_bayes_factor(tallies: Floats) -> float:
    """The log of the Bayes factor for some groups having class shares of their own.

    The other hypothesis is that all have the overall shares. A group's own shares get a Dirichlet
    prior, centred on those. "Some" is one group or half of them, at even odds.
    """
    overall = tallies.sum(axis=0) / tallies.sum()
    log_gamma = np.vectorize(lgamma, otypes=[float])
    group, label = np.nonzero(tallies)
    rows, pseudo = tallies[group, label], PRIOR_ROWS * overall[label]
    terms = log_gamma(rows + pseudo) - log_gamma(pseudo) - rows * np.log(overall[label])
    norms = log_gamma(tallies.sum(axis=1) + PRIOR_ROWS) - lgamma(PRIOR_ROWS)
    factors = np.bincount(group, terms) - norms
    one, half = (
        np.logaddexp(log(1 - share), log(share) + factors).sum()
        for share in (1 / (len(tallies) + 1), 1 / 2)
    )
    return float(np.logaddexp(one, half)) - log(2)

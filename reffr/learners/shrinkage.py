"""The class probabilities of a decision list's rules, corrected for the search that found them."""

import numpy as np

from reffr.common.arrays import Floats
from reffr.learners.feature_screen import weight_scale_for
from reffr.learners.logistic import class_prior
from reffr.learners.sample import PRIOR_STRENGTH, m_estimate, rule_log_likelihood

SEARCH_FACTOR = 4  # the degrees of freedom that a condition counts as, since it was searched for
MIN_SHRINKAGE = 0.3  # the log-odds keep at least this share of their size


def shrunk_probabilities(counts: Floats, conditions: int) -> Floats:
    """Estimate the probability of each rule × class. The last row of counts is of no rule.

    A rule looks best on its own rows. So with two classes its log-odds against the overall shares
    are multiplied by 1 − 4c / χ², where c counts the list's conditions and χ² is its likelihood-
    ratio statistic (van Houwelingen and le Cessie, 1990). The shift is limited: clear counts stand.
    """
    totals = counts.sum(axis=0)
    prior, counts = class_prior(totals), counts[:-1] * weight_scale_for(totals[totals > 0])
    estimates, rows = m_estimate(counts, prior), counts.sum(axis=1)
    if np.count_nonzero(totals) > 2:  # shrinking would hand small rules to the commonest class
        return estimates
    chi_squared = 2 * (rule_log_likelihood(counts, prior) - counts @ np.log(prior)).sum()
    factor = max(MIN_SHRINKAGE, 1 - SEARCH_FACTOR * conditions / max(chi_squared, 1))
    shrunk = prior * (estimates / prior) ** factor
    for _ in range(20):  # refit the intercepts, so that each class keeps its expected rows
        shrunk /= shrunk.sum(axis=1, keepdims=True)
        shrunk *= (rows @ estimates + prior) / (rows @ shrunk + prior)
    shift = 1 / np.sqrt(rows + PRIOR_STRENGTH)[:, None]  # two standard errors of a chance of 50%
    shrunk = (shrunk / shrunk.sum(axis=1, keepdims=True)).clip(estimates - shift, estimates + shift)
    return np.asarray(shrunk / shrunk.sum(axis=1, keepdims=True))

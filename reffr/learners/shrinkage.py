"""The class probabilities of a decision list's rules, corrected for the search that found them."""

import numpy as np

from reffr.common.arrays import Floats
from reffr.learners.feature_screen import weight_scale_for
from reffr.learners.logistic import class_prior
from reffr.learners.sample import m_estimate, rule_log_likelihood

SEARCH_FACTOR = 4  # the degrees of freedom that a condition counts as, since it was searched for
MIN_SHRINKAGE = 0.3  # the log-odds keep at least this share of their size
MAX_LEAD_LOST = 0.5  # the share of its lead over any other class that a rule's class may lose


def shrunk_probabilities(counts: Floats, conditions: int) -> Floats:
    """Estimate the probability of each rule × class. The last row of counts is of no rule.

    A rule looks best on the rows that it was chosen for. So its log-odds against the overall shares
    are multiplied by 1 − 4c / χ², where c counts the list's conditions and χ² is its likelihood-
    ratio statistic. This is the uniform shrinkage of van Houwelingen and le Cessie (1990).

    It stops short of changing any rule's class, which is thus the one that the search saw.
    """
    totals = counts.sum(axis=0)
    prior, counts = class_prior(totals), counts[:-1] * weight_scale_for(totals[totals > 0])
    chi_squared = 2 * (rule_log_likelihood(counts, prior) - counts @ np.log(prior)).sum()
    factor = max(MIN_SHRINKAGE, 1 - SEARCH_FACTOR * conditions / max(chi_squared, 1))
    estimates, rows = m_estimate(counts, prior), counts.sum(axis=1)
    shrunk = prior * (estimates / prior) ** factor
    for _ in range(20):  # refit the intercepts, so that each class keeps its expected rows
        shrunk /= shrunk.sum(axis=1, keepdims=True)
        shrunk *= (rows @ estimates + prior) / (rows @ shrunk + prior)
    change = shrunk / shrunk.sum(axis=1, keepdims=True) - estimates
    top = np.arange(len(counts))[:, None], estimates.argmax(axis=1)[:, None]
    allowed, lost = MAX_LEAD_LOST * (estimates[top] - estimates), change - change[top]
    steps = np.divide(allowed, lost, out=np.ones_like(lost), where=lost > allowed)
    return np.asarray(estimates + steps.min(axis=1, keepdims=True) * change)

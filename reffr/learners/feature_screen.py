"""Feature screening, which both learners do first.

Each column is scored on its own, by a Bayes factor against the class. The score orders the columns,
and sets the penalty that a model pays when it first uses each one.
"""

from dataclasses import replace
from math import erfc, lgamma, log, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints
from reffr.engine.progress import watched
from reffr.learners.sample import Sample

FEATURE_PENALTY = 2  # nats for the first use of a column, to which log(columns + 1) is added
MIN_EVIDENCE = 1  # a column with a greater log Bayes factor is informative on its own
# Lower the penalty for a new column when more than two columns are informative on their own.
FEW_INFORMATIVE, PENALTY_DISCOUNT = 2, 1.5
WIDE = 100  # with more columns than this, some look informative by chance
# A column with over MANY_CATEGORIES is dropped unless its Bayes factor reaches MIN_BAYES_FACTOR.
# A random column does so at most once in 1,000 tables.
MANY_CATEGORIES, MIN_BAYES_FACTOR = 20, 1000
MAX_ATTRIBUTES = 200  # only this many of the most informative columns are searched
# No rule could beat its penalty on a handful of rows, yet a user who tries eight rows expects
# rules. So the rows are weighted up until a perfect rule gains this many nats, as it does on 35.
MIN_ENTROPY = 24
DIRICHLET_STRENGTH = 10  # in rows, of the prior on a group's class probabilities
QUANTILES = 4  # a numeric column is cut into this many groups for its Bayes factor
FALSE_DISCOVERY_RATE = 0.15  # for trends. It falls in proportion as a table grows past SMALL_TABLE
SMALL_TABLE = 70  # the entropy of all the labels, in nats, of 100 rows in two equal classes
TREND_PENALTY = -0.2  # for a column with a trend: a refund of half its first condition's penalty


class ScreenedSample(NamedTuple):
    """A sample whose attributes are ordered from the most informative, and their penalties."""

    sample: Sample
    attributes: Ints  # for each attribute of the sample, its index in the table
    feature_penalties: Floats  # for each attribute of the sample, in nats
    random_codes: list[int]  # the table's attributes that were dropped as random codes


def screen_features(table: Sample) -> ScreenedSample:
    """Score and order the columns, and drop those that are random codes or are too many."""
    table = table.deduplicated()
    table = replace(table, weight_scale=weight_scale_for(table.class_counts(slice(None))))
    every = range(len(table.distinct))
    factors = [log_bayes_factor(table, a) for a in watched(every, len(every), "columns")]
    # Rounded, because a sum's last digits depend on the order of the rows.
    evidence = np.array(factors).round(6)
    many = table.categorical & [len(column.values) > MANY_CATEGORIES for column in table.distinct]
    random_codes = many & (evidence < log(MIN_BAYES_FACTOR))
    kept = np.flatnonzero(~random_codes)
    order = np.lexsort((_fingerprints(table.select(kept).deduplicated()), -evidence[kept]))
    attributes = kept[order[:MAX_ATTRIBUTES]]
    penalties = _feature_penalties(evidence[kept])[order[:MAX_ATTRIBUTES]]
    sample = table.select(attributes).deduplicated()
    return ScreenedSample(sample, attributes, penalties, np.flatnonzero(random_codes).tolist())


def weight_scale_for(class_rows: Floats) -> float:
    """Return what a row weighs in a likelihood, given the number of rows in each class."""
    entropy = float(class_rows @ np.log(class_rows.sum() / class_rows))  # of all the labels
    return max(1, MIN_ENTROPY * (len(class_rows) - 1) / entropy) if entropy else 1


def _feature_penalties(evidence: Floats) -> Floats:
    """Return what each column must add to the log-likelihood before a rule may use it.

    The best of N useless columns gains about log N nats by chance, so the penalty starts from that.
    A column's own evidence is taken off, after allowing for chance on a wide table.
    """
    evidence = evidence - log(max(1, len(evidence) / WIDE))
    informative = int(np.count_nonzero(evidence > MIN_EVIDENCE))
    discount = PENALTY_DISCOUNT * log(max(1, informative - FEW_INFORMATIVE))
    penalty = FEATURE_PENALTY + log(len(evidence) + 1) - discount
    return np.asarray(np.maximum(penalty - np.maximum(evidence, 0), 0))


def penalties_with_trends(sample: Sample, penalties: Floats, columns: int) -> Floats:
    """With two classes and few rows, let in the trends that Benjamini and Hochberg's test finds.

    columns: how many the table had. Those that the screen dropped count as tested too.
    """
    size = -float(sample.weights @ np.log(sample.prior[sample.labels])) / SMALL_TABLE
    if sample.classes != 2 or size > 10:
        return penalties
    p_values = np.array([_trend_p_value(sample, a) for a in range(len(penalties))])
    levels = np.linspace(0, FALSE_DISCOVERY_RATE / max(1, size), columns + 1)[1 : len(p_values) + 1]
    trends = p_values <= levels[np.sort(p_values) <= levels].max(initial=0)
    # Weak trends are evidence only together: a single one is too often chance.
    weak = trends & (penalties > 0)
    return np.where(trends, TREND_PENALTY, penalties) if weak.sum() > 1 else penalties


def _trend_p_value(sample: Sample, a: int) -> float:
    """Score-test the class against a column's ranks, or against each of its categories."""
    values, groups = np.unique(sample.columns[a], return_inverse=True)
    counts = sample.crosstab(groups, len(values))[~np.isnan(values)] / sample.weight_scale
    if len(counts) < 2:
        return 1
    rows, share = counts.sum(axis=1), counts[:, 1].sum() / counts.sum()
    scores, squares = counts[:, 1] - share * rows, rows * (1 - rows / rows.sum())
    if not sample.categorical[a]:
        ranks = (2 * rows.cumsum() - rows) / rows.sum() - 1  # centred, from -1 to 1
        scores, squares = ranks[None] @ scores, ranks**2 @ rows
    # Add one row's variance, since the normal approximation overrates a very rare value.
    z = np.abs(scores) / np.sqrt(share * (1 - share) * squares + 1 / 4)
    return erfc(z.max() / sqrt(2)) * (len(z) if len(z) > 2 else 1)  # Bonferroni's correction


def _fingerprints(sample: Sample) -> NDArray[np.uint64]:
    """Return a hash of each attribute that ignores the order of rows and columns, to break ties.

    Rows and columns are hashed from each other in turn. A sum of hashes ignores their order.
    """
    cells = _scrambled(np.nan_to_num(sample.columns + 0.0, nan=np.inf).view(np.uint64))
    rows = _scrambled(sample.labels.astype(np.uint64))
    for _ in range(3):
        columns = _scrambled(cells + rows).sum(axis=1)
        rows = rows + _scrambled(cells + columns[:, None]).sum(axis=0)
    return np.asarray(columns)


def _scrambled(bits: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Return a hash of each value. The factor is 2⁶⁴ over the golden ratio."""
    mixed = (bits ^ (bits >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
    return np.asarray(mixed ^ (mixed >> np.uint64(29)))


def log_bayes_factor(sample: Sample, a: int) -> float:
    """Return the evidence, in nats, that the class depends on attribute a. It may be negative."""
    column = sample.columns[a]
    if not sample.categorical[a] and len(sample.distinct[a].values) > QUANTILES:
        cuts = np.sort(column)[np.arange(1, QUANTILES) * len(column) // QUANTILES]
        column = np.where(np.isnan(column), np.nan, np.searchsorted(cuts, column))
    values, groups = np.unique(column, return_inverse=True)
    return _groups_differ(sample.crosstab(groups, len(values)))


def _groups_differ(class_counts: Floats) -> float:
    """Return the log Bayes factor for some groups of rows having class probabilities of their own.

    The null hypothesis is that every group has the overall probabilities. Under the
    alternative, either one group or half of them differ, at even odds. The probabilities of a group
    that differs have a Dirichlet prior, centred on the overall ones.
    """
    overall = class_counts.sum(axis=0) / class_counts.sum()
    log_gamma = np.vectorize(lgamma, otypes=[float])
    group, label = np.nonzero(class_counts)
    rows, pseudo = class_counts[group, label], DIRICHLET_STRENGTH * overall[label]
    terms = log_gamma(rows + pseudo) - log_gamma(pseudo) - rows * np.log(overall[label])
    norms = log_gamma(class_counts.sum(axis=1) + DIRICHLET_STRENGTH) - lgamma(DIRICHLET_STRENGTH)
    factors = np.bincount(group, terms) - norms
    one, half = (
        np.logaddexp(log(1 - share), log(share) + factors).sum()
        for share in (1 / (len(class_counts) + 1), 1 / 2)
    )
    return float(np.logaddexp(one, half)) - log(2)

"""On a small table, `vote` lets in trends that are too weak to be believed one at a time."""

import numpy as np
import pytest
from scipy.stats import chi2_contingency, norm, spearmanr
from sklearn.metrics import roc_auc_score

import reffr
from reffr.learners.feature_screen import TREND_PENALTY, _trend_p_value, penalties_with_trends
from reffr.learners.sample import Sample, SortedValues

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


def sample_of(columns, labels, kind="number"):
    columns = np.array(columns, dtype=float)
    distinct = [SortedValues.of(kind, own, np.zeros(len(own)), 1) for own in columns]
    return Sample(columns, distinct, np.array(labels, dtype=int), np.ones(len(labels)), 2)


def shifted(rows, *z_scores):
    """A sample of two equal classes, whose columns differ between them by so many errors."""
    values = norm.ppf((np.arange(rows // 2) + 0.5) / (rows // 2))
    columns = [np.r_[values, values + 2 * z / np.sqrt(rows)] for z in z_scores]
    return sample_of(columns, np.arange(rows) >= rows // 2)


def test_the_test_of_a_number_is_that_of_its_ranks_and_skips_blanks():
    generator = np.random.default_rng(0)
    y = generator.integers(2, size=400)
    x = np.exp(generator.normal(size=400) + y / 4).round(1)
    z = spearmanr(x, y).statistic * np.sqrt(400)
    sample = sample_of([np.r_[x, [np.nan] * 50]], np.r_[y, [1] * 50])
    assert norm.isf(_trend_p_value(sample, 0) / 2) == pytest.approx(z, rel=0.01)


def test_the_test_of_three_categories_is_the_best_chi_squared_of_three():
    counts = np.array([[70, 110], [100, 90], [110, 100]])
    x, y = (np.repeat(own.ravel(), counts.ravel()) for own in np.indices(counts.shape))
    best = chi2_contingency([counts[0], counts[1:].sum(axis=0)], correction=False).pvalue
    assert _trend_p_value(sample_of([x], y, "category"), 0) == pytest.approx(3 * best, rel=0.05)


def test_an_empty_or_constant_column_has_no_trend():
    sample = sample_of([[np.nan] * 4, [3] * 4], [0, 0, 1, 1])
    assert [_trend_p_value(sample, a) for a in (0, 1)] == [1, 1]


@pytest.mark.parametrize(
    ("rows", "z_scores", "penalties", "waived"),
    [
        (100, (2.3, -2.3, 0, 0), (4, 4, 4, 4), [0, 1]),
        (100, (2.3, 0, 0, 0), (4, 4, 4, 4), []),
        (100, (2.3, 6, 0, 0), (4, 0, 4, 4), []),
        (600, (2.3, -2.3, 0, 0), (4, 4, 4, 4), []),
    ],
    ids=["two weak trends", "one alone", "one beside a strong column", "two on many rows"],
)
def test_only_several_weak_trends_on_few_rows_are_let_in(rows, z_scores, penalties, waived):
    expected = [TREND_PENALTY if a in waived else own for a, own in enumerate(penalties)]
    sample, penalties = shifted(rows, *z_scores), np.array(penalties)
    assert penalties_with_trends(sample, penalties, columns=4).tolist() == expected
    assert penalties_with_trends(sample, penalties, columns=2000).tolist() == penalties.tolist()


def test_a_vote_on_a_hundred_rows_ranks_by_many_weak_columns():
    aucs = []
    for seed in range(4):
        generator = np.random.default_rng(seed)
        y = np.arange(1100) % 2
        X = generator.normal(size=(1100, 16)) + 0.4 * y[:, None] * (np.arange(16) < 8)
        model = reffr.fit(X[:100], y[:100], algorithm="vote")
        aucs.append(roc_auc_score(y[100:], model.predict_proba(X[100:])[:, 1]))
    assert np.mean(aucs) > 0.65  # one column gives 0.61, and all eight 0.79

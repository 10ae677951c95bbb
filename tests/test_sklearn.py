import pandas as pd
import pytest
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

from reffr.sklearn import RuleClassifier

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


@parametrize_with_checks([RuleClassifier(), RuleClassifier(algorithm="vote")])
def test_estimator_checks(estimator, check):
    check(estimator)


def test_a_frame_with_text_and_missing_values():
    X = pd.DataFrame({"colour": ["red", "blue", None] * 12, "size": [1, None, 3, 4] * 9})
    y = X.colour.fillna("none")
    assert cross_val_score(make_pipeline(RuleClassifier()), X, y, cv=3).tolist() == [1, 1, 1]
    search = GridSearchCV(RuleClassifier(), {"max_rules": [1, 3]}, cv=3).fit(X, y)
    assert search.best_params_ == {"max_rules": 3}
    assert "IF colour = " in str(search.best_estimator_.model_)

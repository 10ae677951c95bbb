"""How the paper's rules decide a row that none of them covers."""

import numpy as np
import pytest

import reffr

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")


@pytest.mark.parametrize("seed", range(3))
def test_a_value_past_the_range_counts_as_its_end(seed):
    """Both in a matching rule's margin, and in the distance to a rule that does not match."""
    generator = np.random.default_rng(seed)
    X, y = generator.integers(0, 20, (40, 3)), generator.integers(3, size=40)
    model = reffr.fit(X, y, algorithm="a-cvrc")
    far = generator.integers(-20, 40, (500, 3))
    at_the_ends = far.clip(X.min(axis=0), X.max(axis=0))
    assert (model.apply(far) == model.apply(at_the_ends)).all()
    assert (model.predict_proba(far) == model.predict_proba(at_the_ends)).all()


def test_with_no_rule_left_the_majority_decides():
    model = reffr.fit([[0], [0], [0]], list("abb"), algorithm="a-cvrc")
    assert (model.rules, model.predict([[5]]).tolist()) == ((), ["b"])
    assert "majority class, b" in str(model)

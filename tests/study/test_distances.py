"""A trace counts the distances that its run needs."""

import pytest

from reffr import study, theory

# Row 0 has 4 enemies. Each run reads them once for Con_C, and once for each attribute that it may
# drop. CVR and A-CVR try 3, 2 and 1 candidates, while the key set has 4, 3 and 1 rows.
BY_HAND = {
    "cvr": 4 + (3 + 2 + 1) * 4 + 3 * 4,
    "a-cvr": 4 + (3 * 4 + 2 * 3 + 1 * 1) + 3 * 4,
    "dvr": 4 + 3 * 4 + 2 * 4,
}


@pytest.mark.parametrize("algorithm", BY_HAND)
def test_a_reduction(algorithm):
    run = study.trace(theory.EXAMPLE, 0, algorithm=algorithm)
    assert run.distances == BY_HAND[algorithm]
    assert f"The run needs {run.distances} distances." in str(run)


def test_an_extraction_needs_each_reduct_and_each_cover():
    reducts = sum(study.trace(theory.EXAMPLE, x).distances for x in range(6))
    assert study.trace(theory.EXAMPLE, algorithm="a-cvrc").distances == reducts + 6 * 6

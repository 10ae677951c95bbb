"""Cross-validation keeps together the rows that would give each other away."""

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import GroupKFold, TimeSeriesSplit

import reffr

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")

RANDOM = np.random.default_rng(0)
PEOPLE = pd.DataFrame(RANDOM.random((50, 3)).round(3), columns=list("abc"))
PEOPLE["ill"] = RANDOM.random(50) < 0.5  # by chance, so that an accuracy near 1 is a leak
COPIES = PEOPLE.loc[PEOPLE.index.repeat(5)].reset_index(names="person")
VISITS = COPIES.assign(a=COPIES.a + RANDOM.random(250) / 1e4, person="p" + COPIES.person.map(str))


def evaluate(table, **options):
    return reffr.evaluate(table, "ill", algorithm="a-cvrc", **options)


@pytest.mark.parametrize(
    ("table", "options", "title"),
    [
        (COPIES.drop(columns="person"), {}, "the copies of a row"),
        (VISITS.rename(columns={"person": "PersonID"}), {}, "each PersonID"),
        (VISITS.rename(columns={"person": "id"}), {"ignore": "id"}, "each id"),
        (VISITS, {"groups": "person"}, "each person"),
        (VISITS, {"groups": VISITS.person}, "each group"),
        (VISITS, {"groups": "person", "folds": GroupKFold(4)}, "4 given folds"),
    ],
)
def test_labels_by_chance_score_by_chance(table, options, title):
    result = evaluate(table, **options)
    assert result.accuracy < 0.7 and title in str(result).splitlines()[0]
    assert evaluate(table, **options | {"groups": False, "folds": 5}).accuracy > 0.95


def test_equal_rows_of_a_few_categories_are_split_even_if_columns_agree():
    town = RANDOM.integers(12, size=300)
    table = {"town": town, "code": 3 * town, "county": town // 2, "ill": town % 2}
    result = evaluate(table)
    assert (result.accuracy, result.split) == (1, "5 stratified folds")


def test_ids_that_tie_all_the_rows_together_are_asked_about():
    table = VISITS.assign(buyer_id=VISITS.person, item_id=np.arange(250) % 7)
    with pytest.raises(reffr.InputError, match=r"buyer_id.*item_id.*groups="):
        evaluate(table)


def test_given_splits_count_the_rows_as_they_were_given():
    table = VISITS.assign(ill=[None] * 10 + VISITS.ill.tolist()[10:])
    assert evaluate(table, folds=[(range(100), range(200, 250))]).rows == 50
    assert evaluate(table, folds=TimeSeriesSplit(4)).rows == 200


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"folds": [([0, 1], [1, 2])]}, "one row both"),
        ({"folds": [([0, 1], [2, 9])], "groups": "person"}, "one group both"),
        ({"folds": [([0], [999])]}, "pairs of row indices"),
        ({"folds": []}, "needs labelled rows"),
        ({"groups": [1, 2]}, "one value for each row"),
    ],
)
def test_folds_that_cannot_be_meant_are_refused(options, message):
    with pytest.raises(reffr.InputError, match=message):
        evaluate(VISITS, **options)

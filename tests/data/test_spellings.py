"""Two spellings of one value are one value, and two values stay two."""

import pandas as pd
import pytest

import reffr
from reffr.sklearn import RuleClassifier
from tests.support.databases import module_of

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")

TOWNS, GRADES = ["New York", "Zürich"] * 20, ["good", "no"] * 20


@pytest.mark.parametrize("algorithm", ["compact", "a-cvrc"])
def test_other_spellings_give_the_clean_tables_model(algorithm, write):
    towns = ["NEW  YORK", "Zu\u0308rich", "ｎｅｗ ｙｏｒｋ", *TOWNS[3:]]
    grades = ["GOOD", "No.", "good ", *GRADES[3:]]
    clean = str(reffr.fit({"town": TOWNS, "k": GRADES}, "k", algorithm=algorithm))
    path = write("town,k\n" + "".join(f"{town},{grade}\n" for town, grade in zip(towns, grades)))
    for table in ({"town": towns, "k": grades}, reffr.read(path)):
        model = reffr.fit(table, "k", algorithm=algorithm)
        assert (str(model), model.score(table)) == (clean, 1)


@pytest.mark.parametrize("values", [["a", "A"], ["AaBb", "AABb", "aabb"], ["x1", "X1"]])
def test_case_is_kept_where_there_is_no_word(values):
    model = reffr.fit({"v": values * 20}, values * 20)
    assert model.predict({"v": values}).tolist() == values


def test_declared_categories_and_the_labels_of_scikit_learn_are_not_merged():
    values = ["good", "Good"] * 20
    for X, options in ((pd.Categorical(values), {}), (values, {"categorical": "v"})):
        assert reffr.fit({"v": X}, [0, 1] * 20, **options).score({"v": X}, [0, 1] * 20) == 1
    assert len(reffr.fit([[0], [1]] * 20, pd.Series(values, dtype="category")).classes) == 2
    assert RuleClassifier().fit([[0], [1]] * 20, values).score([[0], [1]] * 20, values) == 1


@pytest.mark.parametrize("known", [["Yes", "No", "unsure"], ["y", "n", "u"]])
def test_true_and_false_match_yes_and_no(known):
    model = reffr.fit({"v": known * 20}, list("abc") * 20)
    cells = [True, False, "TRUE"]
    assert model.predict({"v": cells}).tolist() == list("aba")
    assert [module_of(model)["predict"]({"v": cell}) for cell in cells] == list("aba")


def test_na_is_a_category_where_gaps_are_empty_unless_it_is_named_as_missing(write):
    path = write("region,k\n" + "NA,a\nEU,b\n,c\n" * 20)
    assert reffr.fit(reffr.read(path)).score(reffr.read(path)) == 1
    named = reffr.read(path, missing="NA")
    assert reffr.fit(named).score(named) == pytest.approx(2 / 3)


@pytest.mark.parametrize(("name", "each"), [("ref", 2), ("shop_id", 8)])
def test_a_last_column_of_ids_is_no_target_unless_it_is_named(name, each, write):
    path = write(f"v,{name}\n" + "".join(f"{i % 2},P{i // each}\n" for i in range(30 * each)))
    with pytest.raises(reffr.InputError, match=f"{name}.*--target"):
        reffr.fit(reffr.read(path))
    assert len(reffr.fit(reffr.read(path, name), max_rules=1).classes) == 30
    assert len(reffr.fit(reffr.read(path), name, max_rules=1).classes) == 30


def test_too_many_classes_are_refused():
    with pytest.raises(reffr.InputError, match="101 classes are too many"):
        reffr.fit([[0]] * 505, [f"class {i // 5}" for i in range(505)], algorithm="vote")

"""Finding the columns of training in a new table, and reading them as in training."""

import pytest

import reffr
from reffr import InputError
from tests.support.three_rules import MODEL


def test_columns_are_matched_by_name():
    assert MODEL.predict([{"extra": "?", "Colour ": "red", "size": 7}]).tolist() == ["b"]
    assert MODEL.predict([[7, "red", 0]]).tolist() == ["b"]
    assert MODEL.predict([]).tolist() == []
    with pytest.raises(InputError, match="need column 'size'"):
        MODEL.predict({"colour": ["red"]})
    with pytest.raises(InputError, match="2 columns, but the model has 3"):
        MODEL.predict([[7, "red"]])
    with pytest.raises(InputError, match="'big' is not a number"):
        MODEL.predict([["big", "red", 0]])


def test_a_file_may_lack_the_target_or_have_it_anywhere(write):
    model = reffr.fit(reffr.read(write("k,v,w\na,1,0\nb,9,0\n"), "k"))
    for text in ("w,v\n0,8\n", "v,k\n8,b\n", "8,0\n", "b,8,0\n"):
        assert model.predict(reffr.read(write(text))).tolist() == ["b"]
    assert model.score(reffr.read(write("w,k,v\n0,b,8\n0,b,2\n"))) == 0.5


def test_categories_match_across_types(write):
    model = reffr.fit(
        {"code": [1, 2, 1], "ok": [True, True, False]}, list("abc"), categorical="code"
    )
    assert model.predict(
        reffr.read(write("code,ok\n1.0,TRUE\n2,true\n1,False\n"))
    ).tolist() == list("abc")


def test_a_change_of_unit_is_refused():
    with pytest.raises(InputError, match="in lb, but the model learnt it in kg"):
        reffr.fit({"w": ["1 kg", "9 kg"]}, [0, 1]).predict({"w": ["3 lb"]})


def test_a_model_of_an_array_matches_its_own_names():
    model = reffr.fit([[1, 5], [9, 5]] * 9, [0, 1] * 9)
    assert (
        model.predict([{"x1": 1, "x0": 9}]).tolist() == model.predict([{"x0": 9}]).tolist() == [1]
    )
    with pytest.raises(reffr.InputError, match="'x1' would be x0"):
        model.predict([{"x1": 9, "x2": 5}])


@pytest.mark.filterwarnings("ignore::reffr.DataWarning")
def test_a_needed_column_may_not_occur_twice(write):
    model = reffr.fit({"v": [1, 9] * 9, "w": [0] * 18}, [0, 1] * 9)
    with pytest.raises(reffr.InputError, match="'v' occurs twice"):
        model.predict(reffr.read(write("v,w,v\n1,0,9\n")))
    assert model.predict(reffr.read(write("v,w,w\n9,0,0\n"))).tolist() == [1]

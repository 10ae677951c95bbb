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

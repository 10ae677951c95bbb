"""Any iterable of records is a table."""

import csv

import pytest

import reffr

LINES = ["size,k", "1,a", "2,a", "8,b", "9,b"]


def test_an_iterator_is_read_once():
    model = reffr.fit(csv.DictReader(LINES), "k")
    assert model.predict(csv.DictReader(LINES)).tolist() == list("aabb")
    assert model.score(csv.DictReader(LINES), "k") == 1
    assert model.score(csv.DictReader(LINES), iter("aaba")) == 0.75
    assert reffr.fit(([v] for v in (1, 9)), iter("ab")).predict([[8]]).tolist() == ["b"]


def test_a_row_that_is_longer_than_the_header_is_named():
    with pytest.raises(reffr.InputError, match=r"row 4 .*more values"):
        reffr.fit(csv.DictReader([*LINES, "3,a,x"]), "k")

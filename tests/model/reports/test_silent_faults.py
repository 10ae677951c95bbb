"""Reports that were once wrong without a word."""

import io
from unittest.mock import patch

import numpy as np
import pytest

import reffr
from reffr.cli import main
from tests.support.planted import planted

X, Y, *_ = planted("two rules", 0)
MODEL = reffr.fit(X, Y)
NEW = planted("two rules", 1).X


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("age", lambda column: [None] * len(column), "is empty in all 300 rows"),
        ("member", lambda column: [None] * len(column), "is empty"),
        ("member", lambda column: np.where(column == "yes", "Y", "N"), "never saw"),
        ("age", lambda column: column * 365, "far outside"),
        ("age", lambda column: column / 100, "far outside"),
    ],
)
def test_a_column_that_is_not_what_was_fitted_is_named(name, change, message):
    table = NEW | {name: change(NEW[name])}
    uses = [MODEL.predict, MODEL.predict_proba, MODEL.apply]
    for use in [*uses, lambda X: MODEL.score(X, Y), lambda X: MODEL.evaluate(X, Y)]:
        with pytest.warns(reffr.DataWarning, match=f"column '{name}' .*{message}") as caught:
            use(table)
        assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
def test_ordinary_new_rows_get_no_warning():
    row = {"age": 30, "member": "perhaps", "score": 99.0}
    assert len(MODEL.predict([row])) == 1
    assert len(MODEL.predict(NEW | {"age": NEW["age"] + 20, "tenure": [None] * 300})) == 300


def test_the_command_line_notes_it_once(tmp_path, write, capsys):
    MODEL.save(tmp_path / "model.json")
    path = write("age,member,score\n" + ",yes,0.5\n" * 6000)
    assert main(["predict", str(tmp_path / "model.json"), str(path)]) == 0
    assert capsys.readouterr().err.count("column 'age' is empty in all 6,000 rows") == 1


@pytest.mark.filterwarnings("ignore::reffr.DataWarning")
def test_a_rule_against_a_class_has_the_rows_that_it_covers():
    table, y = {"u": [0, 1] * 30, "v": [0] * 40 + [1] * 20}, ["a", "b"] * 20 + ["c"] * 20
    against = reffr.fit(table, y, rules="IF v = 1 THEN a -3\nIF u = 1 THEN a +1")
    # Weight × rows × the share of rows on which it does not hold: 3 × 20 × 2/3, and 1 × 30 × 1/2.
    assert against.importances == pytest.approx({"v": 40 / 55, "u": 15 / 55})
    check = against.evaluate(table, y).rule_checks[0]
    assert (check.training_rows, check.training_share, check.changed) == (20, 0, False)
    assert against.evaluate(table, ["a"] * 60).rule_checks[0].changed


def test_data_does_not_depend_on_the_console():
    rules = "IF petal length < 1.5…4 THEN setosa"
    model = reffr.fit(reffr.read(reffr.study.IRIS), algorithm="vote", rules=rules)

    def data():
        checks = model.evaluate(reffr.read(reffr.study.IRIS)).rule_checks
        return model.to_records(), checks, model.to_sql("t"), model.to_python()

    expected = data()
    with patch("sys.stdout", io.TextIOWrapper(io.BytesIO(), encoding="ascii")):
        assert data() == expected
        assert str(model).isascii()
    assert "…" in expected[0][0]["premise"]

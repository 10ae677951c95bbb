"""What a frame or an array declares about a column wins over what its cells look like."""

import pickle
import sqlite3
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import reffr
from reffr import DataWarning, InputError
from reffr.sklearn import RuleClassifier

SIZES = ["tiny", "small", "medium", "large", "huge"]
each_algorithm = pytest.mark.parametrize("algorithm", ["compact", "vote", "a-cvrc"])


def by_fit(X, y, **options):
    return reffr.fit(X, y, **options)


def by_estimator(X, y, **options):
    return RuleClassifier(**options).fit(X, y).model_


each_way = pytest.mark.parametrize("fit", [by_fit, by_estimator])


def premises(model):
    return {str(condition) for rule in model.rules for condition in rule.conditions}


def copies(model, folder):
    model.save(folder / "model.json")
    return model, reffr.load(folder / "model.json"), pickle.loads(pickle.dumps(model))


@each_way
@pytest.mark.parametrize(
    "table",
    [
        lambda codes: pd.DataFrame({"shop": pd.Categorical(codes)}),
        lambda codes: pa.table({"shop": pa.array(codes).dictionary_encode()}),
    ],
)
def test_a_category_column_of_integers_has_categories(fit, table):
    codes = [10, 20, 30] * 20
    model = fit(table(codes), [code == 20 for code in codes])
    assert "categories: shop" in model.summary
    assert premises(model) <= {"shop = 20", "shop is not 20", "shop in {10, 30}"}
    assert model.predict({"shop": [10, 20, 30]}).tolist() == [False, True, False]


ORDERED = {
    "pandas": lambda cells: pd.DataFrame({"size": pd.Categorical(cells, SIZES, ordered=True)}),
    "polars": lambda cells: pl.DataFrame({"size": pl.Series(cells, dtype=pl.Enum(SIZES))}),
    "pyarrow": lambda cells: pa.Table.from_pandas(ORDERED["pandas"](cells)),
}


@each_way
@pytest.mark.parametrize("library", ORDERED)
def test_the_order_of_categories_is_used(fit, library):
    model = fit(ORDERED[library](SIZES * 20), ["no", "no", "yes", "yes", "yes"] * 20)
    assert premises(model) and premises(model) <= {"size ≥ medium", "size ≤ small"}


@each_algorithm
def test_an_ordered_category_that_training_lacked_has_its_place(algorithm, tmp_path):
    seen = ["tiny", "small", "medium", "huge"]
    X, y = ORDERED["pandas"](seen * 20), ["no", "no", "yes", "yes"] * 20
    for model in copies(reffr.fit(X, y, algorithm=algorithm), tmp_path):
        assert model.predict({"size": SIZES}).tolist() == ["no", "no", "yes", "yes", "yes"]


@pytest.mark.parametrize("algorithm", ["compact", "vote"])
def test_ordered_categories_export(algorithm):
    y = ["a", "b", "b", "c", "c"]
    model = reffr.fit(ORDERED["pandas"](SIZES * 20), y * 20, algorithm=algorithm)
    module, database = {}, sqlite3.connect(":memory:")
    exec(model.to_python(), module)
    assert [module["predict"]({"size": size}) for size in SIZES] == y
    database.execute("CREATE TABLE t (size)")
    database.executemany("INSERT INTO t VALUES (?)", zip(SIZES))
    assert [label for _, label in database.execute(model.to_sql("t"))] == y


@each_way
@pytest.mark.parametrize(
    "table",
    [
        lambda cells: pd.DataFrame({"region": pd.Categorical(cells)}),
        lambda cells: pl.DataFrame({"region": pl.Series(cells, dtype=pl.Categorical)}),
    ],
)
def test_a_declared_category_named_na_is_not_missing(fit, table, write):
    cells, y = ["NA", "EU", None], ["a", "b", "c"]
    model = fit(table(cells * 20), y * 20)
    assert model.predict(table(cells)).tolist() == y
    assert model.predict({"region": cells}).tolist() == y
    assert model.predict(reffr.read(write("region,n\nNA,1\nEU,2\n,3\n"))).tolist() == y


@each_way
@pytest.mark.parametrize(
    ("names", "printed"),
    [([2023, 2024], "2024"), ([1, 0], "0"), ([("cost", "min"), ("cost", "max")], "cost max")],
)
def test_names_that_are_not_text_are_printed_and_matched(fit, names, printed):
    X = pd.DataFrame([[5, 1], [5, 9]] * 20, columns=pd.Index(names))
    model = fit(X, ["low", "high"] * 20)
    assert {c.column for rule in model.rules for c in rule.conditions} == {printed}
    for rows in (X[:2], X.iloc[:2, ::-1], X[:2].to_numpy()):
        assert model.predict(rows).tolist() == ["low", "high"]


def test_the_estimator_matches_numbered_columns_by_name():
    X = pd.DataFrame([[5, 1], [5, 9]] * 20, columns=[2023, 2024])
    estimator = RuleClassifier().fit(X, ["low", "high"] * 20)
    assert estimator.predict(X.iloc[:2, ::-1]).tolist() == ["low", "high"]


@each_way
@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_duration_prints_with_its_unit(fit, frame):
    waits = [timedelta(hours=hours) for hours in (1, 2, 4, 5)]
    model = fit(frame({"wait": waits * 15}), list("aabb") * 15)
    assert premises(model) <= {"wait < 3 h", "wait > 3 h"}
    later = np.array([170, 190], dtype="timedelta64[m]")
    assert model.predict({"wait": later}).tolist() == ["a", "b"]


@each_way
def test_a_time_with_a_zone_shows_it(fit):
    times = pd.to_datetime(["2024-01-01 09:00", "2024-01-01 11:00"] * 20).tz_localize("Asia/Tokyo")
    model = fit(pd.DataFrame({"at": times}), ["a", "b"] * 20)
    assert premises(model) <= {f"at {sign} 2024-01-01 01:00:00 UTC" for sign in "<>"}
    moments = [datetime(2024, 1, 1, 0, 59, tzinfo=UTC), "2024-01-01T10:01:00+09:00"]
    assert model.predict({"at": moments}).tolist() == ["a", "b"]


@each_way
@each_algorithm
def test_infinity_is_beyond_every_finite_value(fit, algorithm, tmp_path):
    ratios, y = [-np.inf, 1, 2, 3, np.inf], ["under", "in", "in", "in", "over"]
    with pytest.warns(DataWarning, match=r"'ratio'.* 40 infinite"):
        model = fit(pd.DataFrame({"ratio": ratios * 20}), y * 20, algorithm=algorithm)
    for copy in copies(model, tmp_path):
        assert copy.predict({"ratio": ratios}).tolist() == y
        assert np.isfinite(copy.predict_proba({"ratio": ratios})).all()
        assert copy.explain({"ratio": np.inf}).label == "over"


@each_way
def test_pyarrow_is_as_pandas(fit):
    columns = {"n": [1.5, None, 7.5] * 20, "town": ["a", "b", None, "b"] * 15}
    y = ["x", "y", "z"] * 19 + ["x", "y", None]
    with pytest.warns(DataWarning, match=r"1 row .*no label"):
        ours, theirs = fit(pa.table(columns), pa.array(y)), fit(pd.DataFrame(columns), pd.Series(y))
    assert (ours.rules, ours.summary) == (theirs.rules, theirs.summary)
    assert ours.classes.tolist() == ["x", "y", "z"]
    assert ours.predict(pa.table(columns))[:3].tolist() == ["x", "y", "z"]


@each_way
def test_a_lazy_frame_is_to_be_collected(fit):
    X, y = pl.DataFrame({"n": [1, 2] * 10}), ["a", "b"] * 10
    with pytest.raises(InputError, match=r"\.collect\(\)"):
        fit(X.lazy(), y)
    with pytest.raises(InputError, match=r"\.collect\(\)"):
        fit(X, y).predict(X.lazy())


@each_way
def test_a_masked_cell_is_missing(fit):
    X = np.ma.masked_array([[1.0], [1.0], [2.0]] * 20, [[False], [True], [False]] * 20)
    model = fit(X, ["a", "b", "c"] * 20)
    assert model.predict([[1], [None], [2]]).tolist() == ["a", "b", "c"]
    assert model.predict(X[:3]).tolist() == ["a", "b", "c"]


@each_way
@pytest.mark.parametrize(
    "y",
    [
        ["a", "b"] * 10 + [None],
        ["a", "b"] * 10 + [np.nan],
        pd.Series(["a", "b"] * 10 + [None], dtype="string"),
        pl.Series(["a", "b"] * 10 + [None]),
        np.ma.masked_array(["a", "b"] * 10 + ["c"], [False] * 20 + [True]),
    ],
)
def test_a_row_with_no_label_is_left_out(fit, y):
    with pytest.warns(DataWarning, match=r"1 row .*no label.*row 20"):
        assert fit([[1], [2]] * 10 + [[3]], y).classes.tolist() == ["a", "b"]


def test_infinity_beside_a_number_too_small_to_divide():
    with pytest.warns(DataWarning, match="infinite"):
        model = reffr.fit([[1e-320], [np.inf]] * 20, ["tiny", "huge"] * 20)
    assert model.predict([[0], [np.inf]]).tolist() == ["tiny", "huge"]

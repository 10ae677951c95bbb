"""`reffr predict`: kept columns, probabilities, and files that come in many batches."""

import csv
import gzip
import io
import json
import re
import tracemalloc
from unittest.mock import patch

import pytest

import reffr
from tests.support.case_counts import only_with_all_cases
from tests.support.known_truths import mixed

pytestmark = pytest.mark.filterwarnings("ignore::reffr.DataWarning")

X, Y = mixed(200)
MODEL = reffr.fit(X, Y, algorithm="vote")


@pytest.fixture
def predict(run, write, tmp_path, monkeypatch):
    """Predict a file's content, in batches so small that there are many."""
    monkeypatch.setattr("reffr.files.batches.BATCH_ROWS", 16)

    def predict(content, *flags, model=MODEL):
        model.save(tmp_path / "model.json")
        return run("predict", tmp_path / "model.json", write(content), *flags)

    return predict


def as_text(number=str, day="%Y-%m-%d", missing="", separator=",", note="n"):
    lines = ["note,size,region,smoker,day".split(",")]
    for row in X:
        size = missing if row["size"] is None else number(row["size"])
        region = row["region"] or missing
        lines.append([note, size, region, str(row["smoker"]), row["day"].strftime(day)])
    return "".join(separator.join(line) + "\n" for line in lines)


def table(out):
    return list(csv.DictReader(io.StringIO(out)))


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        (as_text(), []),
        (as_text(missing="NA", day="%Y-%m-%dT%H:%M:%S"), []),
        (as_text(missing="-999"), ["--missing=-999"]),
        (as_text(lambda v: f"{v} ".replace(".", ","), "%d/%m/%Y", separator=";"), []),
        (as_text(missing="?", separator="  "), []),
        (as_text(note='"a,\nb ""c"""').replace("\n", "\r\n"), []),
        (as_text().replace("\n", "\r"), []),
        ("Title\n\n" + as_text().rstrip() + "\n\n# end", []),
        (as_text(note="café").encode("cp1252"), ["--encoding", "cp1252"]),
        (as_text().encode("utf-16"), []),
        (gzip.compress(as_text().encode(), mtime=0), []),
    ],
    ids=lambda value: "",
)
def test_batches_give_what_the_model_gives_for_the_rows_themselves(predict, content, flags):
    rows = table(predict(content, "--probabilities", *flags).out)
    assert [row["prediction"] for row in rows] == MODEL.predict(X).tolist()
    assert [int(row["rule"] or 0) - 1 for row in rows] == MODEL.apply(X).tolist()
    shares = [[float(row[f"p({label})"]) for label in "abc"] for row in rows]
    assert shares == pytest.approx(MODEL.predict_proba(X), abs=1e-6)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_kept_columns_are_as_written_and_guarded(predict, encoding):
    written = ["007", "NA", "1.50", "", "=cmd()", "-5", 'a,"b"', "+x y", "red\x1b[0m"]
    file = io.StringIO()
    csv.writer(file).writerows([["id", "v"], *([text, "01"] for text in written)])
    content, model = file.getvalue().encode(encoding), reffr.fit({"v": [0, 9]}, ["a", "b"])
    rows = table(predict(content, "--keep", "v", "--keep", "id", model=model).out)
    assert list(rows[0]) == ["v", "id", "prediction", "rule", "covered", "premise"]
    guarded = ["007", "NA", "1.50", "", "'=cmd()", "-5", 'a,"b"', "'+x y", "red\\x1b[0m"]
    assert [(row["id"], row["v"]) for row in rows] == [(text, "01") for text in guarded]
    as_json = json.loads(predict(content, "--keep", "id", "--json", model=model).out)
    assert [row["id"] for row in as_json] == written


def test_json_spans_the_batches(predict):
    rows = json.loads(predict(as_text(), "--json", "--probabilities").out)
    assert [row["p(b)"] for row in rows] == pytest.approx(MODEL.predict_proba(X)[:, 1])


def test_a_column_that_cannot_be_kept(predict):
    assert re.search("--keep.*no column 'id'", predict(as_text(), "--keep", "id").err)
    status, out, err = predict(as_text().replace("note", "rule"), "--keep", "rule")
    assert (status, out) == (2, "")
    assert re.search("'rule'.*own", err)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"n,big,east,1,2024-01-01", "'big' is not a number"),
        (b"n,1_0,east,1,2024-01-01", "'1_0' is not a number"),
        (b'n,"1,5",east,1,2024-01-01', "'1,5' is not a number"),
        (b"n,1,east,1,2024-02-30", "'2024-02-30' is not a date"),
        (b"n,1,east", "3 fields"),
        (b'n,1,"east,1,2024-01-01', "never closes"),
        (b"caf\xe9,1,east,1,2024-01-01", "is not utf-8"),
    ],
)
def test_a_bad_line_late_in_the_file(predict, line, cause):
    content = as_text(note='"é\n"').encode() * 11
    content = content[:28] + content.replace(content[:28], b"") + line + b"\n"
    status, out, err = predict(content)
    assert status == 2
    assert "line 4402" in err
    assert cause in err
    assert re.search(f"incomplete.* {len(table(out)):,} rows", err)


def test_a_later_batch_cannot_change_the_order_of_day_and_month_or_the_unit(predict):
    model = reffr.fit({"v": ["2024-01-01", "2024-12-01"]}, ["a", "b"])
    assert "line 42" in predict("v\n" + "13/01/2024\n" * 40 + "01/13/2024\n", model=model).err
    out = predict("v\n" + "13/01/2024\n" * 40 + "01/12/2024\n" * 40, model=model).out
    assert [row["prediction"] for row in table(out)] == ["a"] * 40 + ["b"] * 40
    model = reffr.fit({"v": [0, 9]}, ["a", "b"])
    assert predict("v,w\n" + "1 kg,0\n" * 15 + "2 lb,0\n" * 40, model=model).status == 2


@only_with_all_cases
def test_memory_does_not_grow_with_the_rows(predict, run, write, tmp_path):
    def peak(rows):
        path = write("v,w\n" + "".join(f"{i}.5,n{i}\n" for i in range(rows)), "long.csv")
        with patch("sys.stdout.write", len), patch("reffr.files.batches.BATCH_ROWS", 500):
            tracemalloc.start()
            assert run("predict", tmp_path / "model.json", path, "--keep", "w").status == 0
            most = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        return most

    predict("v\n1\n", model=reffr.fit({"v": [0, 9]}, ["a", "b"]))
    assert peak(30_000) < 1.3 * peak(5_000)


@pytest.mark.parametrize(
    ("content", "kept"),
    [
        ("v,w\n,\n1,a\n\n,\n9,b\n,\n\n", ["", "1", "", "9", ""]),
        ('v\n1\n""\n\n9\n""\n\n', ["1", "", "", "9", ""]),
        ("Title,\n,\nv,w\n" + "1,a\n,\n" * 20 + "9,b\n", ["1", ""] * 20 + ["9"]),
        ("w,v\na,1\n```b```,9\n", ["1", "9"]),
    ],
)
def test_each_row_gets_a_line_even_if_it_is_blank(predict, content, kept):
    out = predict(content, "--keep", "v", model=reffr.fit({"v": [0, 9]}, ["a", "b"])).out
    assert [row["v"] for row in table(out)] == kept


def test_no_formula_starts_after_a_semicolon(predict):
    content, model = 'v,id\n1,a;=1+1;\n2,1;-2\n3,"b;""@c"\n', reffr.fit({"v": [0, 9]}, ["a", "b"])
    out = predict(content, "--keep", "id", "--separator", ",", model=model).out
    assert [row["id"] for row in table(out)] == ["a;'=1+1;", "1;-2", "b;'\"@c"]

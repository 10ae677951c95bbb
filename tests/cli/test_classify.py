import csv
import json
from random import Random

import pytest

import reffr

TABLE = "size,kind\n" + "1,=cmd()\n2,=cmd()\n8,-1\n9,-1\n" * 3


@pytest.fixture
def model(run, write, tmp_path):
    assert run("fit", write(TABLE), "-o", tmp_path / "model.json").status == 0
    return tmp_path / "model.json"


def test_show_prints_what_fit_did(run, write, model):
    for flags in ([], ["--json"]):
        assert run("show", model, *flags).out == run("fit", write(TABLE), *flags).out
    assert json.loads(run("show", model, "--json").out)["rules"][0]["premise"] == "size < 5"


def test_predict_writes_a_line_for_each_row_and_no_formula(run, write, model):
    new = write("other,size\nx,0\ny,7\nz,\n")
    assert list(csv.reader(run("predict", model, new).out.splitlines())) == [
        ["prediction", "rule", "covered", "premise"],
        ["'=cmd()", "1", "True", "size < 5"],
        ["-1", "2", "False", "otherwise"],
        ["-1", "", "False", ""],
    ]
    assert json.loads(run("predict", model, new, "--json").out)[0]["prediction"] == "=cmd()"


def test_predict_knows_a_row_of_categories_from_a_header(run, write, model):
    run("fit", write("red,big,yes\nred,small,no\nblue,big,yes\nblue,small,no\n"), "-o", model)
    lines = run("predict", model, write("red,big\nblue,small\n")).out.splitlines()
    assert [line.split(",")[0] for line in lines] == ["prediction", "yes", "no"]


def test_the_learners_options_are_flags(run, write):
    path = write('v,n,k\n1,30,<=5\n1,10,"a,b"\n')

    def first_rule(*flags):
        return run("fit", path, "--sample-weight", "n", *flags).out.splitlines()[1]

    assert first_rule() == '1. ELSE "<=5"  (chance of "a,b" 25%; 10 of 40 rows)'
    assert first_rule("--class-weight", "<=5=1,a,b=9").endswith(
        "75%; 10 of 40 rows; by the class weights)"
    )
    assert first_rule("--class-weight", "balanced").endswith(
        '"<=5"  (chance of "a,b" 50%; 10 of 40 rows)'
    )
    for flag in ("--class-weight", "--max-conditions", "--min-support"):
        status, _, err = run("fit", path, flag, "0")
        assert status == 2
        assert flag.strip("-").replace("-", "_") in err.replace("-", "_")


def test_a_vote_goes_through_every_command(run, write, model):
    fitted = run("fit", write(TABLE), "--algorithm", "vote", "-o", model).out
    assert run("show", model).out == fitted
    assert len(json.loads(run("show", model, "--json").out)["bases"]) == 2
    lines = run("predict", model, write("size\n1\n9\n")).out.splitlines()
    assert [line.split(",")[0] for line in lines] == ["prediction", "'=cmd()", "-1"]
    result = run("evaluate", write(TABLE), "--algorithm", "vote", "--json")
    assert json.loads(result.out)["accuracy"] == 1


def test_fit_will_not_overwrite_its_table(run, write):
    path = write(TABLE)
    assert run("fit", path, "-o", path).status == 2
    assert path.read_text() == TABLE


def test_evaluate(run, write):
    # The one row of class c cannot be learnt while it is held out.
    path = write("v,k\n" + "1,a\n" * 12 + "5,b\n" * 7 + "6,c\n")
    result = json.loads(run("evaluate", path, "--json").out)
    assert result["confusion"] == [[12, 0, 0], [0, 7, 0], [0, 1, 0]]
    assert (result["accuracy"], result["balanced_accuracy"], result["majority_baseline"]) == (
        0.95,
        2 / 3,
        0.6,
    )
    assert "accuracy             0.950" in run("evaluate", path).out
    assert "folds" in run("evaluate", path, "--folds", "21").err


def test_evaluate_tests_a_saved_model(run, write, model):
    new = write("kind,size\n-1,9\n-1,1\nother,8\n,3\n")
    status, out, err = run("evaluate", new, "--model", model, "--json")
    result = json.loads(out)
    assert (status, result["classes"], result["folds"]) == (0, ["-1", "=cmd()", "other"], None)
    assert result["confusion"] == [[1, 1, 0], [0, 0, 0], [1, 0, 0]]
    assert "1 row with no label" in err
    assert "0% of 2" in run("evaluate", new, "--model", model).out
    assert "--folds is for fitting" in run("evaluate", new, "--model", model, "--folds", "3").err
    renamed = write("truth,size\n-1,9\n")
    assert "--target" in run("evaluate", renamed, "--model", model).err
    assert "1.000" in run("evaluate", renamed, "--model", model, "--target", "truth").out


def test_export(run, model):
    saved = reffr.load(model)
    assert run("export", model, "--to", "sql", "--table", "t").out == saved.to_sql("t")
    assert run("export", model, "--to", "python").out == saved.to_python()
    status, out, err = run("export", model, "--to", "sql")
    assert (status, out) == (2, "")
    assert "--table" in err


def test_evaluate_finds_nothing_in_noise(run, write):
    random = Random(0)
    path = write(
        "a,b,k\n"
        + "".join(f"{random.random():.4f},{random.random():.4f},{i % 2}\n" for i in range(200))
    )
    assert (
        json.loads(run("evaluate", path, "--json", "--algorithm", "a-cvrc").out)["accuracy"] < 0.65
    )


@pytest.mark.parametrize("name", ["fit", "show", "predict", "evaluate", "export", "reducts"])
def test_help_has_an_example(run, name):
    assert f"example:\n  reffr {name} " in run(name, "--help").out


def test_no_output_overwrites_a_table(run, write, model):
    for name in ("new.csv", "new.txt"):
        table = write(TABLE, name)
        assert run("fit", write(TABLE), "-o", table).status == 2
        with pytest.raises(reffr.InputError, match="other than a model"):
            reffr.load(model).save(table)
    assert run("export", model, "--to", "python", "-o", table.with_suffix(".csv")).status == 2
    assert table.read_text() == table.with_suffix(".csv").read_text() == TABLE
    assert run("fit", write(TABLE), "-o", model).status == 0

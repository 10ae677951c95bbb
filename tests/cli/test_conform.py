import json
import shlex
import subprocess
import sys

import pytest

from tests.support.case_counts import only_with_all_cases
from tests.support.example import CSV
from tests.support.programs import ADAPTERS, fake, library


def test_verify_tells_a_pass_a_failure_and_bad_usage_apart(run, write):
    table = write(CSV)
    ours = write(run("reducts", table, "--json").out, "ours.json")
    assert run("verify", table, ours).status == 0
    failure = run("verify", table, write(json.dumps([[0]] * 6), "wrong.json"), "--json")
    assert (failure.status, json.loads(failure.out)["counts"]["wrong"]) == (1, 6)
    assert run("verify", table, write("[]", "short.json")).status == 2


def test_check_tells_them_apart_too(run):
    assert run("check", "--tables", 20, "--", sys.executable, ADAPTERS / "adapter.py").status == 0
    failure = run("check", "--", *fake("print('hello')"))
    assert (failure.status, failure.out[:20]) == (1, "FAILED, stray output")
    assert run("check", "--", "no-such-program").status == 2


@pytest.mark.parametrize(
    ("name", "part", "declared"),
    [
        ("sigma by-n", "lower", {"similarity": "sigma", "ddof": 0}),
        ("owa others", "upper", {"weights": "linear", "among": "others"}),
        ("owa", "lower", {"weights": [[1], [2 / 3, 1 / 3], [3 / 6, 2 / 6, 1 / 6]]}),
    ],
)
@only_with_all_cases
def test_a_choice_is_a_flag_and_a_field_of_the_first_line(run, name, part, declared):
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in declared.items()]
    check = "check", "--tables", 40
    assert run(*check, *flags, "--", *library(name, part, {})).status == 0
    assert run(*check, "--", *library(name, part, declared)).status == 0
    assert run(*check, "--", *library(name, part, {})).status == 1


@pytest.mark.parametrize(
    ("weights", "message"),
    [("[[1], [0.5", "must be JSON"), ("[[1], [0.5, 0.6]]", "sum to 1"), ("flat", "one of linear")],
)
def test_bad_weights_are_a_usage_error(run, weights, message):
    result = run("check", "--weights", weights, "--", *fake("pass"))
    assert (result.status, message in result.err) == (2, True), result.err


@only_with_all_cases
def test_vectors(run, tmp_path):
    run("vectors", "-o", tmp_path / "vectors.json")
    assert (
        json.loads((tmp_path / "vectors.json").read_text())["vectors"][0]["id"] == "running-example"
    )
    assert "$defs" in json.loads(run("vectors", "--schema").out)


def test_a_failing_table_is_saved_and_judged_again_as_the_report_says(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    program = library("sigma by-n", "lower", {"similarity": "sigma", "max_rows": 3})
    flags = "--tables", 10, "--json", "-o", "table.jsonl"
    report = json.loads(run("check", *flags, "--", *program).out)
    with open("table.jsonl") as table, open("answer.jsonl", "w") as answer:
        subprocess.run(program, stdin=table, stdout=answer, check=True)
    _, *again = shlex.split(report["retry"].splitlines()[-1])
    assert json.loads(run(*again, "--json").out)["whole_table"] == ["wrong", report["witness"]]
    assert run(*again, "--ddof", 0).status == 0
    assert run("verify", "answer.jsonl", "table.jsonl").status == 2

import json
import sys

from tests.support.example import CSV
from tests.support.programs import ADAPTERS, fake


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


def test_vectors(run, tmp_path):
    run("vectors", "-o", tmp_path / "vectors.json")
    assert (
        json.loads((tmp_path / "vectors.json").read_text())["vectors"][0]["id"] == "running-example"
    )
    assert "$defs" in json.loads(run("vectors", "--schema").out)

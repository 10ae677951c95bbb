"""`check` on its cases, on the documented adapters, and on programs that misbehave."""

import json
import shutil
import subprocess
import sys
from dataclasses import asdict
from inspect import signature

import numpy as np
import pytest

from reffr import InputError
from reffr.conformance import check
from reffr.conformance.cases import generate_cases
from reffr.conformance.oracle.approximations import UNIT
from reffr.conformance.oracle.options import FEATURES, CheckOptions
from tests.support.gallery import Implementation
from tests.support.programs import ADAPTERS, ROOT, fake


def test_a_report_is_repeatable_and_prints_its_table():
    reports = [check(reducts=lambda values, labels, alpha: [[] for _ in values]) for _ in range(2)]
    assert reports[0] == reports[1]
    assert "inside the consistence degree 1 (Definition 2.4(1))" in str(reports[0])
    assert "2 rows and 1 attribute, with alpha 0:\nrow  a0  label" in str(reports[0])


def test_the_cases_keep_their_promises():
    cases = list(generate_cases(CheckOptions()))
    for steps, _, alpha, _ in cases:
        ends = np.c_[steps.min(axis=0), steps.max(axis=0)]
        assert all(low == high or (low, high) == (0, UNIT) for low, high in ends)
        assert 0 <= alpha < UNIT
    assert np.min([case.steps.shape for case in cases], axis=0).tolist() == [2, 1]
    assert np.max([case.steps.shape for case in cases], axis=0).tolist() == [300, 80]
    for feature in FEATURES:
        assert not all(case.is_allowed(CheckOptions(without=[feature])) for case in cases)


@pytest.mark.parametrize(
    ("mistake", "feature"),
    [
        ("alpha-not-capped", "alpha"),
        ("skips-contradicting-enemies", "contradictions"),
        ("no-enemy-gives-zero", "one-class"),
    ],
)
def test_what_is_not_claimed_is_not_tried(mistake, feature):
    assert check(**Implementation(mistake).functions(), without=feature, tables=49).ok


def test_the_narrowest_options_still_have_cases():
    assert check(
        **Implementation("plain").functions(),
        without=FEATURES,
        max_rows=2,
        max_attributes=1,
        tables=60,
    ).ok


@pytest.mark.parametrize(
    ("function", "kind"),
    [
        (lambda *table: 1 / 0, "crash"),
        (lambda *table: sys.exit(), "crash"),
        (lambda values, *_: (1 / 0 for _ in values), "crash"),
        (lambda *table: None, "malformed answer"),
        (lambda values, *_: [[-1]] * len(values), "malformed answer"),
    ],
)
def test_a_function_that_gives_no_answer(function, kind):
    assert check(reducts=function).kind == kind


@pytest.mark.parametrize(
    "options",
    [
        {"strictness": "strict"},
        {"without": ["ties"]},
        {"tables": 0},
        {"tolerance": -1},
        {"timeout": 10**400},
        {"reducts": None},
    ],
)
def test_bad_options(options):
    with pytest.raises(InputError, match=next(iter(options))):
        check(**{"reducts": print, **options})


@pytest.mark.parametrize(
    "command", [[sys.executable, "adapter.py"], ["node", "adapter.js"]], ids=["python", "node"]
)
def test_the_documented_adapters(command):
    if not shutil.which(command[0]):
        pytest.skip("Node is not installed")
    report = check(
        command=[command[0], str(ADAPTERS / command[1])], strictness="identical", tables=99
    )
    assert (report.ok, report.checked) == (True, ("reducts", "consistence")), str(report)


@pytest.mark.parametrize(
    ("body", "kind", "detail"),
    [
        ("sys.exit(3)", "crash", "status 3"),
        ("print('computing...')", "stray output", "computing..."),
        ("while True: print('y')", "stray output", "'y'"),
        ("print('{\"id\": 0}')", "stray output", 'expected "id"'),
        ("print('{\"id\": ')", "malformed answer", "not a JSON object"),
        ("print(json.dumps({'id': table['id']}))", "malformed answer", "reducts must be a list"),
    ],
)
def test_a_program_that_gives_no_answer(body, kind, detail):
    report = check(command=fake(body))
    assert (report.kind, report.stderr) == (kind, "my log")
    assert detail in report.witness
    assert "on this table" in str(report)


@pytest.mark.parametrize(
    "hello",
    [
        '{"protocol": 2}',
        '{"protocol": 1, "answers": []}',
        '{"protocol": 1, "answers": ["rules"], "without": 3}',
    ],
)
def test_a_bad_declaration(hello):
    assert check(command=fake("pass", hello)).kind == "malformed answer"


def test_a_declaration_narrows_the_cases():
    scope = {"max_rows": 2, "without": ["alpha", "contradictions"]}
    hello = json.dumps({"protocol": 1, "answers": ["consistence"], **scope})
    body = "print(json.dumps({'id': table['id'], 'consistence': [1, 1]}))"
    assert check(command=fake(body, hello), tables=40).ok


def test_the_options_have_the_defaults_of_check():
    defaults = {name: keyword.default for name, keyword in signature(check).parameters.items()}
    defaults |= {"parts": (), "t_norm": "minimum", "implicator": "kleene-dienes"}
    assert asdict(CheckOptions()) == {name: defaults[name] for name in asdict(CheckOptions())}


def test_the_functions_are_not_hidden_by_the_modules_of_the_same_name():
    script = """
import reffr.conformance.verify, reffr.conformance.check, reffr.conformance.vectors
from reffr.conformance import check, vectors, verify
assert callable(check) and callable(vectors) and callable(verify)
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0

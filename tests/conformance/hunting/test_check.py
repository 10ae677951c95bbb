"""`check` on its cases, on the documented adapters, and on programs that misbehave."""

import json
import os
import shutil
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from reffr import InputError
from reffr.conformance import check
from reffr.conformance.hunting.cases import FEATURES, Scope
from reffr.conformance.hunting.generating import generated
from reffr.conformance.judging.relations import UNIT
from tests.support.gallery import Implementation
from tests.support.programs import ADAPTERS, fake


def test_a_report_is_repeatable_and_prints_its_table():
    reports = [check(reducts=lambda values, labels, alpha: [[] for _ in values]) for _ in range(2)]
    assert reports[0] == reports[1]
    assert "inside the consistence degree 1 (Definition 2.4(1))" in str(reports[0])
    assert "2 rows and 1 attribute, with alpha 0:\nrow  a0  label" in str(reports[0])


def test_the_cases_keep_their_promises():
    cases = list(generated(300, 0, Scope((), 300, 80)))
    for steps, _, alpha in cases:
        ends = np.c_[steps.min(axis=0), steps.max(axis=0)]
        assert all(low == high or (low, high) == (0, UNIT) for low, high in ends)
        assert 0 <= alpha < UNIT
    assert np.min([case.steps.shape for case in cases], axis=0).tolist() == [2, 1]
    assert np.max([case.steps.shape for case in cases], axis=0).tolist() == [300, 80]
    for feature in FEATURES:
        assert not all(map(Scope([feature], 300, 80).admits, cases))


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


def test_the_narrowest_scope_still_has_cases():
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
    report = check(command=[command[0], str(ADAPTERS / command[1])], strictness="identical")
    assert (report.ok, report.checked) == (True, ("reducts", "consistence")), str(report)


@pytest.mark.parametrize(
    ("body", "kind", "detail"),
    [
        ("sys.exit(3)", "crash", "status 3"),
        ("time.sleep(60)", "hang", "flush"),
        ("print('computing...')", "stray output", "computing..."),
        ("while True: print('y')", "stray output", "'y'"),
        ("print('{\"id\": 0}')", "stray output", 'expected "id"'),
        ("print('{\"id\": ')", "malformed answer", "not a JSON object"),
        ("print(json.dumps({'id': table['id']}))", "malformed answer", "reducts must be a list"),
    ],
)
def test_a_program_that_gives_no_answer(body, kind, detail):
    report = check(command=fake(body), timeout=2 if kind == "hang" else 20)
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


@pytest.mark.skipif(not os.path.isdir("/proc"), reason="looks at /proc")
def test_no_process_is_left_behind():
    body = (
        "print(subprocess.Popen(['sleep', '60']).pid, file=sys.stderr, flush=True); time.sleep(60)"
    )
    status = Path("/proc", check(command=fake(body), timeout=2).stderr.split()[-1], "stat")
    time.sleep(0.1)
    assert not status.exists() or status.read_text().split()[2] == "Z"

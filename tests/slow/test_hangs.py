"""`check` on programs that hang. Each test has to wait for a timeout."""

import json
import os
import signal
import time
from pathlib import Path

import numpy as np
import pytest

from reffr.cli import main
from reffr.conformance import check
from tests.support.programs import fake


def test_a_program_that_never_answers():
    report = check(command=fake("time.sleep(60)"), timeout=2)
    assert (report.kind, report.stderr) == ("hang", "my log")
    assert "flush" in report.witness
    assert "on this table" in str(report)


@pytest.mark.parametrize("seed", [0, 2], ids=["later", "on the first table"])
def test_a_program_that_answers_other_tables_is_not_asked_whether_it_flushes(seed):
    hello = {"protocol": 1, "answers": ["dependency"], "max_rows": 2, "max_attributes": 1}
    body = (
        "(u,), (v,) = table['values']; time.sleep(60 * (max(table['labels']) == 0)); "
        "print(json.dumps({'id': table['id'], 'dependency': abs(u - v)}))"
    )
    report = check(command=fake(body, json.dumps(hello)), tables=20, timeout=2, seed=seed)
    assert (report.kind, report.without) == ("hang", ("one-class",))
    assert (report.tables == 0) == bool(seed)
    assert "endless loop" in report.witness
    assert "flush" not in report.witness


@pytest.mark.skipif(not os.path.isdir("/proc"), reason="looks at /proc")
def test_no_process_is_left_behind():
    body = (
        "print(subprocess.Popen(['sleep', '60']).pid, file=sys.stderr, flush=True); time.sleep(60)"
    )
    status = Path("/proc", check(command=fake(body), timeout=2).stderr.split()[-1], "stat")
    time.sleep(0.1)
    assert not status.exists() or status.read_text().split()[2] == "Z"


def literal_rules(values, labels, alpha):
    """Algorithm A.1 as printed, on one attribute."""
    distances = abs(values - values.T)
    radii = np.where(labels != labels[:, None], distances, 1).min(axis=1, keepdims=True)
    covers, left, kept = distances < radii, np.ones(len(labels), dtype=bool), {}
    while left.any():
        x = np.where(left, (covers & left).sum(axis=1), -1).argmax()
        kept[x] = None
        left &= ~covers[x]
    return list(kept)


@pytest.mark.skipif(os.name == "nt", reason="a function cannot be stopped there")
def test_the_endless_loop_of_algorithm_a1_points_to_its_erratum():
    limits = {"timeout": 1, "max_attributes": 1, "without": ["alpha", "one-class"]}
    report = check(rules=literal_rules, **limits)
    assert (report.kind, report.without) == ("hang", ("contradictions",))
    assert "item 7" in report.hint
    assert "literal_rules" in report.stderr


@pytest.mark.skipif(os.name == "nt", reason="a function cannot be stopped there")
def test_a_hang_in_another_part_is_not_blamed_on_algorithm_a1():
    def consistence(values, labels, alpha):
        literal_rules(values, labels, alpha)
        return np.where(labels != labels[:, None], abs(values - values.T), 1).min(axis=1)

    limits = {"timeout": 1, "max_attributes": 1, "without": ["alpha", "one-class"]}
    report = check(consistence=consistence, rules=literal_rules, **limits)
    assert (report.kind, report.without, report.hint) == ("hang", ("contradictions",), "")


@pytest.mark.skipif(os.name == "nt", reason="sends SIGINT")
def test_ctrl_c_shows_the_table_that_a_program_was_given(capsys):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        program = fake(f"os.kill({os.getpid()}, {signal.SIGINT:d}); time.sleep(60)")
        assert main(["check", "--", *program]) == 130
    finally:
        signal.signal(signal.SIGINT, before)
    assert "interrupted on this table" in capsys.readouterr().err

"""`check` on programs that hang. Each test has to wait for a timeout."""

import json
import os
import time
from pathlib import Path

import pytest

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
    assert "flush" not in str(report)


@pytest.mark.skipif(not os.path.isdir("/proc"), reason="looks at /proc")
def test_no_process_is_left_behind():
    body = (
        "print(subprocess.Popen(['sleep', '60']).pid, file=sys.stderr, flush=True); time.sleep(60)"
    )
    status = Path("/proc", check(command=fake(body), timeout=2).stderr.split()[-1], "stat")
    time.sleep(0.1)
    assert not status.exists() or status.read_text().split()[2] == "Z"

"""What a user's own mypy says of calls to reffr."""

import re
from pathlib import Path

from mypy import api

import reffr

PROGRAM = """\
import reffr
X, y, name = [[0], [1]], [0, 1], str("vote")
reffr.fit(X, y, algorithm=name).predict(X)
reffr.evaluate(X, y, algorithm=name, max_rules=3)
reffr.Incremental(X, y, algorithm=name, alpha=0.1)
reffr.theory.a_cvr(reffr.theory.EXAMPLE, 0)
reffr.fitt(X, y)  # wrong
reffr.evaluate(X, y, max_rule=3)  # wrong
reffr.Incremental(X, y, alpah=0.1)  # wrong
reffr.evaluate(X, y, seed="1")  # wrong
"""


def test_mypy_flags_just_the_wrong_calls(write, tmp_path, monkeypatch):
    monkeypatch.chdir(Path(reffr.__file__).parents[1])
    program = write(PROGRAM, "program.py")
    report, _, _ = api.run([str(program), "--cache-dir", str(tmp_path), "--follow-imports=silent"])
    flagged = {int(number) for number in re.findall(r"program\.py:(\d+): error", report)}
    assert flagged == {n for n, line in enumerate(PROGRAM.splitlines(), 1) if "wrong" in line}

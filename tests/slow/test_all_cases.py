"""The heavier property tests on all their cases, where the default run has some.

To run one by hand: REFFR_ALL_CASES=1 pytest tests/theory/test_theorems.py
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]
MODULES = [
    path.relative_to(TESTS.parent).as_posix()
    for path in sorted(TESTS.rglob("test_*.py"))
    if path.parent.name != "slow" and "case_counts" in path.read_text("utf-8")
]


def test_the_theorems_and_the_engine_are_among_the_modules():
    assert {"tests/theory/test_theorems.py", "tests/engine/test_against_theory.py"} <= set(MODULES)


@pytest.mark.parametrize("module", MODULES)
def test_a_module_passes_on_all_its_cases(module):
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", module],
        cwd=TESTS.parent,
        env=os.environ | {"REFFR_ALL_CASES": "1"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr

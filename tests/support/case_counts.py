"""How many cases the heavier property tests try.

The default run tries a fifth of the random cases, and skips the slowest tests.
tests/slow/test_all_cases.py runs the same modules again with REFFR_ALL_CASES=1, which makes them
try every case. So does `pytest --deep`.
"""

import os

import hypothesis
import pytest
from hypothesis import settings

_IS_DEEP = not settings().derandomize
ALL_CASES = _IS_DEEP or os.environ.get("REFFR_ALL_CASES") == "1"


def given(*strategies, divisor=1):
    """Return Hypothesis's `given` with this run's number of cases, divided by `divisor`."""
    count = settings().max_examples // divisor // (1 if ALL_CASES else 5)
    return lambda test: settings(max_examples=count)(hypothesis.given(*strategies)(test))


only_with_all_cases = pytest.mark.skipif(not ALL_CASES, reason="tests/slow runs it")

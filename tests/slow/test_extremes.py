"""`check` catches limits of size and slips of rounding, and does not take slowness for a hang."""

import numpy as np
import pytest

from reffr.conformance import check, verify
from reffr.conformance.oracle.options import CheckOptions
from reffr.conformance.oracle.verdict import NoAnswerError
from reffr.conformance.runner import CheckRunner
from tests.support.gallery import STYLES, Implementation


def scaled(values, least_span=0):
    span = np.ptp(values, axis=0)
    return (values - values.min(axis=0)) / np.where(span > least_span, span, np.inf)


def scaling(name, scale=scaled):
    functions = Implementation(name).functions()
    return {part: lambda X, *rest, f=f: f(scale(X), *rest) for part, f in functions.items()}


def consistence(values, labels, alpha, enemies=None):
    gaps = (abs(values[labels != k][:enemies] - row).max(axis=1) for row, k in zip(values, labels))
    return [min(1, gap.min(initial=1) + alpha) for gap in gaps]


def test_a_limit_on_the_enemies_is_caught():
    report = check(consistence=lambda *table: consistence(*table, enemies=1024), tables=100)
    assert (report.kind, len(report.labels) > 1025) == ("wrong answer", True)


@pytest.mark.parametrize(
    "scale",
    [lambda X: scaled(X, least_span=1e-8), lambda X: np.round(scaled(X) * 2**16) / 2**16],
    ids=["tiny spans", "16 bits"],
)
def test_a_limit_on_precision_is_caught(scale):
    reducts = scaling("plain", scale)["reducts"]
    assert check(reducts=reducts, scales=True, max_rows=12, tables=100).kind == "wrong answer"


def test_a_rule_that_rounding_lets_reach_an_enemy_is_caught():
    class Lenient(Implementation):
        def row(self, values, labels, alpha, x):
            # The reduct is found on exact numbers, but covering uses the rounded ones.
            B = super().row(np.rint(values * 210 * 2**20) / 2**28, labels, 0, x)[0]
            distances = abs(values - values[x])
            radius = distances[labels != labels[x]].max(axis=1).min(initial=1)
            inside = distances[:, B].max(axis=1, initial=0) < radius
            return B, radius, set(np.flatnonzero(inside).tolist())

    def answer(part):
        return lambda X, *rest: Lenient("plain").answer(scaled(X), *rest)[part]

    program = {"reducts": answer("reducts"), "rules": answer("rules")}
    limits = {"without": "alpha", "max_rows": 12, "max_attributes": 6}
    assert check(**program, **limits).ok
    assert check(**program, **limits, scales=True).kind == "wrong answer"


@pytest.mark.parametrize("name", STYLES)
def test_no_correct_program_is_accused_on_decimals(name):
    kind, tolerance = ("f4", 1e-6) if name == "single-floats" else ("f8", 1e-9)
    program = scaling(name, lambda X: scaled(X.astype(kind)))
    limits = {"max_rows": 12, "max_attributes": 6, "tolerance": tolerance}
    report = check(**program, **STYLES[name], **limits, scales=True)
    assert report.ok, str(report)


def test_no_answer_in_time_on_a_large_table_is_noted_and_not_counted():
    def answer(table):
        values, labels = np.array(table["values"]), np.array(table["labels"])
        if len(labels) > 300:
            raise NoAnswerError("hang", "no answer in 20 s")
        return {"consistence": consistence(values, labels, table["alpha"])}

    report = CheckRunner(answer, CheckOptions(("consistence",), tables=100)).run()
    assert (report.ok, report.tables, report.largest[0]) == (True, 99, 300)
    assert "1100 rows and 2 attributes got no answer in time" in str(report)


def test_rounding_on_a_coarse_grid_is_not_taken_for_a_missing_backward_pass():
    generator, excused = np.random.default_rng(0), []
    for _ in range(60):
        X, y = generator.integers(0, 4, (22, 5)) / 10, generator.integers(0, 2, 22)
        report = verify(X, Implementation("plain").answer(scaled(X), y, 0)["reducts"], labels=y)
        assert report.ok, str(report)
        excused.append(report.counts["rounding"])
    assert max(excused) >= 4

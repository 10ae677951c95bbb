"""`check` catches every faulty program of the gallery, and accuses no correct one."""

import numpy as np
import pytest

from reffr.conformance import check
from tests.support.field import CORRECT, NEAR_MISSES, SIGMA, Library, claim
from tests.support.gallery import (
    MISTAKES,
    ONLY_ON_DEGENERATE_TABLES,
    ONLY_ON_LARGER_TABLES,
    STYLES,
    Implementation,
)


@pytest.fixture
def seeds(request):
    return range(10 if request.config.getoption("--deep") else 1)


@pytest.mark.parametrize("name", MISTAKES)
def test_every_mistake_is_caught(name, seeds):
    for seed in seeds:
        report = check(**Implementation(name).functions(), **MISTAKES[name], seed=seed)
        assert report.kind == "wrong answer"
        assert ("authors' program" in report.hint) == (name == "cover-without-alpha")
        assert ("<= for <" in report.hint) == ("includes-the-boundary" in name)
        assert report.without == ONLY_ON_DEGENERATE_TABLES.get(name, ())
        rows, attributes = np.shape(report.values)
        assert name in ONLY_ON_LARGER_TABLES or (rows <= 7 and attributes <= 5)


@pytest.mark.parametrize("name", STYLES)
def test_no_correct_implementation_is_accused(name, seeds):
    for seed in seeds:
        report = check(**Implementation(name).functions(), **STYLES[name], seed=seed)
        assert (report.ok, report.tables) == (True, 300), str(report)


@pytest.mark.parametrize("part", ["reducts", "consistence", "rules"])
@pytest.mark.parametrize("name", [name for name in STYLES if "ties" in name])
def test_no_answer_on_its_own_is_accused_for_a_tie_break(name, part, seeds):
    for seed in seeds:
        report = check(**{part: Implementation(name).functions()[part]}, **STYLES[name], seed=seed)
        assert (report.ok, report.tables + report.undecided) == (True, 300), str(report)
        assert report.undecided <= (10 if part == "rules" else 0)
        assert ("stricter" in str(report)) == (part == "rules")


@pytest.mark.parametrize("name", [n for n in MISTAKES if "cover" in n or "vc-domle" in n])
def test_a_mistake_in_the_rules_is_caught_without_the_reducts(name, seeds):
    rules = Implementation(f"{name} last-of-ties").functions()["rules"]
    for seed in seeds:
        report = check(rules=rules, **MISTAKES[name], seed=seed)
        assert report.kind == "wrong answer"
        assert ("<= for <" in report.hint) == ("includes-the-boundary" in name)


@pytest.mark.parametrize("name", CORRECT)
def test_no_correct_library_is_accused(name, seeds):
    for seed in seeds:
        report = check(**claim(name, *CORRECT[name]), seed=seed)
        assert (report.ok, report.tables) == (True, 300), str(report)


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_every_near_miss_is_caught_with_its_cause_and_no_other(name, seeds):
    parts, declared, cause = NEAR_MISSES[name]
    for seed in seeds:
        report = check(**claim(name, parts, declared), seed=seed)
        kind = "malformed answer" if name == "one-degree-a-row" else "wrong answer"
        assert (report.kind, report.without) == (kind, ()), str(report)
        assert cause in report.hint if cause else not report.hint, str(report)


def test_strictness():
    def passes(name):
        reducts = Implementation(name).functions()["reducts"]
        return [
            check(reducts=reducts, strictness=s, tables=160).ok
            for s in ("valid", "algorithm", "identical")
        ]

    assert passes("plain") == [True, True, True]
    assert passes("last-of-ties") == [True, True, False]
    assert passes("dvr-called-cvr") == [True, False, False]


@pytest.mark.parametrize(
    ("name", "declared", "tolerance", "ok"),
    [
        ("sigma lukasiewicz", SIGMA, 0.01, True),
        ("sigma lukasiewicz", SIGMA, 1e-4, False),
        ("owa", {"weights": "linear"}, 0.01, True),
        ("plain", {}, 0.01, False),
    ],
)
def test_inexact_gains_tie_within_the_tolerance(name, declared, tolerance, ok):
    class WithTwoDecimals(Library):
        def gamma(self, R, labels):
            return round(super().gamma(R, labels), 2)

    function = WithTwoDecimals(name).table_reduct
    report = check(table_reduct=function, **declared, tolerance=tolerance, tables=60)
    assert report.ok == ok, str(report)

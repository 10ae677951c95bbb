"""`check_theorems` and `reffr theorems`, on few tables. tests/slow has the full runs."""

import json
from dataclasses import replace
from fractions import Fraction as F

import pytest

from reffr import InputError, theory
from reffr.cli import main
from reffr.conformance import check_theorems
from reffr.conformance.assumptions import assumptions


def broken(**variant):
    return {law for law, at in assumptions(replace(theory.EXAMPLE, **variant)) if at}


def test_a_statement_whose_premise_is_never_met_does_not_hold():
    report = check_theorems(similarity=lambda u, v: 1, tables=3)  # every key set is empty
    result = next(r for r in report.results if r.name == "Proposition 4.3(1)")
    assert (result.holds, result.cases, result.counterexample, report.ok) == (False, 0, None, False)


def test_the_broken_assumptions_are_named():
    assert broken(operators=theory.PRODUCT) == {"the similarity is T-transitive"}
    assert "the similarity is symmetric" in broken(similarity=lambda u, v: 1 - max(0, u - v))
    assert "the similarity is reflexive" in broken(similarity=lambda u, v: F(1, 2))
    mixed = replace(theory.LUKASIEWICZ, S=max)
    assert broken(operators=mixed) == {"sigma is the residuum of S"}


def ratio(u, v):
    return min(u, v) / max(u, v)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"similarity": ratio}, r"similarity.*ratio\(0, 0\).*ZeroDivisionError"),
        ({"similarity": lambda u, v: None}, r"similarity.*\(0, 0\).*None"),
        ({"aggregate": len}, r"aggregate.*len\(\[0, 0\]\).*2"),
        ({"operators": replace(theory.PRODUCT, T=ratio)}, r"operator T.*ratio\(0, 0\)"),
        ({"operators": "product"}, "Operators"),
        ({"tables": 0}, "tables"),
        ({"seed": -1}, "seed"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        check_theorems(**arguments)


def test_the_command_gives_each_statement_a_verdict(capsys):
    status = main(["theorems", "--operators", "product", "--tables", "2", "--json"])
    report = json.loads(capsys.readouterr().out)
    assert status == (0 if report["ok"] else 1)
    assert report["assumptions"]["the similarity is T-transitive"]
    assert [r["name"] for r in report["results"]][:2] == ["Proposition 3.1", "Proposition 3.2"]

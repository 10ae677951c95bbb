"""A verdict says no more than was established, and no option is ignored."""

import json
from itertools import product

import numpy as np
import pytest

from reffr import InputError, reducts, study
from reffr.cli import main
from reffr.conformance import check, verify
from reffr.conformance.oracle import judge, table_reducts
from reffr.files.reader import read
from tests.support.approximators import dependency, lower, quick_reduct, upper
from tests.support.case_counts import only_with_all_cases
from tests.support.gallery import Implementation

PAPER = Implementation("plain").functions()
WHOLE = {"lower": lower, "upper": upper, "dependency": dependency, "table_reduct": quick_reduct}
TWINS = np.repeat(np.vstack([np.zeros(4), np.eye(4)]), 2, axis=1)  # each column comes twice

# Each option with the answers that it changes, and then the answers with which it is refused. It
# has no bearing on the other answers: their definitions give the same under each of its values.
OPTIONS = [
    ({"algorithm": "dvr"}, ["reducts", "rules"], []),
    ({"extraction": "lem2"}, ["rules"], []),
    ({"extraction": "batch", "delta": 2}, ["rules"], []),
    ({"beta": 0.5}, [], [*PAPER, *WHOLE]),
    ({"delta": 1}, [], [*PAPER, *WHOLE]),
    ({"aggregate": "product"}, [*PAPER, *WHOLE], []),
    ({"similarity": "equality"}, [*PAPER, *WHOLE], []),
    ({"similarity": "sigma", "ddof": 0}, [*PAPER, *WHOLE], []),
    ({"weights": "linear"}, WHOLE, PAPER),
    ({"among": "others"}, ["lower", "upper"], PAPER),
    ({"implicator": "goedel"}, ["lower", "dependency", "table_reduct"], PAPER),
    ({"t_norm": "product"}, [], PAPER),
    ({"robust": True, "t_norm": "product"}, ["lower", "upper", "dependency"], PAPER),
    ({"min_gain": 0.5, "strictness": "identical"}, ["table_reduct"], PAPER),
]


@pytest.mark.parametrize(("option", "part"), list(product(OPTIONS, [*PAPER, *WHOLE])))
@only_with_all_cases
def test_an_option_is_honoured_or_refused(option, part):
    keywords, changed, refused = option
    random = np.random.default_rng(0)

    def passes_on_a_new_table():
        # Extractions differ where rules overlap, which takes many rows and few attributes.
        rows, width = (30, 2) if "extraction" in keywords else (10, 8)
        values = np.vstack(
            [np.eye(2, 1).repeat(width, 1), random.integers(0, 9, (rows, width)) / 8]
        )
        labels = (values.mean(axis=1) > 0.5).astype(int)
        alpha = 0.25 * ("robust" in keywords)
        answer = {part: (PAPER | WHOLE)[part](values, labels, alpha)}
        return verify(values, answer, labels=labels, alpha=alpha, index_base=0, **keywords).ok

    if part in refused:
        with pytest.raises(InputError, match=r"cannot be declared|go with"):
            passes_on_a_new_table()
        with pytest.raises(InputError, match=r"cannot be declared|go with"):
            check(**{part: (PAPER | WHOLE)[part]}, **keywords)
    else:  # the program follows the defaults, so it fails if the option changes its answer
        tables = 200 if part in changed else 2
        assert all(passes_on_a_new_table() for _ in range(tables)) == (part not in changed)


def test_a_table_reduct_that_no_step_can_end_at_fails():
    report = verify(TWINS, {"table_reduct": list(range(8))}, labels=[0, 1, 1, 1, 1])
    assert report.failed == ("table_reduct",)


def test_an_undecided_table_reduct_has_the_exit_status_3(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(table_reducts, "SEARCH_LIMIT", -7)  # one set, with these 8 attributes
    table, results = tmp_path / "table.jsonl", tmp_path / "results.json"
    table.write_text(json.dumps({"values": TWINS.tolist(), "labels": [0, 1, 1, 1, 1], "alpha": 0}))
    results.write_text('{"table_reduct": [0, 2, 4, 6], "dependency": 1}')
    assert main(["verify", str(table), str(results)]) == 3
    assert capsys.readouterr().out.startswith("UNDECIDED: table_reduct at")


def test_check_counts_undecided_tables_apart(monkeypatch):
    monkeypatch.setattr(judge, "SEARCH_LIMIT", 0)
    report = check(reducts=Implementation("last-of-ties").functions()["reducts"], tables=30)
    assert report.undecided > 0
    assert report.tables + report.undecided == 30
    assert f"undecided on {report.undecided} more" in str(report)


def test_check_is_undecided_if_most_tables_are(monkeypatch):
    monkeypatch.setattr(judge.Judge, "_judge_row", lambda *_: judge.Verdict("undecided"))
    report = check(reducts=PAPER["reducts"], tables=3)
    assert (report.ok, report.kind, report.tables) == (False, "undecided", 0)
    assert str(report).startswith("UNDECIDED")


def test_too_few_rules_fail_without_the_reducts():
    values = np.random.default_rng(1).integers(0, 3, (60, 12))
    report = verify(values, {"rules": [0, 1]}, labels=np.arange(60) % 2)
    assert report.failed == ("rules",)


def test_a_rule_that_reaches_an_enemy_is_named():
    report = verify([[0], [1]], {"reducts": [[0], [0]], "rules": [0]}, labels=[0, 1])
    assert str(report).startswith("FAILED: rules at")
    assert "they fit if the rule of row 0 covers its enemy row 1" in str(report)
    report = verify([[0, 0], [0, 1]], {"reducts": [[1], [0]], "rules": [0, 1]}, labels=[0, 1])
    assert "the rule of row 1 covers its enemy row 0" in str(report)


def test_verify_takes_a_path():
    assert verify(study.IRIS, reducts(read(study.IRIS))).ok

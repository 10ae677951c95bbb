"""Every name, argument and flag of a released version still works."""

import json
import sys
from pathlib import Path

import pytest

import reffr
from reffr import conformance, study, theory
from reffr.cli import main
from tests.released import interface
from tests.support.case_counts import only_with_all_cases
from tests.support.programs import ADAPTERS

RELEASES = {
    path.stem: json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))
}
COMMANDS = [
    pytest.param(name, flags, id=f"{release}-{name}")
    for release, recorded in RELEASES.items()
    for name, flags in recorded.items()
    if not name.startswith("reffr.")
]
RAISED = {"max_rows": ("300", "1100")}  # the defaults of `check` that have changed: then and now
TABLE = str(ADAPTERS.parent / "example.csv")


def default_now(name, released):
    then, now = RAISED.get(name.strip("-").replace("-", "_"), (released, released))
    return now if released == then else released


@pytest.mark.parametrize("release", RELEASES)
def test_every_name_takes_the_arguments_that_it_took(release):
    now = interface.names()
    names = {name: value for name, value in RELEASES[release].items() if name.startswith("reffr.")}
    assert set(names) <= set(now)
    for name in filter(names.get, names):
        before = names[name]
        if name == "reffr.conformance.check":
            before = [[p, kind, default_now(p, default)] for p, kind, default in before]
        if name == "reffr.conformance.check_theorems":  # None is the paper's choice, or the table's
            before = [[p, kind, default.replace("optional", "None")] for p, kind, default in before]
        by_position = [p for p in before if p[1] not in ("KEYWORD_ONLY", "VAR_KEYWORD")]
        assert now[name][: len(by_position)] == by_position, name
        assert [p for p in before if p not in now[name]] == [], name
        assert [p for p in now[name] if p not in before and p[2] == "required"] == [], name


def test_every_result_has_the_fields_that_the_reference_named():
    data = reffr.read(study.IRIS)
    model, reducts = reffr.fit(data), reffr.reducts(data)
    explanation, trace = model.explain(data[[0]]), study.trace(theory.EXAMPLE)
    checked = conformance.check(consistence=lambda *_: [], tables=1)
    evaluation = model.evaluate(data)
    voted = reffr.fit(data, algorithm="vote").explain(data[[0]])
    for value, fields in (
        (data, "names target labels"),
        (model, "algorithm rules classes summary importances"),
        (model.rules[0], "conditions label support precision weight"),
        (model.rules[0].conditions[0], "column lower upper values excluded full"),
        (explanation, "label rule number covered findings"),
        (explanation.findings[0], "condition value holds miss degree"),
        (voted, "bases scores contributions"),
        (voted.contributions[0], "rule number degree amount"),
        (evaluation, "accuracy balanced_accuracy majority_baseline auc coverage warnings classes"),
        (evaluation, "precision recall confusion algorithm folds rows rules conditions_per_rule"),
        (evaluation.rule_checks[0], "number premise label training_rows training_share rows"),
        (evaluation.rule_checks[0], "share changed"),
        (reducts[0], "attributes consistence"),
        (trace, "algorithm title names steps result"),
        (trace.steps[0], "step action item held scores ties consistence discernible key sig1 sig2"),
        (checked, "ok strictness seed tables checked kind witness values labels alpha stderr"),
        (conformance.verify(data, reducts), "ok strictness alpha index_base counts findings rules"),
    ):
        assert [field for field in fields.split() if not hasattr(value, field)] == []
    estimator = reffr.sklearn.RuleClassifier().fit([[0], [1]], [0, 1])
    assert isinstance(estimator.model_, reffr.Model)


@pytest.mark.parametrize(("command", "released"), COMMANDS)
def test_every_flag_has_its_default_and_its_choices(command, released):
    now = interface.commands()[command]
    for flag, (default, choices) in released.items():
        assert now[flag][0] == default_now(flag, default), flag
        assert set(choices) <= set(now[flag][1]), flag


# A value for each flag that takes one and has no choices.
VALUES = {
    "--target": "class",
    "--categorical": "a",
    "--numeric": "b",
    "--ignore": "c",
    "--separator": ",",
    "--decimal": ".",
    "--encoding": "utf-8",
    "--missing": "?",
    "--skip": "0",
    "--sheet": "first",
    "--max-rules": "3",
    "--max-conditions": "2",
    "--min-support": "1",
    "--class-weight": "balanced",
    "--keep": "a",
    "--table": "rows",
    "--alpha": "1/4",
    "--beta": "0.5",
    "--delta": "0",
    "--seed": "1",
    "--folds": "2",
    "--row": "1",
    "--tolerance": "1e-6",
    "--max-rows": "5",
    "--max-attributes": "3",
    "--tables": "3",
    "--timeout": "30",
    "--price": "1",
    "--threshold": "0.4",
    "--output-column": "risk",
    "--min-gain": "0",
    "-o": "out.html",
    "--output": "out.html",
}
# These contradict another flag, or need another table or adapter. tests/cli runs them.
LEFT_OUT = {"-h", "--help", "--no-header", "--model", "--sample-weight", "--rules"}
LEFT_OUT |= {"--t-norm", "--implicator", "--scales", "--similarity", "--ddof", "--weights"}
LEFT_OUT |= {"--no-scales", "--groups", "--no-groups"}


@pytest.mark.parametrize(("command", "released"), COMMANDS)
@only_with_all_cases
def test_every_command_runs_with_all_its_flags(command, released, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    data = reffr.read(TABLE)
    reffr.fit(data).save("model.json")
    reducts = reffr.reducts(data, alpha=0.25, algorithm="dvr", categorical="a")
    Path("results.json").write_text(json.dumps([r.attributes for r in reducts]))
    given = {"file": [TABLE], "model": ["model.json"], "results": ["results.json"]}
    given["command"] = ["--", sys.executable, str(ADAPTERS / "adapter.py")]

    flags, positional = [], []
    for flag, (_, choices) in released.items():
        if flag in given:
            positional += given[flag]
        elif flag not in LEFT_OUT:
            value = VALUES.get(flag, choices[0] if choices else None)
            value = "out.jsonl" if (command, value) == ("check", "out.html") else value
            flags += [flag] if value is None else [flag, str(value)]
    assert main([command, *flags, *positional]) == 0
    assert capsys.readouterr().out or Path("out.html").read_text()

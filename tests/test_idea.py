"""The program of docs/idea.md is short, prints what the page says, and passes `check`."""

import re
from pathlib import Path

from reffr.conformance import check
from reffr.study.explorer import PLANE_EXAMPLE
from tests.support.case_counts import ALL_CASES

PAGE = (Path(__file__).parents[1] / "docs" / "idea.md").read_text("utf-8")


def test_the_program(capsys):
    source, output = re.search(r"```py\n(.*?)```\n\n```text\n(.*?)```", PAGE, re.S).groups()
    exec(source, program := {})
    assert capsys.readouterr().out == output and "agree: True" in output
    assert source.count("\n") <= 45 and "import" not in source
    assert program["rows"] == [(100 * a, 100 * b) for a, b in PLANE_EXAMPLE.rows]

    def answer(field, accelerated):
        rules = program["rules"]
        return lambda X, y, alpha: [r[field] for r in rules(X.tolist(), y.tolist(), accelerated)]

    options = {"without": "alpha", "tables": 99 if ALL_CASES else 20, "strictness": "identical"}
    for accelerated in (False, True):
        report = check(
            reducts=answer(0, accelerated),
            consistence=answer(1, accelerated),
            rules=lambda X, y, alpha: program["cover"](X.tolist(), y.tolist()),
            **options,
        )
        assert report.ok, str(report)

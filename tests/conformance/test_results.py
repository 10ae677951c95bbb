"""The forms in which `verify` takes a program's results."""

import json

import pytest

import reffr
from reffr import InputError
from reffr.conformance import verify
from reffr.files.reader import IRIS, read
from tests.support.example import CSV, OURS

NAMED = [[["a", "b b", "c"][a] for a in B] for B in OURS]
FROM_ONE = [[a + 1 for a in B] for B in OURS]


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(OURS),
        json.dumps(dict(list(enumerate(OURS))[::-1])),
        json.dumps({"reducts": dict(enumerate(FROM_ONE, 1))}),
        str({x: list(B) for x, B in enumerate(OURS)}),
        json.dumps({"reducts": NAMED, "rules": [2, 0, 5], "alpha": "0"}),
        json.dumps({"reducts": [B[0] if len(B) == 1 else B for B in FROM_ONE], "rules": [3, 1, 6]}),
        json.dumps([{"row": x, "attributes": B} for x, B in enumerate(OURS)][::-1]),
        "".join(",".join(map(str, B)) + "\n" for B in OURS),
        "row,reduct\n"
        + "".join(f"{x}.0,{' '.join(map(str, B))}\n" for x, B in enumerate(FROM_ONE, 1)),
        (
            "Reduct;Consistence\r\n"
            + "".join(
                f"{{{', '.join(B)}}};{c}\r\n"
                for B, c in zip(NAMED, "0,75 0,5 0,75 1 0,75 0,5".split())
            )
        ).encode("utf-16"),
    ],
)
def test_forms_of_results(write, content):
    report = verify(reffr.read(write(CSV)), write(content, "results"), strictness="identical")
    assert (report.ok, report.counts["identical"]) == (True, 6)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[[0]]", "1 entries for 6 rows"),
        ("[[0]", "neither valid JSON"),
        ('{"answers": []}', "none of reducts"),
        (json.dumps([[0, 3]] * 6), "holds 3, which is not an attribute from 0 to 2"),
        (json.dumps([[0, 0]] * 6), "twice"),
        (json.dumps([["z"]] * 6), "holds 'z'"),
        (json.dumps([[True]] * 6), "holds True"),
        (json.dumps({"reducts": OURS, "alpha": 0.5}), "alpha 0.5"),
        ("row,reduct\n" + "0,1\n" * 6, "number every row once"),
        ("row,reduct\n0,1,2\n", "line 2: more fields"),
    ],
)
def test_malformed_results(write, content, message):
    with pytest.raises(InputError, match=message):
        verify(reffr.read(write(CSV)), write(content, "results"))


def test_a_field_that_is_not_judged_is_named(write):
    lines = "".join(f"{x},0,{c}\n" for x, c in enumerate([0.75, 0.5, 0.75, 1, 0.75, 9], 1))
    report = verify(reffr.read(write(CSV)), write("row,chosen,consistence\n" + lines, "results"))
    assert (report.checked, report.notes) == (("consistence",), ("ignored the field 'chosen'",))
    assert [row for row, _, _ in report.findings] == [6]  # as the file numbers its rows


def test_indices_that_may_count_from_one_get_a_hint():
    rows, results = [[0, 0], [1, 0]], [[1], [1]]
    assert "--index-base" in str(verify(rows, results, labels=[0, 1]))
    assert verify(rows, results, labels=[0, 1], index_base=1).ok


def test_our_own_results_pass():
    assert (
        verify(read(IRIS), reffr.reducts(read(IRIS)), strictness="identical").counts["identical"]
        == 150
    )

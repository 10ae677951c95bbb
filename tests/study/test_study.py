import json
import math
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st
from matplotlib.figure import Figure

import reffr
from reffr import InputError, study, theory
from reffr.cli import main
from reffr.conformance.strategies import alphas, tables
from reffr.study.traces import ALGORITHMS
from reffr.theory import EXAMPLE
from tests.support.case_counts import given

FILE = Path(__file__).parents[2] / "docs" / "example.csv"
MIXED = {
    "colour": ["red", "blue", None, "red"],
    "$size$": [1, None, 3, 4],
    "day": ["2024-01-01", "2024-03-01"] * 2,
}


def ax(projection=None):
    return Figure().add_subplot(projection=projection)


def drawn(axes):
    axes.figure.draw_without_rendering()
    return {
        c.get_label(): c.get_offsets().tolist() for c in axes.collections if c.get_label()[0] != "_"
    }


@pytest.mark.parametrize("algorithm", ["cvr", "a-cvr"])
def test_a_trace_is_data(algorithm):
    step = study.trace(reffr.read(FILE), 0, algorithm=algorithm).steps[2]
    assert (step.step, step.action, step.item, step.held, step.ties) == (5, "add", 1, (0, 1), (2,))
    assert (step.consistence, step.discernible, step.key) == (F(1, 4), {3, 4, 5}, {2})
    assert step.sig1 == step.sig2 == {1: 0, 2: 0}


@given(tables(alpha=alphas(), categories=True, missing=True), st.sampled_from(ALGORITHMS))
def test_a_trace_ends_where_theory_does(table, algorithm):
    trace, function = (
        study.trace(table, algorithm=algorithm),
        getattr(theory, algorithm.replace("-", "_")),
    )
    assert trace.result == (
        function(table, 0) if algorithm.endswith("vr") else tuple(r.x for r in function(table))
    )
    assert str(trace).count("Step ") == trace._repr_html_().count(">Step ") == len(trace.steps)


def test_a_large_set_is_summarised():
    trace = study.trace(reffr.read(study.IRIS), 70)
    assert "10, 11 and 88 more}" in str(trace)
    assert len(trace.steps[0].key) == 100


def test_the_command_as_json(capsys):
    assert main(["trace", str(FILE), "--json"]) == 0
    step = json.loads(capsys.readouterr().out)["steps"][1]
    assert (step["sig1"], step["key"]) == ({"0": "1/4", "1": "0", "2": "0"}, [2, 4, 5])


def test_bad_input():
    for call, message in [
        (lambda: study.trace(EXAMPLE, 6), "row.* 0 to 5"),
        (
            lambda: study.trace(np.zeros((301, 1)), labels=[0] * 301, algorithm="cvrc"),
            "at most 300",
        ),
        (lambda: study.plot_radius(EXAMPLE, attributes=["a", "z"], ax=ax()), "no attribute 'z'"),
        (
            lambda: study.plot_shrinking(study.trace(EXAMPLE, algorithm="lem2"), ax=ax()),
            "reduction",
        ),
    ]:
        with pytest.raises(InputError, match=message):
            call()


def test_the_radius_is_a_square_that_touches_the_nearest_enemy():
    axes = study.plot_radius(EXAMPLE, 0, attributes=["b", "c"], ax=ax())
    assert drawn(axes)["nearest enemy"] == [[0.25, 0.75]]
    assert set(axes.patches[0].get_xy().ravel()) == {-0.75, 0.75}


def test_the_key_set():
    assert drawn(study.plot_key_set(EXAMPLE, 0, ["b"], attributes="bc", ax=ax()))["key set"] == [
        [0.25, 0.75],
        [0, 1],
    ]
    assert "key set" not in drawn(study.plot_key_set(EXAMPLE, 0, EXAMPLE.C, ax=ax()))


def test_shrinking():
    assert [
        bar.get_height() for bar in study.plot_shrinking(study.trace(EXAMPLE), ax=ax()).patches
    ] == [4, 3, 1, 0]


def test_operators():
    flat, solid = ax(), ax("3d")
    assert study.plot_operator(theory.LUKASIEWICZ.theta, ax=solid) is solid
    heights = study.plot_operator(theory.LUKASIEWICZ.theta, ax=flat).collections[0].get_array()
    assert (heights[0, -1], heights[-1, 0]) == (0, 1)  # θ(1, 0) and θ(0, 1)


@pytest.mark.parametrize("algorithm", ["compact", "vote"])
def test_rules(algorithm):
    model = reffr.fit([[0, 5], [2, 5]], ["low", "high"], algorithm=algorithm, max_rules=2)
    axes = study.plot_rules(model, [[0, 5], [2, 5]], labels=["low", "high"], ax=ax())
    assert drawn(axes) == {"high": [[2, 5]], "low": [[0, 5]]}
    assert [text.get_position()[0] < 1 for text in axes.texts] == [
        r.label == "low" for r in model.rules
    ]


@pytest.mark.parametrize("attributes", [(0, 1), (1, 2)])
def test_categories_dates_and_missing_values_can_be_drawn(attributes):
    y = list("abab")
    assert "row 0" in drawn(study.plot_radius(MIXED, labels=y, attributes=attributes, ax=ax()))
    assert set(
        drawn(
            study.plot_rules(reffr.fit(MIXED, y), MIXED, labels=y, attributes=attributes, ax=ax())
        )
    ) == {"a", "b"}


def test_a_table_from_a_file_a_frame_or_an_array(write):
    path = write("size,colour,kind\n5.1,red,a\n5.2,,b\n5.4,blue,a\n")
    frame = pd.read_csv(path)
    rows = ((0, "red"), (F(1, 3), None), (1, "blue"))
    expected = theory.Table(rows, tuple("aba"), F(1, 10), theory.PRODUCT)
    for source in ([path], [reffr.read(path)], [frame, "kind"], [frame.values[:, :2], frame.kind]):
        assert study.table(*source, alpha=0.1, operators=theory.PRODUCT) == expected
    assert study.table(path, operators="minimum").operators is theory.MINIMUM
    with pytest.raises(reffr.InputError, match="operators must be one of"):
        study.table(path, operators="drastic")


def test_a_similarity_in_floats_can_be_traced_and_drawn():
    table = study.table([[0], [1], [4]], list("aba"), similarity=lambda u, v: math.exp(-abs(u - v)))
    assert "where Con_C is ≈0.221199" in str(study.trace(table, 0))  # 1 − exp(−1/4)
    (region,) = study.plot_radius(table, 0, ax=ax()).patches
    assert region.get_xy()[:, 0].max() == pytest.approx(1 / 4)

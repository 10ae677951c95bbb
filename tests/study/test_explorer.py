"""The explorer answers synthetic mouse events with the numbers of `theory`."""

import gc
from dataclasses import replace
from fractions import Fraction

import pytest
from matplotlib import pyplot
from matplotlib.backend_bases import MouseEvent

import reffr
from reffr import study, theory
from reffr.cli import main
from reffr.conformance.strategies import tables
from reffr.model.reducts import kept_rows
from tests.support.case_counts import given

PRESS, MOVE, RELEASE = "button_press_event", "motion_notify_event", "button_release_event"


@pytest.fixture(autouse=True)
def no_window():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def mouse(ax, *events, units="transData"):
    for name, point in events:
        event = MouseEvent(name, ax.figure.canvas, *getattr(ax, units).transform(point), button=1)
        ax.figure.canvas.callbacks.process(name, event)


def marked(ax, name):
    return [p for c in ax.collections if c.get_label() == name for p in c.get_offsets().tolist()]


def words(figure):
    return " ".join(" ".join(text.get_text() for text in figure.texts).split())


def test_ticks_shrink_the_key_set_and_the_slider_sets_alpha():
    explorer = study.explore()
    _, boxes, slider = explorer.figure.axes
    assert marked(explorer.ax, "enemy in the key set") == [[0.2, 0.85], [0.45, 0.95]]
    assert marked(explorer.ax, "nearest enemy on C") == [[0.6, 0.5]]
    (rule,) = (patch for patch in explorer.ax.patches if patch.get_label() == "row 0's rule")
    assert rule.get_xy()[[0, 2]].ravel() == pytest.approx([0, 0.05, 0.6, 0.65])
    for box, B, size in [(1, {0, 1}, 0), (0, {1}, 3), (1, set(), 6)]:
        mouse(boxes, (PRESS, (0.15, (2 - box) / 3)), units="transAxes")
        assert (explorer.B, len(marked(explorer.ax, "enemy in the key set"))) == (B, size)
    mouse(slider, (PRESS, (0.2, 0.5)), (RELEASE, (0.2, 0.5)))
    assert explorer.table.alpha == Fraction(1, 5) and "Con_C = 0.5." in words(explorer.figure)


def test_a_click_chooses_and_a_drag_moves_and_the_rules_follow():
    explorer = study.explore()
    before, ax = explorer.table, explorer.ax
    mouse(ax, (PRESS, (0.61, 0.5)), (MOVE, (0.612, 0.5)), (RELEASE, (0.612, 0.5)), (MOVE, (0, 0)))
    mouse(ax, (PRESS, (0.7, 0)), (MOVE, (0.5, 0.5)), (RELEASE, (0.5, 0.5)))  # on no row
    assert (explorer.x, explorer.table) == (4, before)
    mouse(ax, (PRESS, (0.6, 0.5)), (MOVE, (0.3, -5)))
    table = explorer.table
    assert table.rows[4] == (Fraction(3, 10), 0) and "Con_C = 0.15." in words(explorer.figure)
    kept = [[float(v) for v in table.rows[rule.x]] for rule in theory.a_cvrc(table)]
    assert marked(ax, "centre of a kept rule") == kept and "Reduct: {b}" in words(explorer.figure)
    mouse(ax, (MOVE, (0.3, 0.35)))  # onto an enemy
    assert "has no rule" in words(explorer.figure)


def test_a_category_stays_and_the_figure_answers_with_no_name_for_the_explorer():
    ax = study.explore({"$x$": [0, 4, 8], "kind": list("pqq")}, labels=list("aab")).ax
    gc.collect()
    mouse(ax, (PRESS, (0.5, 1)), (MOVE, (0.25, 0.1)))
    assert marked(ax, "row 1") == [[0.25, 1]]


@given(tables())
def test_the_kept_rules_are_those_of_theory(table):
    for own in table, replace(table, similarity=lambda u, v: 1 - abs(u - v)):
        assert kept_rows(own) == [rule.x for rule in theory.a_cvrc(own)]


def test_what_cannot_be_shown_is_refused(capsys):
    with pytest.raises(reffr.InputError, match="41 attributes"):
        study.explore([[0] * 41, [1] * 41], labels=[0, 1])
    assert main(["explore"]) == 2 and "No window can be opened" in capsys.readouterr().err

"""Draw one frame of a reduction: the enemies' distances, and the reason for the step."""

from fractions import Fraction
from typing import TYPE_CHECKING

from reffr.study.bars import MAX_BARS, draw_scores
from reffr.study.canvas import BLUE, VERMILION, label
from reffr.study.captions import SCORES, attributes, brief
from reffr.study.neighbourhood import short
from reffr.study.steps import Trace

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_TICKS = 14  # the most enemies or attributes that get a tick each


def draw_reduction(figure: "Figure", trace: Trace, index: int) -> None:
    step, Con_C = trace.steps[index], trace.consistence or Fraction(0)
    _draw_enemies(figure.add_axes((0.08, 0.2, 0.5, 0.52)), trace, index, Con_C)
    figure.legend(loc="lower left", bbox_to_anchor=(0.03, 0), ncols=4, frameon=False)
    place = (0.76, 0.2, 0.22, 0.52)
    if step.item is None:
        if any(trace.vector):
            _draw_vector(figure.add_axes(place), trace)
    elif step.action == "add":
        title = "enemies left that it discerns" if trace.vector else SCORES[trace.algorithm]
        ax = figure.add_axes(place)
        title = f"Each candidate:\n{title}"
        draw_scores(ax, step.scores, step.item, lambda a: brief(trace.names[a]), title)
    else:
        names, degrees = ("Con_C", "Con without it"), {0: Con_C, 1: step.scores[step.item]}
        title = label(f"Is {brief(trace.names[step.item], 14)} needed?")
        draw_scores(figure.add_axes(place), degrees, 1, names.__getitem__, title)


def _draw_enemies(ax: "Axes", trace: Trace, index: int, Con_C: Fraction) -> None:
    """Draw each enemy at its distance on B, with a line from its distance a step earlier."""
    step, before = trace.steps[index], trace.steps[max(index - 1, 0)]
    enemies = list(step.distances)
    few = len(enemies) <= _MAX_TICKS
    place = {y: i if few else y for i, y in enumerate(enemies)}
    was, now = ([float(s.distances[y]) for y in enemies] for s in (before, step))
    ax.vlines(list(place.values()), was, now, color="#999999", linewidth=1 if few else 0.4)
    groups = (
        ("key set", step.key, "^", VERMILION),
        ("just left it", step.discernible & before.key, "D", BLUE),
        ("discernible", step.discernible - before.key, "^", "white"),
    )
    for name, rows, marker, face in groups:
        points = [place[y] for y in rows], [float(step.distances[y]) for y in rows]
        size, edge = (60, 0.8) if few else (18, 0.4)
        ax.scatter(*points, size, face, marker=marker, ec="black", lw=edge, label=name, zorder=3)
    ax.axhspan(-1, float(Con_C), color="#eeeeee", zorder=0)
    ax.axhline(float(Con_C), color="black", ls="--", lw=1, label=f"Con_C = {short(Con_C)}")
    if few:
        ax.set_xticks(range(len(enemies)), list(map(str, enemies)))
        ax.set_xlim(-0.5, max(len(enemies), 1) - 0.5)
    else:
        ax.locator_params(axis="x", integer=True)
    ax.set(xlabel="enemy, by its row", ylabel="distance on B", ylim=(-0.06, 1.06))
    Con_B = short(step.consistence or Fraction(0))
    ax.set_title(label(f"B = {attributes(trace, step.held, 2)}, Con_B = {Con_B}"), size=9)


def _draw_vector(ax: "Axes", trace: Trace) -> None:
    """Mark where an attribute discerns an enemy. The mark is filled if no other attribute does."""
    enemies, core = list(trace.steps[0].distances), trace.steps[0].held
    few = len(enemies) <= MAX_BARS
    for alone, face in (False, "white" if few else "#999999"), (True, BLUE):
        marks = [
            (i if few else y, a)
            for i, y in enumerate(enemies)
            for a in trace.vector[y]
            if (len(trace.vector[y]) == 1) == alone
        ]
        size, edge = (60, 0.8) if few else (36 if alone else 4, 0)
        across, down = [m[0] for m in marks], [m[1] for m in marks]
        ax.scatter(across, down, size, face, marker="s", ec="black", lw=edge)
    if few:
        ax.set_xticks(range(len(enemies)), list(map(str, enemies)))
        ax.set_xlim(-0.5, len(enemies) - 0.5)
    if len(trace.names) <= _MAX_TICKS:
        ax.set_yticks(range(len(trace.names)), [label(brief(name)) for name in trace.names])
    else:
        ax.set_ylabel("attribute, by its index")
    note = "\nfilled: the only way" if core else ""
    ax.set(xlabel=f"enemy, by its row{note}", ylim=(len(trace.names) - 0.5, -0.5))
    ax.set_title("The discernibility vector", size=9)

"""Draw one frame of an extraction: the rules held, and the rows that they cover."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from reffr.common.display import count
from reffr.study.bars import draw_scores
from reffr.study.canvas import BLUE, VERMILION, label
from reffr.study.captions import attributes, brief, covered, rules_held
from reffr.study.neighbourhood import short
from reffr.study.steps import Trace

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_WRITTEN = 7  # with more rules than this, they are not written out
_MAX_NUMBERED = 16  # with more rules or rows than this, they are not numbered


def draw_extraction(figure: "Figure", trace: Trace, index: int) -> None:
    step = trace.steps[index]
    width = 0.66 if trace.steps[0].action in ("keep", "drop") else 0.44  # wider if no bars
    rules = figure.add_axes((0.31, 0.27, width, 0.48))
    rows = figure.add_axes((0.31, 0.19, width, 0.07))
    _draw_rules(rules, trace, index)
    _draw_rows(rows, trace, index)
    figure.legend(loc="lower left", bbox_to_anchor=(0.03, 0), ncols=5, frameon=False)
    if step.scores:
        ax, title = figure.add_axes((0.85, 0.19, 0.13, 0.56)), "New rows\nit covers"
        draw_scores(ax, step.scores, step.item, lambda x: f"row {x}", title)


def _draw_rules(ax: "Axes", trace: Trace, index: int) -> None:
    """Draw a line for each rule, with a mark at each row that it covers."""
    step, held = trace.steps[index], rules_held(trace, index)
    shown = sorted([*held, step.item]) if step.action == "drop" and step.item is not None else held
    lines = max(len(shown), 4 if len(trace.result) <= 4 else min(len(trace.result), _MAX_WRITTEN))
    size = min(_marker_size(trace), max(2, (120 / lines) ** 2))
    marks = [(y, i) for i, x in enumerate(shown) if x != step.item for y in trace.covers[x]]
    across, down = [m[0] for m in marks], [m[1] for m in marks]
    ax.scatter(across, down, size, "#888888", marker="s", lw=0, label="a rule covers it")
    if step.item is not None:
        line, cover = shown.index(step.item), list(trace.covers[step.item])
        marker, colour = ("X", VERMILION) if step.action == "drop" else ("D", BLUE)
        ax.axhspan(line - 0.5, line + 0.5, color="#eeeeee", zorder=0)
        level, name = [line] * len(cover), f"the rule to {step.action}"
        ax.scatter(cover, level, _marker_size(trace), colour, marker=marker, lw=0, label=name)
    named = [x for x in shown if len(shown) <= _MAX_NUMBERED or x == step.item]
    texts = [_rule_label(trace, x) if len(named) <= _MAX_WRITTEN else f"row {x}" for x in named]
    ax.set_yticks([shown.index(x) for x in named], texts, size=8)
    ax.set(xlim=_limits(trace), ylim=(lines - 0.4, -0.6), xticks=[])
    ax.set_title(f"{count(len(held), 'rule')} held", size=9)


def _draw_rows(ax: "Axes", trace: Trace, index: int) -> None:
    """Mark which rows are covered, and which are in the batch just sampled."""
    step, done, rows = trace.steps[index], covered(trace, index), range(len(trace.labels))

    def mark(name: str, members: Collection[int], marker: str, face: str, level: float) -> None:
        points = list(members), [level] * len(members)
        size = _marker_size(trace)
        ax.scatter(*points, size, face, marker=marker, ec="black", lw=0.4, label=name)

    mark("covered", done, "o", "black", 0.4)
    mark("not covered", set(rows) - done, "o", "white", -0.4)
    if step.action == "sample":
        points = list(step.held), [-0.4] * len(step.held)
        ax.scatter(*points, 110, VERMILION, marker="*", ec="black", lw=0.4, label="in the batch")
    ax.set_yticks([0], [f"{len(done)} of {len(rows)} covered"], size=8)
    ax.set(xlim=_limits(trace), ylim=(-1.2, 1.2), xlabel="row")
    if len(rows) <= _MAX_NUMBERED:
        ax.set_xticks(rows)
    else:
        ax.locator_params(axis="x", integer=True)


def _rule_label(trace: Trace, x: int) -> str:
    """Format row x's rule as a tick label of two lines."""
    rule = trace.rules[x]
    near = f"d < {short(rule.consistence)} from row {x} → {brief(trace.labels[x], 15)}"
    B = attributes(trace, sorted(rule.B))
    return f"{label(near)}\non {label(B if len(B) <= 36 else count(len(rule.B), 'attribute'))}"


def _marker_size(trace: Trace) -> float:
    """Return the area of a marker, in square points."""
    return min(50, max(9, (250 / len(trace.labels)) ** 2))


def _limits(trace: Trace) -> tuple[float, float]:
    margin = 0.5 + len(trace.labels) / 100
    return -margin, len(trace.labels) - 1 + margin

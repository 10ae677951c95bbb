"""One state of the explorer: a row's key set, nearest enemy and rule, drawn and in words."""

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from textwrap import wrap
from typing import TYPE_CHECKING, Any

from reffr import theory
from reffr.common.display import count, list_briefly, show
from reffr.model.reducts import kept_rows, reducts
from reffr.study.canvas import BLUE, COLOURS, label, legend_below
from reffr.study.neighbourhood import Points, neighbourhood, region
from reffr.theory import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GREEN = COLOURS[2]
_WIDTH = 60  # characters in a line of text


def draw_frame(
    ax: "Axes", table: Table, names: Sequence[str], x: int, plane: Sequence[int], B: Collection[int]
) -> tuple[Points, str]:
    """Draw the state, and return where each row lies and the text that goes beside it."""
    enemies, key = theory.enemies(table, x), theory.key_set(table, B, x)
    Con_C, Con_B = (theory.consistence_degree(table, P, x) for P in (table.C, B))
    nearest = [y for y in sorted(enemies) if theory.distance(table, table.C, x, y) == Con_C]
    has_rule = not theory.is_contradicted(table, x)
    reduct, kept = reducts(table)[x].attributes, kept_rows(table)

    groups = ("enemy in the key set", key), ("discernible enemy", enemies - key)
    near = f"nearer than {_number(Con_C)} on B"
    points = neighbourhood(ax, table, names, x, plane, B, Con_C, groups, near)
    if has_rule:
        outline: dict[str, Any] = {"fill": False, "edgecolor": BLUE, "linewidth": 2}
        ax.fill(*region(table, x, plane, reduct, Con_C), **outline, label=f"row {x}'s rule")
    _ring(ax, [points[y] for y in nearest], "D", "black", "nearest enemy on C")
    _ring(ax, [points[y] for y in kept], "o", _GREEN, "centre of a kept rule")
    legend_below(ax, 3, markerscale=0.75)

    def named(attributes: Iterable[int]) -> str:
        return f"{{{list_briefly((names[a] for a in sorted(attributes)), 5)}}}"

    rule = f"Reduct: {named(reduct)}. Its rule covers the rows that are {near[:-2]} the reduct."
    paragraphs = [
        f"Row {x}, of class {show(table.labels[x])}. Its enemies are the rows of other classes.",
        f"Nearest enemy on all the attributes, C: {_rows(nearest)}. That distance is the "
        f"consistence degree: Con_C = {_number(Con_C)}.",
        f"On B = {named(B)} alone, the nearest enemy is at Con_B = {_number(Con_B)}.",
        f"Key set: {_rows(sorted(key))}. That is, {len(key)} of its {len(enemies)} enemies are "
        f"{near}. {'Tick another attribute to tell them apart' if key else 'The search can stop'}.",
        rule if has_rule else "It cannot be told from an enemy, and so has no rule.",
        f"The greedy cover (A-CVRC) keeps {count(len(kept), 'rule')}, of {_rows(kept)}.",
    ]
    if len(names) > 2:
        paragraphs[0] += " Only two attributes are drawn, so enemies may seem nearer."
    if table.alpha:
        paragraphs[1] += f" Each distance includes alpha, {_number(table.alpha)}."
    return points, "\n\n".join("\n".join(map(label, wrap(p, _WIDTH))) for p in paragraphs)


def _ring(ax: "Axes", points: Points, marker: str, colour: str, name: str) -> None:
    if points:
        us, vs = zip(*points)
        ax.scatter(us, vs, 260, marker=marker, facecolors="none", edgecolors=colour, label=name)


def _rows(rows: Sequence[int]) -> str:
    return f"{'rows' if len(rows) > 1 else 'row'} {list_briefly(rows, 8)}" if rows else "no row"


def _number(degree: Fraction) -> str:
    return f"{float(degree):.3g}"

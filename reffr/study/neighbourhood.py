"""Draw the rows on two attributes, and shade the region that is near one of them."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from reffr import theory
from reffr.study.canvas import VERMILION, label, legend_below
from reffr.theory import Table
from reffr.theory.table import Value, require_minimum

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Points = list[tuple[float, float]]  # where each row is drawn

_EDGE = 0.08  # the margin around the range 0 to 1
_MAX_NUMBERED = 12  # with more rows than this, they are not numbered
# The marker, its face, its edge and its size: for x's class, two groups of enemies, and x itself.
# These mark roles and not classes, so they differ from the first classes' in `plot_rules`.
_STYLES = (
    ("s", "dimgrey", "dimgrey", 24),
    ("X", VERMILION, "black", 70),
    ("X", "white", "black", 55),
    ("*", "dimgrey", "black", 220),
)


class _AxisLayout(NamedTuple):
    """The positions of a column's values along an axis."""

    places: list[float]  # the position of each row
    numbers: list[float]  # those that get a tick
    spots: dict[Value, float]  # the position of each category or missing value
    spacing: float  # the distance between neighbouring spots
    end: float


def neighbourhood(
    ax: "Axes",
    table: Table,
    names: Sequence[str],
    x: int,
    plane: Sequence[int],
    B: Collection[int],
    Con: Fraction,
    enemies: Sequence[tuple[str, Collection[int]]],
    legend: str = "",
) -> Points:
    """Draw the rows on a plane, and the region that is nearer to x than Con on B.

    enemies: two groups of x's enemies, each with its label for the legend
    legend: another label for the region
    """
    require_minimum(table, "the figure of a neighbourhood, which is a box,")
    across, up = layouts = [_lay_out(table, a) for a in plane]
    for a, axis, layout in zip(plane, (ax.xaxis, ax.yaxis), layouts):
        texts = [*map(label, layout.numbers), *map(label, layout.spots)]
        axis.set_ticks([*layout.numbers, *layout.spots.values()], texts)
        axis.set_label_text(label(names[a]) + " (scaled)" * bool(layout.numbers))
    style: dict[str, Any] = {"facecolor": "#dddddd", "edgecolor": "black", "linestyle": "--"}
    legend = legend or f"nearer than {short(Con)}"
    ax.fill(*region(table, x, plane, B, Con), **style, zorder=0, label=legend)

    points = list(zip(across.places, up.places))
    friends = theory.decision_class(table, x) - {x}
    _scatter(ax, points, [("its class", friends), *enemies, (f"row {x}", [x])])
    ax.set(xlim=(-_EDGE, across.end), ylim=(-_EDGE, up.end), aspect="equal")
    legend_below(ax, 2)
    return points


def region(
    table: Table, x: int, plane: Sequence[int], B: Collection[int], Con: Fraction
) -> tuple[list[float], list[float]]:
    """Return the corners of the part of a plane that is nearer to x than Con on B."""
    extents = []
    for a in plane:
        layout = _lay_out(table, a)
        whole, value = (-_EDGE, layout.end), table.rows[x][a]
        extents.append(_near(layout, x, value, _reach(table, a, Con)) if a in B else whole)
    (left, right), (bottom, top) = extents
    return [left, right, right, left], [bottom, bottom, top, top]


def short(value: Fraction) -> str:
    """Format a degree as a fraction if that is short, and otherwise to three digits."""
    return str(value) if value.denominator <= 100 else f"{float(value):.3g}"


def _lay_out(table: Table, a: int) -> _AxisLayout:
    """Return an attribute's layout. Categories and missing values go past any numbers."""
    column = [row[a] for row in table.rows]
    words = sorted({v for v in column if not isinstance(v, Fraction)}, key=str)
    if any(isinstance(v, Fraction) for v in column):
        numbers, start, spacing = [0, 0.5, 1], 1.3, 0.3
    else:
        numbers, start, spacing = [], 0, 1 / max(1, len(words) - 1)
    spots: dict[Value, float] = {word: start + spacing * i for i, word in enumerate(words)}
    places = [float(v) if isinstance(v, Fraction) else spots[v] for v in column]
    return _AxisLayout(places, numbers, spots, spacing, max([1, *spots.values()]) + _EDGE)


def _near(layout: _AxisLayout, x: int, value: Value, reach: float) -> tuple[float, float]:
    """Return the interval of an axis that is near row x, whose cell is `value`."""
    centre = layout.places[x]
    if value in layout.spots:
        return centre - layout.spacing / 3, centre + layout.spacing / 3
    return centre - reach, min(centre + reach, 1 + _EDGE)


def _scatter(ax: "Axes", points: Points, groups: Sequence[tuple[str, Collection[int]]]) -> None:
    for (name, rows), (marker, face, edge, size) in zip(groups, _STYLES):
        if rows:
            us, vs = zip(*(points[y] for y in sorted(rows)))
            ax.scatter(us, vs, size, marker=marker, facecolors=face, edgecolors=edge, label=name)
    if len(points) <= _MAX_NUMBERED:
        for point in set(points):
            here = ", ".join(str(y) for y, other in enumerate(points) if other == point)
            ax.annotate(here, point, xytext=(8, 6), textcoords="offset points")


def _reach(table: Table, a: int, Con: Fraction) -> float:
    """Return the least difference on attribute a that gives the distance Con, to a thousandth."""

    def is_far(thousandths: int) -> bool:
        rows = tuple((Fraction(k, 1000),) * len(table.C) for k in (0, thousandths))
        return theory.distance(replace(table, rows=rows, labels=(0, 0)), [a], 0, 1) >= Con

    return bisect_left(range(1000), True, key=is_far) / 1000

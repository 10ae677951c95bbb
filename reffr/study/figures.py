"""The paper's figures, and two that it lacks."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from reffr import theory
from reffr.errors import InputError
from reffr.study.canvas import BLUE, VERMILION, axes, label, legend_below
from reffr.study.tables import attribute, exact_table, instance
from reffr.study.tracing import Trace
from reffr.theory import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Names = Sequence[str | int]
_EDGE = 0.08  # around the range 0 to 1


def plot_radius(
    data: Any,
    row: int = 0,
    *,
    labels: Any = None,
    attributes: Names | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Fig. 3.1: the largest square around a row that holds no enemy, on two attributes."""
    table, names = exact_table(data, labels)
    x, plane = instance(table, row), _plane(names, attributes)
    Con, enemies = theory.consistence_degree(table, plane, x), theory.enemies(table, x)
    nearest = {y for y in enemies if theory.distance(table, plane, x, y) == Con}
    groups = ("nearest enemy", nearest), ("other enemies", enemies - nearest)
    ax = _neighbourhood(axes(ax), table, names, x, plane, plane, Con, groups)
    ax.set_title(f"On these attributes, Con = {_short(Con)}")
    return ax


def plot_key_set(
    data: Any,
    row: int,
    B: Iterable[str | int],
    *,
    labels: Any = None,
    attributes: Names | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Fig. 4.1: which enemies are within Con_C of a row on B. Draw it twice, for B and for C."""
    table, names = exact_table(data, labels)
    x, plane = instance(table, row), _plane(names, attributes)
    chosen = sorted({attribute(names, a) for a in ([B] if isinstance(B, str) else B)})
    key = theory.key_set(table, chosen, x)
    groups = ("key set", key), ("discernible", theory.enemies(table, x) - key)
    Con_C = theory.consistence_degree(table, table.C, x)
    ax = _neighbourhood(axes(ax), table, names, x, plane, chosen, Con_C, groups)
    title = "C" if len(chosen) == len(names) else f"B = {{{', '.join(names[a] for a in chosen)}}}"
    ax.set_title(label(f"On {title}: {len(key)} in the key set"))
    return ax


def plot_shrinking(trace: Trace, *, ax: "Axes | None" = None) -> "Axes":
    """The size of the key set after each step of a reduction's forward pass."""
    if not isinstance(trace, Trace) or trace.steps[0].consistence is None:
        raise InputError("plot_shrinking needs the trace of a reduction: dvr, cvr or a-cvr")
    ax, steps = axes(ax), [step for step in trace.steps if step.action in ("start", "add")]
    ticks = ["start" if s.item is None else label(f"+ {trace.names[s.item]}") for s in steps]
    places, keys = range(len(steps)), [len(step.key) for step in steps]
    ax.bar_label(
        ax.bar(places, keys, color=VERMILION, label="key set: A-CVR reads these"), padding=3
    )
    enemies = keys[0] + len(steps[0].discernible)
    ax.axhline(enemies, color="black", linestyle="--", label="all enemies: CVR reads these")
    slanted = sum(map(len, ticks)) > 36
    ax.set_xticks(places, ticks, rotation=30 * slanted, ha="right" if slanted else "center")
    ax.set(ylabel="enemies", ylim=(0, 1.35 * enemies or 1), title="The key set, step by step")
    ax.locator_params(axis="y", integer=True)
    ax.legend(loc="upper right", frameon=False)
    return ax


def plot_operator(
    operator: Callable[[Fraction, Fraction], Fraction], *, ax: "Axes | None" = None
) -> "Axes":
    """A connective's surface, such as `theory.PRODUCT.T`. On flat axes, its contours."""
    ax, grid = axes(ax, "3d"), [Fraction(k, 40) for k in range(41)]
    a, b = np.meshgrid(np.array(grid, dtype=float), np.array(grid, dtype=float))
    height = np.array([[operator(u, v) for u in grid] for v in grid], dtype=float)
    if hasattr(ax, "plot_surface"):
        ax.plot_surface(
            a,
            b,
            height,
            cmap="cividis",
            vmin=0,
            vmax=1,
            rstride=2,
            cstride=2,
            edgecolor="white",
            linewidth=0.3,
        )
        ax.set(zlim=(0, 1), zticks=[0, 0.5, 1])
    else:
        ax.pcolormesh(a, b, height, cmap="cividis", vmin=0, vmax=1, alpha=0.6)
        ax.clabel(
            ax.contour(a, b, height, [0.1, 0.3, 0.5, 0.7, 0.9], colors="black", linewidths=0.8)
        )
    ax.set(xlabel="a", ylabel="b", xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])
    return ax


def _plane(names: Sequence[str], attributes: Names | None) -> list[int]:
    if attributes is None:
        return [0, min(1, len(names) - 1)]
    if len(attributes) != 2:
        raise InputError(f"attributes must be two, not {attributes!r}")
    return [attribute(names, a) for a in attributes]


def _neighbourhood(
    ax: "Axes",
    table: Table,
    names: Sequence[str],
    x: int,
    plane: Sequence[int],
    B: Collection[int],
    Con: Fraction,
    groups: Sequence[tuple[str, Collection[int]]],
) -> "Axes":
    """The rows on a plane, and the region that is nearer to x than Con on B."""
    reach = _reach(table, Con)
    places, extents = [], []
    for a, axis in zip(plane, (ax.xaxis, ax.yaxis)):
        column = [row[a] for row in table.rows]
        words = sorted({v for v in column if not isinstance(v, Fraction)}, key=str)
        numbers = [0, 0.5, 1] if any(isinstance(v, Fraction) for v in column) else []
        # Categories and missing values stand in a line of their own, past any numbers.
        step = 0.3 if numbers else 1 / max(1, len(words) - 1)
        spots = {word: 1.3 * bool(numbers) + step * i for i, word in enumerate(words)}
        places.append([float(v) if isinstance(v, Fraction) else spots[v] for v in column])
        axis.set_ticks([*numbers, *spots.values()], [*map(label, numbers), *map(label, spots)])
        axis.set_label_text(label(names[a]) + " (scaled)" * bool(numbers))
        centre, end = places[-1][x], max([1, *spots.values()]) + _EDGE
        if a not in B:
            extents.append((-_EDGE, end, end))
        elif column[x] in spots:
            extents.append((centre - step / 3, centre + step / 3, end))
        else:
            extents.append((centre - reach, min(centre + reach, 1 + _EDGE), end))
    (left, right, width), (bottom, top, height) = extents
    corners = [left, right, right, left], [bottom, bottom, top, top]
    within = f"nearer than {_short(Con)}"
    ax.fill(
        *corners, facecolor="#dddddd", edgecolor="black", linestyle="--", zorder=0, label=within
    )
    friends = theory.decision_class(table, x) - {x}
    looks = (
        ("o", BLUE, BLUE, 30),
        ("^", VERMILION, "black", 60),
        ("^", "white", "black", 45),
        ("*", BLUE, "black", 220),
    )
    for (name, rows), (marker, face, edge, size) in zip(
        [("its class", friends), *groups, (f"row {x}", [x])], looks
    ):
        if rows:
            us, vs = ([place[y] for y in sorted(rows)] for place in places)
            ax.scatter(us, vs, size, marker=marker, facecolors=face, edgecolors=edge, label=name)
    if len(table.U) <= 12:
        for spot in set(spots_of := list(zip(*places))):
            here = ", ".join(str(y) for y in table.U if spots_of[y] == spot)
            ax.annotate(here, spot, xytext=(7, 4), textcoords="offset points")
    ax.set(xlim=(-_EDGE, width), ylim=(-_EDGE, height), aspect="equal")
    legend_below(ax, 2)
    return ax


def _reach(table: Table, Con: Fraction) -> float:
    """The least difference on one attribute that is at the distance Con, to a thousandth."""
    line = replace(table, rows=tuple((Fraction(k, 1000),) for k in range(1001)), labels=(0,) * 1001)
    return next((y / 1000 for y in line.U if theory.distance(line, [0], 0, y) >= Con), 1)


def _short(value: Fraction) -> str:
    return str(value) if value.denominator <= 100 else f"{float(value):.3g}"

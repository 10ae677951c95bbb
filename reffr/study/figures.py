"""Draw the paper's figures, and two more."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from reffr import theory
from reffr.errors import InputError
from reffr.study.canvas import VERMILION, axes, label
from reffr.study.neighbourhood import neighbourhood, short
from reffr.study.steps import Trace
from reffr.study.tables import attribute, exact_table, instance, two_attributes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Names = Sequence[str | int]


def plot_radius(
    data: Any,
    row: int = 0,
    *,
    labels: Any = None,
    attributes: Names | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Plot Fig. 3.1: the largest square around a row that holds no enemy, on two attributes.

    data, labels: a `theory.Table`, or any table and labels that `fit` takes
    attributes, ax: two columns, by default the first two, and the axes to draw on
    """
    table, names = exact_table(data, labels)
    x, plane = instance(table, row), _plane(names, attributes)
    Con, enemies = theory.consistence_degree(table, plane, x), theory.enemies(table, x)
    nearest = {y for y in enemies if theory.distance(table, plane, x, y) == Con}
    groups = ("nearest enemy", nearest), ("other enemies", enemies - nearest)
    ax = axes(ax)
    neighbourhood(ax, table, names, x, plane, plane, Con, groups)
    ax.set_title(f"On these attributes, Con = {short(Con)}")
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
    """Plot Fig. 4.1: the enemies within Con_C of a row on B. Call it for B and for C to compare.

    B holds names or indices. `data`, `labels`, `attributes` and `ax` are as for `plot_radius`.
    """
    table, names = exact_table(data, labels)
    x, plane = instance(table, row), _plane(names, attributes)
    chosen = sorted({attribute(names, a) for a in ([B] if isinstance(B, str) else B)})
    key = theory.key_set(table, chosen, x)
    groups = ("key set", key), ("discernible", theory.enemies(table, x) - key)
    Con_C = theory.consistence_degree(table, table.C, x)
    ax = axes(ax)
    neighbourhood(ax, table, names, x, plane, chosen, Con_C, groups)
    title = "C" if len(chosen) == len(names) else f"B = {{{', '.join(names[a] for a in chosen)}}}"
    ax.set_title(label(f"On {title}: {len(key)} in the key set"))
    return ax


def plot_shrinking(trace: Trace, *, ax: "Axes | None" = None) -> "Axes":
    """Plot on `ax` the size of the key set after each forward step in a reduction's trace."""
    if not isinstance(trace, Trace) or trace.steps[0].consistence is None:
        raise InputError("plot_shrinking needs the trace of a reduction: dvr, cvr or a-cvr")
    ax, steps = axes(ax), [step for step in trace.steps if step.action in ("start", "add")]
    ticks = ["start" if s.item is None else label(f"+ {trace.names[s.item]}") for s in steps]
    places, keys = range(len(steps)), [len(step.key) for step in steps]
    bars = ax.bar(places, keys, color=VERMILION, label="key set: A-CVR reads these")
    ax.bar_label(bars, padding=3)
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
    """Plot an operator, such as `theory.PRODUCT.T`, as a surface, or contours if `ax` is 2-D."""
    ax, grid = axes(ax, "3d"), [Fraction(k, 40) for k in range(41)]
    a, b = np.meshgrid(np.array(grid, dtype=float), np.array(grid, dtype=float))
    height = np.array([[operator(u, v) for u in grid] for v in grid], dtype=float)
    if hasattr(ax, "plot_surface"):
        mesh = {"rstride": 2, "cstride": 2, "edgecolor": "white", "linewidth": 0.3}
        ax.plot_surface(a, b, height, cmap="cividis", vmin=0, vmax=1, **mesh)
        ax.set(zlim=(0, 1), zticks=[0, 0.5, 1])
    else:
        ax.pcolormesh(a, b, height, cmap="cividis", vmin=0, vmax=1, alpha=0.6)
        ax.clabel(
            ax.contour(a, b, height, [0.1, 0.3, 0.5, 0.7, 0.9], colors="black", linewidths=0.8)
        )
    ax.set(xlabel="a", ylabel="b", xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])
    return ax


def _plane(names: Sequence[str], attributes: Names | None) -> list[int]:
    """Return the indices of the two attributes to draw, by default the first two."""
    return [0, min(1, len(names) - 1)] if attributes is None else two_attributes(names, attributes)

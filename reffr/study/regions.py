"""A model's rules and decisions over two columns."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from reffr.data.attributes import Attribute, conform, interpret
from reffr.data.dates import to_date
from reffr.data.memory import as_dataset
from reffr.data.scaling import Floats, Ints
from reffr.errors import InputError
from reffr.model.deciding import decide, holds
from reffr.model.model import Model
from reffr.study.canvas import COLOURS, MARKERS, axes, label, legend_below
from reffr.study.tables import attribute

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PIXELS = 240
_NUMBERED = 12  # the first rules get their number on the picture


def plot_rules(
    model: Model,
    data: Any,
    *,
    labels: Any = None,
    attributes: Sequence[str | int] | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """The rows, the rules as dashed boxes, and the predicted class as a tint within solid lines.

    attributes: two columns, by default those that the rules use most. Any other column is held
        at its median or its commonest category. The tint is paler where no rule matches.
    """
    data = as_dataset(data, labels)
    columns, _ = model._schema.match(data)
    names, conditions = list(columns), [c for rule in model.rules for c in rule.conditions]
    uses, known = (
        Counter(c.column for c in conditions),
        {c.column: c._scale.attribute for c in conditions},
    )
    if attributes is None:
        attributes = sorted((sorted(names, key=lambda name: -uses[name]) * 2)[:2], key=names.index)
    if len(attributes) != 2:
        raise InputError(f"attributes must be two, not {attributes!r}")
    plane, values = [names[attribute(names, a)] for a in attributes], dict(model._values(data))
    for name in plane:
        known[name] = known.get(name) or interpret(data, columns[name])[0]
        values[name] = conform(data, columns[name], known[name])

    ax = axes(ax)
    us, vs = (
        _axis(axis, known[name], values[name]) for axis, name in zip((ax.xaxis, ax.yaxis), plane)
    )
    grid = {name: np.full(_PIXELS**2, _typical(known[name], v)) for name, v in values.items()}
    for name, line in zip(plane, np.meshgrid(us, vs)):
        grid[name] = np.rint(line.ravel()) if known[name].kind == "category" else line.ravel()
    chosen, covered = (v.reshape(_PIXELS, -1) for v in decide(model.rules, grid, _PIXELS**2))
    predicted = model._labels[chosen]

    for i, name in enumerate(model.classes.tolist()):
        colour, own = COLOURS[i % len(COLOURS)], predicted == i
        for region, strength in ((own & covered, 0.35), (own & ~covered, 0.12)):
            if region.any():
                ax.contourf(us, vs, region, [0.5, 1.5], colors=[colour], alpha=strength)
        if own.any() and not own.all():
            ax.contour(us, vs, own, [0.5], colors="black", linewidths=1.2)
        u, v = (values[column][[y == name for y in data.labels.tolist()]] for column in plane)
        marker = MARKERS[i % len(MARKERS)]
        ax.scatter(
            u,
            v,
            s=24,
            marker=marker,
            color=colour,
            edgecolors="black",
            linewidths=0.5,
            label=label(name),
            zorder=3,
        )
    pixels = [np.searchsorted(line, values[name]) for line, name in zip((vs, us), plane[::-1])]
    taken = np.unique(np.column_stack(pixels) // 4 * 4, axis=0)
    for i, rule in enumerate(model.rules[:_NUMBERED]):
        inside = np.all(
            [np.ones(_PIXELS**2, dtype=bool), *(holds(c, grid[c.column]) for c in rule.conditions)],
            axis=0,
        )
        if inside.any() and not inside.all():
            ax.contour(
                us,
                vs,
                inside.reshape(_PIXELS, -1),
                [0.5],
                colors="black",
                linewidths=0.7,
                linestyles="dashed",
            )
        if len(decides := np.argwhere((chosen == i) & covered)):
            row, column = _clearest(decides, taken)
            badge = {"boxstyle": "round", "facecolor": "white"}
            ax.text(
                us[column],
                vs[row],
                f"rule {i + 1}",
                ha="center",
                va="center",
                size=8,
                bbox=badge,
                zorder=4,
            )
    if len(model.classes) <= 12:
        legend_below(ax, 3)
    ax.set(xlim=(us[0], us[-1]), ylim=(vs[0], vs[-1]), title=label(model._title))
    return ax


def _axis(axis: Any, known: Attribute, values: Floats) -> Floats:
    """Label an axis, and return the values at its pixels."""
    axis.set_label_text(label(known.name))
    if known.kind == "category":
        axis.set_ticks(range(len(known.categories)), list(map(label, known.categories)))
        return np.linspace(-0.49, len(known.categories) - 0.51, _PIXELS)
    if np.isnan(values).all():
        raise InputError(f"column {known.name!r} has no values to draw")
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    if known.kind == "date":
        ticks = np.linspace(low, high, 3)
        axis.set_ticks(ticks, [str(to_date(tick).date()) for tick in ticks])
    margin = (high - low) / 20 or 1
    return np.linspace(low - margin, high + margin, _PIXELS)


def _clearest(region: Ints, taken: Ints) -> Ints:
    """The pixel of a region that is farthest from its ends and from every row, for a wide badge."""
    spots, shape = region[:: 1 + len(region) // 500], np.array([1, 0.45])
    to_ends = (np.minimum(spots - region.min(axis=0), region.max(axis=0) - spots) * shape).min(
        axis=1
    )
    to_rows = (np.abs(spots[:, None] - taken) * shape).max(axis=2).min(axis=1)
    return np.asarray(spots[(np.minimum(to_ends, to_rows) + to_ends / 100).argmax()])


def _typical(known: Attribute, values: Floats) -> float:
    present = values[~np.isnan(values)]
    if not len(present):
        return np.nan
    return float(
        Counter(present.tolist()).most_common(1)[0][0]
        if known.kind == "category"
        else np.median(present)
    )

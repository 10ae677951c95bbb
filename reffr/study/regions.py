"""Plot a model's rules and decision regions over two columns."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.data.attributes import Attribute
from reffr.data.cells.dates import to_date
from reffr.data.cells.spelling import indices_in
from reffr.data.column_types import encode_column, infer_column
from reffr.data.from_memory import as_dataset
from reffr.errors import InputError
from reffr.model.alignment import match_columns, values_of
from reffr.model.model import Model
from reffr.study.canvas import COLOURS, MARKERS, axes, label, legend_below
from reffr.study.tables import two_attributes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PIXELS = 240
_LABEL_CORNERS = np.array([(-6, -12), (-6, 12), (6, -12), (6, 12)])  # in pixels from its centre
_MAX_NUMBERED = 12  # the first rules get their number on the picture


def plot_rules(
    model: Model,
    data: Any,
    *,
    labels: Any = None,
    attributes: Sequence[str | int] | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Plot on `ax` the rows, a model's rules as dashed boxes, and its decision regions as tints.

    data, labels: the rows to draw and their labels, as `fit` takes them
    attributes: two columns, by default those that the rules use most. Any other column is held
        at its median or its commonest category.

    The tint is paler where no rule matches. A vote's rule is outlined where its degree is 0.5.
    """
    data = as_dataset(data, labels)
    columns, _ = match_columns(model.schema, data)
    plane = _plane(model, list(columns), attributes)
    known = {name: scale.expected for name, scale in model.scales.items()}
    values = dict(values_of(model.schema, model.scales, data))
    for name in plane:
        known[name] = known.get(name) or infer_column(data, columns[name])[0]
        values[name] = encode_column(data, columns[name], known[name])

    ax = axes(ax)
    across, up = plane
    us, vs = _axis(ax.xaxis, known[across], values[across]), _axis(ax.yaxis, known[up], values[up])
    grid = {name: np.full(_PIXELS**2, _typical(known[name], v)) for name, v in values.items()}
    for name, line in zip(plane, np.meshgrid(us, vs)):
        grid[name] = np.rint(line.ravel()) if known[name].kind == "category" else line.ravel()
    picture = _Picture(ax, us, vs, values[across], values[up])
    decided = model.predictor.decide(grid, _PIXELS**2)

    truth = np.array(indices_in(model.classes.tolist(), data.labels.tolist()))
    for i, name in enumerate(model.classes.tolist()):
        picture.tint(i, decided.labels == i, decided.covered)
        picture.scatter(i, label(name), truth == i)
    boxes = [rule.degrees(grid, _PIXELS**2) >= 0.5 for rule in model.rules[:_MAX_NUMBERED]]
    overlap = np.sum(boxes, axis=0)
    for i, (rule, box) in enumerate(zip(model.rules, boxes)):
        picture.outline(box, 0.7, "dashed")
        decides = box & (decided.rules == i) & (decided.covered | rule.is_else)
        picture.badge(f"rule {i + 1}", decides if decides.any() else box, overlap)
    if len(model.classes) <= 12:
        legend_below(ax, 3)
    ax.set(xlim=(us[0], us[-1]), ylim=(vs[0], vs[-1]), title=label(model.title))
    return ax


class _Picture(NamedTuple):
    """Axes with a grid of pixels. A region is a flat boolean mask over that grid."""

    ax: "Axes"
    us: Floats  # the grid's horizontal coordinates
    vs: Floats  # the grid's vertical coordinates
    u: Floats  # the rows' horizontal coordinates
    v: Floats  # the rows' vertical coordinates

    def tint(self, class_index: int, region: Mask, covered: Mask) -> None:
        colour = COLOURS[class_index % len(COLOURS)]
        for part, alpha in ((region & covered, 0.35), (region & ~covered, 0.12)):
            if part.any():
                pixels = part.reshape(_PIXELS, -1)
                self.ax.contourf(self.us, self.vs, pixels, [0.5, 1.5], colors=[colour], alpha=alpha)
        self.outline(region, 1.2, "solid")

    def outline(self, region: Mask, width: float, style: Literal["solid", "dashed"]) -> None:
        if region.any() and not region.all():
            pixels = region.reshape(_PIXELS, -1)
            self.ax.contour(
                self.us, self.vs, pixels, [0.5], colors="black", linewidths=width, linestyles=style
            )

    def scatter(self, class_index: int, name: str, rows: Mask) -> None:
        self.ax.scatter(
            self.u[rows],
            self.v[rows],
            s=24,
            marker=MARKERS[class_index % len(MARKERS)],
            color=COLOURS[class_index % len(COLOURS)],
            edgecolors="black",
            linewidths=0.5,
            label=name,
            zorder=3,
        )

    def badge(self, text: str, region: Mask, overlap: Ints) -> None:
        """Write a label inside a region. `overlap` counts the rules that match at each pixel."""
        if region.any():
            depth = np.where(region, overlap, 0).reshape(_PIXELS, -1)
            edges = np.argwhere(np.any(np.gradient(np.pad(depth, 1)), axis=0)) - 1
            for u, v in (earlier.get_position() for earlier in self.ax.texts):
                centre = np.searchsorted(self.vs, v), np.searchsorted(self.us, u)
                edges = np.r_[edges, _LABEL_CORNERS + centre]
            rows = np.c_[np.searchsorted(self.vs, self.v), np.searchsorted(self.us, self.u)]
            line, column = _clearest(depth, edges, rows)
            frame = {"boxstyle": "round", "facecolor": "white"}
            u, v = self.us[column], self.vs[line]
            self.ax.text(u, v, text, ha="center", va="center", size=8, bbox=frame, zorder=4)


def _plane(model: Model, names: list[str], attributes: Sequence[str | int] | None) -> list[str]:
    """Return the names of the two columns to draw."""
    if attributes is None:
        uses = Counter(c.column for rule in model.rules for c in rule.conditions)
        most_used = sorted(names, key=lambda name: -uses[name])
        attributes = sorted((most_used * 2)[:2], key=names.index)
    return [names[a] for a in two_attributes(names, attributes)]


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


def _clearest(depth: Ints, edges: Ints, rows: Ints) -> Ints:
    """Return a pixel of a region that is far from every edge and row, and in few rules' boxes.

    depth: the number of rules that match at each pixel of the region, and 0 outside it
    edges, rows: pixels × 2, a line and a column for each
    """
    spots = np.argwhere(depth)[:: 1 + np.count_nonzero(depth) // 500]
    weights = np.array([1, 0.45])  # a horizontal gap counts for less, since the label is wide
    to_edges, to_rows = (
        (np.abs(spots[:, None] - np.unique(taken // 2 * 2, axis=0)) * weights).max(2).min(1)
        for taken in (edges, rows)
    )
    room = np.minimum(to_edges, to_rows) + to_edges / 4
    return np.asarray(spots[(room / depth[*spots.T]).argmax()])


def _typical(known: Attribute, values: Floats) -> float:
    """Return a column's median, or its commonest category."""
    present = values[~np.isnan(values)]
    if not len(present):
        return np.nan
    if known.kind == "category":
        return float(Counter(present.tolist()).most_common(1)[0][0])
    return float(np.median(present))

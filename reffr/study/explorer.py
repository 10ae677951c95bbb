"""A figure in which the mouse chooses a row, moves it, and sets B and α."""

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from reffr.common.display import count
from reffr.data.training_set import Columns
from reffr.errors import InputError
from reffr.model.reducts import kept_rows
from reffr.study.canvas import axes, label
from reffr.study.explorer_frame import draw_frame
from reffr.study.tables import exact_table, instance
from reffr.theory.table import Table, decision_table, require_minimum

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_ROWS, MAX_ATTRIBUTES = 1000, 40  # each step redraws all, and each attribute has a tick box
_REACH, _JITTER = 15, 3  # pixels: a click this near chooses a row, and a shorter drag is a click
_HELP = "Click a row to choose it, and drag it to move it."
_INLINE_HELP = "For the mouse, install ipympl and run  %matplotlib widget  first."

# Row 0 needs both attributes, and each takes some enemies out of its key set.
PLANE_EXAMPLE = decision_table(
    rows=[
        *([0.3, 0.35], [0.15, 0.15], [0.45, 0.2], [0.1, 0.55]),
        *([0.6, 0.5], [0.2, 0.85], [0.45, 0.95], [0.85, 0.25], [0.8, 0.8], [0.95, 0.55]),
    ],
    labels=["yes"] * 4 + ["no"] * 6,
)


def explore(
    table: Any = None, x: int = 0, *, labels: Any = None, categorical: Columns = ()
) -> "Explorer":
    """Open a figure of a row's rule and key set that answers the mouse. It needs the extra `plot`.

    In a script it returns when the window is closed. In a notebook, use `%matplotlib widget`.

    table, labels: a `theory.Table`, a path, or any table and labels that `fit` takes. With none, a
        small example. The first two attributes are drawn, and all of them count.
    x, categorical: the row that is chosen at first, and the columns to take as categories
    """
    exact, names = exact_table(PLANE_EXAMPLE if table is None else table, labels, None, categorical)
    if len(exact.U) > MAX_ROWS or len(exact.C) > MAX_ATTRIBUTES:
        size = f"{count(len(exact.U), 'row')} and {count(len(exact.C), 'attribute')}"
        limits = f"{MAX_ROWS:,} and {MAX_ATTRIBUTES}"
        raise InputError(f"the table has {size}, and the explorer takes {limits}: take a part")
    require_minimum(exact, "the explorer, which draws a rule as a box,")
    kept_rows(exact)  # a table that the engine refuses should open no window
    explorer = Explorer(exact, names, instance(exact, x))
    if explorer.has_window:
        from matplotlib import pyplot

        pyplot.show()
    return explorer


class Explorer:
    """What `explore` shows, as it now stands.

    figure, ax: matplotlib's figure, and the plane that holds the rows, in scaled units
    table, x, B: the `theory.Table`, the chosen row, and the ticked attributes
    """

    def __init__(self, table: Table, names: list[str], x: int) -> None:
        self.table, self.x, self.B = table, x, frozenset([0])
        self._names, self._plane = names, [0, min(1, len(names) - 1)]
        self._pressed: Any = None  # the event that began a drag
        self.ax: Axes = axes(None)
        self.figure: Any = self.ax.figure
        self._add_widgets()
        for name in ("button_press_event", "motion_notify_event", "button_release_event"):
            # matplotlib holds a method weakly, but a function keeps the explorer alive.
            self.figure.canvas.mpl_connect(name, lambda event: self._on_mouse(event))
        self._draw()

    @property
    def has_window(self) -> bool:
        """Whether matplotlib's backend can show the figure and report the mouse."""
        from matplotlib.backend_bases import FigureManagerBase

        return type(self.figure.canvas.manager) is not FigureManagerBase

    def _add_widgets(self) -> None:
        from matplotlib import get_backend
        from matplotlib.widgets import CheckButtons, Slider

        figure, names = self.figure, self._names
        figure.set_layout_engine("none")
        figure.set_size_inches(12, 6.4)
        self.ax.set_position((0.21, 0.24, 0.37, 0.69))
        figure.text(0.395, 0.96, _INLINE_HELP if "inline" in get_backend() else _HELP, ha="center")
        self._text = figure.text(0.61, 0.93, "", va="top", linespacing=1.35)

        height = min(0.05 * len(names), 0.85)
        boxes = figure.add_axes((0.005, 0.9 - height, 0.14, height), frame_on=False)
        boxes.set_title("attributes in B", loc="left")
        texts, ticked = [label(name[:20]) for name in names], [a in self.B for a in self.table.C]
        self._boxes = CheckButtons(boxes, texts, ticked)
        self._boxes.on_clicked(self._on_tick)

        track, alpha = figure.add_axes((0.72, 0.03, 0.22, 0.04)), float(self.table.alpha)
        self._slider = Slider(track, "alpha", 0, 0.99, valinit=alpha, valstep=0.01, valfmt="%.2f")
        self._slider.on_changed(self._on_slide)

    def _on_tick(self, _: str | None) -> None:
        self.B = frozenset(np.flatnonzero(self._boxes.get_status()).tolist())
        self._draw()

    def _on_slide(self, alpha: float) -> None:
        self.table = replace(self.table, alpha=_in_hundredths(alpha))
        self._draw()

    def _on_mouse(self, event: Any) -> None:
        if event.name == "button_release_event" or self.figure.canvas.widgetlock.locked():
            self._pressed = None  # the toolbar holds the lock while it zooms or pans
        elif event.name == "button_press_event":
            self._choose(event)
        elif self._pressed is not None:
            self._drag(event)

    def _choose(self, event: Any) -> None:
        gaps = np.hypot(*(self.ax.transData.transform(self._points) - (event.x, event.y)).T)
        if event.button == 1 and gaps.min() <= _REACH:
            # Of rows that lie on one another, the chosen one stays chosen.
            self.x = self.x if gaps[self.x] == gaps.min() else int(gaps.argmin())
            self._pressed, self._has_moved = event, False
            self._draw()

    def _drag(self, event: Any) -> None:
        way = np.hypot(event.x - self._pressed.x, event.y - self._pressed.y)
        self._has_moved = self._has_moved or way > _JITTER
        rows, row = list(self.table.rows), list(self.table.rows[self.x])
        place = self.ax.transData.inverted().transform((event.x, event.y)).clip(0, 1)
        for a, value in reversed(list(zip(self._plane, place))):
            if isinstance(row[a], Fraction):  # a category or a blank stays where it is
                row[a] = _in_hundredths(value)
        if self._has_moved and tuple(row) != rows[self.x]:
            rows[self.x] = tuple(row)
            self.table = replace(self.table, rows=tuple(rows))
            self._draw()

    def _draw(self) -> None:
        self.ax.clear()
        self._points, text = draw_frame(
            self.ax, self.table, self._names, self.x, self._plane, self.B
        )
        self._text.set_text(text)
        self.figure.canvas.draw_idle()


def _in_hundredths(value: float) -> Fraction:
    return Fraction(round(100 * value), 100)

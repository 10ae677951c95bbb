"""Colours and helpers for the figures. Shape and line style carry meaning; colour repeats it."""

from typing import TYPE_CHECKING, Any

from reffr.common.display import show
from reffr.errors import missing_extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's palette for colour-blind readers
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#F0E442")
BLUE, VERMILION = COLOURS[0], COLOURS[3]
MARKERS = "o^sDvP*X<>"


def axes(ax: "Axes | None", projection: str | None = None) -> "Axes":
    """Return the user's axes, or create new ones if `ax` is None."""
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError:
        raise missing_extra("matplotlib", "plot") from None
    return pyplot.figure(figsize=(5.4, 4.4), layout="constrained").add_subplot(
        projection=projection
    )


def label(value: object) -> str:
    """Escape a user's text, so that matplotlib neither typesets $x$ nor hides a name like _x."""
    text = show(value).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def legend_below(ax: "Axes", columns: int, **style: Any) -> None:
    ax.legend(
        loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=columns, frameon=False, **style
    )

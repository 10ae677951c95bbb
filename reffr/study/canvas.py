"""What the figures share. Shape and line style carry the meaning, and colour only repeats it."""

from typing import TYPE_CHECKING

from reffr.common.display import show
from reffr.errors import missing_extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's palette for colour-blind readers
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#F0E442")
BLUE, VERMILION = COLOURS[0], COLOURS[3]
MARKERS = "o^sDvP*X<>"


def axes(ax: "Axes | None", projection: str | None = None) -> "Axes":
    """The user's axes, or else new ones."""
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
    """A user's text, safe from matplotlib's formulas and from its hiding of names like _x."""
    text = show(value).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def legend_below(ax: "Axes", columns: int) -> None:
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=columns, frameon=False)

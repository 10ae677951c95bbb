"""The bar chart of candidates' scores in an animation frame."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from reffr.study.canvas import BLUE, label
from reffr.study.neighbourhood import short

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_BARS = 8


def draw_scores(
    ax: "Axes",
    scores: Mapping[int, Fraction | int],
    chosen: int | None,
    name: Callable[[int], str],
    title: str,
) -> None:
    """Draw the best scores as bars from the top down, with the chosen candidate's bar filled."""
    best = sorted(scores, key=lambda k: (-scores[k], k))[:MAX_BARS]
    lengths, places = [float(scores[k]) for k in best], range(len(best))
    faces = [BLUE if k == chosen else "white" for k in best]
    bars = ax.barh(places, lengths, 0.6, color=faces, edgecolor="black")
    ax.bar_label(bars, [short(Fraction(scores[k])) for k in best], padding=3)
    ax.set_yticks(places, [label(name(k)) for k in best])
    for k, tick in zip(best, ax.get_yticklabels()):  # a score of 0 has no bar to fill
        tick.set_fontweight("bold" if k == chosen else "normal")
    ax.set(xlim=(0, 1.35 * max(lengths) or 1), ylim=(max(len(best), 4) - 0.4, -0.6), xticks=[])
    ax.spines["bottom"].set_visible(False)
    ax.set_title(title, size=9)
    if len(scores) > MAX_BARS:
        ax.set_xlabel(f"the best {MAX_BARS} of {len(scores)}")

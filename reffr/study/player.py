"""The matplotlib animation of a trace. Importing this module needs matplotlib."""

import re
from textwrap import fill

from matplotlib import rc_context
from matplotlib.animation import FuncAnimation
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from reffr.study.canvas import label
from reffr.study.captions import caption
from reffr.study.extraction_frame import draw_extraction
from reffr.study.reduction_frame import draw_reduction
from reffr.study.steps import Trace

# matplotlib's player fetches a font for its buttons, which are blank offline. We use words.
_FONT = re.compile(r"<link[^>]*font-awesome[^>]*>")
_ICON = re.compile(r'<i class="fa fa-([^"]*)"></i>')
_BUTTONS = {
    "minus": "slower",
    "fast-backward": "first",
    "step-backward": "back",
    "play fa-flip-horizontal": "reverse",
    "pause": "pause",
    "play": "play",
    "step-forward": "next",
    "fast-forward": "last",
    "plus": "faster",
}
_STYLE = "<style>.animation .anim-buttons button { width: auto; padding: 2px 8px }</style>"


class Player(FuncAnimation):
    """A trace's animation. Its figure bypasses pyplot, so a notebook shows no extra image."""

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.figure = Figure(figsize=(8, 4.4), dpi=100)
        frames = len(trace.steps)
        interval = 2500 if frames <= 20 else 500  # in milliseconds
        super().__init__(self.figure, self.draw, frames, init_func=list, interval=interval)

    def draw(self, index: int) -> list[Artist]:
        """Draw one step on `figure`."""
        figure, trace = self.figure, self.trace
        figure.clear()
        with rc_context({"font.size": 9, "axes.spines.top": False, "axes.spines.right": False}):
            figure.text(0.02, 0.97, label(trace.title), va="top", size=10, weight="bold")
            figure.text(0.98, 0.02, f"{index + 1} / {len(trace.steps)}", ha="right")
            figure.text(0.02, 0.91, fill(label(caption(trace, index)), 100), va="top", size=10)
            draw = draw_extraction if trace.consistence is None else draw_reduction
            draw(figure, trace, index)
        return []

    def _repr_html_(self) -> str:
        return self.html()

    def html(self) -> str:
        """Return `to_jshtml`'s player with every frame embedded, and with nothing to download."""
        with rc_context({"animation.embed_limit": 1024}):  # past 20 MB, it would drop frames
            html = self.to_jshtml(default_mode="once")
        html = _ICON.sub(lambda icon: _BUTTONS.get(icon[1], icon[1]), html)
        return _FONT.sub("", html) + _STYLE

    def __del__(self) -> None:
        """Suppress matplotlib's warning of an unshown animation: a user may want one frame."""

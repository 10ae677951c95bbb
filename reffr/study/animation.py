"""Animate a trace, and save the animation as a file."""

import os
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from reffr.common.file_bytes import write_file
from reffr.errors import InputError, missing_extra
from reffr.study.steps import Trace

if TYPE_CHECKING:
    from reffr.study.player import Player

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><title>{title}</title></head>
<body style="font-family: sans-serif">{player}</body>
</html>
"""


def animate(trace: Trace) -> "Player":
    """Return a matplotlib animation of a trace, a frame a step. A notebook shows it as a player.

    A reduction shows the enemies leaving the key set, and the scores of the candidates. An
    extraction shows its rules and the rows that they cover.
    """
    if not isinstance(trace, Trace):
        raise InputError(f"animate needs what study.trace returns, not a {type(trace).__name__}")
    if not trace.steps:
        raise InputError("there is no step to animate: no row of this table has a rule")
    _require_matplotlib()
    from reffr.study.player import Player

    return Player(trace)


def check_output(path: str | os.PathLike[str]) -> None:
    """Refuse a path that `save` could not write. Call this before the slow tracing and drawing."""
    file = Path(path)
    if file.suffix.lower() not in (".html", ".gif"):
        raise InputError(f"an animation is saved as .html or .gif, not as {os.fspath(path)!r}")
    if os.path.isdir(file):
        raise InputError(f"{file} is a folder: choose another name")
    if not os.path.isdir(file.parent):
        raise InputError(f"there is no folder {file.parent} to save {file.name} in")
    _require_matplotlib()


def save(player: "Player", path: str | os.PathLike[str]) -> None:
    """Write a GIF or a self-contained HTML page, according to the path's suffix."""
    check_output(path)
    file = Path(path)
    if file.suffix.lower() == ".gif":
        with TemporaryDirectory() as folder:  # matplotlib writes only to a path
            player.save(Path(folder, file.name), writer="pillow")
            write_file(path, Path(folder, file.name).read_bytes())
    else:
        page = _PAGE.format(title=escape(player.trace.title), player=player.html())
        write_file(path, page.encode(errors="replace"))


def _require_matplotlib() -> None:
    try:
        import matplotlib.animation  # noqa: F401
    except ImportError:
        raise missing_extra("matplotlib", "plot") from None

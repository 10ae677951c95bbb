"""Values as text for people. What came from a user's file stays text, wherever it is shown."""

import re
import shutil
import sys
from collections.abc import Iterable, Sequence
from datetime import datetime

import numpy as np

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_CONSOLE_ENCODING = getattr(sys.stdout, "encoding", None)  # before any command changes it


def show(value: object) -> str:
    """A value as text that is safe on a terminal."""
    if value is None:
        return "missing"
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, float):
        if 1e-9 < abs(value) < 1e16:
            return np.format_float_positional(value, trim="-")
        return repr(float(value) + 0.0).removesuffix(".0")
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], str(value))


def for_console(text: str) -> str:
    """Text to be printed. For a console that lacks …, ≤ or ≥, they are spelled in ASCII."""
    try:
        for encoding in (_CONSOLE_ENCODING, getattr(sys.stdout, "encoding", None)):
            "…≤≥".encode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        return in_plain_signs(text)
    return text


def in_plain_signs(text: str) -> str:
    return text.replace("…", "..").replace("≤", "<=").replace("≥", ">=")


def count(number: float, noun: str) -> str:
    """A number of things, such as "1,200 rows". Weighted rows need not be whole."""
    figure = f"{number:,.0f}" if number % 1 == 0 or number >= 100 else f"{number:.3g}"
    return f"{figure} {noun}{'' if number == 1 else 'es' if noun.endswith('s') else 's'}"


def percent(share: float, places: int | None = None) -> str:
    """With so many places: by default tenths near either end. Only a certainty is 0% or 100%."""
    if places is None:
        places = 0 if 0.0995 <= share < 0.99 or share in (0, 1) else 1
    least = 10.0 ** -(places + 2)
    if 0 < share < least:
        return f"<{least:.{places}%}"
    return f">{1 - least:.{places}%}" if 1 - least < share < 1 else f"{share:.{places}%}"


def console_width() -> int | None:
    """The columns of the terminal, if the output goes to one."""
    is_terminal = getattr(sys.stdout, "isatty", None)
    return shutil.get_terminal_size().columns if is_terminal and is_terminal() else None


def list_briefly(items: Iterable[object], most: int = 12) -> str:
    """The first items with commas between them, and how many more there are."""
    texts = [str(item) for item in items]
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def text_table(heads: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """Aligned columns, for a terminal."""
    lines = [list(map(show, row)) for row in (heads, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def html_table(caption: str, heads: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """A table for a notebook, with every cell escaped."""

    def element(tag: str, value: object) -> str:
        text = show(value).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return f'<{tag} style="text-align:left">{text}</{tag}>'

    lines = ["".join(element("th", head) for head in heads)]
    lines += ["".join(element("td", cell) for cell in row) for row in rows]
    body = "".join(f"<tr>{line}</tr>\n" for line in lines)
    # The classes keep a notebook from typesetting what stands between two dollar signs.
    opening = '<table class="tex2jax_ignore mathjax_ignore">'
    return f"{opening}{element('caption', caption)}\n{body}</table>"


def csv_cell(value: object) -> str:
    """With an apostrophe before whatever a spreadsheet would run as a formula."""
    text = show(value)
    risky = re.match(r"\s*[=@+-].", text) and not re.fullmatch(r"[+-][0-9.]+(e[+-]?[0-9]+)?", text)
    return f"'{text}" if risky else text

"""Format values for people, escaping whatever a terminal, browser or spreadsheet would run."""

import re
import shutil
import sys
from collections.abc import Iterable, Sequence
from datetime import datetime

import numpy as np

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
# Where a formula starts. In many countries a spreadsheet starts a new cell after each semicolon.
_FORMULA = re.compile(
    r'(^(?=\s*[=@+-].)|;(?=[\s"]*[=@+-]))(?![+-][0-9.]+(?:e[+-]?[0-9]+)?$)',
)
_CONSOLE_ENCODING = getattr(sys.stdout, "encoding", None)  # before any command changes it


def show(value: object) -> str:
    """Format a value as text, with control characters escaped."""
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
    """Return the text, with …, ≤ and ≥ spelled in ASCII if the console cannot encode them."""
    try:
        for encoding in (_CONSOLE_ENCODING, getattr(sys.stdout, "encoding", None)):
            "…≤≥".encode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        return in_plain_signs(text)
    return text


def in_plain_signs(text: str) -> str:
    return text.replace("…", "..").replace("≤", "<=").replace("≥", ">=")


def figure(number: float) -> str:
    """Format a number of rows, which need not be whole if they are weighted."""
    return f"{number:,.0f}" if number % 1 == 0 or number >= 100 else f"{number:.3g}"


def count(number: float, noun: str) -> str:
    """Format a number with its noun, as in "1,200 rows"."""
    return f"{figure(number)} {noun}{'' if number == 1 else 'es' if noun.endswith('s') else 's'}"


def percent(share: float, places: int | None = None) -> str:
    """Format a share as a percentage, never rounding to 0% or 100%.

    places: the decimal places; by default one below 10% and from 99%, and otherwise none
    """
    if places is None:
        places = 0 if 0.0995 <= share < 0.99 or share in (0, 1) else 1
    least = 10.0 ** -(places + 2)
    if 0 < share < least:
        return f"<{least:.{places}%}"
    return f">{1 - least:.{places}%}" if 1 - least < share < 1 else f"{share:.{places}%}"


def console_width() -> int | None:
    """Return the terminal's width in characters, or None if the output is not a terminal."""
    is_terminal = getattr(sys.stdout, "isatty", None)
    return shutil.get_terminal_size().columns if is_terminal and is_terminal() else None


def list_briefly(items: Iterable[object], most: int = 12) -> str:
    """Join the first `most` items with commas, and say how many more there are."""
    texts = [str(item) for item in items]
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def text_table(heads: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """Format a table as aligned columns of text."""
    lines = [list(map(show, row)) for row in (heads, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def html_table(caption: str, heads: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """Format a table as HTML for a notebook, with every cell escaped."""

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
    """Format a CSV cell, with an apostrophe before text that a spreadsheet would run."""
    return "" if value is None else _FORMULA.sub(lambda start: f"{start[0]}'", show(value))

"""Quoting the names, categories and labels in a rule, where they could otherwise be misread."""

import json
import re
from collections.abc import Iterable

from reffr.common.display import show
from reffr.data.cells.dates import parse_date
from reffr.data.cells.numerals import parse_number

_SIGNS = re.compile(r"""[,{}()<>=!≤≥"“#…:\\]|\.\.|^'| [+-][\d.]""")
_KEYWORDS = re.compile(r"(?<!\S)(if|and|or|then|else|is|in|not|missing)(?!\S)", re.I)


def spell(value: object, among: Iterable[object] = ()) -> str:
    """Return a category or a label as it is printed. `among` has the others of its column."""
    text = show(value)
    if not isinstance(value, str):
        return _quote(text) if _SIGNS.search(text) else text
    is_plain = text == value == " ".join(value.split()) != ""
    looks_like_a_number = any(not isinstance(other, str) and show(other) == text for other in among)
    is_risky = _SIGNS.search(text) or _KEYWORDS.search(text) or looks_like_a_number
    return text if is_plain and not is_risky else _quote(value)


def spell_name(name: str) -> str:
    """Return a column's name as it is printed. One that looks like a value is quoted too."""
    is_a_value = parse_number(name, ".") or parse_date(name, False) is not None
    return _quote(name) if is_a_value else spell(name)


def _quote(text: str) -> str:
    """Quote a text as JSON does, and escape whatever is unsafe on a terminal."""
    quoted = json.dumps(text, ensure_ascii=False)
    return "".join(c if show(c) == c and c not in "…≤≥" else f"\\u{ord(c):04x}" for c in quoted)

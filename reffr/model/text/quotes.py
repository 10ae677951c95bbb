"""Spelling the names, categories and labels in a rule, and finding the one that is spelled."""

import json
import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from typing import Any

from reffr.common.display import show
from reffr.data.cells.dates import parse_date
from reffr.data.cells.numerals import parse_number
from reffr.data.cells.spelling import fold
from reffr.errors import InputError
from reffr.model.text.tokens import Tokens, is_quoted, plain, source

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


def look_up(tokens: Tokens, known: Sequence[Any]) -> int | None:
    """Return the index of the known value that the tokens spell, exactly or else ignoring case."""
    text = plain(tokens)
    exact = [i for i, value in enumerate(known) if _as_text(value) == text]
    if exact:  # quotes tell the text "1" from the number 1
        return next((i for i in exact if isinstance(known[i], str) == is_quoted(tokens)), exact[0])
    spellings = {_loose(text), _loose(unquote(text))}
    alike = [i for i, value in enumerate(known) if _loose(_as_text(value)) in spellings]
    return alike[0] if len(alike) == 1 else None


def is_one_value(tokens: Tokens) -> bool:
    """Whether the tokens are as one value would be printed: quoted, or with no need to be."""
    return is_quoted(tokens) or spell(source(tokens)) == source(tokens)


def unknown(what: str, tokens: Tokens, known: Sequence[Any]) -> InputError:
    """Return the error for a word that is none of the known ones. It names the most similar."""
    text = plain(tokens)[:100]
    if not known:
        return InputError(f"there is no {what} {text!r}, nor any other")
    nearest = max(
        map(_as_text, known), key=lambda name: SequenceMatcher(None, fold(text), fold(name)).ratio()
    )
    return InputError(f"there is no {what} {text!r}. The nearest is {nearest!r}")


def unquote(text: str) -> str:
    return text[1:-1] if re.fullmatch("'.*'|‘.*’", text) else text


def _loose(text: str) -> str:
    return fold(re.sub("[“”]", "", text))


def _as_text(value: object) -> str:
    return value if isinstance(value, str) else show(value)


def _quote(text: str) -> str:
    """Quote a text as JSON does, and escape whatever is unsafe on a terminal."""
    quoted = json.dumps(text, ensure_ascii=False)
    return "".join(c if show(c) == c and c not in "…≤≥" else f"\\u{ord(c):04x}" for c in quoted)

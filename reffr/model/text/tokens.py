"""The tokens of a line of rules: quoted texts, signs, keywords and other words."""

import json
import re
from contextlib import suppress
from itertools import accumulate, takewhile
from typing import NamedTuple

QUOTED = r'(?<![^\s{(,=<>≤≥≠])(?:"(?:[^"\\]|\\.)*+"|“[^“”]*+”)'
_SIGN = r"<>|[<>=!]=|=[<>](?=\s)|[<>=≤≥≠(){}\[\],:…]|(?<!\.)\.{2,3}(?!\.)"
_KEYWORD = r"(?<![^\s)])(?:if|and|or|then|else|otherwise|is|not|in|between)(?![^\s({])"
_TOKEN = re.compile(rf"(?i){QUOTED}|(?P<key>{_SIGN}|{_KEYWORD})|(?:(?!{_SIGN})\S)+")
_SYNONYMS = {"≤": "<=", "≥": ">=", "≠": "!=", "<>": "!=", "==": "=", "…": "..", "...": ".."}
_SYNONYMS |= {"=<": "<=", "=>": ">="}  # only before a space, as `pay=<50K` may name a category


class Token(NamedTuple):
    source: str  # as it was typed
    key: str  # the usual spelling of a sign or a keyword, and empty for any other token
    space: str = " "  # before it, if any. A name or a value may run over several tokens


Tokens = list[Token]


def tokenize(line: str) -> Tokens:
    """Return the tokens of a line, up to any comment."""
    tokens = []
    for match in _TOKEN.finditer(line):
        key = (match["key"] or "").lower()
        space = "" if line[match.start() - 1 : match.start()].strip() else " "
        if space and match[0].startswith("#"):
            break
        tokens.append(Token(match[0], _SYNONYMS.get(key, key), space))
    return tokens


def keys(tokens: Tokens) -> list[str]:
    return [token.key for token in tokens]


def source(tokens: Tokens) -> str:
    """Return the text as it was typed, but with single spaces."""
    return "".join(token.space + token.source for token in tokens).strip()


def plain(tokens: Tokens) -> str:
    """Return the name or the value that the tokens spell, without its double quotes."""
    text = "".join(token.space + _unquoted(token.source) for token in tokens)
    return text.removeprefix(tokens[0].space) if tokens else ""


def is_quoted(tokens: Tokens) -> bool:
    return bool(re.fullmatch(QUOTED, source(tokens)))


def _unquoted(text: str) -> str:
    if not re.fullmatch(QUOTED, text):
        return text
    with suppress(ValueError):  # a backslash that escapes nothing is itself, as in curly quotes
        return str(json.loads(text, strict=False))
    return text[1:-1]


def split(tokens: Tokens, *separators: str) -> list[Tokens]:
    """Return the runs of tokens between those that have any of these keys."""
    cuts = [i for i, token in enumerate(tokens) if token.key in separators]
    return [tokens[start + 1 : end] for start, end in zip([-1, *cuts], [*cuts, len(tokens)])]


def partition(tokens: Tokens, key: str, last: bool = False) -> tuple[Tokens, Tokens]:
    """Return the tokens before and after the first, or the last, that has this key."""
    cuts = [i for i, token in enumerate(tokens) if token.key == key] or [len(tokens)]
    cut = cuts[-1 if last else 0]
    return tokens[:cut], tokens[cut + 1 :]


def unwrap(tokens: Tokens) -> Tokens:
    """Return the tokens without any round brackets that enclose them all."""
    opening = len(list(takewhile("(".__eq__, keys(tokens))))
    closing = len(list(takewhile(")".__eq__, reversed(keys(tokens)))))
    depths = list(accumulate((key == "(") - (key == ")") for key in keys(tokens)))
    pairs = max(0, min(opening, closing, *depths[opening : len(tokens) - closing]))
    return tokens[pairs : len(tokens) - pairs]

"""Normalise the text of cells, recognise missing values, and build arrays of cells."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

MISSING = frozenset({"?", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "<null>", "\\n"})
# These mean a missing value among numbers or dates, but can be a category, such as the label "-".
NO_QUANTITY = frozenset({"-", "--", "–", "—", ".", "none", "nil", "nat", "missing", "unknown"})
NO_QUANTITY |= {"#div/0!", "#name?", "#null!", "#num!", "#ref!", "#value!", "#spill!", "#calc!"}

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,17})(\.[0-9]+)?")
UNCALCULATED = "#UNCALCULATED"  # stands for a workbook's formula that has no value


class NumberCell(str):
    """A workbook's number as text with a decimal point. It never equals an ordinary string."""

    is_percent: bool  # whether it is shown as a percentage, as 0.14 is as 14%

    def __new__(cls, text: str, is_percent: bool = False) -> Self:
        cell = super().__new__(cls, text)
        cell.is_percent = is_percent
        return cell

    def __eq__(self, other: object) -> bool:
        alike = isinstance(other, NumberCell) and other.is_percent == self.is_percent
        return alike and super().__eq__(other)

    __hash__ = str.__hash__


def clean(text: str) -> str:
    """Strip stray spaces from a text, and normalise its accented letters to NFC."""
    if isinstance(text, NumberCell):
        return text
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ").strip("\ufeff\u200b")
    return text.strip().strip("\0")


def text_cell(text: str, missing: Collection[str] = MISSING) -> str | None:
    """Return the cleaned text, or None if it is empty or spells a missing value."""
    text = clean(text)
    return None if not text or text.lower() in missing else text


def fold(value: object) -> str:
    """Return a key for loose matching, equal for True and "TRUE", 3 and "3.0", "a b" and "A  B"."""
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", _normalised(str(value)).casefold())


def _normalised(text: str) -> str:
    """Return a text in Unicode's NFKC form, with single spaces, and no final full stop."""
    return re.sub(r"(?<=[^\W\d])\.$", "", " ".join(unicodedata.normalize("NFKC", text).split()))


def indices_in(known: Sequence[Any], cells: Sequence[Any]) -> list[int]:
    """Return each cell's index in `known`, or -1. A match by `fold` counts if it is unique."""
    cells = [str(cell) if isinstance(cell, str) else cell for cell in cells]  # of no subclass
    exact = {value: i for i, value in enumerate(known)}
    loose: dict[str, int] = {}
    for i, value in enumerate(known):
        loose[fold(value)] = -1 if fold(value) in loose else i
    return [-1 if c is None else exact[c] if c in exact else loose.get(fold(c), -1) for c in cells]


def category_indices(known: Sequence[Any], cells: Sequence[Any]) -> list[int]:
    """Return `indices_in`, but let True and False match yes and no, or 1 and 0 match them."""
    if all(isinstance(value, bool) for value in known):
        synonyms = {"1": "true", "0": "false", "yes": "true", "no": "false"}
    else:
        is_short = {"y", "n"} <= set(map(fold, known))
        synonyms = {"true": "y" if is_short else "yes", "false": "n" if is_short else "no"}
    others = indices_in(known, [synonyms.get(fold(cell)) for cell in cells])
    return [i if i >= 0 else other for i, other in zip(indices_in(known, cells), others)]


def commonest_spellings(cells: Sequence[Any], rows: Sequence[int]) -> list[Any]:
    """Return each cell as the commonest text that differs only in case or by `_normalised`.

    Case is kept where there is no word, but only single or doubled letters, as in a or AaBb.

    rows: how often each cell occurs
    """

    def key(text: str) -> str:
        text = _normalised(text)
        runs = re.findall(r"[^\W\d_]{2,}", text.casefold())
        return text.casefold() if any(run[::2] != run[1::2] for run in runs) else text

    keys = {cell: key(cell) for cell in cells if isinstance(cell, str)}
    # In a tie, the plainest spelling wins, whatever the order of the rows.
    ranked = sorted((n, c.isascii(), -len(c), c) for c, n in zip(cells, rows) if c in keys)
    best = {keys[cell]: cell for *_, cell in ranked}
    return [best[keys[cell]] if cell in keys else cell for cell in cells]


def type_labels(texts: Sequence[str | None]) -> NDArray[Any]:
    """Convert a file's labels to numbers if that loses nothing.

    "007" stays text, and so does "1.10" when "1.1" is also a label.
    """
    texts = [text and str(text) for text in texts]
    known = [text for text in texts if text is not None]
    if not all(_PLAIN_NUMBER.fullmatch(text) for text in known):
        return objects(texts)
    if not any(text.partition(".")[2].strip("0") for text in known):
        return narrow_type([text and int(text.partition(".")[0]) for text in texts])
    if len(set(map(float, known))) < len(known):
        return objects(texts)
    return narrow_type([text and float(text) for text in texts])


def objects(values: Sequence[Any]) -> NDArray[Any]:
    """Return a 1-D object array of the values, without numpy converting or unpacking them."""
    return np.fromiter(values, dtype=object, count=len(values))


def narrow_type(values: Sequence[Any]) -> NDArray[Any]:
    """Return a numeric or boolean array if all values have one such type, else an object array."""
    types = set(map(type, values))
    if len(types) == 1:
        (kind,) = types
        if kind in (bool, int, float) or issubclass(kind, np.number | np.bool_):
            with suppress(OverflowError):
                return np.array(values, dtype=kind)
    return objects(values)

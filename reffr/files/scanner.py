"""One column of a long file, read a batch at a time as a model's training column was.

`encode_column` defines what the cells mean. This gives the same values faster, and keeps the batches
consistent with each other.
"""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.data.attributes import Attribute
from reffr.data.cells.spelling import objects, text_cell
from reffr.data.column_types import conventions, encode_column
from reffr.data.dataset import Column, Dataset, Source
from reffr.errors import InputError

MOST_REMEMBERED = 50_000  # different cells of a column, so that memory stays bounded

_DIGITS = "0123456789+-.eE"
_PLAIN_NUMBERS = re.compile(r"[0-9+\-.eE]*")
_ISO_DATES = re.compile(
    r"(?:[1-9]\d{3}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?,|,)*+", re.A
)


class Scanner:
    """Reads one column, and remembers what its batches so far have settled.

    known: how the model read the column in training
    missing: the spellings of a missing value
    """

    def __init__(self, name: str, known: Attribute, source: Source, missing: Collection[str]):
        self.name, self.known, self.source, self.missing = name, known, source, missing
        self._remembered: dict[str, float] = {}
        # A spelling such as -999 would pass for a value in the quick ways of reading.
        self._missing_looks_plain = any(re.search(r"\d", spelling) for spelling in missing)

    def values(self, texts: Sequence[str], lines: Ints) -> Floats:
        """The values of the next batch. `lines` are the rows' lines in the file, for an error."""
        quick = None
        if not self._missing_looks_plain and self.known.kind != "category":
            with suppress(ValueError):
                quick = self._numbers(texts) if self.known.kind == "number" else self._dates(texts)
        return self._looked_up(texts, lines) if quick is None else quick

    def _numbers(self, texts: Sequence[str]) -> Floats | None:
        """The values if every cell is a plain number or missing, and otherwise None."""
        joined = "".join(texts)
        if "." in joined and self.source.decimal != ".":
            return None
        if "" in texts or not _PLAIN_NUMBERS.fullmatch(joined):
            odd = {text for text in set(texts) if not text or text.strip(_DIGITS)}
            if any(text_cell(text, self.missing) for text in odd):
                return None
            texts = ["nan" if text in odd else text for text in texts]
        values = np.fromiter(map(float, texts), float, len(texts))
        return None if (np.abs(values) >= 2**53).any() else values

    def _dates(self, texts: Sequence[str]) -> Floats | None:
        """The values if every cell is an ISO date with no zone, or empty, and otherwise None."""
        if not _ISO_DATES.fullmatch(",".join(texts) + ","):
            return None
        moments = np.array(texts, dtype="datetime64[us]")
        return np.where(np.isnat(moments), np.nan, moments.astype(np.int64))

    def _looked_up(self, texts: Sequence[str], lines: Ints) -> Floats:
        """The values of any cells, each different one being read once."""
        if len(self._remembered) > MOST_REMEMBERED:
            self._remembered.clear()
        new = [text for text in dict.fromkeys(texts) if text not in self._remembered]
        if new:
            try:
                self._remembered.update(zip(new, self._read(new, lines[: len(new)]).tolist()))
            except InputError:
                self._read(texts, lines)  # to raise it again with the right line
                raise
        return np.fromiter(map(self._remembered.__getitem__, texts), float, len(texts))

    def _read(self, texts: Sequence[str], lines: Ints) -> Floats:
        """The values of some cells, by `encode_column`.

        A decimal mark, order of day and month, or unit that they settle holds from here on.
        """
        column = Column(
            self.name,
            objects([text_cell(text, self.missing) for text in texts]),
            written=objects(texts),
        )
        data = Dataset((column,), None, lines, self.source)
        values = encode_column(data, column, self.known)
        self.source, unit = conventions(data, column, self.known)
        self.known = replace(self.known, unit=self.known.unit or unit)
        return values

"""Encode one column of a long file for prediction, a batch at a time.

`encode_column` defines what the cells mean. This gives the same values faster, and refuses what
it would refuse in the whole column.
"""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.data.attributes import Attribute
from reffr.data.cells.dates import parse_date
from reffr.data.cells.spelling import objects, text_cell
from reffr.data.column_types import encode_column
from reffr.data.dataset import Column, Dataset, Source
from reffr.data.quantities import as_number

MAX_CACHED = 50_000  # unique cells per column, so that memory stays bounded

_DIGITS = "0123456789+-.eE"
_PLAIN_NUMBERS = re.compile(r"[0-9+\-.eE]*")
_ISO_DATES = re.compile(
    r"(?:[1-9]\d{3}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?,|,)*+", re.A
)


class Scanner:
    """An encoder for one column, which caches the values of past batches.

    known: how the model read the column in training
    missing: the spellings of a missing value
    """

    def __init__(self, name: str, known: Attribute, source: Source, missing: Collection[str]):
        self.name, self.known, self.source, self.missing = name, known, source, missing
        self._cache: dict[str, float] = {}
        # The first text of each `_form`, with its line. Each batch is read together with these.
        self._examples: dict[object, tuple[str, int]] = {}
        # The fast paths would take a missing-value marker such as -999 for a number.
        self._missing_looks_plain = any(re.search(r"\d", spelling) for spelling in missing)

    def values(self, texts: Sequence[str], lines: Ints) -> Floats:
        """Encode the next batch. `lines` are the rows' line numbers, for error messages."""
        quick = None
        if not self._missing_looks_plain and self.known.kind != "category":
            with suppress(ValueError):
                quick = self._numbers(texts) if self.known.kind == "number" else self._dates(texts)
        return self._cached_values(texts, lines) if quick is None else quick

    def _numbers(self, texts: Sequence[str]) -> Floats | None:
        """Return the values if every cell is a plain number or missing, and otherwise None."""
        joined = "".join(texts)
        usual = "," if self.known.decimal_comma else self.source.usual_decimal
        if self.known.clock or ("." in joined and (self.source.decimal or usual) != "."):
            return None
        if "" in texts or not _PLAIN_NUMBERS.fullmatch(joined):
            odd = {text for text in set(texts) if not text or text.strip(_DIGITS)}
            if any(text_cell(text, self.missing) for text in odd):
                return None
            texts = ["nan" if text in odd else text for text in texts]
        values = np.fromiter(map(float, texts), float, len(texts))
        return None if (np.abs(values) >= 2**53).any() else values

    def _dates(self, texts: Sequence[str]) -> Floats | None:
        """Return the values if every cell is empty or an ISO date with no zone, else None."""
        if not _ISO_DATES.fullmatch(",".join(texts) + ","):
            return None
        moments = np.array(texts, dtype="datetime64[us]")
        return np.where(np.isnat(moments), np.nan, moments.astype(np.int64))

    def _cached_values(self, texts: Sequence[str], lines: Ints) -> Floats:
        """Encode any cells, parsing each unique text once and caching its value."""
        if len(self._cache) > MAX_CACHED:
            self._cache.clear()
        new: dict[str, int] = {}
        for text, line in zip(texts, lines.tolist()):
            if text not in self._cache:
                new.setdefault(text, line)
        if new:
            values = self._read([*self._examples.values(), *new.items()])
            self._cache.update(zip(new, values[len(self._examples) :].tolist()))
        for text, line in new.items() if self.known.kind != "category" else ():
            self._examples.setdefault(self._form(text.strip()), (text, line))
        return np.fromiter(map(self._cache.__getitem__, texts), float, len(texts))

    def _read(self, cells: list[tuple[str, int]]) -> Floats:
        """Encode texts, each given with its line, by `encode_column`."""
        texts, lines = zip(*cells)
        read = objects([text_cell(text, self.missing) for text in texts])
        column = Column(self.name, read, written=objects(texts))
        data = Dataset((column,), None, np.array(lines), self.source)
        return encode_column(data, column, self.known)

    def _form(self, text: str) -> object:
        """Return which day orders or decimal marks a text fits, if they agree, and its unit."""
        if self.known.kind == "date":
            one, other = parse_date(text, True), parse_date(text, False)
            return one is None, other is None, one == other
        point, comma = as_number(text, "."), as_number(text, ",")
        return point and point[1], comma and comma[1], point == comma, point and not point[0]

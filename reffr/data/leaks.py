"""Columns and rows that give the answer away: ids, copies of the labels, counters, copied rows."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints
from reffr.data.cells.spelling import fold
from reffr.data.dataset import Column, Dataset

_ID = re.compile(r"(?i:(^|[\W_])(id|uuid|guid)$|[\W_]key$|^id[\W_])|[a-z](Id|ID)$")
MIN_ROWS = 20  # in fewer, a column may match the labels by chance
FEW_VALUES, FEW_ROWS = 20, 50  # a table within both, per column and in all, is of a few categories
MIN_COPIED = 0.02  # a smaller share of copied rows hardly moves a score
USUAL_COPIES = 5  # a row that chance would give so many copies will recur among new rows too


def is_named_like_an_id(column: Column) -> bool:
    return bool(_ID.search(column.name))


def fixes_the_class(column: Column, labels: Ints) -> bool:
    """Whether knowing a column's value spares nine tenths of the majority class's errors."""
    known = column.present()
    codes, labels = column.distinct[1][known], labels[known]
    pairs, rows = np.unique(np.c_[codes, labels], axis=0, return_counts=True)
    right = np.zeros(len(column.distinct[0]), dtype=np.int64)
    np.maximum.at(right, pairs[:, 0], rows)
    errors_without = len(labels) - np.bincount(labels).max(initial=0)
    return bool(10 * (len(labels) - right.sum()) < errors_without)


def copies_the_labels(data: Dataset, column: Column) -> bool:
    """Whether a column's cells, as written, equal the labels in every row. True equals 1."""

    def key(value: object) -> str:
        return {"true": "1", "false": "0"}.get(text := fold(value), text)

    cells = column.cells if column.written is None else column.written
    pairs = zip(cells, data.labels)
    return all(cell is not None and key(cell) == key(label) for cell, label in pairs)


def ranks_the_classes(values: Floats, labels: Ints) -> bool:
    """Whether some values are a run of whole numbers, along which the class seldom changes.

    A run rises or falls with the rows, or is consecutive in any order. A third of its numbers may
    be absent, as in a sample of the rows.
    """
    rows, order = len(values), np.argsort(values)
    if rows < MIN_ROWS or not np.isfinite(values).all() or (values % 1).any():
        return False
    halves = values[order] / 2  # halving prevents an overflow
    is_run = halves[-1] - halves[0] < 0.75 * rows or (abs(np.diff(order)) == 1).all()
    changes, shares = int(np.count_nonzero(np.diff(labels[order]))), np.bincount(labels) / rows
    by_chance = rows * float(1 - shares @ shares)
    separates = 0 < changes <= min(max(len(shares) - 1, by_chance / 4), by_chance / 2)
    return bool(is_run and np.diff(halves).all() and separates)


def copies(columns: Sequence[NDArray[Any]]) -> Ints:
    """Return for each row the first that equals it, or itself if chance explains equal rows.

    columns: a table's values, with its labels last
    """
    codes = [np.unique(column, return_inverse=True)[1] for column in columns]
    _, first, kind, sizes = np.unique(
        np.c_[*codes], axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    kind, rows = kind.ravel(), len(codes[0])
    shares = [np.bincount(own) / rows for own in codes[:-1]]
    # What chance would give, if the columns were independent.
    equal_pairs = rows * (rows - 1) * np.prod([own @ own for own in shares])
    equal_rows = rows * np.prod([own[code] for own, code in zip(shares, codes)], axis=0)
    is_copy = (sizes[kind] > 1) & (equal_rows < USUAL_COPIES)
    is_coarse = len(sizes) <= FEW_ROWS and max(map(len, shares)) <= FEW_VALUES
    if is_coarse or sizes @ (sizes - 1) <= 2 * equal_pairs or is_copy.mean() < MIN_COPIED:
        return np.arange(rows)
    return np.where(is_copy, first[kind], np.arange(rows))

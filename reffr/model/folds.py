"""The folds of a cross-validation. Rows that would give each other away stay in one fold."""

from collections.abc import Iterable
from random import Random
from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Ints, Mask
from reffr.common.display import count, show
from reffr.common.options import whole
from reffr.data.dataset import Column, Dataset, attribute_columns, locate
from reffr.data.from_memory import as_labels
from reffr.data.leaks import copies, is_named_like_an_id
from reffr.data.training_set import Training
from reffr.errors import InputError


class Folds(NamedTuple):
    """For each fold the rows to fit and the rows to test, as indices into a `Training`."""

    splits: list[tuple[Ints, Ints]]
    description: str


def make_folds(
    X: Any, data: Dataset, training: Training, folds: Any, groups: Any, seed: int
) -> Folds:
    """Return the folds that `evaluate` describes. `data` is the table X, with its labels."""
    named = {} if groups is None or groups is False else _named_groups(data, groups)
    if not isinstance(folds, str) and (hasattr(folds, "split") or isinstance(folds, Iterable)):
        return _given_folds(X, data, training, folds, next(iter(named.values()), None))
    rows, folds = len(training.labels), whole("folds", folds, 2)
    if folds > rows:
        raise InputError(f"folds: {folds} folds need {folds} rows, but the table has {rows}")
    if groups is None:
        ids = (c for c in attribute_columns(data) if is_named_like_an_id(c))
        # With fewer values than folds, such a column is a category.
        named = {
            f"the rows of each {c.name}": _codes(c) for c in ids if len(c.distinct[0]) >= folds
        }
    links = {what: codes[training.rows] for what, codes in named.items()}
    if groups is None:
        links["the copies of a row"] = copies([*training.values, training.labels])
    links = {what: codes for what, codes in links.items() if len(np.unique(codes)) < rows}
    group, together = _connected(list(links.values()), rows), show(" and ".join(links))
    sizes = np.bincount(group)
    if len(sizes) < folds or (groups is None and sizes.max() > 0.75 * rows):
        raise InputError(
            f"keeping {together} together leaves {count(len(sizes), 'group')}, the largest with "
            f"{sizes.max():,} of {rows:,} rows, which will not fill {folds} folds. Name the "
            "grouping with groups= (--groups), or turn it off with groups=False (--no-groups)"
        )
    fold = stratify(training.labels, folds, seed, group if links else None)
    splits = [(np.flatnonzero(fold != k), np.flatnonzero(fold == k)) for k in range(folds)]
    return Folds(
        splits, f"{folds} stratified folds{f' that keep {together} together' * bool(links)}"
    )


def stratify(labels: Ints, folds: int, seed: int, group: Ints | None = None) -> Ints:
    """Return each row's fold. The rows are shuffled, sorted by class, and dealt out in turn.

    group: each row's group, from 0. The groups then go whole, the largest first, each to the fold
        that has least of its classes.
    """
    generator = Random(seed)
    if group is None:
        order = np.lexsort((np.array([generator.random() for _ in labels]), labels))
        return np.argsort(order) % folds
    shares = np.zeros((group.max() + 1, labels.max() + 1))  # of each class's rows
    np.add.at(shares, (group, labels), 1 / np.bincount(labels)[labels])
    filled, fold = np.zeros((folds, shares.shape[1])), np.zeros(len(shares), dtype=np.int64)
    for i in np.lexsort((np.array([generator.random() for _ in shares]), -np.bincount(group))):
        fold[i] = np.lexsort((filled.sum(axis=1), filled @ shares[i]))[0]
        filled[fold[i]] += shares[i]
    return fold[group]


def _named_groups(data: Dataset, groups: Any) -> dict[str, Ints]:
    """Return each row's group as the user gave it, under its description."""
    if isinstance(groups, str | int):
        column = data.all_columns[locate(data, groups, "groups")]
        return {f"the rows of each {column.name}": _codes(column)}
    try:
        return {"the rows of each group": _codes(Column("", as_labels(groups, len(data))))}
    except InputError:
        raise InputError("groups must be a column, one value for each row, or False") from None


def _codes(column: Column) -> Ints:
    """Number a column's values. Each blank gets a number of its own."""
    cells, codes = column.distinct
    return np.where(column.present(), codes, len(cells) + np.arange(len(codes)))


def _connected(links: list[Ints], rows: int) -> Ints:
    """Return each row's group, given that rows with an equal code in any link belong together."""
    first = np.arange(rows)  # the least row that each is known to be joined to
    while True:
        before = first
        for codes in links:
            least = np.full(codes.max() + 1, rows)
            np.minimum.at(least, codes, first)
            first = least[codes][least[codes]]
        if (first == before).all():
            return np.unique(first, return_inverse=True)[1]


def _given_folds(
    X: Any, data: Dataset, training: Training, folds: Any, group: Ints | None
) -> Folds:
    """Check the splits of a scikit-learn splitter or a list, whose indices refer to `data`."""
    everyone, splits = np.arange(len(data)), []

    def mask(rows: Any) -> Mask:
        return np.isin(everyone, everyone[np.asarray(rows)])

    try:
        if hasattr(folds, "split"):
            table = everyone[:, None] if isinstance(X, Dataset | dict) else X
            folds = folds.split(table, Column("", data.labels).distinct[1], group)
        pairs = [(mask(train), mask(test)) for train, test in folds]
    except (TypeError, ValueError, IndexError) as error:
        raise InputError(f"folds must give (train, test) pairs of row indices: {error}") from None
    for number, (train, test) in enumerate(pairs, 1):
        unit, codes = ("row", everyone) if group is None else ("group", group)
        if np.isin(codes[test], codes[train]).any():
            raise InputError(f"folds: split {number} has one {unit} both to fit and to test")
        splits.append((np.flatnonzero(train[training.rows]), np.flatnonzero(test[training.rows])))
    if not splits or not all(len(rows) for split in splits for rows in split):
        raise InputError("folds: each split needs labelled rows to fit and to test")
    return Folds(splits, count(len(splits), "given fold"))

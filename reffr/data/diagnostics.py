"""Heuristics that drop useless columns, such as identifiers, and warn of likely mistakes."""

import re
import warnings
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from inspect import currentframe
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints
from reffr.common.display import count, list_briefly, show
from reffr.data import leaks
from reffr.data.attributes import Attribute, Scale
from reffr.data.cells.spelling import fold
from reffr.data.dataset import Column, Dataset
from reffr.errors import DataWarning, InputError

_COUNTER = re.compile(r"(?i)index|row|no\.?|nr\.?|#|unnamed: 0|key")
_FRACTION = re.compile(r"-?\d*[.,]\d+")
_TIME = re.compile(r"(?i)time|date|epoch|^ts$|_at$")
_BIRTH = re.compile(r"(?i)birth|(^|[\W_])(dob|born)($|[\W_])")
_ROLES = {
    "output": "the file declares it an output",
    "unused": "the file does not list it among its inputs",
    "index": "an identifier, as it holds the names of the rows",
    "aside": "a remark beside the table",
}


def warned(notes: list[str]) -> list[str]:
    """Issue a `DataWarning` for each note, at the line that called reffr, and return the notes."""
    level, frame = 1, currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("reffr."):
        level, frame = level + 1, frame.f_back
    for note in notes:
        warnings.warn(show(note), DataWarning, stacklevel=level)
    return notes


def require_aligned(given: Mapping[str, Any]) -> None:
    """Refuse pandas objects that have one index in different orders."""
    indexes = [(name, own.index) for name, own in given.items() if hasattr(own, "iloc")]
    for (first, order), (name, index) in product(indexes[:1], indexes[1:]):
        if not index.equals(order) and set(index) == set(order) and list(index) != list(order):
            raise InputError(
                f"{first} and {name} have the same index in different orders. To pair their rows "
                f"by index, pass {name}.loc[{first}.index]; by position, {name}.to_numpy()"
            )


def repeated(given: Sequence[str]) -> tuple[str, ...]:
    """Return the names that occur more than once."""
    return tuple(name for name, times in Counter(given).items() if name and times > 1)


def renamed(given: Sequence[str], names: Sequence[str]) -> list[str]:
    """Return a note if `unique_names` changed a repeated name."""
    changes = [f"{old!r} is now {new!r}" for old, new in zip(given, names) if old and old != new]
    return [f"column names repeat, so a later {list_briefly(changes, 5)}"] if changes else []


def odd_first_row(data: Dataset) -> list[str]:
    """Return a note if the first row has only words that never recur, unlike the other rows'."""
    if len(data) < 20 or not data.source.named:
        return []
    words = []
    for column in (column for column in data.all_columns if column.take([0]).present()[0]):
        cell, (cells, codes) = column.cells[0], column.distinct
        if not isinstance(cell, str) or re.match(r"\W?\d", cell) or codes[0] in codes[1:]:
            return []
        words += [repr(cell)] if 4 * len(cells) <= len(data) else []
    note = (
        f"{'line' if data.source.name else 'row'} {data.lines[0]} was read as data, but no other "
        f"row has {list_briefly(words, 3)}. If it is a second header or a row of units, remove it"
    )
    return [note] if len(words) > 1 else []


def timestamps(scales: Iterable[Scale]) -> list[str]:
    """Return a note on each of the rules' columns that may say when a row was recorded."""
    return [
        f"the rules use column {name!r}. If it is a timestamp, every future row lies on one side "
        "of their bounds: leave it out with ignore= (--ignore), or replace it by an hour or an age"
        for scale in scales
        if not _BIRTH.search(name := scale.attribute.name)
        # A number such as 20240131, or the seconds since 1970, is large and varies little.
        and (
            scale.attribute.kind == "date"
            or (_TIME.search(name) and scale.low > max(19_000_000, scale.high / 2))
        )
    ]


def reasons_before_reading(
    data: Dataset, columns: dict[int, Column], declared: Collection[int]
) -> dict[int, str]:
    """Return the columns to drop before type inference, as a reason for each position.

    A column that the user `declared` in an option is dropped only if it cannot be read.
    """
    reasons = {
        i: column.flaw or (_why_no_input(data, column) if may_drop(data, i, declared) else None)
        for i, column in columns.items()
    }
    return {i: reason for i, reason in reasons.items() if reason}


def why_it_leaks(
    data: Dataset, column: Column, attribute: Attribute, values: Floats, labels: Ints
) -> str | None:
    """Return why a column gives the answer away, or None. Refuse one that only may."""
    if leaks.is_named_like_an_id(column) and leaks.fixes_the_class(column, labels):
        return "an identifier that fixes the class"
    if len(data) >= leaks.MIN_ROWS and leaks.copies_the_labels(data, column):
        return "it is a copy of the labels"
    if column.name == data.target:
        doubt = "has the name of the labels. If they were made from it"
    elif attribute.kind == "number" and leaks.ranks_the_classes(values, labels):
        doubt = "is a run of whole numbers that separates the classes. If it counts the rows"
    else:
        return None
    keep = "numeric= (--numeric)" if attribute.has_order else "categorical= (--categorical)"
    raise InputError(
        f"column {column.name!r} {doubt}, leave it out with ignore= (--ignore). "
        f"If new rows will have it too, as a true feature, keep it with {keep}"
    )


def reasons_after_reading(
    data: Dataset, read: dict[int, tuple[Attribute, Floats]], declared: Collection[int]
) -> dict[int, str]:
    """Return the columns to drop after type inference, as a reason for each position."""
    guessed = [i for i in read if may_drop(data, i, declared)]
    reasons = {i: _why_useless(data, i, *read[i]) for i in guessed}
    return {i: reason for i, reason in reasons.items() if reason}


def column_notes(attribute: Attribute, values: Floats) -> list[str]:
    """Return notes on a kept column's infinite values and near-duplicate categories."""
    name, infinite, notes = attribute.name, int(np.isinf(values).sum()), []
    if infinite:
        them = count(infinite, "infinite value")
        notes.append(f"column {name!r} has {them}, taken as beyond all others")
    return notes + near_duplicates(f"values in column {name!r}", attribute.categories)


def looks_continuous(classes: NDArray[Any], rows: int) -> bool:
    """Whether the unique labels, given the number of rows, look like a regression target."""
    try:
        numbers = np.array([float(str(label).replace(",", ".")) for label in classes.tolist()])
    except ValueError:
        return False
    many = 2 * len(numbers) > rows
    if (numbers != np.rint(numbers)).any():
        return len(numbers) > (4 if many else 12)
    # Integer class codes are nearly consecutive, so a wide range suggests measurements.
    return many and len(numbers) > 20 and np.ptp(numbers) > 1.5 * len(numbers)


def near_duplicates(what: str, values: Sequence[Any]) -> list[str]:
    """Return a note on values that were not merged, but differ only in case or spaces."""
    groups: dict[str, list[str]] = {}
    for value in values:
        groups.setdefault(fold(value).replace(" ", ""), []).append(repr(value))
    duplicates = [" and ".join(group) for group in groups.values() if len(group) > 1]
    problem = "look alike, but may differ in meaning, and are kept apart"
    return [f"{what} {problem}: {list_briefly(duplicates, 3)}"] if duplicates else []


def may_drop(data: Dataset, i: int, declared: Collection[int]) -> bool:
    """Whether the heuristics may drop column i, because the user has not clearly chosen it."""
    return i not in declared and not _is_bare_numbers(data, data.all_columns[i])


def _is_bare_numbers(data: Dataset, column: Column) -> bool:
    """Whether a column comes from an unnamed numeric array, all of which is meant as input."""
    if data.source.name or (data.source.named and not data.source.numbered):
        return False
    return column.cells.dtype != object or not any(isinstance(c, str) for c in column.distinct[0])


def _why_no_input(data: Dataset, column: Column) -> str | None:
    """Return why a column is not a feature (its role, the target, an identifier), or None."""
    if column.role in _ROLES:
        return _ROLES[column.role]
    if column.name == data.target and leaks.copies_the_labels(data, column):
        return "it is the target"
    is_first, is_unnamed = column is data.all_columns[0], column.role == "unnamed"
    is_named_so = leaks.is_named_like_an_id(column) or _COUNTER.fullmatch(column.name)
    if len(data.names) == 1 or not (is_unnamed or is_first or is_named_so):
        return None
    texts = _identifier_values(column)
    if is_unnamed and 2 * len(texts) > len(data):
        return "an identifier, as it has no name and hardly repeats"
    if len(data) < 3 or len(texts) < 0.9 * len(data):
        return None
    return "an identifier" if is_named_so else _why_a_serial(data, texts)


def _why_useless(data: Dataset, i: int, attribute: Attribute, values: Floats) -> str | None:
    """Return why a typed column is useless (empty, a counter, or hardly repeating), or None."""
    present, different = int((~np.isnan(values)).sum()), len(attribute.categories)
    if not present:
        return "it is empty"
    if attribute.kind == "number" and len(data.names) > 1 and _numbers_the_rows(values):
        return "it numbers the rows"
    never_repeats = different == present >= 8
    seldom_repeats = different > 20 and 2 * different > present
    is_open = data.all_columns[i].kind is None or data.all_columns[i].may_be_free_text
    if is_open and (never_repeats or seldom_repeats):
        return f"free text or an identifier, with {different} different values in {present} rows"
    return None


def _identifier_values(column: Column) -> list[str]:
    """Return a column's unique cells as text, or [] if one is a fraction and so no identifier."""
    texts = [fold(cell) for cell in column.distinct[0] if cell is not None]
    return [] if any(map(_FRACTION.fullmatch, texts)) else texts


def _numbers_the_rows(values: Floats) -> bool:
    """Whether a column of numbers has at least 20 rows and counts up from 0 or from 1."""
    counts_up = values[0] in (0, 1) and (values[1:] == values[:-1] + 1).all()
    return len(values) >= leaks.MIN_ROWS and bool(counts_up)


def _why_a_serial(data: Dataset, texts: list[str]) -> str | None:
    """Return a reason to drop a headerless table's first column of long integers, or None."""
    if len(data) < 20 or not all(text.isdecimal() for text in texts):
        return None
    are_long = np.median([len(text) for text in texts]) >= 6
    return "an identifier" if are_long and not data.source.named else None

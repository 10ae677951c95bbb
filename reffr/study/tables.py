"""Convert any table to a `theory.Table`, and look up its rows and attributes."""

import os
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from string import ascii_lowercase
from typing import Any

from reffr.common.arrays import Floats
from reffr.common.display import list_briefly
from reffr.common.options import one_of, share, whole
from reffr.data.attributes import Attribute
from reffr.data.dataset import find
from reffr.data.from_memory import as_dataset
from reffr.data.training_set import Columns, as_given
from reffr.errors import InputError
from reffr.files.reader import read
from reffr.theory import (
    LUKASIEWICZ,
    Operators,
    Table,
    decision_table,
    linear_similarity,
    min_max_scaled,
)
from reffr.theory.operators import FAMILIES
from reffr.theory.signatures import name_defaults
from reffr.theory.table import Aggregator, Similarities


def table(
    X: Any,
    y: Any = None,
    *,
    alpha: float | Fraction = 0,
    operators: Operators | str = LUKASIEWICZ,
    similarity: Similarities = linear_similarity,
    aggregate: Aggregator = min,
    categorical: Columns = (),
) -> Table:
    """Return a `theory.Table` with every row and column, and numbers and dates min-max scaled.

    X, y: the path of a file, or any table and labels that `fit` takes
    alpha, categorical: the paper's threshold α, and the columns to take as categories
    operators: any `theory.Operators`, or "lukasiewicz", "product" or "minimum"
    similarity, aggregate: a variant, as `theory.decision_table` takes it
    """
    if not isinstance(operators, Operators):
        operators = FAMILIES[one_of("operators", operators, FAMILIES)]
    plain, _ = exact_table(X, y, alpha, categorical)
    return replace(plain, operators=operators, similarity=similarity, aggregate=aggregate)


name_defaults([table])


def exact_table(
    data: Any, labels: Any, alpha: float | Fraction | None = None, categorical: Columns = ()
) -> tuple[Table, list[str]]:
    """Return any table as a `theory.Table`, and the names of its attributes.

    A `theory.Table` is not scaled, and its attributes are named a, b, c. Any other table is scaled.
    """
    if isinstance(data, Table):
        exact, names = data, [ascii_lowercase[a] if len(data.C) <= 26 else f"a{a}" for a in data.C]
    else:
        data = read(data) if isinstance(data, str | os.PathLike) else data
        training = as_given(as_dataset(data, labels), categorical)
        rows = min_max_scaled(zip(*map(_cells, training.attributes, training.values)))
        exact = decision_table(rows, training.classes[training.labels].tolist())
        names = [attribute.name for attribute in training.attributes]
    if alpha is not None:
        exact = replace(exact, alpha=share("alpha", alpha, excluded=1))
    return exact, names


def _cells(known: Attribute, values: Floats) -> list[float | str]:
    """Return a column as `theory` takes it: categories as text, and NaN for a missing value."""
    texts = [repr(category).strip("'") for category in known.categories if not known.ordered]
    return [texts[int(v)] if texts and v == v else v for v in values.tolist()]


def instance(table: Table, row: int) -> int:
    """Validate a user's row number, and return it."""
    if whole("row", row, 0) >= len(table.U):
        raise InputError(f"row must be from 0 to {len(table.U) - 1}, not {row}")
    return int(row)


def attribute(names: Sequence[str], key: str | int) -> int:
    """Return the index of an attribute that a user gave by name or by index."""
    found = find(names, key) if isinstance(key, str) else key
    if found is None or found not in range(len(names)):
        raise InputError(f"there is no attribute {key!r}. The attributes are {list_briefly(names)}")
    return int(found)


def two_attributes(names: Sequence[str], keys: Sequence[str | int]) -> list[int]:
    """Return the indices of the two attributes that a figure is to show."""
    if len(keys) != 2:
        raise InputError(f"attributes must be two, not {keys!r}")
    return [attribute(names, key) for key in keys]

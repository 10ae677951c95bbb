"""Any table as a `theory.Table`, with names for its attributes."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from string import ascii_lowercase
from typing import Any

from reffr.data.dataset import find
from reffr.data.display import listed
from reffr.data.memory import as_dataset
from reffr.data.options import share, whole
from reffr.data.training import Columns, as_given
from reffr.errors import InputError
from reffr.theory import Table, decision_table, min_max_scaled


def exact_table(
    data: Any, labels: Any, alpha: float | Fraction | None = None, categorical: Columns = ()
) -> tuple[Table, list[str]]:
    """A `theory.Table` stays as it is, and its attributes are a, b, c. Any other is scaled."""
    if isinstance(data, Table):
        table, names = data, [ascii_lowercase[a] if len(data.C) <= 26 else f"a{a}" for a in data.C]
    else:
        training = as_given(as_dataset(data, labels), categorical)
        columns = [
            [
                repr(a.categories[int(v)]).strip("'") if a.categories and v == v else v
                for v in values.tolist()
            ]
            for a, values in zip(training.attributes, training.values)
        ]
        table = decision_table(
            min_max_scaled(zip(*columns)), training.classes[training.labels].tolist()
        )
        names = [attribute.name for attribute in training.attributes]
    return table if alpha is None else replace(
        table, alpha=share("alpha", alpha, excluded=1)
    ), names


def instance(table: Table, row: int) -> int:
    if whole("row", row, 0) >= len(table.U):
        raise InputError(f"row must be from 0 to {len(table.U) - 1}, not {row}")
    return int(row)


def attribute(names: Sequence[str], key: str | int) -> int:
    found = find(names, key) if isinstance(key, str) else key
    if found is None or found not in range(len(names)):
        raise InputError(f"there is no attribute {key!r}. The attributes are {listed(names)}")
    return int(found)

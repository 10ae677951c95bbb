"""A new table, read as the model's training table was."""

import numpy as np

from reffr.data.attributes import conform
from reffr.data.cells import folded
from reffr.data.dataset import Dataset
from reffr.data.display import listed
from reffr.errors import InputError
from reffr.model.matching import Values
from reffr.model.ruleset import RuleSet


def values_of(model: RuleSet, data: Dataset) -> Values:
    """The columns that the rules need, as numbers."""
    if not data._columns and not len(data):
        return {name: np.empty(0) for name in model.scales}
    columns, _ = model.schema.match(data)
    absent = [repr(name) for name in model.scales if name not in columns]
    if absent:
        raise InputError(
            f"the rules need column {listed(absent)}, but {data._source.name or 'the table'} "
            f"has only {listed(column.name for column in data._columns)}"
        )
    return {name: conform(data, columns[name], s.attribute) for name, s in model.scales.items()}


def is_header(model: RuleSet, row: list[str]) -> bool | None:
    """Whether a file's first row is a header, where the model's own words settle it."""
    cells = set(map(folded, row))
    values = {folded(v) for scale in model.scales.values() for v in scale.attribute.categories}
    names = set(map(folded, model.schema.names)) - {""} if model.schema.named else set()
    if len(cells & names) == len(cells & values):
        return None
    return len(cells & names) > len(cells & values)

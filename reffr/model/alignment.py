"""Finding the columns of training in a new table."""

from dataclasses import dataclass

from reffr.data.dataset import Column, Dataset, attribute_columns, find
from reffr.data.display import listed
from reffr.errors import InputError


@dataclass(frozen=True)
class Schema:
    """The columns that `fit` was given, used or not."""

    names: tuple[str, ...]  # the target's among them
    target: int
    named: bool  # whether the names are the user's

    @classmethod
    def of(cls, data: Dataset) -> "Schema":
        assert data._target is not None
        return cls(tuple(column.name for column in data._columns), data._target, data._source.named)

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.names[: self.target] + self.names[self.target + 1 :]

    def match(self, data: Dataset) -> tuple[dict[str, Column], int | None]:
        """The table's attributes under their names in training, and where it has its labels."""
        columns = data._columns
        if self.named and data._source.named:
            given = [column.name for column in columns]
            # A column that has its own name is no other's misspelling.
            found = {
                name: i
                for name in self.names
                if (i := find(given, name)) is not None
                and (given[i] == name or given[i] not in self.names)
            }
            attributes = {name: columns[found[name]] for name in self.inputs if name in found}
            return attributes, found.get(self.names[self.target])
        if len(columns) == len(self.inputs):
            return dict(zip(self.inputs, columns)), None
        if len(columns) == len(self.names) and data._target is not None:
            if data._source.named:
                return dict(zip(self.inputs, attribute_columns(data))), data._target
            rest = columns[: self.target] + columns[self.target + 1 :]
            return dict(zip(self.inputs, rest)), self.target
        raise InputError(
            f"the table has {len(columns)} columns, but the model has {len(self.inputs)}, "
            f"and with no names they are matched by position: {listed(self.inputs)}"
        )

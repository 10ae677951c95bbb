"""Finding the columns of training in a new table."""

from dataclasses import dataclass
from typing import ClassVar

from reffr.common.display import list_briefly
from reffr.data.dataset import Column, Dataset, attribute_columns, position
from reffr.data.training.table import Origin
from reffr.errors import InputError


@dataclass(frozen=True)
class Schema:
    """The columns that `fit` was given, used or not."""

    names: tuple[str, ...]  # the target's among them
    target: int
    named: bool  # whether the names are the user's
    numbered: bool = False  # whether they are numbers or tuples, which may be only a default
    declared: ClassVar[bool] = True  # whether a file's date formats were heeded

    @classmethod
    def of(cls, origin: Origin) -> "Schema":
        return cls(origin.names, origin.target, origin.source.named, origin.source.numbered)

    @property
    def target_name(self) -> str:
        """Empty if the labels came with no name."""
        return self.names[self.target]

    @property
    def inputs(self) -> tuple[str, ...]:
        """The names, without the target's."""
        return self.names[: self.target] + self.names[self.target + 1 :]

    def match(self, data: Dataset) -> tuple[dict[str, Column], int | None]:
        """The table's attributes under their names in training, and where it has its labels."""
        columns = data.all_columns
        if self.goes_by_name(data):
            return self._by_name(data)
        if len(columns) == len(self.inputs):
            return dict(zip(self.inputs, columns)), None
        if len(columns) == len(self.names) and data.target_index is not None:
            if data.source.named and not data.source.numbered:
                return dict(zip(self.inputs, attribute_columns(data))), data.target_index
            rest = columns[: self.target] + columns[self.target + 1 :]
            return dict(zip(self.inputs, rest)), self.target
        raise InputError(
            f"the table has {len(columns)} columns, but the model has {len(self.inputs)}, "
            f"and with no names they are matched by position: {list_briefly(self.inputs)}"
        )

    def adapt(self, data: Dataset) -> Dataset:
        """A table as the model must get it. Only an older model needs a change."""
        return data

    def _by_name(self, data: Dataset) -> tuple[dict[str, Column], int | None]:
        columns, found = data.all_columns, {}
        for name in self.names:
            i = position(data, name)
            # A column that has its own name is no other's misspelling.
            if i is not None and (columns[i].name == name or columns[i].name not in self.names):
                found[name] = i
        attributes = {name: columns[found[name]] for name in self.inputs if name in found}
        return attributes, found.get(self.target_name)

    def goes_by_name(self, data: Dataset) -> bool:
        """Whether columns are matched by name, and not by position.

        Numbers for names count only if they are the same numbers as in training.
        """
        if not (self.named and data.source.named):
            return False
        if not (self.numbered or data.source.numbered):
            return True
        given = {column.name for column in data.all_columns}
        return given <= set(self.names) or given >= set(self.inputs)

"""Finding the columns of training in a new table."""

from dataclasses import dataclass, replace

from reffr.data.dataset import Column, Dataset, attribute_columns, position
from reffr.data.display import listed
from reffr.errors import InputError


@dataclass(frozen=True)
class Schema:
    """The columns that `fit` was given, used or not."""

    names: tuple[str, ...]  # the target's among them
    target: int
    named: bool  # whether the names are the user's
    numbered: bool = False  # whether they are numbers or tuples, which may be only a default
    declared: bool = False  # whether a file's date formats were heeded; format 1 ignored them

    @classmethod
    def of(cls, data: Dataset) -> "Schema":
        assert data.target_index is not None
        names = tuple(column.name for column in data.all_columns)
        return cls(names, data.target_index, data.source.named, data.source.numbered, True)

    @property
    def inputs(self) -> tuple[str, ...]:
        """The names, without the target's."""
        return self.names[: self.target] + self.names[self.target + 1 :]

    def match(self, data: Dataset) -> tuple[dict[str, Column], int | None]:
        """The table's attributes under their names in training, and where it has its labels."""
        columns = data.all_columns
        if self._goes_by_name(data):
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
            f"and with no names they are matched by position: {listed(self.inputs)}"
        )

    def adapted(self, data: Dataset) -> Dataset:
        """A model of format 1 learnt from dates as they looked, and so must get them that way."""
        if self.declared:
            return data
        columns = (
            replace(c, cells=c.written) if c.kind == "date" and c.written is not None else c
            for c in data.all_columns
        )
        return replace(data, all_columns=tuple(columns))

    def _by_name(self, data: Dataset) -> tuple[dict[str, Column], int | None]:
        columns, found = data.all_columns, {}
        for name in self.names:
            i = position(data, name)
            # A column that has its own name is no other's misspelling.
            if i is not None and (columns[i].name == name or columns[i].name not in self.names):
                found[name] = i
        attributes = {name: columns[found[name]] for name in self.inputs if name in found}
        return attributes, found.get(self.names[self.target])

    def _goes_by_name(self, data: Dataset) -> bool:
        """Whether columns are matched by name, and not by position.

        Numbers for names count only if they are the same numbers as in training.
        """
        if not (self.named and data.source.named):
            return False
        if not (self.numbered or data.source.numbered):
            return True
        given = {column.name for column in data.all_columns}
        by_format_1 = not self.declared and data.source.name is None
        return not by_format_1 and (given <= set(self.names) or given >= set(self.inputs))

"""`Incremental`: a model that takes in new rows, and always equals a refit."""

import sys
from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.display import count, list_briefly
from reffr.common.options import one_of
from reffr.data import training_set
from reffr.data.cells.spelling import objects
from reffr.data.concatenation import append_rows, plain_floats, respelled
from reffr.data.dataset import Column, Dataset, attribute_columns
from reffr.data.diagnostics import warned
from reffr.data.from_memory import as_dataset, as_rows
from reffr.data.training_set import select_training
from reffr.engine.incremental import Induced, induce_again
from reffr.engine.space import Rules, Space
from reffr.errors import InputError
from reffr.model.alignment import match_columns
from reffr.model.fit import learn, settings_from
from reffr.model.model import Model
from reffr.model.settings import Keywords
from reffr.theory import Table

ALGORITHMS = ("a-cvrc", "cvrc", "a-lem2", "lem2", "a-vc-domle", "vc-domle", "min-cvrc")

# A learner that release 1728a60 pickled looks for its `Choices` under this path.
sys.modules["reffr.data.training.selection"] = training_set


class Incremental:
    """One of the paper's classifiers on a table that grows.

    X, y, options: the first rows, their labels and any further keywords, all as for `fit`
    algorithm: "a-cvrc", "cvrc", "a-lem2", "lem2", "a-vc-domle", "vc-domle" or "min-cvrc"

    A new row can change the rules of only a few others, so only those are induced again. One that
    changes a column's scale starts the learner over.

    model: equal to `fit` on all the rows so far
    redone: how many rules of earlier rows the last `add` induced again

    >>> learner = Incremental([[0], [1], [9], [10]], list("aabb"))
    >>> learner.add([8], "b")
    >>> learner.redone, learner.model.predict([[7]]).tolist()
    (2, ['b'])
    """

    model: Model
    redone: int

    def __init__(
        self, X: Any, y: Any = None, *, algorithm: str = "a-cvrc", **options: Unpack[Keywords]
    ) -> None:
        one_of("algorithm", algorithm, ALGORITHMS)
        if isinstance(X, Table):
            raise InputError("a theory.Table cannot grow: pass its rows and its labels")
        self._settings = deepcopy(settings_from(X, y, {**options, "algorithm": algorithm}))
        if self._settings.functions:
            raise InputError(
                "Incremental takes no similarity or aggregate, since it finds the rules that a new "
                "row disturbs by their boxes. Call fit on all the rows instead"
            )
        self._target = y if isinstance(y, str) else None
        self._induced: Induced | None = None
        self._notes: list[str] = []
        data = _own_copy(as_dataset(X, y))
        self._learn(data, {})
        numbers = {attribute.name for attribute in self._attributes if attribute.kind == "number"}
        texts = {
            i: plain_floats(data, c)
            for i, c in enumerate(data.all_columns)
            if c.name in numbers and c.cells.dtype == object
        }
        self._floats = {
            i: floats
            for i, floats in texts.items()
            if floats is not None and i != data.target_index
        }

    def add(self, X: Any, y: Any = None) -> None:
        """Take in one row X with its label y, or a table and its labels as `fit` takes them.

        If it is refused, the learner stays as it was. A row weighs 1, unless a column has weights.
        """
        new, are_records = self._new_rows(X, y)
        if not len(new):
            self.redone = 0
            return
        columns = self._aligned(new, are_records)
        more = {i: plain_floats(self._data, columns[i]) for i in self._floats}
        floats = {i: np.r_[self._floats[i], own] for i, own in more.items() if own is not None}
        self._learn(append_rows(self._data, new, columns), floats)
        self._floats = floats

    def __repr__(self) -> str:
        return f"<Incremental: {self.model.title}, on {count(len(self._data), 'row')}>"

    def _learn(self, data: Dataset, floats: dict[int, Floats]) -> None:
        """Fit on all the rows, and change nothing if that fails. `floats` has parsed columns."""
        read = (
            replace(column, cells=floats[i], written=None) if i in floats else column
            for i, column in enumerate(data.all_columns)
        )
        choices = self._settings.choices
        if self._induced is not None and not isinstance(choices.sample_weight, str | None):
            weights = np.ones(len(data))
            weights[: len(choices.sample_weight)] = choices.sample_weight
            choices = replace(choices, sample_weight=weights)
        training, induced = select_training(replace(data, all_columns=tuple(read)), choices), []

        def induce(space: Space) -> Rules:
            induced.append(induce_again(self._induced, space))
            return induced[0].rules

        model, notes = learn(training, self._settings, induce)
        notes = [*training.notes, *notes]
        warned([note for note in notes if note not in self._notes])
        self._data, self._attributes, self._notes = data, training.attributes, notes
        self.model, self._induced, self.redone = model, induced[0], induced[0].redone

    def _new_rows(self, X: Any, y: Any) -> tuple[Dataset, bool]:
        """Return the rows as a table with labels, and whether they came as dicts."""
        X = as_rows(X)
        are_records = isinstance(X, list) and all(isinstance(row, Mapping) for row in X)
        names = () if isinstance(X, list) and not X else [c.name for c in as_dataset(X).all_columns]
        if not names:
            return as_dataset(X), False
        if y is None and not isinstance(X, Dataset):
            y = self._target or (self._data.target if self._data.target in names else None)
            if y is None:
                raise InputError("there are no labels: pass them as y, or the name of their column")
        elif y is not None and (isinstance(y, str) or not isinstance(y, Iterable)):
            names_a_column = y in names and y not in self._data.names
            y = y if names_a_column else [y]
        return as_dataset(X, y), are_records

    def _aligned(self, new: Dataset, are_records: bool) -> list[Column]:
        """Return the columns of some new rows in the table's order. A dict may omit some."""
        schema = self.model.schema
        assert new.target_index is not None
        # Take the labels out first, so that columns with no names match by position.
        attributes = replace(new, all_columns=tuple(attribute_columns(new)), target_index=None)
        found, _ = match_columns(schema, attributes)
        for column in attribute_columns(new):
            if column not in found.values():
                names = list_briefly(schema.inputs)
                raise InputError(f"column {column.name!r} is new. The table has {names}")
        absent = [name for name in schema.inputs if name not in found]
        if absent and not are_records:
            raise InputError(f"the new rows lack column {list_briefly(map(repr, absent))}")
        known, columns = {attribute.name: attribute for attribute in self._attributes}, []
        for name, old in zip(schema.inputs, attribute_columns(self._data)):
            column = found.get(name, Column(name, objects([None] * len(new))))
            columns.append(respelled(self._data, old, new, column, known.get(name)))
        columns.insert(schema.target, new.all_columns[new.target_index])
        return columns


def _own_copy(data: Dataset) -> Dataset:
    """Return a copy that stays as it is when the caller changes the original arrays."""
    return data[np.arange(len(data))]

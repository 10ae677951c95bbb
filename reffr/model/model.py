"""A fitted classifier, as a user meets it."""

import os
from dataclasses import fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reffr.data.cells import indices_in
from reffr.data.dataset import Column
from reffr.data.memory import as_dataset, as_labels, as_row
from reffr.data.scaling import Floats
from reffr.errors import InputError
from reffr.model import printing, storage
from reffr.model.deciding import decide
from reffr.model.explanation import Explanation, explained
from reffr.model.probability import probabilities
from reffr.model.reading import values_of
from reffr.model.ruleset import RuleSet


class Model(RuleSet):
    """Rules from `reffr.fit` or `reffr.load`.

    algorithm: the name that `fit` was given
    rules: in printed order
    classes: the labels, in the order of `predict_proba`'s columns
    summary: what `fit` understood of its table, and what it left out
    """

    def predict(self, X: Any) -> NDArray[Any]:
        """A label for each row, of the type that `fit` got."""
        data = as_dataset(X)
        return self.classes[decide(self, values_of(self, data), len(data)).labels]

    def predict_proba(self, X: Any) -> Floats:
        """For each row, a probability for each of `classes`. The predicted one has the greatest."""
        data = as_dataset(X)
        values = values_of(self, data)
        return probabilities(self, values, decide(self, values, len(data)))

    def score(self, X: Any, y: Any = None) -> float:
        """The share of the labelled rows that are predicted right. A `Dataset` needs no y."""
        data = as_dataset(X)
        if y is None:
            target = self.schema.match(data)[1]
            known = self.schema.names[self.schema.target]
            if target is None and (known or data._target is None):
                raise InputError(f"there are no labels: pass y, or a table with a column {known!r}")
            labels = replace(data, _target=data._target if target is None else target).labels
        else:
            labels = as_dataset(X, y).labels if isinstance(y, str) else as_labels(y, len(data))
        truth = Column("", labels)
        labelled = truth.present()
        if not labelled.any():
            raise InputError("no row has a label to score against")
        cells, codes = truth.distinct
        found = np.array(indices_in(self.classes.tolist(), cells))[codes][labelled]
        return float(np.mean((found >= 0) & (self.predict(data[labelled]) == self.classes[found])))

    def explain(self, row: Any) -> Explanation:
        """The rule that decides one row, with the row's value beside each condition."""
        data = as_row(row)
        values = values_of(self, data)
        return explained(self, self.schema.match(data)[0], values)

    def to_records(self) -> list[dict[str, Any]]:
        """The rules as plain dicts, ready for a data frame or for JSON."""
        return printing.as_records(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON, for `reffr.load`. A failure leaves an older file as it was."""
        storage.save(self, path)

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the JSON form and the labels, which may be of types that JSON lacks."""
        return unpickle, (storage.as_pickled(self), self.classes)

    def _repr_html_(self) -> str:
        return printing.as_html(self)

    def __str__(self) -> str:
        return printing.as_text(self)

    def __repr__(self) -> str:
        return f"<Model: {printing.title(self)}>"


def as_model(rules: RuleSet) -> Model:
    return Model(*(getattr(rules, field.name) for field in fields(RuleSet)))


def load(path: str | os.PathLike[str]) -> Model:
    """Open a model that `Model.save` wrote. Nothing in the file is executed."""
    return as_model(storage.load(path))


def unpickle(text: str, classes: NDArray[Any]) -> Model:
    """Pickles name this function, so it must stay in this module."""
    return as_model(storage.from_pickled(text, classes))

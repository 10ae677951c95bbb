"""A fitted classifier, as a user meets it."""

import os
import warnings
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints
from reffr.common.display import console_width, count, for_console, show
from reffr.data.dataset import Dataset
from reffr.data.from_memory import as_dataset, as_row
from reffr.errors import DataWarning
from reffr.model.alignment import match_columns, take_labelled, values_of
from reffr.model.export.python import to_python
from reffr.model.export.sql import to_sql
from reffr.model.reports.drift import Drift
from reffr.model.reports.evaluation import Evaluation
from reffr.model.reports.explanation import Explanation, explain_row
from reffr.model.reports.importance import importances
from reffr.model.reports.testing import evaluate_model
from reffr.model.rule import Values
from reffr.model.ruleset import RuleSet
from reffr.model.saving import storage
from reffr.model.saving.document import read_document
from reffr.model.saving.older import document_of_pickle
from reffr.model.text import printout


class Model(RuleSet):
    """Rules from `reffr.fit` or `reffr.load`.

    algorithm: the name that `fit` was given
    rules: in printed order
    classes: the labels, in the order of `predict_proba`'s columns
    summary: what `fit` understood of its table, and what it left out
    """

    def predict(self, X: Any) -> NDArray[Any]:
        """A label for each row, of the type that `fit` got."""
        data = as_dataset(X)  # named columns of cells
        values = self._read(data)  # those that the rules need, read as in training
        decided = self.predictor.decide(values, len(data))  # each row's class and rule
        return self.classes[decided.labels]

    def predict_proba(self, X: Any) -> Floats:
        """For each row, a probability for each of `classes`. The predicted one has the greatest."""
        data = as_dataset(X)
        values = self._read(data)
        return self.predictor.probabilities(values, self.predictor.decide(values, len(data)))

    def score(self, X: Any, y: Any = None) -> float:
        """The share of the labelled rows that are predicted right. A `Dataset` needs no y."""
        table = take_labelled(self, X, y)
        predicted = self.predictor.decide(self._read(table.data), len(table.truth)).labels
        return float(np.mean(predicted == table.truth))

    def evaluate(self, X: Any, y: Any = None) -> Evaluation:
        """Test the model, and each of its rules, on labelled rows that it has not seen."""
        table = take_labelled(self, X, y)
        if table.unlabelled:
            note = f"left out {count(table.unlabelled, 'row')} with no label"
            warnings.warn(note, DataWarning, stacklevel=2)
        return evaluate_model(self, table, self._read(table.data))

    def apply(self, X: Any) -> Ints:
        """For each row, the index in `rules` of the rule that `explain` names, or -1 for none."""
        data = as_dataset(X)
        return self.predictor.decide(self._read(data), len(data)).rules

    @property
    def importances(self) -> dict[str, float]:
        """For each column that the rules use, its share of their effect, greatest first.

        A rule's effect is its training rows times how far it moves their probabilities, or in a
        vote their score, and is split equally among its columns.
        """
        return importances(self.predictor)

    def explain(self, row: Any) -> Explanation:
        """The rule that decides one row, with the row's value beside each condition."""
        data = as_row(row)
        values = values_of(self, data)
        return explain_row(self.predictor, match_columns(self.schema, data)[0], values)

    def to_records(self) -> list[dict[str, Any]]:
        """The rules as plain dicts, ready for a data frame or for JSON."""
        return [{"rule": number, **rule.record} for number, rule in enumerate(self.rules, 1)]

    def to_sql(self, table: str, probabilities: bool = False) -> str:
        """A SELECT of that table's columns and `prediction`, for SQLite, DuckDB and PostgreSQL.

        probabilities: whether to add `rule`, and `p(LABEL)` for each class
        """
        return to_sql(self, table, probabilities)

    def to_python(self) -> str:
        """The text of a module with `predict(row)` and `predict_proba(row)`, in plain Python."""
        return to_python(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON, for `reffr.load`. A failure leaves an older file as it was."""
        storage.save(self, path)

    def _read(self, data: Dataset) -> Values:
        """The columns that the rules need, with a warning for any that is plainly not as fitted."""
        values = values_of(self, data)
        for note in Drift(self.scales).see(values).notes():
            warnings.warn(show(note), DataWarning, stacklevel=3)
        return values

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the JSON form and the labels, which may be of types that JSON lacks."""
        return unpickle, (storage.as_pickled(self), self.classes)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle of format 1 holds the fields that a model had then."""
        vars(self).update(vars(read_document(document_of_pickle(state), state["classes"])))

    def _repr_html_(self) -> str:
        return printout.as_html(self)

    def __str__(self) -> str:
        return for_console(printout.as_text(self, console_width()))

    def __repr__(self) -> str:
        return f"<Model: {printout.title(self)}>"


def as_model(rules: RuleSet) -> Model:
    """The rules, with the methods that a user calls."""
    return Model(*(getattr(rules, field.name) for field in fields(RuleSet)))


def load(path: str | os.PathLike[str]) -> Model:
    """Open a model that `Model.save` wrote. Nothing in the file is executed."""
    return as_model(storage.load(path))


def unpickle(text: str, classes: NDArray[Any]) -> Model:
    """Pickles name this function, so it must stay in this module."""
    return as_model(storage.from_pickled(text, classes))

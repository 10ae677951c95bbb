"""`Model`, the fitted classifier, and `load`."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints
from reffr.common.display import console_width, count, for_console
from reffr.data.attributes import Scale, Schema
from reffr.data.dataset import Dataset
from reffr.data.diagnostics import warned
from reffr.data.from_memory import as_dataset, as_row
from reffr.model.alignment import ignored_names, match_columns, take_labelled, values_of
from reffr.model.export.python import to_python
from reffr.model.export.sql import QueryOptions, to_sql
from reffr.model.predictors.base import Predictor
from reffr.model.reports.drift import DriftMonitor
from reffr.model.reports.evaluation import Evaluation, evaluate_model
from reffr.model.reports.explanation import Explanation, explain_row
from reffr.model.rule import Rule, Values
from reffr.model.saving import storage
from reffr.model.saving.older import document_of_pickle
from reffr.model.text import printout


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A classifier made of rules, as `reffr.fit` and `reffr.load` return it.

    algorithm: the name that `fit` was given, or "vote" if it was given rules with weights
    summary: what `fit` understood of its table, and what it left out
    """

    algorithm: str
    predictor: Predictor[Any]  # the rules, and the way in which they decide
    schema: Schema
    summary: str
    verdict: str = ""  # a sentence on the rules as a whole, which is printed under them

    def __post_init__(self) -> None:
        object.__setattr__(self, "predictor", self.predictor.worded(self.schema.target_name))

    @property
    def rules(self) -> tuple[Rule, ...]:
        """The rules, in printed order."""
        return self.predictor.rules

    @property
    def classes(self) -> NDArray[Any]:
        """The labels, in the order of `predict_proba`'s columns."""
        return self.predictor.classes

    @property
    def scales(self) -> dict[str, Scale]:
        """The type and training range of each column that the rules use, by name."""
        return self.predictor.scales

    def predict(self, X: Any) -> NDArray[Any]:
        """Return a label for each row of X, of the same type as the labels that `fit` was given."""
        data = as_dataset(X)  # named columns of cells
        values = self._read(data)  # the columns that the rules use, as floats
        decided = self.predictor.decide(values, len(data))  # each row's class and rule
        return self.classes[decided.labels]

    def predict_proba(self, X: Any) -> Floats:
        """Return for each row of X a probability for each of `classes`."""
        data = as_dataset(X)
        values = self._read(data)
        return self.predictor.probabilities(values, self.predictor.decide(values, len(data)))

    def score(self, X: Any, y: Any = None) -> float:
        """Return the accuracy on the rows of X that have a label in y. A `Dataset` needs no y."""
        table = take_labelled(self.schema, self.classes.tolist(), X, y)
        predicted = self.predictor.decide(self._read(table.data), len(table.truth)).labels
        return float(np.mean(predicted == table.truth))

    def evaluate(self, X: Any, y: Any = None) -> Evaluation:
        """Test the model, and each of its rules, on new rows X with labels y, as in `score`."""
        table = take_labelled(self.schema, self.classes.tolist(), X, y)
        if table.unlabelled:
            warned([f"left out {count(table.unlabelled, 'row')} with no label"])
        return evaluate_model(self.algorithm, self.predictor, table, self._read(table.data))

    def apply(self, X: Any) -> Ints:
        """Return for each row of X the index in `rules` of its deciding rule, or -1 if none."""
        data = as_dataset(X)
        return self.predictor.decide(self._read(data), len(data)).rules

    @property
    def importances(self) -> dict[str, float]:
        """For each column that the rules use, its share of their effect, greatest first.

        A rule's effect is its training rows times how far it moves their probabilities, or in a
        vote their score against the average, and is split equally among its columns.
        """
        return self.predictor.importances()

    def explain(self, row: Any) -> Explanation:
        """Return the rule that decides one row, with the row's value beside each condition."""
        data = as_row(row)
        values = values_of(self.schema, self.scales, data)
        return explain_row(self.predictor, match_columns(self.schema, data)[0], values)

    def to_records(self) -> list[dict[str, Any]]:
        """Return the rules as plain dicts, ready for a data frame or for JSON."""
        return [{"rule": number, **rule.record} for number, rule in enumerate(self.rules, 1)]

    def to_sql(
        self,
        table: str,
        probabilities: bool = False,
        plain: bool = False,
        output: str = "prediction",
        dialect: str = "sqlite",
    ) -> str:
        """Return a SELECT that adds a prediction to `table`, in SQLite, DuckDB or PostgreSQL.

        probabilities: whether to add `rule`, and `p(LABEL)` for each class
        plain: whether to leave out the step that casts the cells, for columns with proper types
        output: the name of the column that holds the prediction
        dialect: "sqlite", "duckdb" or "postgresql". The default runs in all three, except on
            numbers that PostgreSQL stores as text.
        """
        options = QueryOptions(table, probabilities, plain, output, dialect)
        return to_sql(self.predictor, self._heading, self.schema.names, options)

    def to_python(self) -> str:
        """Return the source of a module with `predict(row)` and `predict_proba(row)`."""
        return to_python(self.predictor, self._heading)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model to `path` as JSON, for `reffr.load`. A failure keeps any older file."""
        storage.save(self._contents, path)

    @property
    def title(self) -> str:
        """The line above the printed rules."""
        return printout.title(len(self.rules), self.schema.target_name, self.algorithm)

    @property
    def _legend(self) -> list[str]:
        """The lines under the printed rules."""
        return [*filter(None, [self.verdict]), *self.predictor.legend()]

    @property
    def _heading(self) -> list[str]:
        """The sentences above the rules, in an export or a notebook."""
        return [f"{self.title}.", *self._legend]

    @property
    def _contents(self) -> storage.Contents:
        return storage.Contents(
            self.algorithm, self.predictor, self.schema, self.summary, self.verdict
        )

    def _read(self, data: Dataset) -> Values:
        """Return the columns that the rules use, and warn of any that is unlike its training."""
        values = values_of(self.schema, self.scales, data)
        drift = DriftMonitor(self.scales).see(values).notes()
        warned([*ignored_names(self.schema, data), *drift])
        return values

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the JSON form, and beside it the labels, which may be of types that JSON lacks."""
        if self.predictor.holds_functions:
            return Model, tuple(self._contents)
        return unpickle, (storage.as_pickled(self._contents), self.classes)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Load a pickle of format 1, which holds the fields that a model had then."""
        fields = storage.read_document(document_of_pickle(state), state["classes"])
        vars(self).update(vars(Model(*fields)))

    def _repr_html_(self) -> str:
        return printout.as_html(self.predictor, " ".join(self._heading))

    def __str__(self) -> str:
        rules = printout.numbered(self.rules, console_width())
        return for_console("\n".join([self.title, *rules, *self._legend]))

    def __repr__(self) -> str:
        return f"<Model: {self.title}>"


def load(path: str | os.PathLike[str]) -> Model:
    """Open the model that `Model.save` wrote to `path`. Nothing in the file is executed."""
    return Model(*storage.load(path))


def unpickle(text: str, classes: NDArray[Any]) -> Model:
    """Rebuild a pickled model. Pickles name this function, so it must stay in this module."""
    return Model(*storage.from_pickled(text, classes))

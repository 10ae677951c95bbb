"""A fitted classifier."""

import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reffr.data.attributes import conform
from reffr.data.cells import folded, indices_in
from reffr.data.dataset import Column, Dataset
from reffr.data.display import count, html_table, listed, shown
from reffr.data.memory import as_dataset, as_labels, as_row
from reffr.data.scaling import Floats, Ints
from reffr.errors import InputError
from reffr.model.alignment import Schema
from reffr.model.deciding import Values, decide
from reffr.model.explanation import Explanation, finding
from reffr.model.probability import probabilities
from reffr.model.rule import Rule


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Rules from `reffr.fit` or `reffr.load`.

    algorithm: the name that `fit` was given
    rules: in printed order
    classes: the labels, in the order of `predict_proba`'s columns
    summary: what `fit` understood of its table, and what it left out
    """

    algorithm: str
    rules: tuple[Rule, ...]
    classes: NDArray[Any]
    summary: str
    _class_rows: tuple[int, ...]  # how many training rows each class had
    _schema: Schema

    def predict(self, X: Any) -> NDArray[Any]:
        """A label for each row, of the type that `fit` got."""
        data = as_dataset(X)
        chosen, _ = decide(self.rules, self._values(data), len(data))
        return self.classes[self._labels[chosen]]

    def predict_proba(self, X: Any) -> Floats:
        """For each row, a probability for each of `classes`. The predicted one has the greatest."""
        data = as_dataset(X)
        values = self._values(data)
        chosen, _ = decide(self.rules, values, len(data))
        return probabilities(self.rules, self._labels, self._class_rows, values, chosen)

    def score(self, X: Any, y: Any = None) -> float:
        """The share of the labelled rows that are predicted right. A `Dataset` needs no y."""
        data = as_dataset(X)
        if y is None:
            target = self._schema.match(data)[1]
            known = self._schema.names[self._schema.target]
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
        expected = self.classes[
            found := np.array(indices_in(self.classes.tolist(), cells))[codes][labelled]
        ]
        return float(np.mean((found >= 0) & (self.predict(data[labelled]) == expected)))

    def explain(self, row: Any) -> Explanation:
        """The rule that decides one row, with the row's value beside each condition."""
        data = as_row(row)
        values, (columns, _) = self._values(data), self._schema.match(data)
        (chosen,), (covered,) = decide(self.rules, values, 1)
        if chosen < 0:
            return Explanation(self.classes.tolist()[self._labels[-1]], None, None, False, ())
        rule = self.rules[chosen]
        findings = tuple(finding(c, columns[c.column], values[c.column]) for c in rule.conditions)
        return Explanation(rule.label, rule, int(chosen) + 1, bool(covered), findings)

    def to_records(self) -> list[dict[str, Any]]:
        """The rules as plain dicts, ready for a data frame or for JSON."""
        return [
            {
                "rule": number,
                "premise": rule._premise,
                "label": rule.label,
                "support": rule.support,
                "precision": rule.precision,
                "conditions": [condition._record for condition in rule.conditions],
            }
            for number, rule in enumerate(self.rules, 1)
        ]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON, for `reffr.load`. A failure leaves an older file as it was."""
        from reffr.model.storage import save  # which imports this module

        save(self, path)

    def _repr_html_(self) -> str:
        rows = [
            (number, rule._premise, shown(rule.label), rule.support, rule._percent)
            for number, rule in enumerate(self.rules, 1)
        ]
        heads = ("rule", "if", "then", "rows", "precision")
        return html_table(f"{self._title}. {self._policy}", heads, rows)

    def __str__(self) -> str:
        width = len(str(len(self.rules)))
        rules = [f"{i:>{width}}. {rule}" for i, rule in enumerate(self.rules, 1)]
        return "\n".join([self._title, *rules, self._policy])

    def __repr__(self) -> str:
        return f"<Model: {self._title}>"

    def _recognise(self, row: list[str]) -> bool | None:
        """Whether a file's first row is a header, where the model's own words settle it."""
        cells = set(map(folded, row))
        scales = {c.column: c._scale for rule in self.rules for c in rule.conditions}.values()
        values = {folded(v) for scale in scales for v in scale.attribute.categories}
        names = set(map(folded, self._schema.names)) - {""} if self._schema.named else set()
        if len(cells & names) == len(cells & values):
            return None
        return len(cells & names) > len(cells & values)

    @property
    def _title(self) -> str:
        target = self._schema.names[self._schema.target]
        purpose = f" for {shown(target)}" if target else ""
        return f"{count(len(self.rules), 'rule')}{purpose}, by {self.algorithm}"

    @property
    def _policy(self) -> str:
        if not self.rules:
            return f"Every row gets the majority class, {shown(self.classes[self._labels[-1]])}."
        winner = (
            "first rule that matches"
            if self.rules[0]._radius is None
            else "matching rule with the greatest margin"
        )
        return f"The {winner} decides; if none matches, the nearest does."

    @property
    def _labels(self) -> Ints:
        """Each rule's index among the classes and last, for no rule, the majority's."""
        index = {label: i for i, label in enumerate(self.classes.tolist())}
        return np.array([*(index[rule.label] for rule in self.rules), np.argmax(self._class_rows)])

    def _values(self, data: Dataset) -> Values:
        """The columns that the rules need, read as they were in training."""
        needed = {c.column: c._scale.attribute for rule in self.rules for c in rule.conditions}
        if not data._columns and not len(data):
            return {name: np.empty(0) for name in needed}
        columns, _ = self._schema.match(data)
        if absent := [repr(name) for name in needed if name not in columns]:
            raise InputError(
                f"the rules need column {listed(absent)}, but {data._source.name or 'the table'} "
                f"has only {listed(column.name for column in data._columns)}"
            )
        return {name: conform(data, columns[name], known) for name, known in needed.items()}

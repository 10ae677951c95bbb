"""A rule as a user meets it. Each predictor has a subclass, which adds its own figures."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Mask
from reffr.common.display import count, for_console
from reffr.data.attributes import Scale
from reffr.data.training_set import Training
from reffr.learners.conditions import OneOf, conjunction, mean_miss
from reffr.model.conditions import Condition

# The pickles of format 1 look for `Condition` and `Scale` in this module.
__all__ = ["Condition", "Premise", "Rule", "Scale", "Values"]

Values = Mapping[str, Floats]  # some rows as floats, by column name
Premise = tuple[Condition, ...]


class Wording(NamedTuple):
    """The parts of a rule's text that depend on the rest of its model."""

    label: str  # such as "setosa", or "fraud = 1" where the label alone says nothing
    featured: str = ""  # in a list of two classes, the class whose chance is printed
    places: int = 0  # decimal places of a percentage
    cause: str = ""  # of the label, if that is not simply the likelier class in training


@dataclass(frozen=True, repr=False, kw_only=True)
class Rule:
    """IF every condition holds THEN the label.

    support: the training rows of its own class that it covers, whatever stands above it. A row
        counts by its sample weight, and in a vote by its degree.
    precision: their share of all the training rows that it covers
    weight: in a vote, what it adds to the score of its class when it holds in full
    """

    conditions: Premise
    label: Any
    support: float = 0
    precision: float = 1.0
    weight: float | None = None
    # The training rows that it acts on: in a list those that reach it, and otherwise all it covers.
    rows: float = 0
    # Whether a person typed its label. It then decides even a row with unknown values.
    is_typed: bool = field(default=False, compare=False)
    wording: Wording = field(default=Wording(""), compare=False)

    @property
    def is_else(self) -> bool:
        """Whether this is the last rule of a list, which takes every row that is left."""
        return False

    @property
    def premise(self) -> str:
        """The conditions as they are printed."""
        joined = " AND ".join(condition.text for condition in self.conditions)
        return joined or ("otherwise" if self.is_else else "anything")

    @property
    def figures(self) -> tuple[Any, ...]:
        """The figures that are printed after the label."""
        # Only a rule with no error may print 100%.
        return self.support, f"{1 if self.precision == 1 else min(self.precision, 0.99):.0%}"

    @property
    def outcome(self) -> str:
        """The text that follows THEN."""
        rows, share = self.figures
        return f"{self.wording.label}  ({count(rows, 'row')}, {share})"

    @property
    def text(self) -> str:
        """The whole rule as it is printed."""
        return f"ELSE {self.outcome}" if self.is_else else f"IF {self.premise} THEN {self.outcome}"

    @property
    def record(self) -> dict[str, Any]:
        """The rule as plain values."""
        return {
            "premise": self.premise,
            "label": self.label,
            "support": self.support,
            "precision": self.precision,
            "conditions": [condition.record for condition in self.conditions],
        }

    def covers(self, values: Values, rows: int) -> Mask:
        """Return whether each of so many rows meets every condition."""
        inside = np.ones(rows, dtype=bool)
        for condition in self.conditions:
            inside &= condition.holds(values[condition.column])
        return inside

    def degrees(self, values: Values, rows: int) -> Floats:
        """Return the degree, from 0 to 1, to which each of so many rows meets the rule."""
        return premise_degrees(self.conditions, values, rows)

    def known_part(self, values: Values, rows: int) -> tuple[Floats, Floats]:
        """Return each row's degree in the conditions that it decides, and the others' fraction."""
        known, unknown = np.ones(rows), np.zeros(rows)
        for condition in self.conditions:
            column = values[condition.column]
            is_undecided = is_unknown(condition, column)
            known *= np.where(is_undecided, 1, condition.degrees(column))
            unknown += is_undecided / len(self.conditions)
        return known, unknown

    def mean_misses(self, values: Values, rows: int) -> Floats:
        """Return each row's distance to the rule: the mean of its misses on the conditions."""
        return mean_miss([c.misses(values[c.column]) for c in self.conditions], rows)

    def __str__(self) -> str:
        return for_console(self.text)

    def __repr__(self) -> str:
        return f"<Rule: {self}>"


def unknown_kinds(condition: Condition) -> tuple[bool, bool]:
    """Return whether a blank leaves a condition undecided, and whether a new category does."""
    test, scale = condition.predicate, condition.scale
    is_on_blanks_alone = isinstance(test, OneOf) and not test.codes
    names_blanks = is_on_blanks_alone or (isinstance(test, OneOf) and test.missing)
    is_category = scale.attribute.kind == "category"
    return scale.missing == 0 and not names_blanks, is_category and not is_on_blanks_alone


def is_unknown(condition: Condition, column: Floats) -> Mask:
    """Return whether each value leaves a condition undecided."""
    blank, new_category = unknown_kinds(condition)
    return (blank & np.isnan(column)) | (new_category & (column < 0))


def premise_degrees(premise: Premise, values: Values, rows: int) -> Floats:
    """Return the degree, from 0 to 1, to which each of so many rows meets all the conditions."""
    return conjunction((c.degrees(values[c.column]) for c in premise), rows)


def count_rule(training: Training, premise: Premise, label: int) -> dict[str, Any]:
    """Return the fields that every `Rule` has, counted on the training table."""
    degrees = premise_degrees(premise, training.by_name, len(training.labels))
    own, rows = degrees * (training.labels == label), training.total(degrees)
    return {
        "conditions": premise,
        "label": training.classes.tolist()[label],
        "support": training.count(own),
        "precision": training.total(own) / (rows or 1),
        "rows": rows,
    }

"""A rule as a reader sees it. Each predictor has a subclass, with its own figures."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Mask
from reffr.common.display import count, for_console
from reffr.data.attributes import Scale
from reffr.model.conditions.base import Condition

# The pickles of format 1 look for `Condition` and `Scale` in this module.
__all__ = ["Condition", "Rule", "Scale", "Values"]

Values = Mapping[str, Floats]  # by column name, as `encode_column` gives them


class Wording(NamedTuple):
    """How a rule prints, where that depends on the rest of its model."""

    label: str  # with the target's name, if the label alone says nothing
    featured: str = ""  # in a list of two classes, likewise for the class whose chance leads
    places: int = 0  # of a percentage
    states_label: bool = False  # beside that chance, where the plain counts would give another


@dataclass(frozen=True, repr=False, kw_only=True)
class Rule:
    """IF every condition holds THEN the label.

    support: the training rows of its own class that it covers, whatever stands above it. A row
        counts by its sample weight, and in a vote by its degree.
    precision: their share of all the training rows that it covers
    weight: in a vote, what it adds to the score of its class when it holds in full
    """

    conditions: tuple[Condition, ...]
    label: Any
    support: float = 0
    precision: float = 1.0
    weight: float | None = None
    rows: float = (
        0  # of training that it acts on: in a list those that reach it, else all it covers
    )
    wording: Wording = field(default=Wording(""), compare=False)

    @property
    def is_else(self) -> bool:
        """Whether it is the last line of a list, which takes every row that is left."""
        return False

    @property
    def premise(self) -> str:
        """The conditions, as they read."""
        joined = " AND ".join(condition.text for condition in self.conditions)
        return joined or ("otherwise" if self.is_else else "anything")

    @property
    def figures(self) -> tuple[Any, ...]:
        """What is printed after the label."""
        # Only a rule with no error may print 100%.
        return self.support, f"{1 if self.precision == 1 else min(self.precision, 0.99):.0%}"

    @property
    def outcome(self) -> str:
        """What follows the THEN."""
        rows, share = self.figures
        return f"{self.wording.label}  ({count(rows, 'row')}, {share})"

    @property
    def text(self) -> str:
        """The whole rule, as it reads."""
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
        """Whether each of so many rows meets every condition."""
        inside = np.ones(rows, dtype=bool)
        for condition in self.conditions:
            inside &= condition.holds(values[condition.column])
        return inside

    def degrees(self, values: Values, rows: int) -> Floats:
        """For each of so many rows, the product of its degrees in the conditions."""
        product = np.ones(rows)
        for condition in self.conditions:
            product *= condition.degrees(values[condition.column])
        return product

    def mean_misses(self, values: Values, rows: int) -> Floats:
        """For each of so many rows, how far it misses a condition on average."""
        total = sum((c.misses(values[c.column]) for c in self.conditions), np.zeros(rows))
        return total / max(1, len(self.conditions))

    def __str__(self) -> str:
        return for_console(self.text)

    def __repr__(self) -> str:
        return f"<Rule: {self}>"

"""Why a row got its label."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from reffr.data.dataset import Column
from reffr.data.display import shown
from reffr.data.scaling import Floats, decimal
from reffr.model.deciding import holds
from reffr.model.rule import Condition, Rule


@dataclass(frozen=True)
class Finding:
    """One condition, and how a row fares on it.

    miss: how far the value lies outside the bounds, in the column's units, or None if the
        condition holds or the value is a category or missing
    """

    condition: Condition
    value: Any
    holds: bool
    miss: float | timedelta | None

    def __str__(self) -> str:
        verdict = "holds" if self.holds else "missed"
        if self.miss is not None:
            verdict = f"missed by {shown(self.miss)}" if self.miss else "missed: on the bound"
        return (
            f"{self.condition}  ({shown(self.condition.column)} is {shown(self.value)}: {verdict})"
        )


@dataclass(frozen=True, repr=False)
class Explanation:
    """The rule that decided a row. If it has not `covered` the row, it was only the nearest.

    number: the rule's place as printed, from 1. With no rules at all, it and `rule` are None.
    """

    label: Any
    rule: Rule | None
    number: int | None
    covered: bool
    findings: tuple[Finding, ...]

    def __repr__(self) -> str:
        if self.rule is None:
            return f"{shown(self.label)}: the model has no rule, and this is the majority class"
        cause = "by rule" if self.covered else "no rule covers this row, and the nearest is rule"
        lines = [f"{shown(self.label)}: {cause} {self.number}", f"  {self.rule}"]
        return "\n".join([*lines, *(f"    {finding}" for finding in self.findings)])


def finding(condition: Condition, column: Column, values: Floats) -> Finding:
    """`column` and `values` hold the one row, as given and as read."""
    met, number = bool(holds(condition, values)[0]), float(values[0])
    if np.isnan(number):
        return Finding(condition, None, met, None)
    if condition._scale.attribute.kind == "category":
        return Finding(condition, column.distinct[0][0], met, None)
    value = condition._scale.public(number)
    if met or condition.values is not None:
        return Finding(condition, value, met, None)
    # Measured to the bound as printed, so that the reader's own subtraction agrees.
    lower, upper = condition._printed_bounds
    bound = lower if number <= condition._bounds[0] else upper
    gap = float(min(abs(decimal(number) - decimal(bound)), decimal(np.finfo(float).max)))
    return Finding(
        condition, value, met, timedelta(microseconds=gap) if isinstance(value, datetime) else gap
    )

"""A rule as a reader sees it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from reffr.data.display import count, percent, shown
from reffr.model.condition import Condition, Unpickled
from reffr.model.scale import Scale

# The pickles of format 1 look for `Condition` and `Scale` in this module.
__all__ = ["Condition", "Reach", "Rule", "Scale"]


class Reach(NamedTuple):
    """What a line of a list makes of the training rows that no line above it matches."""

    rows: float  # how many of them it matches
    shares: tuple[float, ...]  # of each class among those, drawn towards the overall shares
    featured: Any  # the class whose share is printed: the rarer of two, or else the rule's own
    share: float  # of that class


@dataclass(frozen=True, repr=False)
class Rule(Unpickled):
    """IF every condition holds THEN the label.

    support: the training rows of its own class that it covers, whatever stands above it. A row
        counts by its sample weight, and in a vote by its degree.
    precision: their share of all the training rows that it covers
    weight: in a vote, what it adds to the score of its class when it holds in full
    """

    conditions: tuple[Condition, ...]
    label: Any
    support: float
    precision: float = 1.0
    radius: float | None = None  # in the paper's classifiers
    errors: tuple[tuple[int, int], ...] = ()  # in a list of format 1: other classes, and their rows
    weight: float | None = None
    reach: Reach | None = None  # in a list

    @property
    def is_else(self) -> bool:
        """Whether it is the last line of a list, which takes every row that is left."""
        return self.reach is not None and not self.conditions

    @property
    def rows(self) -> float:
        """The training rows that it acts on: those that reach it in a list, else all it covers."""
        if self.reach is not None:
            return self.reach.rows
        return self.support / self.precision if self.precision else 0

    @property
    def premise(self) -> str:
        """The conditions, as they print."""
        if self.is_else:
            return "otherwise"
        return " AND ".join(map(str, self.conditions)) or "anything"

    @property
    def figures(self) -> tuple[float, str]:
        """The rows and the share that are printed after the rule."""
        if self.reach is not None:
            return self.reach.rows, percent(self.reach.share)
        # Only a rule with no error may print 100%.
        return self.support, f"{1 if self.precision == 1 else min(self.precision, 0.99):.0%}"

    def __str__(self) -> str:
        label, (rows, share) = shown(self.label), self.figures
        if self.weight is not None:
            return f"IF {self.premise} THEN {label} {self.weight:+.2f}"
        if self.reach is not None and len(self.reach.shares) == 2:
            share = f"{shown(self.reach.featured)}: {share}"
        test = "ELSE" if self.is_else else f"IF {self.premise} THEN"
        return f"{test} {label}  ({count(rows, 'row')}, {share})"

    def __repr__(self) -> str:
        return f"<Rule: {self}>"

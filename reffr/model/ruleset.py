"""What a fitted model holds. `Model` adds the methods that a user calls."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from reffr.data.scaling import Ints
from reffr.model.alignment import Schema
from reffr.model.condition import Unpickled
from reffr.model.rule import Rule
from reffr.model.scale import Scale

# How the rules decide a row:
#   else     the first that matches, and the last has no conditions
#   nearest  the first that matches, or else the nearest
#   vote     their weights add up
#   margin   of the paper's cubes that match, the one with the greatest margin, or else the nearest
Policy = Literal["else", "nearest", "vote", "margin"]


@dataclass(frozen=True, eq=False, repr=False)
class RuleSet(Unpickled):
    """The rules, and all that is needed to decide a new row by them."""

    algorithm: str
    rules: tuple[Rule, ...]
    classes: NDArray[Any]
    summary: str
    class_rows: tuple[float, ...]  # how many training rows each class had
    schema: Schema
    class_weights: tuple[float, ...] | None = None  # if the user gave any
    bases: tuple[float, ...] | None = None  # in a vote, each class's score before any rule
    verdict: str = ""  # a sentence on the rules as a whole, which is printed under them

    @cached_property
    def policy(self) -> Policy:
        if self.bases is not None:
            return "vote"
        if any(rule.radius is not None for rule in self.rules):
            return "margin"
        return "else" if self.rules and self.rules[-1].is_else else "nearest"

    @cached_property
    def labels(self) -> Ints:
        """Each rule's index among the classes."""
        index = {label: i for i, label in enumerate(self.classes.tolist())}
        return np.array([index[rule.label] for rule in self.rules], dtype=np.int64)

    @property
    def majority(self) -> int:
        """The index of the commonest class of training."""
        return int(np.argmax(self.class_rows))

    @cached_property
    def scales(self) -> dict[str, Scale]:
        """Of the columns that the rules need, by name."""
        return {c.column: c.scale for rule in self.rules for c in rule.conditions}

    @property
    def prior(self) -> NDArray[np.float64]:
        """Each class's share of the training rows, with the class weights."""
        weights = np.multiply(self.class_rows, self.class_weights or 1)
        return np.asarray(weights / weights.sum())

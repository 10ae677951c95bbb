"""What every way of deciding has."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints, Mask
from reffr.data.attributes import Scale
from reffr.data.cells.numerals import parse_number
from reffr.data.cells.spelling import fold
from reffr.model.rule import Rule, Values, Wording
from reffr.model.text.quotes import spell, spell_name

R = TypeVar("R", bound=Rule)

_MUTE = {"yes", "no", "y", "n", "true", "false", "t", "f"}  # labels that say nothing alone


class Decisions(NamedTuple):
    """What a model makes of some rows. Each array has an entry for each row."""

    labels: Ints  # indices into the classes
    rules: Ints  # the deciding rule, or -1 if there is none
    covered: Mask  # whether the row meets that rule's conditions; an ELSE covers nothing


@dataclass(frozen=True, eq=False)
class Predictor(ABC, Generic[R]):
    """Rules, and the way in which they decide a row."""

    name: ClassVar[str]  # in a model's file
    rule_kind: ClassVar[type[Rule]]

    rules: tuple[R, ...]
    classes: NDArray[Any]
    class_rows: tuple[float, ...]  # how many training rows each class had
    class_weights: tuple[float, ...] | None = None  # if the user gave any

    @abstractmethod
    def decide(self, values: Values, rows: int) -> Decisions:
        """The class and the deciding rule of so many rows."""

    @abstractmethod
    def probabilities(self, values: Values, decided: Decisions) -> Floats:
        """Rows × classes, each row summing to 1. The predicted class always has the greatest."""

    @abstractmethod
    def legend(self) -> list[str]:
        """The lines under the rules, which say how to read them."""

    def worded(self, target: str) -> Self:
        """With each rule told how to print. The target is named if the labels alone say nothing."""
        labels = self.classes.tolist()
        are_mute = all(fold(label) in _MUTE or parse_number(str(label), ".") for label in labels)
        prefix = f"{spell_name(target)} = " if target and are_mute else ""
        spelled = {label: prefix + spell(label, among=labels) for label in labels}
        rules = (replace(rule, wording=self.wording(rule, spelled)) for rule in self.rules)
        return replace(self, rules=tuple(rules))

    def wording(self, rule: R, spelled: Mapping[Any, str]) -> Wording:
        """Of one rule, given how each label prints."""
        return Wording(spelled[rule.label])

    def figure_names(self) -> list[str]:
        """What each of a rule's `figures` is."""
        return ["rows", "precision"]

    def effect(self, rule: R) -> float:
        """How far a rule moves a row that it acts on."""
        return abs(rule.precision - float(self.prior[self.indices[rule.label]]))

    def promise(self, rule: R) -> tuple[Any, float]:
        """A class, and the share that it should have among new rows that the rule acts on."""
        return rule.label, rule.precision

    def acting_degrees(self, values: Values, rows: int) -> Iterator[Floats]:
        """For each rule, how far it acts on each of so many rows."""
        return (rule.degrees(values, rows) for rule in self.rules)

    @cached_property
    def indices(self) -> dict[Any, int]:
        """Each label's index among the classes."""
        return {label: i for i, label in enumerate(self.classes.tolist())}

    @cached_property
    def labels(self) -> Ints:
        """Each rule's index among the classes."""
        return np.array([self.indices[rule.label] for rule in self.rules], dtype=np.int64)

    @cached_property
    def scales(self) -> dict[str, Scale]:
        """Of the columns that the rules need, by name."""
        return {c.column: c.scale for rule in self.rules for c in rule.conditions}

    @property
    def majority(self) -> int:
        """The index of the commonest class of training."""
        return int(np.argmax(self.class_rows))

    @property
    def prior(self) -> Floats:
        """Each class's share of the training rows, with the class weights."""
        weights = np.multiply(self.class_rows, self.class_weights or 1)
        return np.asarray(weights / weights.sum())

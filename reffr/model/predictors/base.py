"""The base class of the predictors."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints, Mask
from reffr.data.attributes import Scale
from reffr.data.cells.numerals import parse_number
from reffr.data.cells.spelling import fold
from reffr.data.training_set import Training
from reffr.errors import InputError
from reffr.model.rule import Rule, Values, Wording, is_unknown
from reffr.model.text.quotes import spell, spell_name

R = TypeVar("R", bound=Rule)

_UNINFORMATIVE = {"yes", "no", "y", "n", "true", "false", "t", "f"}  # need the target's name


class Decisions(NamedTuple):
    """A model's predictions for some rows. Each array has an entry for each row."""

    labels: Ints  # indices into the classes
    rules: Ints  # the deciding rule, or -1 if there is none
    covered: Mask  # whether the row meets that rule's conditions; an ELSE covers nothing


@dataclass(frozen=True, eq=False)
class Predictor(ABC, Generic[R]):
    """Rules, and the way in which they decide a row."""

    name: ClassVar[str]  # what a model's file calls it
    rule_kind: ClassVar[type[Rule]]
    holds_functions: ClassVar[bool] = False  # a user's, so that it cannot be saved or exported
    averages: ClassVar[bool] = False  # whether it has a formula for unknown values

    rules: tuple[R, ...]
    classes: NDArray[Any]
    class_rows: tuple[float, ...]  # how many training rows each class had
    class_weights: tuple[float, ...] | None = None  # if the user gave any
    # With two classes, `flagged` is the index of the rarer, which is predicted from this chance up.
    threshold: float | None = None
    flagged: int | None = None

    def decide(self, values: Values, rows: int) -> Decisions:
        """Return the predicted class and the deciding rule for each row."""
        labels, rules, covered = self.decide_literally(values, rows)
        uncertain, means = self.averaged(values, rows)
        covered[uncertain] = False
        is_free = np.array([not rule.is_typed for rule in self.rules] + [True])[rules[uncertain]]
        labels[uncertain[is_free]] = implied_labels(means[is_free], self.threshold, self.flagged)
        rules[uncertain[is_free]] = -1
        return Decisions(labels, rules, covered)

    def probabilities(self, values: Values, decided: Decisions) -> Floats:
        """Return the probability of each row × class, given what `decide` returned."""
        result = self.literal_probabilities(values, decided)
        uncertain, means = self.averaged(values, len(result))
        result[uncertain] = means
        return result

    def averaged(self, values: Values, rows: int) -> tuple[Ints, Floats]:
        """Return the rows in which an unknown value matters, and their probabilities."""
        has_unknown = np.zeros(rows, dtype=bool)
        for rule in self.rules if self.averages else ():
            for condition in rule.conditions:
                has_unknown |= is_unknown(condition, values[condition.column])
        some = np.flatnonzero(has_unknown)
        if not len(some):
            return some, np.empty((0, len(self.classes)))
        values = {name: column[some] for name, column in values.items()}
        matters, means = self.average([rule.known_part(values, len(some)) for rule in self.rules])
        return some[matters], np.transpose(means)[matters]

    def average(self, parts: list[tuple[Floats, Floats]]) -> tuple[Mask, list[Floats]]:
        """Apply a formula of `averaging` to the rules' known parts."""
        raise NotImplementedError

    @abstractmethod
    def decide_literally(self, values: Values, rows: int) -> Decisions:
        """Decide as if a blank met no bound or category, and a new category only `is not`."""

    @abstractmethod
    def literal_probabilities(self, values: Values, decided: Decisions) -> Floats:
        """Return the probability of each row × class, where no unknown value matters."""

    @abstractmethod
    def legend(self) -> list[str]:
        """Return the lines under the rules, which say how to read them."""

    def require_data(self, verb: str) -> None:
        """Refuse to save or export rules that need a user's functions."""
        if self.holds_functions:
            raise InputError(
                f"cannot {verb} a model with its own similarity or aggregate, since a function is "
                "not data. Pickle it instead"
            )

    def threshold_legend(self) -> list[str]:
        """Return the line that states the threshold, with all its digits, if there is one."""
        if self.threshold is None or self.flagged is None:
            return []
        labels = self.classes.tolist()
        rarer, other = (spell(labels[k], labels) for k in (self.flagged, 1 - self.flagged))
        effect = f"A row is predicted as {rarer} if its chance is at least that"
        cut = Decimal(repr(self.threshold)).scaleb(2)
        return [f"Threshold: {cut:f}%. {effect}, and otherwise as {other}."]

    def worded(self, target: str) -> Self:
        """Return a copy whose rules have their `Wording`, given the name of the target."""
        labels = self.classes.tolist()
        prefix = f"{spell_name(target)} = " if target and self.has_bare_labels else ""
        spelled = {label: prefix + spell(label, among=labels) for label in labels}
        rules = (replace(rule, wording=self.wording(rule, spelled)) for rule in self.rules)
        return replace(self, rules=tuple(rules))

    @cached_property
    def has_bare_labels(self) -> bool:
        """Whether the labels say nothing without the target's name, as 0 and 1 do."""
        labels = self.classes.tolist()
        return all(fold(own) in _UNINFORMATIVE or parse_number(str(own), ".") for own in labels)

    def wording(self, rule: R, spelled: Mapping[Any, str]) -> Wording:
        """Return the `Wording` of one rule, given how each label prints."""
        return Wording(spelled[rule.label])

    def figure_names(self) -> list[str]:
        """Return a column heading for each of a rule's `figures`."""
        return ["rows", "precision"]

    def effect(self, rule: R) -> float:
        """Return how far a rule moves the probabilities, or the score, of a row that it acts on."""
        return abs(rule.precision - float(self.prior[self.indices[rule.label]]))

    def expected_share(self, rule: R) -> tuple[Any, float]:
        """Return a class, and the share that it should have among new rows that a rule acts on."""
        return rule.label, rule.precision

    def acting_degrees(self, values: Values, rows: int) -> Iterator[Floats]:
        """Yield for each rule the degree to which it acts on each row."""
        return (rule.degrees(values, rows) for rule in self.rules)

    def importances(self) -> dict[str, float]:
        """Return each column's share of the rules' effects. A rule's columns share it equally."""
        totals: dict[str, float] = defaultdict(float)
        for rule in self.rules:
            columns = dict.fromkeys(condition.column for condition in rule.conditions)
            for column in columns:
                totals[column] += rule.rows * self.effect(rule) / len(columns)
        if not any(totals.values()):  # if no rule has any effect, the columns count equally
            totals = dict.fromkeys(totals, 1.0)
        ranked = sorted(totals, key=totals.__getitem__, reverse=True)
        return {column: totals[column] / sum(totals.values()) for column in ranked}

    @cached_property
    def indices(self) -> dict[Any, int]:
        """Each label's index among the classes."""
        return {label: i for i, label in enumerate(self.classes.tolist())}

    @cached_property
    def labels(self) -> Ints:
        """The index of each rule's label among the classes."""
        return np.array([self.indices[rule.label] for rule in self.rules], dtype=np.int64)

    @cached_property
    def scales(self) -> dict[str, Scale]:
        """The `Scale` of each column that the rules use, by name."""
        return {c.column: c.scale for rule in self.rules for c in rule.conditions}

    @property
    def majority(self) -> int:
        """The index of the commonest class of training."""
        return int(np.argmax(self.class_rows))

    @property
    def prior(self) -> Floats:
        """Each class's share of the training rows, after the class weights."""
        weights = np.multiply(self.class_rows, self.class_weights or 1)
        return np.asarray(weights / weights.sum())


def implied_labels(probabilities: Floats, threshold: float | None, rarer: int | None) -> Ints:
    """Return the likeliest class, or with a threshold the rarer of two if it reaches that."""
    if threshold is None or rarer is None or probabilities.shape[-1] != 2:
        return np.asarray(probabilities.argmax(axis=-1))
    return np.where(probabilities[..., rarer] >= threshold, rarer, 1 - rarer)


def class_fields(training: Training, threshold: float | None) -> dict[str, Any]:
    """Return the fields of a `Predictor` that describe the classes of a training table."""
    fields: dict[str, Any] = {"classes": training.classes, "class_rows": training.class_rows}
    if (training.class_weights != 1).any():
        fields["class_weights"] = tuple(training.class_weights.tolist())
    if threshold is not None and len(training.classes) > 1:  # a fold may lack the rare class
        fields |= {"threshold": threshold, "flagged": training.rarest}
    return fields


def require_two_classes(training: Training) -> None:
    """Refuse a table on which a threshold would have no meaning."""
    if len(training.classes) != 2:
        raise InputError(
            f"threshold is for two classes, but the table has {len(training.classes)}. "
            "To favour one of several classes, use class_weight"
        )

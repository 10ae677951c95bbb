"""`Evaluation`: how predictions compare with the true labels, and how that is printed."""

from dataclasses import dataclass
from math import log
from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.common.display import (
    count,
    for_console,
    html_table,
    list_briefly,
    percent,
    show,
    text_table,
)
from reffr.model.alignment import LabelledRows
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.cubes import Cubes
from reffr.model.rule import Values

Table = tuple[list[Any], list[list[Any]]]  # the heads and the rows
CHANGE_NATS = 4.5  # of evidence that a rule has changed, which is three standard deviations
THRESHOLDS = (0.5, 0.3, 0.2, 0.15, 0.1, 0.05, 0.03, 0.02, 0.01, 0.005, 0.002, 0.001)
MAX_PRINTED = 40  # after this many rules, only those that have changed are printed


@dataclass(frozen=True)
class RuleCheck:
    """How one rule does on new rows, and how it did in training.

    label: the class that the shares are of, as in the printed rule
    changed: whether the new rows differ from training by more than chance would explain
    """

    number: int
    premise: str
    label: Any
    training_rows: float
    training_share: float
    rows: float
    share: float | None
    changed: bool


@dataclass(frozen=True)
class ThresholdCheck:
    """What predicting the rarer class, `label`, from one probability up would give."""

    label: Any
    threshold: float
    flagged: float  # the share of all the rows
    recall: float | None
    precision: float | None


@dataclass(frozen=True, repr=False)
class Evaluation:
    """How well a model predicts rows that it has not seen. A figure that has no meaning is None.

    folds: the number of folds in the cross-validation, or None for a fitted model
    balanced_accuracy: the mean recall of the classes that have rows
    majority_baseline: the accuracy of always predicting the commonest class of training
    auc: the mean area under the ROC curve of each class against the rest
    coverage: the share of the rows that a rule matches, not counting an ELSE
    rules: the number of rules in each model
    classes: the model's, and then any labels that it never saw
    precision, recall: one for each of the classes
    confusion: a row for each true class, and a column for each predicted one
    rule_checks: for a fitted model, a `RuleCheck` of each rule
    split: how the folds were made, in words
    repeated: the share of the rows with a copy in another fold, if that is not by chance
    threshold: the model's own, if it has one
    thresholds: for a list or a vote of two classes, a `ThresholdCheck` at several probabilities
    """

    algorithm: str
    folds: int | None
    rows: float
    accuracy: float
    balanced_accuracy: float
    majority_baseline: float
    auc: float | None
    coverage: float
    rules: list[int]
    conditions_per_rule: float
    classes: list[Any]
    precision: list[float | None]
    recall: list[float | None]
    confusion: list[list[float]]
    rule_checks: list[RuleCheck]
    split: str = ""
    repeated: float = 0.0
    threshold: float | None = None
    thresholds: tuple[ThresholdCheck, ...] = ()

    @property
    def warnings(self) -> list[str]:
        """Sentences on what a reader should not overlook."""
        lines = []
        if self.accuracy <= self.majority_baseline and not self.threshold:  # which trades it away
            lines.append("The accuracy is no better than always predicting the majority class.")
        missed = [show(label) for label, recall in zip(self.classes, self.recall) if recall == 0]
        if missed:
            lines.append(f"Never found: no row of class {list_briefly(missed)} is predicted right.")
        changed = [check.number for check in self.rule_checks if check.changed]
        if changed:
            noun = "rule" if len(changed) == 1 else "rules"
            lines.append(f"Changed since training, beyond chance: {noun} {list_briefly(changed)}.")
        return lines

    def __repr__(self) -> str:
        (_, lines), *rest = self._tables()
        figures = text_table(lines[0], lines[1:])  # this table has no heads
        parts = [f"{self._title()}\n{figures}", *(text_table(*table) for table in rest)]
        return for_console("\n\n".join(filter(None, [*parts, "\n".join(self.warnings)])))

    def _repr_html_(self) -> str:
        captions = [" ".join([f"{self._title()}.", *self.warnings]), "", "", "", ""]
        return "\n".join(html_table(c, *table) for c, table in zip(captions, self._tables()))

    def _title(self) -> str:
        if self.folds is None:
            return f"{self.algorithm}, on {count(self.rows, 'row')}"
        return f"{self.algorithm}, in {self.split}"

    def _tables(self) -> list[Table]:
        """Return the overall figures, those of each class, the confusion, and any on the rules."""
        figures = [
            ["accuracy", _decimal(self.accuracy)],
            ["balanced accuracy", _decimal(self.balanced_accuracy)],
            ["majority baseline", _decimal(self.majority_baseline)],
            ["AUC", _decimal(self.auc)],
            ["covered by a rule", _decimal(self.coverage)],
            ["rules in each fold" if self.folds else "rules", list_briefly(self.rules, 20)],
            ["conditions per rule", f"{self.conditions_per_rule:.1f}"],
        ]
        by_class = [
            [label, _rows(sum(counts)), _decimal(precision), _decimal(recall)]
            for label, counts, precision, recall in zip(
                self.classes, self.confusion, self.precision, self.recall
            )
        ]
        confusion = [[label, *map(_rows, row)] for label, row in zip(self.classes, self.confusion)]
        tables: list[Table] = [
            ([], figures),
            (["class", "rows", "precision", "recall"], by_class),
            (["true \\ predicted", *self.classes], confusion),
        ]
        if self.thresholds:
            heads = ["threshold", "rows flagged", f"class {show(self.thresholds[0].label)} caught"]
            rows = [
                [own.threshold, *map(_decimal, (own.flagged, own.recall, own.precision))]
                for own in self.thresholds
            ]
            tables.append(([*heads, "precision"], rows))
        return [*tables, self._rule_table()] if self.rule_checks else tables

    def _rule_table(self) -> Table:
        heads = ["rule", "share of", "in training", "now", "", "if"]
        rows = [
            [
                check.number,
                check.label,
                _share_of(check.training_share, check.training_rows),
                _share_of(check.share, check.rows),
                "changed" if check.changed else "",
                check.premise,
            ]
            for check in self.rule_checks
            if check.number <= MAX_PRINTED or check.changed
        ]
        if len(rows) < len(self.rule_checks):
            rows.append([*[""] * 5, f"and {len(self.rule_checks) - len(rows)} more, unchanged"])
        return heads, rows


def _decimal(share: float | None) -> str:
    return "-" if share is None else f"{share:.3f}"


def _rows(rows: float) -> str:
    return f"{rows:.0f}" if rows % 1 == 0 or rows >= 100 else f"{rows:.3g}"


def _share_of(share: float | None, rows: float) -> str:
    return "no rows" if share is None else f"{percent(share)} of {_rows(rows)}"


class Predictions(NamedTuple):
    """What was predicted for each tested row, beside the truth. Classes are indices."""

    truth: Ints
    predicted: Ints
    majority: Ints  # the commonest class in the training of the model that predicted the row
    covered: Mask
    weights: Floats
    probabilities: Floats  # rows × the classes that a model knew

    def share(self, rows: Mask) -> float:
        return float(self.weights[rows].sum() / self.weights.sum())

    def confusion(self, classes: int) -> Floats:
        """Return the weight in each true class × predicted class."""
        flat = np.bincount(self.truth * classes + self.predicted, self.weights, classes**2)
        return flat.reshape(classes, classes).astype(float)

    def auc(self) -> float | None:
        """Return the mean one-against-rest AUC, over the classes for which it is defined."""
        areas = [
            area_under_curve(scores, self.truth == label, self.weights)
            for label, scores in enumerate(self.probabilities.T)
            if 0 < np.count_nonzero(self.truth == label) < len(self.truth)
        ]
        return float(np.mean(areas)) if areas else None


def area_under_curve(scores: Floats, positive: Mask, weights: Floats) -> float:
    """Return the chance that a positive row outscores a negative one. A tie counts half."""
    _, levels = np.unique(scores, return_inverse=True)
    positives = np.bincount(levels, weights * positive)
    negatives = np.bincount(levels, weights * ~positive)
    beaten = np.cumsum(negatives) - negatives / 2
    return float((positives * beaten).sum() / positives.sum() / negatives.sum())


def evaluate_model(
    algorithm: str, predictor: Predictor[Any], table: LabelledRows, values: Values
) -> Evaluation:
    """Test a fitted model on labelled rows, whose columns have these values."""
    predictions = predictions_of(predictor, values, table.truth, np.ones(len(table.truth)))
    checks = _checks(predictor, values, table.truth)
    rows = predictor.class_rows
    rarer = int(rows[-1] <= rows[0])  # as in training, a tie goes to the last
    return summarised(algorithm, [predictor], predictions, table.classes, rarer, checks)


def predictions_of(
    predictor: Predictor[Any], values: Values, truth: Ints, weights: Floats
) -> Predictions:
    """Return what a predictor says of some rows, beside their true classes."""
    decided = predictor.decide(values, len(truth))
    majority = np.full(len(truth), predictor.majority)
    shares = predictor.probabilities(values, decided)
    return Predictions(truth, decided.labels, majority, decided.covered, weights, shares)


def summarised(
    algorithm: str,
    predictors: list[Predictor[Any]],
    predictions: Predictions,
    classes: list[Any],
    rarer: int,
    checks: list[RuleCheck],
) -> Evaluation:
    """Compute the figures of the predictions of one model, or of one for each fold."""
    confusion = predictions.confusion(len(classes))
    right = confusion.diagonal().tolist()
    precision = list(map(_share, right, confusion.sum(axis=0).tolist()))
    recall = list(map(_share, right, confusion.sum(axis=1).tolist()))
    counts = confusion if (confusion % 1).any() else confusion.astype(int)
    sizes = [len(rule.conditions) for p in predictors for rule in p.rules if not rule.is_else]
    return Evaluation(
        algorithm=algorithm,
        folds=None,
        rows=counts.sum().item(),
        accuracy=predictions.share(predictions.predicted == predictions.truth),
        balanced_accuracy=float(np.mean([share for share in recall if share is not None])),
        majority_baseline=predictions.share(predictions.majority == predictions.truth),
        auc=predictions.auc(),
        coverage=predictions.share(predictions.covered),
        rules=[len(predictor.rules) for predictor in predictors],
        conditions_per_rule=float(np.mean(sizes or [0])),
        classes=classes,
        precision=precision,
        recall=recall,
        confusion=counts.tolist(),
        rule_checks=checks,
        threshold=predictors[0].threshold,
        thresholds=_threshold_checks(predictors[0], predictions, classes, rarer),
    )


def _threshold_checks(
    predictor: Predictor[Any], predictions: Predictions, classes: list[Any], rarer: int
) -> tuple[ThresholdCheck, ...]:
    """Try round thresholds from a half to below the mean chance, and the model's own."""
    if predictions.probabilities.shape[1] != 2 or isinstance(predictor, Cubes):
        return ()
    if predictor.flagged is not None:
        rarer = classes.index(predictor.classes.tolist()[predictor.flagged])
    is_rarer, chances = predictions.truth == rarer, predictions.probabilities[:, rarer]
    cuts = {cut for cut in THRESHOLDS if cut > chances.mean() / 3}
    checks = []
    for cut in sorted(cuts | {predictor.threshold or 0.5}, reverse=True):
        flagged = predictions.share(chances >= cut)
        caught = predictions.share((chances >= cut) & is_rarer)
        recall, precision = _share(caught, predictions.share(is_rarer)), _share(caught, flagged)
        checks.append(ThresholdCheck(classes[rarer], cut, flagged, recall, precision))
    return tuple(checks)


def _checks(predictor: Predictor[Any], values: Values, truth: Ints) -> list[RuleCheck]:
    """Count each rule on new rows in the way that it was counted in training."""
    checks, acting = [], predictor.acting_degrees(values, len(truth))
    for number, (rule, held) in enumerate(zip(predictor.rules, acting), 1):
        label, old_share = predictor.expected_share(rule)
        rows, own = float(held.sum()), float(held[truth == predictor.indices[label]].sum())
        if rows:
            changed = _differ(old_share * rule.rows, rule.rows, own, rows)
        else:  # it has changed too if it should have had some
            changed = _differ(rule.rows, sum(predictor.class_rows), 0, len(truth))
        before, now = (round(rule.rows), old_share), (round(rows), _share(own, rows))
        checks.append(RuleCheck(number, rule.premise, label, *before, *now, changed))
    return checks


def _differ(part: float, total: float, other_part: float, other_total: float) -> bool:
    """Return whether a likelihood-ratio test finds that two proportions differ."""

    def log_likelihood(part: float, total: float) -> float:
        return sum(count * log(count / total) for count in (part, total - part) if count > 0)

    apart = log_likelihood(part, total) + log_likelihood(other_part, other_total)
    return apart - log_likelihood(part + other_part, total + other_total) > CHANGE_NATS


def _share(part: float, total: float) -> float | None:
    return part / total if total else None

"""An `Evaluation`: its figures, and how it prints."""

from dataclasses import dataclass
from typing import Any

from reffr.common.display import (
    count,
    for_console,
    html_table,
    list_briefly,
    percent,
    show,
    text_table,
)

Table = tuple[list[Any], list[list[Any]]]  # the heads and the rows
MANY_REPEATED = 0.05  # of the rows
MOST_PRINTED = 40  # rules; of any more, only those that have changed are printed


@dataclass(frozen=True)
class RuleCheck:
    """One rule on new rows, beside its training. In a list, a rule has the rows that reach it.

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


@dataclass(frozen=True, repr=False)
class Evaluation:
    """How well a model predicts rows that it has not seen. A figure that has no meaning is None.

    folds: of the cross-validation, or None for a fitted model
    balanced_accuracy: the mean recall of the classes that have rows
    majority_baseline: the accuracy of always predicting the commonest class of training
    auc: of each class against the rest, averaged
    coverage: the share of the rows that a rule covers, which an ELSE or the nearest does not
    rules: how many each model has
    classes: the model's, and then any labels that it never saw
    precision, recall: of each of the classes
    confusion: a row for each true class, and a column for each predicted one
    rule_checks: for a fitted model
    repeated: the share of the rows with a copy in another fold, if that is not by chance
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
    repeated: float = 0.0

    @property
    def warnings(self) -> list[str]:
        """What a reader should not overlook, in words."""
        lines = []
        if self.accuracy <= self.majority_baseline:
            lines.append("The accuracy is no better than always predicting the majority class.")
        missed = [show(label) for label, recall in zip(self.classes, self.recall) if recall == 0]
        if missed:
            lines.append(f"Never found: no row of class {list_briefly(missed)} is predicted right.")
        if self.repeated >= MANY_REPEATED:
            lines.append(
                f"{percent(self.repeated)} of the rows are repeated in another fold. If those are "
                "duplicates, the figures are too high: remove them, or give them as weights."
            )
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
        captions = [" ".join([f"{self._title()}.", *self.warnings]), "", "", ""]
        return "\n".join(html_table(c, *table) for c, table in zip(captions, self._tables()))

    def _title(self) -> str:
        if self.folds is None:
            return f"{self.algorithm}, on {count(self.rows, 'row')}"
        return f"{self.algorithm}, in {self.folds} stratified folds"

    def _tables(self) -> list[Table]:
        """The overall figures, those of each class, the confusion, and any on the rules."""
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
            if check.number <= MOST_PRINTED or check.changed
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

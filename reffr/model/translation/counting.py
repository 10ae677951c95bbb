"""Conditions become a list or a vote, with their figures counted on the training table.

The class weights come in here, after the conditions are settled.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.data.training_set import Training
from reffr.model.conditions.base import Condition
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.decision_list import ElseList, Line, NearestList, first_match
from reffr.model.predictors.ensemble import Vote, Voter
from reffr.model.rule import Rule

Premise = tuple[Condition, ...]


def count_list(
    training: Training,
    premises: Sequence[Premise],
    shares: Floats,
    labels: Sequence[int | None] = (),
) -> Predictor[Line]:
    """The list with these lines.

    shares: lines × classes, before the class weights
    labels: if a person wrote any. Otherwise a line predicts its likeliest class.
    """
    classes, chosen = training.classes.tolist(), deciding_lines(training, premises)
    weighted = shares * training.class_weights
    lines = []
    for i, own in enumerate(weighted / weighted.sum(axis=1, keepdims=True)):
        written = labels[i] if labels else None
        label = int(own.argmax()) if written is None else written
        featured = training.rarest if len(classes) == 2 else label
        counts = _counts(training, premises[i], label)
        counts["rows"] = training.count(chosen == i)
        line = Line(
            **counts,
            shares=tuple(own.tolist()),
            featured=classes[featured],
            share=float(own[featured]),
        )
        lines.append(line)
    kind = NearestList if premises[-1] else ElseList
    return kind(tuple(lines), training.classes, training.class_rows, _class_weights(training))


def count_vote(
    training: Training, rules: Sequence[tuple[Premise, int, float]], bases: Floats
) -> Vote:
    """The vote with these rules, each with its class and weight."""
    voters = []
    for premise, label, weight in rules:
        counts = _counts(training, premise, label)
        # A sum of degrees has rounding in it, which must not tell a weight from repeated rows.
        counts |= {name: round(counts[name], 6) for name in ("precision", "rows")}
        voters.append(Voter(**counts, weight=weight))
    table = training.classes, training.class_rows, _class_weights(training)
    return Vote(tuple(voters), *table, bases=tuple(bases.tolist()))


def weigh_bases(training: Training, bases: Floats) -> Floats:
    """Base scores with the class weights, as they will print. The largest class starts at 0."""
    bases = bases + np.log(training.class_weights)
    return np.asarray((bases - bases[np.argmax(training.class_rows)]).round(2) + 0.0)  # not -0.0


def deciding_lines(training: Training, premises: Sequence[Premise]) -> Ints:
    """For each training row, the index of the first premise that it meets, or -1."""
    return first_match(list(map(_as_rule, premises)), training.by_name, len(training.labels))


def degrees_in(training: Training, premise: Premise) -> Floats:
    """Each training row's degree in a premise."""
    return _as_rule(premise).degrees(training.by_name, len(training.labels))


def _as_rule(premise: Premise) -> Rule:
    return Rule(conditions=premise, label=None)


def _counts(training: Training, premise: Premise, label: int) -> dict[str, Any]:
    """The fields that every `Rule` has."""
    held = degrees_in(training, premise)
    own, rows = held * (training.labels == label), training.total(held)
    return {
        "conditions": premise,
        "label": training.classes.tolist()[label],
        "support": training.count(own),
        "precision": training.total(own) / (rows or 1),
        "rows": rows,
    }


def _class_weights(training: Training) -> tuple[float, ...] | None:
    return tuple(training.class_weights.tolist()) if (training.class_weights != 1).any() else None

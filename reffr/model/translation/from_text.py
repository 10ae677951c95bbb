"""Turning typed or printed rules into a list or a vote. Only their figures come from the table."""

from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.display import show
from reffr.data.training_set import Training
from reffr.errors import InputError
from reffr.learners.conditions import Ramp
from reffr.learners.feature_screen import weight_scale_for
from reffr.learners.logistic import fit_free_weights
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.decision_list import count_list, implied_label
from reffr.model.predictors.ensemble import WeightedVote, count_vote, weighted_intercepts
from reffr.model.rule import Premise, premise_degrees
from reffr.model.settings import LEARNERS
from reffr.model.text.parser import Parser
from reffr.model.text.quotes import reveal
from reffr.model.text.statements import Script, at_line, scan

MAX_FITTED = 500  # the most rules in a vote that has any weights to fit


class TypedRule(NamedTuple):
    """One parsed rule of a text."""

    line: int
    premise: Premise
    label: int | None
    weight: float | None


def from_text(
    text: str, training: Training, as_vote: bool, threshold: float | None
) -> tuple[Predictor[Any], list[str]]:
    """Return the predictor that a text describes, and notes on it. Weights make it a vote.

    threshold: replaces any that the text states
    """
    script, parser, rules = scan(text), Parser(training), []
    if script.algorithm not in (None, *LEARNERS):
        raise InputError(
            show(f"rules: those of {script.algorithm} cannot be read back, as the paper's cubes ")
            + "print without their centres and radii. Only lists and votes can"
        )
    for line, conditions, outcome in script.statements:
        with at_line(line):
            premise = tuple(map(parser.condition, conditions))
            rules.append(TypedRule(line, premise, *parser.outcome(outcome)))
    threshold = threshold or script.threshold
    if threshold and script.ends_in_nearest:
        raise InputError("threshold is for a list that ends in an ELSE, not in the nearest rule")
    has_weights = script.bases is not None or any(rule.weight is not None for rule in rules)
    if as_vote or has_weights or script.algorithm == "vote":
        return _vote(rules, _intercepts(script, parser), training, threshold)
    return _list(rules, script.ends_in_nearest, training, threshold)


def _list(
    rules: list[TypedRule], ends_in_nearest: bool, training: Training, threshold: float | None
) -> tuple[Predictor[Any], list[str]]:
    for above, rule in zip([None, *rules], rules):
        with at_line(rule.line):
            if above and not above.premise:
                raise InputError(f"no rule can follow the ELSE of line {above.line}")
            ramps = [c for c in rule.premise if isinstance(c.predicate, Ramp)]
            if ramps:
                raise InputError(f"{ramps[0].text} is a soft bound, which only a vote can have")
    lines = (
        [*rules, TypedRule(0, (), None, None)]
        if rules[-1].premise and not ends_in_nearest
        else rules
    )
    premises, labels = [line.premise for line in lines], [line.label for line in lines]
    predictor = count_list(training, premises, threshold, labels)
    notes = []
    for rule, line in zip(rules, predictor.rules):
        implied = implied_label(np.array(line.probabilities), threshold, training.rarest)
        if not line.rows:
            notes.append(f"rules, line {rule.line}: no row reaches it")
        elif line.probabilities[predictor.indices[line.label]] != line.probabilities[implied]:
            notes.append(
                f"rules, line {rule.line}: it predicts {line.label!r}, as written, though the "
                f"counts favour {training.classes.tolist()[implied]!r}"
            )
    return predictor, notes


def _intercepts(script: Script, parser: Parser) -> Floats:
    """Return each class's base score as it is typed, or NaN if it is not."""
    intercepts = np.full(len(parser.classes), np.nan)
    if script.bases is not None:
        with at_line(script.bases.line):
            for text in script.bases.outcome.split(","):
                label, base = parser.outcome(text.strip())
                if label is None or base is None:
                    raise InputError(f"{reveal(text)!r} has no score with a sign, such as +0.5")
                intercepts[label] = base
    return intercepts


def _vote(
    rules: list[TypedRule], intercepts: Floats, training: Training, threshold: float | None
) -> tuple[WeightedVote, list[str]]:
    """Build a vote that keeps the typed weights and base scores, and fits the others."""
    labels = []
    for rule in rules:
        with at_line(rule.line):
            if not rule.premise:
                raise InputError("a vote has no ELSE: its base scores serve for that")
            if rule.label is None:
                raise InputError("a rule of a vote takes a label and a weight, and not a chance")
        labels.append(rule.label)
    weights = np.array([np.nan if rule.weight is None else rule.weight for rule in rules])
    notes, has_intercepts = [], not np.isnan(intercepts).all()
    if np.isnan(intercepts).any() or np.isnan(weights).any():
        intercepts, weights = _fit_the_rest(rules, labels, intercepts, weights, training)
    if not has_intercepts:
        intercepts = weighted_intercepts(training, intercepts)
    elif (training.class_weights != 1).any():
        notes.append(
            "class_weight moves no base score that is written: delete that line to apply it"
        )
    counted = zip([rule.premise for rule in rules], labels, weights.tolist())
    predictor = count_vote(training, list(counted), intercepts, threshold)
    idle = [rule.line for rule, own in zip(rules, predictor.rules) if not own.rows]
    return predictor, notes + [f"rules, line {line}: no row reaches it" for line in idle]


def _fit_the_rest(
    rules: list[TypedRule],
    labels: list[int],
    intercepts: Floats,
    weights: Floats,
    training: Training,
) -> tuple[Floats, Floats]:
    """Return the intercepts and the weights with each NaN fitted, and rounded as it prints."""
    if len(rules) > MAX_FITTED:
        raise InputError(
            f"rules: past {MAX_FITTED} rules, a vote must have all its weights and bases"
        )
    given = np.r_[intercepts, weights]
    degrees = [
        premise_degrees(rule.premise, training.by_name, len(training.labels)) for rule in rules
    ]
    row_weights = training.weights * weight_scale_for(np.array(training.class_rows))
    targets = (training.labels == np.arange(len(intercepts))[:, None]) * row_weights
    fitted = fit_free_weights(targets, degrees, labels, given)
    every = np.where(np.isnan(given), fitted.round(2) + 0.0, given)
    return every[: len(intercepts)], every[len(intercepts) :]

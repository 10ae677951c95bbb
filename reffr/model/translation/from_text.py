"""Turning typed or printed rules into a list or a vote. Only their figures come from the table."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.display import list_briefly, show
from reffr.data.cells.spelling import fold
from reffr.data.training_set import Training
from reffr.errors import InputError
from reffr.learners.conditions import Ramp
from reffr.learners.feature_screen import weight_scale_for
from reffr.learners.logistic import fit_free_weights
from reffr.model.predictors.base import Predictor, require_two_classes
from reffr.model.predictors.decision_list import count_list, implied_label
from reffr.model.predictors.ensemble import WeightedVote, count_vote, weighted_intercepts
from reffr.model.rule import Premise, premise_degrees
from reffr.model.settings import LEARNERS
from reffr.model.text.parser import Consequent, Parser
from reffr.model.text.statements import Script, at_line, scan
from reffr.model.text.tokens import plain, split, tokenize

MAX_FITTED = 500  # the most rules in a vote that has any weights to fit


class TypedRule(NamedTuple):
    """One parsed rule of a text."""

    line: int
    premise: Premise
    label: int | None  # None if the counts are to decide
    weight: float | None
    chance: tuple[int, float] | None = None  # a class and its written chance


def from_text(
    text: str, training: Training, as_vote: bool, threshold: float | None
) -> tuple[Predictor[Any], list[str]]:
    """Return the predictor that a text describes, and notes on it. Weights make it a vote.

    threshold: replaces any that the text states
    """
    script = scan(text)
    if script.algorithm not in (None, *LEARNERS):
        raise InputError(
            show(f"rules: those of {script.algorithm} cannot be read back, as the paper's cubes ")
            + "print without their centres and radii. Only lists and votes can"
        )
    notes = _check_target(script, training)
    parser = Parser(training, script.is_printout)
    parsed, bases = _parse(script, parser), _base_scores(script, parser)
    notes += parser.notes
    training, indices = (
        replace(training, attributes=parser.attributes),
        list(range(len(parser.classes))),
    )
    if added := parser.classes[len(training.classes) :]:
        training, indices = training.with_classes(added)
    rules = [_typed_rule(*rule, parser, indices) for rule in parsed]
    intercepts = np.full(len(indices), np.nan)
    intercepts[[indices[label] for label in bases]] = list(bases.values())
    threshold = threshold or script.threshold
    if script.pair:
        first, second = (parser.label(tokenize(label)) for label in script.pair)
        if first == second or len(parser.classes) != 2:
            raise InputError(
                f"rules: the classes are {list_briefly(map(repr, parser.classes))}, but the "
                f"legend is for just {parser.classes[first]!r} and {parser.classes[second]!r}"
            )
        if script.threshold:
            training = replace(training, fixed_rarest=indices[first])
    if threshold:
        require_two_classes(training)
    if threshold and script.ends_in_nearest:
        raise InputError("threshold is for a list that ends in an ELSE, not in the nearest rule")
    has_weights = script.bases is not None or any(rule.weight is not None for rule in rules)
    if as_vote or has_weights or script.algorithm == "vote":
        if script.algorithm == "vote" and any(rule.weight is not None for rule in rules):
            notes.append(
                "rules: the written weights are kept, and only the counts are from this table. "
                "To fit them afresh, delete the weights and the line of base scores"
            )
        vote, more = _vote(rules, intercepts, training, threshold)
        return vote, notes + more
    if parser.notes:
        rules = [_as_written_if_unmet(rule, training, threshold) for rule in rules]
    predictor, more = _list(rules, script.ends_in_nearest, training, threshold)
    return predictor, notes + more


def _check_target(script: Script, training: Training) -> list[str]:
    """Refuse a heading that is for another of the table's columns. Note any other difference."""
    written, target = script.target, training.schema.target_name
    if not written or not target or fold(written) == fold(show(target)):
        return []
    problem = f"rules: the heading is for {written!r}, but the target is {target!r}"
    if written in map(show, training.schema.inputs):
        raise InputError(f"{problem}. Set target= (--target), or delete the heading")
    return [problem]


def _parse(script: Script, parser: Parser) -> list[tuple[int, Premise, Consequent]]:
    """Return each rule with its line, and check the labels that the legend names."""
    rules = []
    for line, label in script.labels:
        with at_line(line):
            parser.label(label)
    for line, conditions, outcome in script.statements:
        with at_line(line):
            premises, consequent = parser.premises(conditions), parser.outcome(outcome)
            rules += [(line, premise, consequent) for premise in premises]
    return rules


def _typed_rule(
    line: int, premise: Premise, outcome: Consequent, parser: Parser, indices: list[int]
) -> TypedRule:
    """Restate a rule with the final classes and categories, which later rules may have added to."""
    premise = tuple(replace(own, scale=parser.scales[own.column]) for own in premise)
    label = indices[outcome.label]
    if outcome.is_fixed or len(indices) != 2:
        return TypedRule(line, premise, label, outcome.weight)
    chance = None if outcome.chance is None else (label, outcome.chance)
    return TypedRule(line, premise, None, None, chance)


def _as_written_if_unmet(rule: TypedRule, training: Training, cut: float | None) -> TypedRule:
    """Give a rule that no row meets the label that its written chance implies."""
    degrees = premise_degrees(rule.premise, training.by_name, len(training.labels))
    if rule.chance is None or degrees.any():
        return rule
    featured, chance = rule.chance
    return rule._replace(label=featured if chance >= (cut or 0.5) else 1 - featured)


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
    predictor: Predictor[Any] = count_list(training, premises, threshold, labels)
    notes, reached = [], {rule.line for rule, own in zip(rules, predictor.rules) if own.rows}
    for rule, line in zip(rules, predictor.rules):
        implied = implied_label(np.array(line.probabilities), threshold, training.rarest)
        if not line.rows:
            if rule.line not in reached and (rule.premise or not rule.chance):
                notes.append(f"rules, line {rule.line}: no row reaches it")
        elif rule.chance and _is_overruled(rule.chance, line.probabilities, training, threshold):
            notes.append(
                f"rules, line {rule.line}: its chance is counted afresh, so it predicts "
                f"{line.label!r}. To fix a label, write it with no colon and no chance"
            )
        elif line.probabilities[predictor.indices[line.label]] != line.probabilities[implied]:
            notes.append(
                f"rules, line {rule.line}: it predicts {line.label!r}, as written, though the "
                f"counts favour {training.classes.tolist()[implied]!r}"
            )
    return predictor, list(dict.fromkeys(notes))


def _is_overruled(
    chance: tuple[int, float], counted: tuple[float, ...], training: Training, cut: float | None
) -> bool:
    """Whether a written chance differs from the counted one in a way that suggests an edit."""
    (featured, written), cut = chance, cut or 0.5
    if abs(written - counted[featured]) < 0.0101:  # no more than printing can move it
        return False
    return featured != training.rarest or (written - cut) * (counted[featured] - cut) < 0


def _base_scores(script: Script, parser: Parser) -> dict[int, float]:
    """Return the base scores that are typed, by the parser's index of their class."""
    typed: dict[int, float] = {}
    if script.bases is not None:
        with at_line(script.bases.line):
            for tokens in split(script.bases.outcome, ","):
                label, base, *_ = parser.outcome(tokens)
                if base is None:
                    raise InputError(f"{plain(tokens)!r} has no score with a sign, such as +0.5")
                if label in typed:
                    raise InputError(f"{parser.classes[label]!r} has two base scores")
                typed[label] = base
    return typed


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
    class_rows = np.array(training.class_rows)
    row_weights = training.weights * weight_scale_for(class_rows[class_rows > 0])
    targets = (training.labels == np.arange(len(intercepts))[:, None]) * row_weights
    fitted = fit_free_weights(targets, degrees, labels, given)
    every = np.where(np.isnan(given), fitted.round(2) + 0.0, given)
    return every[: len(intercepts)], every[len(intercepts) :]

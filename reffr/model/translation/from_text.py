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
from reffr.model.predictors.decision_list import AS_WRITTEN, count_list
from reffr.model.predictors.ensemble import WeightedVote, count_vote, weighted_intercepts
from reffr.model.rule import Premise, premise_degrees
from reffr.model.settings import LEARNERS
from reffr.model.text.parser import Consequent, Parser
from reffr.model.text.statements import Figures, Script, at_line, scan
from reffr.model.text.tokens import plain, split, tokenize

MAX_FITTED = 500  # the most rules in a vote that has any weights to fit


class TypedRule(NamedTuple):
    """One parsed rule of a text."""

    line: int
    premise: Premise
    consequent: Consequent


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
    parser = Parser(training, script.is_printout, script.threshold)
    parsed, bases = _parse(script, parser), _base_scores(script, parser)
    notes += parser.notes
    training = replace(training, attributes=parser.attributes)
    indices = list(range(len(parser.classes)))
    if added := parser.classes[len(training.classes) :]:
        training, indices = training.with_classes(added)
    rules = [_restated(rule, parser, indices) for rule in parsed]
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
    has_weights = any(rule.consequent.weight is not None for rule in rules)
    if as_vote or has_weights or script.bases is not None or script.algorithm == "vote":
        if script.algorithm == "vote" and has_weights:
            notes.append(
                "rules: the written weights are kept, and only the counts are from this table. "
                "To fit them afresh, delete the weights and the line of base scores"
            )
        vote, more = _vote(rules, intercepts, training, threshold)
        return vote, notes + more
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


def _parse(script: Script, parser: Parser) -> list[TypedRule]:
    """Return each rule with its line, and check the labels that the legend names."""
    rules = []
    for line, label in script.labels:
        with at_line(line):
            parser.label(label)
    for line, conditions, outcome, figures in script.statements:
        with at_line(line):
            premises, consequent = parser.premises(conditions), parser.outcome(outcome, figures)
            rules += [TypedRule(line, premise, consequent) for premise in premises]
    return rules


def _restated(rule: TypedRule, parser: Parser, indices: list[int]) -> TypedRule:
    """Restate a rule with the final classes and categories, which later rules may have added to."""
    premise = tuple(replace(own, scale=parser.scales[own.column]) for own in rule.premise)
    label, is_fixed = indices[rule.consequent.label], rule.consequent.is_fixed or len(indices) != 2
    label = 1 - label if rule.consequent.is_unlikely and not is_fixed else label
    return TypedRule(rule.line, premise, rule.consequent._replace(label=label, is_fixed=is_fixed))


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
    premises, fixed = [rule.premise for rule in rules], list[tuple[int | None, bool]]()
    for _, premise, (label, _, is_fixed, is_typed, _) in rules:
        is_met = premise_degrees(premise, training.by_name, len(training.labels)).any()
        fixed.append((label if is_fixed or not is_met else None, is_typed))
    if premises[-1] and not ends_in_nearest:
        premises.append(())
        fixed.append((None, all(is_typed for _, is_typed in fixed)))
    predictor = count_list(training, premises, threshold, fixed).worded("")
    notes, reached = [], {rule.line for rule, own in zip(rules, predictor.rules) if own.rows}
    for rule, counted in zip(rules, predictor.rules):
        start = f"rules, line {rule.line}:"
        if not counted.rows:
            if rule.line not in reached and (rule.premise or rule.consequent.is_fixed):
                notes.append(f"{start} no row reaches it")
        elif counted.label != training.classes.tolist()[rule.consequent.label]:
            notes.append(
                f"{start} its chance is counted afresh, so it predicts {counted.label!r}. "
                "To fix a label, write it with no chance"
            )
        elif counted.wording.cause == AS_WRITTEN:
            notes.append(f"{start} it predicts {counted.label!r}, as written, against the counts")
    return predictor, list(dict.fromkeys(notes))


def _base_scores(script: Script, parser: Parser) -> dict[int, float]:
    """Return the base scores that are typed, by the parser's index of their class."""
    typed: dict[int, float] = {}
    if script.bases is not None:
        with at_line(script.bases.line):
            for tokens in split(script.bases.outcome, ","):
                label, base, *_ = parser.outcome(tokens, Figures())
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
    for rule in rules:
        with at_line(rule.line):
            if not rule.premise:
                raise InputError("a vote has no ELSE: its base scores serve for that")
            if not rule.consequent.is_fixed:
                raise InputError("a rule of a vote takes a label and a weight, and not a chance")
    labels = [rule.consequent.label for rule in rules]
    weights = np.array([rule.consequent.weight for rule in rules], dtype=float)  # None becomes NaN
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

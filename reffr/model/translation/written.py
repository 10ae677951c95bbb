"""Rules that a person wrote become a list or a vote. Only their figures come from the table."""

from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.display import show
from reffr.data.training_set import Training
from reffr.errors import InputError
from reffr.learners.compact.likelihood import shrink
from reffr.learners.preparing import boost_for
from reffr.learners.vote.weights import fit_free_weights
from reffr.model.conditions.ramp import Ramp
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.ensemble import Vote
from reffr.model.settings import LEARNERS
from reffr.model.text.parser import Parser
from reffr.model.text.quotes import reveal
from reffr.model.text.statements import Script, at_line, scan
from reffr.model.translation.counting import (
    Premise,
    count_list,
    count_vote,
    deciding_lines,
    degrees_in,
    weigh_bases,
)

MOST_FITTED = 500  # rules in a vote that has weights to fit


class Written(NamedTuple):
    """One rule of a text, read."""

    line: int
    premise: Premise
    label: int | None
    weight: float | None


def follow_text(text: str, training: Training, as_vote: bool) -> tuple[Predictor[Any], list[str]]:
    """The predictor that a text spells, and notes on it. A text with weights is a vote anyway."""
    script, parser, rules = scan(text), Parser(training), []
    if script.algorithm not in (None, *LEARNERS):
        raise InputError(
            show(f"rules: those of {script.algorithm} cannot be read back, as the paper's cubes ")
            + "print without their centres and radii. Only lists and votes can"
        )
    for line, conditions, outcome in script.statements:
        with at_line(line):
            premise = tuple(map(parser.condition, conditions))
            rules.append(Written(line, premise, *parser.outcome(outcome)))
    has_weights = script.bases is not None or any(rule.weight is not None for rule in rules)
    if as_vote or has_weights or script.algorithm == "vote":
        return _vote(rules, _bases(script, parser), training)
    return _list(rules, script.ends_in_nearest, training)


def _list(
    rules: list[Written], ends_in_nearest: bool, training: Training
) -> tuple[Predictor[Any], list[str]]:
    for above, rule in zip([None, *rules], rules):
        with at_line(rule.line):
            if above and not above.premise:
                raise InputError(f"no rule can follow the ELSE of line {above.line}")
            ramps = [c for c in rule.premise if isinstance(c, Ramp)]
            if ramps:
                raise InputError(f"{ramps[0].text} is a soft bound, which only a vote can have")
    lines = (
        [*rules, Written(0, (), None, None)] if rules[-1].premise and not ends_in_nearest else rules
    )
    premises, labels = [line.premise for line in lines], [line.label for line in lines]
    predictor = count_list(training, premises, _shares(premises, training), labels)
    notes = []
    for rule, line in zip(rules, predictor.rules):
        likeliest = int(np.argmax(line.shares))
        if not line.rows:
            notes.append(f"rules, line {rule.line}: no row reaches it")
        elif line.shares[predictor.indices[line.label]] < line.shares[likeliest]:
            notes.append(
                f"rules, line {rule.line}: it predicts {line.label!r}, as written, though the "
                f"counts favour {training.classes.tolist()[likeliest]!r}"
            )
    return predictor, notes


def _shares(premises: list[Premise], training: Training) -> Floats:
    """Lines × classes, as cautious as those of a learnt list."""
    totals = np.array(training.class_rows)
    tallies = np.zeros((len(premises) + 1, len(totals)))  # the last is for no match
    np.add.at(tallies, (deciding_lines(training, premises), training.labels), training.weights)
    return shrink(tallies[:-1] * boost_for(totals), totals / totals.sum())


def _bases(script: Script, parser: Parser) -> Floats:
    """For each class its base score as written, or NaN."""
    bases = np.full(len(parser.classes), np.nan)
    if script.bases is not None:
        with at_line(script.bases.line):
            for text in script.bases.outcome.split(","):
                label, base = parser.outcome(text.strip())
                if label is None or base is None:
                    raise InputError(f"{reveal(text)!r} has no score with a sign, such as +0.5")
                bases[label] = base
    return bases


def _vote(rules: list[Written], bases: Floats, training: Training) -> tuple[Vote, list[str]]:
    """It keeps the weights and bases that are written, and fits the others."""
    labels = []
    for rule in rules:
        with at_line(rule.line):
            if not rule.premise:
                raise InputError("a vote has no ELSE: its base scores serve for that")
            if rule.label is None:
                raise InputError("a rule of a vote takes a label and a weight, and not a chance")
        labels.append(rule.label)
    weights = np.array([np.nan if rule.weight is None else rule.weight for rule in rules])
    notes, has_bases = [], not np.isnan(bases).all()
    if np.isnan(bases).any() or np.isnan(weights).any():
        bases, weights = _fit_the_rest(rules, labels, bases, weights, training)
    if not has_bases:
        bases = weigh_bases(training, bases)
    elif (training.class_weights != 1).any():
        notes.append(
            "class_weight moves no base score that is written: delete that line to apply it"
        )
    voters = zip([rule.premise for rule in rules], labels, weights.tolist())
    predictor = count_vote(training, list(voters), bases)
    idle = [rule.line for rule, voter in zip(rules, predictor.rules) if not voter.rows]
    return predictor, notes + [f"rules, line {line}: no row reaches it" for line in idle]


def _fit_the_rest(
    rules: list[Written], labels: list[int], bases: Floats, weights: Floats, training: Training
) -> tuple[Floats, Floats]:
    """The bases and the weights, with each NaN fitted, and rounded as it will print."""
    if len(rules) > MOST_FITTED:
        raise InputError(
            f"rules: past {MOST_FITTED} rules, a vote must have all its weights and bases"
        )
    given = np.r_[bases, weights]
    degrees = [degrees_in(training, rule.premise) for rule in rules]
    row_weights = training.weights * boost_for(np.array(training.class_rows))
    truth = (training.labels == np.arange(len(bases))[:, None]) * row_weights
    fitted = fit_free_weights(truth, degrees, labels, given)
    every = np.where(np.isnan(given), fitted.round(2) + 0.0, given)
    return every[: len(bases)], every[len(bases) :]

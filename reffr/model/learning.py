"""From a training table to rules, by the paper's classifiers or by our learners."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Mask
from reffr.common.display import count, list_briefly, show
from reffr.data.training_set import Training
from reffr.engine.classifiers import classify, induce
from reffr.engine.minimum import minimum_cover, require_solver
from reffr.engine.space import Rules, Space
from reffr.errors import InputError
from reffr.learners.compact import compact
from reffr.learners.preparing import prepare
from reffr.learners.seeds import Sower
from reffr.learners.vote import vote
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.ensemble import Vote
from reffr.model.ruleset import RuleSet
from reffr.model.settings import FEWEST, LEARNERS, Settings, require_size
from reffr.model.translation.cubes import translate_cubes
from reffr.model.translation.learners import Translation, as_sample
from reffr.model.translation.written import follow_text

NO_RULE = "No rule was better than chance."
TOO_FEW_ROWS = "The rows are too few to tell a rule from chance, so these only describe them."


class Learnt(NamedTuple):
    """What an algorithm found, in the user's units."""

    predictor: Predictor[Any]
    notes: list[str]  # on what was left out, or may be a mistake
    verdict: str = ""  # on the rules as a whole


def learn(
    training: Training, settings: Settings, reduce: Callable[[Space], Rules] | None = None
) -> tuple[RuleSet, list[str]]:
    """The rules, and the notes that learning added to their summary.

    reduce: for the paper's classifiers, a quicker way to A-CVR's rule of every row
    """
    algorithm, verdict = settings.algorithm, ""
    if settings.rules is None:
        require_size(training, algorithm)
        way = _by_us if algorithm in LEARNERS else partial(_by_the_paper, reduce=reduce)
        predictor, notes, verdict = way(training, settings)
    else:
        predictor, notes = follow_text(settings.rules, training, as_vote=algorithm == "vote")
        algorithm = "vote" if isinstance(predictor, Vote) else algorithm
    summary = "\n".join(filter(None, [summarise(training), *map(show, notes), verdict]))
    return RuleSet(algorithm, predictor, training.schema, summary, verdict), notes


def summarise(training: Training) -> str:
    """What was understood of the table, and what was left out."""
    target, rows = training.schema.target_name, np.bincount(training.labels).tolist()
    by_class = zip(training.classes.tolist(), rows)
    classes = list_briefly(f"{show(label)} ({n:,})" for label, n in by_class)
    labels = f"target {target}" if target else "labels"
    lines = [f"{count(sum(rows), 'row')}; {labels} with {count(len(rows), 'class')}: {classes}"]
    for kind, title in (("number", "numbers"), ("date", "dates"), ("category", "categories")):
        own = [attribute.name for attribute in training.attributes if attribute.kind == kind]
        if own:
            lines.append(f"{title}: {list_briefly(own, 100)}")
    return "\n".join(map(show, [*lines, *training.source.notes, *training.notes]))


def _by_the_paper(
    training: Training, settings: Settings, reduce: Callable[[Space], Rules] | None
) -> Learnt:
    training = _repeat_rows(training, settings.algorithm)
    space = settings.family.applied(Space(*training.scaled()))
    kept, notes = _without_contradictions(space)
    space = space if kept.all() else space.take(kept)
    verdict = ""
    if settings.algorithm == FEWEST:
        require_solver()
        found, bound = minimum_cover(space, reduce(space) if reduce else induce(space, "a-cvr"))
        verdict = "These rules are proved minimal: no fewer of A-CVR's cover the same rows."
        if len(found.rows) > bound:
            verdict = f"The search for fewer rules reached its limit. Its lower bound is {bound:,}."
    else:
        options = settings.beta, settings.delta, settings.seed
        found = classify(space, settings.algorithm, *options, reduce(space) if reduce else None)
    return Learnt(translate_cubes(space, found, training, kept), notes, verdict)


def _repeat_rows(training: Training, algorithm: str) -> Training:
    """Each row as often as its weight says. A repeat changes no reduct, but may change a cover."""
    weights = training.weights
    if (weights % 1).any():
        raise InputError(
            f"sample_weight: {algorithm} takes only whole numbers, which repeat a row, and not "
            f"{weights[weights % 1 > 0][0]:g}. Other weights are for compact and vote"
        )
    if (weights == 1).all():
        return training
    require_size(training, algorithm, rows=int(weights.sum()))
    repeated = training.take(np.repeat(np.arange(len(weights)), weights.astype(np.int64)))
    return replace(repeated, weights=np.ones(len(repeated.labels)))


def _without_contradictions(space: Space) -> tuple[Mask, list[str]]:
    """Which rows equal no row of another class, and a note if some do."""
    twins = space.twins()
    contradicted = np.isin(twins, twins[space.labels != space.labels[twins]])
    dropped = count(int(contradicted.sum()), "contradictory row")
    note = f"left out {dropped}: each has the values of a row of another class"
    return ~contradicted, [note] if contradicted.any() else []


def _by_us(training: Training, settings: Settings) -> Learnt:
    # Columns that the table itself cannot tell apart go by name, so that their order never counts.
    by_name = sorted(range(len(training.attributes)), key=lambda a: training.attributes[a].name)
    sample, attributes, fees, random_codes = prepare(as_sample(training, by_name))
    notes = [
        f"left out column {known.name!r}: its {len(known.categories):,} categories say no more "
        "about the class than random codes would"
        for known in (training.attributes[by_name[a]] for a in random_codes)
    ]
    translation = Translation(training, [by_name[a] for a in attributes])
    limits, sower = settings.limits, Sower(settings.family, settings.seed)
    predictor: Predictor[Any]
    if settings.algorithm == "vote":
        predictor = translation.as_vote(vote(sample, fees, limits, sower))
    else:
        predictor = translation.as_list(compact(sample, fees, limits, sower))
    had_a_choice = sample.classes > 1 and len(predictor.rules) != limits.rules
    if had_a_choice and not predictor.scales:
        return Learnt(predictor, notes, NO_RULE)
    verdict = TOO_FEW_ROWS if predictor.scales and sample.boost > 1 else ""
    return Learnt(predictor, notes + _never_predicted(predictor, training), verdict)


def _never_predicted(predictor: Predictor[Any], training: Training) -> list[str]:
    """A note, if the rules give some class to none of the training rows."""
    predicted = predictor.decide(training.by_name, len(training.labels)).labels
    absent = np.delete(predictor.classes, predicted).tolist()
    if not absent:
        return []
    advice = "class_weight='balanced' (--class-weight balanced)"
    if training.balanced:
        advice = "a higher class_weight (--class-weight)"
    return [
        f"no training row is predicted as {list_briefly(map(repr, absent), 5)}. To find "
        f"{'that class' if len(absent) == 1 else 'those classes'} at the cost of false alarms, "
        f"try {advice}"
    ]

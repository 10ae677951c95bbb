"""From a training table to rules, by the paper's classifiers or by our learners."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reffr.data.display import count, listed, shown
from reffr.data.training import Training
from reffr.engine.classifiers import classify
from reffr.engine.space import Mask, Space
from reffr.learners.compact import compact
from reffr.learners.preparing import prepare
from reffr.learners.seeds import Sower
from reffr.learners.vote import vote
from reffr.model.alignment import Schema
from reffr.model.cubes import cubes
from reffr.model.deciding import decide
from reffr.model.limits import require_size
from reffr.model.rule import Rule
from reffr.model.ruleset import RuleSet
from reffr.model.settings import LEARNERS, Settings
from reffr.model.translation import Translation, as_sample

NO_RULE = "No rule was better than chance."
TOO_FEW_ROWS = "The rows are too few to tell a rule from chance, so these only describe them."


class Learnt(NamedTuple):
    """What an algorithm found, in the user's units."""

    rules: list[Rule]
    notes: list[str]  # on what was left out
    bases: tuple[float, ...] | None = None  # in a vote
    verdict: str = ""  # on the rules as a whole


def learn(training: Training, settings: Settings) -> tuple[RuleSet, list[str]]:
    """The rules, and the notes that learning added to their summary."""
    require_size(training, settings.algorithm)
    ours = settings.algorithm in LEARNERS
    rules, notes, bases, verdict = (_by_us if ours else _by_the_paper)(training, settings)
    weights = training.class_weights
    model = RuleSet(
        algorithm=settings.algorithm,
        rules=tuple(rules),
        classes=training.classes,
        summary="",
        class_rows=training.class_rows,
        schema=Schema.of(training.data),
        class_weights=tuple(weights.tolist()) if (weights != 1).any() else None,
        bases=bases,
        verdict=verdict,
    )
    if ours and verdict != NO_RULE:
        notes += _never_predicted(model, training)
    lines = [summary(training), *map(shown, notes), verdict]
    return replace(model, summary="\n".join(filter(None, lines))), notes


def summary(training: Training) -> str:
    """What was understood of the table, and what was left out."""
    data, rows = training.data, np.bincount(training.labels).tolist()
    classes = listed(f"{shown(label)} ({n:,})" for label, n in zip(training.classes.tolist(), rows))
    target = f"target {data.target}" if data.target else "labels"
    lines = [f"{count(len(data), 'row')}; {target} with {count(len(rows), 'class')}: {classes}"]
    for kind, title in (("number", "numbers"), ("date", "dates"), ("category", "categories")):
        names = [attribute.name for attribute in training.attributes if attribute.kind == kind]
        if names:
            lines.append(f"{title}: {listed(names, 100)}")
    return "\n".join(map(shown, [*lines, *data.source.notes, *training.notes]))


def _by_the_paper(training: Training, settings: Settings) -> Learnt:
    space = settings.family.applied(Space(*training.scaled()))
    kept, notes = _without_contradictions(space)
    space = space if kept.all() else space.take(kept)
    found = classify(space, settings.algorithm, settings.beta, settings.delta, settings.seed)
    return Learnt(cubes(space, found, training, kept), notes)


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
    if settings.algorithm == "vote":
        voted = vote(sample, fees, limits, sower)
        learnt = Learnt(translation.voters(voted), notes, translation.bases(voted))
    else:
        learnt = Learnt(translation.lines(compact(sample, fees, limits, sower)), notes)
    if any(rule.conditions for rule in learnt.rules):
        return learnt._replace(verdict=TOO_FEW_ROWS if sample.boost > 1 else "")
    had_a_choice = sample.classes > 1 and len(learnt.rules) != limits.rules
    return learnt._replace(verdict=NO_RULE if had_a_choice else "")


def _never_predicted(model: RuleSet, training: Training) -> list[str]:
    """A note, if the rules give some class to none of the training rows."""
    predicted = decide(model, training.by_name, len(training.labels)).labels
    absent = np.delete(model.classes, predicted).tolist()
    if not absent:
        return []
    advice = "class_weight='balanced' (--class-weight balanced)"
    if training.balanced:
        advice = "a higher class_weight (--class-weight)"
    return [
        f"no training row is predicted as {listed(map(repr, absent), 5)}. To find "
        f"{'that class' if len(absent) == 1 else 'those classes'} at the cost of false alarms, "
        f"try {advice}"
    ]

"""`fit`: from a table to a `Model`, by one of the paper's classifiers or one of our learners."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from inspect import signature
from typing import Any

import numpy as np

from reffr.common.arrays import Mask
from reffr.common.display import count, list_briefly, show
from reffr.data.dataset import Dataset
from reffr.data.diagnostics import timestamps, warned
from reffr.data.from_memory import as_dataset
from reffr.data.training_set import Columns, Training, select_training
from reffr.data.weights import ClassWeight
from reffr.engine.classifiers import classify, induce
from reffr.engine.minimum import minimum_cover, require_solver
from reffr.engine.space import Rules, Space
from reffr.errors import InputError
from reffr.learners.decision_list import fit_decision_list
from reffr.learners.ensemble import fit_ensemble
from reffr.learners.feature_screen import penalties_with_trends, screen_features
from reffr.learners.sample import Limits
from reffr.learners.seed_rules import SeedRules
from reffr.model.model import Model
from reffr.model.predictors.base import Predictor, require_two_classes
from reffr.model.predictors.cubes import Cubes
from reffr.model.predictors.decision_list import weighted_label
from reffr.model.predictors.ensemble import WeightedVote
from reffr.model.settings import (
    FEWEST,
    LEARNERS,
    LIMIT_NAMES,
    Settings,
    check_settings,
    require_size,
)
from reffr.model.translation.from_engine import translate_cubes
from reffr.model.translation.from_learners import Translation, as_sample
from reffr.model.translation.from_text import from_text
from reffr.model.translation.from_variant import relation_of, translate_variant
from reffr.theory.table import Aggregator, Similarities

NO_RULE = "No rule was better than chance."
TOO_FEW_ROWS = "The rows are too few to tell a rule from chance, so these only describe them."

# What an algorithm returns: the rules, notes on them, and a sentence to print under them.
Result = tuple[Predictor[Any], list[str], str]


def fit(
    X: Any,
    y: Any = None,
    *,
    algorithm: str = "compact",
    rules: str | None = None,
    price: float = 1,
    max_rules: int | None = None,
    max_conditions: int | None = None,
    min_support: int | None = None,
    class_weight: ClassWeight = None,
    threshold: float | None = None,
    sample_weight: Any = None,
    alpha: float | Fraction = 0,
    operators: str = "lukasiewicz",
    similarity: Similarities | None = None,
    aggregate: Aggregator | None = None,
    beta: float | Fraction = 0.01,
    delta: int = 0,
    seed: int = 0,
    categorical: Columns = (),
    numeric: Columns = (),
    ignore: Columns = (),
) -> Model:
    """Learn rules from a table.

    X: a `Dataset`, an array, a list of rows or of dicts, or a pandas or polars frame. A
        `theory.Table` brings its own labels, alpha and functions, and is not scaled again.
    y: the labels, or the name of their column; a `Dataset` has its own
    algorithm: "compact" (a decision list) or "vote" (a weighted rule ensemble), which are ours;
        the paper's "gfrc", "cvrc", "a-cvrc", "bsrc", "a-bsrc", "lem2", "a-lem2", "vc-domle" or
        "a-vc-domle"; or "min-cvrc" for the fewest of A-CVR's rules
    alpha, operators: the paper's threshold and its fuzzy logic. They shape the paper's rules, from
        which our learners start too. With "lukasiewicz", no rule reaches farther than 1 - alpha of
        a column's range. With "minimum", a row gets no rule if one of another class is within
        alpha. With "product", or with alpha 0, they change nothing.
    similarity, aggregate: for the paper's classifiers, a variant in place of 1 − |u − v| and `min`.
        The first takes two scaled numbers, and may be a list with one function for each column.
        The second joins a list of such degrees. Functions that work on arrays are much faster.
    beta: for "bsrc" and "a-bsrc", the share of the remaining rows that goes into each batch
    delta: for those two, a rule is kept only if it covers more than so many new rows
    seed: for all that is random: their batches, and the samples that our learners take
    categorical, numeric, ignore: columns, by name or index, to take as such whatever they look like
    sample_weight: numbers, or the name of a column. Whole numbers are counts of rows. Any others
        are relative, and only for "compact" and "vote".

    For "compact" and "vote" only:
    rules: a printed model, or rules as a person types them. Nothing is searched: they are taken as
        they stand, and their figures are counted on this table.
    price: multiplies what a rule, a condition and a column must earn. Lower gives more rules.
    max_rules: the most rules, an ELSE included
    max_conditions: the most conditions in one rule
    min_support: the fewest training rows of its own class that a rule may rest on
    class_weight: "balanced", for classes that count equally, or {label: weight}. It moves the
        probabilities, and so the decisions, but not the conditions, unless `min_support` is set.
    threshold: with two classes, predict the rarer wherever its probability is at least this. The
        conditions and the probabilities stay as they are, with the same exception.

    What it leaves out, it reports in a `DataWarning` and in `model.summary`.
    """
    settings = check_settings(locals())  # at this point, the locals are just the arguments
    data = as_dataset(X, y)  # named columns of cells
    training = training_from(data, settings)  # the usable rows and columns, as floats
    model, notes = learn(training, settings)
    warned([*training.notes, *notes])
    return model


def settings_from(X: Any, y: Any, options: Mapping[str, Any]) -> Settings:
    """Check some options of `fit`, and give the others their defaults."""
    arguments = signature(fit).bind(X, y, **options)
    arguments.apply_defaults()
    return check_settings(arguments.arguments)


def training_from(data: Dataset, settings: Settings) -> Training:
    """Select the training table, and check the options that depend on it."""
    training = select_training(data, settings.choices)
    if settings.threshold is not None:
        require_two_classes(training)
    return training


def learn(
    training: Training, settings: Settings, reduce: Callable[[Space], Rules] | None = None
) -> tuple[Model, list[str]]:
    """Run the chosen algorithm. Return the model, and the notes that this step added.

    reduce: returns A-CVR's rule for every row, in place of `induce`. `Incremental` passes it.
    """
    algorithm, verdict = settings.algorithm, ""
    if settings.rules is None:
        require_size(training, algorithm)
        method = (
            _by_our_learners if algorithm in LEARNERS else partial(_by_the_paper, reduce=reduce)
        )
        predictor, notes, verdict = method(training, settings)
    else:
        as_vote = algorithm == "vote"
        predictor, notes = from_text(settings.rules, training, as_vote, settings.threshold)
        algorithm = "vote" if isinstance(predictor, WeightedVote) else algorithm
    notes = [*notes, *timestamps(predictor.scales.values())]
    summary = "\n".join(filter(None, [summarise(training), *map(show, notes), verdict]))
    return Model(algorithm, predictor, training.schema, summary, verdict), notes


def summarise(training: Training) -> str:
    """Describe what was understood of the table, and what was left out."""
    target, rows = training.schema.target_name, np.bincount(training.labels).tolist()
    by_class = zip(training.classes.tolist(), rows)
    classes = list_briefly(f"{show(label)} ({n:,})" for label, n in by_class)
    labels = f"target {target}" if target else "labels"
    lines = [f"{count(sum(rows), 'row')}; {labels} with {count(len(rows), 'class')}: {classes}"]
    for kind, title in (("number", "numbers"), ("date", "dates"), ("category", "categories")):
        own = [attribute.name for attribute in training.attributes if attribute.kind == kind]
        if own:
            lines.append(f"{title}: {list_briefly(own, 100)}")
    if (training.weights % 1).any():
        lines.append(f"the weights are relative, and worth {count(training.weights.sum(), 'row')}")
    return "\n".join(map(show, [*lines, *training.source.notes, *training.notes]))


def _by_the_paper(
    training: Training, settings: Settings, reduce: Callable[[Space], Rules] | None
) -> Result:
    training = _repeat_rows(training, settings.algorithm)
    space = settings.family.applied(Space(*training.scaled()))
    kept, notes = _without_contradictions(space)
    space = space if kept.all() else space.take(kept)
    verdict, options = "", (settings.beta, settings.delta, settings.seed)
    cubes: Cubes
    if settings.functions:
        relation = relation_of(training, kept, settings.functions, settings.family)
        cubes = translate_variant(
            relation, relation.classify(settings.algorithm, *options), training, kept
        )
    elif settings.algorithm == FEWEST:
        require_solver()
        found, bound = minimum_cover(space, reduce(space) if reduce else induce(space, "a-cvr"))
        verdict = "These rules are proved minimal: no fewer of A-CVR's cover the same rows."
        if len(found.rows) > bound:
            verdict = f"The search for fewer rules reached its limit. Its lower bound is {bound:,}."
        cubes = translate_cubes(space, found, training, kept)
    else:
        found = classify(space, settings.algorithm, *options, reduce(space) if reduce else None)
        cubes = translate_cubes(space, found, training, kept)
    if "lem2" in settings.algorithm or settings.delta:  # the other extractions cover every row
        if left := int((~cubes.decide(training.by_name, len(kept)).covered).sum()):
            verdict = f"No rule covers {count(left, 'training row')}."
    return cubes, notes, verdict


def _repeat_rows(training: Training, algorithm: str) -> Training:
    """Repeat each row as often as its weight says. That may change which rules are kept."""
    weights = training.weights
    if (weights % 1).any():
        raise InputError(
            f"sample_weight: {algorithm} takes only whole numbers, which repeat a row. "
            "Other weights are for compact and vote"
        )
    if (weights == 1).all():
        return training
    require_size(training, algorithm, rows=int(weights.sum()))
    repeated = training.take(np.repeat(np.arange(len(weights)), weights.astype(np.int64)))
    return replace(repeated, weights=np.ones(len(repeated.labels)))


def _without_contradictions(space: Space) -> tuple[Mask, list[str]]:
    """Return which rows equal no row of another class, and a note if any do."""
    twins = space.twins()
    contradicted = np.isin(twins, twins[space.labels != space.labels[twins]])
    dropped = count(int(contradicted.sum()), "contradictory row")
    note = f"left out {dropped}: each has the values of a row of another class"
    return ~contradicted, [note] if contradicted.any() else []


def _by_our_learners(training: Training, settings: Settings) -> Result:
    # Sort by name, so that the order of the columns never breaks a tie between them.
    by_name = sorted(range(len(training.attributes)), key=lambda a: training.attributes[a].name)
    sample, attributes, penalties, random_codes = screen_features(as_sample(training, by_name))
    notes = [
        f"left out column {known.name!r}: its {len(known.categories):,} categories say no more "
        "about the class than random codes would"
        for known in (training.attributes[by_name[a]] for a in random_codes)
    ]
    translation = Translation(training, sample, [by_name[a] for a in attributes])
    limits, seed_rules = settings.limits, SeedRules(settings.family, settings.seed)
    predictor: Predictor[Any]
    if settings.algorithm == "vote":
        penalties = penalties_with_trends(sample, penalties, len(by_name) - len(random_codes))
        ensemble = fit_ensemble(sample, penalties, limits, seed_rules)
        predictor = translation.as_vote(ensemble, settings.threshold)
    else:
        decide = partial(weighted_label, training, settings.threshold)
        rules = fit_decision_list(sample, penalties, limits, seed_rules, decide)
        predictor = translation.as_list(rules, settings.threshold)
    if predictor.scales or sample.classes < 2:
        verdict = TOO_FEW_ROWS if sample.weight_scale > 1 else ""
        return predictor, notes + _never_predicted(predictor, training), verdict
    # No rule has a condition. The limits are to blame if a search without them finds one.
    named = dict(zip(LIMIT_NAMES, limits._replace(price=limits.price if limits.price > 1 else 0)))
    given = [f"{name}={value:g}" for name, value in named.items() if value]
    if given and fit_ensemble(sample, penalties, Limits(), seed_rules).rules:
        return predictor, notes, f"No rule was found within the limits: {', '.join(given)}."
    return predictor, notes, NO_RULE


def _never_predicted(predictor: Predictor[Any], training: Training) -> list[str]:
    """Return a note if the rules predict some class for none of the training rows."""
    decided = predictor.decide(training.by_name, len(training.labels))
    absent = np.delete(predictor.classes, decided.labels).tolist()
    if not absent:
        return []
    advice = "class_weight='balanced' (--class-weight balanced)"
    if len(predictor.classes) == 2:
        # The mean chance always has rows on both sides. Give it with as few digits as keep that so.
        chances = predictor.probabilities(training.by_name, decided)[:, training.rarest]
        rounded = [float(f"{chances.mean():.{digits}g}") for digits in range(1, 9)]
        cut = next((own for own in rounded if chances.min() < own <= chances.max()), rounded[0])
        advice = f"threshold={cut} (--threshold {cut}). evaluate compares several"
    elif training.balanced:
        advice = "a higher class_weight (--class-weight)"
    return [
        f"no training row is predicted as {list_briefly(map(repr, absent), 5)}. To find "
        f"{'that class' if len(absent) == 1 else 'those classes'} at the cost of false alarms, "
        f"try {advice}"
    ]

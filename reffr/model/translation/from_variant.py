"""Translating a training table for a variant of the paper, and its rules into the user's units."""

from math import isnan

import numpy as np

from reffr import theory
from reffr.common.arrays import Mask
from reffr.data.attributes import Scale
from reffr.data.training_set import Training
from reffr.engine.cover import unpack
from reffr.engine.functions import ArrayAggregate, ArraySimilarity, linear
from reffr.engine.space import Family, Rules
from reffr.engine.variant import Relation, Variant
from reffr.learners.conditions import IS_MISSING, Interval, OneOf
from reffr.model.conditions import Condition
from reffr.model.predictors.variant import Near, VariantRule, VariantRules, scaled
from reffr.model.settings import Functions
from reffr.theory.table import one_for_each


def relation_of(training: Training, kept: Mask, functions: Functions, family: Family) -> Relation:
    """Return the `kept` rows of a training table under a user's functions."""
    names = training.schema.inputs  # a list of functions counts the columns that are left out too
    given = dict(zip(names, one_for_each(functions.similarity, len(names))))
    wrapped = {
        id(f): ArraySimilarity(linear if f is theory.linear_similarity else f)
        for f in given.values()
    }
    similarities = tuple(wrapped[id(given[known.name])] for known in training.attributes)
    scales = map(Scale.of, training.attributes, training.values)
    cells = np.array(list(map(scaled, scales, training.values)))
    variant = Variant(similarities, ArrayAggregate(functions.aggregate), family)
    return Relation(variant, cells[:, kept], training.labels[kept])


def translate_variant(
    relation: Relation, rules: Rules, training: Training, kept: Mask
) -> VariantRules:
    """Translate each rule into conditions around its row's values."""
    scales = list(map(Scale.of, training.attributes, training.values))
    rows, translated = np.flatnonzero(kept), []
    for x, B, bits in zip(rules.rows, rules.reducts, relation.covers(rules, np.arange(len(rows)))):
        label, covered = relation.labels[x], relation.labels[unpack(bits, len(rows))]
        support, level = int((covered == label).sum()), float(relation.levels[x])
        conditions = (
            _condition(
                scales[a], float(training.values[a][rows[x]]), relation.variant.similarities[a]
            )
            for a in np.flatnonzero(B)
        )
        rule = VariantRule(
            conditions=tuple(conditions),
            label=training.classes.tolist()[label],
            support=support,
            precision=support / max(1, len(covered)),
            rows=len(covered),
            radius=1 - level,
            similarity=level,
            aggregate=relation.variant.aggregate,
        )
        translated.append(rule)
    return VariantRules(tuple(translated), training.classes, training.class_rows)


def _condition(scale: Scale, centre: float, similarity: ArraySimilarity) -> Condition:
    if isnan(centre):
        return Condition(scale, IS_MISSING)
    if not scale.attribute.has_order:
        return Condition(scale, OneOf((int(centre),)))
    return Near(scale, Interval(), centre=centre, similarity=similarity)

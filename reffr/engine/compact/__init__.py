"""`compact`: A-CVRC's rules, widened, made tolerant of noise, covered again and pruned.

How much noise to tolerate, and how hard to prune, is chosen by cross-validation on the
training rows. docs/compact.md gives the method and its measurements.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from reffr.engine.classifiers import classify
from reffr.engine.compact.box import Box
from reffr.engine.compact.covering import Tolerance, cover
from reffr.engine.compact.polishing import polished
from reffr.engine.compact.pruning import claims, pruned, ranked
from reffr.engine.compact.sample import Sample
from reffr.engine.progress import watched
from reffr.engine.space import Mask, Rules, Space


class Setting(NamedTuple):
    tolerance: Tolerance
    price: float  # in rows, of a condition or a label
    polish: bool


STRICT = Tolerance(m=8, overlap=0, copies=0)
MIDDLING = Tolerance(m=8, overlap=0.1, copies=4)
TOLERANT = Tolerance(m=24, overlap=0.2, copies=4)
_PRUNINGS = (0, False), (0.25, False), (0.4, True), (1, True), (2.5, True)
SETTINGS = (
    Setting(STRICT, 0, False),
    *(Setting(tolerance, *pruning) for tolerance in (MIDDLING, TOLERANT) for pruning in _PRUNINGS),
)
# What a seed leaves behind is mostly noise in a small table, but can be thousands of rows here.
LARGE_TABLE_SETTINGS = tuple(
    Setting(TOLERANT._replace(again=True), price, False) for price in (0, 0.3, 0.7, 1.5, 3, 6, 12)
)
FOLDS = 4
FEW_ROWS = 30  # too few to hold any out
MANY_ROWS = 4800  # the budget for folds and for blended rows, both of which matter less with size
RULE_COST = 0.03  # in rows, when two settings are compared


def compact(space: Space, categorical: Mask, max_rules: int | None, seed: int) -> list[Box]:
    rows, most, seeds = len(space.labels), max_rules or len(space.labels), _seeds(space)
    large = rows > MANY_ROWS
    settings = LARGE_TABLE_SETTINGS if large else SETTINGS
    scores = np.zeros(len(settings))
    folds = _folds(space, seed)
    for held_out in watched(folds, len(folds), "trying settings"):
        if large:
            held_out[seeds.rows[: len(seeds.rows) // 8 + 1]] = (
                False  # the best seeds need their rows
            )
        train, test = space.take(~held_out), Sample.of(space.take(held_out), categorical)
        # Seeds from all the rows leak a little, which matters less than time on a large table.
        own = _within(seeds, ~held_out) if large else _seeds(train)
        for i, boxes in enumerate(_fitted(train, own, categorical, settings, most, seed)):
            predicted = np.array([box.label for box in boxes])[claims(boxes, test).argmin(axis=1)]
            scores[i] += (predicted == test.labels).sum() - RULE_COST * len(boxes) / FOLDS
    return next(_fitted(space, seeds, categorical, [settings[scores.argmax()]], most, seed))


def _folds(space: Space, seed: int) -> list[Mask]:
    """Stratified sets of rows to hold out: all the folds of a small table, one of a large."""
    rows = len(space.labels)
    shuffle = np.random.RandomState(seed % 2**32).random_sample(rows)
    fold = np.argsort(np.lexsort((shuffle, space.labels))) % FOLDS
    count = 0 if rows < FEW_ROWS else min(FOLDS, max(1, MANY_ROWS // rows))
    return [fold == k for k in range(count)]


def _within(seeds: Rules, rows: Mask) -> Rules:
    """The seeds among some of the rows, numbered as in a table of those alone."""
    kept = seeds.take(rows[seeds.rows])
    return kept._replace(rows=(np.cumsum(rows) - 1)[kept.rows])


def _fitted(
    space: Space, seeds: Rules, categorical: Mask, settings: Sequence[Setting], most: int, seed: int
) -> Iterator[list[Box]]:
    """The list of boxes for each setting."""
    plain, rows = Sample.of(space, categorical), len(space.labels)
    for tolerance, group in groupby(settings, lambda setting: setting.tolerance):
        _, prices, polishes = zip(*group)
        sample = plain.blended(min(tolerance.copies, MANY_ROWS // rows), seed)
        found = ranked(cover(space, seeds, sample, tolerance, rows // MANY_ROWS), plain)
        for boxes, price, polish in zip(pruned(found, sample, most, prices), prices, polishes):
            if polish:
                (boxes,) = pruned(
                    ranked(polished(boxes, sample, price), plain), sample, most, [price]
                )
            yield boxes


def _seeds(space: Space) -> Rules:
    """A-CVRC's rules, with each group of equal rows standing for its majority class."""
    classes = int(space.labels.max()) + 1
    pairs, first, counts = np.unique(
        space.twins() * classes + space.labels, return_index=True, return_counts=True
    )
    order = np.lexsort((-counts, pairs // classes))
    rows = np.sort(first[order][np.diff(pairs[order] // classes, prepend=-1) > 0])
    rules = classify(space.take(rows), "a-cvrc")
    return rules._replace(rows=rows[rules.rows])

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
from reffr.engine.space import Mask, Rules, Space


class Setting(NamedTuple):
    tolerance: Tolerance
    price: float  # in rows, of a condition or a label
    polish: bool


STRICT, TOLERANT = Tolerance(m=8, overlap=0, copies=0), Tolerance(m=20, overlap=0.2, copies=4)
SETTINGS = (
    *(Setting(STRICT, price, False) for price in (0, 0.3)),
    *(Setting(STRICT, price, True) for price in (0.7, 1.5, 3)),
    *(Setting(TOLERANT, price, False) for price in (0, 0.2)),
    *(Setting(TOLERANT, price, True) for price in (0.4, 1, 2)),
)
LARGE_TABLE = Setting(TOLERANT, 0.4, False)
FOLDS = 4
FEW_ROWS = 30  # too few to hold any out
MANY_ROWS = 4800  # the budget for folds and for blended rows, both of which matter less with size
RULE_COST = 0.1  # in rows, when two settings are compared


def compact(space: Space, categorical: Mask, max_rules: int | None, seed: int) -> list[Box]:
    rows, most = len(space.labels), max_rules or len(space.labels)
    setting = SETTINGS[0] if rows < FEW_ROWS else LARGE_TABLE
    if FEW_ROWS <= rows <= MANY_ROWS:
        setting = SETTINGS[np.sum(list(_trials(space, categorical, most, seed)), axis=0).argmax()]
    return next(_fitted(space, categorical, [setting], most, seed))


def _trials(space: Space, categorical: Mask, most: int, seed: int) -> Iterator[list[float]]:
    """For each fold, the held-out rows that each setting gets right."""
    shuffle = np.random.RandomState(seed % 2**32).random_sample(len(space.labels))
    fold = np.argsort(np.lexsort((shuffle, space.labels))) % FOLDS
    for k in range(min(FOLDS, MANY_ROWS // len(fold))):
        test, scores = Sample.of(space.take(fold == k), categorical), []
        for boxes in _fitted(space.take(fold != k), categorical, SETTINGS, most, seed):
            predicted = np.array([box.label for box in boxes])[claims(boxes, test).argmin(axis=1)]
            scores.append((predicted == test.labels).sum() - RULE_COST * len(boxes) / FOLDS)
        yield scores


def _fitted(
    space: Space, categorical: Mask, settings: Sequence[Setting], most: int, seed: int
) -> Iterator[list[Box]]:
    """The list of boxes for each setting."""
    seeds, plain, rows = _seeds(space), Sample.of(space, categorical), len(space.labels)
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

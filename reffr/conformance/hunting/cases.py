"""The tables that `check` tries, and the smaller ones that it tries after a failure.

Every number is a multiple of 2^-16, and every column is constant or spans 0 to 1. So sums and
differences are exact in any float from 32 bits up, and scaling changes nothing. A program that
scales gets each column shifted, and stretched by a power of two, which is still exact.

These do not come from Hypothesis, which cannot draw a table of hundreds of rows cell by cell.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from random import Random
from typing import Any, NamedTuple

import numpy as np

from reffr.data.options import one_of, whole
from reffr.engine.space import Ints

UNIT = 1 << 16
FEATURES = ("alpha", "contradictions", "duplicates", "constant-columns", "one-class")
# For a program that scales: where each column in turn starts, and its span.
FRAMES = ((3, 4), (-1, 1 / 2), (-40, 64), (0, 2), (10, 1), (-1 / 4, 1 / 8), (100, 32))


class Case(NamedTuple):
    steps: Ints  # rows × attributes, in units of 2^-16
    labels: Ints
    alpha: int

    def normal(self) -> "Case":
        """With each column's ends moved to 0 and 1, and its classes numbered from 0."""
        low, high = self.steps.min(axis=0), self.steps.max(axis=0)
        ends = np.where(self.steps == low, 0, np.where(self.steps == high, UNIT, self.steps))
        labels = np.unique(self.labels, return_inverse=True)[1]
        return Case(np.where(low < high, ends, self.steps), labels, self.alpha)

    @property
    def size(self) -> tuple[int, ...]:
        """What shrinking lowers: the cells, then the classes, the binary digits and the values."""
        numbers = np.append(self.steps, self.alpha)
        digits = np.where(numbers > 0, 17 - np.log2(np.maximum(numbers & -numbers, 1)), 0)
        return self.steps.size, int(self.labels.max()), int(digits.sum()), int(numbers.sum())


@dataclass(frozen=True)
class Scope:
    """What an implementation claims to handle."""

    without: Collection[str]
    max_rows: int
    max_attributes: int

    def __post_init__(self) -> None:
        for feature in self.without:
            one_of("without", feature, FEATURES)
        whole("max_rows", self.max_rows, 2)
        whole("max_attributes", self.max_attributes, 1)

    def within(self, other: "Scope") -> "Scope":
        """What both allow."""
        rows = min(self.max_rows, other.max_rows)
        attributes = min(self.max_attributes, other.max_attributes)
        return Scope([*self.without, *other.without], rows, attributes)

    def admits(self, case: Case) -> bool:
        rows = [row.tobytes() for row in case.steps]
        labelled = set(zip(rows, case.labels.tolist()))
        present = {
            "alpha": case.alpha > 0,
            "contradictions": len(labelled) > len(set(rows)),
            "duplicates": len(labelled) < len(rows),
            "constant-columns": (np.ptp(case.steps, axis=0) == 0).any(),
            "one-class": case.labels.max() == 0,
        }
        return len(rows) >= 2 and not any(present[feature] for feature in self.without)


def as_message(case: Case, unscaled: bool) -> dict[str, Any]:
    """A case as an implementation gets it."""
    values = case.steps / UNIT
    if unscaled:
        starts, spans = np.resize(FRAMES, (values.shape[1], 2)).T
        values = starts + spans * values
    return {"values": values.tolist(), "labels": case.labels.tolist(), "alpha": case.alpha / UNIT}


def coarsened(case: Case) -> Case:
    """With every number rounded to a sixteenth."""
    step = UNIT // 16
    return Case(
        (case.steps + step // 2) // step * step, case.labels, case.alpha // step * step
    ).normal()


def generated(count: int, seed: int, scope: Scope) -> Iterator[Case]:
    """Tiny tables first, so that a plain mistake is found on a napkin, and the largest last."""
    random = Random(seed)

    def between(low: int, high: int) -> int:
        return low + int(random.random() * (high - low + 1))

    for i in range(count):
        share = (i + 1) / count
        if share <= 0.5:
            rows, attributes, classes = between(2, 4), between(1, 3), between(1, 3)
        elif share <= 0.85:
            rows, attributes, classes = between(4, 10), between(2, 6), between(2, 3)
        elif share <= 0.98:
            rows, attributes, classes = between(10, 36), between(2, 10), between(2, 6)
        else:
            shapes = (7, 72, 2), (300, 3, 2), (6, 80, 3), (140, 4, 40), (8, 68, 2), (70, 8, 2)
            rows, attributes, classes = shapes[(count - 1 - i) % len(shapes)]
        shape = min(rows, scope.max_rows), min(attributes, scope.max_attributes)
        while not scope.admits(case := _table(random, *shape, classes, scope)):
            classes = max(classes, 2)
        yield case


def _table(random: Random, rows: int, attributes: int, classes: int, scope: Scope) -> Case:
    def below(limit: int, *shape: int) -> Ints:
        draws = [int(random.random() * limit) for _ in range(int(np.prod(shape)))]
        return np.array(draws, dtype=np.int64).reshape(shape)

    grids = (1, 2, 4, 4, 4, 8, 8, 16, 256, UNIT) if rows < 100 else (16, 64)
    grid = grids[below(len(grids))]
    steps = below(grid + 1, rows, attributes) * (UNIT // grid)
    labels = below(classes, rows)
    if attributes > 64:  # the last attributes must matter, or a 64-bit mask would get by
        steps[:, :64] = np.where(below(4, 64) == 0, steps[:, :64], 0)
        steps[:2, :64] = steps[0, :64]
        labels[:2] = 0, 1
    elif rows > 256:  # a class and a cover of over 255 rows
        labels = (steps[:, 0] > UNIT * 15 // 16).astype(np.int64)
        labels[-1], steps[-1, 0] = 1, UNIT
    elif rows > 8 and below(2):  # classes that follow an attribute, so that rules cover many rows
        labels = steps[:, 0] * classes // (UNIT + 1)
    if below(4) == 0:
        steps = np.clip(steps + below(3, rows, attributes) - 1, 0, UNIT)  # near-ties
    if below(5) == 0:
        steps[below(rows)] = steps[below(rows)]
    if below(8) == 0 and rows < 100:
        steps[:, below(attributes)] = below(3) * UNIT // 2
    if "constant-columns" in scope.without:
        constant = np.ptp(steps, axis=0) == 0
        steps[0, constant] = np.where(steps[0, constant], 0, UNIT)
    alpha = (
        0
        if "alpha" in scope.without or rows > 256 or below(3)
        else int(below(8)) * UNIT // 8 + int(below(8) == 0)
    )
    case = Case(steps, labels, alpha).normal()
    if not scope.admits(case):  # most often because of equal rows
        distinct = np.sort(np.unique(case.steps, axis=0, return_index=True)[1])
        case = Case(case.steps[distinct], case.labels[distinct], alpha).normal()
    return case


def simpler(case: Case) -> Iterator[Case]:
    """The case with runs of rows or columns cut out, longest first, then with plainer values."""
    steps, labels, alpha = case
    run = 1 << max(steps.shape).bit_length()
    while run := run // 2:
        for axis, length in enumerate(steps.shape):
            for start in range(0, length, run) if run < length else ():
                cut = slice(start, start + run)
                yield Case(
                    np.delete(steps, cut, axis), labels if axis else np.delete(labels, cut), alpha
                )
    for label in range(1, labels.max() + 1):
        yield Case(steps, np.where(labels == label, label - 1, labels), alpha)
    for grid in (1, 2, 4, 8, 16):
        coarse = (steps * grid + UNIT // 2) // UNIT * (UNIT // grid)
        yield Case(coarse, labels, alpha)
        yield Case(steps, labels, alpha * grid // UNIT * (UNIT // grid))
        for x, a in np.argwhere(steps > 0).tolist() if steps.size <= 100 else ():
            for value in (0, coarse[x, a]):
                changed = steps.copy()
                changed[x, a] = value
                yield Case(changed, labels, alpha)

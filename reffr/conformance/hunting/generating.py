"""Random tables, rich in what trips programs up: ties, twins, constant columns, and large sizes.

These do not come from Hypothesis, which cannot draw a table of hundreds of rows cell by cell.
"""

from collections.abc import Iterator
from math import prod
from random import Random

import numpy as np

from reffr.common.arrays import Ints
from reffr.conformance.hunting.cases import Case, Scope
from reffr.conformance.judging.relations import UNIT

# Rows, attributes and classes, past what a mask of 64 bits or a count in one byte can hold.
_LARGE = (7, 72, 2), (300, 3, 2), (6, 80, 3), (140, 4, 40), (8, 68, 2), (70, 8, 2)
MAX_ROWS = max(rows for rows, _, _ in _LARGE)


class _Dice:
    """Draws from `Random.random` alone, whose sequence is the same in every version of Python."""

    def __init__(self, seed: int) -> None:
        self.random = Random(seed).random

    def below(self, limit: int) -> int:
        return int(self.random() * limit)

    def between(self, low: int, high: int) -> int:
        return low + self.below(high - low + 1)

    def one_in(self, times: int) -> bool:
        return self.below(times) == 0

    def array(self, limit: int, *shape: int) -> Ints:
        draws = [self.below(limit) for _ in range(prod(shape))]
        return np.array(draws, dtype=np.int64).reshape(shape)


def generated(count: int, seed: int, scope: Scope) -> Iterator[Case]:
    """Tiny tables first, so that a plain mistake is found on a napkin, and the largest last."""
    dice = _Dice(seed)
    for i in range(count):
        rows, attributes, classes = _size(dice, i, count)
        shape = min(rows, scope.max_rows), min(attributes, scope.max_attributes)
        case = _case(dice, *shape, classes, scope)
        while not scope.admits(case):
            case = _case(dice, *shape, max(classes, 2), scope)
        yield case


def _size(dice: _Dice, i: int, count: int) -> tuple[int, int, int]:
    """The rows, attributes and classes of table i."""
    share = (i + 1) / count
    if share <= 0.5:
        return dice.between(2, 4), dice.between(1, 3), dice.between(1, 3)
    if share <= 0.85:
        return dice.between(4, 10), dice.between(2, 6), dice.between(2, 3)
    if share <= 0.98:
        return dice.between(10, 36), dice.between(2, 10), dice.between(2, 6)
    return _LARGE[(count - 1 - i) % len(_LARGE)]


def _case(dice: _Dice, rows: int, attributes: int, classes: int, scope: Scope) -> Case:
    """A table that the scope is likely to admit."""
    steps, labels = _on_a_grid(dice, rows, attributes, classes)
    steps = _with_quirks(dice, steps)
    if "constant-columns" in scope.without:
        constant = np.ptp(steps, axis=0) == 0
        steps[-1, constant] = np.where(steps[-1, constant], 0, UNIT)
    alpha = 0
    if "alpha" not in scope.without and rows <= 256 and dice.one_in(3):
        alpha = dice.below(8) * UNIT // 8 + dice.one_in(8)  # an eighth, or a hair more
    case = Case(steps, labels, alpha).normal()
    if not scope.admits(case):  # most often because of equal rows
        distinct = np.sort(np.unique(case.steps, axis=0, return_index=True)[1])
        case = Case(case.steps[distinct], case.labels[distinct], alpha).normal()
    return case


def _on_a_grid(dice: _Dice, rows: int, attributes: int, classes: int) -> tuple[Ints, Ints]:
    """Values as rows × attributes, mostly on a coarse grid so that they tie, and labels."""
    grids = (1, 2, 4, 4, 4, 8, 8, 16, 256, UNIT) if rows < 100 else (16, 64)
    grid = grids[dice.below(len(grids))]
    steps = dice.array(grid + 1, rows, attributes) * (UNIT // grid)
    labels = dice.array(classes, rows)
    if attributes > 64:  # the last attributes must matter, or a 64-bit mask would get by
        steps[:, :64] = np.where(dice.array(4, 64) == 0, steps[:, :64], 0)
        steps[:2, :64] = steps[0, :64]
        labels[:2] = 0, 1
    elif rows > 256:  # a class and a cover of over 255 rows
        labels = (steps[:, 0] > UNIT * 15 // 16).astype(np.int64)
        labels[-1], steps[-1, 0] = 1, UNIT
    elif rows > 8 and dice.below(2):  # classes that follow an attribute, for rules that cover many
        labels = steps[:, 0] * classes // (UNIT + 1)
    return steps, labels


def _with_quirks(dice: _Dice, steps: Ints) -> Ints:
    """The values, now and then with near-ties, a repeated row or a constant column."""
    rows, attributes = steps.shape
    if dice.one_in(4):
        steps = np.clip(steps + dice.array(3, rows, attributes) - 1, 0, UNIT)
    if dice.one_in(5):
        steps[dice.below(rows)] = steps[dice.below(rows)]
    if dice.one_in(8) and rows < 100:
        steps[:, dice.below(attributes)] = dice.below(3) * UNIT // 2
    return steps

"""The tables that `check` tries: how they are generated, and how a failing one is shrunk.

Every number is a multiple of 2^-16, and every column is constant or spans 0 to 1. So sums and
differences are exact in any float from 32 bits up, and scaling changes nothing. A program that
scales gets each column shifted, and stretched by a power of two, which is still exact. It also gets
tables of decimals, which are not exact, and on which the judge allows for rounding.

The tables are rich in ties, duplicate rows and constant columns. They do not come from Hypothesis,
which cannot draw a table of hundreds of rows cell by cell.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import prod
from random import Random
from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.conformance.oracle.answers import PAPER_PARTS, Attributes, RawAnswer
from reffr.conformance.oracle.approximations import UNIT
from reffr.conformance.oracle.comparison import Submission
from reffr.conformance.oracle.options import FEATURES, RANDOM_ROWS, CheckOptions
from reffr.engine.cover import blocks

# The features that make a table degenerate, each worded to follow "a table with ...".
DEGENERATE = {
    "one-class": "one class",
    "contradictions": "contradictions",
    "constant-columns": "a constant column",
}
# Successive columns are moved and stretched by these, for a program that says that it scales.
_OFFSETS_AND_SPANS = ((3, 4), (-1, 1 / 2), (-40, 64), (0, 2**-16), (10, 1), (-1 / 4, 1 / 8))
# Successive columns of decimals count from an offset in steps of 1 / divisor: 0.1, 0.2, and so on.
_OFFSETS_AND_DIVISORS = ((1, 10), (365, 10), (0, 10**10), (-7, 100))
_DECIMAL_UNITS = (3, 5, 6, 7, 10)  # the steps that such a column spans
# The rows, attributes and classes of the last tables, which overflow a 64-bit mask or a byte.
_LARGE = (7, 72, 2), (RANDOM_ROWS, 3, 2), (6, 80, 3), (140, 4, 40), (8, 68, 2), (70, 8, 2)
_FEW_CELLS = 100  # up to this size, shrinking also simplifies one cell at a time


class Case(NamedTuple):
    """A test case: a decision table and its alpha, in whole numbers."""

    steps: Ints  # rows × attributes, in units of 1 / unit
    labels: Ints
    alpha: int  # in the same units
    unit: int = UNIT

    @property
    def is_exact(self) -> bool:
        """Whether floats hold every number exactly. If not, the table is sent as decimals."""
        return self.unit.bit_count() == 1

    def normalised(self) -> "Case":
        """Return a copy in which each varying column spans 0 to 1, and classes count from 0."""
        low, high = self.steps.min(axis=0), self.steps.max(axis=0)
        ends = np.select([self.steps == low, self.steps == high], [0, self.unit], self.steps)
        labels = np.unique(self.labels, return_inverse=True)[1]
        return self._replace(steps=np.where(low < high, ends, self.steps), labels=labels)

    @property
    def size(self) -> tuple[int, ...]:
        """The key that shrinking minimises: cells, then classes, binary digits and values."""
        numbers = np.append(self.steps, self.alpha)
        last_bit = np.maximum(numbers & -numbers, 1)
        digits = np.where(numbers > 0, 17 - np.log2(last_bit), 0)
        return self.steps.size, int(self.labels.max()), int(digits.sum()), int(numbers.sum())

    @property
    def key(self) -> str:
        """A hashable value that is the same for equal cases."""
        return repr((self.steps.tolist(), self.labels.tolist(), self.alpha, self.unit))

    @property
    def features(self) -> set[str]:
        """The names in `FEATURES` that apply to this table."""
        rows = [row.tobytes() for row in self.steps]
        labelled = set(zip(rows, self.labels.tolist()))
        present = {
            "alpha": self.alpha > 0,
            "contradictions": len(labelled) > len(set(rows)),
            "duplicates": len(labelled) < len(rows),
            "constant-columns": (np.ptp(self.steps, axis=0) == 0).any(),
            "one-class": self.labels.max() == 0,
        }
        return {feature for feature in FEATURES if present[feature]}

    @property
    def degeneracies(self) -> set[str]:
        return self.features.intersection(DEGENERATE)

    def is_allowed(self, options: CheckOptions) -> bool:
        """Whether the table has at least two rows, and no feature that the options exclude."""
        return len(self.labels) >= 2 and self.features.isdisjoint(options.without)

    def submission(self, ask: Callable[["Case"], RawAnswer]) -> Submission:
        """Ask the implementation about this table, and return the table with its answer."""

        def answer_on(B: Attributes) -> RawAnswer:
            return ask(self._replace(steps=self.steps[:, list(B)]))

        values, alpha = self.values(unscaled=False), Fraction(self.alpha, self.unit)
        return Submission(values, self.labels, alpha, ask(self), answer_on, self.is_exact)

    def values(self, unscaled: bool) -> Floats:
        """Return the values, from 0 to 1 or else `unscaled`. Decimals are always unscaled."""
        shape = self.steps.shape[1], 2
        if not self.is_exact:
            offsets, divisors = np.resize(_OFFSETS_AND_DIVISORS, shape).T
            return np.asarray((offsets + self.steps) / divisors)
        offsets, spans = np.resize(_OFFSETS_AND_SPANS, shape).T if unscaled else (0, 1)
        return np.asarray(offsets + spans * (self.steps / self.unit))


def as_message(case: Case, unscaled: bool) -> dict[str, Any]:
    """Return the values, labels and alpha that are sent to the implementation."""
    values, alpha = case.values(unscaled).tolist(), case.alpha / case.unit
    return {"values": values, "labels": case.labels.tolist(), "alpha": alpha}


def coarsened(case: Case) -> Case:
    """Return the case with every number rounded to a sixteenth, which removes near ties."""
    step = max(1, case.unit // 16)
    alpha = case.alpha // step * step
    return case._replace(steps=_rounded(case.steps, step), alpha=alpha).normalised()


def _rounded(steps: Ints, step: int) -> Ints:
    """Round each number to the nearest multiple of `step`."""
    return (steps + step // 2) // step * step


class _Random:
    """A generator built on `Random.random` alone, whose sequence no version of Python changes."""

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


def generate_cases(options: CheckOptions) -> Iterator[Case]:
    """Yield random cases, the smallest first so that a simple mistake shows on a small table."""
    rng, count = _Random(options.seed), options.tables
    for i in range(count):
        rows, attributes, classes = _draw_size(rng, i, count)
        shape = min(rows, options.max_rows), min(attributes, options.max_attributes)
        case = _draw_case(rng, *shape, classes, options)
        while not case.is_allowed(options):
            case = _draw_case(rng, *shape, max(classes, 2), options)
        yield case


def decimal_cases(options: CheckOptions) -> list[Case]:
    """Return small tables of decimals, rich in ties that rounding breaks, if they can be judged."""
    allows_rounding = options.tolerance > 0 and options.strictness != "identical"
    if not (options.scales and allows_rounding and options.has_any(PAPER_PARTS)):
        return []
    rng, cases = _Random(options.seed), []
    for _ in range(options.tables // 5):
        rows = min(rng.between(4, 12), options.max_rows)
        attributes = min(rng.between(2, 4), options.max_attributes)
        unit = _DECIMAL_UNITS[rng.below(len(_DECIMAL_UNITS))]
        cases.append(Case(rng.array(unit + 1, rows, attributes), rng.array(2, rows), 0, unit))
    return [case for case in map(Case.normalised, cases) if case.is_allowed(options)]


def _draw_size(rng: _Random, i: int, count: int) -> tuple[int, int, int]:
    """Draw the numbers of rows, attributes and classes for table i of `count`."""
    share = (i + 1) / count
    if share <= 0.5:
        return rng.between(2, 4), rng.between(1, 3), rng.between(1, 3)
    if share <= 0.85:
        return rng.between(4, 10), rng.between(2, 6), rng.between(2, 3)
    if share <= 0.98:
        return rng.between(10, 36), rng.between(2, 10), rng.between(2, 6)
    return _LARGE[(count - 1 - i) % len(_LARGE)]


def _draw_case(
    rng: _Random, rows: int, attributes: int, classes: int, options: CheckOptions
) -> Case:
    """Draw a case that the options are likely to allow."""
    steps, labels = _on_a_grid(rng, rows, attributes, classes)
    steps = _with_edge_cases(rng, steps)
    if "constant-columns" in options.without:
        constant = np.ptp(steps, axis=0) == 0
        steps[-1, constant] = np.where(steps[-1, constant], 0, UNIT)
    alpha = 0
    if "alpha" not in options.without and rows <= 256 and rng.one_in(3):
        alpha = rng.below(8) * UNIT // 8 + rng.one_in(8)  # an eighth, or one unit more
    case = Case(steps, labels, alpha).normalised()
    if not case.is_allowed(options):  # most often because of equal rows
        distinct = np.sort(np.unique(case.steps, axis=0, return_index=True)[1])
        case = Case(case.steps[distinct], case.labels[distinct], alpha).normalised()
    return case


def _on_a_grid(rng: _Random, rows: int, attributes: int, classes: int) -> tuple[Ints, Ints]:
    """Draw values and labels. Most values lie on a coarse grid, so that distances tie."""
    grids = (1, 2, 4, 4, 4, 8, 8, 16, 256, UNIT) if rows < 100 else (16, 64)
    grid = grids[rng.below(len(grids))]
    steps = rng.array(grid + 1, rows, attributes) * (UNIT // grid)
    labels = rng.array(classes, rows)
    if attributes > 64:  # the last attributes must matter, or a 64-bit mask would pass
        steps[:, :64] = np.where(rng.array(4, 64) == 0, steps[:, :64], 0)
        steps[:2, :64] = steps[0, :64]
        labels[:2] = 0, 1
    elif rows > 256:  # a class and a cover of over 255 rows
        labels = (steps[:, 0] > UNIT * 15 // 16).astype(np.int64)
        labels[-1], steps[-1, 0] = 1, UNIT
    elif rows > 8 and rng.below(2):  # classes that follow an attribute, for rules that cover many
        labels = steps[:, 0] * classes // (UNIT + 1)
    return steps, labels


def _with_edge_cases(rng: _Random, steps: Ints) -> Ints:
    """Return the values, at random with near ties, a repeated row or a constant column added."""
    rows, attributes = steps.shape
    if rng.one_in(4):
        steps = np.clip(steps + rng.array(3, rows, attributes) - 1, 0, UNIT)
    if rng.one_in(5):
        steps[rng.below(rows)] = steps[rng.below(rows)]
    if rng.one_in(8) and rows < 100:
        steps[:, rng.below(attributes)] = rng.below(3) * UNIT // 2
    return steps


def shrink_candidates(case: Case) -> Iterator[Case]:
    """Yield simpler cases to try after a failure, with the largest changes first.

    No candidate is degenerate in a new way, since it might then fail for a different reason.
    """
    size, allowed = case.size, case.degeneracies
    for candidate in _simplifications(case):
        varies = np.ptp(candidate.steps, axis=0) > 0
        if "constant-columns" not in allowed and varies.any():
            candidate = candidate._replace(steps=candidate.steps[:, varies])
        candidate = candidate.normalised()
        if candidate.size < size and candidate.degeneracies <= allowed:
            yield candidate


def _simplifications(case: Case) -> Iterator[Case]:
    yield from _with_fewer_cells(case)
    yield from _with_fewer_classes(case)
    for grid in (1, 2, 4, 8, 16) if case.is_exact else (1,):
        yield from _with_rounder_values(case, case.unit // grid)


def _with_fewer_cells(case: Case) -> Iterator[Case]:
    """Yield the case with a run of rows or of columns removed, the longest runs first."""
    steps, labels, alpha, unit = case
    for power in reversed(range(max(steps.shape).bit_length())):
        for cut in _runs(steps.shape[0], 2**power):
            yield Case(np.delete(steps, cut, axis=0), np.delete(labels, cut), alpha, unit)
        for cut in _runs(steps.shape[1], 2**power):
            yield Case(np.delete(steps, cut, axis=1), labels, alpha, unit)


def _runs(count: int, length: int) -> list[slice]:
    """Split `count` indices into runs of `length`, unless one run would hold them all."""
    return list(blocks(count, length)) if length < count else []


def _with_fewer_classes(case: Case) -> Iterator[Case]:
    for label in range(1, case.labels.max() + 1):
        yield case._replace(labels=np.where(case.labels == label, label - 1, case.labels))


def _with_rounder_values(case: Case, step: int) -> Iterator[Case]:
    """Yield the case with all its values rounded, then its alpha, then one cell at a time."""
    coarse = _rounded(case.steps, step)
    yield case._replace(steps=coarse)
    yield case._replace(alpha=case.alpha // step * step)
    if case.steps.size <= _FEW_CELLS:
        for x, a in np.argwhere(case.steps > 0).tolist():
            for value in (0, coarse[x, a]):
                changed = case.steps.copy()
                changed[x, a] = value
                yield case._replace(steps=changed)

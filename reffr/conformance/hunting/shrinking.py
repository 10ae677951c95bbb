"""Simpler tables to try after a failure, in the hope that one of them fails too."""

from collections.abc import Iterator

import numpy as np

from reffr.conformance.hunting.cases import Case, rounded
from reffr.conformance.judging.relations import UNIT
from reffr.engine.cover import blocks

_FEW_CELLS = 100  # up to which each cell is simplified on its own too


def simpler(case: Case) -> Iterator[Case]:
    """The boldest changes come first.

    None is degenerate in a new way, since a failure on such a table may be another failure.
    """
    size, allowed = case.size, case.degeneracies
    for candidate in _changed(case):
        varies = np.ptp(candidate.steps, axis=0) > 0
        if "constant-columns" not in allowed and varies.any():
            candidate = candidate._replace(steps=candidate.steps[:, varies])
        candidate = candidate.normal()
        if candidate.size < size and candidate.degeneracies <= allowed:
            yield candidate


def _changed(case: Case) -> Iterator[Case]:
    yield from _smaller(case)
    yield from _with_fewer_classes(case)
    for grid in (1, 2, 4, 8, 16):
        yield from _rounder(case, UNIT // grid)


def _smaller(case: Case) -> Iterator[Case]:
    """With a run of rows or of columns cut out, the longest runs first."""
    steps, labels, alpha = case
    for power in reversed(range(max(steps.shape).bit_length())):
        for cut in _runs(steps.shape[0], 2**power):
            yield Case(np.delete(steps, cut, axis=0), np.delete(labels, cut), alpha)
        for cut in _runs(steps.shape[1], 2**power):
            yield Case(np.delete(steps, cut, axis=1), labels, alpha)


def _runs(count: int, length: int) -> list[slice]:
    """So many places in runs of a length, unless one run would take them all."""
    return list(blocks(count, length)) if length < count else []


def _with_fewer_classes(case: Case) -> Iterator[Case]:
    for label in range(1, case.labels.max() + 1):
        yield case._replace(labels=np.where(case.labels == label, label - 1, case.labels))


def _rounder(case: Case, step: int) -> Iterator[Case]:
    """With all its values rounded to a step, then its alpha, and then one cell at a time."""
    coarse = rounded(case.steps, step)
    yield case._replace(steps=coarse)
    yield case._replace(alpha=case.alpha // step * step)
    if case.steps.size <= _FEW_CELLS:
        for x, a in np.argwhere(case.steps > 0).tolist():
            for value in (0, coarse[x, a]):
                changed = case.steps.copy()
                changed[x, a] = value
                yield case._replace(steps=changed)

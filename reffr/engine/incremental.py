"""Update A-CVR's rules as rows arrive. This is not in the paper: see `theory.disturbs`."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Ints, Mask
from reffr.engine.accelerated import Search, Trails
from reffr.engine.cover import blocks, covers
from reffr.engine.space import Rules, Space

BLOCK_PAIRS = 1 << 17  # the most pairs of an old and a new row that are tested at once


class Induced(NamedTuple):
    """The rule of every row of a space, with the forward pass that led to it."""

    space: Space
    rules: Rules
    trails: Trails
    redone: int  # the number of old rows whose rules had to be induced again


def induce_again(before: Induced | None, space: Space) -> Induced:
    """Induce every row's rule. If `space` only appends rows, reuse the unaffected rules."""
    old, everyone = len(before.space.labels) if before else 0, np.arange(len(space.labels))
    if not len(everyone):  # as when every row is contradicted
        nothing = np.zeros((0, len(space.spans)))
        rules = Rules(everyone, nothing.astype(bool), np.zeros(0))
        return Induced(space, rules, Trails(nothing.astype(np.int32), nothing), 0)
    if before is None or not _extends(space, before.space):
        return Induced(space, *Search(space).rules_and_trails(everyone), min(old, len(everyone)))
    stale = np.r_[np.flatnonzero(_disturbed(before, space)), everyone[old:]]
    rules, trails = Search(space).rules_and_trails(stale)
    patch = partial(_patch, rows=stale, total=len(everyone))
    reducts, radii = (
        patch(before.rules.reducts, rules.reducts),
        patch(before.rules.radii, rules.radii),
    )
    trails = Trails(
        patch(before.trails.added, trails.added), patch(before.trails.degrees, trails.degrees)
    )
    return Induced(space, Rules(everyone, reducts, radii), trails, len(stale) - len(everyone[old:]))


def _extends(space: Space, old: Space) -> bool:
    """Whether a space starts with the rows of another, on the same scale."""
    rows = len(old.labels)
    return (
        np.array_equal(space.spans, old.spans)
        and np.array_equal(space.points[:rows], old.points)
        and np.array_equal(space.labels[:rows], old.labels)
        and len(np.unique(old.labels)) > 1
    )


def _disturbed(before: Induced, space: Space) -> Mask:
    """Mark each old row for which a new enemy lowers Con of its reduct or of a forward step."""
    rules, old = before.rules, len(before.space.labels)
    disturbed = np.zeros(old, dtype=bool)
    for label in np.unique(space.labels[old:]):
        arrivals = old + np.flatnonzero(space.labels[old:] == label)
        enemies = np.flatnonzero((space.labels[:old] != label) & (rules.radii > 0) & ~disturbed)
        # A new enemy lowers the degree of a reduct if and only if the rule covers it.
        disturbed[enemies] = [bits > 0 for bits in covers(space, rules.take(enemies), arrivals)]
        for block in blocks(len(arrivals), BLOCK_PAIRS // max(1, len(enemies))):
            enemies = enemies[~disturbed[enemies]]
            x, z = (pairs.ravel() for pairs in np.meshgrid(enemies, arrivals[block]))
            disturbed[_lowered(before, space, x, z)] = True
    return disturbed


def _lowered(before: Induced, space: Space, x: Ints, z: Ints) -> Ints:
    """Return the x of each pair (x, z) with d_B(x, z) < Con_B(x) for a B of x's forward pass."""
    (added, degrees), distances, found = before.trails, np.full(len(x), space.floor), [x[:0]]
    for step in range(added.shape[1]):
        a = added[x, step]
        gaps = np.abs(space.points[x, a] - space.points[z, a]) / space.spans[a]
        distances = np.maximum(distances, gaps)
        is_lower = distances < degrees[x, step]
        found.append(x[is_lower])
        # No degree exceeds the final radius, so a z at least that far away can lower no later one.
        goes_on = ~is_lower & (distances < before.rules.radii[x])
        x, z, distances = x[goes_on], z[goes_on], distances[goes_on]
        if not len(x):
            break
    return np.concatenate(found)


def _patch(old: NDArray[Any], fresh: NDArray[Any], rows: Ints, total: int) -> NDArray[Any]:
    """Return `old` extended to `total` rows, with the given rows set to `fresh`."""
    patched = np.empty((total, *old.shape[1:]), dtype=old.dtype)
    patched[: len(old)], patched[rows] = old, fresh
    return patched

"""The forward and the backward pass of A-CVR, vectorised over many rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints, Mask
from reffr.engine import witnesses
from reffr.engine.index import Index
from reffr.engine.nearby import any_within
from reffr.engine.space import Space, just_above
from reffr.engine.stalls import stall_ends

# A step's first query is a box on B, with this many times the volume of the box of radius Con_B.
FIRST_BOX_VOLUME = 3
BACKWARD_BYTES = 1 << 23  # the most memory for the bitsets of one group of rows


class Paths(NamedTuple):
    """The result of the forward pass for some rows."""

    added: NDArray[np.int32]  # steps × rows, the attributes in the order added
    lengths: Ints  # for each row, the number of attributes up to its last gain
    radii: Floats  # the degree that each row reached
    degrees: Floats  # steps × rows, the degree after each step, or 0 within a stall (see `stalls`)


def first_step(space: Space) -> tuple[Ints, Floats]:
    """Return each row's best single attribute, and the distance on it to the nearest enemy."""
    best = np.zeros(len(space.labels), dtype=np.int64)
    reached = np.full(len(space.labels), space.floor)
    for a in range(len(space.spans)):
        reach = np.minimum(_to_the_nearest_enemy(space, a), space.cap)
        better = reach > reached
        best[better], reached[better] = a, reach[better]
    return best, reached


def forward(index: Index, rows: Ints, first: Ints, reached: Floats) -> Paths:
    """Run the forward pass, starting from each row's first attribute and the degree it `reached`.

    Round k handles the rows that hold k attributes. A row that has skipped a stall holds more, and
    waits for its round.
    """
    space, width = index.space, len(index.space.spans)
    added = np.zeros((width, len(rows)), dtype=np.int32)
    added[0], con = first, reached.copy()
    degrees = np.zeros(added.shape)
    degrees[0] = con
    held = np.ones(len(rows), dtype=np.int64)
    lengths = (con > space.floor).astype(np.int64)
    searching = con < space.cap
    for size in range(1, width):
        if not searching.any():
            break
        live = np.flatnonzero(searching & (held == size))
        if not len(live):
            continue
        B, before = added[:size, live].astype(np.int64), con[live]
        first_radius = np.minimum(just_above(before * FIRST_BOX_VOLUME ** (1 / size)), space.cap)
        step = witnesses.step(index, rows[live], B, before, first_radius)
        added[size, live], con[live] = step.best, step.reached
        degrees[size, live] = step.reached
        # We may learn only later that Con_B equals Con_C, so steps past the last gain do not count.
        lengths[live[step.reached > before]] = size + 1

        ends = stall_ends(space, rows[live], step)
        goes_on = (ends < width) & (step.reached < space.cap)
        searching[live], live = goes_on, live[goes_on]
        held[live] = _skip_stalls(added, size + 1, live, ends[goes_on])
    return Paths(added, lengths, con, degrees)


def _skip_stalls(added: NDArray[np.int32], size: int, which: Ints, ends: Ints) -> Ints:
    """Append to the rows `which`, which hold `size` attributes, all they lack up to `ends`.

    Write those attributes into `added`, and return how many each row then holds.
    """
    lacks = np.arange(len(added)) <= ends[:, None]
    lacks[np.arange(len(which)), added[:size, which]] = False
    owners, attributes = np.nonzero(lacks)
    counts = np.bincount(owners, minlength=len(which))
    in_turn = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
    added[size + in_turn, which[owners]] = attributes
    return size + counts


def backward(index: Index, rows: Ints, paths: Paths) -> Mask:
    """Drop each path's superfluous attributes, and return the reducts as rows × attributes."""
    added, lengths, radii, _ = paths
    reducts = np.zeros((len(rows), len(index.space.spans)), dtype=bool)
    waiting = np.argsort(-lengths, kind="stable")[: np.count_nonzero(lengths)]
    while len(waiting):
        longest = int(lengths[waiting[0]])
        group, waiting = np.split(waiting, [1 + BACKWARD_BYTES // (8 * index.words * longest)])
        # The last attribute brought a gain, so it stays, and can pad any empty slot.
        steps = np.minimum(np.arange(longest)[:, None], lengths[group] - 1)
        B = added[steps, group].astype(np.int64)
        reducts[group, _pruned(index, rows[group], B, lengths[group], radii[group])] = True
    return reducts


def _pruned(index: Index, rows: Ints, B: Ints, lengths: Ints, radii: Floats) -> Ints:
    """Return B, slots × rows, with each superfluous attribute overwritten by the row's last one.

    An attribute is needed if some enemy is within the radius on the others, which are those kept
    before it and all those after it. The rows must be sorted by descending length.
    """
    # These bitsets from the index hold only candidates, which `any_within` confirms.
    sides = index.sides(rows, B, radii)  # slots × rows × words
    from_here_on = sides.copy()
    for slot in reversed(range(len(B) - 1)):
        from_here_on[slot] &= from_here_on[slot + 1]
    within_the_kept = index.enemies_of(rows)
    for slot in range(len(B) - 1):
        live = slice(np.count_nonzero(lengths > slot + 1))
        tested = B[slot, live].copy()
        B[slot, live] = B[-1, live]
        proposed = within_the_kept[live] & from_here_on[slot + 1, live]
        needed = np.flatnonzero(any_within(index, proposed, rows[live], B[:, live], radii[live]))
        B[slot, needed] = tested[needed]
        within_the_kept[needed] &= sides[slot, needed]
    return B


def _to_the_nearest_enemy(space: Space, a: int) -> Floats:
    """Return each row's distance to its nearest enemy on attribute a.

    With the column sorted, that enemy is just before or just after the row's run of its own class.
    """
    column = space.points[:, a].astype(np.min_scalar_type(space.tops[a]))
    order = np.argsort(column, kind="stable" if column.itemsize <= 2 else None)  # the faster sort
    values, labels = column[order], space.labels[order]
    edges = np.flatnonzero(np.r_[True, labels[1:] != labels[:-1], True])  # run boundaries
    padded, run_lengths = np.r_[-np.inf, values, np.inf], np.diff(edges)
    before = np.repeat(padded[edges[:-1]], run_lengths)
    after = np.repeat(padded[edges[1:] + 1], run_lengths)
    gaps = np.empty(len(column))
    gaps[order] = np.minimum(values - before, after - values)
    return np.asarray(gaps / space.spans[a])

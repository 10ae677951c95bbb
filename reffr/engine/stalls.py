"""Skip the steps of A-CVR that gain nothing, which the previous step's witnesses predict.

An enemy at exactly Con_B *blocks* each attribute on which it is no farther than that: adding the
attribute would leave it where it is. If every attribute is blocked, the search *stalls*. All the
gains are 0, so the tie goes to the lowest attribute that is not yet in B. That goes on, attribute
by attribute in order, and each one may push some of the blockers away.

So the blockers give a lower bound on a stall's length. A blocker that no attribute pushes
away shows that Con_B has reached Con_C, which is why Con_C is never computed.
"""

import numpy as np

from reffr.common.arrays import Ints
from reffr.engine.nearby import distances_on, gaps_in_groups
from reffr.engine.space import Space, just_above, steps_within
from reffr.engine.witnesses import ForwardStep


def stall_ends(space: Space, rows: Ints, step: ForwardStep) -> Ints:
    """Return, for each row, the last attribute that is sure to be added with no gain, or -1.

    If the stall never ends, the search is over, and the result is the number of attributes.
    """
    width = len(space.spans)
    # Rows × attributes: the greatest whole difference that is no farther than Con_B.
    reach = steps_within(just_above(step.reached)[:, None], space.spans)
    reach = np.minimum(reach, space.tops).astype(space.narrow.dtype)
    ends = np.full(len(rows), -1)
    for group, _, gaps in gaps_in_groups(space, rows, *_blockers(space, rows, step)):
        blocks = gaps <= reach[group]  # blockers × rows × attributes
        pushed_away_by = np.where(blocks.all(axis=2), width, blocks.argmin(axis=2))
        narrow = pushed_away_by.astype(np.min_scalar_type(-2 - width))
        # Rows × attributes: the attribute that pushes away the last of its blockers, or -1.
        freed_by = (blocks * (narrow + 1)[..., None]).max(axis=0) - 1
        ends[group] = freed_by.min(axis=1)
    return ends


def _blockers(space: Space, rows: Ints, step: ForwardStep) -> tuple[Ints, Ints]:
    """Return the witnesses at exactly the degree just reached, sorted by row, and their counts."""
    owners, enemies, on_B = step.seen
    near = np.flatnonzero(on_B <= step.reached[owners])
    owners, enemies = owners[near], enemies[near]
    on_best = distances_on(space, rows[owners], enemies, step.best[None, owners])
    near = np.flatnonzero(on_best <= step.reached[owners])
    owners, enemies = owners[near], enemies[near]
    return enemies[np.argsort(owners, kind="stable")], np.bincount(owners, minlength=len(rows))

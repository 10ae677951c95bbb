"""The fewest rules that cover what all the rules cover. Not in the paper. SciPy solves it."""

import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial
from math import ceil
from threading import Thread
from typing import Any, NamedTuple

import numpy as np

from reffr.engine import extraction
from reffr.engine.cover import covers, supports, unpack
from reffr.engine.progress import progress
from reffr.engine.space import Ints, Rules, Space
from reffr.errors import missing_extra

MOST_NODES = 2000  # of the search in one class. Unlike a limit on time, this repeats exactly.
MOST_SECONDS = 60  # for all the classes
MOST_ROWS, MOST_ENTRIES = 30_000, 10_000_000  # of one class; past either, its greedy cover stands


class Minimum(NamedTuple):
    """The rules are proved minimal if they are as few as the lower bound."""

    rules: Rules
    lower_bound: int


def require_solver() -> None:
    try:
        import scipy.optimize  # noqa: F401
    except ImportError:
        raise missing_extra("SciPy", "optimal") from None


def minimum_cover(space: Space, rules: Rules) -> Minimum:
    """The smallest cover that is found within the limits, with the widest rule first.

    A rule covers its own class only, so each class is a problem of its own.
    """
    require_solver()
    rules = rules.take(rules.radii > 0)
    greedy, deadline = extraction.forward(space, rules), time.monotonic() + MOST_SECONDS
    labels = np.unique(space.labels[rules.rows])
    chosen, bound = rules.take(slice(0)), 0
    with progress("fewest rules") as show:
        for done, label in enumerate(labels):
            own, best = (r.take(space.labels[r.rows] == label) for r in (rules, greedy))
            seconds = (deadline - time.monotonic()) / (len(labels) - done)
            picks, least = _solve(space, own, seconds, partial(show, done / len(labels)))
            if picks is not None and len(picks) < len(best.rows):
                best = own.take(picks)
            chosen, bound = chosen.join(best), bound + min(least, len(best.rows))
    return Minimum(chosen.take(np.lexsort((chosen.rows, -supports(space, chosen)))), bound)


def _solve(
    space: Space, rules: Rules, seconds: float, show: Callable[[], None]
) -> tuple[Ints | None, int]:
    """For the rules of one class: the best cover found, if any, and a lower bound on its size."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csc_array

    among = np.flatnonzero(space.labels == space.labels[rules.rows[0]])
    if len(among) > MOST_ROWS or seconds <= 0:
        return None, 1
    first_with: dict[int, int] = {}  # of rules with one cover, only the first is needed
    for i, bits in enumerate(covers(space, rules, among)):
        first_with.setdefault(bits, i)
    if sum(bits.bit_count() for bits in first_with) > MOST_ENTRIES:
        return None, 1
    members = [np.flatnonzero(unpack(bits, len(among))) for bits in first_with]
    # Under "minimum", a contradicted row may have no rule that covers it, so it is not asked for.
    _, rows = np.unique(np.concatenate(members), return_inverse=True)
    starts = np.cumsum([0, *map(len, members)])
    matrix = csc_array((np.ones(len(rows)), rows.astype(np.int32), starts.astype(np.int32)))
    ones = np.ones(len(members))
    options = {"node_limit": MOST_NODES, "time_limit": seconds, "mip_rel_gap": 0}
    result = _interruptibly(
        lambda: milp(
            ones,
            integrality=ones,
            bounds=Bounds(0, 1),
            constraints=LinearConstraint(matrix, lb=1),
            options=options,
        ),
        show,
    )
    if result.x is None:
        return None, 1
    picks = np.array(list(first_with.values()))[result.x > 0.5]
    return picks, ceil(max(1, result.mip_dual_bound - 1e-6))  # which the solver gives inexactly


def _interruptibly(call: Callable[[], Any], show: Callable[[], None]) -> Any:
    """The result of a call that does not see Ctrl-C. It runs in a thread, which may be left."""
    future: Future[Any] = Future()

    def run() -> None:
        try:
            future.set_result(call())
        except Exception as error:
            future.set_exception(error)

    Thread(target=run, daemon=True).start()
    while not wait([future], timeout=0.1).done:
        show()
    return future.result()

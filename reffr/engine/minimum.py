"""The fewest rules that cover what all the rules cover. Not in the paper. SciPy solves it."""

import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial
from math import ceil
from threading import Thread
from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Ints
from reffr.engine import extraction
from reffr.engine.cover import covers, supports, unpack
from reffr.engine.progress import progress
from reffr.engine.space import Rules, Space
from reffr.errors import missing_extra

MOST_NODES = 2000  # of the search in one class. Unlike a limit on time, this repeats exactly.
MOST_SECONDS = 60  # for all the classes
MAX_ROWS, MOST_ENTRIES = 30_000, 10_000_000  # of one class; past either, its greedy cover stands


class Minimum(NamedTuple):
    """The rules are proved minimal if they are as few as the lower bound."""

    rules: Rules
    lower_bound: int


def require_solver() -> None:
    """Without SciPy, raises the error that names the extra."""
    try:
        import scipy.optimize  # noqa: F401
    except ImportError:
        raise missing_extra("SciPy", "optimal") from None


def minimum_cover(space: Space, rules: Rules) -> Minimum:
    """The smallest cover that is found within the limits, with the widest rule first.

    A rule covers its own class only, so each class is a problem of its own. No class gets more
    rules than Algorithm A.1 gives it. Under the minimum operators, A.1 may pass over a
    contradicted row that some rule covers. If covering it takes more rules, A.1's cover stands.
    """
    require_solver()
    rules = rules.take(rules.radii > 0)
    greedy, deadline = extraction.forward(space, rules), time.monotonic() + MOST_SECONDS
    labels, sizes = np.unique(space.labels[rules.rows], return_counts=True)
    chosen, bound = rules.take(slice(0)), 0
    with progress("fewest rules") as show:
        # Small classes go first, so that the time which they do not need passes to the large.
        for done, label in enumerate(labels[np.argsort(sizes, kind="stable")]):
            own, best = (r.take(space.labels[r.rows] == label) for r in (rules, greedy))
            seconds = (deadline - time.monotonic()) / (len(labels) - done)
            picks, least = _solve(space, own, seconds, partial(show, done / len(labels)))
            if picks is not None and len(picks) <= len(best.rows):
                best = own.take(picks)
            chosen, bound = chosen.join(best), bound + min(least, len(best.rows))
    return Minimum(chosen.take(np.lexsort((chosen.rows, -supports(space, chosen)))), bound)


def _solve(
    space: Space, rules: Rules, seconds: float, show: Callable[[], None]
) -> tuple[Ints | None, int]:
    """For the rules of one class: the best cover found, if any, and a lower bound on its size."""
    from scipy import optimize

    if seconds <= 0 or (problem := _problem(space, rules)) is None:
        return None, 1
    candidates, matrix = problem
    ones = np.ones(len(candidates))
    solve = partial(
        optimize.milp,
        ones,
        integrality=ones,
        bounds=optimize.Bounds(0, 1),
        constraints=optimize.LinearConstraint(matrix, lb=1),
        options={"node_limit": MOST_NODES, "time_limit": seconds, "mip_rel_gap": 0},
    )
    result = _interruptibly(solve, show)
    if result.x is None:
        return None, 1
    # The bound is inexact, so 11.0000001 must not become 12. It is -inf before the first node.
    return candidates[result.x > 0.5], ceil(max(1, result.mip_dual_bound - 1e-6))


def _problem(space: Space, rules: Rules) -> tuple[Ints, Any] | None:
    """The rules of one class whose covers differ, and a sparse matrix of rows × those rules.

    None if the class is past the limits on size.
    """
    from scipy import sparse

    among = np.flatnonzero(space.labels == space.labels[rules.rows[0]])
    if len(among) > MAX_ROWS:
        return None
    first_with: dict[bytes, int] = {}
    entries = 0
    for i, bits in enumerate(covers(space, rules, among)):
        members = np.flatnonzero(unpack(bits, len(among))).astype(np.int32)
        if first_with.setdefault(members.tobytes(), i) == i:
            entries += len(members)
        if entries > MOST_ENTRIES:
            return None
    columns = [np.frombuffer(members, dtype=np.int32) for members in first_with]
    starts = np.cumsum([0, *map(len, columns)], dtype=np.int32)
    matrix = sparse.csc_array((np.ones(entries), np.concatenate(columns), starts)).tocsr()
    # Rows that the same rules cover ask the same thing. A row that no rule covers asks nothing.
    covering = np.split(matrix.indices, matrix.indptr[1:-1])
    distinct = {line.tobytes(): y for y, line in enumerate(covering) if len(line)}
    return np.array(list(first_with.values())), matrix[list(distinct.values())].tocsc()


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

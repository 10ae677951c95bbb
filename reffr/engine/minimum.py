"""Find a minimum set cover of the rules with SciPy's MILP solver. This is not in the paper."""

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
from reffr.engine.classifiers import covering
from reffr.engine.cover import covers, supports, unpack
from reffr.engine.progress import progress
from reffr.engine.space import Rules, Space
from reffr.errors import missing_extra

MAX_NODES = 2000  # branch-and-bound nodes per class. Unlike a time limit, this is deterministic.
MAX_SECONDS = 60  # for all the classes
MAX_ROWS, MAX_ENTRIES = 30_000, 10_000_000  # a class past either limit keeps its greedy cover


class Minimum(NamedTuple):
    """A cover and a lower bound on its size. The cover is proved minimal if it meets the bound."""

    rules: Rules
    lower_bound: int


def require_solver() -> None:
    """Raise an error that names the extra to install, if SciPy is missing."""
    try:
        import scipy.optimize  # noqa: F401
    except ImportError:
        raise missing_extra("SciPy", "optimal") from None


def minimum_cover(space: Space, rules: Rules) -> Minimum:
    """Return the smallest cover found within the limits, with the rules in order of support.

    A rule covers its own class only, so each class is a problem of its own. No class gets more
    rules than Algorithm A.1 gives it. Under the minimum operators, A.1 may pass over a
    contradicted row that some rule covers. If covering it takes more rules, A.1's cover stands.
    """
    require_solver()
    rules = rules.take(rules.radii > 0)
    greedy, deadline = extraction.forward(covering(space), rules), time.monotonic() + MAX_SECONDS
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
    """Return the best cover found for one class's rules, or None, and a lower bound on its size."""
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
        options={"node_limit": MAX_NODES, "time_limit": seconds, "mip_rel_gap": 0},
    )
    result = _interruptibly(solve, show)
    if result.x is None:
        return None, 1
    # The bound is inexact, so 11.0000001 must not become 12. It is -inf before the first node.
    return candidates[result.x > 0.5], ceil(max(1, result.mip_dual_bound - 1e-6))


def _problem(space: Space, rules: Rules) -> tuple[Ints, Any] | None:
    """Return one class's rules with distinct covers, and the sparse matrix of rows × those rules.

    Return None if the class exceeds the limits on size.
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
        if entries > MAX_ENTRIES:
            return None
    columns = [np.frombuffer(members, dtype=np.int32) for members in first_with]
    starts = np.cumsum([0, *map(len, columns)], dtype=np.int32)
    matrix = sparse.csc_array((np.ones(entries), np.concatenate(columns), starts)).tocsr()
    # Rows that the same rules cover give the same constraint. A row with no rule gives none.
    covering = np.split(matrix.indices, matrix.indptr[1:-1])
    distinct = {line.tobytes(): y for y, line in enumerate(covering) if len(line)}
    return np.array(list(first_with.values())), matrix[list(distinct.values())].tocsc()


def _interruptibly(call: Callable[[], Any], show: Callable[[], None]) -> Any:
    """Run a call in a daemon thread and return its result, so that Ctrl-C can end the wait."""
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

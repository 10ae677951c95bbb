"""Not in the paper: approximations by an ordered weighted average (OWA), which bear a stray row.

After C. Cornelis, N. Verbiest and R. Jensen, "Ordered weighted average based fuzzy rough sets"
(2010). With the weights (1, 0, …, 0) they are those of `general`, and so by default Definition 2.1.
"""

from collections.abc import Callable, Collection, Iterable, Sequence

from reffr.errors import InputError
from reffr.theory.approximation import FuzzySet
from reffr.theory.general import DEFAULT, Connectives, joined_similarity
from reffr.theory.operators import ONE, ZERO, Degree
from reffr.theory.table import Attributes, Instance, Table, exact

Weights = Callable[[int], Iterable[Degree | float]]  # from n to n weights


def owa_lower_approximation(
    table: Table,
    B: Attributes,
    A: FuzzySet,
    x: Instance,
    weights: Weights,
    among: str = "all",
    by: Connectives = DEFAULT,
) -> Degree:
    """Cornelis, Verbiest and Jensen: Σ wᵢ v₍ᵢ₎, over the values I(R_B(x, u), A(u)) ascending.

    weights: a function from n to n weights that sum to 1. `by` gives I; the table and B, R_B
    among: which u give a value: "all", the "others" than x, or the "enemies", which are outside A
    """
    U = _counted(among, A, x, enemies=[u for u in A if A[u] < 1])
    values = [by.implicator(joined_similarity(table, B, x, u, by), A[u]) for u in U]
    return _weighted_sum(weights, sorted(values)) if values else ONE


def owa_upper_approximation(
    table: Table,
    B: Attributes,
    A: FuzzySet,
    x: Instance,
    weights: Weights,
    among: str = "all",
    by: Connectives = DEFAULT,
) -> Degree:
    """Cornelis, Verbiest and Jensen: Σ wᵢ v₍ᵢ₎, over the values T(R_B(x, u), A(u)) descending.

    table, B, weights, by: as for the lower approximation
    among: the same, but the "enemies" are inside A
    """
    U = _counted(among, A, x, enemies=[u for u in A if A[u] > 0])
    values = [by.T(joined_similarity(table, B, x, u, by), A[u]) for u in U]
    return _weighted_sum(weights, sorted(values, reverse=True)) if values else ZERO


def _counted(
    among: str, U: Collection[Instance], x: Instance, enemies: Collection[Instance]
) -> Collection[Instance]:
    """The instances that give a value."""
    choices = {"all": U, "others": [u for u in U if u != x], "enemies": enemies}
    if among not in choices:
        raise InputError(f"among must be one of {', '.join(choices)}, not {among!r}")
    return choices[among]


def _weighted_sum(weights: Weights, values: Sequence[Degree]) -> Degree:
    n = len(values)
    w = [exact(weight) for weight in weights(n)]
    if len(w) != n or min(w) < 0 or sum(w) != 1:
        raise InputError(
            f"weights({n}) must be {n} numbers of at least 0 that sum to exactly 1, "
            f"not ({', '.join(map(str, w))}). Give thirds and the like as fractions"
        )
    return sum((weight * value for weight, value in zip(w, values)), ZERO)

"""What the paper assumes of the operators, the similarity and the aggregate, tried on a grid."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from inspect import signature
from itertools import product

from reffr.theory.operators import ONE, ZERO
from reffr.theory.table import Table, degree_from, one_for_each

_GRID = [Fraction(k, 8) for k in range(9)]


def assumptions(table: Table) -> Iterator[tuple[str, str | None]]:
    """Yield each assumption with the first degrees that break it, or with None if none do."""
    T, S, theta, sigma, N = vars(table.operators).values()
    columns = {f: a for a, f in enumerate(one_for_each(table.similarity, len(table.C)))}
    each = [partial(table.compare, a) for a in columns.values()]  # each different similarity
    join = partial(degree_from, "the aggregate", table.aggregate)
    laws: dict[str, Callable[..., bool]] = {
        "T is commutative": lambda a, b: T(a, b) == T(b, a),
        "T is associative": lambda a, b, c: T(T(a, b), c) == T(a, T(b, c)),
        "T is increasing": lambda a, b, c: a > b or T(a, c) <= T(b, c),
        "T(a, 1) = a": lambda a: T(a, ONE) == a,
        "S is commutative": lambda a, b: S(a, b) == S(b, a),
        "S is associative": lambda a, b, c: S(S(a, b), c) == S(a, S(b, c)),
        "S is increasing": lambda a, b, c: a > b or S(a, c) <= S(b, c),
        "S(a, 0) = a": lambda a: S(a, ZERO) == a,
        "N is decreasing": lambda a, b: a > b or N(a) >= N(b),
        "N swaps 0 and 1": lambda a: 0 < a < 1 or N(a) == 1 - a,
        "theta is the residuum of T": lambda a, b, c: (T(a, c) <= b) == (c <= theta(a, b)),
        "sigma is the residuum of S": lambda a, b, c: (S(a, c) >= b) == (c >= sigma(a, b)),
        "the similarity is reflexive": lambda u: all(R(u, u) == 1 for R in each),
        "the similarity is symmetric": lambda u, v: all(R(u, v) == R(v, u) for R in each),
        "the similarity is T-transitive": lambda u, v, w: all(
            R(u, w) >= T(R(u, v), R(v, w)) for R in each
        ),
        "the aggregate is the minimum, as DVR needs": lambda a, b: join([a, b]) == min(a, b),
        "another degree c never raises the aggregate": lambda a, b, c: (
            join([a, b, c]) <= join([a, b]) and join([a, c]) <= join([a])
        ),
    }
    for name, law in laws.items():
        letters = signature(law).parameters
        broken = next((p for p in product(_GRID, repeat=len(letters)) if not law(*p)), None)
        yield name, ", ".join(f"{k} = {v}" for k, v in zip(letters, broken)) if broken else None

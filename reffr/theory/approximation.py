"""Section II.B: to what degree x is surely, or possibly, in a fuzzy set A.

A fuzzy set is a mapping from instances to degrees. Its keys are the universe.
"""

from collections.abc import Mapping

from reffr.theory.operators import Degree, inf, sup
from reffr.theory.similarity import R_B
from reffr.theory.table import Attributes, Instance, Table

FuzzySet = Mapping[Instance, Degree]


def lower_approximation(table: Table, B: Attributes, A: FuzzySet, x: Instance) -> Degree:
    """Definition 2.1: (1), inf_u max{1 − R_B(x, u), A(u)}, of a fuzzy set A, on the table and B."""
    return inf(max(1 - R_B(table, B, x, u), A[u]) for u in A)


def upper_approximation(table: Table, B: Attributes, A: FuzzySet, x: Instance) -> Degree:
    """Definition 2.1: (2), sup_u min{R_B(x, u), A(u)}, of a fuzzy set A, on the table and B."""
    return sup(min(R_B(table, B, x, u), A[u]) for u in A)


def robust_lower_approximation(table: Table, B: Attributes, A: FuzzySet, x: Instance) -> Degree:
    """Definition 2.2: (1) for x on B, where a membership in A below the table's α counts as α.

    inf_{A(u) ≤ α} S(N(R(x, u)), α)  ∧  inf_{A(u) > α} S(N(R(x, u)), A(u))
    """
    S, N, alpha = table.operators.S, table.operators.N, table.alpha
    return min(
        inf(S(N(R_B(table, B, x, u)), alpha) for u in A if A[u] <= alpha),
        inf(S(N(R_B(table, B, x, u)), A[u]) for u in A if A[u] > alpha),
    )


def robust_upper_approximation(table: Table, B: Attributes, A: FuzzySet, x: Instance) -> Degree:
    """Definition 2.2: (2) for x on B, where a membership in A above the table's N(α) counts as it.

    sup_{A(u) ≥ N(α)} σ(N(R(x, u)), N(α))  ∨  sup_{A(u) < N(α)} σ(N(R(x, u)), A(u))
    """
    sigma, N, alpha = table.operators.sigma, table.operators.N, table.alpha
    return max(
        sup(sigma(N(R_B(table, B, x, u)), N(alpha)) for u in A if A[u] >= N(alpha)),
        sup(sigma(N(R_B(table, B, x, u)), A[u]) for u in A if A[u] < N(alpha)),
    )

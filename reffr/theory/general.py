"""Not in the paper: approximations by any implicator and t-norm, which most other programs compute.

After A. M. Radzikowska and E. E. Kerre, "A comparative study of fuzzy rough sets" (2002).
Definition 2.1 is the case of the Kleene-Dienes implicator and the minimum.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add

from reffr.theory.approximation import FuzzySet
from reffr.theory.operators import MINIMUM, ONE, Connective, Degree, inf, sup
from reffr.theory.similarity import R_B, R_a
from reffr.theory.table import Aggregator, Attributes, Instance, Table, degree_from


def kleene_dienes(a: Degree, b: Degree) -> Degree:
    """I(a, b) = max{1 − a, b}"""
    return max(1 - a, b)


def reichenbach(a: Degree, b: Degree) -> Degree:
    """I(a, b) = 1 − a + ab"""
    return 1 - a + a * b


def conjunction(T: Connective) -> Aggregator:
    """The aggregator that joins the degrees by the t-norm T."""
    return lambda degrees: reduce(T, degrees) if degrees else ONE


def mean(degrees: Sequence[Degree]) -> Degree:
    """The mean of the degrees. It is no t-norm: another attribute can make two rows more alike."""
    return reduce(add, degrees) / len(degrees) if degrees else ONE


@dataclass(frozen=True, repr=False)
class Connectives:
    """A t-norm T, an implicator I, and an aggregate to join similarities, if not the table's.

    The other usual implicators are the `theta` of `LUKASIEWICZ`, of `MINIMUM` (Gödel's) and of
    `PRODUCT` (Goguen's).
    """

    T: Connective = MINIMUM.T
    implicator: Connective = kleene_dienes
    aggregate: Aggregator = inf

    def __repr__(self) -> str:
        return f"Connectives({', '.join(getattr(f, '__name__', '?') for f in vars(self).values())})"


DEFAULT = Connectives()


def general_lower_approximation(
    table: Table, B: Attributes, A: FuzzySet, x: Instance, by: Connectives = DEFAULT
) -> Degree:
    """Radzikowska and Kerre: inf_u I(R_B(x, u), A(u)) on the table and B, with I from `by`."""
    return inf(by.implicator(joined_similarity(table, B, x, u, by), A[u]) for u in A)


def general_upper_approximation(
    table: Table, B: Attributes, A: FuzzySet, x: Instance, by: Connectives = DEFAULT
) -> Degree:
    """Radzikowska and Kerre: sup_u T(R_B(x, u), A(u)) on the table and B, with T from `by`."""
    return sup(by.T(joined_similarity(table, B, x, u, by), A[u]) for u in A)


def joined_similarity(
    table: Table, B: Attributes, x: Instance, y: Instance, by: Connectives
) -> Degree:
    """R_B(x, y), with any aggregator that `by` names in place of the table's."""
    if by.aggregate is inf:
        return R_B(table, B, x, y)
    return degree_from("the aggregate", by.aggregate, [R_a(table, a, x, y) for a in B])

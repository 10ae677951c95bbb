"""Not in the paper: approximations by any implicator and t-norm, which most other programs compute.

After A. M. Radzikowska and E. E. Kerre, "A comparative study of fuzzy rough sets" (2002).
Definition 2.1 is the case of the Kleene-Dienes implicator and the minimum.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

from reffr.theory.approximation import FuzzySet
from reffr.theory.operators import MINIMUM, ONE, ZERO, Connective, Degree, inf, sup
from reffr.theory.similarity import R_a
from reffr.theory.table import Attributes, Instance, Table

Aggregator = Callable[[Sequence[Degree]], Degree]


def kleene_dienes(a: Degree, b: Degree) -> Degree:
    """I(a, b) = max{1 − a, b}"""
    return max(1 - a, b)


def reichenbach(a: Degree, b: Degree) -> Degree:
    """I(a, b) = 1 − a + ab"""
    return 1 - a + a * b


def conjunction(T: Connective) -> Aggregator:
    """The aggregator that joins the degrees by a t-norm."""
    return lambda degrees: reduce(T, degrees, ONE)


def mean(degrees: Sequence[Degree]) -> Degree:
    """An aggregator that is no t-norm: adding an attribute can make two instances more alike."""
    return sum(degrees, ZERO) / len(degrees) if degrees else ONE


@dataclass(frozen=True)
class Connectives:
    """A t-norm T, an implicator I, and what joins the similarities on single attributes.

    The other usual implicators are the `theta` of `LUKASIEWICZ`, of `MINIMUM` (Gödel's) and of
    `PRODUCT` (Goguen's).
    """

    T: Connective = MINIMUM.T
    implicator: Connective = kleene_dienes
    aggregate: Aggregator = inf


DEFAULT = Connectives()


def general_lower_approximation(
    table: Table, B: Attributes, A: FuzzySet, x: Instance, by: Connectives = DEFAULT
) -> Degree:
    """Radzikowska and Kerre: inf_u I(R_B(x, u), A(u))."""
    return inf(by.implicator(joined_similarity(table, B, x, u, by), A[u]) for u in A)


def general_upper_approximation(
    table: Table, B: Attributes, A: FuzzySet, x: Instance, by: Connectives = DEFAULT
) -> Degree:
    """Radzikowska and Kerre: sup_u T(R_B(x, u), A(u))."""
    return sup(by.T(joined_similarity(table, B, x, u, by), A[u]) for u in A)


def joined_similarity(
    table: Table, B: Attributes, x: Instance, y: Instance, by: Connectives
) -> Degree:
    """R_B(x, y), with any aggregator in place of the minimum."""
    return by.aggregate([R_a(table, a, x, y) for a in B])

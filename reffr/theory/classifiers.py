"""Sections V and VI: the nine classifiers, each a reduction and an extraction."""

from fractions import Fraction

from reffr.theory.extraction import (
    batch_extraction,
    forward_extraction,
    lem2_extraction,
    vc_domle_extraction,
)
from reffr.theory.reduction import a_cvr, cvr, dvr
from reffr.theory.rule import Rule, induce
from reffr.theory.table import Table


def gfrc(table: Table) -> list[Rule]:
    """Algorithm A.1: DVR on the table, then forward extraction."""
    return forward_extraction(table, induce(table, dvr))


def cvrc(table: Table) -> list[Rule]:
    """Section III: CVR on the table, then forward extraction."""
    return forward_extraction(table, induce(table, cvr))


def a_cvrc(table: Table) -> list[Rule]:
    """Algorithm 5.1: A-CVR on the table, then forward extraction.

    >>> [(rule.x, rule.B) for rule in a_cvrc(EXAMPLE)]
    [(2, (2,)), (0, (1, 2)), (5, (1,))]
    """
    return forward_extraction(table, induce(table, a_cvr))


def bsrc(table: Table, beta: Fraction | float = 0.01, delta: int = 0, seed: int = 0) -> list[Rule]:
    """Section VI.C: CVR on the table, a batch at a time, with beta, delta and seed as in a_bsrc."""
    return batch_extraction(table, cvr, beta, delta, seed)


def a_bsrc(
    table: Table, beta: Fraction | float = 0.01, delta: int = 0, seed: int = 0
) -> list[Rule]:
    """Algorithm 5.2: A-CVR on the table, a batch at a time.

    beta: the share of the remaining instances that a batch takes, above 0 and at most 1
    delta: a rule is kept only if it covers more than this many instances that are still uncovered
    seed: the seed of the shuffle that makes the batches
    """
    return batch_extraction(table, a_cvr, beta, delta, seed)


def lem2(table: Table) -> list[Rule]:
    """Section VI.C: CVR on the table, then LEM2's extraction."""
    return lem2_extraction(table, induce(table, cvr))


def a_lem2(table: Table) -> list[Rule]:
    """Section V.A: A-CVR on the table, then LEM2's extraction."""
    return lem2_extraction(table, induce(table, a_cvr))


def vc_domle(table: Table) -> list[Rule]:
    """Section VI.C: CVR on the table, then VC-DomLE's extraction."""
    return vc_domle_extraction(table, induce(table, cvr))


def a_vc_domle(table: Table) -> list[Rule]:
    """Section V.A: A-CVR on the table, then VC-DomLE's extraction."""
    return vc_domle_extraction(table, induce(table, a_cvr))

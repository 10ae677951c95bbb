"""What the theorems quantify over: any table, operators, alpha and similarity."""

from dataclasses import replace
from fractions import Fraction

from hypothesis import strategies as st

from reffr.conformance.strategies import alphas, degrees, operators, tables
from reffr.theory import key_set, linear_similarity


def squared_similarity(u, v):
    return linear_similarity(u, v) ** 2


any_table = st.builds(
    replace,
    tables(alpha=alphas(), operators=operators(), categories=True, missing=True),
    similarity=st.sampled_from([linear_similarity, squared_similarity]),
)


def subsets(items):
    return st.frozensets(st.sampled_from(list(items))) if items else st.just(frozenset())


@st.composite
def cases(draw):
    """A table, an instance x, and attributes B ⊆ P."""
    table = draw(any_table)
    P = frozenset(table.C) - draw(subsets(table.C))
    return table, draw(st.sampled_from(table.U)), draw(subsets(sorted(P))), P


# Many of the claims have a premise, which these are sure to meet.
with_key_set = cases().filter(lambda case: key_set(case[0], case[2], case[1]))
without_key_set = cases().filter(lambda case: not key_set(case[0], case[2], case[1]))


def fuzzy_sets(table):
    return st.fixed_dictionaries(dict.fromkeys(table.U, degrees(8)))


def fractions(text):
    return [Fraction(word) for word in text.split()]

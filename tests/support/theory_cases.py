"""What the theorems quantify over: any table, operators, alpha and similarity."""

from dataclasses import replace
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from reffr.conformance.strategies import alphas, degrees, hard_cases, operators, tables
from reffr.theory import key_set, linear_similarity


def squared_similarity(u, v):
    return linear_similarity(u, v) ** 2


similarities = st.sampled_from([linear_similarity, squared_similarity])
any_table = st.builds(
    replace,
    tables(alpha=alphas(), operators=operators(), categories=True, missing=True),
    similarity=similarities,
)
any_hard_case = hard_cases(alpha=alphas(), operators=operators())


def subsets(items):
    return st.frozensets(st.sampled_from(list(items))) if items else st.just(frozenset())


@st.composite
def cases(draw):
    """A table, an instance x, and attributes B ⊆ P."""
    table = draw(any_table)
    P = frozenset(table.C) - draw(subsets(table.C))
    return table, draw(st.sampled_from(table.U)), draw(subsets(sorted(P))), P


@st.composite
def mixed_cases(draw):
    """As `cases`, but mostly hard ones. In some B has grown until it is just enough."""
    kind = draw(st.sampled_from(["hard"] * 8 + ["enough"] * 2 + ["edge"] * 2))
    if kind == "edge":
        return draw(cases())
    table, x, B = draw(any_hard_case)
    table = replace(table, similarity=draw(similarities))
    rest = draw(st.permutations(sorted(set(table.C) - B)))
    while kind == "enough" and key_set(table, B, x):
        B |= {rest.pop()}
    return table, x, B, B.union(rest[: draw(st.integers(1, 2))])


def sample(strategy, size):
    """The same draws each time."""
    found = []
    settings(max_examples=size, derandomize=True)(given(strategy)(lambda c: found.append(c)))()
    return found


# Many of the claims have a premise, which these are sure to meet.
with_key_set = cases().filter(lambda case: key_set(case[0], case[2], case[1]))
without_key_set = cases().filter(lambda case: not key_set(case[0], case[2], case[1]))


def fuzzy_sets(table):
    return st.fixed_dictionaries(dict.fromkeys(table.U, degrees(8)))


def fractions(text):
    return [Fraction(word) for word in text.split()]

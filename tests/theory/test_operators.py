"""Appendix I, on every point of a grid."""

from fractions import Fraction as F
from itertools import product

import pytest

from reffr import InputError
from reffr.theory import LUKASIEWICZ, MINIMUM, PRODUCT, standard_negator, sugeno_negator

GRID = [F(k, 6) for k in range(7)]
FAMILIES = pytest.mark.parametrize(
    "family", [MINIMUM, PRODUCT, LUKASIEWICZ], ids=["min", "product", "luk"]
)


@FAMILIES
def test_appendix_i_norms_meet_their_axioms(family):
    for op, neutral in ((family.T, 1), (family.S, 0)):
        for a, b, c in product(GRID, repeat=3):
            assert op(a, F(neutral)) == a
            assert op(a, b) == op(b, a)
            assert op(op(a, b), c) == op(a, op(b, c))
            assert op(a, min(b, c)) <= op(a, max(b, c))


@FAMILIES
def test_appendix_i_duality(family):
    N = family.N
    for a, b in product(GRID, repeat=2):
        assert family.S(a, b) == N(family.T(N(a), N(b)))
        assert family.sigma(a, b) == N(family.theta(N(a), N(b)))


@FAMILIES
def test_appendix_i_residuation(family):
    for a, b, c in product(GRID, GRID, [F(k, 60) for k in range(61)]):
        assert (family.T(a, c) <= b) == (c <= family.theta(a, b))
        assert (family.S(a, c) >= b) == (c >= family.sigma(a, b))
        assert 0 <= family.theta(a, b) <= 1
        assert 0 <= family.sigma(a, b) <= 1


def test_the_three_t_norms_are_the_named_ones():
    assert [f.T(F(1, 2), F(3, 4)) for f in (MINIMUM, PRODUCT, LUKASIEWICZ)] == [
        F(1, 2),
        F(3, 8),
        F(1, 4),
    ]


@pytest.mark.parametrize("N", [standard_negator, *map(sugeno_negator, (0, 2, F(-1, 2)))])
def test_appendix_i_negators_are_involutive_and_decreasing(N):
    assert (N(F(0)), N(F(1))) == (1, 0)
    assert [N(N(a)) for a in GRID] == GRID
    assert [N(a) for a in GRID] == sorted({N(a) for a in GRID}, reverse=True)


def test_sugeno_negator():
    assert sugeno_negator(2)(F(1, 2)) == F(1, 4)
    with pytest.raises(InputError, match="above -1"):
        sugeno_negator(-1)

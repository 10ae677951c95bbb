"""The connectives of `theory`, by their names in `check`, and two kinds of weights."""

from fractions import Fraction

from reffr import theory as t

T_NORMS = {"minimum": t.MINIMUM.T, "product": t.PRODUCT.T, "lukasiewicz": t.LUKASIEWICZ.T}
IMPLICATORS = {
    "kleene-dienes": t.kleene_dienes,
    "reichenbach": t.reichenbach,
    "lukasiewicz": t.LUKASIEWICZ.theta,
    "goedel": t.MINIMUM.theta,
    "goguen": t.PRODUCT.theta,
}
AGGREGATES = {**{name: t.conjunction(T) for name, T in T_NORMS.items()}, "mean": t.mean}


def strict(n):
    return [1] + [0] * (n - 1)


def falling(n):
    return [Fraction(2 * (n - i), n * (n + 1)) for i in range(n)]

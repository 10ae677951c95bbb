"""The connectives of `theory`, by the names that `check` knows them by."""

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

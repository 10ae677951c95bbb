"""The fuzzy operators and OWA (ordered weighted average) weights that a program may declare."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from math import prod
from reprlib import repr as brief
from typing import Any

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.options import one_of
from reffr.conformance.oracle.answers import as_list
from reffr.conformance.oracle.verdict import DeclarationError
from reffr.engine.functions import ArrayAggregate, ArraySimilarity, linear
from reffr.errors import InputError
from reffr.theory.table import one_for_each

# A class is crisp, so an implicator I(r, b) is needed only at b = 0, or b = α in Definition 2.2.
IMPLICATORS: dict[str, Callable[[Floats, float], Floats]] = {
    "kleene-dienes": lambda r, b: np.maximum(1 - r, b),
    "reichenbach": lambda r, b: 1 - r + r * b,
    "lukasiewicz": lambda r, b: np.minimum(1, 1 - r + b),
    "goedel": lambda r, b: np.where(r <= b, 1.0, b),
    "goguen": lambda r, b: np.where(r <= b, 1.0, b / np.where(r > b, r, 1)),
}
# For each t-norm, σ(1 − r, 1 − α) of Definition 2.2(2).
T_NORMS: dict[str, Callable[[Floats, float], Floats]] = {
    "minimum": lambda r, alpha: np.where(r > alpha, 1 - alpha, 0.0),
    "product": lambda r, alpha: np.where(r > alpha, 1 - alpha / np.where(r > alpha, r, 1), 0.0),
    "lukasiewicz": lambda r, alpha: np.maximum(0, r - alpha),
}
# Each joins a list of the similarities on single attributes, which may be arrays.
AGGREGATES: dict[str, Callable[[Any], Any]] = {
    "minimum": min,
    "product": prod,
    "lukasiewicz": lambda degrees: np.maximum(0, 1 - sum(1 - r for r in degrees)),
    "mean": lambda degrees: sum(degrees) / len(degrees),
}
# The implicator S(1 − r, b) for each t-norm's dual conorm S, as in Definition 2.2(1).
S_IMPLICATORS = {"minimum": "kleene-dienes", "product": "reichenbach", "lukasiewicz": "lukasiewicz"}

Weights = Sequence[Floats]  # OWA weights: item n − 1 holds the weights for n values

_ROUNDING = 1e-6  # the error allowed in weights, which may have been computed in 32 bits


def _declared(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a user's similarity or aggregate, whose error must not count against the answer."""
    try:
        return function(*arguments)
    except InputError as error:
        raise DeclarationError(str(error)) from None


class Aggregate(ArrayAggregate):
    """A declared aggregate, applied to a list of arrays."""

    def __call__(self, degrees: Sequence[Floats]) -> Floats:
        return np.asarray(_declared(super().__call__, degrees))


_NAMED_AGGREGATES = {name: Aggregate(function) for name, function in AGGREGATES.items()}


def aggregate_of(aggregate: Any) -> Aggregate:
    """Return the aggregate for a name or a function."""
    return _declared(Aggregate, aggregate) if callable(aggregate) else _NAMED_AGGREGATES[aggregate]


def similarities_of(similarity: Any, columns: Floats, ddof: int) -> list[Callable[..., Floats]]:
    """Return each column's similarity of two arrays, for a name, a function or a list of them."""
    if similarity == "sigma":
        sigmas = [column.std(ddof=ddof) if np.ptp(column) else 1 for column in columns]
        return [lambda u, v, s=s: np.maximum(0, 1 - abs(u - v) / s) for s in sigmas]
    if similarity == "equality":
        return [lambda u, v: 1.0 * (u == v)] * len(columns)
    if similarity == "linear":
        return [linear] * len(columns)
    return [partial(_declared, ArraySimilarity(f)) for f in one_for_each(similarity, len(columns))]


def _sigmoid(n: int) -> Floats:
    """Return the steps of a quadratic S-curve that rises from 0.2 to 1.

    These are the default weights of fuzzy-rough-learn's FRFS.
    """
    risen = np.maximum(0, np.linspace(0, 1, n + 1) - 0.2) / 0.8
    return np.diff(np.where(risen <= 0.5, 2 * risen**2, 1 - 2 * (1 - risen) ** 2))


# The named OWA weights for n values, before they are divided by their sum.
WEIGHT_FAMILIES: dict[str, Callable[[int], Floats]] = {
    "linear": lambda n: np.arange(n, 0.0, -1),
    "exponential": lambda n: 0.5 ** np.arange(n),
    "reciprocal": lambda n: 1 / np.arange(1.0, n + 1),
    "sigmoid": _sigmoid,
}


def weight_table(weights: Any, max_rows: int) -> Weights:
    """Return the weights for 1 to `max_rows` values, from a name or a function.

    Weights that are given as lists are validated, and there may be any number of them from two up.
    """
    if isinstance(weights, str):
        family = WEIGHT_FAMILIES[one_of("weights", weights, WEIGHT_FAMILIES)]
        return [w / w.sum() for w in map(family, range(1, max_rows + 1))]
    if callable(weights):
        # One value can only have the weight 1, and many formulas divide by n − 1.
        lists = [[1], *(_call_for_weights(weights, n) for n in range(2, max_rows + 1))]
    else:
        lists = as_list(weights, "weights, unless it is a name or a function,")
    if len(lists) < 2:
        raise InputError("weights must hold a list for one value, a list for two, and so on")
    return [_as_weights(w, n) for n, w in enumerate(lists, 1)]


def _call_for_weights(weights: Callable[[int], Any], n: int) -> list[Any]:
    try:
        return list(weights(n))
    except Exception as error:
        raise InputError(f"weights({n}) gave no list: {type(error).__name__}: {error}") from error


def _as_weights(given: Any, n: int) -> Floats:
    """Validate the weights for n values, and return them as an array."""
    w = np.empty(0)
    with suppress(TypeError, ValueError, OverflowError):
        w = np.array(given, dtype=float)
    if w.shape != (n,) or not np.isfinite(w).all():
        raise InputError(f"the weights for n = {n} must be a list of n numbers, not {brief(given)}")
    if w.min() < -_ROUNDING:
        raise InputError(f"the weights for n = {n} must not be negative, but one is {w.min():g}")
    if abs(w.sum() - 1) > _ROUNDING:
        raise InputError(f"the weights for n = {n} must sum to 1, not to {w.sum():.10g}")
    return w


def resolve_connectives(t_norm: object, implicator: object, robust: bool) -> tuple[str, str]:
    """Return the names of the t-norm and the implicator, with a default for each that is None.

    The defaults are those of Definition 2.1. If `robust`, a missing one is taken from the family of
    the other, and if both are missing they are Łukasiewicz's, as in Section VI.A.
    """
    T = None if t_norm is None else one_of("t_norm", t_norm, T_NORMS)
    named = None if implicator is None else one_of("implicator", implicator, IMPLICATORS)
    if not robust:
        return T or "minimum", named or "kleene-dienes"
    named = named or S_IMPLICATORS[T or "lukasiewicz"]
    one_of("with robust, implicator", named, list(S_IMPLICATORS.values()))
    family = next(name for name, derived in S_IMPLICATORS.items() if derived == named)
    return T or family, named

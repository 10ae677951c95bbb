"""The weights of an ordered weighted average: by name, from a function, or as lists."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from reprlib import repr as brief
from typing import Any

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.options import one_of
from reffr.conformance.judging.answers import items
from reffr.errors import InputError

Weights = Sequence[Floats]  # for one value, for two values, and so on

_ROUNDING = 1e-6  # in weights that were worked out in 32 bits


def _sigmoid(n: int) -> Floats:
    """The steps of a quadratic S-curve that rises from 0.2 to 1, as in fuzzy-rough-learn's FRFS."""
    risen = np.maximum(0, np.linspace(0, 1, n + 1) - 0.2) / 0.8
    return np.diff(np.where(risen <= 0.5, 2 * risen**2, 1 - 2 * (1 - risen) ** 2))


# Each is then divided by its sum.
FAMILIES: dict[str, Callable[[int], Floats]] = {
    "linear": lambda n: np.arange(n, 0.0, -1),
    "exponential": lambda n: 0.5 ** np.arange(n),
    "reciprocal": lambda n: 1 / np.arange(1.0, n + 1),
    "sigmoid": _sigmoid,
}


def tabulated(weights: Any, most: int) -> Weights:
    """The weights for up to `most` values. Lists may end sooner."""
    if isinstance(weights, str):
        family = FAMILIES[one_of("weights", weights, FAMILIES)]
        return [w / w.sum() for w in map(family, range(1, most + 1))]
    if callable(weights):
        # One value can only have the weight 1, and many formulas divide by n − 1.
        lists = [[1], *(_called(weights, n) for n in range(2, most + 1))]
    else:
        lists = items(weights, "weights, unless it is a name or a function,")
    if len(lists) < 2:
        raise InputError("weights must hold a list for one value, a list for two, and so on")
    return [_checked(w, n) for n, w in enumerate(lists, 1)]


def _called(weights: Callable[[int], Any], n: int) -> list[Any]:
    try:
        return list(weights(n))
    except Exception as error:
        raise InputError(f"weights({n}) gave no list: {type(error).__name__}: {error}") from error


def _checked(given: Any, n: int) -> Floats:
    """The weights for n values, as an array."""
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

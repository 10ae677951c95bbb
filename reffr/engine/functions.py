"""A user's similarity and aggregate, called on arrays where they work on arrays.

Each is tried once on a few degrees. One that fails on arrays, or gives other results on them, is
called on one number or list at a time.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial, reduce
from math import prod
from typing import Any

import numpy as np

from reffr.common.arrays import Floats
from reffr.errors import InputError

_PROBE = np.array([[0.25, 0.5, 1.0, 0.75], [0.875, 0.5, 0.125, 0.375], [0.625, 0.75, 1.0, 0.5]])
_UFUNCS: dict[Any, np.ufunc] = {min: np.minimum, prod: np.multiply}


def linear(u: Floats, v: Floats) -> Floats:
    """The paper's similarity."""
    return 1 - abs(u - v)


class ArraySimilarity:
    """A similarity of two scaled numbers, applied to two arrays of one shape."""

    def __init__(self, function: Callable[[Any, Any], Any]) -> None:
        self.function = function
        self._takes_arrays = _agrees(lambda: function(*_PROBE[:2]), self._each, *_PROBE[:2])

    def __call__(self, u: Floats, v: Floats) -> Floats:
        if self._takes_arrays and (degrees := _as_degrees(self.function, u, v)) is not None:
            return degrees
        return self._each(u, v)  # which also finds the values that cause an error

    def _each(self, u: Floats, v: Floats) -> Floats:
        pairs = zip(u.ravel().tolist(), v.ravel().tolist())
        degrees = [_degree("the similarity", self.function, *pair) for pair in pairs]
        return np.reshape(degrees, u.shape)


class ArrayAggregate:
    """An aggregate of a list of degrees, applied to a list of arrays that broadcast together.

    ufunc: the operation that it repeats, if it is `min` or `math.prod`
    is_symmetric: whether the order of the degrees does not matter, but for rounding
    """

    def __init__(self, function: Callable[[list[Any]], Any]) -> None:
        self.function, self.ufunc = function, _UFUNCS.get(function)
        uneven = [_PROBE[0], _PROBE[1], _PROBE]
        self._takes_uneven = _agrees(lambda: function(uneven), self._each, uneven)
        self._takes_arrays = _agrees(lambda: function(list(_PROBE)), self._each, list(_PROBE))
        self.is_symmetric = all(
            _agrees(partial(self._each, list(_PROBE[order])), self._each, list(_PROBE))
            for order in ([1, 0, 2], [1, 2, 0])
        )

    def __call__(self, degrees: Sequence[Floats]) -> Floats:
        if self.ufunc:
            return reduce(self.ufunc, degrees)
        given = list(degrees if self._takes_uneven else np.broadcast_arrays(*degrees))
        if self._takes_arrays and (joined := _as_degrees(self.function, given)) is not None:
            return joined
        return self._each(given)

    def joined(self, degrees: Floats) -> Floats:
        """Return the aggregate of each column of a matrix."""
        return np.asarray(self.ufunc.reduce(degrees)) if self.ufunc else self(list(degrees))

    def with_each(self, degrees: Floats, B: list[int], on_B: Floats) -> Floats:
        """Return for each row of a matrix its aggregate with the rows B, whose own is `on_B`."""
        if self.ufunc:
            return np.asarray(self.ufunc(on_B, degrees))
        if self.is_symmetric:
            return self([*degrees[B], degrees])
        return np.array([self.joined(degrees[sorted({*B, a})]) for a in range(len(degrees))])

    def _each(self, degrees: Sequence[Floats]) -> Floats:
        stacked = np.stack(np.broadcast_arrays(*degrees), axis=-1)
        lists = stacked.reshape(-1, len(degrees)).tolist()
        joined = [_degree("the aggregate", self.function, own) for own in lists]
        return np.reshape(joined, stacked.shape[:-1])


def _agrees(on_arrays: Callable[[], Any], each: Callable[..., Floats], *arguments: Any) -> bool:
    """Whether a call on arrays gives what the calls on single numbers give."""
    with suppress(Exception):  # a function for numbers may raise anything at an array
        found, expected = np.asarray(on_arrays(), dtype=float), each(*arguments)
        return found.shape == expected.shape and np.allclose(found, expected, rtol=1e-9, atol=0)
    return False


def _as_degrees(function: Callable[..., Any], *arguments: Any) -> Floats | None:
    """Return a function's result on arrays, or None if it fails or some of it is no degree."""
    with suppress(Exception), np.errstate(all="ignore"):
        degrees = np.asarray(function(*arguments), dtype=float)
        if degrees.min(initial=0) >= 0 and degrees.max(initial=0) <= 1:
            return degrees
    return None


def _degree(source: str, function: Callable[..., Any], *arguments: Any) -> float:
    """Call a function for one degree. An error names it, as `source`, and its arguments."""
    try:
        if 0 <= (degree := function(*arguments)) <= 1:
            return float(degree)
        cause = f"it gave {degree}, but a degree must be a number from 0 to 1"
    except Exception as error:
        cause = f"it raised {error!r}"
    call = f"{getattr(function, '__name__', repr(function))}({', '.join(map(str, arguments))})"
    raise InputError(f"{source} failed in {call}: {cause}")

"""The engine's data: a table as integers, on which floating point compares distances exactly.

With the operators of Section VI.A, d_B(x, y) = α + min(1 − α, max over B of |x − y| / span).
The engine works with d_B − α. Its value at a row's nearest enemy is the *radius* of the row's rule.
`Family` reduces the other two families of operators to the same computation.

A distance is one division of two whole numbers. Division rounds correctly, so equal ratios
give equal floats. Unequal ratios with spans up to 10^7 differ by 10^-14 or more, far above
the rounding, so they keep their order.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import ceil, floor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reffr.common.arrays import Floats, Ints, Mask

Narrow = NDArray[np.signedinteger]  # whole numbers, in as few bytes as they need

FAMILIES = ("lukasiewicz", "product", "minimum")


@dataclass(frozen=True, eq=False)
class Space:
    """A table as integer points. Two values that lie a span or more apart are at distance 1.

    Categories are therefore codes with a span of 1, and a missing value lies a span past the rest.
    """

    points: Ints  # rows × attributes, none negative
    spans: Ints  # for each attribute, the difference that is a distance of 1
    labels: Ints  # for each row, its class from 0
    alpha: Fraction = Fraction(0)  # distances from 1 − alpha up count as equal
    blur: Fraction = Fraction(0)  # distances from 0 up to this count as equal

    @cached_property
    def cap(self) -> float:
        """The least attainable distance that is at least 1 − α.

        Other distances compare with this as they do with 1 − α, but may not with its nearest float.
        """
        return min(ceil((1 - self.alpha) * span) / span for span in map(int, self.spans))

    @cached_property
    def floor(self) -> float:
        """The greatest attainable distance up to `blur`. An enemy this near contradicts a row."""
        return max(floor(self.blur * span) / span for span in map(int, self.spans))

    @cached_property
    def tops(self) -> Ints:
        """The greatest value in each column."""
        return np.asarray(self.points.max(axis=0, initial=0))

    @cached_property
    def narrow(self) -> Narrow:
        """The points in the narrowest type that holds their differences, for speed."""
        return self.points.astype(np.min_scalar_type(-1 - int(self.tops.max())))

    def exact(self, radii: Floats) -> list[Fraction]:
        """Return the exact fraction that each radius stands for."""
        spans = np.ones(len(radii), dtype=np.int64)
        for span in np.unique(self.spans)[::-1]:
            spans[np.rint(radii * span) / span == radii] = span
        steps = np.rint(radii * spans).astype(np.int64)
        return [
            1 - self.alpha if radius == self.cap else Fraction(step, span)
            for radius, step, span in zip(radii.tolist(), steps.tolist(), spans.tolist())
        ]

    def take(self, rows: Ints | Mask) -> "Space":
        """Return a subset of the rows, with the spans unchanged."""
        return replace(self, points=self.points[rows], labels=self.labels[rows])

    def twins(self) -> Ints:
        """Return, for each row, the index of the first row with the same values."""
        narrow = np.ascontiguousarray(self.points, dtype=np.min_scalar_type(self.tops.max()))
        rows = narrow.view(f"V{narrow.itemsize * len(self.spans)}").ravel()
        _, first, group = np.unique(rows, return_index=True, return_inverse=True)
        return first[group]

    def interval(self, rows: Ints, attributes: Ints | int, radius: Floats) -> tuple[Ints, Ints]:
        """Return the least and greatest value strictly within a positive radius of each row."""
        centre = self.points.take(rows * len(self.spans) + attributes)
        reach = steps_within(radius, self.spans.take(attributes))
        return np.maximum(centre - reach, 0), np.minimum(centre + reach, self.tops.take(attributes))


def steps_within(radius: Floats, span: Ints) -> Ints:
    """Return the greatest integer difference d for which d / span is below the radius."""
    steps = np.rint(radius * span)
    return np.asarray(steps.astype(np.int64) - (steps / span >= radius))


def just_above(radii: Floats) -> Floats:
    """Enlarge radii just enough to include their boundary. No distance is between 0 and 2^-60."""
    return np.nextafter(np.maximum(radii, 2.0**-60), np.inf)


class Family(NamedTuple):
    """A family of operators, with α. Each makes d_B from δ, the greatest difference on B.

    lukasiewicz  min(1, δ + α)  caps δ at 1 − α
    product      δ + α − δα     rises strictly with δ, and so changes no comparison
    minimum      max(δ, α)      floors δ at α
    """

    name: str
    alpha: Fraction

    def applied(self, space: Space) -> Space:
        """Return a copy of the space in which distances compare as this family's do."""
        if self.name == "lukasiewicz":
            return replace(space, alpha=self.alpha)
        return replace(space, blur=self.alpha) if self.name == "minimum" else space

    def degree(self, radius: Fraction) -> Fraction:
        """Return the consistence degree of a row with this radius."""
        if self.name == "minimum":
            return max(radius, self.alpha)
        return radius + self.alpha - (radius * self.alpha if self.name == "product" else 0)


class Rules(NamedTuple):
    """The rules of some rows, each a reduct and a radius. A contradicted row's radius is 0."""

    rows: Ints
    reducts: Mask  # rows × attributes
    radii: Floats

    def take(self, which: Ints | Mask | slice) -> "Rules":
        """Return a subset of the rules."""
        return Rules(self.rows[which], self.reducts[which], self.radii[which])

    def join(self, *others: "Rules") -> "Rules":
        """Return these rules followed by the others."""
        return Rules(*map(np.concatenate, zip(self, *others)))

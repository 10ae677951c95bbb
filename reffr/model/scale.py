"""A column as a model remembers it, and its values as the user sees them."""

from dataclasses import dataclass, replace
from datetime import datetime
from fractions import Fraction

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.display import show
from reffr.data.attributes import Attribute
from reffr.data.cells.dates import DAY, SECOND, to_date
from reffr.data.training.scaling import decimal_places

DURATIONS = {"d": 86_400, "h": 3600, "min": 60}  # in seconds


@dataclass(frozen=True)
class Scale:
    """An attribute with what training showed of it: its range, and its last decimal place."""

    attribute: Attribute
    low: float = 0.0
    high: float = 0.0
    places: int = 0
    missing: float = 0.0  # the share of its rows

    @classmethod
    def of(cls, attribute: Attribute, values: Floats) -> "Scale":
        known = values[~np.isnan(values)]
        missing = round(1 - len(known) / len(values), 2)
        if not attribute.has_order or not len(known):
            return cls(attribute, missing=missing)
        if attribute.kind == "date":  # 0 for whole days, 1 for whole seconds, else 2
            places = int((known % DAY).any()) + int((known % SECOND).any())
        else:
            places = decimal_places(known)
        return cls(attribute, float(known.min()), float(known.max()), places, missing)

    @property
    def expected(self) -> Attribute:
        """How to read the column in a new table."""
        return replace(self.attribute, size=max(-self.low, self.high))

    @property
    def step(self) -> Fraction:
        """The least difference that the column's values can show."""
        if self.attribute.kind == "date":
            return Fraction((DAY, SECOND, 1)[self.places])
        return Fraction(1, 10**self.places)

    @property
    def is_flag(self) -> bool:
        """Whether it is a column of the numbers 0 and 1."""
        return self.attribute.kind == "number" and (self.low, self.high, self.places) == (0, 1, 0)

    def text(self, value: float) -> str:
        """A value as it is printed: a time with its zone, and a duration with its unit."""
        if self.attribute.zoned:
            return f"{show(self.public(value))} UTC"
        if self.attribute.unit == "s":
            for unit, seconds in DURATIONS.items():
                if value and not value % seconds:
                    return f"{show(float(value / seconds))} {unit}"
            return f"{show(float(value))} s"
        return show(self.public(value))

    def public(self, value: float | None) -> float | datetime | None:
        """A value as the user sees it."""
        return to_date(value) if value is not None and self.attribute.kind == "date" else value

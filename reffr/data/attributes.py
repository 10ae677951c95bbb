"""What a model remembers of the training columns: their names, their types and their ranges."""

from dataclasses import dataclass, replace
from datetime import datetime
from fractions import Fraction
from math import inf, isfinite
from typing import Any

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.display import show
from reffr.data.cells.dates import DAY, SECOND, clock_text, from_date, to_date
from reffr.data.dataset import Dataset, Kind
from reffr.data.scale import decimal_places

DURATIONS = {"d": 86_400, "h": 3600, "min": 60}  # in seconds


@dataclass(frozen=True)
class Schema:
    """The names of all the columns that `fit` was given, whether it used them or not."""

    names: tuple[str, ...]  # in order, including the target
    target: int  # the target's position in `names`
    named: bool  # whether the names are the user's, and not x0, x1 and so on
    numbered: bool = False  # whether they were numbers or tuples, which may be only a default
    # False in a model of format 1, which ignored declared date formats and numbered names.
    declared: bool = True

    @classmethod
    def of(cls, data: Dataset) -> "Schema":
        """Describe a table that has a target."""
        assert data.target_index is not None
        names = tuple(column.name for column in data.all_columns)
        return cls(names, data.target_index, data.source.named, data.source.numbered)

    @property
    def target_name(self) -> str:
        """The name of the target, which is empty if the labels came without one."""
        return self.names[self.target]

    @property
    def inputs(self) -> tuple[str, ...]:
        """The names of all the columns but the target."""
        return self.names[: self.target] + self.names[self.target + 1 :]


@dataclass(frozen=True)
class Attribute:
    """The type of a column, whose values are floats: NaN if missing, and codes for categories."""

    name: str
    kind: Kind
    categories: tuple[Any, ...] = ()
    unit: str = ""
    dayfirst: bool | None = None  # whether 01/02/2024 was read as in February, if that was settled
    ordered: bool = False  # whether the categories run from least to greatest
    zoned: bool = False  # whether the times came with a zone, and so are in UTC
    decimal_comma: bool = False  # whether training wrote 1,5 for 1.5, or 1.234 for 1234
    size: float = inf  # for reading new rows: the greatest magnitude in training
    # In a `theory.Table`, a column's range is 0 to 1, and its values are multiples of 1 / this.
    denominator: int = 0
    clock: bool = False  # whether the values, which are seconds, were written as 18:30

    @property
    def has_order(self) -> bool:
        return self.kind != "category" or self.ordered


@dataclass(frozen=True)
class Scale:
    """An attribute with its range in training and its number of decimal places."""

    attribute: Attribute
    low: float = 0.0
    high: float = 0.0
    places: int = 0
    missing: float | None = None  # the share of the training rows with no value, from format 3 on

    @classmethod
    def of(cls, attribute: Attribute, values: Floats) -> "Scale":
        known = values[~np.isnan(values)]
        missing = float(f"{1 - len(known) / len(values):.2g}")
        if not attribute.has_order or not len(known):
            return cls(attribute, missing=missing)
        if attribute.kind == "date":  # 0 for whole days, 1 for whole seconds, else 2
            places = int((known % DAY).any()) + int((known % SECOND).any())
        else:
            places = decimal_places(known)
        low, high = (0, 1) if attribute.denominator else (known.min(), known.max())
        return cls(attribute, float(low), float(high), places, missing)

    @property
    def expected(self) -> Attribute:
        """The attribute by which the column is read in a new table."""
        return replace(self.attribute, size=max(-self.low, self.high))

    @property
    def is_binary(self) -> bool:
        """Whether the column has only the numbers 0 and 1."""
        return (self.attribute.kind, self.low, self.high, self.places) == ("number", 0, 1, 0)

    @property
    def step(self) -> Fraction:
        """The last place of a printed bound: a date's own, or two places past a number's."""
        if self.attribute.kind == "date":
            return Fraction((DAY, SECOND, 1)[self.places])
        return Fraction(1, 10 ** (self.places + 2))

    def text(self, value: float) -> str:
        """Return a value as it is printed: a time with its zone, and a duration with its unit."""
        if self.attribute.zoned:
            return f"{show(self.public(value))} UTC"
        if self.attribute.clock and isfinite(value):
            return clock_text(float(value))
        if self.attribute.unit == "s":
            for unit, seconds in DURATIONS.items():
                if value and not value % seconds:
                    return f"{show(float(value / seconds))} {unit}"
            return f"{show(float(value))} s"
        return show(self.public(value))

    def public(self, value: float | None) -> float | datetime | None:
        """Return a value as the user sees it, which for a date is a datetime."""
        return to_date(value) if value is not None and self.attribute.kind == "date" else value

    def internal(self, value: Any) -> float:
        """Return a number or a date as the column's floats hold it. This undoes `public`."""
        return from_date(value) if isinstance(value, datetime) else float(value)

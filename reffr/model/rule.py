"""Rules and their conditions, as a reader sees them."""

from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from math import ceil, floor
from typing import Any

import numpy as np

from reffr.data.attributes import Attribute
from reffr.data.dates import DAY, SECOND, from_date, to_date
from reffr.data.display import count, shown
from reffr.data.scaling import Floats, decimal, decimal_places


@dataclass(frozen=True)
class Scale:
    """An attribute with what training showed of it: its range, and its last decimal place."""

    attribute: Attribute
    low: float = 0.0
    high: float = 0.0
    places: int = 0

    @classmethod
    def of(cls, attribute: Attribute, values: Floats) -> "Scale":
        known = values[~np.isnan(values)]
        if attribute.kind == "category" or not len(known):
            return cls(attribute)
        if attribute.kind == "date":  # 0 for whole days, 1 for whole seconds, else 2
            places = int((known % DAY).any()) + int((known % SECOND).any())
        else:
            places = decimal_places(known)
        return cls(attribute, float(known.min()), float(known.max()), places)

    @property
    def step(self) -> Fraction:
        if self.attribute.kind == "date":
            return Fraction((DAY, SECOND, 1)[self.places])
        return Fraction(1, 10**self.places)

    def in_ranges(self, higher: Floats | float, lower: Floats | float) -> Floats:
        """A difference as a share of the range. Halving first keeps it from overflowing."""
        return np.asarray((higher / 2 - lower / 2) / (self.high / 2 - self.low / 2 or 1))

    def public(self, value: float | None) -> float | datetime | None:
        return to_date(value) if value is not None and self.attribute.kind == "date" else value


@dataclass(frozen=True, repr=False)
class Condition:
    """A test on one column: `lower < value < upper`, or else `value in values`.

    A bound of None is open, but a missing value still fails. In `values`, None is missing.
    """

    column: str
    lower: float | datetime | None
    upper: float | datetime | None
    values: tuple[Any, ...] | None
    _scale: Scale = field(compare=False)
    _centre: float | None = None  # in the paper's classifiers, the value of the rule's own row

    @property
    def _bounds(self) -> tuple[float, float]:
        lower, upper = (
            from_date(b) if isinstance(b, datetime) else b for b in (self.lower, self.upper)
        )
        return -np.inf if lower is None else lower, np.inf if upper is None else upper

    def __str__(self) -> str:
        name = shown(self.column)
        if self.values is not None:
            known = [shown(value) for value in self.values if value is not None]
            if not known:
                return f"{name} is missing"
            quoted = ", ".join(f'"{text}"' if "," in text else text for text in known)
            test = f"{name} = {known[0]}" if len(known) == 1 else f"{name} in {{{quoted}}}"
            return f"({test} or missing)" if None in self.values else test
        lower, upper = (
            shown(self._scale.public(b)) if np.isfinite(b) else "" for b in self._printed_bounds
        )
        if lower and upper:
            return f"{lower} < {name} < {upper}"
        if lower or upper:
            return f"{name} > {lower}" if lower else f"{name} < {upper}"
        return f"{name} is not missing"

    def __repr__(self) -> str:
        return f"<Condition: {self}>"

    @property
    def _printed_bounds(self) -> list[float]:
        """A radius ends anywhere. Moved out to the column's last place, it tests the same."""
        step, exact = self._scale.step, self._centre is None
        return [
            bound if exact or np.isinf(bound) else float(outwards(decimal(bound) / step) * step)
            for bound, outwards in zip(self._bounds, (floor, ceil))
        ]

    @property
    def _record(self) -> dict[str, Any]:
        lower, upper = (
            b.isoformat() if isinstance(b, datetime) else b for b in (self.lower, self.upper)
        )
        values = None if self.values is None else list(self.values)
        return {"column": self.column, "lower": lower, "upper": upper, "values": values}


@dataclass(frozen=True, repr=False)
class Rule:
    """IF every condition holds THEN the label.

    support: the training rows of its own class that it covers
    precision: their share of all the training rows that it covers
    """

    conditions: tuple[Condition, ...]
    label: Any
    support: int
    precision: float = 1.0
    _radius: float | None = None  # in the paper's classifiers
    _errors: tuple[tuple[int, int], ...] = ()  # each other class that it covers, and how many rows

    def __str__(self) -> str:
        evidence = f"{count(self.support, 'row')}, {self._percent}"
        return f"IF {self._premise} THEN {shown(self.label)}  ({evidence})"

    def __repr__(self) -> str:
        return f"<Rule: {self}>"

    @property
    def _premise(self) -> str:
        return " AND ".join(map(str, self.conditions)) or "anything"

    @property
    def _percent(self) -> str:
        return f"{self.precision if self.precision == 1 else min(self.precision, 0.99):.0%}"

"""Rules and their conditions, as a reader sees them."""

from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np

from reffr.data.attributes import Attribute
from reffr.data.dates import DAY, SECOND, from_date, to_date
from reffr.data.display import count, percent, shown, symbol
from reffr.data.scaling import Floats, decimal, decimal_places

DURATIONS = {"d": 86_400, "h": 3600, "min": 60}  # in seconds


class Unpickled:
    """Old pickles name these classes by their modules, and spell some fields with an underscore."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name.removeprefix("_"): value for name, value in state.items()})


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
        if not attribute.has_order or not len(known):
            return cls(attribute)
        if attribute.kind == "date":  # 0 for whole days, 1 for whole seconds, else 2
            places = int((known % DAY).any()) + int((known % SECOND).any())
        else:
            places = decimal_places(known)
        return cls(attribute, float(known.min()), float(known.max()), places)

    @property
    def step(self) -> Fraction:
        """The least difference that the column's values can show."""
        if self.attribute.kind == "date":
            return Fraction((DAY, SECOND, 1)[self.places])
        return Fraction(1, 10**self.places)

    def in_ranges(self, higher: Floats | float, lower: Floats | float) -> Floats:
        """A difference as a share of the range. Halving first keeps it from overflowing."""
        return np.asarray((higher / 2 - lower / 2) / (self.high / 2 - self.low / 2 or 1))

    def text(self, value: float) -> str:
        """A value as it is printed: a time with its zone, and a duration with its unit."""
        if self.attribute.zoned:
            return f"{shown(self.public(value))} UTC"
        if self.attribute.unit == "s":
            unit = next(
                (name for name, size in DURATIONS.items() if value and not value % size), "s"
            )
            return f"{shown(float(value / DURATIONS.get(unit, 1)))} {unit}"
        return shown(self.public(value))

    def public(self, value: float | None) -> float | datetime | None:
        """A value as the user sees it."""
        return to_date(value) if value is not None and self.attribute.kind == "date" else value


@dataclass(frozen=True, repr=False)
class Condition(Unpickled):
    """A test on one column: `lower < value < upper`, or else `value in values`.

    A bound of None is open, but a missing value still fails. In `values`, None is missing.

    excluded: if the condition reads "is not", the categories that it names. `values` then has the
        others that were seen in training, and a new category meets it too.
    full: in a vote, where a soft bound holds in full. Its degree runs in a straight line from 0
        at `lower` or `upper` to 1 at `full`.
    """

    column: str
    lower: float | datetime | None
    upper: float | datetime | None
    values: tuple[Any, ...] | None
    scale: Scale = field(compare=False)
    centre: float | None = None  # in the paper's classifiers, the value of the rule's own row
    excluded: tuple[Any, ...] | None = None
    full: float | datetime | None = None

    @property
    def bounds(self) -> tuple[float, float]:
        """`lower` and `upper` as numbers, an open one being infinite."""
        return _number(self.lower, -np.inf), _number(self.upper, np.inf)

    @property
    def ramp(self) -> tuple[float, float]:
        """For a soft bound, the numbers at which its degree is 0 and 1."""
        zero = self.upper if self.lower is None else self.lower
        return _number(zero, np.nan), _number(self.full, np.nan)

    @property
    def named(self) -> list[Any]:
        """The values that it spells out: those that it asks for, or those that it excludes."""
        spelled = self.values if self.excluded is None else self.excluded
        return [value for value in spelled or () if value is not None]

    @property
    def printed_bounds(self) -> list[float]:
        """A radius ends anywhere. Moved out to the column's last place, it tests the same."""
        step, exact = self.scale.step, self.centre is None
        return [
            bound if exact or np.isinf(bound) else float(outwards(decimal(bound) / step) * step)
            for bound, outwards in zip(self.bounds, (floor, ceil))
        ]

    @property
    def record(self) -> dict[str, Any]:
        """The public fields as JSON can hold them. `excluded` and `full` are there only if set."""
        lower, upper, full = (
            b.isoformat() if isinstance(b, datetime) else b
            for b in (self.lower, self.upper, self.full)
        )
        values = None if self.values is None else list(self.values)
        record = {"column": self.column, "lower": lower, "upper": upper, "values": values}
        if self.excluded is not None:
            record["excluded"] = list(self.excluded)
        if full is not None:
            record["full"] = full
        return record

    def __str__(self) -> str:
        name = shown(self.column)
        if self.values is not None:
            return self._membership(name, self.values)
        if self.full is not None:
            ends = symbol("…").join(self.scale.text(end) for end in sorted(self.ramp))
            return f"{name} {'<' if self.lower is None else '>'} {ends}"
        lower, upper = (self.scale.text(b) if np.isfinite(b) else "" for b in self.printed_bounds)
        if lower and upper:
            return f"{lower} < {name} < {upper}"
        if lower or upper:
            return f"{name} > {lower}" if lower else f"{name} < {upper}"
        return f"{name} is not missing"

    def __repr__(self) -> str:
        return f"<Condition: {self}>"

    def as_ranks(self) -> "Condition":
        """A condition on the ranks of ordered categories, as the categories that meet it."""
        if self.values is not None or not self.scale.attribute.ordered:
            return self
        lower, upper = self.bounds
        if self.full is not None:
            middle = sum(self.ramp) / 2
            lower, upper = (middle, upper) if self.upper is None else (lower, middle)
        ranked = enumerate(self.scale.attribute.categories)
        values = tuple(category for rank, category in ranked if lower < rank < upper)
        excluded = () if self.lower is None and self.upper is None else None
        return Condition(self.column, None, None, values, self.scale, self.centre, excluded)

    def _range(self, name: str) -> str:
        """A run of ordered categories."""
        categories, (first, *_, last) = self.scale.attribute.categories, self.named
        if first == categories[0]:
            return f"{name} {symbol('≤')} {shown(last)}"
        if last == categories[-1]:
            return f"{name} {symbol('≥')} {shown(first)}"
        return f" {symbol('≤')} ".join([shown(first), name, shown(last)])

    def _membership(self, name: str, values: tuple[Any, ...]) -> str:
        negated = self.excluded is not None
        named = list(map(shown, self.named))
        if not named:
            return f"{name} is not missing" if negated else f"{name} is missing"
        if self.scale.attribute.ordered and len(named) > 1:
            return self._range(name)
        if len(named) == 1:
            test = f"{name} {'is not' if negated else '='} {named[0]}"
        else:
            quoted = ", ".join(f'"{text}"' if "," in text else text for text in named)
            test = f"{name} {'not in' if negated else 'in'} {{{quoted}}}"
        if None in values:
            return f"({test}, or is missing)" if negated else f"({test} or missing)"
        return test


class Reach(NamedTuple):
    """What a line of a list makes of the training rows that no line above it matches."""

    rows: float  # how many of them it matches
    shares: tuple[float, ...]  # of each class among those, drawn towards the overall shares
    featured: Any  # the class whose share is printed: the rarer of two, or else the rule's own
    share: float  # of that class


@dataclass(frozen=True, repr=False)
class Rule(Unpickled):
    """IF every condition holds THEN the label.

    support: the training rows of its own class that it covers, whatever stands above it. A row
        counts by its sample weight, and in a vote by its degree.
    precision: their share of all the training rows that it covers
    weight: in a vote, what it adds to the score of its class when it holds in full
    """

    conditions: tuple[Condition, ...]
    label: Any
    support: float
    precision: float = 1.0
    radius: float | None = None  # in the paper's classifiers
    errors: tuple[tuple[int, int], ...] = ()  # in a list of format 1: other classes, and their rows
    weight: float | None = None
    reach: Reach | None = None  # in a list

    @property
    def is_else(self) -> bool:
        return self.reach is not None and not self.conditions

    @property
    def rows(self) -> float:
        """The training rows that it acts on: those that reach it in a list, else all it covers."""
        if self.reach is not None:
            return self.reach.rows
        return self.support / self.precision if self.precision else 0

    @property
    def premise(self) -> str:
        if self.is_else:
            return "otherwise"
        return " AND ".join(map(str, self.conditions)) or "anything"

    @property
    def figures(self) -> tuple[float, str]:
        """The rows and the share that are printed after the rule."""
        if self.reach is not None:
            return self.reach.rows, percent(self.reach.share)
        # Only a rule with no error may print 100%.
        return self.support, f"{1 if self.precision == 1 else min(self.precision, 0.99):.0%}"

    def __str__(self) -> str:
        label, (rows, share) = shown(self.label), self.figures
        if self.weight is not None:
            return f"IF {self.premise} THEN {label} {self.weight:+.2f}"
        if self.reach is not None and len(self.reach.shares) == 2:
            share = f"{shown(self.reach.featured)}: {share}"
        test = "ELSE" if self.is_else else f"IF {self.premise} THEN"
        return f"{test} {label}  ({count(rows, 'row')}, {share})"

    def __repr__(self) -> str:
        return f"<Rule: {self}>"


def _number(bound: float | datetime | None, default: float) -> float:
    if bound is None:
        return default
    return from_date(bound) if isinstance(bound, datetime) else bound

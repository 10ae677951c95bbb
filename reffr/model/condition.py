"""One condition of a rule, and how it prints."""

from dataclasses import dataclass, field
from datetime import datetime
from math import ceil, floor
from typing import Any

import numpy as np

from reffr.data.dates import from_date
from reffr.data.display import shown, symbol
from reffr.data.scaling import decimal
from reffr.model.scale import Scale


class Unpickled:
    """A class that the pickles of format 1 hold. They spell some fields with an underscore."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name.removeprefix("_"): value for name, value in state.items()})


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
    def is_sharp(self) -> bool:
        """Whether it either holds or fails, as all do but the soft bounds of a vote."""
        return self.full is None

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
        """The bounds as they print.

        The paper's rules end wherever their radius does. Moved out to the column's last decimal
        place, such a bound is shorter, and tests the same.
        """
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
        if not self.is_sharp:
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

    def as_categories(self) -> "Condition":
        """A condition on the ranks of ordered categories, as the categories that meet it."""
        if self.values is not None or not self.scale.attribute.ordered:
            return self
        lower, upper = self.bounds
        if not self.is_sharp:
            middle = sum(self.ramp) / 2
            lower, upper = (middle, upper) if self.upper is None else (lower, middle)
        ranked = enumerate(self.scale.attribute.categories)
        values = tuple(category for rank, category in ranked if lower < rank < upper)
        excluded = () if self.lower is None and self.upper is None else None
        return Condition(self.column, None, None, values, self.scale, self.centre, excluded)

    def _range(self, name: str) -> str:
        """The text for a run of ordered categories."""
        categories, (first, *_, last) = self.scale.attribute.categories, self.named
        if first == categories[0]:
            return f"{name} {symbol('≤')} {shown(last)}"
        if last == categories[-1]:
            return f"{name} {symbol('≥')} {shown(first)}"
        return f" {symbol('≤')} ".join([shown(first), name, shown(last)])

    def _membership(self, name: str, values: tuple[Any, ...]) -> str:
        """The text of a condition on categories, or on being missing."""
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


def _number(bound: float | datetime | None, default: float) -> float:
    """A bound as a number, or the default if it is open."""
    if bound is None:
        return default
    return from_date(bound) if isinstance(bound, datetime) else bound

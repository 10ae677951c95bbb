"""A condition as a user meets it: a predicate on a named column, in the user's own units."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from math import ceil, copysign, floor, inf, isinf, nextafter
from typing import Any

import numpy as np

from reffr.common.arrays import Floats, Mask
from reffr.common.display import for_console, show
from reffr.data.attributes import Scale
from reffr.data.scale import decimal
from reffr.errors import InputError
from reffr.learners.conditions import IS_PRESENT, Interval, OneOf, Predicate, Ramp, miss
from reffr.model.text.quotes import spell, spell_name

Bound = float | datetime | None

_PUBLIC_FIELDS = ("column", "lower", "upper", "values", "excluded", "full")


@dataclass(frozen=True, eq=False, repr=False)
class Condition:
    """A test on one column: `lower < value < upper`, or else `value in values`.

    column: the column's name
    lower, upper: the strict bounds. None is no bound, but a missing value still fails.
    values: the values that meet the condition, with None for a missing one
    excluded: if the condition reads "is not", the categories that it names. `values` then has the
        others that were seen in training, and a new category meets it too.
    full: in a vote, where a fuzzy bound holds in full. Its degree runs in a straight line from 0
        at `lower` or `upper` to 1 at `full`.
    """

    scale: Scale
    predicate: Predicate
    # Whether each bound was typed with ≥ or ≤. It then lies one step outside the typed value.
    closed: tuple[bool, bool] | None = None
    centre: float | None = None  # in the paper's classifiers, the value of the rule's own row
    is_range: bool = False  # whether the values are consecutive ordered categories
    # For such a range in the paper's classifiers, the ranks at which the radius ends.
    ends: tuple[float | None, float | None] | None = None

    @property
    def column(self) -> str:
        return self.scale.attribute.name

    @property
    def lower(self) -> Bound:
        return self._public(self._bounds.lower)

    @property
    def upper(self) -> Bound:
        return self._public(self._bounds.upper)

    @property
    def full(self) -> Bound:
        return self._public(self.predicate.one) if isinstance(self.predicate, Ramp) else None

    @property
    def values(self) -> tuple[Any, ...] | None:
        test, attribute = self.predicate, self.scale.attribute
        if not isinstance(test, OneOf) or (test == IS_PRESENT and attribute.kind != "category"):
            return None
        others = [c for code, c in enumerate(attribute.categories) if code not in test.codes]
        return *(others if test.negated else self.named), *([None] if test.missing else [])

    @property
    def excluded(self) -> tuple[Any, ...] | None:
        is_negated = isinstance(self.predicate, OneOf) and self.predicate.negated
        return tuple(self.named) if is_negated and self.values is not None else None

    @cached_property
    def named(self) -> list[Any]:
        """The values that a set spells out: categories, numbers, or dates as ISO text."""
        codes = self.predicate.codes if isinstance(self.predicate, OneOf) else ()
        if self.scale.attribute.kind == "category":
            return [self.scale.attribute.categories[int(code)] for code in codes]
        if self.scale.attribute.kind == "date":
            return [show(self.scale.public(code)) for code in codes]
        return [int(code) if code % 1 == 0 and abs(code) < 2**53 else code for code in codes]

    @property
    def record(self) -> dict[str, Any]:
        """The public fields as JSON can hold them. `excluded` and `full` are there only if set."""
        fields = {name: _plain(getattr(self, name)) for name in _PUBLIC_FIELDS}
        return {k: v for k, v in fields.items() if v is not None or k not in ("excluded", "full")}

    def degrees(self, values: Floats) -> Floats:
        """Return the degree, from 0 to 1, to which each value meets the condition."""
        return np.asarray(self.predicate.degrees(values), dtype=float)

    def holds(self, values: Floats) -> Mask:
        """Return whether each value meets the condition to any degree."""
        return self.predicate.degrees(values) > 0

    def misses(self, values: Floats) -> Floats:
        """Return how far outside the condition each value lies, in ranges of the column."""
        predicate = self.predicate
        if self.ends is not None:  # an ordered category then misses by its distance in ranks
            lower, upper = self.ends
            predicate = Interval(-inf if lower is None else lower, inf if upper is None else upper)
            values = np.where(values < 0, np.nan, values)  # a new category has no rank
        return miss(predicate, values, self.scale.low, self.scale.high)

    def missed_bound(self, value: float) -> float | None:
        """Return the printed bound that a failing value lies beyond, if there is one."""
        if isinstance(self.predicate, Interval):
            lower, upper = self.printed_bounds
            return lower if value <= self.predicate.lower else upper
        return self.predicate.zero if isinstance(self.predicate, Ramp) else None

    @property
    def printed_bounds(self) -> list[float]:
        """The lower and upper bound as they print.

        The paper's rules end wherever their radius does. Such a bound is moved outwards to two
        more places than the column has, and so is exact for every value with no more places.
        """
        if self.closed:
            ends = zip(self._bounds, self.closed, (inf, -inf))
            return [_step(self.scale, b, inwards) if closed else b for b, closed, inwards in ends]
        step, is_exact = self.scale.step, self.centre is None
        return [
            bound if is_exact or isinf(bound) else float(outwards(decimal(bound) / step) * step)
            for bound, outwards in zip(self._bounds, (floor, ceil))
        ]

    @property
    def text(self) -> str:
        """The condition as it is printed."""
        name = spell_name(self.column)
        match self.predicate:
            case Ramp(zero, one):
                ends = "…".join(self.scale.text(end) for end in sorted([zero, one]))
                return f"{name} {'>' if zero < one else '<'} {ends}"
            case OneOf((), _, missing):
                return f"{name} is {'' if missing else 'not '}missing"
            case OneOf():
                return self._set_text(name, self.predicate)
            case Interval() if self.centre is not None and self.scale.is_binary:
                return f"{name} = {self.scale.text(self.centre)}"
        return self._interval_text(name)

    def _interval_text(self, name: str) -> str:
        lower, upper = ("" if isinf(b) else self.scale.text(b) for b in self.printed_bounds)
        closed_lower, closed_upper = self.closed or (False, False)
        if not upper:
            return f"{name} {'≥' if closed_lower else '>'} {lower}"
        under = f"{name} {'≤' if closed_upper else '<'} {upper}"
        return f"{lower} {'≤' if closed_lower else '<'} {under}" if lower else under

    def _set_text(self, name: str, test: OneOf) -> str:
        categories = self.scale.attribute.categories
        if self.scale.attribute.kind == "category":
            words = [spell(value, among=categories) for value in self.named]
        else:
            words = [self.scale.text(code) for code in test.codes]
        if len(words) == 1:
            text = f"{name} {'is not' if test.negated else '='} {words[0]}"
        elif not self.is_range:
            text = f"{name} {'not in' if test.negated else 'in'} {{{', '.join(words)}}}"
        elif test.codes[0] == 0:
            text = f"{name} ≤ {words[-1]}"
        elif test.codes[-1] == len(categories) - 1:
            text = f"{name} ≥ {words[0]}"
        else:
            text = f"{words[0]} ≤ {name} ≤ {words[-1]}"
        if not test.missing:
            return text
        return f"({text}, or is missing)" if test.negated else f"({text} or missing)"

    @property
    def _bounds(self) -> Interval:
        """The values that have a degree above 0, or all values if the predicate is a set."""
        match self.predicate:
            case Ramp(zero, one):
                return Interval(lower=zero) if zero < one else Interval(upper=zero)
            case Interval():
                return self.predicate
        return Interval()

    def _public(self, bound: float) -> Bound:
        return None if isinf(bound) else self.scale.public(bound)

    @property
    def _key(self) -> tuple[Any, ...]:
        """What makes two conditions equal, whichever tables they were fitted on."""
        public = (getattr(self, name) for name in _PUBLIC_FIELDS)
        return *public, self.closed, self.centre, self.ends

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Condition) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __str__(self) -> str:
        return for_console(self.text)

    def __repr__(self) -> str:
        return f"<Condition: {self}>"


def between(scale: Scale, lower: float, upper: float, centre: float | None = None) -> Condition:
    """Return the condition `lower < value < upper`, in the form that suits the column."""
    attribute = scale.attribute
    if isinf(lower) and isinf(upper):
        return Condition(scale, IS_PRESENT, centre=centre)
    if attribute.ordered:
        ranks = tuple(rank for rank in range(len(attribute.categories)) if lower < rank < upper)
        ends = None if isinf(lower) else lower, None if isinf(upper) else upper
        measured = None if centre is None else ends
        return Condition(scale, OneOf(ranks), centre=centre, is_range=True, ends=measured)
    return Condition(scale, Interval(_held(scale, lower), _held(scale, upper)), centre=centre)


def typed_interval(scale: Scale, low: float, high: float, closed: tuple[bool, bool]) -> Condition:
    """Return the condition for typed bounds, each of which may be closed, or infinite if absent."""
    lower = _step(scale, low, -inf) if closed[0] else low
    upper = _step(scale, high, inf) if closed[1] else high
    try:
        bounds = Interval(_held(scale, lower), _held(scale, upper))
    except OverflowError:
        bounds = Interval()
    if list(map(isinf, bounds)) != [isinf(low), isinf(high)]:
        raise InputError(f"a bound on {scale.attribute.name!r} is at the very end of its type")
    return Condition(scale, bounds, closed if any(closed) else None)


def _held(scale: Scale, bound: float) -> float:
    """Return a bound as a saved model can hold it, which for a date is in whole microseconds."""
    return bound if isinf(bound) else scale.internal(scale.public(bound))


def _step(scale: Scale, value: float, towards: float) -> float:
    """Return the next value that a column can hold: the next float, or the next microsecond."""
    nearest = nextafter(value, towards)
    if scale.attribute.kind == "date" and abs(nearest - value) < 1:
        return value + copysign(1, towards)
    return nearest


def _plain(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.isoformat()
    return list(value) if isinstance(value, tuple) else value

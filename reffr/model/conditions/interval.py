"""`x < 5`, `x > 2` and `2 < x < 5`."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, copysign, floor, inf, isinf, nextafter

from reffr.data.attributes import Scale
from reffr.data.scale import decimal
from reffr.errors import InputError
from reffr.learners import sides
from reffr.model.conditions.base import Condition, as_float
from reffr.model.text.quotes import spell_name


@dataclass(frozen=True, repr=False)
class Interval(Condition):
    """The numbers or dates strictly between `lower` and `upper`, of which one may be open.

    closed: whether each bound was written with ≥ or ≤. It then lies just outside the written value.
    """

    kind = "interval"

    closed: tuple[bool, bool] | None = None

    @classmethod
    def between(
        cls, scale: Scale, low: float, high: float, closed: tuple[bool, bool]
    ) -> "Interval":
        """From the bounds as they are written, an open one being infinite."""
        lower = _step(scale, low, -inf) if closed[0] else low
        upper = _step(scale, high, inf) if closed[1] else high
        try:
            public = [None if isinf(bound) else scale.public(bound) for bound in (lower, upper)]
        except OverflowError:
            public = [None, None]
        if [bound is None for bound in public] != [isinf(low), isinf(high)]:
            raise InputError(f"a bound on {scale.attribute.name!r} is at the very end of its type")
        marks = closed if any(closed) else None
        return cls(scale.attribute.name, scale, public[0], public[1], closed=marks)

    @cached_property
    def side(self) -> sides.Interval:
        return sides.Interval(as_float(self.lower, -inf), as_float(self.upper, inf))

    @property
    def text(self) -> str:
        name = spell_name(self.column)
        lower, upper = ("" if isinf(b) else self.scale.text(b) for b in self.printed_bounds)
        takes_lower, takes_upper = self.closed or (False, False)
        if not upper:
            return f"{name} {'≥' if takes_lower else '>'} {lower}"
        under = f"{name} {'≤' if takes_upper else '<'} {upper}"
        return f"{lower} {'≤' if takes_lower else '<'} {under}" if lower else under

    def missed_bound(self, value: float) -> float:
        lower, upper = self.printed_bounds
        return lower if value <= self.side.lower else upper

    @property
    def printed_bounds(self) -> list[float]:
        """The paper's rules end wherever their radius does. Moved out to the column's last decimal
        place, such a bound is shorter, and tests the same.
        """
        if self.closed:
            ends = zip(self.side, self.closed, (inf, -inf))
            return [_step(self.scale, b, inwards) if takes else b for b, takes, inwards in ends]
        step, is_exact = self.scale.step, self.centre is None
        return [
            bound if is_exact or isinf(bound) else float(outwards(decimal(bound) / step) * step)
            for bound, outwards in zip(self.side, (floor, ceil))
        ]


def _step(scale: Scale, value: float, towards: float) -> float:
    """The next value that a column can hold: the next float, and for a date a microsecond on."""
    least = nextafter(value, towards)
    if scale.attribute.kind == "date" and abs(least - value) < 1:
        return value + copysign(1, towards)
    return least

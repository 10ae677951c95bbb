"""`x > 2…5` and `x < 2…5`, the soft bounds of a vote."""

from functools import cached_property

from reffr.data.attributes import Scale
from reffr.learners import sides
from reffr.model.conditions.base import Condition, as_float
from reffr.model.text.quotes import spell_name


class Ramp(Condition):
    """Its degree runs from 0 at `lower` or at `upper`, whichever it has, to 1 at `full`."""

    kind = "ramp"

    @classmethod
    def between(cls, scale: Scale, zero: float, one: float) -> "Ramp":
        """The ramp that has the degree 0 at one value and 1 at another."""
        start, full = scale.public(zero), scale.public(one)
        lower, upper = (start, None) if zero < one else (None, start)
        return cls(scale.attribute.name, scale, lower, upper, full=full)

    @cached_property
    def side(self) -> sides.Ramp:
        zero = self.upper if self.lower is None else self.lower
        return sides.Ramp(as_float(zero), as_float(self.full))

    @property
    def text(self) -> str:
        ends = "…".join(self.scale.text(end) for end in sorted(self.side))
        return f"{spell_name(self.column)} {'>' if self.side.zero < self.side.one else '<'} {ends}"

    def missed_bound(self, value: float) -> float:
        return self.side.zero

"""`x < 5`, `x > 2` and `2 < x < 5`."""

from functools import cached_property
from math import ceil, floor, inf, isinf

from reffr.common.display import show
from reffr.data.training.scaling import decimal
from reffr.learners import sides
from reffr.model.conditions.base import Condition, as_float


class Interval(Condition):
    """The numbers or dates strictly between `lower` and `upper`, of which one may be open."""

    kind = "interval"

    @cached_property
    def side(self) -> sides.Interval:
        return sides.Interval(as_float(self.lower, -inf), as_float(self.upper, inf))

    @property
    def text(self) -> str:
        name = show(self.column)
        lower, upper = ("" if isinf(b) else self.scale.text(b) for b in self._printed_bounds)
        if lower and upper:
            return f"{lower} < {name} < {upper}"
        return f"{name} > {lower}" if lower else f"{name} < {upper}"

    def missed_bound(self, value: float) -> float:
        lower, upper = self._printed_bounds
        return lower if value <= self.side.lower else upper

    @property
    def _printed_bounds(self) -> list[float]:
        """The paper's rules end wherever their radius does. Moved out to the column's last decimal
        place, such a bound is shorter, and tests the same.
        """
        step, is_exact = self.scale.step, self.centre is None
        return [
            bound if is_exact or isinf(bound) else float(outwards(decimal(bound) / step) * step)
            for bound, outwards in zip(self.side, (floor, ceil))
        ]

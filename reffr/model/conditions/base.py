"""What every kind of condition has."""

from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any, ClassVar

import numpy as np

from reffr.common.arrays import Floats, Mask
from reffr.common.display import for_console
from reffr.data.attributes import Scale
from reffr.data.cells.dates import from_date
from reffr.learners.sides import Side

Bound = float | datetime | None


@dataclass(frozen=True, repr=False)
class Condition:
    """A test on one column: `lower < value < upper`, or else `value in values`.

    A bound of None is open, but a missing value still fails. In `values`, None is missing.

    excluded: if the condition reads "is not", the categories that it names. `values` then has the
        others that were seen in training, and a new category meets it too.
    full: in a vote, where a soft bound holds in full. Its degree runs in a straight line from 0
        at `lower` or `upper` to 1 at `full`.
    """

    kind: ClassVar[str]  # its name in a model's file

    column: str
    scale: Scale = field(compare=False)
    lower: Bound = None
    upper: Bound = None
    values: tuple[Any, ...] | None = None
    excluded: tuple[Any, ...] | None = None
    full: Bound = None
    centre: float | None = None  # in the paper's classifiers, the value of the rule's own row

    @property
    def side(self) -> Side:
        """The test on a column of floats. Our learners match rows by the same one."""
        raise NotImplementedError

    @property
    def text(self) -> str:
        """How it reads."""
        raise NotImplementedError

    @property
    def record(self) -> dict[str, Any]:
        """The public fields as JSON can hold them. `excluded` and `full` are there only if set."""
        always = {"column": self.column, "lower": None, "upper": None, "values": None}
        public = (*always, "excluded", "full")
        return always | {name: value for name, value in self.saved.items() if name in public}

    @property
    def saved(self) -> dict[str, Any]:
        """Its kind and every field that is set, as JSON can hold them."""
        own = {f.name: getattr(self, f.name) for f in fields(self) if f.name != "scale"}
        plain = {name: _plain(value) for name, value in own.items() if value is not None}
        return {"kind": self.kind, **plain}

    def degrees(self, values: Floats) -> Floats:
        """How far each value meets it, from 0 to 1."""
        return np.asarray(self.side.degrees(values), dtype=float)

    def holds(self, values: Floats) -> Mask:
        """Whether each value meets it, to any degree."""
        return self.side.degrees(values) > 0

    def misses(self, values: Floats) -> Floats:
        """How far outside each value lies, in column ranges. A wrong or missing one misses by 1."""
        return self.side.misses(values, self.scale.low, self.scale.high)

    def missed_bound(self, value: float) -> float | None:
        """The bound, as printed, that a failing value is on the wrong side of, if there is one."""
        return None

    def __str__(self) -> str:
        return for_console(self.text)

    def __repr__(self) -> str:
        return f"<Condition: {self}>"


def as_float(bound: Bound, if_open: float = np.nan) -> float:
    """A bound as the column's values are held."""
    if bound is None:
        return if_open
    return from_date(bound) if isinstance(bound, datetime) else bound


def _plain(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.isoformat()
    return list(value) if isinstance(value, tuple) else value

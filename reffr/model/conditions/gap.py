"""`x is missing` and `x is not missing`."""

from functools import cached_property

from reffr.data.attributes import Scale
from reffr.learners import sides
from reffr.model.conditions.base import Condition
from reffr.model.text.quotes import spell_name


class Gap(Condition):
    """Whether a column of any kind has a value."""

    kind = "gap"

    @classmethod
    def asking(cls, scale: Scale, missing: bool, centre: float | None = None) -> "Gap":
        """The condition that asks for a missing value, or else for any other."""
        attribute = scale.attribute
        if missing:
            return cls(attribute.name, scale, values=(None,))
        if attribute.kind == "category":
            every = attribute.categories
            return cls(attribute.name, scale, values=every, excluded=(), centre=centre)
        return cls(attribute.name, scale, centre=centre)

    @cached_property
    def side(self) -> sides.Choice:
        missing = self.values == (None,)
        return sides.Choice((), negated=not missing, missing=missing)

    @property
    def text(self) -> str:
        return f"{spell_name(self.column)} is {'' if self.side.missing else 'not '}missing"

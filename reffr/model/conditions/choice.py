"""`x = a`, `x in {a, b}`, `x is not a` and `x not in {a, b}`, each perhaps "or missing"."""

from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from typing import Any

from reffr.common.display import show
from reffr.data.attributes import Scale
from reffr.data.cells.dates import from_date
from reffr.learners import sides
from reffr.model.conditions.base import Condition
from reffr.model.text.quotes import spell, spell_name


class Choice(Condition):
    """Some categories, or all but some. It may also name numbers, or dates as ISO text."""

    kind = "choice"

    @classmethod
    def naming(
        cls, scale: Scale, named: Sequence[Any], negated: bool = False, missing: bool = False
    ) -> "Choice":
        """The condition that asks for these categories, or if negated for any other."""
        name, gap = scale.attribute.name, (None,) if missing else ()
        if not negated:
            return cls(name, scale, values=(*named, *gap))
        others = (category for category in scale.attribute.categories if category not in named)
        return cls(name, scale, values=(*others, *gap), excluded=tuple(named))

    @classmethod
    def of_values(cls, scale: Scale, values: list[float], negated: bool, missing: bool) -> "Choice":
        """The same, from values as the column holds them."""
        if scale.attribute.kind == "category":
            named = [scale.attribute.categories[int(code)] for code in values]
        elif scale.attribute.kind == "date":
            named = [show(scale.public(value)) for value in values]
        else:
            named = [int(v) if v % 1 == 0 and abs(v) < 2**53 else v for v in values]
        return cls.naming(scale, named, negated, missing)

    @property
    def negated(self) -> bool:
        """Whether it names the categories that fail it."""
        return self.excluded is not None

    @property
    def named(self) -> list[Any]:
        """The categories that it spells out."""
        return [value for value in self.excluded or self.values or () if value is not None]

    @property
    def spelled(self) -> list[str]:
        """Those, as they print."""
        if self.scale.attribute.kind != "category":
            return [self.scale.text(value) for value in self.side.codes]
        return [spell(value, among=self.scale.attribute.categories) for value in self.named]

    @cached_property
    def side(self) -> sides.Choice:
        attribute, codes = self.scale.attribute, self.named
        if attribute.kind == "category":
            codes = [attribute.categories.index(value) for value in codes]
        elif attribute.kind == "date":
            codes = [from_date(datetime.fromisoformat(value)) for value in codes]
        return sides.Choice(tuple(codes), self.negated, None in (self.values or ()))

    @property
    def text(self) -> str:
        name, named = spell_name(self.column), self.spelled
        if len(named) == 1:
            test = f"{name} {'is not' if self.negated else '='} {named[0]}"
        else:
            test = f"{name} {'not in' if self.negated else 'in'} {{{', '.join(named)}}}"
        if not self.side.missing:
            return test
        return f"({test}, or is missing)" if self.negated else f"({test} or missing)"

"""`x = a`, `x in {a, b}`, `x is not a` and `x not in {a, b}`, each perhaps "or missing"."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from reffr.common.display import show
from reffr.learners import sides
from reffr.model.conditions.base import Condition
from reffr.model.scale import Scale


class Choice(Condition):
    """Some categories, or all but some. On a column of 0s and 1s, it names one of those."""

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

    @property
    def negated(self) -> bool:
        """Whether it names the categories that fail it."""
        return self.excluded is not None

    @property
    def named(self) -> list[Any]:
        """The categories that it spells out."""
        return [value for value in self.excluded or self.values or () if value is not None]

    @cached_property
    def side(self) -> sides.Choice:
        attribute, codes = self.scale.attribute, self.named
        if attribute.kind == "category":
            codes = [attribute.categories.index(value) for value in codes]
        return sides.Choice(tuple(codes), self.negated, None in (self.values or ()))

    @property
    def text(self) -> str:
        name, named = show(self.column), list(map(show, self.named))
        if len(named) == 1:
            test = f"{name} {'is not' if self.negated else '='} {named[0]}"
        else:
            quoted = ", ".join(f'"{text}"' if "," in text else text for text in named)
            test = f"{name} {'not in' if self.negated else 'in'} {{{quoted}}}"
        if not self.side.missing:
            return test
        return f"({test}, or is missing)" if self.negated else f"({test} or missing)"

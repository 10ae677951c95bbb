"""`size ≥ medium` and `small ≤ size ≤ large`, on categories that have an order."""

from dataclasses import dataclass

from reffr.common.display import show
from reffr.model.conditions.choice import Choice


@dataclass(frozen=True, repr=False)
class Ranks(Choice):
    """A run of ordered categories."""

    kind = "ranks"

    @property
    def text(self) -> str:
        name, categories = show(self.column), self.scale.attribute.categories
        first, last = self.named[0], self.named[-1]
        if first == last:
            return super().text
        if first == categories[0]:
            return f"{name} ≤ {show(last)}"
        if last == categories[-1]:
            return f"{name} ≥ {show(first)}"
        return f"{show(first)} ≤ {name} ≤ {show(last)}"

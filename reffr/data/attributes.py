"""How a column was understood: as numbers, as dates or as categories."""

from dataclasses import dataclass
from math import inf
from typing import Any

from reffr.data.dataset import Kind


@dataclass(frozen=True)
class Attribute:
    """How a column was understood. Its values are floats: NaN if missing, codes for categories."""

    name: str
    kind: Kind
    categories: tuple[Any, ...] = ()
    unit: str = ""
    dayfirst: bool | None = None  # whether 01/02/2024 was read as in February, if that was settled
    ordered: bool = False  # whether the categories run from least to greatest
    zoned: bool = False  # whether the times came with a zone, and so are in UTC
    size: float = inf  # for reading new rows: the greatest magnitude in training

    @property
    def has_order(self) -> bool:
        return self.kind != "category" or self.ordered

"""Signs that a new column is plainly not the one that a model was fitted on."""

from collections.abc import Mapping
from typing import Self

import numpy as np

from reffr.common.arrays import Floats, Mask
from reffr.common.display import count, list_briefly
from reffr.data.attributes import Scale
from reffr.model.rule import Values

FEW, SEVERAL = 3, 5  # rows: fewer than the first never show it, and the second is enough for most
UNLIKELY = 1e-3  # a chance, for a column to be empty by accident
USUAL_MISSING = 0.05  # a share that any column may have, whatever training showed


class Drift:
    """Counts the odd values of each column that the rules use, over any number of batches."""

    def __init__(self, scales: Mapping[str, Scale]) -> None:
        self.scales = scales
        self.counts = {name: np.zeros(3, dtype=np.int64) for name in scales}

    def see(self, values: Values) -> Self:
        """Count some more rows."""
        for name, column in values.items():
            present = column[~np.isnan(column)]
            foreign = int(_is_foreign(self.scales[name], present).sum())
            self.counts[name] += len(column), len(present), foreign
        return self

    def notes(self) -> list[str]:
        """One for each column that looks wrong."""
        faults = {name: _fault(self.scales[name], *own) for name, own in self.counts.items()}
        return [
            f"column {name!r} {fault}, so the rules on it may not work. Is it the right column?"
            for name, fault in faults.items()
            if fault
        ]


def _is_foreign(scale: Scale, values: Floats) -> Mask:
    """Whether each value is a new category, or a number on another scale.

    Values just past the range are ordinary, and so are later dates.
    """
    kind, low, high = scale.attribute.kind, scale.low, scale.high
    if kind == "category":
        return values < 0
    if kind == "date" or low == high:
        return np.zeros(len(values), dtype=bool)
    is_far = (values < low - (high - low)) | (values > high + (high - low))
    return is_far | ((low > 0) & (values < low / 3))


def _fault(scale: Scale, rows: int, present: int, foreign: int) -> str | None:
    if not present:
        is_unlikely = max(scale.missing, USUAL_MISSING) ** rows < UNLIKELY
        return f"is empty in all {count(rows, 'row')}" if is_unlikely else None
    if not (foreign == present >= FEW or (2 * foreign > present and foreign >= SEVERAL)):
        return None
    if scale.attribute.kind == "category":
        known = list_briefly(map(repr, scale.attribute.categories), 5)
        return f"has categories that training never saw in {count(foreign, 'row')} (it saw {known})"
    seen = f"{scale.text(scale.low)} to {scale.text(scale.high)}"
    return f"lies far outside its range in training, {seen}, in {count(foreign, 'row')}"

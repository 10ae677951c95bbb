"""Warnings that a column of new data is plainly not the one that a model was fitted on."""

from collections.abc import Mapping
from typing import Self

import numpy as np

from reffr.common.arrays import Floats, Mask
from reffr.common.display import count, list_briefly
from reffr.data.attributes import Scale
from reffr.model.rule import Values

# A warning needs 3 unfamiliar values if those are all there are, or 5 if they are only most.
FEW, SEVERAL = 3, 5
UNLIKELY = 1e-3  # an empty column gets a warning if its chance by accident is below this
USUAL_MISSING = 0.05  # any column may have this share missing, whatever training showed


class DriftMonitor:
    """Counts the missing and unfamiliar values in the rules' columns, over many batches."""

    def __init__(self, scales: Mapping[str, Scale]) -> None:
        self.scales = scales
        self.counts = {name: np.zeros(3, dtype=np.int64) for name in scales}

    def see(self, values: Values) -> Self:
        """Count some more rows."""
        for name, column in values.items():
            present = column[~np.isnan(column)]
            unfamiliar = int(_is_unfamiliar(self.scales[name], present).sum())
            self.counts[name] += len(column), len(present), unfamiliar
        return self

    def notes(self) -> list[str]:
        """Return a note for each column that looks wrong."""
        problems = {name: _problem(self.scales[name], *own) for name, own in self.counts.items()}
        return [
            f"column {name!r} {problem}, so the rules on it may not work. Is it the right column?"
            for name, problem in problems.items()
            if problem
        ]


def _is_unfamiliar(scale: Scale, values: Floats) -> Mask:
    """Return whether each value is a new category, or a number on another scale.

    Values just past the range are ordinary, and so are later dates.
    """
    kind, low, high = scale.attribute.kind, scale.low, scale.high
    if kind == "category":
        return values < 0
    if kind == "date" or low == high:
        return np.zeros(len(values), dtype=bool)
    is_far = (values < low - (high - low)) | (values > high + (high - low))
    return is_far | ((low > 0) & (values < low / 3))


def _problem(scale: Scale, rows: int, present: int, unfamiliar: int) -> str | None:
    if not present:
        is_unlikely = max(scale.missing, USUAL_MISSING) ** rows < UNLIKELY
        return f"is empty in all {count(rows, 'row')}" if is_unlikely else None
    if not (unfamiliar == present >= FEW or (2 * unfamiliar > present and unfamiliar >= SEVERAL)):
        return None
    if scale.attribute.kind == "category":
        known = list_briefly(map(repr, scale.attribute.categories), 5)
        return (
            f"has categories that training never saw in {count(unfamiliar, 'row')} (it saw {known})"
        )
    seen = f"{scale.text(scale.low)} to {scale.text(scale.high)}"
    return f"lies far outside its range in training, {seen}, in {count(unfamiliar, 'row')}"

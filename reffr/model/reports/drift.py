"""Warnings that a column of new data is plainly not the one that a model was fitted on."""

from collections.abc import Mapping
from math import sqrt
from typing import Self

import numpy as np

from reffr.common.arrays import Floats, Mask
from reffr.common.display import count, list_briefly, percent
from reffr.data.attributes import Scale
from reffr.model.rule import Values

# A warning needs 3 unfamiliar values if those are all there are, or 5 if they are only most.
FEW, SEVERAL = 3, 5
# A column that had blanks in training has far more if their odds have tripled, beyond chance.
ODDS_RATIO, STANDARD_ERRORS = 3, 3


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
        notes = []
        for name, scale in self.scales.items():
            rows, present, unfamiliar = self.counts[name].tolist()
            if problem := _unfamiliar_values(scale, present, unfamiliar):
                advice = "so the rules on it may not work. Is it the right column?"
                notes.append(f"column {name!r} {problem}, {advice}")
            if problem := _new_blanks(scale, rows, rows - present):
                notes.append(f"column {name!r} {problem}")
        return notes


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


def _new_blanks(scale: Scale, rows: int, blanks: int) -> str | None:
    """Describe a column's blanks, if training had none, or far fewer."""
    usual = scale.missing
    if not blanks or (usual is None and (blanks < rows or rows < FEW)):
        return None
    if usual:
        excess = blanks - rows * usual
        is_beyond_chance = excess > STANDARD_ERRORS * sqrt(rows * usual * (1 - usual)) + 2
        if not is_beyond_chance or blanks * (1 - usual) < ODDS_RATIO * usual * (rows - blanks):
            return None
    now = f"is blank in {blanks:,} of {count(rows, 'row')}"
    if blanks == rows:
        now = f"is empty in all {count(rows, 'row')}" if rows > 1 else "is blank in 1 row"
    then = f"{percent(usual)} of the rows" if usual else "none"
    return now if usual is None else f"{now}, against {then} in training"


def _unfamiliar_values(scale: Scale, present: int, unfamiliar: int) -> str | None:
    """Describe a column's new categories or distant numbers, if they are most of its values."""
    if not (unfamiliar == present >= FEW or (2 * unfamiliar > present and unfamiliar >= SEVERAL)):
        return None
    rows = count(unfamiliar, "row")
    if scale.attribute.kind == "category":
        known = list_briefly(map(repr, scale.attribute.categories), 5)
        return f"has categories that training never saw in {rows} (it saw {known})"
    seen = f"{scale.text(scale.low)} to {scale.text(scale.high)}"
    return f"lies far outside its range in training, {seen}, in {rows}"

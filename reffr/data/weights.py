"""Validate `sample_weight` and `class_weight`, and convert them to arrays."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from math import fsum, isfinite
from numbers import Real
from typing import Any

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.display import list_briefly
from reffr.data.attributes import Attribute
from reffr.data.cells.spelling import indices_in
from reffr.data.column_types import encode_column
from reffr.data.dataset import Dataset, locate, place
from reffr.errors import InputError

ClassWeight = str | Mapping[Any, float] | None
# A weight counts as that many rows. Outside this range, rounding error swamps a likelihood.
MIN_WEIGHT, MAX_WEIGHT = 1e-12, 1e12


def row_weights(data: Dataset, sample_weight: Any) -> Floats:
    """Return each row's weight. `sample_weight` is None, numbers, or the name of a column."""
    if sample_weight is None:
        return np.ones(len(data))
    column = None
    if isinstance(sample_weight, str):
        column = data.all_columns[locate(data, sample_weight, "sample_weight")]
        weights = encode_column(data, column, Attribute(column.name, "number"))
    else:
        weights = _numbers(sample_weight, len(data))
    bad = np.flatnonzero(~((0 <= weights) & (weights < np.inf)))
    if len(bad):
        where = f"row {bad[0]}" if column is None else place(data, column, bad[0])
        raise InputError(f"sample_weight: {where}: {_fault(float(weights[bad[0]]))}")
    return weights


def as_counts(weights: Floats) -> Floats:
    """Return positive weights as numbers of rows. Whole numbers are that already.

    Others are relative. They are scaled to add up to Kish's effective sample size, (Σw)² / Σw²,
    since unequal weights carry less evidence than as many equal ones.
    """
    if not (weights % 1).any():
        if weights.max() > MAX_WEIGHT:
            raise InputError(f"sample_weight: {_fault(weights.max())}")
        return weights
    # Rounding to 32 bits removes the last digits, which depend on the scale.
    shares = (weights / weights.max()).clip(MIN_WEIGHT).astype(np.float32).astype(float)
    return np.asarray(shares * (fsum(shares) / fsum(shares**2)))


def class_weights(classes: Sequence[Any], class_weight: ClassWeight) -> Floats:
    """Return a weight for each class, which is 1 unless a dict gives another."""
    weights = np.ones(len(classes))
    if class_weight is None or (isinstance(class_weight, str) and class_weight == "balanced"):
        return weights
    if not isinstance(class_weight, Mapping):
        raise InputError(
            f"class_weight must be 'balanced' or a weight for each label, not {class_weight!r}"
        )
    indices = indices_in(classes, list(class_weight))
    # As in scikit-learn, allow an unknown label if every class has a weight: a fold may lack it.
    is_complete = len(set(indices) - {-1}) == len(classes)
    for (label, weight), i in zip(class_weight.items(), indices):
        if i < 0 and not is_complete:
            known = list_briefly(map(repr, classes))
            raise InputError(f"class_weight: there is no label {label!r}. The labels are {known}")
        if not isinstance(weight, Real | Decimal):
            raise InputError(f"class_weight: label {label!r}: {weight!r} is not a number")
        if weight != 0 and not MIN_WEIGHT <= float(weight) <= MAX_WEIGHT:
            raise InputError(f"class_weight: label {label!r}: {_fault(float(weight))}")
        if i >= 0:
            weights[i] = weight
    return weights


def _numbers(sample_weight: Any, rows: int) -> Floats:
    """Convert the user's weights to one float per row."""
    try:
        if np.ma.isMaskedArray(sample_weight):
            sample_weight = np.ma.filled(sample_weight.astype(float), np.nan)
        weights = np.asarray(sample_weight, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"sample_weight must be numbers, or a column's name: {error}") from None
    if weights.ndim != 1:
        raise InputError("sample_weight must be one number for each row, or a column's name")
    if len(weights) != rows:
        raise InputError(f"sample_weight has {len(weights)} weights for {rows} rows")
    return weights


def _fault(weight: float) -> str:
    """Describe what is wrong with a weight that is out of range."""
    if weight != weight:
        return "the weight is missing (NaN)"
    if weight < 0:
        return f"the weight {weight:g} is negative"
    if not isfinite(weight):
        return "the weight is infinite"
    return f"the weight {weight:g} is not 0, nor from {MIN_WEIGHT:g} to {MAX_WEIGHT:g}"

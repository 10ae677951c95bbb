"""`fit`: from a table to a model."""

import warnings
from fractions import Fraction
from typing import Any

from reffr.data.display import shown
from reffr.data.memory import as_dataset
from reffr.data.selection import selected
from reffr.data.training import Columns
from reffr.data.weighting import ClassWeight
from reffr.errors import DataWarning
from reffr.model.learning import learn
from reffr.model.model import Model, as_model
from reffr.model.settings import checked

__all__ = ["ClassWeight", "Columns", "fit"]


def fit(
    X: Any,
    y: Any = None,
    *,
    algorithm: str = "compact",
    max_rules: int | None = None,
    max_conditions: int | None = None,
    min_support: int | None = None,
    class_weight: ClassWeight = None,
    sample_weight: Any = None,
    alpha: float | Fraction = 0,
    beta: float | Fraction = 0.01,
    delta: int = 0,
    seed: int = 0,
    categorical: Columns = (),
    numeric: Columns = (),
    ignore: Columns = (),
) -> Model:
    """Learn rules from a table.

    X: a `Dataset`, an array, a list of rows or of dicts, or a pandas or polars frame
    y: the labels, or the name of their column; a `Dataset` has its own
    algorithm: "compact" or "vote", which are ours, or one of the paper's nine classifiers
    alpha: caps the radius of the paper's rules, and so of our learners' seeds, at 1 - alpha
    beta, delta: for "bsrc" and "a-bsrc", the batch's share of the remaining rows, and the
        number of new rows that a rule must exceed
    seed: for their batches, and for the rows that our learners draw and blend
    categorical, numeric, ignore: columns, by name or index, to take as such whatever they look like

    For "compact" and "vote" only:
    max_rules: the most rules, an ELSE included
    max_conditions: the most conditions in one rule
    min_support: the fewest training rows of its own class that a rule may rest on
    class_weight: "balanced", for classes that count equally, or {label: weight}
    sample_weight: how many rows each row stands for, as numbers or as the name of a column

    What it leaves out, it reports in a `DataWarning` and in `model.summary`.
    """
    weights = {"class_weight": class_weight, "sample_weight": sample_weight}
    limits = {"max_rules": max_rules, "max_conditions": max_conditions, "min_support": min_support}
    settings = checked(algorithm, alpha, beta, delta, seed, **limits, **weights)
    training = selected(as_dataset(X, y), categorical, numeric, ignore, **weights)
    rules, notes = learn(training, settings)
    for note in (*training.notes, *notes):
        warnings.warn(shown(note), DataWarning, stacklevel=2)
    return as_model(rules)

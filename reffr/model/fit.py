"""`fit` and `evaluate`: from a table to a model, or to an estimate of how good one would be."""

import warnings
from fractions import Fraction
from inspect import signature
from typing import Any

from reffr.common.display import show
from reffr.data.from_memory import as_dataset
from reffr.data.training_set import Columns, select_training
from reffr.data.weights import ClassWeight
from reffr.errors import DataWarning
from reffr.model.learning import learn
from reffr.model.model import Model, as_model
from reffr.model.reports.evaluation import Evaluation
from reffr.model.reports.testing import cross_validate
from reffr.model.settings import check_settings


def fit(
    X: Any,
    y: Any = None,
    *,
    algorithm: str = "compact",
    rules: str | None = None,
    price: float = 1,
    max_rules: int | None = None,
    max_conditions: int | None = None,
    min_support: int | None = None,
    class_weight: ClassWeight = None,
    sample_weight: Any = None,
    alpha: float | Fraction = 0,
    operators: str = "lukasiewicz",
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
    algorithm: "compact" or "vote", which are ours, one of the paper's nine classifiers, or
        "min-cvrc" for the fewest of A-CVR's rules
    alpha, operators: the paper's threshold and its fuzzy logic. They shape the paper's rules, from
        which our learners start too. With "lukasiewicz", no rule reaches farther than 1 - alpha of
        a column's range. With "minimum", a row gets no rule if one of another class is within
        alpha. With "product", or with alpha 0, they change nothing.
    beta: for "bsrc" and "a-bsrc", the share of the remaining rows that goes into each batch
    delta: for those two, a rule is kept only if it covers more than so many new rows
    seed: for all that is random: their batches, and the samples that our learners take
    categorical, numeric, ignore: columns, by name or index, to take as such whatever they look like
    sample_weight: how many rows each row stands for, as numbers or as the name of a column. The
        paper's classifiers take only whole numbers.

    For "compact" and "vote" only:
    rules: a printed model, or rules as a person types them. Nothing is searched: they are taken as
        they stand, and their figures are counted on this table.
    price: multiplies what a rule, a condition and a column must earn. Lower gives more rules.
    max_rules: the most rules, an ELSE included
    max_conditions: the most conditions in one rule
    min_support: the fewest training rows of its own class that a rule may rest on
    class_weight: "balanced", for classes that count equally, or {label: weight}. It moves the
        probabilities, and so the decisions, but not the conditions.

    What it leaves out, it reports in a `DataWarning` and in `model.summary`.
    """
    settings = check_settings(locals())  # which are just the arguments, at this point
    data = as_dataset(X, y)  # named columns of cells
    training = select_training(data, settings.choices)  # the rows and columns that count, as floats
    learnt, notes = learn(training, settings)  # in the user's units
    _warn([*training.notes, *notes])
    return as_model(learnt)


def evaluate(X: Any, y: Any = None, folds: int = 5, **options: Any) -> Evaluation:
    """Estimate how well `fit`, with these options, predicts new rows: by stratified folds.

    Every row is predicted once, by a model that has not seen it, and the figures are of all these
    predictions together. Sample weights count in the figures too.
    """
    arguments = signature(fit).bind(X, y, **options)
    arguments.apply_defaults()
    settings = check_settings(arguments.arguments)
    training = select_training(as_dataset(X, y), settings.choices)
    _warn(training.notes)
    return cross_validate(training, settings, folds)


def _warn(notes: list[str]) -> None:
    for note in notes:
        warnings.warn(show(note), DataWarning, stacklevel=3)

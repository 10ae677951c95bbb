"""`reducts`: the value reduction of every row."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from reffr.common.options import one_of
from reffr.data.from_memory import as_dataset
from reffr.data.training_set import Columns, as_given
from reffr.engine.classifiers import REDUCTIONS, induce
from reffr.engine.space import Space
from reffr.model.settings import family, require_size


@dataclass(frozen=True)
class Reduct:
    """One row's reduct, as the ascending indices of its attributes, and its consistence degree."""

    attributes: tuple[int, ...]
    consistence: float


def reducts(
    X: Any,
    y: Any = None,
    *,
    algorithm: str = "a-cvr",
    alpha: float | Fraction = 0,
    operators: str = "lukasiewicz",
    categorical: Columns = (),
) -> list[Reduct]:
    """Return each row's reduct by "dvr", "cvr" or "a-cvr", with every column min-max scaled.

    No row or column is left out, so indices refer to the input, not counting its target.

    X, y: a table and its labels, as `fit` takes them. A `theory.Table` is not scaled again.
    algorithm: the reduction, of which the last two give the same reducts
    alpha, operators: as in `fit`. The operators matter only if alpha is above 0.
    categorical: columns, by name or index, to take as categories whatever they look like

    >>> reducts([[0, 0], [1, 4], [4, 1]], ["a", "b", "b"])[0]
    Reduct(attributes=(0, 1), consistence=1.0)
    """
    one_of("algorithm", algorithm, REDUCTIONS)
    chosen = family(X, operators, alpha)
    training = as_given(as_dataset(X, y), categorical)
    require_size(training, algorithm)
    space = chosen.applied(Space(*training.scaled()))
    rules = induce(space, algorithm)
    degrees = rules.radii.tolist()
    if chosen.alpha:
        degrees = [float(chosen.degree(radius)) for radius in space.exact(rules.radii)]
    return [
        Reduct(tuple(np.flatnonzero(reduct).tolist()), degree)
        for reduct, degree in zip(rules.reducts, degrees)
    ]

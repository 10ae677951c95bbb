"""`reducts`: the value reduction of every row."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from reffr.common.options import one_of
from reffr.data.from_memory import as_dataset
from reffr.data.training_set import Columns, as_given
from reffr.engine.classifiers import REDUCTIONS, classify, induce
from reffr.engine.space import Space
from reffr.model.settings import family, functions, require_size
from reffr.model.translation.from_variant import relation_of
from reffr.theory.table import Aggregator, Similarities, Table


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
    similarity: Similarities | None = None,
    aggregate: Aggregator | None = None,
    categorical: Columns = (),
) -> list[Reduct]:
    """Return each row's reduct by "dvr", "cvr" or "a-cvr", with every column min-max scaled.

    No row or column is left out, so indices refer to the input, not counting its target.

    X, y: a table and its labels, as `fit` takes them. A `theory.Table` is not scaled again.
    algorithm: the reduction, of which the last two give the same reducts with a t-norm
    alpha, operators, similarity, aggregate: as in `fit`
    categorical: columns, by name or index, to take as categories whatever they look like

    >>> reducts([[0, 0], [1, 4], [4, 1]], ["a", "b", "b"])[0]
    Reduct(attributes=(0, 1), consistence=1.0)
    """
    one_of("algorithm", algorithm, REDUCTIONS)
    chosen = family(X, operators, alpha)
    training = as_given(as_dataset(X, y), categorical)
    require_size(training, algorithm)
    if variant := functions(X, similarity, aggregate, algorithm):
        rows = np.arange(len(training.labels))
        relation = relation_of(training, rows >= 0, variant, chosen)
        rules = relation.reduce(rows, algorithm)
        degrees = [float(chosen.degree(1 - Fraction(level))) for level in relation.levels]
    else:
        space = chosen.applied(Space(*training.scaled()))
        rules = induce(space, algorithm)
        degrees = rules.radii.tolist()
        if chosen.alpha:
            degrees = [float(chosen.degree(radius)) for radius in space.exact(rules.radii)]
    return [
        Reduct(tuple(np.flatnonzero(reduct).tolist()), degree)
        for reduct, degree in zip(rules.reducts, degrees)
    ]


def kept_rows(table: Table) -> list[int]:
    """Return the rows whose rules `theory.a_cvrc` keeps. Unlike `fit`, this leaves no row out."""
    chosen, training = family(table, "lukasiewicz", 0), as_given(as_dataset(table, None), ())
    options = "a-cvrc", Fraction(1), 0, 0  # the last three are for batches, and unused
    if variant := functions(table, None, None, "a-cvrc"):
        rules = relation_of(training, training.labels >= 0, variant, chosen).classify(*options)
    else:
        rules = classify(chosen.applied(Space(*training.scaled())), *options)
    return list(map(int, rules.rows))

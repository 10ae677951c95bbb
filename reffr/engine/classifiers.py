"""The paper's reductions and classifiers, by name."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from reffr.common.arrays import Ints
from reffr.engine import extraction, reduction
from reffr.engine.accelerated import accelerated
from reffr.engine.cover import covers
from reffr.engine.space import Rules, Space

REDUCTIONS = {"dvr": reduction.dvr, "cvr": reduction.cvr, "a-cvr": reduction.a_cvr}

# Each classifier's reduction and extraction. None stands for batch extraction (Algorithm 5.2).
CLASSIFIERS = {
    "gfrc": ("dvr", extraction.forward),
    "cvrc": ("cvr", extraction.forward),
    "a-cvrc": ("a-cvr", extraction.forward),
    "bsrc": ("cvr", None),
    "a-bsrc": ("a-cvr", None),
    "lem2": ("cvr", extraction.lem2),
    "a-lem2": ("a-cvr", extraction.lem2),
    "vc-domle": ("cvr", extraction.vc_domle),
    "a-vc-domle": ("a-cvr", extraction.vc_domle),
}


def induce(space: Space, name: str) -> Rules:
    """Return the rule of every row, by the named reduction."""
    return _reducer(space, name)(np.arange(len(space.labels)))


def classify(
    space: Space,
    name: str,
    beta: Fraction = Fraction(1, 100),
    delta: int = 0,
    seed: int = 0,
    induced: Rules | None = None,
) -> Rules:
    """Return the rules that the named classifier keeps, in the order of extraction.

    induced: the rule of every row, if that is already known
    """
    reduce, extract = CLASSIFIERS[name]
    table = covering(space)
    if extract is None:
        return extraction.batched(table, _reducer(space, reduce), beta, delta, seed)
    return extract(table, induced or induce(space, reduce))


def covering(space: Space) -> extraction.Covering:
    """Return a space as the extractions take it."""
    return extraction.Covering(space.labels, partial(covers, space))


def _reducer(space: Space, name: str) -> Callable[[Ints], Rules]:
    """Return a function from row indices to their rules, by the named reduction."""
    if name == "a-cvr":
        return accelerated(space)
    return partial(reduction.reduce_rows, space, REDUCTIONS[name])

"""How a program may approximate, if not as it declared."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Floats
from reffr.conformance.judging.approximations import Approximations, listed
from reffr.conformance.judging.declared import AGGREGATES, AMONG, IMPLICATORS, T_NORMS, Declared
from reffr.conformance.judging.weights import FAMILIES, Weights, tabulated

MOST_CHANGES = 3  # as for a σ similarity, joined by Łukasiewicz's t-norm, and weighted
_PROPER_NAMES = {"lukasiewicz": "Łukasiewicz", "goedel": "Gödel"}

Sample = tuple[Approximations, str, Floats]  # a table, "lower" or "upper", and the program's answer


class Change(NamedTuple):
    """Fields of `Declared` with other values, and words for what was used and what was said."""

    fields: dict[str, Any]
    used: str
    said: str


def of_the_relation(declared: Declared) -> list[list[Change]]:
    """For the similarity and for the aggregate, the other choices."""

    def named(similarity: str, ddof: int) -> str:
        return "linear" if similarity == "linear" else f"sigma (σ, ddof {ddof})"

    said = named(declared.similarity, declared.ddof)
    similarities = [
        Change({"similarity": name, "ddof": ddof}, f"the {named(name, ddof)} similarity", said)
        for name, ddof in (("linear", 1), ("sigma", 1), ("sigma", 0))
        if named(name, ddof) != said
    ]
    return [similarities, _renamed(declared, "aggregate", AGGREGATES)]


def of_the_connectives(declared: Declared) -> list[list[Change]]:
    """For each connective that matters, the other choices."""
    implicators = _renamed(declared, "implicator", IMPLICATORS)
    if not declared.robust:
        return [implicators]
    plain = Change({"robust": False}, "Definition 2.1", "robust")
    return [implicators, _renamed(declared, "t_norm", T_NORMS), [plain]]


def of_the_weights(declared: Declared, most_rows: int) -> list[Change]:
    """The declared weights among other rows, and then no weights and the named ones, among any."""
    said = _weighting(declared)
    choices: dict[str, Weights | None] = {}
    if declared.weights is not None:
        choices["your weights"] = declared.weights
    choices["no weights"] = None
    choices |= {f"{name} weights": tabulated(name, most_rows) for name in FAMILIES}
    return [
        Change({"weights": weights, "among": among}, _approximation(words, among), said)
        for (words, weights), among in product(choices.items(), AMONG)
        if weights is not declared.weights or among != declared.among
    ]


def combined(choices: Sequence[Sequence[Change]]) -> Iterator[tuple[Change, ...]]:
    """Every way to take at most one change from each list, with the fewest changes first."""
    for count in range(MOST_CHANGES + 1):
        for lists in combinations(choices, count):
            yield from product(*lists)


def changed(declared: Declared, changes: Iterable[Change]) -> Declared:
    for change in changes:
        declared = replace(declared, **change.fields)
    return declared


def is_blind(declared: Declared) -> bool:
    """Whether the lower approximations are nearly always empty, so that any reduct would fit.

    These implicators tell rows apart only at a similarity of 0, which a mean seldom is.
    """
    return declared.aggregate == "mean" and declared.implicator in ("goedel", "goguen")


def in_words(changes: Sequence[Change]) -> str:
    used, said = [change.used for change in changes], [change.said for change in changes]
    return f"this is {_listed_in_prose(used)}; you declared {_listed_in_prose(said)}"


def fitted_weights(declared: Declared, among: str, samples: Iterable[Sample]) -> Change | None:
    """The weights that come closest to the program's answers, if there is enough to go by.

    An answer is a weighted sum of known values, so the weights for each n solve a linear system.
    """
    systems: dict[int, list[Floats]] = {}  # for each n, lines of n values and the answer
    for table, part, claimed in samples:
        for values, answers in zip(table.values(part, table.C), claimed.T):
            systems.setdefault(values.shape[1], []).append(np.c_[values, answers])
    if 3 not in systems:
        return None
    weights = []
    for n in range(1, max(systems) + 1):
        lines = np.vstack([np.ones(n + 1), *systems.get(n, [])])  # the first makes the sum 1
        weights.append(np.linalg.lstsq(lines[:, :-1], lines[:, -1])[0])
    words = f"weights such as {listed(weights[2].round(6) + 0.0)}"
    fields = {"weights": weights, "among": among}
    return Change(fields, _approximation(words, among), _weighting(declared))


def _listed_in_prose(phrases: list[str]) -> str:
    *others, last = phrases
    return f"{', '.join(others)} and {last}" if others else last


def _approximation(weights: str, among: str) -> str:
    return f"the approximation with {weights} among {among}"


def _weighting(declared: Declared) -> str:
    return f"{'no' if declared.weights is None else 'your'} weights among {declared.among}"


def _renamed(declared: Declared, field: str, names: Iterable[str]) -> list[Change]:
    """The other choices for an operator."""
    said, noun = getattr(declared, field), field.replace("_", "-")
    return [
        Change({field: name}, f"the {_proper(name)} {noun}", _proper(said))
        for name in names
        if name != said
    ]


def _proper(name: str) -> str:
    """An operator's name, as a sentence spells it."""
    return _PROPER_NAMES.get(name, name.title() if name in IMPLICATORS else name)

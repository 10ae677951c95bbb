"""The other similarities, operators and weights that the diagnosis tries."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np

from reffr.common.arrays import Floats
from reffr.conformance.oracle.answers import format_numbers
from reffr.conformance.oracle.approximations import Approximations
from reffr.conformance.oracle.operators import (
    AGGREGATES,
    IMPLICATORS,
    T_NORMS,
    WEIGHT_FAMILIES,
    Weights,
    weight_table,
)
from reffr.conformance.oracle.options import AMONG, CheckOptions

MAX_CHANGES = 3  # options changed at once, such as the similarity, the aggregate and the weights
_PROPER_NAMES = {"lukasiewicz": "Łukasiewicz", "goedel": "Gödel"}

Observation = tuple[Approximations, str, Floats]  # a table, "lower" or "upper", and the answer


class OptionChange(NamedTuple):
    """New values for some options, with phrases for what the program uses and what it declared."""

    fields: dict[str, Any]
    used: str
    declared: str


def relation_changes(options: CheckOptions) -> list[list[OptionChange]]:
    """Return the other similarities and the other aggregates, or none for a program's own."""
    if "relation" in options.parts:
        return []

    def named(similarity: str, ddof: int) -> str:
        return "linear" if similarity == "linear" else f"sigma (σ, ddof {ddof})"

    declared = named(options.similarity, options.ddof)
    similarities = [
        OptionChange(
            {"similarity": name, "ddof": ddof}, f"the {named(name, ddof)} similarity", declared
        )
        for name, ddof in (("linear", 1), ("sigma", 1), ("sigma", 0))
        if named(name, ddof) != declared
    ]
    return [similarities, _operator_changes(options, "aggregate", AGGREGATES)]


def connective_changes(options: CheckOptions) -> list[list[OptionChange]]:
    """Return a list of the other choices for each connective that affects the answer."""
    implicators = _operator_changes(options, "implicator", IMPLICATORS)
    if not options.robust:
        return [implicators]
    plain = OptionChange({"robust": False}, "Definition 2.1", "robust")
    return [implicators, _operator_changes(options, "t_norm", T_NORMS), [plain]]


def weight_changes(options: CheckOptions, max_rows: int) -> list[OptionChange]:
    """Return every other pairing of weights (declared, none or named) with a choice of `among`."""
    declared = _weighting(options)
    choices: dict[str, Weights | None] = {}
    if options.weights is not None:
        choices["your weights"] = options.weights
    choices["no weights"] = None
    choices |= {f"{name} weights": weight_table(name, max_rows) for name in WEIGHT_FAMILIES}
    return [
        OptionChange({"weights": weights, "among": among}, _approximation(words, among), declared)
        for (words, weights), among in product(choices.items(), AMONG)
        if weights is not options.weights or among != options.among
    ]


def combinations_of(
    choices: Sequence[Sequence[OptionChange]],
) -> Iterator[tuple[OptionChange, ...]]:
    """Yield every way to take at most one change from each list, with the fewest changes first."""
    for count in range(MAX_CHANGES + 1):
        for lists in combinations(choices, count):
            yield from product(*lists)


def with_changes(options: CheckOptions, changes: Iterable[OptionChange]) -> CheckOptions:
    """Return the options with the changes applied."""
    for change in changes:
        options = replace(options, **change.fields)
    return options


def is_uninformative(options: CheckOptions) -> bool:
    """Whether the lower approximations are nearly always empty, so that any reduct would fit.

    These implicators tell rows apart only at a similarity of 0, which a mean seldom is.
    """
    return options.aggregate == "mean" and options.implicator in ("goedel", "goguen")


def fitted_weights(
    options: CheckOptions, among: str, observations: Iterable[Observation]
) -> OptionChange | None:
    """Fit OWA weights to the program's answers by least squares, or return None for too few.

    An answer is a weighted sum of known values, so the weights for each n solve a linear system.
    """
    systems: dict[int, list[Floats]] = {}  # for each n, rows of n values and then the answer
    for table, part, claimed in observations:
        for values, answers in zip(table.values(part, table.C), claimed.T):
            systems.setdefault(values.shape[1], []).append(np.c_[values, answers])
    if 3 not in systems:
        return None
    weights = []
    for n in range(1, max(systems) + 1):
        equations = np.vstack([np.ones(n + 1), *systems.get(n, [])])  # ones: Σ weights = 1
        weights.append(np.linalg.lstsq(equations[:, :-1], equations[:, -1])[0])
    words = f"weights such as {format_numbers(weights[2].round(6) + 0.0)}"
    fields = {"weights": weights, "among": among}
    return OptionChange(fields, _approximation(words, among), _weighting(options))


def _listed_in_prose(phrases: list[str]) -> str:
    *others, last = phrases
    return f"{', '.join(others)} and {last}" if others else last


def _approximation(weights: str, among: str) -> str:
    return f"the approximation with {weights} among {among}"


def _weighting(options: CheckOptions) -> str:
    return f"{'no' if options.weights is None else 'your'} weights among {options.among}"


def _operator_changes(
    options: CheckOptions, field: str, names: Iterable[str]
) -> list[OptionChange]:
    """Return a change to each of `names` but the declared one, for the option `field`."""
    declared, noun = getattr(options, field), field.replace("_", "-")
    return [
        OptionChange({field: name}, f"the {_proper(name)} {noun}", _proper(declared))
        for name in names
        if name != declared
    ]


def _proper(name: str) -> str:
    """Return an operator's name as it is spelled in a sentence."""
    return _PROPER_NAMES.get(name, name.title() if name in IMPLICATORS else name)


def describe_changes(changes: Sequence[OptionChange]) -> str:
    """Say what the program computes, and what it declared."""
    used = _listed_in_prose([change.used for change in changes])
    declared = _listed_in_prose([change.declared for change in changes])
    return f"this is {used}; you declared {declared}"

"""The other similarities, operators and weights that the diagnosis tries, and their flags."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import Any, NamedTuple

from reffr.conformance.oracle.operators import (
    AGGREGATES,
    IMPLICATORS,
    S_IMPLICATORS,
    T_NORMS,
    WEIGHT_FAMILIES,
    Weights,
    weight_table,
)
from reffr.conformance.oracle.options import AMONG, CheckOptions

MAX_CHANGES = 3  # options changed at once, such as the similarity, the aggregate and the weights
_PROPER_NAMES = {"lukasiewicz": "Łukasiewicz", "goedel": "Gödel"}


class OptionChange(NamedTuple):
    """New values for some options, with phrases for what the program uses and what it declared.

    weights: the name under which the user can declare any new weights
    """

    fields: dict[str, Any]
    used: str
    declared: str
    weights: str | None = None


def relation_changes(options: CheckOptions) -> list[list[OptionChange]]:
    """Return the other similarities and the other aggregates, or none for a program's own."""
    if "relation" in options.parts:
        return []

    def named(similarity: Any, ddof: int) -> str:
        if callable(similarity):
            return "a function"
        return f"sigma (σ, ddof {ddof})" if similarity == "sigma" else str(similarity)

    declared = named(options.similarity, options.ddof)
    others = ("linear", options.ddof), ("sigma", 1), ("sigma", 0), ("equality", options.ddof)
    similarities = [
        OptionChange(
            {"similarity": name, "ddof": ddof}, f"the {named(name, ddof)} similarity", declared
        )
        for name, ddof in others
        if named(name, ddof) != declared
    ]
    aggregates = () if options.algorithm == "dvr" else AGGREGATES
    return [similarities, _operator_changes(options, "aggregate", aggregates)]


def connective_changes(options: CheckOptions) -> list[list[OptionChange]]:
    """Return a list of the other choices for each connective that affects the answer."""
    implicators = _operator_changes(options, "implicator", IMPLICATORS)
    if not options.robust:
        return [implicators]
    plain = OptionChange({"robust": False}, "Definition 2.1", "robust")
    return [implicators, _operator_changes(options, "t_norm", T_NORMS), [plain]]


def robust_changes() -> list[OptionChange]:
    """Return a change to Definition 2.2 for each family of operators."""
    return [
        OptionChange(
            {"robust": True, "t_norm": t_norm, "implicator": implicator},
            f"the robust approximation (Definition 2.2) with the {_proper(t_norm)} t-norm",
            "",
        )
        for t_norm, implicator in reversed(S_IMPLICATORS.items())
    ]


def weight_changes(options: CheckOptions, max_rows: int) -> list[OptionChange]:
    """Return every other pairing of weights (declared, none or named) with a choice of `among`."""
    declared = _weighting(options)
    choices: dict[str, Weights | None] = {}
    if options.weights is not None:
        choices["your"] = options.weights
    choices["no"] = None
    choices |= {name: weight_table(name, max_rows) for name in WEIGHT_FAMILIES}
    return [
        OptionChange(
            {"weights": w, "among": among}, _approximation(f"{name} weights", among), declared, name
        )
        for (name, w), among in product(choices.items(), AMONG)
        if w is not options.weights or among != options.among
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
    if callable(name):
        return "a function"
    return _PROPER_NAMES.get(name, name.title() if name in IMPLICATORS else name)


def describe_changes(
    options: CheckOptions, changes: Sequence[OptionChange], advice: str = "Say"
) -> str:
    """Say what the program computes and what it declared, and end with the flags to declare."""
    used = _listed_in_prose([change.used for change in changes])
    declared = _listed_in_prose([c.declared for c in changes if c.declared] or [""])
    keywords = {}
    for change in changes:
        for key, value in change.fields.items():
            if key == "weights" and value is not options.weights:
                keywords[key] = value and change.weights
            elif key != "weights" and value != getattr(options, key):
                keywords[key] = value
    other = with_changes(options, changes)
    if other.robust and keywords.keys() & {"robust", "t_norm", "implicator"}:
        # With robust, the default of each of these depends on the other.
        keywords |= {"t_norm": other.t_norm, "implicator": other.implicator}
    declared = declared and f"; you declared {declared}"
    return f"this is {used}{declared}. {advice} {as_flags(**keywords)}"


def as_flags(**keywords: Any) -> str:
    """Spell options as flags, and then as Python keywords. False or None leaves a flag out."""
    flags, python = [], []
    for key, value in keywords.items():
        flag = f"--{key.replace('_', '-')}"
        is_off = value is None or value is False
        flags.append(f"no {flag}" if is_off else flag if value is True else f"{flag} {value}")
        is_text = isinstance(value, str) and not value.isupper()  # capitals mark a placeholder
        python.append(f"{key}={json.dumps(value) if is_text else value}")
    return f"{' '.join(flags)} (in Python, {', '.join(python)})"

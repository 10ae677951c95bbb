"""The options that choose and steer an algorithm, checked."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from reffr.data.options import one_of, share, whole
from reffr.engine.classifiers import CLASSIFIERS
from reffr.engine.space import FAMILIES, Family
from reffr.errors import InputError
from reffr.learners.sample import Limits

LEARNERS = ("compact", "vote")
ALGORITHMS = (*LEARNERS, *CLASSIFIERS)
_LIMITS = ("max_rules", "max_conditions", "min_support")


@dataclass(frozen=True)
class Settings:
    algorithm: str
    limits: Limits
    family: Family
    beta: Fraction
    delta: int
    seed: int


def checked(
    algorithm: str,
    operators: object,
    alpha: object,
    beta: object,
    delta: object,
    seed: object,
    **ours: Any,
) -> Settings:
    """`ours` are the limits and the weights, which the paper's classifiers do not take."""
    one_of("algorithm", algorithm, ALGORITHMS)
    given = {name: value for name, value in ours.items() if value is not None}
    if given and algorithm not in LEARNERS:
        name = next(iter(given))
        raise InputError(f"{name} is for compact and vote: {algorithm} is exactly the paper's")
    rules, conditions, support = (
        whole(name, given[name], 1) if name in given else None for name in _LIMITS
    )
    return Settings(
        algorithm,
        Limits(rules, conditions, support or 0),
        family(operators, alpha),
        share("beta", beta, excluded=0),
        whole("delta", delta, 0),
        whole("seed", seed, 0),
    )


def family(operators: object, alpha: object) -> Family:
    if hasattr(operators, "sigma"):
        raise InputError(
            f"operators must be a name: {', '.join(FAMILIES)}. For others, use reffr.study.table"
        )
    return Family(one_of("operators", operators, FAMILIES), share("alpha", alpha, excluded=1))

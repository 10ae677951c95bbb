"""Appendix I: the connectives of fuzzy logic, on exact degrees from 0 to 1."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction

from reffr.errors import InputError

Degree = Fraction
Negator = Callable[[Degree], Degree]
Connective = Callable[[Degree, Degree], Degree]

ZERO, ONE = Fraction(0), Fraction(1)


def inf(degrees: Iterable[Degree]) -> Degree:
    """The least degree, and 1 if there is none."""
    return min(degrees, default=ONE)


def sup(degrees: Iterable[Degree]) -> Degree:
    """The greatest degree, and 0 if there is none."""
    return max(degrees, default=ZERO)


def standard_negator(a: Degree) -> Degree:
    """Appendix I: N(a) = 1 − a."""
    return 1 - a


def sugeno_negator(lam: Fraction | int) -> Negator:
    """Not in the paper: Sugeno's negator N(a) = (1 − a) / (1 + λa), where λ is `lam`, above −1.

    >>> print(sugeno_negator(2)(Fraction(1, 2)))
    1/4
    """
    if lam <= -1:
        raise InputError(f"a Sugeno negator needs lam above -1, not {lam}")
    return lambda a: (1 - a) / (1 + lam * a)


@dataclass(frozen=True, repr=False)
class Operators:
    """Appendix I: a t-norm T, its conorm S, the residuum of each, and a negator N.

    theta: θ(a, b) = sup{c : T(a, c) ≤ b}
    sigma: σ(a, b) = inf{c : S(a, c) ≥ b}    (the paper uses σ without defining it)
    """

    T: Connective
    S: Connective
    theta: Connective
    sigma: Connective
    N: Negator = standard_negator

    def __repr__(self) -> str:
        names = (f"{k}={getattr(f, '__name__', f)}" for k, f in vars(self).items())
        known = (name.upper() for name, family in FAMILIES.items() if family == self)
        return next(known, f"Operators({', '.join(names)})")


MINIMUM = Operators(
    T=min,
    S=max,
    theta=lambda a, b: ONE if a <= b else b,
    sigma=lambda a, b: ZERO if a >= b else b,
)

PRODUCT = Operators(
    T=lambda a, b: a * b,
    S=lambda a, b: a + b - a * b,
    theta=lambda a, b: ONE if a <= b else b / a,
    sigma=lambda a, b: ZERO if a >= b else (b - a) / (1 - a),
)

LUKASIEWICZ = Operators(
    T=lambda a, b: max(ZERO, a + b - 1),
    S=lambda a, b: min(ONE, a + b),
    theta=lambda a, b: min(ONE, 1 - a + b),
    sigma=lambda a, b: max(ZERO, b - a),
)

FAMILIES = {"lukasiewicz": LUKASIEWICZ, "product": PRODUCT, "minimum": MINIMUM}

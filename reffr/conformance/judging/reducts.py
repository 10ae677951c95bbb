"""The judge of one reduct. Each objection is a witness that can be checked by hand."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from reffr.conformance.judging.distances import Surroundings
from reffr.engine.reduction import core

Attributes = tuple[int, ...]


@dataclass(frozen=True)
class Words:
    """How a witness names attributes and rows: as the implementation does."""

    names: Sequence[str]
    base: int = 0

    def set(self, B: Iterable[int]) -> str:
        return "{" + ", ".join(self.names[a] for a in sorted(B)) + "}"

    def row(self, x: int) -> str:
        return f"row {x + self.base}"


def degree(value: Fraction) -> str:
    """A fraction as text, with its decimal value too if it is unwieldy."""
    return f"{value} ({float(value):.6g})" if value.denominator > 1000 else str(value)


def ours(row: Surroundings, algorithm: str) -> Attributes:
    """The reduct under our tie-break and our order of the backward pass."""
    B = _start(row, algorithm)
    while len(row.key(B)):
        B = (*B, row.best(B, algorithm)[0])
    for b in B:
        rest = tuple(a for a in B if a != b)
        if not len(row.key(rest)):
            B = rest
    return tuple(sorted(B))


def why_no_reduct(row: Surroundings, R: Attributes, words: Words) -> str | None:
    """A witness that R breaks Definition 2.4, or None if it is a reduct."""
    alpha = 1 - row.cap
    if len(row.key(R)):
        distance, enemy = row.nearest(R)
        return (
            f"enemy {words.row(enemy)} is at distance {degree(distance + alpha)} on "
            f"{words.set(R)}, inside the consistence degree {degree(row.radius + alpha)} "
            "(Definition 2.4(1))"
        )
    for b in R:
        rest = [a for a in R if a != b]
        if not len(row.key(rest)):
            return (
                f"attribute {words.names[b]} is superfluous: {words.set(rest)} already has "
                f"the consistence degree {degree(row.radius + alpha)} (Definition 2.4(2))"
            )
    return None


def is_reachable(row: Surroundings, R: Attributes, algorithm: str, limit: int) -> bool | None:
    """Whether some tie-break and some backward order give the reduct R.

    A backward pass that visits the other attributes first ends at R, if the forward pass holds R.
    Ties can branch without end, so the answer is None after `limit` sets of attributes.
    """

    def moves(B: Attributes) -> list[int]:
        lacking, key = [a for a in R if a not in B], row.key(B)
        if not len(key):
            return []
        # Step 5 takes an attribute that finishes as soon as there is one. So R's last two
        # attributes come last, and before them nothing may be able to finish.
        if len(lacking) > 1 and all(
            row.discerns[:, row.key([*B, *set(lacking) - set(pair)])].all(axis=1).any()
            for pair in combinations(lacking, 2)
        ):
            return []
        # A further attribute that is 0 on the whole key set changes nothing.
        return [a for a in row.best(B, algorithm) if a in R or row.differs(a, key)]

    return search(_start(row, algorithm), R, moves, limit)


def search(
    start: Attributes, R: Attributes, moves: Callable[[Attributes], list[int]], limit: int
) -> bool | None:
    """Whether the moves lead to a set that holds R, trying R's attributes first."""
    stack, seen = [start], set[frozenset[int]]()
    while stack:
        B = stack.pop()
        if set(R) <= set(B):
            return True
        if frozenset(B) not in seen:
            if len(seen) == limit:
                return None
            seen.add(frozenset(B))
            stack += [(*B, a) for a in sorted(moves(B), key=lambda a: (a in R, -a))]
    return False


def why_unreachable(row: Surroundings, R: Attributes, algorithm: str, words: Words) -> str:
    """The step by which the program must have gone wrong, to end at the reduct R.

    Adding an attribute outside R proves nothing, since the backward pass may drop it again. What
    cannot be undone is the step that ends the forward pass while some of R is still lacking.
    """
    B = start = _start(row, algorithm)
    while len(row.key(B)):
        B = (*B, min(row.best(B, algorithm), key=lambda a: (a not in R, a)))
    before, best = B[:-1], B[-1]

    def gain(a: int) -> Fraction:
        if algorithm == "dvr":
            return Fraction(int(row.discerns[a, row.key(before)].sum()))
        return row.nearest((*before, a))[0] - row.nearest(before)[0]

    own, step = max((a for a in R if a not in B), key=gain), len(B) - len(start)
    verb, item = ("discerns", "2.1, Step 6") if algorithm == "dvr" else ("gains", "3.1, Step 5")
    return (
        f"no tie-break leads {algorithm.upper()} to your reduct {words.set(R)}: "
        f"{algorithm.upper()} stops at {words.set(B)}, without {words.names[own]}. At step {step}, "
        f"from {words.set(before)}, your attribute {words.names[own]} {verb} {degree(gain(own))}, "
        f"but the right choice, {words.names[best]}, {verb} {degree(gain(best))}, so the mistake "
        f"is there{' at the latest' * (step > 1)} (Algorithm {item})"
    )


def is_forward_pass(row: Surroundings, R: Attributes, algorithm: str, limit: int) -> bool:
    """Whether some tie-break adds just the attributes R, and then stops."""

    def moves(B: Attributes) -> list[int]:
        return [a for a in row.best(B, algorithm) if a in R] if len(row.key(B)) else []

    start = _start(row, algorithm)
    return set(start) <= set(R) and not len(row.key(R)) and bool(search(start, R, moves, limit))


def _start(row: Surroundings, algorithm: str) -> Attributes:
    """Where the forward pass starts: at the core for DVR, and otherwise with nothing."""
    if algorithm != "dvr" or row.radius == 0:
        return ()
    return tuple(core(row.discerns))

"""Judge one row's reduct: is it a reduct, and can CVR or DVR reach it under some tie-break?

This is a third CVR, beside those of `theory` and `engine`. They follow one tie-break, where the
judge must follow all of them, and must also run on distances that rounding has moved.
Throughout, R is the reduct that the program gave, and B is the set that the forward pass holds.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import combinations

from reffr.conformance.oracle.answers import Attributes, Naming, format_degree
from reffr.conformance.oracle.exact_table import EnemyDistances
from reffr.engine.reduction import core


def reference_reduct(row: EnemyDistances, algorithm: str) -> Attributes:
    """Return our own reduct: ties go to the lowest attribute, and pruning is in order of adding."""
    B = _start(row, algorithm)
    while len(row.key(B)):
        B = (*B, row.best(B, algorithm)[0])
    for b in B:
        rest = tuple(a for a in B if a != b)
        if not len(row.key(rest)):
            B = rest
    return tuple(sorted(B))


def why_no_reduct(row: EnemyDistances, R: Attributes, naming: Naming) -> str | None:
    """Return a witness that R breaks Definition 2.4, or None if it is a reduct."""
    alpha = 1 - row.cap
    if len(row.key(R)):
        distance, enemy = row.nearest(R)
        return (
            f"enemy {naming.row(enemy)} is at distance {format_degree(distance + alpha)} on "
            f"{naming.set(R)}, inside the consistence degree {format_degree(row.radius + alpha)} "
            "(Definition 2.4(1))"
        )
    for b in R:
        rest = [a for a in R if a != b]
        if not len(row.key(rest)):
            return (
                f"attribute {naming.names[b]} is superfluous: {naming.set(rest)} already has "
                f"the consistence degree {format_degree(row.radius + alpha)} (Definition 2.4(2))"
            )
    return None


def is_reachable(row: EnemyDistances, R: Attributes, algorithm: str, limit: int) -> bool | None:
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
    """Search depth first for a superset of R, where `moves(B)` lists what may be added to B.

    Return whether there is one, or None after visiting `limit` sets. R's attributes are tried
    first.
    """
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


def acceptable_reducts(
    row: EnemyDistances, algorithm: str | None, limit: int
) -> set[Attributes] | None:
    """Return the reducts that some tie-break gives, or all reducts if `algorithm` is None.

    The result is None after `limit` sets of attributes.
    """
    stack, seen, found = [_start(row, algorithm or "cvr")], set[Attributes](), set[Attributes]()
    while stack:
        B = tuple(sorted(stack.pop()))
        if B in seen:
            continue
        if len(seen) == limit:
            return None
        seen.add(B)
        if len(key := row.key(B)):
            # Every reduct has an attribute that discerns the first enemy of the key set.
            added = row.best(B, algorithm) if algorithm else row.discerns[:, key[0]].nonzero()[0]
            stack += [(*B, int(a)) for a in added]
        elif smaller := [rest for rest in _without_each(B) if not len(row.key(rest))]:
            stack += smaller
        else:
            found.add(B)
    return found


def _without_each(B: Attributes) -> list[Attributes]:
    return [B[:i] + B[i + 1 :] for i in range(len(B))]


def why_unreachable(row: EnemyDistances, R: Attributes, algorithm: str, naming: Naming) -> str:
    """Return a witness that names the step by which a program that ends at R has gone wrong.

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
        f"no tie-break leads {algorithm.upper()} to your reduct {naming.set(R)}: "
        f"{algorithm.upper()} stops at {naming.set(B)}, without {naming.names[own]}. "
        f"At step {step}, from {naming.set(before)}, your attribute {naming.names[own]} "
        f"{verb} {format_degree(gain(own))}, but the right choice, {naming.names[best]}, "
        f"{verb} {format_degree(gain(best))}, so the mistake "
        f"is there{' at the latest' * (step > 1)} (Algorithm {item})"
    )


def is_forward_pass(row: EnemyDistances, R: Attributes, algorithm: str, limit: int) -> bool:
    """Whether the forward pass, under some tie-break, adds exactly R and then stops."""

    def moves(B: Attributes) -> list[int]:
        return [a for a in row.best(B, algorithm) if a in R] if len(row.key(B)) else []

    start = _start(row, algorithm)
    return set(start) <= set(R) and not len(row.key(R)) and bool(search(start, R, moves, limit))


def _start(row: EnemyDistances, algorithm: str) -> Attributes:
    """Return the set that the forward pass starts from: the core for DVR, and otherwise none."""
    if algorithm != "dvr" or row.radius == 0:
        return ()
    return tuple(core(row.discerns))

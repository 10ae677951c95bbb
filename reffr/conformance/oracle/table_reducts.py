"""Judge a reduct of the whole table by γ, the dependency degree.

QuickReduct only ever compares two degrees. So rounding enters in one place, `_gain`, which bounds
the gain that a correct program may compute. A step is allowed if some gain within the bounds
justifies it. Throughout, R is the set of attributes that the program gave.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from reffr.conformance.oracle.answers import Attributes, Naming, format_distinctly
from reffr.conformance.oracle.approximations import NUDGE, Approximations
from reffr.conformance.oracle.reducts import search
from reffr.conformance.oracle.verdict import UndecidedError

SEARCH_LIMIT = 60  # sets of attributes to visit, beyond one for each attribute of the table
# Even if every degree is exact, their mean is rounded. In 32 bits, that can hide a gain this large.
MEAN_ROUNDING = 2**-22


class Bounds(NamedTuple):
    """The least and the greatest value that a correct program may compute for a number."""

    low: float
    high: float


class TableReductJudge:
    """A judge of sets of attributes on one table. Each `str` that it returns is a witness."""

    def __init__(self, table: Approximations, tolerance: float, naming: Naming) -> None:
        self.table, self.tolerance, self.naming = table, tolerance, naming
        self.C, self.gamma, self.min_gain = table.C, table.dependency, table.options.min_gain
        self._gamma_bounds = cache(self._bounds)

    def why_not(self, R: Attributes, strictness: str) -> str | None:
        """Return a witness against R, or None if it passes, or raise `UndecidedError`.

        At the strictness "algorithm", R must be QuickReduct's, with or without a backward pass.
        """
        if strictness == "valid":
            return self._falls_short(R) or self._superfluous(R)
        if strictness == "identical":
            return self._differs_from_ours(R)
        if not (self._reaches(R) or self._stalls(R)):
            return self._why_it_goes_on(R)
        if self.is_needless(R) or (reached := self._is_reached(R)):
            return None
        pruned = not self._superfluous(R) and self._is_left_by_pruning(R)
        if pruned:
            return None
        if reached is None or pruned is None:
            raise UndecidedError
        return self._why_unreached(R)

    def is_needless(self, R: Attributes) -> bool:
        """Whether R is one attribute where none is needed. Most programs add one in any case."""
        return len(R) == 1 and self._reaches(())

    # The values that a correct program may compute, and the steps that it may take.

    def _bounds(self, B: Attributes) -> Bounds:
        return Bounds(self.gamma(B, NUDGE), self.gamma(B, -NUDGE))

    def _gain(self, old: Attributes, new: Attributes) -> Bounds:
        """Return bounds on γ(new) − γ(old)."""
        before, after = self._gamma_bounds(old), self._gamma_bounds(new)
        low, high = after.low - before.high, after.high - before.low
        region = self.table.positive_region
        if low < high or self.table.options.weights is not None:
            # The gain is inexact, unless both sets give the same exact degrees: then it is 0.
            is_same = low == high and np.array_equal(region(old, NUDGE), region(new, NUDGE))
            slack = 0 if is_same else self.tolerance + NUDGE
        else:
            slack = min(self.tolerance, MEAN_ROUNDING) if high else 0
        return Bounds(low - slack, high + slack)

    def _gains(self, B: Attributes) -> list[Bounds]:
        """Return bounds on the gain of each attribute outside B."""
        return [self._gain(B, (*B, a)) for a in self.C if a not in B]

    def _reaches(self, B: Attributes) -> bool:
        """Whether a correct program may find that γ(B) is as high as γ(C)."""
        return self._gain(B, self.C).low <= 0

    def _stalls(self, B: Attributes) -> bool:
        """Whether a correct program may find that no attribute gains more than `min_gain`."""
        return all(gain.low <= self.min_gain + NUDGE for gain in self._gains(B))

    def _first_best(self, B: Attributes) -> int:
        """Return the lowest of the attributes that raise γ most."""
        outside = (a for a in self.C if a not in B)
        return max(outside, key=lambda a: self._gamma_bounds((*B, a)).low)

    def _best(self, B: Attributes) -> list[int]:
        """Return every attribute that a correct program may find to raise γ most."""
        with_best = (*B, self._first_best(B))
        return [a for a in self.C if a not in B and self._gain(with_best, (*B, a)).high >= 0]

    def _moves(self, B: Attributes) -> list[int]:
        """Return the attributes that QuickReduct may add to B, or none if it must stop.

        Published versions go on until they reach the table's degree, or while anything gains.
        """
        gains = self._gains(B)
        goes_on = gains and any(gain.high > 0 for gain in [self._gain(B, self.C), *gains])
        return self._best(B) if goes_on else []

    def _search(self, R: Attributes, moves: Callable[[Attributes], list[int]]) -> bool | None:
        return search((), R, moves, SEARCH_LIMIT + len(self.C))

    def _is_reached(self, R: Attributes) -> bool | None:
        """Whether QuickReduct adds exactly R under some tie-break, or None if undecided."""

        def moves(B: Attributes) -> list[int]:
            return [a for a in self._moves(B) if a in R]

        found = self._search(R, moves)
        if found is None and not any(a in moves(tuple(b for b in R if b != a)) for a in R):
            return False  # no attribute can have come last
        return found

    def _is_left_by_pruning(self, R: Attributes) -> bool | None:
        """Whether QuickReduct can add a superset of R that a backward pass may prune to R.

        If R falls short of the table's degree, the superset must have no higher degree than R.
        """

        def moves(B: Attributes) -> list[int]:
            if self._reaches(R):
                return self._moves(B)
            return [a for a in self._moves(B) if self._gain(R, (*B, a)).low <= 0]

        return self._search(R, moves)

    def _our_moves(self, B: Attributes) -> list[int]:
        """Return what `theory.quick_reduct` may add next, allowing for rounding and `min_gain`."""
        if len(B) == len(self.C) or self._gain(B, self.C).high <= 0:
            return []
        if self.min_gain and all(gain.high < self.min_gain for gain in self._gains(B)):
            return []
        best = self._first_best(B)
        return [a for a in self._best(B) if a <= best or self._gain((*B, best), (*B, a)).high > 0]

    def _ours_may_end(self, B: Attributes) -> bool:
        return self._reaches(B) or (self.min_gain > 0 and self._stalls(B))

    def _path(self, R: Attributes) -> Attributes:
        """Return QuickReduct's attributes in order. Ties go to R, and then to the lowest."""
        B: Attributes = ()
        while not self._reaches(B):
            B = (*B, min(self._best(B), key=lambda a: (a not in R, a)))
        return B

    # Witnesses.

    def _falls_short(self, R: Attributes) -> str | None:
        if self._reaches(R):
            return None
        yours, right = format_distinctly(self.gamma(R), self.gamma(self.C))
        return f"your set has the dependency degree {yours}, below the table's {right}"

    def _why_it_goes_on(self, R: Attributes) -> str:
        best = self._first_best(R)
        raised = format_distinctly(self.gamma(R), self.gamma((*R, best)))[1]
        return (
            f"{self._falls_short(R)}. Adding {self.naming.names[best]} would raise it to {raised}"
        )

    def _superfluous(self, R: Attributes) -> str | None:
        for b in R:
            rest = tuple(a for a in R if a != b)
            if self._gain(rest, R).high <= 0 or self._gain(rest, self.C).high <= 0:
                return (
                    f"attribute {self.naming.names[b]} is superfluous: your set has the dependency "
                    f"degree {self.gamma(R):.10g}, and {self.naming.set(rest)} already has "
                    f"{self.gamma(rest):.10g}"
                )
        return None

    def _differs_from_ours(self, R: Attributes) -> str | None:
        def moves(B: Attributes) -> list[int]:
            return [a for a in self._our_moves(B) if a in R]

        found = self._ours_may_end(R) and self._search(R, moves)
        if found is None:
            raise UndecidedError
        if found:
            return None
        ours = self._path(())
        ours = next(ours[:i] for i in range(len(ours) + 1) if self._ours_may_end(ours[:i]))
        return f"ours is {self.naming.set(ours)}, with ties to the lowest attribute"

    def _why_unreached(self, R: Attributes) -> str:
        path, naming = self._path(R), self.naming
        if set(path) <= set(R):
            return (
                f"QuickReduct stops at {naming.set(path)}, whose dependency degree is "
                f"{self.gamma(path):.10g}, where the table's is {self.gamma(self.C):.10g}. You add "
                f"{naming.set(set(R) - set(path))} too, and get {self.gamma(R):.10g}"
            )
        step = next(i for i, a in enumerate(path) if a not in R)
        B, best = path[:step], path[step]
        own = max((a for a in R if a not in B), key=lambda a: self.gamma((*B, a)))
        yours, right = format_distinctly(self.gamma((*B, own)), self.gamma((*B, best)))
        advice = ". Yours is a reduct, so it passes at the strictness valid"
        return (
            f"no tie-break leads QuickReduct to it: from {naming.set(B)}, your {naming.names[own]} "
            f"gives the dependency degree {yours}, but the right choice, {naming.names[best]}, "
            f"gives {right}{'' if self.why_not(R, 'valid') else advice}"
        )

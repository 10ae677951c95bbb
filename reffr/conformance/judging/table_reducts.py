"""The judge of a reduct of the whole table, by γ, the dependency degree.

QuickReduct only ever compares two degrees. So rounding comes in at one place, `TableReducts._gain`,
and a step is allowed if some gain that the program may have found calls for it.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from reffr.conformance.judging.answers import told_apart
from reffr.conformance.judging.approximations import Approximations
from reffr.conformance.judging.reducts import Attributes, Words, search
from reffr.conformance.judging.relations import NUDGE

SEARCH_LIMIT = 60  # sets of attributes; a search that gives up accuses nobody
# Of exact degrees, only the mean is rounded. In 32 bits, that can hide a gain of this size.
MEAN_ROUNDING = 2**-22


class Range(NamedTuple):
    """What a correct program may find for a number."""

    least: float
    most: float


class TableReducts:
    """Judges sets of attributes on one table. Each `str` result is a witness."""

    def __init__(self, table: Approximations, tolerance: float, words: Words) -> None:
        self.table, self.tolerance, self.words = table, tolerance, words
        self.C, self.gamma, self.min_gain = table.C, table.dependency, table.declared.min_gain
        self._gamma_range = cache(self._range)

    def why_not(self, R: Attributes, strictness: str) -> str | None:
        """A witness against R, or None if it passes.

        At the strictness "algorithm", R must be QuickReduct's, with or without a backward pass.
        """
        if strictness == "valid":
            return self._falls_short(R) or self._to_spare(R)
        if strictness == "identical":
            return self._differs_from_ours(R)
        if not (self._reaches(R) or self._stalls(R)):
            return self._why_it_goes_on(R)
        if self.is_needless(R) or self._is_reached(R):
            return None
        if not self._to_spare(R) and self._is_left_by_pruning(R):
            return None
        return self._why_unreached(R)

    def is_needless(self, R: Attributes) -> bool:
        """Whether R is one attribute where none is needed. Most programs always take a first."""
        return len(R) == 1 and self._reaches(())

    # What a program may find, and do.

    def _range(self, B: Attributes) -> Range:
        return Range(self.gamma(B, NUDGE), self.gamma(B, -NUDGE))

    def _gain(self, old: Attributes, new: Attributes) -> Range:
        """γ on the new attributes less γ on the old."""
        before, after = self._gamma_range(old), self._gamma_range(new)
        least, most = after.least - before.most, after.most - before.least
        region = self.table.positive_region
        if least < most or self.table.declared.weights is not None:
            # Even so, no arithmetic tells two sets apart by the same exact degrees.
            is_same = least == most and np.array_equal(region(old, NUDGE), region(new, NUDGE))
            slack = 0 if is_same else self.tolerance + NUDGE
        else:
            slack = min(self.tolerance, MEAN_ROUNDING) if most else 0
        return Range(least - slack, most + slack)

    def _gains(self, B: Attributes) -> list[Range]:
        """The gain of each attribute outside B."""
        return [self._gain(B, (*B, a)) for a in self.C if a not in B]

    def _reaches(self, B: Attributes) -> bool:
        """Whether B may have the table's degree."""
        return self._gain(B, self.C).least <= 0

    def _stalls(self, B: Attributes) -> bool:
        """Whether no attribute need gain anything, or more than `min_gain`."""
        return all(gain.least <= self.min_gain + NUDGE for gain in self._gains(B))

    def _leader(self, B: Attributes) -> int:
        """The lowest of the attributes that raise γ most."""
        outside = (a for a in self.C if a not in B)
        return max(outside, key=lambda a: self._gamma_range((*B, a)).least)

    def _best(self, B: Attributes) -> list[int]:
        """Every attribute that may raise γ most."""
        led = (*B, self._leader(B))
        return [a for a in self.C if a not in B and self._gain(led, (*B, a)).most >= 0]

    def _moves(self, B: Attributes) -> list[int]:
        """The attributes that QuickReduct may add to B, which are none if it must stop.

        Published versions go on until they reach the table's degree, or while anything gains.
        """
        gains = self._gains(B)
        goes_on = gains and any(gain.most > 0 for gain in [self._gain(B, self.C), *gains])
        return self._best(B) if goes_on else []

    def _is_reached(self, R: Attributes) -> bool:
        """Whether some tie-break adds just R."""

        def moves(B: Attributes) -> list[int]:
            return [a for a in self._moves(B) if a in R]

        return search((), R, moves, SEARCH_LIMIT) is not False

    def _is_left_by_pruning(self, R: Attributes) -> bool:
        """Whether some tie-break adds a set that holds R. If R stalls, it must be no better."""

        def moves(B: Attributes) -> list[int]:
            if self._reaches(R):
                return self._moves(B)
            return [a for a in self._moves(B) if self._gain(R, (*B, a)).least <= 0]

        return search((), R, moves, SEARCH_LIMIT) is not False

    def _our_moves(self, B: Attributes) -> list[int]:
        """The next attribute of `theory.quick_reduct`, or of that with rounding and `min_gain`."""
        if len(B) == len(self.C) or self._gain(B, self.C).most <= 0:
            return []
        if self.min_gain and all(gain.most < self.min_gain for gain in self._gains(B)):
            return []
        leader = self._leader(B)
        return [
            a for a in self._best(B) if a <= leader or self._gain((*B, leader), (*B, a)).most > 0
        ]

    def _ours_may_end(self, B: Attributes) -> bool:
        return self._reaches(B) or (self.min_gain > 0 and self._stalls(B))

    def _path(self, R: Attributes) -> Attributes:
        """QuickReduct's attributes in order, with ties to those of R, and then to the lowest."""
        B: Attributes = ()
        while not self._reaches(B):
            B = (*B, min(self._best(B), key=lambda a: (a not in R, a)))
        return B

    # Witnesses.

    def _falls_short(self, R: Attributes) -> str | None:
        if self._reaches(R):
            return None
        yours, right = told_apart(self.gamma(R), self.gamma(self.C))
        return f"your set has the dependency degree {yours}, below the table's {right}"

    def _why_it_goes_on(self, R: Attributes) -> str:
        best = self._leader(R)
        raised = told_apart(self.gamma(R), self.gamma((*R, best)))[1]
        return f"{self._falls_short(R)}. Adding {self.words.names[best]} would raise it to {raised}"

    def _to_spare(self, R: Attributes) -> str | None:
        for b in R:
            rest = tuple(a for a in R if a != b)
            if self._gain(rest, R).most <= 0 or self._gain(rest, self.C).most <= 0:
                return (
                    f"attribute {self.words.names[b]} is superfluous: your set has the dependency "
                    f"degree {self.gamma(R):.10g}, and {self.words.set(rest)} already has "
                    f"{self.gamma(rest):.10g}"
                )
        return None

    def _differs_from_ours(self, R: Attributes) -> str | None:
        def moves(B: Attributes) -> list[int]:
            return [a for a in self._our_moves(B) if a in R]

        if self._ours_may_end(R) and search((), R, moves, SEARCH_LIMIT) is not False:
            return None
        ours = self._path(())
        ours = next(ours[:i] for i in range(len(ours) + 1) if self._ours_may_end(ours[:i]))
        return f"ours is {self.words.set(ours)}, with ties to the lowest attribute"

    def _why_unreached(self, R: Attributes) -> str:
        path, words = self._path(R), self.words
        if set(path) <= set(R):
            return (
                f"QuickReduct stops at {words.set(path)}, whose dependency degree is "
                f"{self.gamma(path):.10g}, where the table's is {self.gamma(self.C):.10g}. You add "
                f"{words.set(set(R) - set(path))} too, and get {self.gamma(R):.10g}"
            )
        step = next(i for i, a in enumerate(path) if a not in R)
        B, best = path[:step], path[step]
        own = max((a for a in R if a not in B), key=lambda a: self.gamma((*B, a)))
        yours, right = told_apart(self.gamma((*B, own)), self.gamma((*B, best)))
        advice = ". Yours is a reduct, so it passes at the strictness valid"
        return (
            f"no tie-break leads QuickReduct to it: from {words.set(B)}, your {words.names[own]} "
            f"gives the dependency degree {yours}, but the right choice, {words.names[best]}, "
            f"gives {right}{'' if self.why_not(R, 'valid') else advice}"
        )

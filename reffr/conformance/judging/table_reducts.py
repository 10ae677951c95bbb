"""The judge of a reduct of the whole table. Every close call goes to the program."""

from collections.abc import Sequence

import numpy as np

from reffr.conformance.judging.approximations import Approximations
from reffr.conformance.judging.reducts import Attributes, Words, search

SEARCH_LIMIT = 60  # sets of attributes; a search that gives up accuses nobody
ROUNDING = 1e-12  # in a dependency degree that we compute


class TableReducts:
    """Judges sets of attributes by γ, the dependency degree. Each `str` result is a witness."""

    def __init__(self, table: Approximations, tolerance: float, words: Words) -> None:
        self.table, self.gamma, self.words = table, table.dependency, words
        self.slack, self.gamma_C = tolerance + ROUNDING, table.dependency(table.C)

    def why_not(self, R: Attributes, strictness: str) -> str | None:
        """A witness against R, or None if it passes.

        At the strictness "algorithm", R must be QuickReduct's, with or without a backward pass.
        """
        if strictness == "valid":
            return self._falls_short(R) or self._to_spare(R)
        if strictness == "identical":
            ours = tuple(sorted(self._path(())))
            return None if R == ours else f"ours is {self.words.set(ours)}, with ties to the lowest"
        if self._can_end_at(R) and self._is_reached(R, pruned=False):
            return None
        is_reduct = not (self._falls_short(R) or self._to_spare(R))
        if is_reduct and self._is_reached(R, pruned=True):
            return None
        return self._falls_short(R) or self._why_unreached(R, is_reduct)

    def _falls_short(self, R: Attributes) -> str | None:
        if self.gamma(R) >= self.gamma_C - self.slack:
            return None
        return (
            f"its dependency degree is {self.gamma(R):.10g}, below the table's {self.gamma_C:.10g}"
        )

    def _to_spare(self, R: Attributes) -> str | None:
        region = self.table.positive_region
        for b in R:
            rest = tuple(a for a in R if a != b)
            if self.gamma(rest) > self.gamma_C + self.slack or np.array_equal(
                region(rest), region(R)
            ):
                return (
                    f"attribute {self.words.names[b]} is superfluous: {self.words.set(rest)} "
                    f"already has the dependency degree {self.gamma(rest):.10g}"
                )
        return None

    def _best(self, B: Sequence[int]) -> list[int]:
        """Every attribute that QuickReduct may add next."""
        scores = {a: self.gamma([*B, a]) for a in self.table.C if a not in B}
        top = max(scores.values(), default=0)
        return [a for a, score in scores.items() if score >= top - self.slack]

    def _gains(self, B: Sequence[int]) -> bool:
        """Whether some attribute would raise the dependency degree of B."""
        return any(self.gamma([*B, a]) > self.gamma(B) + self.slack for a in self._best(B))

    def _can_end_at(self, B: Attributes) -> bool:
        """Published versions stop on reaching γ_C, or when no attribute gains anything."""
        return not self._falls_short(B) or not self._gains(B)

    def _moves(self, B: Attributes) -> list[int]:
        """The attributes that QuickReduct may add to B, which are none if it must stop."""
        region = self.table.positive_region
        is_done = np.array_equal(region(tuple(sorted(B))), region(self.table.C))
        return [] if is_done and not self._gains(B) else self._best(B)

    def _is_reached(self, R: Attributes, pruned: bool) -> bool:
        """Whether some tie-break adds just R, or if `pruned` any set that holds it."""

        def moves(B: Attributes) -> list[int]:
            return [a for a in self._moves(B) if pruned or a in R]

        return search((), R, moves, SEARCH_LIMIT) is not False

    def _path(self, R: Attributes) -> Attributes:
        """QuickReduct's attributes in order, with ties to those of R, and then to the lowest."""
        B: Attributes = ()
        while self._falls_short(B):
            B = (*B, min(self._best(B), key=lambda a: (a not in R, a)))
        return B

    def _why_unreached(self, R: Attributes, is_reduct: bool) -> str:
        path, names = self._path(R), self.words.names
        lacking = [a for a in R if a not in path]
        if set(path) <= set(R):
            return f"QuickReduct stops at {self.words.set(path)}, without {self.words.set(lacking)}"
        step = next(i for i, a in enumerate(path) if a not in R)
        B, best = path[:step], path[step]
        own = max((a for a in R if a not in B), key=lambda a: self.gamma([*B, a]))
        advice = ". It is a reduct, so it passes at the strictness valid" if is_reduct else ""
        return (
            f"no tie-break leads QuickReduct to it: from {self.words.set(B)}, {names[own]} gives "
            f"{self.gamma([*B, own]):.10g} and {names[best]} gives {self.gamma([*B, best]):.10g}"
            f"{advice}"
        )

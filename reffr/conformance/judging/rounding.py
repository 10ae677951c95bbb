"""Whether rounding can explain an answer.

It can only if we find distances, each within the tolerance of the true one, on which the answer
passes. We try what programs really compute, and then seeded nudges.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import product

import numpy as np

from reffr.conformance.judging.distances import CLOSE, ExactTable, Surroundings
from reffr.conformance.judging.reducts import Attributes, search
from reffr.engine.space import Floats, Mask

NUDGES = 100
_SEARCH_LIMIT = 200


class Rounding:
    def __init__(self, table: ExactTable, tolerance: float) -> None:
        self.table, self.room = table, tolerance - CLOSE

    @cached_property
    def scalings(self) -> list[Floats]:
        """The table as programs scale it: by division or as scikit-learn does, in either width."""
        scalings = []
        for divide, width in product((True, False), (np.float64, np.float32)):
            scaled = self.table.scaled.copy()
            for a, values in enumerate(self.table.training.values):
                known = ~np.isnan(values)
                if self.table.training.attributes[a].kind == "number" and known.any():
                    with np.errstate(all="ignore"):
                        v = values[known].astype(width)
                        low, span = v.min(), np.ptp(v) if np.ptp(v) else 1
                        scaled[a, known] = (
                            (v - low) / span if divide else v * (1 / span) - low * (1 / span)
                        )
            if np.abs(scaled - self.table.scaled).max() <= self.room / 2:
                scalings.append(scaled)
        return scalings

    def covered(self, scaled: Floats, x: int, B: Attributes) -> Mask:
        """What the rule of x covers in one of the scalings."""
        distances, labels = np.abs(scaled - scaled[:, [x]]), self.table.labels
        radius = distances.max(axis=0)[labels != labels[x]].min(initial=float(1 - self.table.alpha))
        return np.asarray(distances[list(B)].max(axis=0, initial=0) < radius)

    def alternatives(
        self, x: int, row: Surroundings, R: Attributes, algorithm: str | None
    ) -> Iterator[Surroundings]:
        """The row's surroundings, moved within the tolerance. None if that cannot help R."""
        if self.room <= 0 or not self._might_pass(row, R, algorithm):
            return
        for scaled in self.scalings:
            distances = np.abs(scaled[:, row.others] - scaled[:, [x]])
            for moved in (distances, 1 - (1 - distances)):
                yield Surroundings(moved, row.others, row.cells, row.cap, None)
        generator, step = np.random.RandomState(0), min(self.room / 2, 0.5)
        # Rounding keeps equal cells equal. A distance of 0 stays, as does one beyond the cap.
        base = row.distances.round(min(15, max(0, int(-np.log10(step)) + 1)))
        movable = (row.distances > 0) & (row.distances < float(row.cap))
        favoured = np.isin(row.attributes, R)[:, None]
        for trial in range(NUDGES):
            nudges = generator.randint(-1, 2, len(self.table.values))[row.cells] if trial else 0
            lift = favoured if trial % 2 == 0 else 0
            moved = np.maximum(base + step * np.clip(nudges + lift, -1, 1), 0)
            yield Surroundings(
                np.where(movable, moved, row.distances), row.others, row.cells, row.cap, None
            )

    def _might_pass(self, row: Surroundings, R: Attributes, algorithm: str | None) -> bool:
        """A quick test that gives R the benefit of every close call at once."""
        slack, radius = 2 * (self.room + 2 * CLOSE), float(row.radius)
        maybe, surely = row.distances >= radius - slack, row.distances > radius + slack
        if not maybe[list(R)].any(axis=0).all() and radius > slack:
            return False
        if not all((maybe[b] & ~surely[[a for a in R if a != b]].any(axis=0)).any() for b in R):
            return False

        def moves(B: Attributes) -> list[int]:
            key = np.flatnonzero(
                ~surely[list(B)].any(axis=0) & np.delete(maybe, B, axis=0).any(axis=0)
            )
            scores = row.scores(B, key)
            return [
                a
                for a in row.attributes
                if len(key) and a not in B and scores[a] >= scores.max() - slack
            ]

        if algorithm == "dvr":
            return bool(np.count_nonzero(maybe & ~surely) > 1)
        return algorithm is None or search((), R, moves, _SEARCH_LIMIT) is not False

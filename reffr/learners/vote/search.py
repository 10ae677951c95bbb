"""The rule that best fits what a vote still gets wrong.

For one class, let g be each row's residual and h its curvature. A rule with the degrees m has the
gain G² / 2(H + λ), which is what one Newton step on its weight would add to the log-likelihood.
Here G = Σgm and H = Σhm², with m taken about its mean, because the class's base will move too.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats
from reffr.learners.sample import Limits
from reffr.learners.seeds import Seed
from reffr.learners.vote.menu import Menu, Premise
from reffr.learners.vote.weights import PENALTY

SWEEPS = 2  # over the conditions of a premise


class Found(NamedTuple):
    gain: float  # net of the price and the fees
    label: int
    premise: Premise


class Pool:
    """Premises to start from, at first one for each seed. An improved one replaces its original.

    held: premises × rows, each row's degree in each
    """

    def __init__(self, menu: Menu, seeds: list[Seed], limits: Limits) -> None:
        self.menu, self.limits, sample = menu, limits, menu.sample
        no_fees, telling = np.zeros(len(sample.ladders)), {}
        for label in {int(sample.labels[seed.row]) for seed in seeds}:
            chances = np.full(len(sample), sample.prior[label])
            telling[label], _ = Climb(menu, label, chances, no_fees, limits).gains(())
        premises = (self._cut(seed, telling[int(sample.labels[seed.row])]) for seed in seeds)
        self.premises = list(dict.fromkeys(premises))
        self.held = np.empty((len(self.premises), len(sample)), dtype=np.float32)
        for i, premise in enumerate(self.premises):
            self.held[i] = menu.held(premise)

    def search(self, probabilities: Floats, fees: Floats, climbers: int) -> Iterator[Found]:
        """Where the premises climb to, the most promising first. Takes classes × rows."""
        gains = self._rough_gains(probabilities)
        climbs: dict[int, Climb] = {}
        for i in np.argsort(-gains.max(axis=1), kind="stable")[:climbers]:
            label = int(gains[i].argmax())
            if label not in climbs:
                climbs[label] = Climb(self.menu, label, probabilities[label], fees, self.limits)
            found = climbs[label].summit(self.premises[i])
            if found.premise not in self.premises:
                self.premises[i], self.held[i] = found.premise, self.menu.held(found.premise)
            yield found

    def _rough_gains(self, probabilities: Floats) -> Floats:
        """Premises × classes: each one's gain less its price, with Σhm in place of Σhm²."""
        sample = self.menu.sample
        observed = sample.labels == np.arange(sample.classes)[:, None]
        g = (sample.weights * (observed - probabilities)).astype(np.float32)
        h = (sample.weights * probabilities * (1 - probabilities)).astype(np.float32)
        G, mass = self.held @ g.T, self.held @ h.T
        H = mass * (1 - mass / (h.sum(axis=1) + PENALTY))
        prices = np.array([self.menu.cost(premise) for premise in self.premises])
        return np.asarray(_gain(G, H) - prices[:, None])

    def _cut(self, seed: Seed, telling: Floats) -> Premise:
        """A seed as the most telling conditions on its attributes, of those that its row meets."""
        met = self.menu.degrees[seed.attributes, self.menu.bins.of[seed.attributes, seed.row]] > 0.5
        gains = np.where(met, telling[seed.attributes], -np.inf)
        best = np.argsort(-gains.max(axis=1), kind="stable")[: self.limits.conditions]
        chosen = (i for i in best if np.isfinite(gains[i].max()))
        return tuple(sorted((int(seed.attributes[i]), int(gains[i].argmax())) for i in chosen))


class Climb:
    """Improves premises for one class, by replacing, dropping or adding a condition at a time.

    probabilities: of that class, for each row
    fees: for each attribute, what is still to pay for its use
    """

    def __init__(
        self, menu: Menu, label: int, probabilities: Floats, fees: Floats, limits: Limits
    ) -> None:
        sample, own = menu.sample, menu.sample.labels == label
        self.menu, self.label, self.fees, self.limits = menu, label, fees, limits
        self.g = sample.weights * (own - probabilities)
        self.h = sample.weights * probabilities * (1 - probabilities)
        self.own_counts = sample.counts * own
        self.total_h = self.h.sum() + 1e-9
        self.g_for_each_h = self.g.sum() / self.total_h
        self._completions: dict[Premise, Found] = {}

    def summit(self, premise: Premise) -> Found:
        """The best premise that is reached from this one."""
        found = Found(-np.inf, self.label, premise)
        for _ in range(SWEEPS):
            for condition in found.premise:
                if condition in found.premise:  # or an earlier turn has replaced it
                    found = self._completed(tuple(c for c in found.premise if c != condition))
            for _ in range(len(found.premise), self.limits.conditions or 0):
                found = self._completed(found.premise)
        return found

    def gains(self, rest: Premise) -> tuple[Floats, float]:
        """Net gains: of `rest` with each condition added, as attributes × conditions, and alone."""
        held = self.menu.held(rest)
        rows = np.flatnonzero(held)
        held = held[rows]
        g, h, own = self.g[rows] * held, self.h[rows] * held, self.own_counts[rows] * held
        amounts = [g, h, own] if self.limits.support else [g, h]
        sums, squares = self.menu.sums(rows, amounts, h * held)
        gains = self._gain(sums, squares) - self.menu.prices
        price, fees = self.menu.cost(rest), self.fees.copy()
        for a, i in rest:  # a column may appear again only as the other end of a range
            gains[a, self.menu.slopes[a] * self.menu.slopes[a, i] != -1] = -np.inf
            price, fees[a] = price + fees[a], 0
        alone = self._gain(np.sum(amounts, axis=1), (h * held).sum()) if rest else -np.inf
        return gains - (price + fees)[:, None], float(alone) - price

    def _gain(self, sums: Floats, squares: Floats) -> Floats:
        """The gain before any price, from Σgm, Σhm and perhaps the support, and from Σhm²."""
        G = sums[0] - sums[1] * self.g_for_each_h
        H = squares - sums[1] ** 2 / self.total_h
        gain = _gain(G, H)
        return np.where(sums[2] >= self.limits.support, gain, -np.inf) if len(sums) > 2 else gain

    def _completed(self, rest: Premise) -> Found:
        """`rest` with the best condition added, if any is worth its price."""
        if rest not in self._completions:
            gains, alone = self.gains(rest)
            a, i = divmod(int(gains.argmax()), gains.shape[1])
            longer = Found(float(gains[a, i]), self.label, tuple(sorted((*rest, (a, i)))))
            better = longer.gain > alone
            self._completions[rest] = longer if better else Found(alone, self.label, rest)
        return self._completions[rest]


def _gain(G: Floats, H: Floats) -> Floats:
    """G² / 2(H + λ). A rule against a class gains nothing, since one for a class reads better."""
    return np.asarray(np.maximum(G, 0) ** 2 / (2 * (np.maximum(H, 0) + PENALTY)))

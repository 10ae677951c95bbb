"""The search for the rule that best fits a rule ensemble's residuals.

For one class, let g be each row's residual and h its second derivative. A rule with the degrees m
has the gain G² / 2(H + λ), which is what one Newton step on its weight would add to the log-
likelihood. Here G = Σgm and H = Σhm², with m centred, because the intercept will move too.
"""

from collections.abc import Iterator
from math import inf, log, sqrt
from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.learners.conditions import (
    IS_MISSING,
    IS_PRESENT,
    Antecedent,
    Interval,
    OneOf,
    Predicate,
    Ramp,
    conjunction,
    set_size,
)
from reffr.learners.logistic import RIDGE
from reffr.learners.sample import Limits, Sample
from reffr.learners.seed_rules import Seed
from reffr.learners.thresholds import Bins, roundest

CONDITION_PENALTY = 0.42  # nats for any condition
SELECTION_PENALTY = 0.42  # further nats, times the log of the number of candidates of that kind
INTERACTION_PENALTY = 4  # nats for each further column of a rule, less that column's penalty
LARGE_TABLE = 2500  # with more rows, penalties scale with sqrt(rows / LARGE_TABLE)
QUANTILES = 16  # a ramp runs between two of these
RAMP_WIDTHS = (4, 8, 12, 16)  # in quantiles
MAX_SET_SIZE = 6  # categories in one condition
SWEEPS = 2  # of the local search, over the conditions of a rule

Selection = tuple[tuple[int, int], ...]  # a rule, as (attribute, index of a candidate) pairs


class Split(NamedTuple):
    """A predicate and its opposite, and the penalty for using either."""

    predicate: Predicate
    opposite: Predicate
    penalty: float


class CandidateConditions:
    """Every condition that a rule may use, by attribute. Arrays are padded to the longest list.

    It also holds the objective's penalties, which stay the same throughout the search.

    predicates: attributes × conditions. The opposite of condition i is i ^ 1.
    degrees: attributes × bins × conditions, the degree at each bin's mean value
    penalties: attributes × conditions, in nats, and infinite in the padding
    feature_penalties: for each attribute, what the model pays once if any rule uses it
    and_penalties: for each attribute. A rule pays those of all its attributes but the cheapest.
    slopes: attributes × conditions: positive for a lower bound and negative for an upper one.
        It is ±1 for a sharp bound, ±2 for a ramp, and 0 for a set.
    """

    def __init__(self, sample: Sample, feature_penalties: Floats, price: float) -> None:
        self.sample, self.bins = sample, Bins(sample)
        scale = price * max(1, sqrt(sample.weights.sum() / LARGE_TABLE))
        splits = [self._splits(a) for a in range(len(sample.distinct))]
        self.predicates = [[test for split in column for test in split[:2]] for column in splits]
        shape = len(splits), max(1, *map(len, self.predicates))
        self.penalties, self.slopes = np.full(shape, inf), np.zeros(shape)
        self.degrees = np.zeros((shape[0], self.bins.width, shape[1]))
        for a, predicates in enumerate(self.predicates):
            values, count = self._typical_values(a), len(predicates)
            self.penalties[a, :count] = np.repeat([s.penalty for s in splits[a]], 2) * scale
            self.slopes[a, :count] = [_slope(predicate) for predicate in predicates]
            for i, predicate in enumerate(predicates):
                self.degrees[a, :, i] = predicate.degrees(values)
        self.squares = self.degrees**2
        self.feature_penalties = scale * feature_penalties
        # An AND that brings in a column pays for that column, so take that off its AND penalty.
        self.and_penalties = (scale * INTERACTION_PENALTY - self.feature_penalties).clip(0)
        for penalties in (self.penalties, self.feature_penalties, self.and_penalties):
            penalties.setflags(write=False)

    def antecedent_of(self, selection: Selection) -> Antecedent:
        """Return the predicates that a selection refers to."""
        return tuple((a, self.predicates[a][i]) for a, i in selection)

    def row_degrees(self, selection: Selection) -> Floats:
        """Return each row's degree in a rule, approximated from the row's bins."""
        degrees = (self.degrees[a, :, i].take(self.bins.row_bins[a]) for a, i in selection)
        return conjunction(degrees, len(self.sample))

    def penalty(self, selection: Selection) -> float:
        """Return the penalty for a rule's conditions and ANDs, without that for new columns."""
        ands = sorted(self.and_penalties[list({a for a, _ in selection})])[1:]
        return float(sum(self.penalties[a, i] for a, i in selection) + sum(ands))

    def sums(self, rows: Ints, plain: list[Floats], squared: Floats) -> tuple[Floats, Floats]:
        """For every candidate, sum some amounts over some rows, weighting each row by its degree.

        Returns amounts × attributes × conditions for `plain`, and attributes × conditions for
        `squared`, in which a row counts by the square of its degree.
        """
        by_bin = self.bins.histograms(rows, *plain, squared).transpose(1, 0, 2)
        by_degree, by_square = by_bin[:, :-1] @ self.degrees, by_bin[:, -1:] @ self.squares
        return by_degree.transpose(1, 0, 2), by_square[:, 0]

    def _splits(self, a: int) -> list[Split]:
        """Return every candidate on attribute a."""
        kind = self.sample.distinct[a].kind
        if np.isnan(self.sample.columns[a]).all():
            return []
        splits = self._sets(a) if kind == "category" else self._thresholds(a)
        if kind == "number":
            splits += self._ramps(a)
        if self.bins.has_missing[a]:
            splits.append(Split(IS_MISSING, IS_PRESENT, CONDITION_PENALTY))
        return splits + [_set_split((code,), CONDITION_PENALTY) for code in self.sample.codes(a)]

    def _sets(self, a: int) -> list[Split]:
        """Return each single category, and the sets of those most for or against each class."""
        codes = self.bins.edges[a].astype(int)
        if len(codes) <= 2:
            first, *other = (OneOf((code,)) for code in codes.tolist())
            return [Split(first, second, CONDITION_PENALTY) for second in other]
        class_counts = self.sample.crosstab(self.bins.row_bins[a], self.bins.width)[: len(codes)]
        totals = class_counts.sum(axis=1, keepdims=True)
        # Skip a category with a single row, whose negation would only mean "is not missing".
        sets = {(code,) for code in codes[totals[:, 0] > 1].tolist()}
        residuals = (class_counts - totals * self.sample.prior) / np.sqrt(totals)
        for residual in residuals.T:
            ranked = codes[np.argsort(residual, kind="stable")].tolist()
            for count in range(2, min(MAX_SET_SIZE, len(codes) // 2) + 1):
                sets |= {tuple(sorted(ranked[:count])), tuple(sorted(ranked[-count:]))}
        penalty = CONDITION_PENALTY + SELECTION_PENALTY * log(len(codes))
        return [_set_split(named, penalty * set_size(len(named))) for named in sorted(sets)]

    def _thresholds(self, a: int) -> list[Split]:
        """Return a sharp bound between each two neighbouring bins."""
        cuts = self.bins.edges[a][1:]
        penalty = CONDITION_PENALTY + SELECTION_PENALTY * log(max(1, len(cuts)))
        return [
            Split(Interval(lower=just_under), Interval(upper=cut), penalty)
            for just_under, cut in zip(np.nextafter(cuts, -inf).tolist(), cuts.tolist())
        ]

    def _ramps(self, a: int) -> list[Split]:
        """Return ramps from one rounded quantile to another, where a value lies between them."""
        distinct, marks = self.sample.distinct[a], _quantiles(self.sample, a, 2 * QUANTILES)
        around = np.r_[marks[0], marks[1::2], marks[-1]]
        ends, _ = roundest(distinct.units, around[:-1], around[1:])
        ends = np.where(np.isnan(ends), marks[::2], ends)
        over, under = (np.searchsorted(distinct.values, ends, side) for side in ("right", "left"))
        pairs = {
            (float(ends[i]), float(ends[i + width])): SELECTION_PENALTY * log(QUANTILES / width) / 2
            for width in RAMP_WIDTHS
            for i in np.flatnonzero(over[:-width] < under[width:])
        }
        return [
            Split(Ramp(low, high), Ramp(high, low), CONDITION_PENALTY + extra)
            for (low, high), extra in pairs.items()
        ]

    def _typical_values(self, a: int) -> Floats:
        """Return a value for each bin: its mean, its category, or NaN for missing values."""
        bins, weights, edges = self.bins, self.sample.weights, self.bins.edges[a]
        values = np.full(bins.width, -1.0)
        values[: len(edges)], values[-1] = edges, np.nan
        if not self.sample.categorical[a]:
            row_bins, column = bins.row_bins[a], self.sample.columns[a]
            shares_of_bin = weights / np.bincount(row_bins, weights)[row_bins]
            means = np.bincount(row_bins, shares_of_bin * column, bins.width)[: len(edges)]
            is_exact = np.isin(edges, self.sample.distinct[a].outliers) | (means < edges)
            values[: len(edges)] = np.where(is_exact, edges, means)  # a mean has rounding errors
        return values


def _set_split(codes: tuple[float, ...], penalty: float) -> Split:
    return Split(OneOf(codes), OneOf(codes, negated=True), penalty)


def _slope(test: Predicate) -> int:
    if isinstance(test, OneOf):
        return 0
    if isinstance(test, Ramp):
        return 2 if test.zero < test.one else -2
    return 1 if test.upper == inf else -1


def _quantiles(sample: Sample, a: int, parts: int) -> Floats:
    """Return the values that cut a column into equal parts, with its ends but no outlier.

    Half of the weight is spread equally over the classes, so that a rare one gets cuts too.
    """
    column = sample.columns[a]
    known = np.flatnonzero(~np.isnan(column) & ~np.isin(column, sample.distinct[a].outliers))
    order = known[np.argsort(column[known], kind="stable")]
    class_shares = sample.prior[sample.labels[order]] * sample.classes
    upto = np.cumsum(sample.weights[order] * (1 + 1 / class_shares))
    places = np.searchsorted(upto, np.linspace(0, upto[-1], parts + 1))
    return np.asarray(column[order[np.minimum(places, len(order) - 1)]])


class ScoredRule(NamedTuple):
    """A rule for one class, with the gain that it is expected to bring."""

    gain: float  # in nats, after all penalties
    label: int
    selection: Selection


class SeedPool:
    """The starting points of the local search: first A-CVRC's rules, and later their improvements.

    degrees: selections × rows, each row's degree in each starting point
    """

    def __init__(self, candidates: CandidateConditions, seeds: list[Seed], limits: Limits) -> None:
        self.candidates, self.limits, sample = candidates, limits, candidates.sample
        no_penalties, solo_gains = np.zeros(len(sample.distinct)), {}
        for label in {int(sample.labels[seed.row]) for seed in seeds}:
            probabilities = np.full(len(sample), sample.prior[label])
            search = LocalSearch(candidates, label, probabilities, no_penalties, limits)
            solo_gains[label], _ = search.gains(())
        selections = (self._from_seed(s, solo_gains[int(sample.labels[s.row])]) for s in seeds)
        self.selections = list(dict.fromkeys(selections))
        self.degrees = np.empty((len(self.selections), len(sample)), dtype=np.float32)
        for i, selection in enumerate(self.selections):
            self.degrees[i] = candidates.row_degrees(selection)

    def search(self, probabilities: Floats, unpaid: Floats, starts: int) -> Iterator[ScoredRule]:
        """Yield the local optimum from each of the most promising starting points, in order."""
        gains = self._rough_gains(probabilities)
        searches: dict[int, LocalSearch] = {}
        for i in np.argsort(-gains.max(axis=1), kind="stable")[:starts]:
            label = int(gains[i].argmax())
            if label not in searches:
                fitted = probabilities[label]
                searches[label] = LocalSearch(self.candidates, label, fitted, unpaid, self.limits)
            found = searches[label].local_optimum(self.selections[i])
            if found.selection not in self.selections:
                self.selections[i] = found.selection
                self.degrees[i] = self.candidates.row_degrees(found.selection)
            yield found

    def _rough_gains(self, probabilities: Floats) -> Floats:
        """Estimate the net gain of each starting point × class, with Σhm in place of Σhm²."""
        sample = self.candidates.sample
        observed = sample.labels == np.arange(sample.classes)[:, None]
        g = (sample.weights * (observed - probabilities)).astype(np.float32)
        h = (sample.weights * probabilities * (1 - probabilities)).astype(np.float32)
        G, mass = self.degrees @ g.T, self.degrees @ h.T
        H = mass * (1 - mass / (h.sum(axis=1) + RIDGE))
        penalties = np.array([self.candidates.penalty(selection) for selection in self.selections])
        return np.asarray(_newton_gain(G, H) - penalties[:, None])

    def _from_seed(self, seed: Seed, solo_gains: Floats) -> Selection:
        """Turn a seed into a rule, from the best conditions on its reduct that its row meets."""
        seed_bins = self.candidates.bins.row_bins[seed.attributes, seed.row]
        met = self.candidates.degrees[seed.attributes, seed_bins] > 0.5
        gains = np.where(met, solo_gains[seed.attributes], -np.inf)
        best = np.argsort(-gains.max(axis=1), kind="stable")[: self.limits.conditions]
        chosen = (i for i in best if np.isfinite(gains[i].max()))
        return tuple(sorted((int(seed.attributes[i]), int(gains[i].argmax())) for i in chosen))


class LocalSearch:
    """Improves rules for one class, by replacing, dropping or adding one condition at a time.

    probabilities: the present model's probability of that class, for each row
    unpaid: for each attribute, what a rule would pay for its first use
    """

    def __init__(
        self,
        candidates: CandidateConditions,
        label: int,
        probabilities: Floats,
        unpaid: Floats,
        limits: Limits,
    ) -> None:
        sample, same_class = candidates.sample, candidates.sample.labels == label
        self.candidates, self.label, self.unpaid, self.limits = candidates, label, unpaid, limits
        self.g = sample.weights * (same_class - probabilities)
        self.h = sample.weights * probabilities * (1 - probabilities)
        self.same_class_counts = sample.counts * same_class
        self.total_h = self.h.sum() + 1e-9
        self.intercept_step = self.g.sum() / self.total_h
        self._completions: dict[Selection, ScoredRule] = {}

    def local_optimum(self, selection: Selection) -> ScoredRule:
        """Return the best rule that single changes reach from this one."""
        found = ScoredRule(-np.inf, self.label, selection)
        for _ in range(SWEEPS):
            for condition in found.selection:
                if condition in found.selection:  # unless an earlier step has replaced it
                    found = self._completed(tuple(c for c in found.selection if c != condition))
            for _ in range(len(found.selection), self.limits.conditions or 0):
                found = self._completed(found.selection)
        return found

    def main_effects(self, count: int) -> list[ScoredRule]:
        """Return the best condition on each of the best `count` attributes, best first.

        The first becomes a range if a second bound on its attribute gains more.
        """
        gains, _ = self.gains(())
        best = np.argsort(-gains.max(axis=1), kind="stable")[:count].tolist()
        rules = [ScoredRule(gains[a].max(), self.label, ((a, gains[a].argmax()),)) for a in best]
        if self.limits.conditions != 1 and rules[0].gain > -inf:
            a, bound = best[0], rules[0].selection
            ranges = self.gains(bound)[0][a]
            both = tuple(sorted([*bound, (a, ranges.argmax())]))
            rules[0] = max(rules[0], ScoredRule(ranges.max(), self.label, both))
        return [rule for rule in rules if rule.gain > -inf]

    def sharpened(self, selection: Selection) -> ScoredRule:
        """Return a rule, unscored, with each ramp replaced by the sharp bound most like it."""
        degrees, slopes, sharp = self.candidates.degrees, self.candidates.slopes, []
        for a, i in selection:
            distances = np.abs(degrees[a].T - degrees[a, :, i]).sum(axis=1)
            distances[slopes[a] != np.sign(slopes[a, i])] = inf
            sharp.append((a, int(distances.argmin())))
        return ScoredRule(0, self.label, tuple(sorted(sharp)))

    def gains(self, rest: Selection) -> tuple[Floats, float]:
        """Return the net gain of `rest` plus each attribute × candidate, and of `rest` alone."""
        degrees = self.candidates.row_degrees(rest)
        rows = np.flatnonzero(degrees)
        degrees = degrees[rows]
        g, h = self.g[rows] * degrees, self.h[rows] * degrees
        amounts = [g, h, self.same_class_counts[rows] * degrees] if self.limits.support else [g, h]
        sums, squares = self.candidates.sums(rows, amounts, h * degrees)
        gains = self._gain(sums, squares) - self.candidates.penalties
        used, ands = list({a for a, _ in rest}), self.candidates.and_penalties
        paid = self.candidates.penalty(rest) + self.unpaid[used].sum()
        extra = self.unpaid + (np.maximum(ands, ands[used].min()) if rest else 0)
        for a, i in rest:  # a column may appear again only as the other end of a range
            slopes = self.candidates.slopes[a]
            gains[a, (slopes != -slopes[i]) | (slopes == 0)] = -np.inf
            extra[a] = 0
        alone = self._gain(np.sum(amounts, axis=1), (h * degrees).sum()) if rest else -np.inf
        return gains - (paid + extra)[:, None], float(alone) - paid

    def _gain(self, sums: Floats, squares: Floats) -> Floats:
        """Return the gain before penalties, from Σgm, Σhm, perhaps the support, and Σhm²."""
        G = sums[0] - sums[1] * self.intercept_step
        H = squares - sums[1] ** 2 / self.total_h
        gain = _newton_gain(G, H)
        return np.where(sums[2] >= self.limits.support, gain, -np.inf) if len(sums) > 2 else gain

    def _completed(self, rest: Selection) -> ScoredRule:
        """Return `rest` with the best condition added, or alone if none beats its penalty."""
        if rest not in self._completions:
            gains, alone = self.gains(rest)
            a, i = divmod(int(gains.argmax()), gains.shape[1])
            longer = ScoredRule(float(gains[a, i]), self.label, tuple(sorted((*rest, (a, i)))))
            better = longer.gain > alone
            self._completions[rest] = longer if better else ScoredRule(alone, self.label, rest)
        return self._completions[rest]


def _newton_gain(G: Floats, H: Floats) -> Floats:
    """Return G² / 2(H + λ), or 0 for a rule against its class, which would be harder to read."""
    return np.asarray(np.maximum(G, 0) ** 2 / (2 * (np.maximum(H, 0) + RIDGE)))

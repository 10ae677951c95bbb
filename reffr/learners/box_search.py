"""Hill climbing on a box: a rule of a decision list, held as the allowed bins of each attribute.

Each row has a gain, which is what covering it would bring, and may be negative. The box's gain is
the sum over its rows, less a penalty for its conditions. So the best condition on an attribute can
be read off a histogram of the gains of the rows that meet all the other conditions.
"""

from collections.abc import Callable

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.learners.conditions import EXTRA_CATEGORY_SIZE, Antecedent, set_size
from reffr.learners.seed_rules import Seed
from reffr.learners.thresholds import Bins

NEGLIGIBLE = 1e-6  # a smaller gain may be only a rounding error
MAX_STEPS = 40  # the gains shift as the box moves, so the search could cycle

Box = dict[int, Mask]  # for each attribute with a condition, the bins that it allows
# Given the rows now in the box, it returns every row's gain and the penalty for a condition.
RowGains = Callable[[Ints], tuple[Floats, float]]


def optimise_box(
    bins: Bins, box: Box, row_gains: RowGains, among: Mask, max_conditions: int
) -> Box:
    """Change one condition at a time until no change raises the gain, and return the box.

    among: the rows to consider
    max_conditions: how many conditions it may end with
    """
    state = _BoxState(bins, box, among)
    for _ in range(MAX_STEPS + len(box)):
        sums, present, penalty = state.histograms(row_gains)
        best, conditions = _best_conditions(bins, sums, penalty)
        without = sums.sum(axis=1)
        too_long = len(state.box) > max_conditions
        if too_long:  # it must drop a condition, whatever that loses
            best[:] = -np.inf
        changeable = np.full(len(sums), len(state.box) < max_conditions)
        changeable[list(state.box)] = True
        improvement = np.where(changeable, np.maximum(best, without) - present, -np.inf)
        a = int(improvement.argmax())
        if improvement[a] < NEGLIGIBLE and not too_long:
            break
        state.change(a, conditions[a] if best[a] > without[a] else None)
    return state.box


class _BoxState:
    """A box, and which of its conditions each row fails.

    fails: for each attribute with a condition, whether each row fails it
    failures: for each row, how many conditions it fails. A row that does not count has 2 more, so
        that it is never inside the box (0), or one condition away from it (1).
    """

    def __init__(self, bins: Bins, box: Box, among: Mask) -> None:
        self.bins, self.box = bins, dict(box)
        self.fails = {a: ~allowed.take(bins.row_bins[a]) for a, allowed in box.items()}
        self.failures = sum(self.fails.values(), np.where(among, 0, 2).astype(np.int16))

    def histograms(self, row_gains: RowGains) -> tuple[Floats, Floats, float]:
        """Return what is needed to find the best condition on each attribute:

        - attributes × bins: the gains of the rows that meet the conditions on all the others;
        - for each attribute, the box's gain now, less the penalty of its condition there;
        - the penalty of a condition.
        """
        bins = self.bins
        inside, near = np.flatnonzero(self.failures == 0), np.flatnonzero(self.failures == 1)
        gains, penalty = row_gains(inside)
        (sums,) = bins.histograms(inside, gains[inside])
        present = np.full(len(sums), gains[inside].sum())
        for a, failed in self.fails.items():
            rows = near[failed[near]]
            sums[a] += np.bincount(bins.row_bins[a].take(rows), gains[rows], bins.width)
            present[a] -= penalty * size(bins, a, self.box[a])
        return sums, present, penalty

    def change(self, a: int, allowed: Mask | None) -> None:
        """Give an attribute a new condition, or remove its condition if `allowed` is None."""
        if a in self.box:
            del self.box[a]
            self.failures -= self.fails.pop(a)
        if allowed is not None:
            self.box[a], self.fails[a] = allowed, ~allowed.take(self.bins.row_bins[a])
            self.failures += self.fails[a]


def _best_conditions(bins: Bins, sums: Floats, penalty: float) -> tuple[Floats, Mask]:
    """Return for each attribute the net gain of its best condition, and the bins that it allows.

    `sums` and the allowed bins are attributes × bins. The next three functions return such a pair.
    """
    categorical = bins.sample.categorical
    if categorical.all():
        return _best_sets(bins, sums, penalty)
    options = _best_intervals(bins, sums, penalty)
    if bins.has_missing.any():
        options = _better(options, _by_missing(bins, sums, penalty))
    if categorical.any():
        options[0][categorical] = -np.inf
        gains, allowed = _best_sets(bins, sums, penalty)
        options = _better(options, (np.where(categorical, gains, -np.inf), allowed))
    return options


def _best_intervals(bins: Bins, sums: Floats, penalty: float) -> tuple[Floats, Mask]:
    """Return the run of bins with the greatest sum, less the penalty for each of its bounds."""
    each, every = np.arange(len(sums)), np.arange(bins.width)
    last = bins.n_bins - 1
    upto = np.cumsum(sums, axis=1)
    # A run's gain is the cumulative sum at its end, less that before its start. Each end is
    # penalised as a bound, unless it is the column's own end.
    start_gain = sums - upto - penalty
    start_gain[:, 0] = 0
    end_gain = np.where(every <= last[:, None], upto - penalty, -np.inf)
    end_gain[each, last] += penalty
    runs = np.maximum.accumulate(start_gain, axis=1) + end_gain
    end = runs.argmax(axis=1)
    start = np.where(every <= end[:, None], start_gain, -np.inf).argmax(axis=1)
    # The run of all the bins has no bound, but is a condition all the same: "is not missing".
    gains = runs[each, end] - penalty * ((start == 0) & (end == last))
    return gains, (start[:, None] <= every) & (every <= end[:, None])


def _by_missing(bins: Bins, sums: Floats, penalty: float) -> tuple[Floats, Mask]:
    """Return the condition "is missing"."""
    allowed = np.zeros(sums.shape, dtype=bool)
    allowed[:, -1] = True
    return np.where(bins.has_missing, sums[:, -1] - penalty, -np.inf), allowed


def _best_sets(bins: Bins, sums: Floats, penalty: float) -> tuple[Floats, Mask]:
    """Return the better of a set of categories to include, and a set to exclude."""
    further = EXTRA_CATEGORY_SIZE * penalty

    def worth_naming(amounts: Floats) -> Mask:
        """Mark the best category, and any other that gains more than its extra penalty."""
        amounts = np.where(bins.named, amounts, -np.inf)
        best = np.arange(bins.width) == amounts.argmax(axis=1)[:, None]
        return np.asarray(best | (amounts > further))

    def option(allowed: Mask, named: Mask) -> tuple[Floats, Mask]:
        return (sums * allowed).sum(axis=1) - penalty - further * (named.sum(axis=1) - 1), allowed

    taken, shut = worth_naming(sums), worth_naming(-sums)
    return _better(option(taken, taken), option(~shut, shut))


def _better(one: tuple[Floats, Mask], other: tuple[Floats, Mask]) -> tuple[Floats, Mask]:
    """Return for each attribute whichever of two conditions gains more."""
    wins = other[0] > one[0]
    return np.where(wins, other[0], one[0]), np.where(wins[:, None], other[1], one[1])


class SeedBoxes:
    """The seed rules as boxes, and the rows of its own class that each covers."""

    def __init__(self, bins: Bins, seeds: list[Seed]) -> None:
        labels = bins.sample.labels
        distinct = {}  # many seeds may round to one box, and would crowd out the others
        for seed in seeds:
            box, label = _box_of(bins, seed), labels[seed.row]
            distinct[label, *((a, allowed.tobytes()) for a, allowed in box.items())] = box
        self.boxes, self.labels = list(distinct.values()), np.array([key[0] for key in distinct])
        members = [
            np.flatnonzero(covered(bins, box) & (labels == label))
            for box, label in zip(self.boxes, self.labels)
        ]
        self._seeds = np.repeat(np.arange(len(members)), list(map(len, members)))
        self._rows = np.concatenate(members)

    def totals(self, amounts: Floats) -> Floats:
        """Return for each seed the sum of an amount over its rows."""
        return np.bincount(self._seeds, amounts[self._rows], len(self.boxes)).astype(float)


def _box_of(bins: Bins, seed: Seed) -> Box:
    """Return a seed's cube, rounded outwards to whole bins."""
    box, every = {}, np.arange(bins.width)
    for a, low, high in zip(seed.attributes.tolist(), seed.lows, seed.highs):
        first, last = bins.find(a, np.array([low, high]))
        box[a] = (first <= every) & (every <= last)
    return box


def covered(bins: Bins, box: Box) -> Mask:
    """Return whether each row lies in a box."""
    inside = np.ones(len(bins.sample), dtype=bool)
    for a, allowed in box.items():
        inside &= allowed.take(bins.row_bins[a])
    return inside


def size(bins: Bins, a: int, allowed: Mask) -> float:
    """Return how many conditions this counts as: 1 for each bound, or the size of its set."""
    if not bins.sample.categorical[a]:
        return max(1, 2 - int(allowed[0]) - int(allowed[bins.n_bins[a] - 1]))
    inside = int(np.count_nonzero(allowed & bins.named[a]))
    shut_out = int(np.count_nonzero(bins.named[a])) - inside
    if bins.has_other[a]:
        return set_size(shut_out if allowed[bins.n_bins[a]] else inside)
    return set_size(min(inside, shut_out))


def box_size(bins: Bins, box: Box) -> float:
    """Return the size of a rule, which is 1 plus the sizes of its conditions."""
    return 1 + sum(size(bins, a, allowed) for a, allowed in box.items())


def antecedent_of(bins: Bins, box: Box) -> Antecedent:
    """Return a box as predicates, with its bounds at the edges of its bins."""
    return tuple((a, bins.predicate(a, box[a])) for a in sorted(box))

"""A list that ends in an ELSE. Each line goes where it raises the likelihood most, if it pays."""

from typing import NamedTuple

import numpy as np

from reffr.common.arrays import Floats, Ints
from reffr.engine.progress import progress
from reffr.learners.bins import Bins
from reffr.learners.compact.box import Box, Starts, box_size, covered, sides_of
from reffr.learners.compact.likelihood import DOUBT, deciders, log_likelihood, shrink
from reffr.learners.compact.widening import NEGLIGIBLE, widen
from reffr.learners.rounding import round_bounds
from reffr.learners.sample import Limits, Sample
from reffr.learners.seeds import Seed
from reffr.learners.sides import Sides

CONDITIONS = 4  # the most in a rule, unless the user says otherwise
BATCH = 4  # seeds that are widened for each line added
POOL = 24  # widened boxes that wait for a later turn
PATIENCE = 3  # batches in a row that may add nothing
NEGLIGIBLE_LOSS = 0.25  # in nats, for moving a line to where it reads better


class Line(NamedTuple):
    """One rule of the list."""

    box: Box
    rows: Ints  # that it covers
    cost: float  # in nats


def list_rules(
    sample: Sample, seeds: list[Seed], price: float, limits: Limits, falling: bool = False
) -> list[Sides]:
    """The rules in order, with the ELSE last.

    price: of a rule and of each condition
    falling: whether a line must go where the chance of the rarest class falls down the list
    """
    bins = Bins(sample)
    listing = Listing(bins, price, limits, falling)
    if falling:
        listing.close()
        seeds = [seed for seed in seeds if sample.labels[seed.row] == sample.rarest] or seeds
    listing.grow(Starts(bins, seeds))
    listing.close()
    listing.refit()
    if limits.rules is not None:
        listing.cut(limits.rules - 1)
    if not falling:
        listing.tidy()
    return [*listing.round(), ()]


class Listing:
    """The lines above the ELSE, and what they make of each row.

    deciders: each row's line
    tallies: lines × classes, the weight that reaches each line, with the ELSE last
    """

    def __init__(self, bins: Bins, price: float, limits: Limits, falling: bool) -> None:
        self.bins, self.sample, self.price, self.limits = bins, bins.sample, price, limits
        self.lines: list[Line] = []
        self.falling, self.closed = falling, False
        self._recount()

    def grow(self, starts: Starts) -> None:
        """Widen the seeds whose rows are worst explained, and insert the best, while any pays."""
        pool: list[Line] = []
        tries, failures = np.zeros(len(starts.boxes)), 0
        with progress("listing") as show:
            while failures < PATIENCE:
                show(np.count_nonzero(tries) / len(tries))
                hopes = starts.totals(-self.sample.weights * self._log_shares) / 3**tries
                batch = np.argsort(-hopes, kind="stable")[:BATCH]
                tries[batch] += 1
                pool += [self._widened(starts.boxes[i], place=0) for i in batch]
                gains = self._gains(pool)
                best, *rest = np.argsort(-gains.max(axis=1), kind="stable")[:POOL]
                failures += 1
                if gains[best].max() > NEGLIGIBLE:
                    self._insert(pool[best], int(gains[best].argmax()))
                    failures = 0
                pool = [pool[i] for i in rest]

    def close(self) -> None:
        """Let the ELSE have the shares of its own rows.

        Until then it has the overall shares, so that every class gains from rules of its own.
        """
        self.closed = True
        self._recount()

    def refit(self) -> None:
        """Take out each line in turn, and put it back widened for its place, or moved, or not.

        The least interesting go first. So of two lines that say the same, the other one stays.
        """
        for line in self._by_interest():
            place = self._take_out(line)
            options = [line, self._widened(line.box, place)]
            gains = self._gains(options)
            gains[:, place] += NEGLIGIBLE
            best, place = divmod(int(gains.argmax()), gains.shape[1])
            if gains[best, place] > 2 * NEGLIGIBLE:
                self._insert(options[best], place)

    def cut(self, most: int) -> None:
        """Remove the line that is worth least, until only so many are left."""
        while len(self.lines) > most:
            worths = []
            for place, line in enumerate(list(self.lines)):
                self._remove(place)
                worths.append(self._gains([line])[0, place])
                self._insert(line, place)
            self._remove(int(np.argmin(worths)))
            if len(self.lines) <= 2 * most:  # nearer the end, it is worth mending the others
                self.refit()

    def tidy(self) -> None:
        """Move the most interesting lines upwards, as far as that costs next to nothing."""
        for line in self._by_interest():
            place = self._take_out(line)
            (gains,) = self._gains([line])
            self._insert(line, int(np.argmax(gains >= gains[place] - NEGLIGIBLE_LOSS)))

    def round(self) -> list[Sides]:
        """Move each line's bounds from the edges of bins to round numbers, and return its sides."""
        rules = []
        for place, line in enumerate(list(self.lines)):
            self._remove(place)
            reach = self.deciders >= place
            gains, _ = self._judge(line.rows[reach[line.rows]])
            rules.append(round_bounds(self.sample, sides_of(self.bins, line.box), gains, reach))
            self._insert(line._replace(rows=np.flatnonzero(self.sample.meets(rules[-1]))), place)
        return [sides for sides in rules if sides]

    def _by_interest(self) -> list[Line]:
        """The lines, ending with those that have most of the rarer class, or else the purest."""
        sample = self.sample
        shares = shrink(self.tallies[:-1], sample.prior)
        interest = shares[:, sample.rarest] if sample.classes == 2 else shares.max(axis=1)
        return [self.lines[i] for i in np.argsort(interest, kind="stable")]

    def _widened(self, box: Box, place: int) -> Line:
        """A box fitted to the rows that reach a place in the list."""
        most = self.limits.conditions or CONDITIONS
        return self._line(widen(self.bins, box, self._judge, self.deciders >= place, most))

    def _judge(self, inside: Ints) -> tuple[Floats, float]:
        """What each row would gain from a line with the shares of these rows, and the price."""
        sample = self.sample
        # More doubt favours larger boxes, which is what a least support calls for.
        doubt = max(DOUBT, self.limits.support)
        log_shares = np.log(shrink(sample.tally(inside), sample.prior, doubt))
        return sample.weights * (log_shares[sample.labels] - self._log_shares), self.price

    def _gains(self, candidates: list[Line]) -> Floats:
        """Candidates × places: what inserting each would add to the log-likelihood, net of cost."""
        sample, count = self.sample, len(self.tallies)
        # Candidates × lines × classes: what a candidate takes from a line, if it stands above it.
        taken = np.array([sample.tallies(self.deciders, count, c.rows) for c in candidates])
        left = np.maximum(self.tallies - taken, 0)
        changes = self._log_likelihoods(left) - self._log_likelihoods(self.tallies)
        own, others = _from_each_place_on(taken), _from_each_place_on(changes)
        gains = log_likelihood(own, sample.prior) + others - [[c.cost] for c in candidates]
        gains[[not c.box for c in candidates]] = -np.inf
        if self.falling:
            risk, below = (shrink(t, sample.prior)[..., sample.rarest] for t in (own, left))
            above = np.r_[1, shrink(self.tallies[:-1], sample.prior)[:, sample.rarest]]
            gains[(risk > above) | (risk < below)] = -np.inf
        if self.limits.support:
            leads = own == own.max(axis=2, keepdims=True)
            gains[(leads * own / sample.boost).max(axis=2) < self.limits.support] = -np.inf
        return np.asarray(gains)

    def _log_likelihoods(self, tallies: Floats) -> Floats:
        """Of each line, from tallies whose last two axes are lines × classes."""
        values = log_likelihood(tallies, self.sample.prior)
        if not self.closed:
            values[..., -1] = (tallies[..., -1, :] * np.log(self.sample.prior)).sum(axis=-1)
        return values

    def _line(self, box: Box) -> Line:
        rows = np.flatnonzero(covered(self.bins, box))
        return Line(box, rows, self.price * box_size(self.bins, box))

    def _insert(self, line: Line, place: int) -> None:
        self.lines.insert(place, line)
        self._recount()

    def _take_out(self, line: Line) -> int:
        """Remove a line, and return the place that it had."""
        place = next(i for i, other in enumerate(self.lines) if other is line)
        self._remove(place)
        return place

    def _remove(self, place: int) -> None:
        del self.lines[place]
        self._recount()

    def _recount(self) -> None:
        """Bring what the lines make of each row up to date."""
        sample = self.sample
        self.deciders = deciders([line.rows for line in self.lines], len(sample))
        self.tallies = sample.tallies(self.deciders, len(self.lines) + 1)
        shares = shrink(self.tallies, sample.prior)
        if not self.closed:
            shares[-1] = sample.prior
        self._log_shares = np.log(shares)[self.deciders, sample.labels]


def _from_each_place_on(amounts: Floats) -> Floats:
    """Sums along the second axis, from each place to the end."""
    return np.cumsum(amounts[:, ::-1], axis=1)[:, ::-1]

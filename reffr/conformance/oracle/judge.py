"""Judge the answers that the paper defines: reducts, consistence degrees and rule sets."""

from bisect import bisect_left
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import islice
from math import isfinite

import numpy as np

from reffr.conformance.oracle.answers import Answer, Attributes, Naming, format_degree
from reffr.conformance.oracle.exact_table import EnemyDistances, ExactTable
from reffr.conformance.oracle.options import CheckOptions
from reffr.conformance.oracle.reducts import (
    acceptable_reducts,
    is_forward_pass,
    is_reachable,
    reference_reduct,
    why_no_reduct,
    why_unreachable,
)
from reffr.conformance.oracle.rounding import MAX_COLUMN_ERROR, Rounding
from reffr.conformance.oracle.rule_sets import Cover, Covers, can_choose_covers, why_not_extracted
from reffr.conformance.oracle.verdict import UndecidedError, Verdict
from reffr.data.scale import decimal
from reffr.engine.classifiers import induce
from reffr.engine.cover import pack

SEARCH_LIMIT = 1000  # sets of attributes to visit for one row, and a tenth of it for each rounding
MAX_ROUNDINGS = 512  # roundings to try for one row; if there are more, it is undecided
# For rules without reducts, this divided by the number of rows limits the sets of attributes to
# visit for each row, and the choices of reducts to try.
RULE_SEARCH_LIMIT = 10_000
MAX_RULE_ROUNDINGS = 16  # roundings under which to list one row's reducts
BOUNDING_ENEMIES = 32  # enemies that bound a row's cover, where its reducts are too many to list
MIN_UNPRUNED_ROWS = 4  # rows with a superfluous attribute that prove a missing backward pass
_TINY = Fraction(1, 10**40)  # added to a radius, to take in the rows that are exactly at it


class Judge:
    """A judge of the paper's answers on one table, used by both `check` and `verify`.

    may_round: whether to allow for rounding. A user's table needs that, but the tables of `check`
        are exact in floats.
    """

    def __init__(
        self, table: ExactTable, options: CheckOptions, naming: Naming, may_round: bool
    ) -> None:
        self.table, self.options, self.naming = table, options, naming
        self.rounding = Rounding(table, float(options.tolerance) if may_round else 0)
        if error := self.rounding.column_error:
            self.options = replace(options, tolerance=options.tolerance + error)
        # The algorithm whose tie-breaks are searched. At "valid", any reduct passes.
        self.search = None if options.strictness == "valid" else options.algorithm

    @cached_property
    def reference(self) -> list[tuple[Attributes, Fraction]]:
        """Our own reduct and radius for each row, from the engine if it is exact on this table."""
        table, algorithm = self.table, self.options.algorithm
        if table.space is not None:
            rules = induce(table.space, "dvr" if algorithm == "dvr" else "a-cvr")
            reducts = (tuple(np.flatnonzero(B).tolist()) for B in rules.reducts)
            return list(zip(reducts, table.space.exact(rules.radii)))
        found = {}
        for x in self._by_class():
            row = table.enemy_distances(x)
            found[x] = reference_reduct(row, algorithm), row.radius
        return [found[x] for x in sorted(found)]

    def rows(self, answer: Answer) -> dict[int, Verdict]:
        """Return the verdict on each row's reduct and consistence degree, class by class."""
        verdicts = {x: self._judge_row(x, answer) for x in self._by_class()}
        unpruned = self._never_pruned(verdicts, answer.reducts or [])
        for x in unpruned:
            verdicts[x] = Verdict(
                "wrong",
                f"{verdicts[x].witness}. It keeps one in each of {len(unpruned)} rows and drops "
                "one in none, which is no rounding: the backward pass is missing",
            )
        return verdicts

    def rules(self, answer: Answer) -> Verdict:
        """Return the verdict on the rule set, on the program's reducts or else on any that pass."""
        with suppress(UndecidedError):
            verdict = self._rules_on_reducts(answer)
            if verdict.kind != "wrong" or answer.reducts:
                return verdict
            return self._rules_on_any_reducts(answer.rules or [], verdict.witness)
        advice = "Try fewer rows" if answer.reducts else "Give your reducts too"
        return Verdict("undecided", f"the rules may be right. {advice}, to settle it")

    def _rules_on_any_reducts(self, kept: list[int], witness: str) -> Verdict:
        """Return the verdict on rules that are wrong on our own reducts, as `witness` says."""
        limit = max(1, RULE_SEARCH_LIMIT // len(self.reference))
        known = {x: self._acceptable_covers(x, limit) for x in self._by_class()}
        for x in kept:  # these decide what is covered, so they get a longer search
            known[x] = known[x] or self._acceptable_covers(x, RULE_SEARCH_LIMIT // len(kept))
        choices = [known[x] or [self._widest_bounds(x)] for x in sorted(known)]
        most = sum(max(maybe.bit_count() for _, maybe in choices[x]) for x in kept)
        needed = sum(bool(own[0][0]) for own in choices)
        if most < needed and self.options.extraction != "lem2" and not self.options.delta:
            bound = f"On any reducts that pass, the rules cover at most {most} of {needed} rows"
            return Verdict("wrong", f"{witness}. {bound}")
        fits = partial(can_choose_covers, rules=kept, fits=partial(self._fits, kept), limit=limit)
        if (found := fits(choices)) is False:
            has_choice = any(len(own) != 1 for own in known.values())
            others = ". That is on our reducts, and no others that pass make the rules right"
            return Verdict("wrong", witness + others * has_choice)
        if not all(known.values()):  # bounds can only refute, so try our own reducts in their place
            found = fits([known[x] or [self._cover(x, *self.reference[x])] for x in sorted(known)])
        if not found:
            raise UndecidedError
        advice = "Give your reducts too, for a stricter test"
        return Verdict("tie-break", f"the rules are right on other reducts than ours. {advice}")

    def _rules_on_reducts(self, answer: Answer) -> Verdict:
        """Return the verdict on the rule set, on the program's reducts or else on our own."""
        reducts, kept = answer.reducts or [B for B, _ in self.reference], answer.rules or []
        rules = [(x, B, self.reference[x][1]) for x, B in enumerate(reducts)]
        why_missed = partial(self._why_missed, [rules[x] for x in kept])
        exact = [pack(self.table.covered(*rule)) for rule in rules]
        for x in kept:
            enemies = exact[x] & self._enemies(x)
            if enemies and self._judge_reduct(x, reducts[x]).kind == "wrong":
                return Verdict("wrong", self._reaches(x, enemies, reducts[x]))
        difference = self._why_not(kept, Covers(exact, exact), "identical")
        if difference is None:
            return Verdict("tie-break" if self.options.extraction == "batch" else "identical")
        witness = self._why_not(kept, Covers(exact, exact))
        if witness is None:
            return Verdict("tie-break", difference)
        surely, maybe = zip(*(self._cover(*rule) for rule in rules))
        despite_rounding = self._why_not(kept, Covers(surely, maybe, why_missed))
        if despite_rounding is None:
            return Verdict("rounding", witness)
        reached = self._reached_enemy([rules[x] for x in kept], Covers(surely, maybe))
        return Verdict("wrong", reached + despite_rounding)

    def _reached_enemy(self, rules: list[tuple[int, Attributes, Fraction]], covers: Covers) -> str:
        """Name a kept rule, if all would be right with the enemies at their radii covered."""
        kept = [x for x, _, _ in rules]
        at_radius = [self._up_to_radius(*rule) & self._enemies(rule[0]) for rule in rules]

        def fits(count: int) -> bool:
            maybe = list(covers.maybe)
            for x, enemies in zip(kept[:count], at_radius):
                maybe[x] |= enemies
            return self._fits(kept, Covers(covers.surely, maybe))

        if not fits(len(kept)):
            return ""
        last = bisect_left(range(len(kept)), True, key=fits) - 1  # it does not fit without this one
        (x, B, _), enemies = rules[last], at_radius[last]
        for y in kept:  # prefer an enemy that no kept rule accounts for
            enemies = enemies & ~covers.maybe[y] or enemies
        reach = self._reaches(x, enemies, B)
        return f"they fit if {reach}. It may, with <= for < or a rounded distance. By the paper, "

    def _up_to_radius(self, x: int, B: Attributes, radius: Fraction) -> int:
        """Return the rows that a rule would cover with <= for <."""
        return pack(self.table.covered(x, B, radius and radius + _TINY))

    def _reaches(self, x: int, enemies: int, B: Attributes) -> str:
        """Say that the rule of row x covers one of these enemies."""
        y, naming = enemies.bit_length() - 1, self.naming
        return (
            f"the rule of {naming.row(x)} covers its enemy {naming.row(y)}, at distance "
            f"{format_degree(self.table.distance(x, y, B))} on {naming.set(B)}, where the "
            f"consistence degree is {format_degree(self.reference[x][1] + self.table.alpha)}"
        )

    def _enemies(self, x: int) -> int:
        return pack(self.table.labels != self.table.labels[x])

    def _cover(self, x: int, B: Attributes, radius: Fraction) -> Cover:
        surely, maybe = self.rounding.covered(x, B, radius)
        return pack(surely), pack(maybe)

    def _fits(self, kept: list[int], covers: Covers) -> bool:
        return self._why_not(kept, covers) is None

    def _why_not(self, kept: list[int], covers: Covers, strictness: str = "") -> str | None:
        """Return a witness against the kept rules. By default, any tie-break is allowed."""
        strictness = strictness or ("algorithm" if self.search else "valid")
        return why_not_extracted(covers, kept, self.options, strictness, self.naming)

    def _why_missed(self, rules: list[tuple[int, Attributes, Fraction]], y: int) -> str:
        """Say by how much the nearest of the kept rules misses row y."""
        if not rules:
            return ""
        table, naming = self.table, self.naming
        x, B, radius = min(rules, key=lambda rule: table.distance(rule[0], y, rule[1]) - rule[2])
        return (
            f": its distance from {naming.row(x)} on {naming.set(B)} is "
            f"{format_degree(table.distance(x, y, B))}, and that row's rule covers only distances "
            f"below its consistence degree {format_degree(radius + table.alpha)}"
        )

    def _acceptable_covers(self, x: int, limit: int) -> list[Cover]:
        """Return what row x covers with each reduct that passes, or [] if the search gives up."""
        row, reducts = self.table.enemy_distances(x), set[Attributes]()
        roundings = self.rounding.roundings(x, tuple(row.attributes), every=True)
        variants = [row, *islice(roundings, min(limit, MAX_RULE_ROUNDINGS))]
        if len(variants) > min(limit, MAX_RULE_ROUNDINGS):
            return []
        for variant in variants:
            found = acceptable_reducts(variant, self.search, limit // len(variants))
            if found is None:
                return []
            reducts |= found
        return sorted({self._cover(x, B, row.radius) for B in reducts})

    def _widest_bounds(self, x: int) -> Cover:
        """Return the rows that x covers whatever its reduct is, and those that it may cover.

        A row can be covered only if the attributes on which it is near x discern every enemy.
        """
        table, radius, slack = self.table, self.reference[x][1], self.rounding.slack
        surely, _ = self.rounding.covered(x, tuple(range(len(table.names))), radius)
        excess = np.abs(table.scaled - table.scaled[:, [x]]) - float(radius)
        is_friend = table.labels == table.labels[x]
        discerns = excess[:, ~is_friend] >= -slack
        hardest = discerns[:, np.argsort(discerns.sum(axis=0))[:BOUNDING_ENEMIES]]
        maybe = ((excess <= slack).T @ hardest).all(axis=1) & is_friend & (radius > 0)
        return pack(surely), pack(surely | maybe)

    def _judge_row(self, x: int, answer: Answer) -> Verdict:
        """Return the verdict on one row: first its consistence degree, and then its reduct."""
        witness = answer.consistence and self._why_not_consistence(x, answer.consistence[x])
        if witness:
            return Verdict("wrong", witness, part="consistence")
        if answer.reducts:
            return self._judge_row_reduct(x, answer.reducts[x])
        return Verdict("identical")

    def _judge_row_reduct(self, x: int, R: Attributes) -> Verdict:
        return Verdict("identical") if R == self.reference[x][0] else self._judge_reduct(x, R)

    def _judge_reduct(self, x: int, R: Attributes) -> Verdict:
        """Return the verdict on a reduct R of row x that differs from ours."""
        row, naming, algorithm = self.table.enemy_distances(x), self.naming, self.options.algorithm
        passes = self._passes(row, R, SEARCH_LIMIT)
        if passes is not False:
            difference = (
                f"your {naming.set(R)} is a reduct, but ours is {naming.set(self.reference[x][0])}"
            )
            if not passes:
                return Verdict("undecided", f"{difference}. It passes at the strictness valid")
            return Verdict("tie-break", f"{difference} (ties go to the lowest attribute)")
        witness = why_no_reduct(row, R, naming) or why_unreachable(row, R, algorithm, naming)
        gave_up = False
        for tried, moved in enumerate(self.rounding.roundings(x, R, every=self.search == "dvr")):
            if passes := self._passes(moved, R, SEARCH_LIMIT // 10):
                return Verdict("rounding", witness)
            gave_up |= passes is None or tried == MAX_ROUNDINGS
            if tried == MAX_ROUNDINGS:
                break
        if gave_up:
            advice = "Rounding may explain that. To settle it, use values that are exact in binary"
            return Verdict("undecided", f"in exact arithmetic, {witness}. {advice}")
        return Verdict("wrong", witness)

    def _never_pruned(self, verdicts: dict[int, Verdict], reducts: list[Attributes]) -> set[int]:
        """Return the rows that rounding would excuse, if together they show no backward pass.

        Rounding can leave a superfluous attribute in a few rows, and on a coarse grid in many. So
        the rows must be too many in each usual float arithmetic. Equal rows count once.
        """
        algorithm = self.search
        if algorithm is None or not any(v.kind == "rounding" for v in verdicts.values()):
            return set()
        unpruned = set()
        for x, verdict in verdicts.items():
            row = self.table.enemy_distances(x)
            is_forward = is_forward_pass(row, reducts[x], algorithm, SEARCH_LIMIT // 10)
            if verdict.kind == "rounding" and is_forward:
                unpruned.add(x)
            elif verdict.kind in ("identical", "tie-break") and not is_forward:
                return set()  # this row shows a backward pass at work
        different = {self.table.cells[:, x].tobytes(): x for x in unpruned}.values()
        superfluous = [self.rounding.superfluous_in_floats(x, reducts[x]) for x in different]
        return unpruned if np.sum(superfluous, axis=0).min() >= MIN_UNPRUNED_ROWS else set()

    def _passes(self, row: EnemyDistances, R: Attributes, limit: int) -> bool | None:
        """Whether R is a reduct that the algorithm can reach, or None if the search gives up."""
        if why_no_reduct(row, R, self.naming):
            return False
        return self.search is None or is_reachable(row, R, self.search, limit)

    def _why_not_consistence(self, x: int, claimed: float) -> str:
        """Return a witness against a row's consistence degree, or "" if it is right."""
        exact = self.reference[x][1] + self.table.alpha
        if claimed == float(exact) or (
            isfinite(claimed) and abs(decimal(claimed) - exact) <= decimal(self.options.tolerance)
        ):
            return ""
        error, tolerance = abs(claimed - float(exact)), float(self.options.tolerance)
        if error < MAX_COLUMN_ERROR:
            cause = (
                f"yours is off by {error:.1e}, and the tolerance is {tolerance:.2g}. Are you using "
                "and printing every digit? 32 bits need a --tolerance of 1e-6 or more"
            )
        else:
            enemy = self.table.enemy_distances(x).nearest(range(len(self.table.names)))[1]
            cause = f"the nearest enemy is {self.naming.row(enemy)}" if enemy >= 0 else "no enemy"
            cause += " (Proposition 3.1)"
        return (
            f"the consistence degree is {claimed} in your answer, but the right value is "
            f"{format_degree(exact)}: {cause}"
        )

    def _by_class(self) -> list[int]:
        """Return all rows grouped by class, since `enemy_distances` is fastest in that order."""
        return [int(x) for x in np.argsort(self.table.labels, kind="stable")]

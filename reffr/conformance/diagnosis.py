"""Name the likely cause of a failure.

On one tiny table, many causes fit by chance. So a cause is named only if, once it is allowed for,
the implementation passes the failing table and many more.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice, product
from typing import Any

import numpy as np

from reffr.common.arrays import Floats, Ints, Mask
from reffr.conformance.alternatives import (
    as_flags,
    combinations_of,
    connective_changes,
    describe_changes,
    is_uninformative,
    relation_changes,
    robust_changes,
    weight_changes,
    with_changes,
)
from reffr.conformance.cases import Case, coarsened, generate_cases
from reffr.conformance.extremes import extreme_cases
from reffr.conformance.oracle.answers import TABLE_PARTS, RawAnswer, as_list
from reffr.conformance.oracle.approximations import UNIT
from reffr.conformance.oracle.comparison import Submission, approximations, claimed_degrees, compare
from reffr.conformance.oracle.exact_table import ExactTable
from reffr.conformance.oracle.options import CheckOptions
from reffr.conformance.oracle.verdict import NoAnswerError, Verdict

TRIALS = 200  # tables to confirm a cause on; with fewer, a reduct often fits σ with either ddof
TRIAL_ROWS, TRIAL_ATTRIBUTES = 12, 6  # the greatest size of those tables
MIN_FAILURES = 3  # failing tables that a cause must explain
LOOSE_TOLERANCE = 1e-3
SMALL_TABLE_CELLS = 30  # if a failing table will not shrink to this, its size is the likelier cause
_UNUSABLE = (NoAnswerError, TypeError, ValueError, LookupError)  # what a bad answer may raise
_BY_ROW = ("reducts", "consistence", "lower", "upper")
_ORDERS: dict[str, Callable[[Case], Ints]] = {
    "grouped by class": lambda case: np.argsort(case.labels, kind="stable"),
    "sorted by their values": lambda case: np.lexsort(case.steps.T[::-1]),
    "reversed": lambda case: np.arange(len(case.labels))[::-1],
}

Ask = Callable[[Case, CheckOptions], RawAnswer]  # gets the implementation's answer on a case
Repair = Callable[[Case, RawAnswer], RawAnswer]  # undoes a suspected mistake in an answer
Compare = Callable[[Submission, CheckOptions], Verdict]


def likely_cause(failing: Case, options: CheckOptions, ask: Ask) -> str:
    """Describe the first cause that the trials confirm, or return "" if there is none."""
    return next(_confirmed_causes(Trials(failing, options, ask), options), "")


class Trials:
    """The failing table and `TRIALS` more, with a cache of the implementation's answers."""

    def __init__(self, failing: Case, options: CheckOptions, ask: Ask) -> None:
        self.failing, self._ask = failing, ask
        more = generate_cases(
            replace(options.up_to(TRIAL_ROWS, TRIAL_ATTRIBUTES), tables=TRIALS, seed=1)
        )
        # The larger tables come first, since they soon rule out a wrong cause.
        self.cases = [failing, *reversed(list(more))]
        self._answers: dict[tuple[str, bool], RawAnswer] = {}
        failures = (case for case in self.cases if not self.passes(case, options))
        self.failures = len(list(islice(failures, MIN_FAILURES)))

    def confirm(
        self,
        options: CheckOptions,
        simplify: Callable[[Case], Case] | None = None,
        repair: Repair | None = None,
        min_failures: int = MIN_FAILURES,
        judge: Compare = compare,
    ) -> bool:
        """Whether at least `min_failures` tables failed, and all pass once a cause is allowed for.

        A cause is allowed for by other `options`, by a change to each table (`simplify`), by a
        change to each answer (`repair`), or by another `judge`.
        """
        if self.failures < min_failures:
            return False
        cases = map(simplify, self.cases) if simplify else self.cases
        return all(self.passes(c, options, repair, judge) for c in cases if c.is_allowed(options))

    def failing_degrees(self, options: CheckOptions, part: str) -> Floats:
        """Return the program's "lower" or "upper" approximations on the failing table."""
        submission = self.failing.submission(partial(self._answer, options=options))
        return claimed_degrees(approximations(submission, options), submission.answer, part)

    def passes(
        self,
        case: Case,
        options: CheckOptions,
        repair: Repair | None = None,
        judge: Compare = compare,
    ) -> bool:
        """Whether the implementation's answer on one table is not refuted."""
        try:
            submission = case.submission(partial(self._answer, options=options))
            if repair:
                submission = submission._replace(answer=repair(case, submission.answer))
            return judge(submission, options).kind != "wrong"
        except _UNUSABLE:
            return False

    def _answer(self, case: Case, options: CheckOptions) -> RawAnswer:
        key = case.key, options.scales
        if key not in self._answers:
            self._answers[key] = {}  # stays empty if asking raises, so a crash is not repeated
            self._answers[key] = self._ask(case, options)
        return self._answers[key]


def _confirmed_causes(trials: Trials, options: CheckOptions) -> Iterator[str]:
    """Yield a description of each cause that the trials confirm, the likeliest first."""
    if options.has_any(TABLE_PARTS):
        yield from _other_options(trials, options)
    elif options.has_any(("reducts", "consistence")):
        yield from _other_variant(trials, options)
    if "table_reduct" in options.parts:
        yield from _undeclared_min_gain(trials, options)
    # Under a variant, alpha 0 may leave a row one reduct, which hides other mistakes as well.
    if trials.failing.alpha and not options.is_variant:
        yield from _misused_alpha(trials, options)
    if "rules" in options.parts and not options.is_variant:
        yield from _covered_boundary(trials, options)
    yield from _common_mistakes(trials, options)
    if "lower" in options.parts:
        yield from _only_own_class(trials, options)
    if options.has_any(TABLE_PARTS):
        yield from _own_alpha(trials, options)
    if "rules" in options.parts and options.extraction == "forward":
        yield from _undeclared_batches(trials, options)
    yield from _too_many_rows(trials, options)


def _other_options(trials: Trials, options: CheckOptions) -> Iterator[str]:
    """Try other similarities, connectives and weights than the declared ones."""
    max_rows = max(len(case.labels) for case in trials.cases)
    choices = [
        *relation_changes(options),
        *connective_changes(options),
        weight_changes(options, max_rows),
    ]
    for changes in combinations_of(choices):
        other = with_changes(options, changes)
        if changes and not is_uninformative(other) and trials.confirm(other):
            yield describe_changes(options, changes)


def _other_variant(trials: Trials, options: CheckOptions) -> Iterator[str]:
    """Try the paper's answers with other similarities and aggregates than the declared ones."""
    for changes in combinations_of(relation_changes(options)):
        if changes and trials.confirm(with_changes(options, changes)):
            yield describe_changes(options, changes)


def _undeclared_batches(trials: Trials, options: CheckOptions) -> Iterator[str]:
    """Try Algorithm 5.2. Batches of one row allow every list that larger ones can give."""
    for delta in range(4):
        if trials.confirm(replace(options, extraction="batch", delta=delta)):
            flags = as_flags(extraction="batch", **({"delta": delta} if delta else {}))
            yield (
                "it keeps rules for uncovered rows, but not always the one that covers most. If it "
                f"works in batches, as Algorithm 5.2 does, give your beta, and say {flags}"
            )


def _own_alpha(trials: Trials, options: CheckOptions) -> Iterator[str]:
    """Try robust approximations with an alpha that the program fixes itself."""
    alphas = [0.01, 0.05, 0.1, 0.2]  # the usual ones, for answers that do not show their alpha
    with suppress(*_UNUSABLE):
        part = "lower" if "lower" in options.parts else "upper"
        claimed = trials.failing_degrees(options, part)
        alphas = [claimed.min() if part == "lower" else 1 - claimed.max()]
    relations = combinations_of(relation_changes(options))
    for changes, robust, alpha in product(relations, robust_changes(), alphas):
        other = with_changes(options, [*changes, robust])
        if 0 < alpha < 1 and trials.confirm(other, judge=partial(_compare_at_alpha, alpha)):
            advice = f"It uses its own alpha, {alpha:.6g}. Pass it the table's alpha, and say"
            yield describe_changes(options, [*changes, robust], advice)


def _compare_at_alpha(alpha: float, submission: Submission, options: CheckOptions) -> Verdict:
    return compare(submission._replace(alpha=Fraction(alpha)), options)


def _only_own_class(trials: Trials, options: CheckOptions) -> Iterator[str]:
    """Try reading the lower approximation as each row's degree in its own class."""

    def judge(submission: Submission, options: CheckOptions) -> Verdict:
        table = approximations(submission, options)
        lower, own = table.degrees("lower", table.C), as_list(submission.answer["lower"], "lower")
        lower[np.arange(len(lower)), table.labels] = np.reshape(own, len(lower))
        return compare(submission._replace(answer={**submission.answer, "lower": lower}), options)

    if trials.confirm(options, judge=judge):
        yield (
            "it gives each row's degree in its own class only, where lower needs every class. On "
            "the paper's definitions that is the consistence degree, so give it as consistence, "
            f"and say {as_flags(without='alpha')}"
        )


class _WithBoundary(ExactTable):
    """A table in which a rule also covers the rows that are exactly at its radius."""

    def covered(self, x: int, B: Sequence[int], radius: Fraction) -> Mask:
        return super().covered(x, B, radius + Fraction(1, 2 * UNIT))


class _WithBoundaryInClass(_WithBoundary):
    """A table in which a rule covers such rows only if they are of its class."""

    def covered(self, x: int, B: Sequence[int], radius: Fraction) -> Mask:
        return np.asarray(super().covered(x, B, radius) & (self.labels == self.labels[x]))


def _covered_boundary(trials: Trials, options: CheckOptions) -> Iterator[str]:
    """Try <= for < in covering."""
    for table_type in (_WithBoundary, _WithBoundaryInClass):
        if trials.confirm(options, judge=partial(compare, table_type=table_type)):
            yield (
                "it has <= for < in covering. A rule covers a row only if their distance is below "
                "the consistence degree, and not if the two are equal"
            )


def _too_many_rows(trials: Trials, options: CheckOptions) -> Iterator[str]:
    """Try the whole check again on tables with fewer rows than a large failing one."""
    rows = len(trials.failing.labels) - 1
    if rows < TRIAL_ROWS or trials.failures > 1:
        return
    fewer = options.up_to(rows, options.max_attributes)
    if all(trials.passes(case, fewer) for case in [*generate_cases(fewer), *extreme_cases(fewer)]):
        yield (
            f"it passes on tables of up to {rows} rows, so look for a limit, such as weights on "
            f"the k nearest rows only. If that is meant, say {as_flags(max_rows=rows)}"
        )


def _undeclared_min_gain(trials: Trials, options: CheckOptions) -> Iterator[str]:
    """Try letting QuickReduct stop at a small gain. Tiny gains are rare, so one failure will do."""
    for gain in (1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1):
        min_failures = 1 if gain <= 1e-3 else MIN_FAILURES
        if trials.confirm(replace(options, min_gain=gain), min_failures=min_failures):
            yield (
                f"it has a least gain: it is right if it may stop at a gain of up to {gain:g}. "
                f"Declare yours, or say {as_flags(min_gain=gain)}"
            )


def _misused_alpha(trials: Trials, options: CheckOptions) -> Iterator[str]:
    """Try the same tables with alpha 0."""
    no_rules = replace(options, parts=tuple(part for part in options.parts if part != "rules"))
    only_rules_fail = "rules" in options.parts and trials.confirm(no_rules, min_failures=0)
    if not trials.confirm(options, simplify=lambda case: case._replace(alpha=0)):
        return
    if only_rules_fail:
        yield (
            "its rules are right only where alpha is 0. The authors' program leaves alpha out of "
            "the distance in covering, so that a rule reaches too far (docs/errata.md, item 5)"
        )
    else:
        yield (
            "it is right where alpha is 0. Alpha belongs in every distance and degree, up to 1. "
            f"If it takes no alpha, say {as_flags(without='alpha')}"
        )


def _common_mistakes(trials: Trials, options: CheckOptions) -> Iterator[str]:
    """Try mistakes in scaling, indices, row order and precision."""
    if options.scales and trials.confirm(replace(options, scales=False)):
        yield (
            "it is right where every column spans 0 to 1, so it does no scaling, or not min-max. "
            f"If that is meant, say {as_flags(scales=False)}"
        )
    if trials.confirm(options, repair=_from_zero):
        yield "its indices count from 1, and must count from 0"
    for order in _ORDERS:
        if trials.confirm(options, repair=partial(_in_table_order, order)):
            yield f"its rows come in another order, {order}, and must come in the table's"
    epsilon = "look for an epsilon in a comparison or a division, or for too few digits"
    has_degrees = not {"reducts", "rules", "table_reduct"} >= set(options.parts)
    if has_degrees and trials.confirm(replace(options, tolerance=LOOSE_TOLERANCE)):
        flags = as_flags(tolerance=LOOSE_TOLERANCE)
        yield f"it is right to within {LOOSE_TOLERANCE}, so {epsilon}. To allow that, say {flags}"
    steps = trials.failing.steps
    if (coarsened(trials.failing).steps != steps).any() and steps.size <= SMALL_TABLE_CELLS:
        if trials.confirm(options, simplify=coarsened):
            yield f"it is right where no distances nearly tie, so {epsilon}"


def _from_zero(case: Case, given: RawAnswer) -> RawAnswer:
    """Return the answer with each index lowered by 1."""

    def lowered(indices: Any) -> list[Any]:
        return [i - 1 for i in as_list(indices, "indices")]

    repaired = {part: lowered(given[part]) for part in ("rules", "table_reduct") if part in given}
    if "reducts" in given:
        repaired["reducts"] = list(map(lowered, as_list(given["reducts"], "reducts")))
    return {**given, **repaired}


def _in_table_order(order: str, case: Case, given: RawAnswer) -> RawAnswer:
    """Return the answer with its rows in the table's order, supposing that they came in `order`."""
    places = np.argsort(_ORDERS[order](case)).tolist()
    lists = {part: as_list(given[part], part) for part in _BY_ROW if part in given}
    return {**given, **{part: [own[i] for i in places] for part, own in lists.items()}}

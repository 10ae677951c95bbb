"""Judge a rule set from Algorithm A.1, A.2, A.3 or 5.2, given the rows that each rule covers.

A set of rows is an integer used as a bitset. A contradicted row's rule covers nothing. Each
function that returns `str | None` returns a witness, or None if it finds nothing wrong.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from operator import and_, or_
from typing import NamedTuple

from reffr.conformance.oracle.answers import Naming
from reffr.conformance.oracle.batches import Remaining, rules_explained
from reffr.conformance.oracle.options import EXTRACTIONS, CheckOptions


class Covers(NamedTuple):
    """For each row's rule, the rows that it surely covers and the rows that it may cover.

    The two differ only where rounding or an unknown reduct leaves doubt, and any doubt is settled
    in the program's favour. `why_missed` gives the end of a witness that a row is not covered.
    """

    surely: Sequence[int]
    maybe: Sequence[int]
    why_missed: Callable[[int], str] = lambda _: ""


Cover = tuple[int, int]  # the rows that one rule surely covers, and those that it may cover


def can_choose_covers(
    choices: list[list[Cover]], rules: Sequence[int], fits: Callable[[Covers], bool], limit: int
) -> bool | None:
    """Whether one cover can be chosen for each row so that `fits`, or None after `limit` tries.

    The rows are settled one at a time, those of the kept `rules` first. A row that is not settled
    surely covers what all its choices do, and may cover what any does.
    """
    bounds = [
        (reduce(and_, (c[0] for c in own)), reduce(or_, (c[1] for c in own))) for own in choices
    ]
    unsettled = [x for x in dict.fromkeys([*rules, *range(len(choices))]) if len(choices[x]) > 1]
    stack: list[tuple[Cover, ...]] = [()]
    for _ in range(limit):
        chosen = stack.pop()
        settled = dict(zip(unsettled, chosen))
        surely, maybe = zip(*(settled.get(x, own) for x, own in enumerate(bounds)))
        if fits(Covers(surely, maybe)):
            if len(chosen) == len(unsettled):
                return True
            stack += [(*chosen, cover) for cover in choices[unsettled[len(chosen)]]]
        if not stack:
            return False
    return None


def why_not_extracted(
    covers: Covers, rules: Sequence[int], options: CheckOptions, strictness: str, naming: Naming
) -> str | None:
    """Return a witness that the extraction cannot keep exactly the rules of the rows `rules`."""
    extraction = options.extraction
    for i, x in enumerate(rules):
        if not covers.maybe[x]:
            return f"{naming.row(x)} is contradicted, so it has no rule to keep"
        if x in rules[:i]:
            return f"the rule of {naming.row(x)} is listed twice"
    if extraction == "forward":
        witness = _uncovered(covers, rules, naming)
        if witness is None and strictness != "valid":
            witness = _not_greedy(covers, rules, strictness == "identical", naming)
    elif extraction == "batch":
        witness = _not_in_batches(covers, rules, options, strictness != "valid", naming)
    else:
        witness = (_not_lem2 if extraction == "lem2" else _not_vc_domle)(covers, rules, naming)
        if witness is None and strictness == "identical":
            witness = _not_in_row_order(covers.surely, rules, extraction, naming)
    return witness and f"{witness} (Algorithm {EXTRACTIONS[extraction]})"


def _not_greedy(covers: Covers, rules: Sequence[int], lowest: bool, naming: Naming) -> str | None:
    """Return a witness that some step of Algorithm A.1 did not take the rule that covers most.

    It compares an upper bound on the chosen rule's cover degree with a lower bound on each other's.
    If `lowest`, a tie must go to the lowest row.
    """
    maybe_left = surely_left = -1  # -1 has every bit set, so all rows are left
    to_come = sum(1 << x for x in rules)
    for step, x in enumerate(rules, 1):
        if not maybe_left >> x & 1:
            return f"at step {step}, the rule of {naming.row(x)} is already covered, and so deleted"
        # A row whose own rule is chosen later shows that the rules before it did not cover it.
        left = surely_left | (to_come & maybe_left)
        degrees = {
            y: (bits & left).bit_count() for y, bits in enumerate(covers.surely) if left >> y & 1
        }
        to_come &= ~(1 << x)
        own = (covers.maybe[x] & maybe_left & ~(to_come & ~covers.surely[x])).bit_count()
        best = max(degrees, key=degrees.__getitem__)
        if own < degrees[best] or (lowest and x != best):
            other = f"The right choice, that of {naming.row(best)}, has {degrees[best]}"
            if own == degrees[best]:
                other = f"So has ours, that of {naming.row(best)}: we give a tie to the lowest row"
            return (
                f"at step {step}, your choice, the rule of {naming.row(x)}, has cover degree "
                f"{own}. {other}"
            )
        maybe_left &= ~covers.surely[x]
        surely_left &= ~covers.maybe[x]
    return None


def _not_in_batches(
    covers: Covers, rules: Sequence[int], options: CheckOptions, in_order: bool, naming: Naming
) -> str | None:
    """Return a witness that no shuffle leads Algorithm 5.2 to these rules.

    Unless `in_order`, it is enough that no rule is left whose cover degree is above δ.
    """
    steps, beta, delta = [], Fraction(str(options.beta)), options.delta
    surely_left = maybe_left = (1 << len(covers.surely)) - 1
    for step, x in enumerate(rules if in_order else (), 1):
        rule = f"at step {step}, the rule of {naming.row(x)}"
        if not maybe_left >> x & 1:
            return f"{rule} is already covered, and so deleted"
        own = (covers.maybe[x] & maybe_left).bit_count()
        if own <= delta:
            return f"{rule} has cover degree {own}, which is not above delta, {delta}"
        weak, better = ~_above(covers, surely_left, delta), _above(covers, surely_left, own)
        steps.append(Remaining(surely_left, maybe_left, weak, better))
        surely_left, maybe_left = surely_left & ~covers.maybe[x], maybe_left & ~covers.surely[x]
    surely_left &= ~_union(covers.maybe, rules)
    if missed := _above(covers, surely_left, delta):
        y = _lowest(missed)
        worth = f", whose own rule has a cover degree above delta, {delta}" * (delta > 0)
        return f"no kept rule covers {naming.row(y)}{worth}{covers.why_missed(y)}"
    steps.append(Remaining(surely_left, maybe_left, weak=-1, better=0))
    if in_order and (done := rules_explained(steps, rules, beta)) < len(rules):
        return (
            f"at step {done + 1}, no shuffle leads to the rule of {naming.row(rules[done])}: with "
            f"beta {float(beta):g}, each batch that holds it gives other rules than yours"
        )
    return None


def _above(covers: Covers, left: int, degree: int) -> int:
    """Return the rows of `left` whose rules surely cover more than `degree` of those rows."""
    rules = enumerate(covers.surely)
    return left & sum(1 << y for y, bits in rules if (bits & left).bit_count() > degree)


def _not_lem2(covers: Covers, rules: Sequence[int], naming: Naming) -> str | None:
    """Return a witness that no order of visits leads Algorithm A.2 to these rules.

    Some order does if no kept rule covers the row of another, and every other row is reached from a
    kept rule by a chain of rules, each of which covers the row of the next.
    """
    kept = sum(1 << x for x in rules)
    for x in rules:
        others = covers.surely[x] & kept & ~(1 << x)
        if others:
            other = naming.row(_lowest(others))
            return f"the rule of {other} is kept, though that of {naming.row(x)} covers it"
    reached, grown = 0, kept
    while grown != reached:
        fresh = [y for y in range(len(covers.maybe)) if (grown & ~reached) >> y & 1]
        reached, grown = grown, grown | _union(covers.maybe, fresh)
    for x, bits in enumerate(covers.surely):
        if bits and not reached >> x & 1:
            return (
                f"the rule of {naming.row(x)} is deleted, but no remaining rule can have covered it"
            )
    return None


def _not_vc_domle(covers: Covers, rules: Sequence[int], naming: Naming) -> str | None:
    """Return a witness that no order of visits leads Algorithm A.3 to these rules.

    Some order does if the rules cover every row and none of them is redundant.
    """
    once = twice = 0
    for x in rules:
        once, twice = once | covers.surely[x], twice | (once & covers.surely[x])
    for x in rules:
        by_others = twice | (once & ~covers.surely[x])
        if not covers.maybe[x] & ~by_others:
            return f"the rule of {naming.row(x)} covers nothing that the other kept rules do not"
    return _uncovered(covers, rules, naming)


def _not_in_row_order(
    covers: Sequence[int], rules: Sequence[int], extraction: str, naming: Naming
) -> str | None:
    """Return a witness that visiting the rules in row order keeps a different set of rules."""
    later = [0] * (len(covers) + 1)
    for x in reversed(range(len(covers))):
        later[x] = later[x + 1] | covers[x]
    earlier, kept = 0, set(rules)
    for x, bits in enumerate(covers):
        needed = bool((bits & 1 << x if extraction == "lem2" else bits) & ~(earlier | later[x + 1]))
        if needed != (x in kept):
            yours, right = ("delete", "kept") if needed else ("keep", "deleted")
            return (
                f"you {yours} the rule of {naming.row(x)}, but visited in row order it is {right}"
            )
        earlier |= bits if needed else 0
    return None


def _uncovered(covers: Covers, rules: Sequence[int], naming: Naming) -> str | None:
    """Return a witness that no kept rule covers some row that is not contradicted."""
    uncontradicted = sum(1 << x for x, bits in enumerate(covers.surely) if bits)
    missed = uncontradicted & ~_union(covers.maybe, rules)
    y = _lowest(missed)
    return f"no kept rule covers {naming.row(y)}{covers.why_missed(y)}" if missed else None


def _union(covers: Sequence[int], rules: Iterable[int]) -> int:
    """Return the rows that any of the rules covers."""
    return reduce(or_, (covers[x] for x in rules), 0)


def _lowest(bits: int) -> int:
    """Return the lowest row in a bitset."""
    return (bits & -bits).bit_length() - 1

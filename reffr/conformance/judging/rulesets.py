"""The judge of a rule set from Algorithm A.1, A.2 or A.3, given what each row's rule covers.

Sets of rows are the bits of integers. A contradicted row's rule covers nothing.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from reffr.conformance.judging.reducts import Words

EXTRACTIONS = {"forward": "A.1", "lem2": "A.2", "vc-domle": "A.3"}


class Covers(NamedTuple):
    """For each row's rule, the rows that it covers.

    The two differ only where rounding leaves doubt, and the program gets the benefit of it.
    """

    surely: Sequence[int]
    maybe: Sequence[int]


def why_not_extracted(
    covers: Covers, rules: Sequence[int], extraction: str, strictness: str, words: Words
) -> str | None:
    """A witness that the extraction cannot keep the rules of those rows, or None if it can."""
    for i, x in enumerate(rules):
        if not covers.maybe[x]:
            return f"{words.row(x)} is contradicted, so it has no rule to keep"
        if x in rules[:i]:
            return f"the rule of {words.row(x)} is listed twice"
    if extraction == "forward":
        witness = _uncovered(covers, rules, words)
        if witness is None and strictness != "valid":
            witness = _not_greedy(covers, rules, strictness == "identical", words)
    else:
        witness = (_not_lem2 if extraction == "lem2" else _not_vc_domle)(covers, rules, words)
        if witness is None and strictness == "identical":
            witness = _not_in_row_order(covers.surely, rules, extraction, words)
    return witness and f"{witness} (Algorithm {EXTRACTIONS[extraction]})"


def _not_greedy(covers: Covers, rules: Sequence[int], lowest: bool, words: Words) -> str | None:
    """A witness that some step of Algorithm A.1 did not take the rule that covers most.

    It sets the most that the chosen rule may gain against the least that another must.
    lowest: whether a tie must go to the lowest row
    """
    maybe_left = surely_left = -1  # which has every bit set
    to_come = sum(1 << x for x in rules)
    for step, x in enumerate(rules, 1):
        if not maybe_left >> x & 1:
            return f"at step {step}, the rule of {words.row(x)} is already covered, and so deleted"
        # A row whose own rule is chosen later shows that the rules before it did not cover it.
        left = surely_left | (to_come & maybe_left)
        degrees = {
            y: (bits & left).bit_count() for y, bits in enumerate(covers.surely) if left >> y & 1
        }
        to_come &= ~(1 << x)
        own = (covers.maybe[x] & maybe_left & ~(to_come & ~covers.surely[x])).bit_count()
        best = max(degrees, key=degrees.__getitem__)
        if own < degrees[best] or (lowest and x != best):
            return (
                f"at step {step}, your choice, the rule of {words.row(x)}, has cover degree {own}. "
                f"The right choice, that of {words.row(best)}, has {degrees[best]}"
            )
        maybe_left &= ~covers.surely[x]
        surely_left &= ~covers.maybe[x]
    return None


def _not_lem2(covers: Covers, rules: Sequence[int], words: Words) -> str | None:
    """A witness that no order of visits leads Algorithm A.2 to these rules.

    Some order does if none of them covers another, and chains of covers reach the rest.
    """
    kept = sum(1 << x for x in rules)
    for x in rules:
        others = covers.surely[x] & kept & ~(1 << x)
        if others:
            other = words.row(_lowest(others))
            return f"the rule of {other} is kept, though that of {words.row(x)} covers it"
    reached, grown = 0, kept
    while grown != reached:
        fresh = [y for y in range(len(covers.maybe)) if (grown & ~reached) >> y & 1]
        reached, grown = grown, grown | _union(covers.maybe, fresh)
    for x, bits in enumerate(covers.surely):
        if bits and not reached >> x & 1:
            return (
                f"the rule of {words.row(x)} is deleted, but no remaining rule can have covered it"
            )
    return None


def _not_vc_domle(covers: Covers, rules: Sequence[int], words: Words) -> str | None:
    """A witness that no order of visits leads Algorithm A.3 to these rules.

    Some order does if they cover everything, with none to spare.
    """
    once = twice = 0
    for x in rules:
        once, twice = once | covers.surely[x], twice | (once & covers.surely[x])
    for x in rules:
        by_others = twice | (once & ~covers.surely[x])
        if not covers.maybe[x] & ~by_others:
            return f"the rule of {words.row(x)} covers nothing that the other kept rules do not"
    return _uncovered(covers, rules, words)


def _not_in_row_order(
    covers: Sequence[int], rules: Sequence[int], extraction: str, words: Words
) -> str | None:
    """A witness that visiting the rules in row order keeps others than these."""
    later = [0] * (len(covers) + 1)
    for x in reversed(range(len(covers))):
        later[x] = later[x + 1] | covers[x]
    earlier, kept = 0, set(rules)
    for x, bits in enumerate(covers):
        needed = bool((bits & 1 << x if extraction == "lem2" else bits) & ~(earlier | later[x + 1]))
        if needed != (x in kept):
            yours, right = ("delete", "kept") if needed else ("keep", "deleted")
            return f"you {yours} the rule of {words.row(x)}, but visited in row order it is {right}"
        earlier |= bits if needed else 0
    return None


def _uncovered(covers: Covers, rules: Sequence[int], words: Words) -> str | None:
    """A witness that the rules leave out a row which has a rule of its own."""
    uncontradicted = sum(1 << x for x, bits in enumerate(covers.surely) if bits)
    missed = uncontradicted & ~_union(covers.maybe, rules)
    return f"no kept rule covers {words.row(_lowest(missed))}" if missed else None


def _union(covers: Sequence[int], rules: Iterable[int]) -> int:
    """The rows that any of the rules covers."""
    return reduce(or_, (covers[x] for x in rules), 0)


def _lowest(bits: int) -> int:
    """The lowest row in a set."""
    return (bits & -bits).bit_length() - 1

"""The judge of a rule set from Algorithm A.1, A.2 or A.3, given what each row's rule covers.

Covers are the bits of integers. A contradicted row's rule covers nothing.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_

from reffr.conformance.judging.reducts import Words

EXTRACTIONS = {"forward": "A.1", "lem2": "A.2", "vc-domle": "A.3"}


def why_not_extracted(
    covers: Sequence[int], rules: Sequence[int], extraction: str, strictness: str, words: Words
) -> str | None:
    for i, x in enumerate(rules):
        if not covers[x]:
            return f"{words.row(x)} is contradicted, so it has no rule to keep"
        if x in rules[:i]:
            return f"the rule of {words.row(x)} is listed twice"
    if extraction == "forward":
        witness = _uncovered(covers, _union(covers, rules), words)
        if witness is None and strictness != "valid":
            witness = _not_greedy(covers, rules, strictness == "identical", words)
    else:
        witness = (_not_lem2 if extraction == "lem2" else _not_vc_domle)(covers, rules, words)
        if witness is None and strictness == "identical":
            witness = _not_in_row_order(covers, rules, extraction, words)
    return witness and f"{witness} (Algorithm {EXTRACTIONS[extraction]})"


def _not_greedy(
    covers: Sequence[int], rules: Sequence[int], lowest: bool, words: Words
) -> str | None:
    left = -1
    for step, x in enumerate(rules, 1):
        if not left >> x & 1:
            return f"at step {step}, the rule of {words.row(x)} is already covered, and so deleted"
        degrees = {y: (bits & left).bit_count() for y, bits in enumerate(covers) if left >> y & 1}
        best = max(degrees, key=degrees.__getitem__)
        if degrees[x] < degrees[best] or (lowest and x != best):
            return (
                f"at step {step}, the rule of {words.row(x)} has cover degree {degrees[x]} "
                f"and that of {words.row(best)} has {degrees[best]}"
            )
        left &= ~covers[x]
    return None


def _not_lem2(covers: Sequence[int], rules: Sequence[int], words: Words) -> str | None:
    """Some order of visits gives these rules if none covers another, and chains reach the rest."""
    kept = sum(1 << x for x in rules)
    for x in rules:
        if others := covers[x] & kept & ~(1 << x):
            other = words.row(_lowest(others))
            return f"the rule of {other} is kept, though that of {words.row(x)} covers it"
    reached, grown = 0, kept
    while grown != reached:
        fresh = [y for y in range(len(covers)) if (grown & ~reached) >> y & 1]
        reached, grown = grown, grown | _union(covers, fresh)
    for x, bits in enumerate(covers):
        if bits and not reached >> x & 1:
            return (
                f"the rule of {words.row(x)} is deleted, but no remaining rule can have covered it"
            )
    return None


def _not_vc_domle(covers: Sequence[int], rules: Sequence[int], words: Words) -> str | None:
    """Some order of visits gives these rules if they cover everything, with none to spare."""
    once = twice = 0
    for x in rules:
        once, twice = once | covers[x], twice | (once & covers[x])
    for x in rules:
        if not covers[x] & ~twice:
            return f"the rule of {words.row(x)} covers nothing that the other kept rules do not"
    return _uncovered(covers, once, words)


def _not_in_row_order(
    covers: Sequence[int], rules: Sequence[int], extraction: str, words: Words
) -> str | None:
    later = [0] * (len(covers) + 1)
    for x in reversed(range(len(covers))):
        later[x] = later[x + 1] | covers[x]
    earlier, kept = 0, set(rules)
    for x, bits in enumerate(covers):
        needed = bool((bits & 1 << x if extraction == "lem2" else bits) & ~(earlier | later[x + 1]))
        if needed != (x in kept):
            fate = "kept" if needed else "deleted"
            return f"visited in row order, the rule of {words.row(x)} is {fate}"
        earlier |= bits if needed else 0
    return None


def _uncovered(covers: Sequence[int], covered: int, words: Words) -> str | None:
    missed = sum(1 << x for x, bits in enumerate(covers) if bits) & ~covered
    return f"no kept rule covers {words.row(_lowest(missed))}" if missed else None


def _union(covers: Sequence[int], rules: Iterable[int]) -> int:
    return reduce(or_, (covers[x] for x in rules), 0)


def _lowest(bits: int) -> int:
    return (bits & -bits).bit_length() - 1

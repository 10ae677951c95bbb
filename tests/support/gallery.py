"""Implementations as others might write them: one program, with a switch for each variation."""

from functools import cache
from random import Random

import numpy as np

# Each mistake, with the part of the answer in which it shows and what the program claims to be.
MISTAKES = {
    "no-backward-pass": {},
    "backward-pass-stops-at-first-deletion": {},
    "backward-pass-tests-the-full-set": {},
    "backward-pass-skips-after-deletion": {},
    "stops-at-zero-gain": {},
    "strict-discernibility": {},
    "euclidean-distance": {},
    "signed-difference": {},
    "ranks-attributes-once": {},
    "dvr-called-cvr": {},
    "sig2-without-the-cap": {"strictness": "identical"},
    "alpha-not-capped": {},
    "alpha-on-one-side": {},
    "epsilon": {},
    "half-floats": {},
    "skips-contradicting-enemies": {},
    "two-classes-only": {},
    "radius-from-the-key-set": {},
    "64-bit-mask": {},
    "first-256-rows": {},
    "at-most-four-attributes": {},
    "no-enemy-gives-zero": {},
    "cover-includes-the-boundary": {},
    "cover-includes-the-boundary in-its-class": {},
    "cover-without-alpha": {},
    "cover-degrees-not-updated": {},
    "8-bit-cover-degree": {},
    "dvr-without-core": {"algorithm": "dvr"},
    "lem2-deleted-rules-cover": {"extraction": "lem2"},
    "vc-domle-tests-only-the-row": {"extraction": "vc-domle"},
}
ONLY_ON_LARGER_TABLES = {
    "64-bit-mask",
    "first-256-rows",
    "at-most-four-attributes",
    "8-bit-cover-degree",
}
ONLY_ON_DEGENERATE_TABLES = {
    "skips-contradicting-enemies": ("contradictions",),
    "no-enemy-gives-zero": ("one-class",),
}
STYLES = {
    "plain": {},
    "last-of-ties": {},
    "random-ties": {},
    "backward-from-the-end": {},
    "single-floats": {},
    "dvr last-of-ties": {"algorithm": "dvr"},
    "dvr-called-cvr random-ties": {"strictness": "valid"},
    "lem2 random-ties": {"extraction": "lem2"},
    "vc-domle last-of-ties": {"extraction": "vc-domle"},
    "lem2 backward-from-the-end": {"extraction": "lem2"},
    "vc-domle backward-from-the-end": {"extraction": "vc-domle"},
}


class Implementation:
    def __init__(self, name):
        self.name, self.last = name, None

    def __call__(self, switch):
        return switch in self.name.split()

    def functions(self):
        return {
            part: lambda *table, part=part: self.answer(*table)[part]
            for part in ("reducts", "consistence", "rules")
        }

    def answer(self, values, labels, alpha):
        key = (values.tolist(), labels.tolist(), alpha)
        if self.last is None or self.last[0] != key:
            self.random = Random(0)
            values = values.astype(
                "f2" if self("half-floats") else "f4" if self("single-floats") else "f8"
            )
            reducts, degrees, covers = zip(
                *(self.row(values, labels, alpha, x) for x in range(len(labels)))
            )
            self.last = (
                key,
                {"reducts": reducts, "consistence": degrees, "rules": self.extract(covers)},
            )
        return self.last[1]

    def pick(self, scores):
        best = max(scores.values())
        ties = [key for key, score in scores.items() if score == best]
        return self.random.choice(ties) if self("random-ties") else ties[-self("last-of-ties")]

    def row(self, values, labels, alpha, x):
        gaps = values - values[x] if self("signed-difference") else abs(values - values[x])
        if self("similarity"):
            gaps = 1 - (1 - gaps)
        enemy = labels != labels[x]
        if self("two-classes-only"):
            enemy = (labels > 0) != (labels[x] > 0)
        if self("skips-contradicting-enemies"):
            enemy &= gaps.any(axis=1)
        if self("first-256-rows"):
            enemy[256:] = False
        C = list(range(values.shape[1]))

        def d(B):
            return on(tuple(B))

        @cache
        def on(B):
            part = gaps[:, B]
            distance = (
                np.sqrt((part**2).sum(axis=1))
                if self("euclidean-distance")
                else part.max(axis=1, initial=0)
            )
            if self("alpha-on-one-side") and len(B) < len(C):
                return distance
            return distance + alpha if self("alpha-not-capped") else np.minimum(1, distance + alpha)

        def con(B, among=enemy):
            return d(B)[among].min() if among.any() else 0 if self("no-enemy-gives-zero") else 1

        target = con(C)
        if self("radius-from-the-key-set"):
            target = con(C, enemy & (d([0]) < target))

        def key(B):
            if self("strict-discernibility"):
                return enemy & (d(B) <= target)
            return enemy & (d(B) < target - 1e-4 * self("epsilon"))

        B = []
        by_count = self.name.startswith("dvr")
        if by_count and not self("dvr-without-core"):
            alone = np.array([enemy & ~key([a]) for a in C])
            B = [a for a in C if (alone[a] & (alone.sum(axis=0) == 1)).any()]
        while key(B).any() and len(B) < (
            min(4, len(C)) if self("at-most-four-attributes") else len(C)
        ):
            base = [] if self("ranks-attributes-once") else B
            among = key(B) if self("sig2-without-the-cap") else enemy
            scores = {
                a: -key([*B, a]).sum() if by_count else con([*base, a], among)
                for a in C
                if a not in B
            }
            if self("stops-at-zero-gain") and max(scores.values()) == con(B):
                break
            B.append(self.pick(scores))
        B = self.backward(B, lambda rest: not key(rest).any())
        if self("64-bit-mask"):
            B = list({a % 64 for a in B})
        inside = (
            d(B) <= target
            if self("cover-includes-the-boundary") and target > alpha
            else d(B) < target
        )
        if self("in-its-class"):
            inside &= ~enemy
        if self("cover-without-alpha"):
            inside = gaps[:, B].max(axis=1, initial=0) < target
        return B, target, set(np.flatnonzero(inside).tolist())

    def backward(self, P, suffices):
        if self("no-backward-pass"):
            return P
        if self("backward-pass-tests-the-full-set"):
            return [b for b in P if not suffices([a for a in P if a != b])]
        B = P[::-1] if self("backward-from-the-end") else P[:]
        for b in B if self("backward-pass-skips-after-deletion") else B[:]:
            if suffices([a for a in B if a != b]):
                B.remove(b)
                if self("backward-pass-stops-at-first-deletion"):
                    break
        return B

    def extract(self, covers):
        rules = [x for x, cover in enumerate(covers) if x in cover]
        if self.name.startswith(("lem2", "vc-domle")):
            kept = set(rules)
            for x in rules[::-1] if self("backward-from-the-end") else rules:
                others = set(rules if self("lem2-deleted-rules-cover") else kept) - {x}
                needed = covers[x] if self("vc-domle") else {x}
                if all(any(z in covers[y] for y in others) for z in needed):
                    kept.remove(x)
            return sorted(kept)
        chosen, covered = [], set()
        while rules:
            done = set() if self("cover-degrees-not-updated") else covered
            limit = 256 if self("8-bit-cover-degree") else 10**9
            chosen.append(self.pick({x: len(covers[x] - done) % limit for x in rules}))
            covered |= covers[chosen[-1]]
            rules = [x for x in rules if x not in covered]
        return chosen

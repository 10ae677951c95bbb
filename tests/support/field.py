"""Programs for approximations and QuickReduct, written in floats as libraries write them.

As in `gallery`, there is one program with a switch for each variation.
"""

import numpy as np

from tests.support.connectives import falling


def first_three(n):
    weights = np.zeros(n)
    weights[:3] = [5, 3, 2][:n]
    return weights / weights.sum()


SIGMA = {"similarity": "sigma", "aggregate": "lukasiewicz"}
DEGREES, REDUCT = ("lower", "upper", "dependency"), ("table_reduct",)
EVERYTHING = (*DEGREES, *REDUCT)

# For each program, what it answers and what it declares.
CORRECT = {
    "sigma lukasiewicz": (EVERYTHING, SIGMA),
    "sigma lukasiewicz by-n standardises": (EVERYTHING, {**SIGMA, "ddof": 0}),
    "sigma lukasiewicz two-slopes": (EVERYTHING, SIGMA),
    "sigma lukasiewicz two-slopes backward-pass": (REDUCT, {**SIGMA, "strictness": "valid"}),
    "sigma lukasiewicz standardises": (REDUCT, {**SIGMA, "strictness": "identical"}),
    "sigma lukasiewicz while-it-gains": (REDUCT, SIGMA),
    "sigma lukasiewicz single-floats": (EVERYTHING, {**SIGMA, "tolerance": 1e-5}),
    "sigma lukasiewicz own-relation": (("relation", *EVERYTHING), {}),
    "sigma goedel standardises": (EVERYTHING, {"similarity": "sigma", "implicator": "goedel"}),
    "equality": (EVERYTHING, {"similarity": "equality"}),
    "equality last-of-ties": (REDUCT, {"similarity": "equality"}),
    "last-of-ties": (REDUCT, {}),
    "robust": (DEGREES, {"robust": True}),
    "mean": (EVERYTHING, {"aggregate": "mean"}),
    "product": (EVERYTHING, {"aggregate": "product"}),
    "single-floats": (REDUCT, {"tolerance": 1e-6}),
    "takes-a-first": (REDUCT, {}),
    "while-it-gains backward-pass": (REDUCT, {}),
    "least-gain": (REDUCT, {"min_gain": 5e-6}),
    "sigma lukasiewicz least-gain takes-a-first": (REDUCT, {**SIGMA, "min_gain": 5e-6}),
    "large-least-gain": (REDUCT, {"min_gain": 0.05, "strictness": "identical"}),
    "owa": (EVERYTHING, {"weights": falling}),
    "owa own-class others": (EVERYTHING, {"weights": "linear", "among": "others"}),
    "owa enemies first-three": (EVERYTHING, {"weights": first_three, "among": "enemies"}),
    "others": (EVERYTHING, {"among": "others"}),
}
# The same for programs that are slightly wrong, with the text that the likely cause must contain.
NEAR_MISSES = {
    "one-too-many": (REDUCT, {}, ""),
    "one-too-many product": (REDUCT, {"aggregate": "product", "tolerance": 1e-3}, ""),
    "one-too-many sigma lukasiewicz": (REDUCT, SIGMA, ""),
    "one-too-many sigma lukasiewicz own-relation": (("relation", *REDUCT), {}, ""),
    "one-too-many owa": (REDUCT, {"weights": "linear"}, ""),
    "takes-the-worst sigma lukasiewicz": (REDUCT, SIGMA, ""),
    # It has no backward pass. With σ, rounding excuses most of the attributes that it could spare.
    "sigma lukasiewicz": (REDUCT, {**SIGMA, "strictness": "valid", "tables": 1500}, ""),
    "least-gain": (REDUCT, {"tolerance": 1e-3}, "least gain"),
    "large-least-gain": (REDUCT, {"min_gain": 5e-6}, "a gain of up to 0.1"),
    "sigma": (DEGREES, {}, "this is the sigma (σ, ddof 1) similarity; you declared linear"),
    "sigma lukasiewicz by-n": (DEGREES, SIGMA, "ddof 0) similarity; you declared sigma"),
    "sigma by-n lukasiewicz": (REDUCT, {}, "ddof 0) similarity and the Łukasiewicz aggregate"),
    "sigma by-variance": (DEGREES, {"similarity": "sigma"}, ""),
    "owa": (DEGREES, {}, "with linear weights among all; you declared no weights"),
    "owa others": (DEGREES, {"weights": falling}, "with your weights among others"),
    "owa enemies first-three": (("lower",), {}, ""),
    "owa enemies unsorted": (DEGREES, {"weights": falling, "among": "enemies"}, ""),
    "owa reversed": (("upper",), {"weights": falling}, ""),
    "equality": (DEGREES, {}, '--similarity equality (in Python, similarity="equality")'),
    "equality last-of-ties": (REDUCT, {}, "--similarity equality"),
    "robust own-alpha": (DEGREES, {}, "alpha, 0.05. Pass it the table's alpha, and say --robust"),
    "robust own-alpha sigma": (("dependency",), {}, "--similarity sigma --robust"),
    "owa enemies not-normalised": (("lower",), {}, ""),
    "owa enemies nearest-20": (("lower",), {"weights": "linear", "among": "enemies"}, "rows 21"),
    "one-degree-a-row": (("lower",), {}, "give it as consistence"),
}


def claim(name, parts, declared):
    """Return the keywords with which `check` judges a program."""
    return {part: getattr(Library(name), part) for part in parts} | declared


class Library:
    def __init__(self, name):
        self.switches = name.split()

    def __call__(self, switch):
        return switch in self.switches

    def similarity(self, column):
        u, v = column[:, None], column
        if self("equality"):
            return (u == v) * 1.0
        if not self("sigma"):
            return 1 - abs(u - v)
        spread = np.var if self("by-variance") else np.std
        sigma = spread(column, ddof=0 if self("by-n") else 1)
        if sigma == 0:
            return np.ones_like(u - v)
        if self("standardises"):
            z = (column - column.mean()) / sigma
            return np.maximum(0, 1 - abs(z[:, None] - z))
        if self("two-slopes"):
            return np.maximum(0, np.minimum(v - (u - sigma), (u + sigma) - v) / sigma)
        return np.maximum(0, 1 - abs(u - v) / sigma)

    def similarities(self, values):
        values = values.astype("f4" if self("single-floats") else "f8")
        return np.array([self.similarity(column) for column in values.T])

    def joined(self, similarities):
        if self("lukasiewicz"):
            return np.maximum(0, similarities.sum(axis=0) - (len(similarities) - 1))
        if self("mean") and len(similarities):
            return (similarities / len(similarities)).sum(axis=0)
        if self("product"):
            return similarities.prod(axis=0)
        return similarities.min(axis=0, initial=1)

    def relation(self, values, labels, alpha):
        R = self.joined(self.similarities(values))
        # With Łukasiewicz's operators, Definition 2.2 lowers each similarity by alpha.
        return np.maximum(0, R - (0.05 if self("own-alpha") else alpha)) if self("robust") else R

    def soft_minimum(self, values, enemies):
        if self("enemies"):
            values = values[:, enemies]
        if self("others"):
            values = np.array([np.delete(row, x) for x, row in enumerate(values)])
        if self("nearest-20"):
            values = np.sort(values)[:, :20]
        n = values.shape[1]
        if n == 0 or not self("owa"):
            return values.min(axis=1, initial=1)
        weights = first_three(n) if self("first-three") else np.arange(n, 0, -1) * 2 / n / (n + 1)
        if self("not-normalised"):
            weights = 0.5 ** np.arange(1, n + 1)
        if self("reversed"):
            weights = weights[::-1]
        return (values if self("unsorted") else np.sort(values)) @ weights

    def lower_on(self, R, labels):
        unlike = (R == 0) * 1.0 if self("goedel") else 1 - R
        classes = labels == np.unique(labels)[:, None]
        return np.transpose([self.soft_minimum(np.maximum(unlike, A), ~A) for A in classes])

    def gamma(self, R, labels):
        lower = self.lower_on(R, labels)
        own = lower[np.arange(len(labels)), labels]
        return (own if self("own-class") else lower.max(axis=1)).mean()

    def lower(self, values, labels, alpha):
        lower = self.lower_on(self.relation(values, labels, alpha), labels)
        return lower[np.arange(len(labels)), labels] if self("one-degree-a-row") else lower

    def upper(self, values, labels, alpha):
        R, classes = self.relation(values, labels, alpha), labels == np.unique(labels)[:, None]
        return np.transpose([1 - self.soft_minimum(1 - np.minimum(R, A), A) for A in classes])

    def dependency(self, values, labels, alpha):
        return self.gamma(self.relation(values, labels, alpha), labels)

    def table_reduct(self, values, labels, alpha):
        similarities, C, B = self.similarities(values), range(values.shape[1]), []

        def gamma(B):
            return self.gamma(self.joined(similarities[sorted(B)]), labels)

        least_gain = 5e-6 if self("least-gain") else 0.05 if self("large-least-gain") else -1
        while len(B) < len(C):
            order = C[::-1] if self("last-of-ties") else C
            scores = {a: gamma([*B, a]) for a in order if a not in B}
            best = (min if self("takes-the-worst") else max)(scores, key=scores.get)
            gain = scores[best] - gamma(B)
            is_done = gain <= 0 if self("while-it-gains") else gamma(B) >= gamma(C)
            if (is_done or gain < least_gain) and (B or not self("takes-a-first")):
                B += [best] * self("one-too-many")
                break
            B.append(best)
        reached = gamma(B)
        for b in B[:] if self("backward-pass") else []:
            if gamma(set(B) - {b}) >= reached:
                B.remove(b)
        return B

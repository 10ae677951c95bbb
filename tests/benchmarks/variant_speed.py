"""`fit` with a Gaussian similarity and the product, against a numpy script for just that variant.

python -m tests.benchmarks.variant_speed [FOLDER]

Each time is the least processor time of seven runs, taken in turn, or of one on over 2,000 rows.
"""

import math
import sys
import time
import warnings

import numpy as np

import reffr
from tests.benchmarks.data import as_columns, markdown, tables


def gaussian(u, v):
    return np.exp(-((u - v) ** 2) / 0.5)


def script(X, y):
    """A-CVR with running products, and a greedy cover. Returns the rows whose rules are kept."""
    X = ((X - X.min(axis=0)) / np.where(np.ptp(X, axis=0) > 0, np.ptp(X, axis=0), 1)).T.copy()
    covers = np.zeros((len(y), len(y)), dtype=bool)
    for x in range(len(y)):
        R = gaussian(X[:, [x]], X)
        enemies = R[:, y != y[x]]
        limit = enemies.prod(axis=0).max() * (1 + 1e-12)
        B, key, product = [], enemies, np.ones(enemies.shape[1])
        while len(product) and limit < 1:
            scores = np.maximum((key * product).max(axis=1), limit)
            scores[B] = np.inf
            B.append(int(scores.argmin()))
            product = product * key[B[-1]]
            key, product = key[:, product > limit], product[product > limit]
        for b in list(B):
            rest = [a for a in B if a != b]
            if enemies[rest].prod(axis=0).max() <= limit:
                B = rest
        covers[x] = R[B].prod(axis=0) > limit
    kept, left, gains = [], covers.diagonal().copy(), covers.sum(axis=1)
    while left.any():
        kept.append(int(np.where(left, gains, -1).argmax()))
        gains -= covers[:, left & covers[kept[-1]]].sum(axis=1)
        left &= ~covers[kept[-1]]
    return kept


def fit(X, y):
    return reffr.fit(X, y, algorithm="a-cvrc", similarity=gaussian, aggregate=math.prod).rules


def timed(function, X, y):
    start = time.process_time()
    return len(function(X, y)), time.process_time() - start


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    lines = []
    for name, data in tables(
        sys.argv[1] if sys.argv[1:] else None, ["iono", "qsar", "segm", "sat"]
    ):
        X, y = as_columns(data)
        X, repeats = X.to_numpy(float), 7 if len(y) <= 2000 else 1
        runs = [[timed(f, X, y) for f in (script, fit)] for _ in range(repeats)]
        (theirs, base), (ours, spent) = np.min(runs, axis=0)
        rules = f"{theirs:.0f}, {ours:.0f}"
        lines.append([name, rules, f"{base:.2f}", f"{spent:.2f}", f"{spent / base:.2f}"])
    print(markdown(["table", "rules of each", "script, s", "fit, s", "÷ script"], lines))

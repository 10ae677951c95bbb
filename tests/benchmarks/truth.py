"""Whether `compact` and `vote` find the rules that were planted in made-up tables, and no others.

python -m tests.benchmarks.truth [TABLES]     for each concept; 40 by default
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np

import reffr
from tests.benchmarks.data import markdown
from tests.support.planted import CONCEPTS, conditions_of, planted

FIRST_SEED = 1000  # the constants were chosen on the tables below this


def measure(concept, algorithm, seed):
    """Whether the model has just the right columns, whether it is short, and its conditions."""
    warnings.simplefilter("ignore")
    X, y, columns, needed = planted(concept, seed)
    found = conditions_of(reffr.fit(X, y, algorithm=algorithm))
    allowed = needed + 2 if algorithm == "compact" else 2 * needed + 2
    return {c.column for c in found} == columns, len(found) <= allowed, len(found)


if __name__ == "__main__":
    seeds = range(FIRST_SEED, FIRST_SEED + int(sys.argv[1] if sys.argv[1:] else 40))
    rows = []
    with ProcessPoolExecutor() as pool:
        for concept, algorithm in product(CONCEPTS, ("compact", "vote")):
            runs = pool.map(measure, *zip(*product([concept], [algorithm], seeds)))
            right, short, size = np.mean(list(runs), axis=0)
            figures = f"{right:.0%}", f"{short:.0%}", f"{size:.1f}", CONCEPTS[concept][-1]
            rows.append([concept, algorithm, *figures])
    print(markdown(["concept", "method", "right columns", "short", "conditions", "needed"], rows))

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
from tests.support.planted import ADDITIVE, CONCEPTS, TRUE_ANDS, ands_of, conditions_of, planted

FIRST_SEED = 1000  # the constants were chosen on the tables below this


def measure(concept, algorithm, seed):
    """Whether the model has just the right columns, whether it is short, and its conditions."""
    warnings.simplefilter("ignore")
    X, y, columns, needed = planted(concept, seed)
    found = conditions_of(reffr.fit(X, y, algorithm=algorithm))
    allowed = needed + 2 if algorithm == "compact" else 2 * needed + 2
    return {c.column for c in found} == columns, len(found) <= allowed, len(found)


def measure_ands(concept, seed):
    """Whether a vote has just the right columns, its false ANDs, and just the true ANDs."""
    warnings.simplefilter("ignore")
    X, y, columns, _ = planted(concept, seed)
    model = reffr.fit(X, y, algorithm="vote")
    false = [own for own in ands_of(model) if own not in TRUE_ANDS[concept]]
    return set(model.importances) == columns, len(false), ands_of(model) == TRUE_ANDS[concept]


if __name__ == "__main__":
    seeds = range(FIRST_SEED, FIRST_SEED + int(sys.argv[1] if sys.argv[1:] else 40))
    rows = []
    with ProcessPoolExecutor() as pool:
        for concept in CONCEPTS:
            figures = []
            for algorithm in ("compact", "vote"):
                runs = pool.map(measure, *zip(*product([concept], [algorithm], seeds)))
                right, short, size = np.mean(list(runs), axis=0)
                figures.append([f"{right:.0%}", f"{short:.0%}", f"{size:.1f}"])
            rows.append([concept, *map(", ".join, zip(*figures)), CONCEPTS[concept][-1]])
        ands = []
        for concept in ADDITIVE:
            runs = pool.map(measure_ands, [concept] * len(seeds), seeds)
            right, false, exact = np.mean(list(runs), axis=0)
            ands.append([concept, f"{right:.0%}", f"{false:.2f}", f"{exact:.0%}"])
    print(markdown(["concept", "right columns", "short", "conditions", "needed"], rows))
    print(markdown(["concept", "right columns", "false ANDs", "just the true ANDs"], ands))

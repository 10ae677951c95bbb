"""Print the table of variants on the paper's data sets, for docs/theorems.md.

python -m tests.benchmarks.variant_study [FOLDER]
"""

import math
import sys
import time
import warnings

import numpy as np

import reffr
from reffr import theory
from tests.benchmarks.data import as_columns, markdown, tables
from tests.benchmarks.variant_speed import gaussian

NAMES = ["iono", "libras", "qsar", "cont", "segm"]


def linear(u, v):
    """The paper's similarity as a variant, so that each line times the same code."""
    return 1 - abs(u - v)


VARIANTS = {
    "linear, minimum (the paper)": {"similarity": linear},
    "Gaussian, minimum": {"similarity": gaussian},
    "linear, product": {"aggregate": math.prod},
    "Gaussian, product": {"similarity": gaussian, "aggregate": math.prod},
    "linear, mean": {"aggregate": theory.mean},
}


def seconds(X, y, algorithm, variant):
    start = time.process_time()
    reffr.reducts(X, y, algorithm=algorithm, **variant)
    return time.process_time() - start


def measured(X, y, variant):
    """The accuracy, the rules, the attributes in a rule, and CVR's time over A-CVR's."""
    accuracy = reffr.evaluate(X, y, algorithm="a-cvrc", folds=5, **variant).accuracy
    rules = reffr.fit(X, y, algorithm="a-cvrc", **variant).rules
    saving = seconds(X, y, "cvr", variant) / seconds(X, y, "a-cvr", variant)
    return accuracy, len(rules), np.mean([len(rule.conditions) for rule in rules]), saving


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    named = dict(tables(sys.argv[1] if sys.argv[1:] else None, NAMES))
    lines = []
    for name, variant in VARIANTS.items():
        results = np.array([measured(*as_columns(data), variant) for data in named.values()])
        print(name, results.round(2).tolist(), file=sys.stderr)
        _, rules, attributes, saving = results.mean(axis=0)
        accuracies = (f"{100 * accuracy:.1f}" for accuracy in results[:, 0])
        lines.append([name, *accuracies, f"{rules:.0f}", f"{attributes:.1f}", f"{saving:.1f}"])
    heads = ["similarity, aggregate", *named, "rules", "attributes in a rule", "CVR ÷ A-CVR"]
    print(markdown(heads, lines))

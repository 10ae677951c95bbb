"""Print the table of docs/theorems.md: `python -m tests.benchmarks.variants`."""

from dataclasses import replace

from reffr import theory
from reffr.conformance import check_theorems


def not_decreasing(a):
    return a if 0 < a < 1 else 1 - a


VARIANTS = {
    "the paper's choices": {},
    "product operators": {"operators": theory.PRODUCT},
    "minimum operators": {"operators": theory.MINIMUM},
    "similarity 1 − (u − v)², not transitive": {"similarity": lambda u, v: 1 - (u - v) ** 2},
    "similarity 1 − max(0, u − v), not symmetric": {"similarity": lambda u, v: 1 - max(0, u - v)},
    "similarity u × v, not reflexive": {"similarity": lambda u, v: u * v},
    "aggregate: the product": {"aggregate": theory.conjunction(theory.PRODUCT.T)},
    "aggregate: Łukasiewicz's t-norm": {"aggregate": theory.conjunction(theory.LUKASIEWICZ.T)},
    "aggregate: the mean": {"aggregate": theory.mean},
    "N(a) = a between 0 and 1, not decreasing": {
        "operators": replace(theory.LUKASIEWICZ, N=not_decreasing)
    },
}


def cells(name):
    """The assumptions that fail, the statements that fail, and the tables where A-CVR differs."""
    report = check_theorems(**VARIANTS[name])
    *statements, reducts = (r for r in report.results if not r.erratum)
    broken = sum(at is not None for at in report.assumptions.values())
    return broken, sum(not r.holds for r in statements), reducts.failures


if __name__ == "__main__":
    for name in VARIANTS:
        print("", name, *cells(name), "", sep=" | ", flush=True)

"""`fit` against the time of computing all pairwise Chebyshev distances once, with scipy.

python -m tests.benchmarks.speed [FOLDER] [--only NAME...] [--scale]

It times the folder's tables of 5,000 rows or more, each the best of two runs. --scale measures
memory, growth and import time instead.
"""

import argparse
import resource
import subprocess
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import reffr
from reffr.data.training_set import as_given
from tests.benchmarks.data import markdown, tables


def seconds(function, *arguments, runs=2, **options):
    times = []
    while len(times) < runs and sum(times) < 5:
        start = time.perf_counter()
        function(*arguments, **options)
        times.append(time.perf_counter() - start)
    return min(times)


def baseline(X):
    from scipy.spatial.distance import cdist

    for start in range(0, len(X), 256):
        cdist(X[start : start + 256], X, "chebyshev")


def ratios(found):
    rows = {}
    for name, data in found:
        if len(data) >= 5000:
            training = as_given(data)
            numbers = np.column_stack(training.values)
            X = data if any(a.kind == "category" for a in training.attributes) else numbers
            base = seconds(baseline, numbers)
            paper = seconds(reffr.fit, X, data.labels, algorithm="a-cvrc")
            ours = [
                seconds(reffr.fit, X, data.labels, algorithm=name, runs=1)
                for name in ("compact", "vote")
            ]
            rows[name] = [base, paper, paper / base, *ours]
    if not rows:
        raise SystemExit("no table has the 5,000 rows that this benchmark needs")
    rows["**geometric mean**"] = np.exp(np.log(list(rows.values())).mean(axis=0))
    heads = [
        "table",
        "baseline, s",
        "a-cvrc, s",
        "a-cvrc ÷ baseline",
        "compact, s",
        "vote, s",
    ]
    return markdown(heads, [[name, *(f"{v:.2f}" for v in row)] for name, row in rows.items()])


def generated(rows):
    """48 attributes with four decimals, and 11 classes that overlap."""
    generator = np.random.default_rng(0)
    y = np.arange(rows) % 11
    return (generator.normal(0, 0.5, (11, 48))[y] + generator.normal(size=(rows, 48))).round(4), y


def _cost(source, algorithm):
    warnings.simplefilter("ignore")
    table = generated(source) if isinstance(source, int) else [tables(source, ["shuttle"])[0][1]]
    taken = seconds(reffr.fit, *table, algorithm=algorithm, runs=1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # in kilobytes, but bytes on macOS
    return f"{taken:.1f}", peak >> (20 if sys.platform == "darwin" else 10)


def scale(folder):
    runs = [] if folder is None else [(folder, name) for name in ("a-cvrc", "compact", "vote")]
    runs += [(5851, "a-cvrc"), (58509, "a-cvrc"), (58509, "a-bsrc")]
    rows = []
    for source, algorithm in runs:
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            name = f"generated, {source:,} × 48" if isinstance(source, int) else "shuttle"
            taken, peak = fresh.submit(_cost, source, algorithm).result()
            rows.append([name, algorithm, "as above" if name == "shuttle" else taken, peak])

    def importing(what):
        script = f"import time; t = time.perf_counter(); {what}; print(time.perf_counter() - t)"
        return min(float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(9))

    numpy, statements = importing("import numpy"), ("import reffr", "from reffr import fit, read")
    imports = [
        [f"`{statement}`", f"{importing(statement) / numpy:.2f}"] for statement in statements
    ]
    costs = markdown(["table", "algorithm", "seconds", "peak memory of the process, MB"], rows)
    return f"{costs}\n\n{markdown(['statement', 'time ÷ `import numpy`'], imports)}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?")
    parser.add_argument("--only", nargs="+")
    parser.add_argument("--scale", action="store_true")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    print(
        scale(arguments.folder)
        if arguments.scale
        else ratios(tables(arguments.folder, arguments.only))
    )

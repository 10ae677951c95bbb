"""`reffr predict` on a long CSV file, against pandas reading that file and writing it again.

python -m tests.benchmarks.predict [FILE...] [--rows N]

Each FILE's rows are repeated up to N, and predicted by a model fitted on it. A made-up table of
numbers, categories and times that hardly repeat is always included. Times are a process's CPU time.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.data import markdown

ROUND_TRIP = "import pandas, sys; pandas.read_csv(sys.argv[1]).to_csv(sys.stdout, index=False)"
# A child's peak memory starts at its parent's, so a small process stands between.
MEASURE = (
    "import resource, subprocess, sys; "
    "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True); "
    "print(*resource.getrusage(resource.RUSAGE_CHILDREN)[:3])"
)


def made_up(rows):
    generator = np.random.default_rng(0)
    table = pd.DataFrame(generator.normal(size=(rows, 4)).round(4), columns=list("abcd"))
    table.insert(0, "id", np.arange(rows))
    table["region"] = generator.choice(["north", "south", "east", "west"], rows)
    seconds = generator.integers(0, 10**8, rows)
    table["time"] = pd.to_datetime(1.6e9 + seconds, unit="s")
    risk = table[list("abcd")].sum(axis=1) + 2 * (table.region == "east") + seconds / 3e7
    return table.assign(a=table.a.mask(table.id % 20 == 0), kind=risk > 4)


def cost(*arguments):
    """CPU seconds and peak megabytes of a Python process."""
    command = [sys.executable, "-c", MEASURE, sys.executable, *map(os.fspath, arguments)]
    user, system, peak = subprocess.check_output(command, stderr=subprocess.DEVNULL).split()
    return float(user) + float(system), int(peak) >> (20 if sys.platform == "darwin" else 10)


def measure(table, rows, folder):
    short, long, model = folder / "short.csv", folder / "long.csv", folder / "model.json"
    table[:20_000].to_csv(short, index=False)
    table.iloc[np.arange(rows) % len(table)].to_csv(long, index=False)
    cost("-m", "reffr", "fit", short, "-o", model)
    (theirs, _), (ours, peak) = (
        cost("-c", ROUND_TRIP, long),
        cost("-m", "reffr", "predict", model, long),
    )
    more, _ = cost("-m", "reffr", "predict", model, long, "--keep", "0", "--probabilities")
    return f"{theirs:.1f}", f"{ours:.1f}", f"{ours / theirs:.2f}", f"{more / theirs:.2f}", peak


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--rows", type=int, default=1_000_000)
    arguments = parser.parse_args()
    tables = {path.name.split(".")[0]: pd.read_csv(path) for path in arguments.files}
    tables["made up"] = made_up(arguments.rows)
    with tempfile.TemporaryDirectory() as folder:
        lines = [[name, *measure(t, arguments.rows, Path(folder))] for name, t in tables.items()]
    heads = ["table", "pandas, s", "predict, s", "÷ pandas", "with both flags", "peak memory, MB"]
    print(markdown(heads, lines))

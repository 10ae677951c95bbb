"""Hold the engine to `theory` on a sample of the rows of real files.

python -m tests.benchmarks.exactness FILE... [--rows 200]
"""

import argparse

import numpy as np

import reffr
from reffr import theory
from reffr.data.training_set import as_given
from reffr.engine.classifiers import classify
from reffr.engine.space import Space


def compare(data):
    training = as_given(data)
    rows = theory.min_max_scaled(np.transpose(training.values).tolist())
    table, space = theory.decision_table(rows, data.labels.tolist()), Space(*training.scaled(), 0)
    same = {}
    for name, reduction in (("dvr", theory.dvr), ("a-cvr", theory.a_cvr)):
        expected = [reduction(table, x) for x in table.U]
        degrees = [float(theory.consistence_degree(table, table.C, x)) for x in table.U]
        for engine_name in {name, name.removeprefix("a-")}:
            found = reffr.reducts(data, algorithm=engine_name)
            same[engine_name] = found == [
                reffr.Reduct(tuple(sorted(B)), c) for B, c in zip(expected, degrees)
            ]

    def known(_, x):
        return expected[x]

    rules = theory.induce(table, known)
    for name, kept in (
        ("a-cvrc", theory.forward_extraction(table, rules)),
        ("a-lem2", theory.lem2_extraction(table, rules)),
        ("a-vc-domle", theory.vc_domle_extraction(table, rules)),
        ("a-bsrc", theory.batch_extraction(table, known)),
    ):
        same[name] = classify(space, name).rows.tolist() == [rule.x for rule in kept]
    return same


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--rows", type=int, default=200)
    arguments = parser.parse_args()
    for file in arguments.files:
        data = reffr.read(file)
        sample = np.sort(np.random.default_rng(0).permutation(len(data))[: arguments.rows])
        print(file, compare(data[sample]), flush=True)

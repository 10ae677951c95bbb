"""Tables with every kind of column, and a script that saves what a release makes of them.

To keep a release's files as tests, install that release and run
`python tests/model/samples.py tests/model/saved/COMMIT`.
"""

import json
import pickle
import sys
import tempfile
import warnings
from contextlib import chdir
from datetime import datetime, timedelta, timezone
from pathlib import Path
from random import Random

import openpyxl
import pandas as pd

import reffr
from reffr.sklearn import RuleClassifier

TOKYO = timezone(timedelta(hours=9))  # by its offset, so that a pickle needs no library of zones


def draws(columns, seed):
    """For each row a label, and for each column a level from 0 to 3.

    Class i is high on column i alone, so a model needs every column. A tenth of the levels are
    noise. `Random.random` gives the same sequence in every version of Python.
    """
    random = Random(seed).random
    labels = [i % columns for i in range(12 * columns)]
    levels = [
        [
            int(4 * random()) if random() < 0.1 else 2 * (label == a) + int(2 * random())
            for label in labels
        ]
        for a in range(columns)
    ]
    return labels, levels


def frame(seed, folder):
    day = datetime(2024, 1, 1)
    kinds = {
        "size": lambda v: [0.1, None, 2.25, 3.5][v],
        "flag": lambda v: v // 2,
        "ok": lambda v: v > 1,
        "colour": lambda v: ["red", "blue", "green", None][v],
        "weight": lambda v: f"{12 + v} kg",
        "day": lambda v: day + timedelta(days=40 * v),
        "moment": lambda v: pd.Timestamp(day + timedelta(hours=v), tz=TOKYO),
        "wait": lambda v: timedelta(hours=7 * v),
        "code": lambda v: [10, 20, 30, 40][v],
        "grade": lambda v: ["small", "medium", "large", "huge"][v],
        "region": lambda v: ["EU", "AS", "NA", "NA"][v],
    }
    labels, levels = draws(len(kinds), seed)
    X = pd.DataFrame({name: list(map(kinds[name], own)) for name, own in zip(kinds, levels)})
    X["code"], X["region"] = X.code.astype("category"), X.region.astype("category")
    X["grade"] = pd.Categorical(X.grade, ["small", "medium", "large", "huge"], ordered=True)
    return X, [f"class {label}" for label in labels]


def numbered(seed, folder):
    """A frame whose columns are named by integers."""
    labels, levels = draws(3, seed)
    return pd.DataFrame(dict(zip((7, 3, 5), levels))), labels


def text(seed, folder):
    """A file with a blank header, percentages, and dates with the day first."""
    labels, levels = draws(3, seed)
    lines = [
        f"{a}.5,{10 + 4 * b}%,{13 + c}/01/2024,{'abc'[label]}\n"
        for label, a, b, c in zip(labels, *levels)
    ]
    (folder / "table.csv").write_text(",share,due,kind\n" + "".join(lines))
    return reffr.read(folder / "table.csv"), None


def commas(seed, folder):
    """A file with semicolons, decimal commas, and points between thousands."""
    labels, levels = draws(3, seed)
    lines = [
        f"{a},5;{1 + b}.500,25;{c};{'abc'[label]}\n" for label, a, b, c in zip(labels, *levels)
    ]
    (folder / "table.csv").write_text("share;price;count;kind\n" + "".join(lines))
    return reffr.read(folder / "table.csv"), None


def workbook(seed, folder):
    """A workbook with cells that are formatted as percentages."""
    labels, levels = draws(3, seed)
    book = openpyxl.Workbook()
    book.active.append(["share", "size", "count", "kind"])
    for label, a, b, c in zip(labels, *levels):
        book.active.append([(10 + 4 * a) / 100, b, c, "abc"[label]])
        book.active.cell(book.active.max_row, 1).number_format = "0%"
    book.save(folder / "table.xlsx")
    return reffr.read(folder / "table.xlsx"), None


def halves(seed, folder):
    """The frame with two classes, for which a list ends in an ELSE."""
    X, labels = frame(seed, folder)
    return X, [int(label.split()[1]) % 2 for label in labels]


def grid(seed, folder):
    """Nine overlapping classes in the plane, for a list that ends in the nearest rule."""
    random = Random(seed).random
    labels = [i % 9 for i in range(270)]
    X = {
        "x": [round(label % 3 + 0.6 * (random() + random()), 2) for label in labels],
        "y": [round(label // 3 + 0.6 * (random() + random()), 2) for label in labels],
    }
    return pd.DataFrame(X), labels


TABLES = {own.__name__: own for own in (frame, halves, numbered, text, commas, workbook, grid)}
TYPED = """IF size >= 2.25 AND grade <= large THEN 0
IF day in 2024-02-10..2024-03-21 AND colour is not red THEN 1
IF wait > 7 h AND (code in {10, 20} or missing) THEN 1
IF weight = 13 kg AND colour is missing THEN 0
"""
OPTIONS = {
    "compact": {},
    "a-cvrc": {"algorithm": "a-cvrc"},
    "vote": {"algorithm": "vote"},
    "weighted": {"class_weight": "balanced", "sample_weight": [1, 1.5, 2] * 44},
    "weighted-vote": {"algorithm": "vote", "class_weight": "balanced"},
    "min-cvrc": {"algorithm": "min-cvrc"},
    "typed": {"rules": TYPED},
    "threshold": {"threshold": 0.2},
    "threshold-vote": {"algorithm": "vote", "threshold": 0.2},
}
PICKLED = [
    f"{table}-{options}"
    for table in ("frame", "halves")
    for options in ("compact", "a-cvrc", "vote", "weighted")
] + ["halves-weighted-vote", "halves-min-cvrc", "halves-typed", "grid-compact", "grid-vote"]
PICKLED += ["halves-threshold", "halves-threshold-vote"]
SAMPLES = PICKLED + [
    f"{table}-{options}"
    for table in ("numbered", "text", "commas", "workbook")
    for options in ("compact", "a-cvrc", "vote")
]


def outcome(model, X):
    return {
        "printed": str(model).splitlines(),
        "labels": model.predict(X).tolist(),
        "probabilities": model.predict_proba(X).round(9).tolist(),
    }


def save(target, scratch):
    """Fit on the tables of seed 0, and note what the models say of those of seed 1.

    An `Incremental` is pickled first, and then takes in the table of seed 2.
    """
    target.mkdir(exist_ok=True)
    outcomes = {}
    for name in SAMPLES:
        table, options = name.split("-", 1)
        X, y = TABLES[table](0, scratch)
        model = reffr.fit(X, y, **OPTIONS[options])
        model.save(target / f"{name}.json")
        outcomes[name] = outcome(model, TABLES[table](1, scratch)[0])
        if name in PICKLED:
            estimator = RuleClassifier(**OPTIONS[options]).fit(X, y)
            (target / f"{name}.model.pickle").write_bytes(pickle.dumps(model))
            (target / f"{name}.estimator.pickle").write_bytes(pickle.dumps(estimator))
        if model.algorithm in ("compact", "vote"):
            (target / f"{name}.rules.txt").write_text(f"{model}\n", encoding="utf-8")
    for table in TABLES:
        learner = reffr.Incremental(*TABLES[table](0, scratch), alpha=0.125)
        (target / f"{table}-learner.incremental.pickle").write_bytes(pickle.dumps(learner))
        learner.add(*TABLES[table](2, scratch))
        outcomes[f"{table}-learner"] = outcome(learner.model, TABLES[table](1, scratch)[0])
    lines = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in outcomes.items())
    (target / "outcomes.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    target = Path(sys.argv[1]).resolve()
    # With relative paths, since a pickled `Incremental` holds the name of its file.
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        save(target, Path())

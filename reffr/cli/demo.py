"""The `demo` command, which fits and reduces the bundled iris table."""

from argparse import Namespace

import numpy as np

from reffr.cli.flags import Commands, command
from reffr.data.dataset import Dataset
from reffr.data.training_set import as_given
from reffr.engine import reduction
from reffr.engine.space import Space
from reffr.files.reader import IRIS, read
from reffr.model.fit import fit
from reffr.model.reducts import reducts


def register(commands: Commands) -> None:
    """Add the command to the parser."""
    command(commands, "demo", run_demo, "reffr demo")


def run_demo(arguments: Namespace) -> None:
    """run the paper's classifier and then our own, on a bundled table"""
    data = read(IRIS)
    held_out = np.arange(len(data)) % 3 == 2
    train, test = data[~held_out], data[held_out]
    print(f"Iris flowers (R. A. Fisher, 1936): {len(train)} rows to fit, {len(test)} held out.")

    print("\nThe paper's classifier gives each row a rule that stops at its nearest enemy,")
    print("a row of another class, and keeps enough of those rules to cover the table.\n")
    _fit_and_score(train, test, "a-cvrc")

    print("\nIts accelerator, A-CVR, looks only at the key set: the enemies still too near.")
    pairs = zip(reducts(data, algorithm="cvr"), reducts(data, algorithm="a-cvr"))
    print(f"A-CVR and CVR agree on {sum(a == b for a, b in pairs)} of {len(data)} reducts.")
    space = Space(*as_given(data).scaled())
    plain, keyed = (reduction.comparisons(space, s) for s in (reduction.cvr, reduction.a_cvr))
    saved = 1 - keyed / plain
    print(f"CVR made {plain:,} comparisons and A-CVR {keyed:,}: the key set saved {saved:.0%}.")

    print("\nOur default learner starts from the paper's rules, and ends with a short list.\n")
    _fit_and_score(train, test, "compact")


def _fit_and_score(train: Dataset, test: Dataset, algorithm: str) -> None:
    model = fit(train, algorithm=algorithm)
    print(model)
    print(f"Accuracy on the rows held out: {model.score(test):.0%}")

"""The `demo` command, which fits and reduces the bundled iris table."""

from argparse import Namespace

import numpy as np

from reffr.cli.flags import Commands, command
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
    """show rules, their accuracy and the key set at work, on a bundled table"""
    data = read(IRIS)
    held_out = np.arange(len(data)) % 3 == 2
    train, test = data[~held_out], data[held_out]
    print(f"Iris flowers (R. A. Fisher, 1936): {len(train)} rows to fit, {len(test)} held out.\n")
    model = fit(train)
    print(model)
    print(f"\nAccuracy on the rows held out: {model.score(test):.0%}\n")

    pairs = zip(reducts(data, algorithm="cvr"), reducts(data, algorithm="a-cvr"))
    print(f"A-CVR and CVR agree on {sum(a == b for a, b in pairs)} of {len(data)} reducts.")
    space = Space(*as_given(data).scaled())
    plain, keyed = (reduction.comparisons(space, s) for s in (reduction.cvr, reduction.a_cvr))
    saved = 1 - keyed / plain
    print(f"CVR made {plain:,} comparisons and A-CVR {keyed:,}: the key set saved {saved:.0%}.")

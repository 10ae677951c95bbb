"""The `predict` command, which writes its output a batch of rows at a time."""

import csv
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from reffr.cli.flags import Commands, add_columns, add_json, add_table, command
from reffr.cli.output import note
from reffr.cli.tables import columns, options_for
from reffr.common.arrays import Floats, Ints
from reffr.common.display import count, csv_cell, show
from reffr.common.file_bytes import name_of, open_bytes
from reffr.common.jsontext import dumps
from reffr.data.dataset import locate
from reffr.errors import InputError
from reffr.files.batches import Stream, open_stream
from reffr.model.alignment import positions_of, with_dates_as_trained
from reffr.model.model import Model, load
from reffr.model.predictors.base import Decisions
from reffr.model.reports.drift import DriftMonitor

FIELDS = ("prediction", "rule", "covered", "premise")


class Predicted(NamedTuple):
    """A batch of the output."""

    kept: list[Sequence[str]]  # the cells of each kept column
    outcomes: list[tuple[Any, ...]]  # each distinct (prediction, rule, covered, premise)
    which: Ints  # each row's index among those
    probabilities: Floats  # classes × rows; empty if they were not asked for


def register(commands: Commands) -> None:
    """Add the command to the parser."""
    example = "reffr predict rules.json new.csv --keep id > labels.csv"
    parser = command(commands, "predict", run_predict, example)
    parser.add_argument("model", metavar="MODEL")
    add_table(parser, labelled=False)
    add_columns(parser, "--keep", "copy these to the output, as written; may be repeated")
    parser.add_argument("--probabilities", action="store_true", help="add a column for each class")
    add_json(parser)


def run_predict(arguments: Namespace) -> None:
    """print each row's predicted label and deciding rule, as CSV"""
    model = load(arguments.model)
    adapt = partial(with_dates_as_trained, model.schema)
    with open_bytes(arguments.file) as file:
        stream = open_stream(file, name_of(arguments.file), options_for(model, arguments), adapt)
        _print_predictions(model, stream, arguments)


def _print_predictions(model: Model, stream: Stream, arguments: Namespace) -> None:
    keys = columns(stream.head, arguments.keep)
    kept = list(dict.fromkeys(locate(stream.head, key, "--keep") for key in keys))
    heads = _heads(model, [stream.head.all_columns[i].name for i in kept], arguments.probabilities)

    write, written = _write_json if arguments.json else _write_csv, 0
    try:
        for batch in _predictions(model, stream, kept, arguments.probabilities):
            write(heads, batch, is_first=not written)
            written += len(batch.which)
    except InputError as error:
        if not written:
            raise
        cut = f"The output is incomplete: it stops after {count(written, 'row')}"
        raise InputError(f"{error}\n{cut}") from None
    if arguments.json:
        print("\n]")


def _heads(model: Model, kept: list[str], with_probabilities: bool) -> list[str]:
    """Return the names of the output's columns."""
    heads = [*kept, *FIELDS]
    if with_probabilities:
        heads += [f"p({show(label)})" for label in model.classes.tolist()]
    for name in kept:
        if heads.count(name) > 1:
            raise InputError(f"--keep: the output has a column {name!r} of its own. Rename yours")
    return heads


def _predictions(
    model: Model, stream: Stream, kept: list[int], with_probabilities: bool
) -> Iterator[Predicted]:
    """Yield the output a batch at a time, and print each batch's notes as it is read."""
    positions = positions_of(model.schema, model.scales, stream.head)
    wanted = {positions[name]: scale.expected for name, scale in model.scales.items()}
    premises, drift = [rule.premise for rule in model.rules], DriftMonitor(model.scales)
    for batch in stream.batches(wanted, kept):
        note(*batch.notes)
        if batch.rows:
            values = dict(zip(model.scales, batch.values))
            drift.see(values)
            decided = model.predictor.decide(values, batch.rows)
            probabilities = (
                model.predictor.probabilities(values, decided).T
                if with_probabilities
                else np.empty((0, 0))
            )
            yield Predicted(batch.texts, *_outcomes(model, premises, decided), probabilities)
    note(*drift.notes())


def _outcomes(
    model: Model, premises: list[str], decided: Decisions
) -> tuple[list[tuple[Any, ...]], Ints]:
    """Return the distinct outcomes, which are few, and each row's index among them."""
    keys = (decided.rules * len(model.classes) + decided.labels) * 2 + decided.covered
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    classes, outcomes = model.classes.tolist(), []
    for label, i, covered in zip(*(field[firsts].tolist() for field in decided)):
        number, premise = (i + 1, premises[i]) if i >= 0 else (None, None)
        outcomes.append((classes[label], number, covered, premise))
    return outcomes, which


def _write_csv(heads: list[str], batch: Predicted, is_first: bool) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    if is_first:
        writer.writerow(map(csv_cell, heads))
    outcomes = np.array([list(map(csv_cell, outcome)) for outcome in batch.outcomes], dtype=object)
    kept = [map(csv_cell, texts) for texts in batch.kept]
    probabilities = [map("{:.6g}".format, own) for own in batch.probabilities.tolist()]
    writer.writerows(zip(*kept, *outcomes[batch.which].T.tolist(), *probabilities))


def _write_json(heads: list[str], batch: Predicted, is_first: bool) -> None:
    probabilities = batch.probabilities.T.tolist() or [()] * len(batch.which)
    rows = (
        dict(zip(heads, (*kept, *batch.outcomes[outcome], *own)))
        for outcome, own, *kept in zip(batch.which.tolist(), probabilities, *batch.kept)
    )
    lines = ",\n".join("  " + dumps(row, indent="  ") for row in rows)
    sys.stdout.write(f"{'[' if is_first else ','}\n{lines}")

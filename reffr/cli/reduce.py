"""The `reducts`, `trace` and `explore` commands."""

import json
from argparse import Namespace
from dataclasses import asdict

from reffr.cli.flags import (
    Commands,
    add_alpha,
    add_batches,
    add_json,
    add_operators,
    add_table,
    command,
    values_of_flags,
)
from reffr.cli.output import note, print_json, require_another_file
from reffr.cli.tables import columns, print_notes, table
from reffr.common.display import show
from reffr.engine.classifiers import REDUCTIONS
from reffr.errors import InputError
from reffr.model.reducts import reducts
from reffr.study.animation import animate, check_output, save
from reffr.study.explorer import explore
from reffr.study.traces import ALGORITHMS, trace

_NO_WINDOW = (
    "No window can be opened here. Run this on a desktop, where Python has Tk or after "
    "pip install PyQt6. In a notebook, install ipympl, and run %matplotlib widget and then "
    "reffr.study.explore(). With no display, reffr trace FILE -o steps.html saves an animation"
)


def register(commands: Commands) -> None:
    """Add these commands to the parser."""
    parser = command(
        commands, "reducts", run_reducts, "reffr reducts iris.csv --algorithm dvr --json"
    )
    add_table(parser)
    parser.add_argument(
        "--algorithm", choices=list(REDUCTIONS), default="a-cvr", help="default: a-cvr"
    )
    add_alpha(parser)
    add_operators(parser)
    add_json(parser)

    parser = command(commands, "trace", run_trace, "reffr trace iris.csv --row 70")
    add_table(parser)
    add = parser.add_argument
    add("--row", type=int, default=0, help="counted from 0, without the header (default: 0)")
    add(
        "--algorithm",
        choices=ALGORITHMS,
        default="a-cvr",
        metavar="NAME",
        help="%(choices)s (default: %(default)s)",
    )
    add_alpha(parser)
    add("-o", "--output", metavar="FILE", help="also save an animation, as .html or .gif")
    add_batches(parser)
    add_json(parser)

    parser = command(commands, "explore", run_explore, "reffr explore iris.csv")
    add_table(parser, optional=True)


def run_explore(arguments: Namespace) -> None:
    """open a picture of the key set in which you can move rows; with no FILE, a small example"""
    data = None if arguments.file is None else print_notes(table(arguments))
    categorical = [] if data is None else columns(data, arguments.categorical)
    try:
        has_window = explore(data, categorical=categorical).has_window
    except ImportError as error:  # matplotlib is missing, or the backend that MPLBACKEND names
        raise InputError(f"{error}. {_NO_WINDOW}") from None
    if not has_window:
        raise InputError(_NO_WINDOW)


def run_trace(arguments: Namespace) -> None:
    """show one row's reduction, or a classifier's extraction, step by step"""
    output = arguments.output
    if output is not None:  # before the trace, which can take a minute
        require_another_file(output, arguments.file)
        check_output(output)
    data = print_notes(table(arguments))
    options = values_of_flags(arguments, "row", "algorithm", "alpha", "beta", "delta", "seed")
    result = trace(data, categorical=columns(data, arguments.categorical), **options)
    if output is not None:
        save(animate(result), output)
        note(f"Saved the animation as {output}.")
    if arguments.json:  # with sets as sorted lists, and fractions as text such as "1/4"
        text = json.dumps(
            asdict(result), default=lambda v: sorted(v) if isinstance(v, frozenset) else str(v)
        )
        print_json(json.loads(text))
    else:
        print(result)


def run_reducts(arguments: Namespace) -> None:
    """print each row's reduct and consistence degree"""
    data = print_notes(table(arguments))
    categorical = columns(data, arguments.categorical)
    options = values_of_flags(arguments, "algorithm", "alpha", "operators")
    found = reducts(data, categorical=categorical, **options)
    names = data.names
    if arguments.json:
        print_json(
            {
                "algorithm": arguments.algorithm,
                "alpha": float(arguments.alpha),
                "attributes": names,
                "reducts": [reduct.attributes for reduct in found],
                "consistence": [reduct.consistence for reduct in found],
            }
        )
        return
    print("   row  consistence  reduct")
    for row, reduct in enumerate(found):
        attributes = ", ".join(show(names[a]) for a in reduct.attributes)
        print(f"{row:>6}  {reduct.consistence:<11.6g}  {{{attributes}}}")

"""The commands that show reducts."""

from argparse import Namespace

from reffr.cli.common import (
    Commands,
    add_alpha,
    add_json,
    add_table,
    columns,
    command,
    note,
    print_json,
    table,
)
from reffr.data.display import shown
from reffr.engine.classifiers import REDUCTIONS
from reffr.model.reducts import reducts


def register(commands: Commands) -> None:
    parser = command(
        commands, "reducts", run_reducts, "reffr reducts iris.csv --algorithm dvr --json"
    )
    add_table(parser)
    parser.add_argument(
        "--algorithm", choices=list(REDUCTIONS), default="a-cvr", help="default: a-cvr"
    )
    add_alpha(parser)
    add_json(parser)


def run_reducts(arguments: Namespace) -> None:
    """print each row's reduct and consistence degree"""
    data = table(arguments)
    categorical = columns(data, arguments.categorical)
    found = reducts(
        data, algorithm=arguments.algorithm, alpha=arguments.alpha, categorical=categorical
    )
    for line in data._source.notes:
        note(line)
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
        attributes = ", ".join(shown(names[a]) for a in reduct.attributes)
        print(f"{row:>6}  {reduct.consistence:<11.6g}  {{{attributes}}}")

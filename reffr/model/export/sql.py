"""A model as one SELECT. It keeps to what SQLite, DuckDB and PostgreSQL read alike.

The query takes the distinct combinations of the cells that the rules need, decides each in a chain
of steps, and joins the outcome to the table. So each value is computed once, and no working column
reaches the output, though SQLite has neither LATERAL nor a way to leave a column out of `*`.

A user's text appears only in a quoted name, in a quoted string, or escaped in a comment.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from reffr.common.display import show
from reffr.errors import InputError
from reffr.model.export.header import NO_PROBABILITIES, exported_labels, has_probabilities, preface
from reffr.model.export.sql_cells import reading_steps, value_names
from reffr.model.export.sql_rules import list_steps, vote_steps
from reffr.model.export.sql_syntax import (
    Cte,
    Lines,
    indented,
    join_with_commas,
    literals,
    name,
    named,
    pick,
)
from reffr.model.predictors.ensemble import WeightedVote

if TYPE_CHECKING:
    from reffr.model.model import Model

ROW = "input_row"  # the table's alias. DuckDB would confuse a short one with a column of that name.

_DATE = "a date, a time, or ISO text such as '2024-01-31 09:30:00'. With no zone, it is UTC"
_NOTES = [
    "Any of them may be stored as text. A number then has a point, and no unit or separator.",
    "A row with a number or a date that cannot be read gets NULL for its prediction.",
]


def to_sql(model: Model, table: str, probabilities: bool = False) -> str:
    """Return a SELECT that adds `prediction` to the columns of a table.

    probabilities: whether it also adds `rule`, and `p(LABEL)` for each class
    """
    if not isinstance(table, str) or not table:
        raise InputError(f"table must be the name of a table, not {table!r}")
    labels, predictor, values = exported_labels(model), model.predictor, value_names(model.scales)
    if probabilities and not has_probabilities(model):
        raise InputError(NO_PROBABILITIES)
    steps = reading_steps(model.scales) if values else []
    if isinstance(predictor, WeightedVote):
        steps += vote_steps(predictor, values, probabilities)
    else:
        steps += list_steps(predictor, values, probabilities)

    results = ["winner"]
    outputs = [[f"{ROW}.*"], named(pick("outcome.winner", literals(labels)), "prediction")]
    if probabilities:
        results += ["line", *(f"p_{k}" for k in range(len(labels)))]
        outputs.append([f"outcome.line AS {name('rule')}"])
        outputs += [[f"outcome.p_{k} AS {name(f'p({show(c)})')}"] for k, c in enumerate(labels)]

    # With its table, since SQLite would take a bare name that it does not know for a string.
    cells = [f"{ROW}.{name(column)}" for column in values]
    source = f"{name(table)} AS {ROW}"
    prefix = "step_" if table.lower().startswith("reffr_") else "reffr_"  # not to hide the table
    comments = preface(model, _DATE, "NULL, NaN, blank text or NA") + (_NOTES if cells else [])
    lines = [
        *(f"-- {line}".rstrip() for line in comments),
        "WITH",
        *_chain(source, cells, steps, results, prefix),
        "SELECT",
        *indented(join_with_commas(outputs)),
        f"FROM {source}",
        f"LEFT JOIN {prefix}outcomes AS outcome",
        *indented(_same_cells(cells)),
    ]
    return "\n".join([*lines, ""])


def _chain(
    source: str, cells: list[str], steps: list[Cte], results: list[str], prefix: str
) -> Lines:
    """Return the steps as CTEs. MATERIALIZED keeps a planner from copying a formula to each use."""
    keys = {f"cell_{i}": cell for i, cell in enumerate(cells, 1)}
    keys |= {f"key_{i}": _key(cell) for i, cell in enumerate(cells, 1)}
    distinct = join_with_commas(named([cell], key) for key, cell in keys.items())
    select = ["SELECT DISTINCT", *indented(distinct), f"FROM {source}"] if cells else ["SELECT 1"]
    previous = f"{prefix}cells"
    tables = [_table(previous, "The cells that the rules need.", select)]
    for step in steps:
        kept = ["*"] if step.kept is None else [*keys, *step.kept]
        columns = [[", ".join(kept)]] if kept else []
        columns += [named(expression, alias) for alias, expression in step.columns.items()]
        where = f" WHERE {step.where}" if step.where else ""
        select = ["SELECT", *indented(join_with_commas(columns)), f"FROM {previous}{where}"]
        previous = f"{prefix}{step.name}"
        tables.append(_table(previous, step.comment, select))
    # No rows are merged here. But without it SQLite 3.40 expects a handful, and builds no index.
    needed = ", ".join([*keys, *results])
    select = [f"SELECT {needed}", f"FROM {previous}", f"GROUP BY {needed}"]
    return join_with_commas(
        [*tables, _table(f"{prefix}outcomes", "One row for each set of cells.", select)]
    )


def _table(alias: str, comment: str, select: Lines) -> Lines:
    return [f"-- {comment}", f"{alias} AS MATERIALIZED (", *indented(select), ")"]


def _same_cells(cells: list[str]) -> Lines:
    """Return the ON clause of the join. The keys make it fast, and the cells make it exact."""
    lines = ["ON TRUE"]
    for i, cell in enumerate(cells, 1):
        own = f"outcome.cell_{i}"
        lines.append(f"AND outcome.key_{i} = {_key(cell)}")
        lines.append(f"AND ({own} = {cell} OR {own} IS NULL AND {cell} IS NULL)")
    return lines


def _key(cell: str) -> str:
    """Return a cell as text that is never NULL, on which a database can hash or index a join."""
    return f"COALESCE(CAST({cell} AS TEXT), '')"

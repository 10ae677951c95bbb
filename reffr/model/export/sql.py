"""A model as one SELECT. It keeps to what SQLite, DuckDB and PostgreSQL read alike.

The plain form gives each added column as one expression on the row. The default form must parse
its cells first. It takes the distinct combinations of them, decides each in a chain of steps, and
joins the outcome to the table. So each value is computed once, and no working column reaches the
output, though SQLite has neither LATERAL nor a way to leave a column out of `*`.

A user's text appears only in a quoted name, in a quoted string, or escaped in a comment.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from reffr.common.display import show
from reffr.errors import InputError
from reffr.model.export.header import NO_PROBABILITIES, exported_labels, has_probabilities, preface
from reffr.model.export.sql_cells import Value, parsed_value, reading_steps, typed_value
from reffr.model.export.sql_rules import list_case, list_steps, vote_case, vote_steps
from reffr.model.export.sql_syntax import (
    Cte,
    Lines,
    as_double,
    double,
    indented,
    join_with_commas,
    literals,
    name,
    named,
    pick,
)
from reffr.model.predictors.decision_list import ElseList
from reffr.model.predictors.ensemble import WeightedVote

if TYPE_CHECKING:
    from reffr.model.model import Model

ROW = "input_row"  # the table's alias. DuckDB would confuse a short one with a column of that name.

_DATE = "a date, a time, or ISO text such as '2024-01-31 09:30:00'. With no zone, it is UTC"
_PLAIN_DATE = "a DATE, or a TIMESTAMP in UTC with no zone. In SQLite, ISO text with no zone"
_NOTES = [
    "Any of them may be stored as text. A number then has a point, and no unit or separator.",
    "A row with a number or a date that cannot be read gets NULL for its prediction.",
]


def to_sql(
    model: Model,
    table: str,
    probabilities: bool = False,
    plain: bool = False,
    output: str = "prediction",
) -> str:
    """Return a SELECT that adds a prediction to the columns of a table. See `Model.to_sql`."""
    if not isinstance(table, str) or not table:
        raise InputError(f"table must be the name of a table, not {table!r}")
    labels = exported_labels(model)
    if probabilities and not has_probabilities(model):
        raise InputError(NO_PROBABILITIES)
    heads = _added_names(model, output, probabilities)
    # With its table, since SQLite would take a bare name that it does not know for a string.
    cells = {column: f"{ROW}.{name(column)}" for column in model.scales}
    source = f"{name(table)} AS {ROW}"

    if plain:
        comments = preface(model, _PLAIN_DATE, "NULL (never NaN or blank text)", typed=True)
        added = [_plain_column(model, cells, result) for result in heads]
        before, after = [], []
    else:
        comments = preface(model, _DATE, "NULL, NaN, blank text or NA") + (_NOTES if cells else [])
        values = {column: parsed_value(i) for i, column in enumerate(cells, 1)}
        steps = (reading_steps(model) if cells else []) + _steps(model, values, probabilities)
        prefix = "step_" if table.lower().startswith("reffr_") else "reffr_"  # not to hide it
        added = [[f"outcome.{result}"] for result in heads]
        added[0] = pick("outcome.winner", literals(labels))
        before = ["WITH", *_outcomes(source, list(cells.values()), steps, list(heads), prefix)]
        after = [
            f"LEFT JOIN {prefix}outcomes AS outcome",
            *indented(_same_cells([*cells.values()])),
        ]
    columns = join_with_commas([[f"{ROW}.*"], *map(named, added, heads.values())])
    select = ["SELECT", *indented(columns), f"FROM {source}"]
    return "\n".join([*(f"-- {line}".rstrip() for line in comments), *before, *select, *after, ""])


def _added_names(model: Model, output: str, probabilities: bool) -> dict[str, str]:
    """Return the name of each added column, by its name in the steps. Refuse one that is taken."""
    if not isinstance(output, str) or not output:
        raise InputError(f"output must be the name of a column, not {output!r}")
    taken = {column.lower() for column in model.schema.names}  # SQLite and DuckDB ignore case
    heads = {"winner": output}
    if probabilities:
        heads["line"] = "rule"
        heads |= {f"p_{k}": f"p({show(label)})" for k, label in enumerate(model.classes.tolist())}
    for key, head in heads.items():
        if key != "winner" and head.lower() in taken | {output.lower()}:
            heads[key] = head = f"{output}_{head}"
        if head.lower() in taken:
            raise InputError(
                f"the table already has a column {head!r}. "
                "Give the prediction another name with output= (--output-column)"
            )
    return {key: head if head == "prediction" else name(head) for key, head in heads.items()}


def _steps(model: Model, values: dict[str, Value], probabilities: bool) -> list[Cte]:
    if isinstance(model.predictor, WeightedVote):
        return vote_steps(model.predictor, values, probabilities)
    return list_steps(model.predictor, values, probabilities)


def _plain_column(model: Model, cells: dict[str, str], result: str) -> Lines:
    """Return an expression on the row for `winner`, which is here the label, `line` or a `p_k`."""
    predictor, labels = model.predictor, literals(exported_labels(model))
    values = {
        column: typed_value(cells[column], scale.attribute, cast=result != "winner")
        for column, scale in model.scales.items()
    }
    if isinstance(predictor, WeightedVote):
        if result == "winner":
            return vote_case(predictor, values, labels)
    elif not predictor.rules:
        return [labels[predictor.majority]]
    elif result == "winner":
        return list_case(predictor, values, [labels[k] for k in predictor.labels])
    elif result == "line":
        return list_case(predictor, values, [str(i + 1) for i in range(len(predictor.rules))])
    elif isinstance(predictor, ElseList):
        shares = predictor.rule_probabilities[:, int(result.removeprefix("p_"))]
        return as_double(list_case(predictor, values, [double(share) for share in shares]))
    steps = _steps(model, values, probabilities=True)
    tables = join_with_commas(_tables(steps, "", [], "reffr_", plain=True))
    return ["(WITH", *indented(tables), f"SELECT {result} FROM reffr_{steps[-1].name})"]


def _outcomes(
    source: str, cells: list[str], steps: list[Cte], results: list[str], prefix: str
) -> Lines:
    """Return the CTEs that decide each distinct combination of cells."""
    keys = {f"cell_{i}": cell for i, cell in enumerate(cells, 1)}
    keys |= {f"key_{i}": _key(cell) for i, cell in enumerate(cells, 1)}
    distinct = join_with_commas(named([cell], key) for key, cell in keys.items())
    select = ["SELECT DISTINCT", *indented(distinct), f"FROM {source}"] if cells else ["SELECT 1"]
    first = _table(f"{prefix}cells", "The cells that the rules need.", select)
    # No rows are merged here. But without it SQLite 3.40 expects a handful, and builds no index.
    needed = ", ".join([*keys, *results])
    select = [f"SELECT {needed}", f"FROM {prefix}{steps[-1].name}", f"GROUP BY {needed}"]
    last = _table(f"{prefix}outcomes", "One row for each set of cells.", select)
    return join_with_commas([first, *_tables(steps, f"{prefix}cells", list(keys), prefix), last])


def _tables(
    steps: list[Cte], previous: str, keys: list[str], prefix: str, plain: bool = False
) -> list[Lines]:
    """Return the steps as CTEs, of which each selects from the one before it, if there is one."""
    tables = []
    for step in steps:
        kept = ["*"] if step.kept is None else [*keys, *step.kept]
        columns = [[", ".join(kept)]] if kept and previous else []
        columns += [named(expression, alias) for alias, expression in step.columns.items()]
        select = ["SELECT", *indented(join_with_commas(columns))]
        if previous:
            select.append(f"FROM {previous}{f' WHERE {step.where}' if step.where else ''}")
        previous = f"{prefix}{step.name}"
        tables.append(_table(previous, step.comment, select, plain))
    return tables


def _table(alias: str, comment: str, select: Lines, plain: bool = False) -> Lines:
    """Return a CTE. MATERIALIZED or OFFSET keeps a planner from copying a formula to each use."""
    opening, closing = ("(", "LIMIT 1 OFFSET 0)") if plain else ("MATERIALIZED (", ")")
    return [f"-- {comment}", f"{alias} AS {opening}", *indented(select), closing]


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

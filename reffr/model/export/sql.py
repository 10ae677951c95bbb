"""A model as one SELECT. It keeps to what SQLite, DuckDB and PostgreSQL read alike.

The prediction is one expression on the row, so a WHERE around the query can use the table's
indexes. A user's text appears only in a quoted name, in a quoted string, or escaped in a comment.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from reffr.common.display import show
from reffr.common.options import one_of
from reffr.errors import InputError
from reffr.model.export.header import NO_PROBABILITIES, exported_labels, preface
from reffr.model.export.sql_cells import DIALECTS, ROW, Value, cast_values, typed_values
from reffr.model.export.sql_rules import (
    ResultTerms,
    list_label,
    list_outcome,
    vote_label,
    vote_outcome,
)
from reffr.model.export.sql_steps import Steps
from reffr.model.export.sql_syntax import (
    Lines,
    as_double,
    concatenated,
    indented,
    join_with_commas,
    literals,
    name,
    named,
    pick,
)
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.decision_list import DecisionList
from reffr.model.predictors.ensemble import WeightedVote
from reffr.model.rule import unknown_kinds

_DATE = "a date or a time in UTC, or ISO text such as '2024-01-31 09:30:00'"
_PLAIN_DATE = "a DATE, or a TIMESTAMP in UTC with no zone. In SQLite, ISO text with no zone"
_CASTS = "Each may be stored as text. A row with any other cell gets NULL, or the database's error."


class QueryOptions(NamedTuple):
    """The arguments of `Model.to_sql`."""

    table: str
    probabilities: bool
    plain: bool
    output: str
    dialect: str


def to_sql(
    predictor: Predictor[Any], heading: Lines, taken: Sequence[str], options: QueryOptions
) -> str:
    """Return a SELECT that adds a prediction to the columns of a table.

    heading: opens the comment at the top
    taken: the names of the training table's columns
    """
    if not isinstance(options.table, str) or not options.table:
        raise InputError(f"table must be the name of a table, not {options.table!r}")
    dialect, scales, steps = one_of("dialect", options.dialect, DIALECTS), predictor.scales, Steps()
    labels = literals(exported_labels(predictor))
    if options.plain:
        comments = preface(heading, scales, _PLAIN_DATE, "NULL (never NaN or blank text)")
        values = typed_values(scales)
    else:
        comments = preface(heading, scales, _DATE, "NULL or blank text") + [_CASTS] * bool(scales)
        values = cast_values(scales, dialect, steps)

    unless = _without_an_answer(predictor, values, options)
    source = [f"FROM {name(options.table)} AS {ROW}"]
    if not options.probabilities:
        if isinstance(predictor, WeightedVote):
            added = [steps.ending_in(vote_label(predictor, values, labels, steps), unless)]
        else:
            added = [steps.ending_in(list_label(predictor, values, labels), unless)]
    else:
        if isinstance(predictor, WeightedVote):
            terms = vote_outcome(predictor, values, steps)
        elif isinstance(predictor, DecisionList):
            terms = list_outcome(predictor, values, steps)
        else:
            raise InputError(NO_PROBABILITIES)
        added, unpacking = _unpacked(terms, steps, labels, unless)
        source = concatenated(source, unpacking)
    heads = _added_names(predictor.classes.tolist(), taken, options)
    columns = join_with_commas([[f"{ROW}.*"], *map(named, added, heads)])
    lines = [*(f"-- {line}".rstrip() for line in comments), "SELECT", *indented(columns), *source]
    return "\n".join([*lines, ""])


def _without_an_answer(
    predictor: Predictor[Any], values: Mapping[str, Value], options: QueryOptions
) -> Lines:
    """Return the tests for a row that gets NULL, as it has an unreadable or an unknown value."""
    is_literal = all(rule.is_typed for rule in predictor.rules) and not options.probabilities
    averaged = predictor.rules if predictor.averages and not is_literal else ()
    needed = {c.column for rule in averaged for c in rule.conditions if unknown_kinds(c)[0]}
    tests = [value.is_blank for column, value in values.items() if column in needed]
    if options.plain:
        return tests + [value.is_odd for value in values.values() if value.is_odd and averaged]
    return tests + [value.is_odd for column, value in values.items() if column not in needed]


def _unpacked(
    outcome: ResultTerms, steps: Steps, labels: Lines, unless: Lines
) -> tuple[list[Lines], Lines]:
    """Return the added columns and the rest of the FROM clause of a query with probabilities.

    A subquery gives only one value, and SQLite has no LATERAL. So that the rules stand only once,
    that value is a JSON array, which `json_each` sets beside its row in all three databases.
    """
    items = [outcome.winner.text, f"COALESCE({outcome.rule.text}, 0)"]
    items += [probability.text for probability in outcome.probabilities]
    array = [f"'{{\"outcome\": [' || {items[0]}", *(f"  || ', ' || {item}" for item in items[1:])]
    packed = steps.ending_in(concatenated(array, " || ']}'"), unless)
    rest = concatenated(", json_each(json(COALESCE(", packed, ", '{\"outcome\": []}'))) AS outcome")
    winner, rule, *probabilities = (f"outcome.value ->> {i}" for i in range(len(items)))
    added = [pick(f"CAST({winner} AS INTEGER)", labels), [f"NULLIF(CAST({rule} AS INTEGER), 0)"]]
    return [*added, *(as_double([p]) for p in probabilities)], rest


def _added_names(classes: list[Any], taken: Sequence[str], options: QueryOptions) -> list[str]:
    """Return the name of each added column. Refuse one that is taken."""
    output = options.output
    if not isinstance(output, str) or not output:
        raise InputError(f"output must be the name of a column, not {output!r}")
    lowered = {column.lower() for column in taken}  # SQLite and DuckDB ignore case
    more = ["rule", *(f"p({show(label)})" for label in classes)] if options.probabilities else []
    heads = [
        output,
        *(f"{output}_{h}" if h.lower() in {*lowered, output.lower()} else h for h in more),
    ]
    for head in heads:
        if head.lower() in lowered:
            raise InputError(
                f"the table already has a column {head!r}. "
                "Give the prediction another name with output= (--output-column)"
            )
    return [head if head == "prediction" else name(head) for head in heads]

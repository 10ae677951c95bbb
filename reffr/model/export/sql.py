"""A model as one SELECT. It keeps to what SQLite and DuckDB read alike.

A user's text appears only in a quoted name, in a quoted string, or escaped in a comment.
"""

from collections.abc import Iterable
from math import isfinite
from typing import Any

import numpy as np

from reffr.common.display import show
from reffr.data.cells.dates import DAY, SECOND
from reffr.errors import InputError
from reffr.model.conditions.base import Condition
from reffr.model.conditions.choice import Choice
from reffr.model.conditions.gap import Gap
from reffr.model.conditions.interval import Interval
from reffr.model.conditions.ramp import Ramp
from reffr.model.export.preface import Label, caption, exported_labels, preface
from reffr.model.policies.base import Policy
from reffr.model.policies.lists import FirstOrNearest
from reffr.model.policies.vote import SCORE_PLACES, Vote
from reffr.model.ruleset import RuleSet

Lines = list[str]

ROW = "input_row"  # the table's alias. DuckDB would confuse a short one with a column of that name.


def to_sql(model: RuleSet, table: str) -> str:
    """The text of the SELECT, which adds `prediction` to that table's columns."""
    if not isinstance(table, str) or not table:
        raise InputError(f"table must be the name of a table, not {table!r}")
    labels = _literals(exported_labels(model))
    dates = [name for name, scale in model.scales.items() if scale.attribute.kind == "date"]
    policy = model.policy
    prediction = _vote(policy, labels) if isinstance(policy, Vote) else _list(policy, labels)
    if dates:
        prediction = ["(SELECT", *_indented(prediction), *_dates(dates), ")"]
    date = "a date, a time, or ISO text such as '2024-01-31 09:30:00'. With no zone, it is UTC"
    return "\n".join(
        [
            *(f"-- {line}".rstrip() for line in preface(model, date, "NULL")),
            f"SELECT {ROW}.*,",
            *_indented([*prediction, "AS prediction"]),
            f"FROM {_name(table)} AS {ROW}",
            "",
        ]
    )


def _list(policy: Policy[Any], labels: list[str]) -> Lines:
    """The first rule that matches."""
    lines: Lines = []
    for number, (rule, label) in enumerate(zip(policy.rules, policy.labels), 1):
        lines.append(f"-- {caption(number, rule)}")
        if not rule.conditions:
            return _case(lines, [labels[label]]) if number > 1 else [*lines, labels[label]]
        first, *rest = map(_test, rule.conditions)
        lines += [f"WHEN {first}", *(f" AND {test}" for test in rest), f"THEN {labels[label]}"]
    if not lines or not isinstance(policy, FirstOrNearest):
        return [labels[policy.majority]]
    return _case([*lines, "-- No rule matches, so the nearest decides."], _nearest(policy, labels))


def _nearest(policy: FirstOrNearest[Any], labels: list[str]) -> Lines:
    """The rule with the least mean miss. Of those that tie, the one with the most support."""
    order, rows = policy.by_support, []
    for place, i in enumerate(order, 1):
        conditions = policy.rules[i].conditions
        misses = [f"{'+' if k else ' '} {_miss(c)}" for k, c in enumerate(conditions)]
        closing = f") / {len(conditions)}e0){',' if place < len(order) else ''}"
        rows += [f"-- rule {i + 1}", f"({place}, (", *_indented(misses), closing]
    # The first row only names the columns. Its NULL keeps it from being the nearest.
    nearest = [
        "SELECT MIN(place) FROM (",
        "  SELECT place, miss, MIN(miss) OVER () AS smallest FROM (",
        "    SELECT 0 AS place, NULL AS miss UNION ALL VALUES",
        *_indented(_indented(rows)),
        "  ) AS misses",
        f") AS compared WHERE miss <= smallest + {_double(policy.rounding_noise)}",
    ]
    outcomes = [f"WHEN {place} THEN {labels[policy.labels[i]]}" for place, i in enumerate(order, 1)]
    return ["CASE (", *_indented(nearest), ")", *_indented(outcomes), "END"]


def _vote(policy: Vote, labels: list[str]) -> Lines:
    """The class with the highest score. Of those that tie, the first."""
    sums: Lines = []
    for k, (label, base) in enumerate(zip(policy.classes.tolist(), policy.bases)):
        sums += [f"-- the score of {show(label)}", _double(base)]
        for i in np.flatnonzero(policy.labels == k).tolist():
            rule = policy.rules[i]
            factors = [f"  * {_degree(condition)}" for condition in rule.conditions]
            sums += [f"-- {caption(i + 1, rule)}", f"+ {_double(rule.weight)}", *factors]
        sums.append(f"AS score_{k}{',' if k < len(labels) - 1 else ''}")
    tie, tests = _double(10.0**-SCORE_PLACES / 2), []
    for k, label in enumerate(labels[:-1]):
        leads = (f"score_{k} + {tie} >= score_{later}" for later in range(k + 1, len(labels)))
        tests.append(f"WHEN {' AND '.join(leads)} THEN {label}")
    winner = _case(tests, labels[-1:]) if tests else labels
    return ["(SELECT", *_indented(winner), "FROM (SELECT", *_indented(sums), ") AS scores)"]


def _test(condition: Condition) -> str:
    """True if a value meets a sharp condition, and otherwise false or NULL."""
    x = _column(condition)
    match condition:
        case Gap():
            return f"{x} IS NULL" if condition.side.missing else f"{x} IS NOT NULL"
        case Choice():
            return _membership(x, condition)
        case Interval(side=(lower, upper)):
            tests = [f"{x} > {_number(lower)}"] if isfinite(lower) else []
            tests += [f"{x} < {_number(upper)}"] if isfinite(upper) else []
            return " AND ".join(tests)
    raise NotImplementedError(condition.kind)


def _membership(x: str, condition: Choice) -> str:
    as_text = any(isinstance(c, str) for c in condition.scale.attribute.categories)
    named = [_literal(str(value) if as_text else value) for value in condition.named]
    if len(named) == 1:
        test = f"{x} {'<>' if condition.negated else '='} {named[0]}"
    else:
        test = f"{x} {'NOT IN' if condition.negated else 'IN'} ({', '.join(named)})"
    return f"({test} OR {x} IS NULL)" if condition.side.missing else test


def _degree(condition: Condition) -> str:
    """An expression for a row's degree in a condition."""
    if not isinstance(condition, Ramp):
        return f"CASE WHEN {_test(condition)} THEN 1 ELSE 0 END"
    x, (zero, one) = _column(condition), condition.side
    beyond = ">" if one > zero else "<"
    along = _ratio(x, _double(zero), one, zero)
    return (
        f"CASE WHEN {x} {beyond}= {_number(one)} THEN 1 "
        f"WHEN {x} {beyond} {_number(zero)} THEN {along} ELSE 0 END"
    )


def _miss(condition: Condition) -> str:
    """How far a row misses a condition. A value out of range counts as the range's end."""
    if not isinstance(condition, Interval):
        return f"CASE WHEN {_test(condition)} THEN 0 ELSE 1 END"
    x, (lower, upper) = _column(condition), condition.side
    low, high = condition.scale.low, condition.scale.high
    at_low, at_high = condition.misses(np.array([low, high])).tolist()
    cases = [f"{x} IS NULL THEN 1"]
    if isfinite(lower):
        cases.append(f"{x} <= {_number(low)} THEN {_double(at_low)}")
        cases.append(f"{x} < {_number(lower)} THEN {_ratio(_double(lower), x, high, low)}")
    if isfinite(upper):
        cases.append(f"{x} >= {_number(high)} THEN {_double(at_high)}")
        cases.append(f"{x} > {_number(upper)} THEN {_ratio(x, _double(upper), high, low)}")
    return f"CASE WHEN {' WHEN '.join(cases)} ELSE 0 END"


def _ratio(a: str, b: str, c: float, d: float) -> str:
    """(a - b) / (c - d), in halves if the whole would overflow."""
    if isfinite(c - d):
        return f"({a} - {b}) / ({_double(c)} - {_double(d)})"
    return f"({a} / 2e0 - {b} / 2e0) / {_double(c / 2 - d / 2)}"


def _dates(names: list[str]) -> Lines:
    """A table of one row, with each date as the model counts it: in microseconds from 1970."""
    lines: Lines = []
    for name in names:
        lines += [*_microseconds(name), f"AS {_name(name)}{',' if name != names[-1] else ''}"]
    opening = "-- Each date, in microseconds from 1970."
    return [opening, "FROM (SELECT", *_indented(lines), ") AS dates"]


def _microseconds(name: str) -> Lines:
    """One column's date as a number.

    SQLite and DuckDB share no function on dates, so this counts from the digits of the text t,
    whose end z may give a zone. The year is taken to start in March, which puts a leap day last.
    """

    def digits(text: str, start: int, length: int = 2) -> str:
        return f"CAST('0' || SUBSTR({text}, {start}, {length}) AS INTEGER)"

    text = f"CAST({ROW}.{_name(name)} AS VARCHAR(40))"
    month, zone_digits = digits("t", 6), "REPLACE(z, ':', '')"
    return [
        "(SELECT",
        "  (365 * y + (y - y % 4) / 4 - (y - y % 100) / 100 + (y - y % 400) / 400",
        f"    + (153 * m + 2 - (153 * m + 2) % 5) / 5 + d - 719469) * {DAY}e0",
        f"  + ROUND((s - ahead) * {SECOND})",
        "FROM (SELECT",
        f"  {digits('t', 1, 4)}",
        f"    - CASE WHEN {month} < 3 THEN 1 ELSE 0 END AS y,",
        f"  ({month} + 9) % 12 AS m,",
        f"  {digits('t', 9)} AS d,",
        f"  3600 * {digits('t', 12)}",
        f"    + 60 * {digits('t', 15)}",
        "    + CAST('0' || SUBSTR(REPLACE(SUBSTR(t, 17), z, ''), 2, 9) AS DOUBLE PRECISION) AS s,",
        "  CASE WHEN SUBSTR(z, 1, 1) = '-' THEN -60 ELSE 60 END",
        f"    * (60 * {digits('z', 2)}",
        f"      + {digits(zone_digits, 4)}) AS ahead",
        "FROM (SELECT",
        f"  {text} AS t,",
        f"  LTRIM(SUBSTR({text}, 17), ':.0123456789') AS z",
        ") AS written) AS parts)",
    ]


def _case(whens: Lines, otherwise: Lines) -> Lines:
    """A CASE, from the lines of its WHENs and those of its ELSE."""
    return ["CASE", *_indented([*whens, f"ELSE {otherwise[0]}", *otherwise[1:]]), "END"]


def _indented(lines: Iterable[str]) -> Lines:
    return [f"  {line}" for line in lines]


def _column(condition: Condition) -> str:
    """With its table, since SQLite would take a bare name that it does not know for a string."""
    table = "dates" if condition.scale.attribute.kind == "date" else ROW
    return f"{table}.{_name(condition.column)}"


def _name(text: str) -> str:
    return _quoted(text, '"')


def _quoted(text: str, quote: str) -> str:
    if "\0" in text:
        raise InputError(f"SQL cannot hold the null character in {text!r}")
    return quote + text.replace(quote, quote * 2) + quote


def _literals(values: list[Label]) -> list[str]:
    """A column has one type, so numbers among text become text."""
    as_text = any(isinstance(value, str) for value in values)
    return [_literal(str(value) if as_text else value) for value in values]


def _literal(value: Label) -> str:
    if isinstance(value, str):
        return _quoted(value, "'")
    return _double(value) if isinstance(value, float) else str(value).upper()


def _number(value: float) -> str:
    """A bound, as a plain literal if it is short.

    DuckDB reads a plain literal as a DECIMAL, which is the same float only up to 15 digits.
    """
    text = repr(float(value)).removesuffix(".0")
    return text if len(text) <= 15 else _double(value)


def _double(value: float) -> str:
    """With an exponent, so that arithmetic on it is in floating point, as the model's is."""
    text = repr(float(value)).removesuffix(".0")
    return text if "e" in text else f"{text}e0"

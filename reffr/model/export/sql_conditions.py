"""Conditions in SQL. In each function, `x` is the name of the value that is tested."""

from math import isfinite

import numpy as np

from reffr.model.conditions.base import Condition
from reffr.model.conditions.choice import Choice
from reffr.model.conditions.gap import Gap
from reffr.model.conditions.interval import Interval
from reffr.model.conditions.ramp import Ramp
from reffr.model.export.sql_reading import is_text
from reffr.model.export.sql_syntax import double, number, string

_LEAST_DEGREE = 1e-30  # any less counts as 0: in PostgreSQL, a product that underflows is an error


def holds(condition: Condition, x: str) -> str:
    """True if a value meets a sharp condition, and otherwise false or NULL."""
    match condition:
        case Gap():
            return f"{x} IS NULL" if condition.side.missing else f"{x} IS NOT NULL"
        case Choice():
            return _membership(condition, x)
        case Interval():
            bounds = condition.printed_bounds if condition.closed else condition.side
            ends = zip("><", condition.closed or (False, False), bounds)
            return " AND ".join(
                f"{x} {sign}{'=' if closed else ''} {number(bound)}"
                for sign, closed, bound in ends
                if isfinite(bound)
            )
    raise NotImplementedError(condition.kind)


def degree(condition: Condition, x: str) -> str:
    """A value's degree in a condition."""
    if not isinstance(condition, Ramp):
        return f"CASE WHEN {holds(condition, x)} THEN 1 ELSE 0 END"
    zero, one = condition.side
    beyond, start = ">" if one > zero else "<", zero or one * _LEAST_DEGREE
    return (
        f"CASE WHEN {x} {beyond}= {number(one)} THEN 1 "
        f"WHEN {x} {beyond} {number(start)} THEN {_ratio(x, double(zero), one, zero)} ELSE 0 END"
    )


def miss(condition: Condition, x: str) -> str:
    """How far a value misses a condition. One out of range counts as the range's end."""
    if not isinstance(condition, Interval):
        return f"CASE WHEN {holds(condition, x)} THEN 0 ELSE 1 END"
    (lower, upper), low, high = condition.side, condition.scale.low, condition.scale.high
    at_low, at_high = condition.misses(np.array([low, high])).tolist()
    cases = [f"{x} IS NULL THEN 1"]
    if at_low:
        cases.append(f"{x} <= {number(low)} THEN {double(at_low)}")
    if at_high:
        cases.append(f"{x} >= {number(high)} THEN {double(at_high)}")
    if low < lower and low < high:
        cases.append(f"{x} < {number(lower)} THEN {_ratio(double(lower), x, high, low)}")
    if upper < high and low < high:
        cases.append(f"{x} > {number(upper)} THEN {_ratio(x, double(upper), high, low)}")
    return f"CASE WHEN {' WHEN '.join(cases)} ELSE 0 END"


def _membership(condition: Choice, x: str) -> str:
    as_text = is_text(condition.scale.attribute)
    values = condition.side.codes if condition.scale.attribute.kind == "date" else condition.named
    named = [string(str(value)) if as_text else number(value) for value in values]
    if len(named) == 1:
        test = f"{x} {'<>' if condition.negated else '='} {named[0]}"
    else:
        test = f"{x} {'NOT IN' if condition.negated else 'IN'} ({', '.join(named)})"
    return f"({test} OR {x} IS NULL)" if condition.side.missing else test


def _ratio(a: str, b: str, c: float, d: float) -> str:
    """(a - b) / (c - d), in halves if the whole would overflow."""
    if isfinite(c - d):
        return f"({a} - {b}) / {double(c - d)}"
    return f"({a} / 2e0 - {b} / 2e0) / {double(c / 2 - d / 2)}"

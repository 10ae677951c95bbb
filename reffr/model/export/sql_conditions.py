"""One condition in SQL. In each function, `x` is the value that is tested."""

from math import isfinite

import numpy as np

from reffr.data.cells.dates import to_date
from reffr.learners.conditions import Interval, OneOf, Ramp
from reffr.model.conditions import Condition
from reffr.model.export.sql_cells import Value
from reffr.model.export.sql_syntax import double, literals, number, string

_MIN_DEGREE = 1e-30  # any less counts as 0: in PostgreSQL, a product that underflows is an error


def holds(condition: Condition, x: Value) -> str:
    """Return a test that is true if a value meets a sharp condition, and else false or NULL."""
    match condition.predicate:
        case OneOf((), _, missing):
            return f"{x.tested} IS NULL" if missing else f"{x.tested} IS NOT NULL"
        case OneOf(missing=missing) as one_of:
            test = _membership(condition, one_of, x)
            return f"({test} OR {x.tested} IS NULL)" if missing else test
        case Interval() as strict:
            bounds = condition.printed_bounds if condition.closed else strict
            ends = zip("><", condition.closed or (False, False), bounds)
            return " AND ".join(
                _compare(condition, x, sign + "=" * closed, bound)
                for sign, closed, bound in ends
                if isfinite(bound)
            )
    raise NotImplementedError(condition.predicate)


def ramp(condition: Condition, x: Value) -> str:
    """Return an expression for a value's degree in a fuzzy condition."""
    assert isinstance(condition.predicate, Ramp)
    zero, one = condition.predicate
    beyond, start = ">" if one > zero else "<", zero or one * _MIN_DEGREE
    full, partly = _compare(condition, x, f"{beyond}=", one), _compare(condition, x, beyond, start)
    degree = _ratio(x.number, double(zero), one, zero)
    return f"CASE WHEN {full} THEN 1 WHEN {partly} THEN {degree} ELSE 0 END"


def miss(condition: Condition, x: Value) -> str:
    """Return an expression for how far a value misses a condition, as `Condition.misses` does."""
    if not isinstance(condition.predicate, Interval):
        return f"CASE WHEN {holds(condition, x)} THEN 0 ELSE 1 END"
    (lower, upper), low, high = condition.predicate, condition.scale.low, condition.scale.high
    at_low, at_high = condition.misses(np.array([low, high])).tolist()
    cases = []
    if at_low:
        cases.append(("<=", low, double(at_low)))
    if at_high:
        cases.append((">=", high, double(at_high)))
    if low < lower and low < high:
        cases.append(("<", lower, _ratio(double(lower), x.number, high, low)))
    if upper < high and low < high:
        cases.append((">", upper, _ratio(x.number, double(upper), high, low)))
    whens = (f" WHEN {_compare(condition, x, sign, at)} THEN {then}" for sign, at, then in cases)
    return f"CASE WHEN {x.tested} IS NULL THEN 1{''.join(whens)} ELSE 0 END"


def _compare(condition: Condition, x: Value, sign: str, bound: float) -> str:
    """Return a comparison with a bound.

    The ISO spellings of one moment sort by length. So a date as text is compared with whichever of
    the shortest and the longest keeps them all on one side.
    """
    if condition.scale.attribute.kind != "date":
        return f"{x.tested} {sign} {number(bound)}"
    text = to_date(bound).isoformat(" ", "microseconds")
    if sign in ("<", ">="):
        text = text.rstrip("0").removesuffix(".").removesuffix(":00").removesuffix(" 00:00")
    return f"{x.tested} {sign} {string(text)}"


def _membership(condition: Condition, one_of: OneOf, x: Value) -> str:
    (codes, negated, _), attribute = one_of, condition.scale.attribute
    if attribute.kind == "date":
        each = (" AND ".join(_compare(condition, x, s, c) for s in (">=", "<=")) for c in codes)
        return f"{'NOT ' * negated}({' OR '.join(each)})"
    if attribute.kind == "category":
        spelled = literals(list(attribute.categories))
        named = [spelled[int(code)] for code in codes]
    else:
        named = [number(code) for code in codes]
    if len(named) == 1:
        return f"{x.tested} {'<>' if negated else '='} {named[0]}"
    return f"{x.tested} {'NOT IN' if negated else 'IN'} ({', '.join(named)})"


def _ratio(a: str, b: str, c: float, d: float) -> str:
    """Return (a - b) / (c - d), with each term halved if the difference would overflow."""
    if isfinite(c - d):
        return f"({a} - {b}) / {double(c - d)}"
    return f"({a} / 2e0 - {b} / 2e0) / {double(c / 2 - d / 2)}"

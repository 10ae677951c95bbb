"""The rules of a list or a vote in SQL. In each function, `x` names the value that is tested."""

from collections.abc import Mapping, Sequence
from math import isfinite
from sys import float_info
from typing import Any

import numpy as np

from reffr.learners.conditions import Interval, OneOf, Ramp
from reffr.model.conditions import Condition
from reffr.model.export.header import caption
from reffr.model.export.sql_cells import is_text
from reffr.model.export.sql_syntax import (
    Cte,
    Lines,
    as_double,
    case,
    double,
    first_greatest,
    indented,
    number,
    pick,
    string,
    table_of,
    total,
)
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.decision_list import ElseList, FirstOrNearest, NearestList
from reffr.model.predictors.ensemble import SCORE_PLACES, EnsembleRule, WeightedVote
from reffr.model.predictors.nearest_rule import BANDWIDTH, UNMATCHED_PRIOR_WEIGHT
from reffr.model.rule import Rule

_MIN_DEGREE = 1e-30  # any less counts as 0: in PostgreSQL, a product that underflows is an error
_MIN_EXPONENT = -600  # any less gives 0: in PostgreSQL, an EXP that underflows is an error


def holds(condition: Condition, x: str) -> str:
    """Return a test that is true if a value meets a sharp condition, and else false or NULL."""
    match condition.predicate:
        case OneOf((), _, missing):
            return f"{x} IS NULL" if missing else f"{x} IS NOT NULL"
        case OneOf() as test:
            return _membership(condition, test, x)
        case Interval() as strict:
            bounds = condition.printed_bounds if condition.closed else strict
            ends = zip("><", condition.closed or (False, False), bounds)
            return " AND ".join(
                f"{x} {sign}{'=' if closed else ''} {number(bound)}"
                for sign, closed, bound in ends
                if isfinite(bound)
            )
    raise NotImplementedError(condition.predicate)


def degree(condition: Condition, x: str) -> str:
    """Return an expression for a value's degree in a condition."""
    if not isinstance(condition.predicate, Ramp):
        return f"CASE WHEN {holds(condition, x)} THEN 1 ELSE 0 END"
    zero, one = condition.predicate
    beyond, start = ">" if one > zero else "<", zero or one * _MIN_DEGREE
    return (
        f"CASE WHEN {x} {beyond}= {number(one)} THEN 1 "
        f"WHEN {x} {beyond} {number(start)} THEN {_ratio(x, double(zero), one, zero)} ELSE 0 END"
    )


def miss(condition: Condition, x: str) -> str:
    """Return an expression for how far a value misses a condition, as `Condition.misses` does."""
    if not isinstance(condition.predicate, Interval):
        return f"CASE WHEN {holds(condition, x)} THEN 0 ELSE 1 END"
    (lower, upper), low, high = condition.predicate, condition.scale.low, condition.scale.high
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


def _membership(condition: Condition, one_of: OneOf, x: str) -> str:
    codes, negated, missing = one_of
    as_text = is_text(condition.scale.attribute)
    values = codes if condition.scale.attribute.kind == "date" else condition.named
    named = [string(str(value)) if as_text else number(value) for value in values]
    if len(named) == 1:
        test = f"{x} {'<>' if negated else '='} {named[0]}"
    else:
        test = f"{x} {'NOT IN' if negated else 'IN'} ({', '.join(named)})"
    return f"({test} OR {x} IS NULL)" if missing else test


def _ratio(a: str, b: str, c: float, d: float) -> str:
    """Return (a - b) / (c - d), with each term halved if the difference would overflow."""
    if isfinite(c - d):
        return f"({a} - {b}) / {double(c - d)}"
    return f"({a} / 2e0 - {b} / 2e0) / {double(c / 2 - d / 2)}"


def vote_steps(
    predictor: WeightedVote, values: Mapping[str, str], probabilities: bool
) -> list[Cte]:
    """Return the steps that compute `winner` for a vote, and if asked `line` and each `p_k`."""
    given = {f"given_{i}": _given(i, rule, values) for i, rule in enumerate(predictor.rules, 1)}
    scores = {}
    for k, base in enumerate(predictor.intercepts):
        own = [[name] for name, label in zip(given, predictor.labels) if label == k]
        scores[f"score_{k}"] = as_double(total([[double(base)], *own]))
    winner = first_greatest(list(scores), tie=10.0**-SCORE_PLACES / 2)
    steps = [Cte("votes", "What each rule gives its class.", given, kept=())] if given else []
    steps += [
        Cte("scores", "The score of each class.", scores, kept=None if probabilities else ()),
        Cte("winners", "The highest score wins. Of those that tie, the first.", {"winner": winner}),
    ]
    return steps + _probability_steps(predictor) if probabilities else steps


def _given(number: int, rule: EnsembleRule, values: Mapping[str, str]) -> Lines:
    """Return weight × degree, multiplied in the model's order so that the same rules tie."""
    first, *rest = [degree(c, values[c.column]) for c in rule.conditions] or ["1"]
    product = as_double([first, *(f"* {factor}" for factor in rest)])
    return [f"-- {caption(number, rule)}", f"{double(rule.weight)} *", *product]


def _probability_steps(predictor: WeightedVote) -> list[Cte]:
    classes = range(len(predictor.classes))
    scores = [f"score_{k}" for k in classes]
    leaders = {"line": _deciding_rule(predictor), "best": pick("winner", scores)}
    odds = {
        f"odds_{k}": [f"CASE WHEN {s} - best < {_MIN_EXPONENT} THEN 0 ELSE EXP({s} - best) END"]
        for k, s in enumerate(scores)
    }
    shares = {f"p_{k}": [f"odds_{k} / ({' + '.join(odds)})"] for k in classes}
    return [
        Cte("leaders", "The rule that gave the winner most.", leaders, ["winner", *scores]),
        Cte("odds", "The odds of each class against the winner.", odds),
        Cte("shares", "The probabilities.", shares, ["winner", "line"]),
    ]


def _deciding_rule(predictor: WeightedVote) -> Lines:
    if not predictor.rules:
        return ["CAST(NULL AS INTEGER)"]
    rows = [[f"{i}, {label}, given_{i}"] for i, label in enumerate(predictor.labels, 1)]
    return [
        "(SELECT place FROM (",
        *indented(table_of(["place", "side", "given"], rows)),
        ") AS gifts WHERE side = winner AND given > 0 ORDER BY given DESC, place LIMIT 1)",
    ]


def list_steps(
    predictor: Predictor[Any], values: Mapping[str, str], probabilities: bool
) -> list[Cte]:
    """Return the steps that compute `winner` for a list, and if asked `line` and each `p_k`."""
    if not predictor.rules:
        return [Cte("winners", "There is no rule.", {"winner": [str(predictor.majority)]})]
    first, match = "The first rule that matches.", _first_match(predictor.rules, values)
    if not isinstance(predictor, FirstOrNearest):
        steps = [Cte("lines", first, {"line": match}, kept=())]
    else:
        misses = {
            f"miss_{i}": _mean_miss(rule, values) for i, rule in enumerate(predictor.rules, 1)
        }
        if probabilities:
            steps = [
                Cte("matches", first, {"hit": match}),
                Cte("misses", "How far each rule is missed.", misses, ["hit"]),
                _nearest_step(
                    predictor, [[name] for name in misses], _kernel_weights(list(misses))
                ),
            ]
        else:  # only a row that no rule matches needs its misses
            nearest = _nearest_step(predictor, list(misses.values()), {})
            steps = [Cte("matches", first, {"hit": match}), nearest]
    winner = {"winner": pick("line", predictor.labels, start=1)}
    if probabilities and isinstance(predictor, NearestList):
        return steps + _pooling_steps(predictor, winner)
    if probabilities and isinstance(predictor, ElseList):
        winner |= _shares(predictor, "p")
    return [*steps, Cte("winners", "What that rule says.", winner)]


def _first_match(rules: Sequence[Rule], values: Mapping[str, str]) -> Lines:
    whens: Lines = []
    for i, rule in enumerate(rules, 1):
        first, *rest = [holds(c, values[c.column]) for c in rule.conditions] or ["TRUE"]
        whens += [f"-- {caption(i, rule)}", f"WHEN {first}"]
        whens += [*(f" AND {test}" for test in rest), f"THEN {i}"]
    return case(whens, "NULL")


def _mean_miss(rule: Rule, values: Mapping[str, str]) -> Lines:
    misses = [[miss(c, values[c.column])] for c in rule.conditions] or [["0"]]
    *lines, last = as_double(total(misses))
    return [*lines, f"{last} / {len(misses)}"]


def _nearest_step(
    predictor: FirstOrNearest[Any], misses: list[Lines], more: dict[str, Lines]
) -> Cte:
    """Return the step that finds the nearest rule. A tie goes to the one with most support."""
    rows = [[f"{place}, {i + 1},", *misses[i]] for place, i in enumerate(predictor.by_support, 1)]
    line = [
        "COALESCE(hit, (SELECT candidate FROM (",
        "  SELECT *, MIN(miss) OVER () AS smallest FROM (",
        *indented(indented(table_of(["place", "candidate", "miss"], rows))),
        "  ) AS misses",
        f") AS compared WHERE miss <= smallest + {double(predictor.rounding_noise)}",
        "ORDER BY place LIMIT 1))",
    ]
    return Cte("lines", "If none matches, the nearest decides.", {"line": line} | more, ["hit"])


def _kernel_weights(misses: list[str]) -> dict[str, Lines]:
    """Return a column for each rule's `kernel_weight`."""
    distances = (f"({name} / {double(BANDWIDTH)} + 0.5e0)" for name in misses)
    return {f"say_{i}": [f"1 / ({d} * {d} * {d})"] for i, d in enumerate(distances, 1)}


def _shares(predictor: ElseList | NearestList, prefix: str) -> dict[str, Lines]:
    """Return a column for each class, with its probability under the deciding rule."""
    return {
        f"{prefix}_{k}": as_double(pick("line", map(double, shares), start=1))
        for k, shares in enumerate(predictor.rule_probabilities.T)
    }


def _pooling_steps(predictor: NearestList, winner: dict[str, Lines]) -> list[Cte]:
    """Return the steps that compute the probabilities of a `NearestList`."""
    classes = range(len(predictor.classes))
    pooled = winner | _shares(predictor, "share")
    for k, shares in enumerate(predictor.rule_probabilities.T):
        pooled[f"near_{k}"] = total([[f"{double(s)} * say_{i}"] for i, s in enumerate(shares, 1)])
        own = [[f"say_{i}"] for i, label in enumerate(predictor.labels, 1) if label == k]
        pooled[f"pull_{k}"] = total([*own, [double(float_info.epsilon)]])
    sums = {
        "all_near": total([[f"near_{k}"] for k in classes]),
        "other_pull": total([[_unless_winner(k, f"pull_{k}")] for k in classes]),
        "other_share": ["1 -", *pick("winner", (f"share_{k}" for k in classes))],
    }
    mixed = {f"mixed_{k}": _mixed(k, prior) for k, prior in enumerate(predictor.prior)}
    others = [_unless_winner(k, name) for k, name in enumerate(mixed)]
    rivals = {
        "leader": first_greatest(list(mixed)),
        "own": pick("winner", mixed),
        "rest": total([[other] for other in others]),
    }
    lifted = {"lifted": ["CASE WHEN own > 1.001e0 * rival THEN own ELSE 1.001e0 * rival END"]}
    rival = {"rival": pick("runner_up", others)}
    return [
        Cte("pooled", "The shares of the line, and of those near.", pooled, ["hit", "line"]),
        Cte("sums", "Their totals.", sums),
        Cte("mixed", "The two mixed.", mixed),
        Cte("ranked", "Which class leads.", rivals | {"runner_up": first_greatest(others)}),
        Cte("rivals", "The greatest share of another class.", rival),
        Cte("lifted", "The winner's share, raised until it leads.", lifted),
        Cte("shares", "The probabilities.", _final(classes), ["winner", "line"]),
    ]


def _mixed(k: int, prior: float) -> Lines:
    near, pull = f"near_{k} / all_near", double(UNMATCHED_PRIOR_WEIGHT)
    whens = [
        f"WHEN hit IS NULL THEN {near} + {pull} * ({double(prior)} - {near})",
        f"WHEN winner = {k} THEN share_{k}",
    ]
    return case(whens, f"(share_{k} + other_share * pull_{k} / other_pull) / 2")


def _final(classes: range) -> dict[str, Lines]:
    columns = {}
    for k in classes:
        whens = [
            f"WHEN hit IS NULL AND winner = {k} THEN lifted / (lifted + rest)",
            f"WHEN hit IS NULL THEN mixed_{k} / (lifted + rest)",
            f"WHEN leader = winner THEN mixed_{k}",
        ]
        columns[f"p_{k}"] = case(whens, f"share_{k}")
    return columns


def _unless_winner(k: int, term: str) -> str:
    return f"CASE WHEN winner = {k} THEN 0 ELSE {term} END"

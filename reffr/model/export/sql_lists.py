"""The steps of a query that decide by a list."""

from collections.abc import Mapping, Sequence
from sys import float_info
from typing import Any

from reffr.model.export.preface import caption
from reffr.model.export.sql_conditions import holds, miss
from reffr.model.export.sql_syntax import (
    Lines,
    Step,
    as_double,
    case,
    double,
    first_greatest,
    indented,
    pick,
    table_of,
    total,
)
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.decision_list import ElseList, FirstOrNearest, NearestList
from reffr.model.predictors.nearest_rule import REACH, UNCOVERED_DOUBT
from reffr.model.rule import Rule


def list_steps(
    predictor: Predictor[Any], values: Mapping[str, str], probabilities: bool
) -> list[Step]:
    """They end with `winner`, and if asked with `line` and each `p_k`."""
    if not predictor.rules:
        return [Step("winners", "There is no rule.", {"winner": [str(predictor.majority)]})]
    first, match = "The first rule that matches.", _first_match(predictor.rules, values)
    if not isinstance(predictor, FirstOrNearest):
        steps = [Step("lines", first, {"line": match}, kept=())]
    else:
        misses = {
            f"miss_{i}": _mean_miss(rule, values) for i, rule in enumerate(predictor.rules, 1)
        }
        if probabilities:
            steps = [
                Step("matches", first, {"hit": match}),
                Step("misses", "How far each rule is missed.", misses, ["hit"]),
                _nearest_step(predictor, [[name] for name in misses], _says(list(misses))),
            ]
        else:  # only a row that no rule matches needs its misses
            nearest = _nearest_step(predictor, list(misses.values()), {})
            steps = [Step("matches", first, {"hit": match}), nearest]
    winner = {"winner": pick("line", predictor.labels, start=1)}
    if probabilities and isinstance(predictor, NearestList):
        return steps + _pooling_steps(predictor, winner)
    if probabilities and isinstance(predictor, ElseList):
        winner |= _shares(predictor, "p")
    return [*steps, Step("winners", "What that rule says.", winner)]


def _first_match(rules: Sequence[Rule], values: Mapping[str, str]) -> Lines:
    whens: Lines = []
    for number, rule in enumerate(rules, 1):
        first, *rest = [holds(c, values[c.column]) for c in rule.conditions] or ["TRUE"]
        whens += [f"-- {caption(number, rule)}", f"WHEN {first}"]
        whens += [*(f" AND {test}" for test in rest), f"THEN {number}"]
    return case(whens, "NULL")


def _mean_miss(rule: Rule, values: Mapping[str, str]) -> Lines:
    misses = [[miss(c, values[c.column])] for c in rule.conditions] or [["0"]]
    *lines, last = as_double(total(misses))
    return [*lines, f"{last} / {len(misses)}"]


def _nearest_step(
    predictor: FirstOrNearest[Any], misses: list[Lines], more: dict[str, Lines]
) -> Step:
    """The rule with the least mean miss. Of those that tie, the one with the most support."""
    rows = [[f"{place}, {i + 1},", *misses[i]] for place, i in enumerate(predictor.by_support, 1)]
    line = [
        "COALESCE(hit, (SELECT candidate FROM (",
        "  SELECT *, MIN(miss) OVER () AS smallest FROM (",
        *indented(indented(table_of(["place", "candidate", "miss"], rows))),
        "  ) AS misses",
        f") AS compared WHERE miss <= smallest + {double(predictor.rounding_noise)}",
        "ORDER BY place LIMIT 1))",
    ]
    return Step("lines", "If none matches, the nearest decides.", {"line": line} | more, ["hit"])


def _says(misses: list[str]) -> dict[str, Lines]:
    """Each rule's weight among the rules near a row, as `say_at` gives it."""
    distances = (f"({name} / {double(REACH)} + 0.5e0)" for name in misses)
    return {f"say_{i}": [f"1 / ({d} * {d} * {d})"] for i, d in enumerate(distances, 1)}


def _shares(predictor: ElseList | NearestList, prefix: str) -> dict[str, Lines]:
    """The deciding line's share of each class."""
    return {
        f"{prefix}_{k}": as_double(pick("line", map(double, shares), start=1))
        for k, shares in enumerate(predictor.shares.T)
    }


def _pooling_steps(predictor: NearestList, winner: dict[str, Lines]) -> list[Step]:
    """The probabilities of `NearestList`, in which the lines near a row have a say."""
    classes = range(len(predictor.classes))
    pooled = winner | _shares(predictor, "share")
    for k, shares in enumerate(predictor.shares.T):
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
        Step("pooled", "The shares of the line, and of those near.", pooled, ["hit", "line"]),
        Step("sums", "Their totals.", sums),
        Step("mixed", "The two mixed.", mixed),
        Step("ranked", "Which class leads.", rivals | {"runner_up": first_greatest(others)}),
        Step("rivals", "The greatest share of another class.", rival),
        Step("lifted", "The winner's share, raised until it leads.", lifted),
        Step("shares", "The probabilities.", _final(classes), ["winner", "line"]),
    ]


def _mixed(k: int, prior: float) -> Lines:
    near = f"near_{k} / all_near"
    whens = [
        f"WHEN hit IS NULL THEN {near} + {double(UNCOVERED_DOUBT)} * ({double(prior)} - {near})",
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

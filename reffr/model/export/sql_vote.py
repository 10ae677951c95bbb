"""The steps of a query that decide by a vote."""

from collections.abc import Mapping

from reffr.model.export.preface import caption
from reffr.model.export.sql_conditions import degree
from reffr.model.export.sql_syntax import (
    Lines,
    Step,
    as_double,
    double,
    first_greatest,
    indented,
    pick,
    table_of,
    total,
)
from reffr.model.predictors.ensemble import SCORE_PLACES, Vote, Voter

_LEAST_EXPONENT = -600  # any less gives 0: in PostgreSQL, an EXP that underflows is an error


def vote_steps(predictor: Vote, values: Mapping[str, str], probabilities: bool) -> list[Step]:
    """They end with `winner`, and if asked with `line` and each `p_k`."""
    given = {f"given_{i}": _given(i, rule, values) for i, rule in enumerate(predictor.rules, 1)}
    scores = {}
    for k, base in enumerate(predictor.bases):
        own = [[name] for name, label in zip(given, predictor.labels) if label == k]
        scores[f"score_{k}"] = as_double(total([[double(base)], *own]))
    winner = first_greatest(list(scores), tie=10.0**-SCORE_PLACES / 2)
    steps = [Step("votes", "What each rule gives its class.", given, kept=())] if given else []
    steps += [
        Step("scores", "The score of each class.", scores, kept=None if probabilities else ()),
        Step(
            "winners", "The highest score wins. Of those that tie, the first.", {"winner": winner}
        ),
    ]
    return steps + _probability_steps(predictor) if probabilities else steps


def _given(number: int, rule: Voter, values: Mapping[str, str]) -> Lines:
    """The weight times the degree, multiplied in the model's order so that the same rules tie."""
    first, *rest = [degree(c, values[c.column]) for c in rule.conditions] or ["1"]
    product = as_double([first, *(f"* {factor}" for factor in rest)])
    return [f"-- {caption(number, rule)}", f"{double(rule.weight)} *", *product]


def _probability_steps(predictor: Vote) -> list[Step]:
    classes = range(len(predictor.classes))
    scores = [f"score_{k}" for k in classes]
    leaders = {"line": _deciding_rule(predictor), "best": pick("winner", scores)}
    odds = {
        f"odds_{k}": [f"CASE WHEN {s} - best < {_LEAST_EXPONENT} THEN 0 ELSE EXP({s} - best) END"]
        for k, s in enumerate(scores)
    }
    shares = {f"p_{k}": [f"odds_{k} / ({' + '.join(odds)})"] for k in classes}
    return [
        Step("leaders", "The rule that gave the winner most.", leaders, ["winner", *scores]),
        Step("odds", "The odds of each class against the winner.", odds),
        Step("shares", "The probabilities.", shares, ["winner", "line"]),
    ]


def _deciding_rule(predictor: Vote) -> Lines:
    if not predictor.rules:
        return ["CAST(NULL AS INTEGER)"]
    rows = [[f"{i}, {label}, given_{i}"] for i, label in enumerate(predictor.labels, 1)]
    return [
        "(SELECT place FROM (",
        *indented(table_of(["place", "side", "given"], rows)),
        ") AS gifts WHERE side = winner AND given > 0 ORDER BY given DESC, place LIMIT 1)",
    ]

"""The rules of a list or a vote in SQL."""

from collections.abc import Mapping, Sequence
from sys import float_info
from typing import Any

from reffr.common.display import show
from reffr.learners.conditions import Ramp
from reffr.model.conditions import Condition
from reffr.model.export.header import caption
from reffr.model.export.sql_cells import Value
from reffr.model.export.sql_conditions import holds, miss, ramp
from reffr.model.export.sql_syntax import (
    Cte,
    Lines,
    as_double,
    case,
    concatenated,
    double,
    first_greatest,
    indented,
    join_with_commas,
    named,
    number,
    pick,
    table_of,
    total,
)
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.decision_list import ElseList, FirstOrNearest, NearestList
from reffr.model.predictors.ensemble import SCORE_PLACES, EnsembleRule, WeightedVote
from reffr.model.predictors.nearest_rule import BANDWIDTH, UNMATCHED_PRIOR_WEIGHT
from reffr.model.rule import Rule

_TIE = 10.0**-SCORE_PLACES / 2  # scores that are this close are equal
_MIN_EXPONENT = -600  # any less gives 0: in PostgreSQL, an EXP that underflows is an error


def vote_steps(
    predictor: WeightedVote, values: Mapping[str, Value], probabilities: bool
) -> list[Cte]:
    """Return the steps that compute `winner` for a vote, and if asked `line` and each `p_k`."""
    given = {f"given_{i}": _given(i, rule, values) for i, rule in enumerate(predictor.rules, 1)}
    sums = _sums(predictor, [[name] for name in given])
    scores = {f"score_{k}": as_double(own) for k, own in enumerate(sums)}
    indices = [str(k) for k in range(len(scores))]
    winner = _winner(predictor, [[name] for name in scores], indices)
    steps = [Cte("votes", "What each rule gives its class.", given, kept=())] if given else []
    steps += [
        Cte("scores", "The score of each class.", scores, kept=None if probabilities else ()),
        Cte("winners", "The class that the scores choose.", {"winner": winner}),
    ]
    return steps + _probability_steps(predictor) if probabilities else steps


def vote_case(predictor: WeightedVote, values: Mapping[str, Value], labels: Lines) -> Lines:
    """Return one expression for the label that a vote gives."""
    sums = _sums(predictor, [_given(i, rule, values) for i, rule in enumerate(predictor.rules, 1)])
    scores = [
        ["(", *indented([f"-- The score of {show(label)}.", *own]), ")"]
        for label, own in zip(predictor.classes.tolist(), sums)
    ]
    if len(scores) <= 2:
        return _winner(predictor, scores, labels)
    names = [f"score_{k}" for k in range(len(scores))]
    winner = _winner(predictor, [[name] for name in names], labels)
    columns = join_with_commas(map(named, scores, names))
    return ["(SELECT", *indented(winner), "FROM (SELECT", *indented(columns), ") AS scores)"]


def _sums(predictor: WeightedVote, given: list[Lines]) -> list[Lines]:
    """Return each class's score: its base score, plus what each of its rules gives."""
    return [
        total([[number(base)], *(own for own, label in zip(given, predictor.labels) if label == k)])
        for k, base in enumerate(predictor.intercepts)
    ]


def _winner(predictor: WeightedVote, scores: list[Lines], results: Lines) -> Lines:
    """Return a CASE for the winning class's result. Of the classes that tie, the first wins."""
    k, unit = predictor.flagged, f"1e{SCORE_PLACES}"
    if len(scores) != 2:
        return first_greatest([score[0] for score in scores], _TIE, results)
    if k is None:
        k, test = 0, concatenated("WHEN ", scores[0], f" + {double(_TIE)} >= ", scores[1])
    else:
        lead = f"WHEN (ROUND({unit} * ", scores[k], f") - ROUND({unit} * ", scores[1 - k]
        test = [
            f"-- The lead, to {SCORE_PLACES} places, must reach the log-odds of the threshold.",
            *concatenated(*lead, f")) / {unit} + {double(_TIE)} >= {double(predictor.margin)}"),
        ]
    return case([*test, f"THEN {results[k]}"], results[1 - k])


def _given(place: int, rule: EnsembleRule, values: Mapping[str, Value]) -> Lines:
    """Return weight × degree, multiplied in the model's order so that the same rules tie."""
    ramps = [ramp(c, values[c.column]) for c in rule.conditions if isinstance(c.predicate, Ramp)]
    sharp = [c for c in rule.conditions if not isinstance(c.predicate, Ramp)]
    term = number(rule.weight)
    if sharp:
        term = f"CASE WHEN {_all_hold(sharp, values)} THEN {term} ELSE 0 END"
    factors = [f"* ({ramps[0]}", *(f"  * {r}" for r in ramps[1:])] if ramps[1:] else []
    product = concatenated([term, *factors], ")") if factors else [" * ".join([term, *ramps])]
    return [f"-- {caption(place, rule)}", *product]


def _all_hold(conditions: Sequence[Condition], values: Mapping[str, Value]) -> str:
    return " AND ".join(holds(c, values[c.column]) for c in conditions)


def _probability_steps(predictor: WeightedVote) -> list[Cte]:
    classes = range(len(predictor.classes))
    scores = [f"score_{k}" for k in classes]
    best = first_greatest(scores, results=scores)  # with a threshold, not always the winner's
    leaders = {"line": _deciding_rule(predictor), "best": best}
    odds = {
        f"odds_{k}": [f"CASE WHEN {s} - best < {_MIN_EXPONENT} THEN 0 ELSE EXP({s} - best) END"]
        for k, s in enumerate(scores)
    }
    shares = {f"p_{k}": [f"odds_{k} / ({' + '.join(odds)})"] for k in classes}
    return [
        Cte("leaders", "The rule that gave the winner most.", leaders, ["winner", *scores]),
        Cte("odds", "The odds of each class against the likeliest.", odds),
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
    predictor: Predictor[Any], values: Mapping[str, Value], probabilities: bool
) -> list[Cte]:
    """Return the steps that compute `winner` for a list, and if asked `line` and each `p_k`."""
    if not predictor.rules:
        return [Cte("winners", "There is no rule.", {"winner": [str(predictor.majority)]})]
    numbers = [str(i) for i in range(1, len(predictor.rules) + 1)]
    if probabilities and isinstance(predictor, NearestList):
        misses = {f"miss_{i}": _mean_miss(r, values) for i, r in zip(numbers, predictor.rules)}
        hit = {"hit": _first_match(predictor.rules, values, numbers, ["NULL"])}
        nearest = _nearest(predictor, [[name] for name in misses], numbers)
        line = {"line": concatenated("COALESCE(hit, ", nearest, ")")}
        line |= _kernel_weights(list(misses))
        steps = [
            Cte("misses", "The first rule that matches, and each rule's miss.", hit | misses, ()),
            Cte("lines", "If none matches, the nearest decides.", line, ["hit"]),
        ]
    else:
        line = {"line": list_case(predictor, values, numbers)}
        steps = [Cte("lines", "The rule that decides.", line, kept=())]
    winner = {"winner": pick("line", predictor.labels, start=1)}
    if probabilities and isinstance(predictor, NearestList):
        return steps + _pooling_steps(predictor, winner)
    if probabilities and isinstance(predictor, ElseList):
        winner |= _shares(predictor, "p")
    return [*steps, Cte("winners", "What that rule says.", winner)]


def list_case(predictor: Predictor[Any], values: Mapping[str, Value], results: Lines) -> Lines:
    """Return one expression for the result of the rule that decides, given one for each rule."""
    otherwise = ["NULL"]
    if isinstance(predictor, FirstOrNearest):
        misses = [_mean_miss(rule, values) for rule in predictor.rules]
        otherwise = _nearest(predictor, misses, results)
    return _first_match(predictor.rules, values, results, otherwise)


def _first_match(
    rules: Sequence[Rule], values: Mapping[str, Value], results: Lines, otherwise: Lines
) -> Lines:
    lines: Lines = []
    for i, (rule, result) in enumerate(zip(rules, results), 1):
        lines.append(f"-- {caption(i, rule)}")
        if not rule.conditions:
            return case(lines, result) if i > 1 else [*lines, result]
        lines.append(f"WHEN {_all_hold(rule.conditions, values)} THEN {result}")
    return ["CASE", *indented([*lines, *concatenated("ELSE ", otherwise)]), "END"]


def _mean_miss(rule: Rule, values: Mapping[str, Value]) -> Lines:
    misses = [[miss(c, values[c.column])] for c in rule.conditions] or [["0"]]
    *lines, last = as_double(total(misses))
    return [*lines, f"{last} / {len(misses)}"]


def _nearest(predictor: FirstOrNearest[Any], misses: list[Lines], results: Lines) -> Lines:
    """Return the result of the nearest rule. A tie goes to the one with most support."""
    rows = [[f"{n}, {results[i]},", *misses[i]] for n, i in enumerate(predictor.by_support, 1)]
    return [
        "(SELECT candidate FROM ( -- the nearest rule, by the mean miss of its conditions",
        "  SELECT *, MIN(miss) OVER () AS smallest FROM (",
        *indented(indented(table_of(["place", "candidate", "miss"], rows))),
        "  ) AS misses",
        f") AS compared WHERE miss <= smallest + {double(predictor.rounding_noise)}",
        "ORDER BY place LIMIT 1)",
    ]


def _kernel_weights(misses: list[str]) -> dict[str, Lines]:
    """Return a column for each rule's `kernel_weight`."""
    distances = (f"({name} / {double(BANDWIDTH)} + 0.5e0)" for name in misses)
    return {f"weight_{i}": [f"1 / ({d} * {d} * {d})"] for i, d in enumerate(distances, 1)}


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
        pooled[f"near_{k}"] = total(
            [[f"{double(s)} * weight_{i}"] for i, s in enumerate(shares, 1)]
        )
        own = [[f"weight_{i}"] for i, label in enumerate(predictor.labels, 1) if label == k]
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

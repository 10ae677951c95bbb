"""The rules of a list or a vote in SQL."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from reffr.common.display import show
from reffr.learners.conditions import Ramp
from reffr.model.conditions import Condition
from reffr.model.export.header import caption
from reffr.model.export.sql_cells import Value
from reffr.model.export.sql_conditions import holds, miss, ramp
from reffr.model.export.sql_steps import Steps, Term
from reffr.model.export.sql_syntax import (
    Lines,
    as_double,
    case,
    concatenated,
    double,
    first_greatest,
    indented,
    number,
    pick,
    table_of,
    total,
)
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.decision_list import DecisionList, FirstOrNearest, NearestList
from reffr.model.predictors.ensemble import SCORE_PLACES, EnsembleRule, WeightedVote
from reffr.model.predictors.smoothing import normalised, smoothed
from reffr.model.rule import Rule

_TIE = 10.0**-SCORE_PLACES / 2  # scores that are this close are equal
_MIN_EXPONENT = -600  # any less gives 0: in PostgreSQL, an EXP that underflows is an error


class ResultTerms(NamedTuple):
    """All that a query can say of a row, as terms on the columns of its steps."""

    winner: Term  # the index of the predicted class
    rule: Term  # the deciding rule's number, or NULL
    probabilities: list[Term]


def vote_label(
    predictor: WeightedVote, values: Mapping[str, Value], labels: Lines, steps: Steps
) -> Lines:
    """Return the label that a vote gives. With over two classes, the scores take a step."""
    sums = _sums(predictor, [_given(i, rule, values) for i, rule in enumerate(predictor.rules, 1)])
    scores = [
        ["(", *indented([f"-- The score of {show(label)}.", *terms]), ")"]
        for label, terms in zip(predictor.classes.tolist(), sums)
    ]
    if len(scores) > 2:
        scores = [[score.text] for score in steps.add("score", scores)]
    return _winner(predictor, scores, labels)


def vote_outcome(predictor: WeightedVote, values: Mapping[str, Value], steps: Steps) -> ResultTerms:
    """Add the steps that compute a vote's probabilities."""
    given = steps.add("given", [_given(i, r, values) for i, r in enumerate(predictor.rules, 1)])
    sums = _sums(predictor, [[term.text] for term in given])
    scores = steps.add("score", [as_double(terms) for terms in sums])
    indices = [str(k) for k in range(len(scores))]
    (winner,) = steps.add("winner", [_winner(predictor, [[s.text] for s in scores], indices)])
    (best,) = steps.named("best", [steps.greatest(scores)])  # with a threshold, not the winner's
    odds = [
        steps.where(score - best >= _MIN_EXPONENT, Term(f"EXP{(score - best).text}"), 0)
        for score in scores
    ]
    (rule,) = steps.add("rule", [_deciding_rule(predictor, given, winner)])
    return ResultTerms(winner, rule, normalised(steps, "odds", odds))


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


def _deciding_rule(predictor: WeightedVote, given: list[Term], winner: Term) -> Lines:
    """Return the number of the rule that gave the winning class most."""
    if not given:
        return ["CAST(NULL AS INTEGER)"]
    rows = [[f"{i + 1}, {predictor.labels[i]}, {term.text}"] for i, term in enumerate(given)]
    return [
        "(SELECT place FROM (",
        *indented(table_of(["place", "class", "amount"], rows)),
        f") AS votes WHERE class = {winner.text} AND amount > 0",
        "ORDER BY amount DESC, place LIMIT 1)",
    ]


def list_outcome(predictor: DecisionList, values: Mapping[str, Value], steps: Steps) -> ResultTerms:
    """Add the steps that compute a list's probabilities."""
    numbers = [str(i) for i in range(1, len(predictor.rules) + 1)]
    (rule,) = (match,) = steps.add("match", [_first_match(predictor.rules, values, numbers)])
    if isinstance(predictor, NearestList):
        misses = steps.add("miss", [_mean_miss(own, values) for own in predictor.rules])
        nearest = _nearest(predictor, [[term.text] for term in misses], numbers)
        (rule,) = steps.add("rule", [concatenated(f"COALESCE({match.text}, ", nearest, ")")])
    (winner,) = steps.add("winner", [pick(rule.text, predictor.labels, start=1)])
    by_class = (map(double, shares) for shares in predictor.rule_probabilities.T)
    shares = steps.add("share", [as_double(pick(rule.text, own, start=1)) for own in by_class])
    if isinstance(predictor, NearestList):
        wins = [Term(f"{winner.text} = {k}") for k in range(len(shares))]
        decided = Term(f"{match.text} IS NOT NULL"), wins, shares
        rules, prior = predictor.classes_and_probabilities, predictor.prior.tolist()
        shares = smoothed(steps, rules, prior, misses, decided)
    return ResultTerms(winner, rule, shares)


def list_label(predictor: Predictor[Any], values: Mapping[str, Value], labels: Lines) -> Lines:
    """Return the label that a list gives."""
    if not predictor.rules:
        return [labels[predictor.majority]]
    results = [labels[k] for k in predictor.labels]
    if not isinstance(predictor, FirstOrNearest):
        return _first_match(predictor.rules, values, results)
    misses = [_mean_miss(rule, values) for rule in predictor.rules]
    return _first_match(predictor.rules, values, results, _nearest(predictor, misses, results))


def _first_match(
    rules: Sequence[Rule], values: Mapping[str, Value], results: Lines, nearest: Lines | None = None
) -> Lines:
    """Return a CASE for the result of the first rule that matches, given one for each rule."""
    lines: Lines = []
    for i, (rule, result) in enumerate(zip(rules, results), 1):
        lines.append(f"-- {caption(i, rule)}")
        if not rule.conditions:
            return case(lines, result) if i > 1 else [*lines, result]
        lines.append(f"WHEN {_all_hold(rule.conditions, values)} THEN {result}")
    return ["CASE", *indented([*lines, *concatenated("ELSE ", nearest or "NULL")]), "END"]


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

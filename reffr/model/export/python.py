"""A model as a Python module that needs only the standard library.

A user's text appears only through `repr`, or escaped in a comment below the docstring.
"""

from math import isfinite
from typing import Any

from reffr.common.display import show
from reffr.data.attributes import Scale
from reffr.learners.conditions import Interval, OneOf, Ramp
from reffr.model.conditions import Condition
from reffr.model.export.header import (
    NO_PROBABILITIES,
    Label,
    caption,
    exported_labels,
    may_group_by_points,
    preface,
)
from reffr.model.export.python_source import with_helpers
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.decision_list import DecisionList, ElseList, NearestList
from reffr.model.predictors.ensemble import SCORE_PLACES, WeightedVote
from reffr.model.predictors.nearest_rule import NearestRuleFallback
from reffr.model.rule import unknown_kinds

Lines = list[str]
Functions = dict[str, Lines]  # each function's body, by its signature

_DOCSTRING = '''"""Rules from reffr. A row is a dict.

`predict(row)` gives its label, and `predict_proba(row)` the probability of each label.
"""'''
_DATE = "a date, a datetime, or ISO text such as '2024-01-31'"


def to_python(predictor: Predictor[Any], heading: Lines) -> str:
    """Return the source of the module. `heading` opens the comment at its top."""
    labels = exported_labels(predictor)
    if isinstance(predictor, WeightedVote):
        constants, functions = Lines(), _vote(predictor, labels)
    elif isinstance(predictor, NearestRuleFallback):
        constants, functions = _nearest_list(predictor, labels)
    else:
        constants, functions = _else_list(predictor, labels)
    if predictor.averages:
        more, first = _averaging(predictor, labels)
        constants, functions = constants + more, first | functions
    else:
        first = {"predict(row)": ["return label(read(row))"]}
        functions = first | {"predict_proba(row)": ["return chances(read(row))"]} | functions
    readings = [f"    {name!r}: {_reading(scale)}," for name, scale in predictor.scales.items()]
    functions["read(row)"] = ["return {", *readings, "}"]
    blocks = ["\n".join(constants)] if constants else []
    blocks += ["\n    ".join([f"def {head}:", *body]) for head, body in functions.items()]
    imports, helpers = with_helpers("\n".join(blocks))
    comments = [f"# {line}".rstrip() for line in preface(heading, predictor.scales, _DATE, "None")]
    top = [_DOCSTRING, "", *comments, "", "from __future__ import annotations", "", *imports]
    return "\n\n\n".join(["\n".join(top).rstrip(), *blocks, *helpers]) + "\n"


def _averaging(predictor: Predictor[Any], labels: list[Label]) -> tuple[Lines, Functions]:
    """Return the constants and the functions that try the average over unknown values first."""
    assert isinstance(predictor, WeightedVote | DecisionList)
    shares = [f"    {rule!r}," for rule in predictor.shares]
    parts = [
        f"    known_part([{', '.join(map(_if_known, r.conditions))}])," for r in predictor.rules
    ]
    if isinstance(predictor, WeightedVote):
        average = [
            f"score = {dict(zip(labels, predictor.intercepts))!r}",
            "for (known, unknown), (_, k, weight) in zip(parts, SHARES):",
            "    score[CLASSES[k]] += 0 if unknown else weight * known",
            "matters, means = vote_average(parts, SHARES, list(softmax(score).values()))",
        ]
    else:
        average = [f"matters, means = list_average(parts, SHARES, {predictor.prior.tolist()!r})"]
    typed = [i for i, rule in enumerate(predictor.rules) if rule.is_typed]
    rule = "deciding_rule(x)" if isinstance(predictor, NearestList) else "first_match(x)"
    likeliest = "max(means, key=means.get)"
    if predictor.flagged is not None:
        rare, other = labels[predictor.flagged], labels[1 - predictor.flagged]
        likeliest = f"{rare!r} if means[{rare!r}] >= {predictor.threshold!r} else {other!r}"
    return [f"CLASSES = {labels!r}", "SHARES = [  # for `averaged`", *shares, "]"], {
        "predict(row)": [
            "x = read(row)",
            f"means = None if {rule} in {typed!r} else averaged(x)"
            if typed
            else "means = averaged(x)",
            f"return label(x) if means is None else {likeliest}",
        ],
        "predict_proba(row)": ["x = read(row)", "return averaged(x) or chances(x)"],
        "averaged(x)": [
            '"""Return the probabilities if a value that training never had matters, else None."""',
            *["parts = [", *parts, "]"],
            *average,
            "return dict(zip(CLASSES, means)) if matters else None",
        ],
    }


def _if_known(condition: Condition) -> str:
    """Return an expression for a row's degree in a condition, which is None if it is undecided."""
    x, (blank, new_category) = f"x[{condition.column!r}]", unknown_kinds(condition)
    is_category = condition.scale.attribute.kind == "category"
    tests = [f"{x} is None" if is_category else f"is_missing({x})"] * blank
    tests += [f"{x} is NEW"] * new_category
    return (
        f"None if {' or '.join(tests)} else {_degree(condition)}" if tests else _degree(condition)
    )


def _reading(scale: Scale) -> str:
    """Return an expression that reads a column's value from a row."""
    known, cell = scale.attribute, f"row[{scale.attribute.name!r}]"
    if known.kind == "category":
        return f"category({cell}, {list(known.categories)!r})"
    if known.kind == "date":
        return f"moment({cell})"
    if known.unit == "s":
        return f"seconds({cell})"
    return f"number({cell}{', decimal_comma=True' if may_group_by_points(scale) else ''})"


def _else_list(predictor: Predictor[Any], labels: list[Label]) -> tuple[Lines, Functions]:
    """Return the constants and the functions of a list that ends in an ELSE."""
    assert isinstance(predictor, ElseList)
    shares = [f"    {dict(zip(labels, own))!r}," for own in predictor.rule_probabilities.tolist()]
    return [_rule_labels(predictor, labels), "PROBABILITIES = [", *shares, "]"], {
        "label(x)": ["return LABELS[first_match(x)]"],
        "chances(x)": ["return dict(PROBABILITIES[first_match(x)])"],
        "first_match(x)": _first_match(predictor),
    }


def _nearest_list(
    predictor: NearestRuleFallback[Any], labels: list[Label]
) -> tuple[Lines, Functions]:
    """Return the constants and the functions of a list that ends in the nearest rule."""
    refusal = {"chances(x)": [f"raise NotImplementedError({NO_PROBABILITIES!r})"]}
    if not predictor.rules:
        return [], {"label(x)": [f"return {labels[predictor.majority]!r}"]} | refusal
    constants = [_rule_labels(predictor, labels), f"BY_SUPPORT = {predictor.by_support!r}"]
    fallback = f"nearest(mean_misses(x), BY_SUPPORT, noise={predictor.rounding_noise!r})"
    functions = {
        "label(x)": ["return LABELS[deciding_rule(x)]"],
        **refusal,
        "deciding_rule(x)": ["i = first_match(x)", f"return {fallback} if i is None else i"],
        "first_match(x)": _first_match(predictor),
        "mean_misses(x)": _mean_misses(predictor),
    }
    if isinstance(predictor, NearestList):
        rules = [f"    {rule!r}," for rule in predictor.classes_and_probabilities]
        constants += [f"PRIOR = {predictor.prior.tolist()!r}"]
        constants += ["RULES = [  # the class and the class probabilities of each", *rules, "]"]
        functions["chances(x)"] = [
            "winner, shares = RULES[deciding_rule(x)]",
            "wins = [k == winner for k in range(len(CLASSES))]",
            "decided = first_match(x) is not None, wins, shares",
            "probabilities = smoothed(Arithmetic(), RULES, PRIOR, mean_misses(x), decided)",
            "return dict(zip(CLASSES, probabilities))",
        ]
    return constants, functions


def _rule_labels(predictor: Predictor[Any], labels: list[Label]) -> str:
    return f"LABELS = {[labels[k] for k in predictor.labels]!r}  # of each rule"


def _first_match(predictor: Predictor[Any]) -> Lines:
    """Return the body of a function that finds the first matching rule, or None."""
    lines: Lines = []
    for i, rule in enumerate(predictor.rules):
        lines.append(f"# {caption(i + 1, rule)}")
        if not rule.conditions:
            return [*lines, f"return {i}"]
        tests = [_test(condition) for condition in rule.conditions]
        lines += [*_wrapped("if ", tests, "and", ":"), f"    return {i}"]
    return [*lines, "return None"]


def _mean_misses(predictor: Predictor[Any]) -> Lines:
    """Return the body of a function that gives a row's distance to each rule."""
    lines = ["rules = ["]
    for number, rule in enumerate(predictor.rules, 1):
        misses = [f"        {_miss(condition)}," for condition in rule.conditions]
        lines += [f"    [  # rule {number}", *misses, "    ],"]
    return [*lines, "]", "return [sum(misses) / max(1, len(misses)) for misses in rules]"]


def _vote(predictor: WeightedVote, labels: list[Label]) -> Functions:
    """Return the functions of a vote. Of the classes that tie, the first wins."""
    lines = [f"score = {dict(zip(labels, predictor.intercepts))!r}"]
    for number, (rule, label) in enumerate(zip(predictor.rules, predictor.labels), 1):
        factors = [repr(rule.weight), *map(_degree, rule.conditions)]
        lines += [
            f"# {caption(number, rule)}",
            *_wrapped(f"score[{labels[label]!r}] += ", factors, "*"),
        ]
    lines.append(f"return {{label: round(own, {SCORE_PLACES}) for label, own in score.items()}}")
    decide = ["return max(score, key=score.get)"]
    if predictor.flagged is not None:
        flagged, other = labels[predictor.flagged], labels[1 - predictor.flagged]
        decide = [
            f"margin = {predictor.margin!r}  # the log-odds of the threshold",
            f"lead = round(score[{flagged!r}] - score[{other!r}] - margin, {SCORE_PLACES})",
            f"return {flagged!r} if lead >= 0 else {other!r}",
        ]
    return {
        "label(x)": ["score = scores(x)", *decide],
        "chances(x)": ["return softmax(scores(x))"],
        "scores(x)": lines,
    }


def _test(condition: Condition) -> str:
    """Return an expression for whether a row meets a sharp condition."""
    x, is_category = f"x[{condition.column!r}]", condition.scale.attribute.kind == "category"
    match condition.predicate:
        case OneOf((), _, missing) if not is_category:
            return f"{'' if missing else 'not '}is_missing({x})"
        case OneOf(codes, negated, missing) if not is_category:
            named = ", ".join(_value(condition, code) for code in codes)
            test = f"{x} {'not in' if negated else 'in'} [{named}]"
            if missing:
                return f"({test} or is_missing({x}))"
            return f"({test} and not is_missing({x}))" if negated else test
        case OneOf(negated=False):
            return f"{x} in {list(condition.values or ())!r}"
        case OneOf(missing=missing):
            return f"{x} not in {[*condition.named, *([] if missing else [None])]!r}"
        case Interval() as bounds:
            lower, upper = (_value(condition, bound) for bound in bounds)
            if condition.lower is None:
                return f"{x} < {upper}"
            return f"{x} > {lower}" if condition.upper is None else f"{lower} < {x} < {upper}"
    raise NotImplementedError(condition.predicate)


def _degree(condition: Condition) -> str:
    """Return an expression for a row's degree in a condition."""
    if not isinstance(condition.predicate, Ramp):
        return f"({_test(condition)})"
    zero, one = (_value(condition, end) for end in condition.predicate)
    return f"ramp(x[{condition.column!r}], zero={zero}, one={one})"


def _miss(condition: Condition) -> str:
    """Return an expression for how far a row misses a condition."""
    if not isinstance(condition.predicate, Interval):
        return f"0 if {_test(condition)} else 1"
    limits = (*condition.predicate, condition.scale.low, condition.scale.high)
    return f"miss(x[{condition.column!r}], {', '.join(_value(condition, v) for v in limits)})"


def _value(condition: Condition, value: float) -> str:
    """Return an expression for a bound."""
    if not isfinite(value):
        return f'float("{value}")'
    if condition.scale.attribute.kind == "date":
        return f"moment({show(condition.scale.public(value))!r})"
    return repr(float(value))


def _wrapped(opening: str, terms: list[str], operator: str, closing: str = "") -> Lines:
    """Return a statement on one line if it fits, and otherwise with a line for each term."""
    line = f"{opening}{f' {operator} '.join(terms)}{closing}"
    if len(line) <= 96:
        return [line]
    rest = [f"    {operator} {term}" for term in terms[1:]]
    return [f"{opening}(", f"    {terms[0]}", *rest, f"){closing}"]

"""A model as a Python module that needs only the standard library.

A user's text appears only through `repr`, or escaped in a comment below the docstring.
"""

from math import isfinite
from typing import Any, NamedTuple

from reffr.common.display import show
from reffr.model.conditions.base import Condition
from reffr.model.conditions.choice import Choice
from reffr.model.conditions.gap import Gap
from reffr.model.conditions.interval import Interval
from reffr.model.conditions.ramp import Ramp
from reffr.model.export.preface import (
    NO_PROBABILITIES,
    Label,
    caption,
    exported_labels,
    has_probabilities,
    preface,
)
from reffr.model.export.python_helpers import HELPERS
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.decision_list import ElseList, FirstOrNearest, NearestList
from reffr.model.predictors.ensemble import SCORE_PLACES, Vote
from reffr.model.predictors.nearest_rule import REACH, UNCOVERED_DOUBT
from reffr.model.ruleset import RuleSet

Lines = list[str]

_DOCSTRING = '''"""Rules from reffr. A row is a dict.

`predict(row)` gives its label, and `predict_proba(row)` the probability of each label.
"""'''
_IMPORTS = {
    "date": "from datetime import datetime, timedelta, timezone",
    "softmax": "from math import exp",
}


class _Parts(NamedTuple):
    """What a predictor puts in the module."""

    constants: Lines
    functions: dict[str, Lines]  # each body, by its signature
    helpers: set[str]  # those that they call


def to_python(model: RuleSet) -> str:
    """The text of the module."""
    labels = exported_labels(model)
    kinds = {name: scale.attribute.kind for name, scale in model.scales.items()}
    readings = [f"    {name!r}: {kind}(row[{name!r}])," for name, kind in kinds.items()]
    predictor = model.predictor
    parts = _vote(predictor, labels) if isinstance(predictor, Vote) else _list(predictor, labels)
    called = {*parts.helpers, *kinds.values(), *(["is_missing"] if kinds else [])}
    if not has_probabilities(model):
        parts.functions["predict_proba(row)"] = [f"raise NotImplementedError({NO_PROBABILITIES!r})"]

    date = "a date, a datetime, or ISO text such as '2024-01-31'"
    lines = [_DOCSTRING, "", *(f"# {line}".rstrip() for line in preface(model, date, "None"))]
    imports = [statement for helper, statement in _IMPORTS.items() if helper in called]
    for block in filter(None, [imports, parts.constants]):
        lines += ["", *block]
    for head, body in (parts.functions | {"read(row)": ["return {", *readings, "}"]}).items():
        lines += ["", "", f"def {head}:", *(f"    {line}" for line in body)]
    lines += [f"\n{code.rstrip()}" for name, code in HELPERS.items() if name in called]
    return "\n".join([*lines, ""])


def _list(predictor: Predictor[Any], labels: list[Label]) -> _Parts:
    """The first rule that matches, or else the nearest."""
    if not predictor.rules:
        return _Parts([], {"predict(row)": [f"return {labels[predictor.majority]!r}"]}, set())
    constants = [f"LABELS = {[labels[label] for label in predictor.labels]!r}  # of each rule"]
    if isinstance(predictor, ElseList | NearestList):
        shares = [f"    {dict(zip(labels, own))!r}," for own in predictor.shares.tolist()]
        constants += ["SHARES = [", *shares, "]"]
    if not isinstance(predictor, FirstOrNearest):
        functions = {
            "predict(row)": ["return LABELS[first_match(read(row))]"],
            "predict_proba(row)": ["return dict(SHARES[first_match(read(row))])"],
            "first_match(x)": _first_match(predictor),
        }
        return _Parts(constants, functions, set())

    constants += [
        f"BY_SUPPORT = {predictor.by_support!r}",
        f"ROUNDING_NOISE = {predictor.rounding_noise!r}",
    ]
    start, helpers = ["x = read(row)", "line = first_match(x)"], {"miss", "nearest"}
    decide = [*start, "return LABELS[nearest(mean_misses(x)) if line is None else line]"]
    functions = {"predict(row)": decide}
    if isinstance(predictor, NearestList):
        prior = dict(zip(labels, predictor.prior.tolist()))
        constants += [f"PRIOR = {prior!r}", f"DOUBT = {UNCOVERED_DOUBT!r}", f"REACH = {REACH!r}"]
        functions["predict_proba(row)"] = [*start, "return pooled(line, mean_misses(x))"]
        helpers.add("pooled")
    functions |= {
        "first_match(x)": _first_match(predictor),
        "mean_misses(x)": _mean_misses(predictor),
    }
    return _Parts(constants, functions, helpers)


def _first_match(predictor: Predictor[Any]) -> Lines:
    """The lines that return the index of the first rule that matches, or None."""
    lines: Lines = []
    for i, rule in enumerate(predictor.rules):
        lines.append(f"# {caption(i + 1, rule)}")
        if not rule.conditions:
            return [*lines, f"return {i}"]
        tests = [_test(condition) for condition in rule.conditions]
        lines += [*_wrapped("if ", tests, "and", ":"), f"    return {i}"]
    return [*lines, "return None"]


def _mean_misses(predictor: Predictor[Any]) -> Lines:
    """The lines that return how far a row misses each rule."""
    lines = ["rules = ["]
    for number, rule in enumerate(predictor.rules, 1):
        misses = [f"        {_miss(condition)}," for condition in rule.conditions]
        lines += [f"    [  # rule {number}", *misses, "    ],"]
    return [*lines, "]", "return [sum(misses) / max(1, len(misses)) for misses in rules]"]


def _vote(predictor: Vote, labels: list[Label]) -> _Parts:
    """The class with the highest score. Of those that tie, the first."""
    lines = [f"score = {dict(zip(labels, predictor.bases))!r}"]
    for number, (rule, label) in enumerate(zip(predictor.rules, predictor.labels), 1):
        factors = [repr(rule.weight), *map(_degree, rule.conditions)]
        lines += [
            f"# {caption(number, rule)}",
            *_wrapped(f"score[{labels[label]!r}] += ", factors, "*"),
        ]
    lines.append(f"return {{label: round(own, {SCORE_PLACES}) for label, own in score.items()}}")
    functions = {
        "predict(row)": ["score = scores(read(row))", "return max(score, key=score.get)"],
        "predict_proba(row)": ["return softmax(scores(read(row)))"],
        "scores(x)": lines,
    }
    return _Parts([], functions, {"ramp", "softmax"})


def _test(condition: Condition) -> str:
    """An expression for whether a row meets a sharp condition."""
    x = f"x[{condition.column!r}]"
    match condition:
        case Gap():
            return f"{'' if condition.side.missing else 'not '}is_missing({x})"
        case Choice() if condition.scale.attribute.kind != "category":  # so missing is NaN
            named = ", ".join(_value(condition, code) for code in condition.side.codes)
            test = f"{x} {'not in' if condition.negated else 'in'} [{named}]"
            if condition.side.missing:
                return f"({test} or is_missing({x}))"
            return f"({test} and not is_missing({x}))" if condition.negated else test
        case Choice(negated=False):
            return f"{x} in {list(condition.values or ())!r}"
        case Choice():
            return f"{x} not in {[*condition.named, *([] if condition.side.missing else [None])]!r}"
        case Interval():
            lower, upper = (_value(condition, bound) for bound in condition.side)
            if condition.lower is None:
                return f"{x} < {upper}"
            return f"{x} > {lower}" if condition.upper is None else f"{lower} < {x} < {upper}"
    raise NotImplementedError(condition.kind)


def _degree(condition: Condition) -> str:
    """An expression for a row's degree in a condition."""
    if not isinstance(condition, Ramp):
        return f"({_test(condition)})"
    zero, one = (_value(condition, end) for end in condition.side)
    return f"ramp(x[{condition.column!r}], zero={zero}, one={one})"


def _miss(condition: Condition) -> str:
    """An expression for how far a row misses a condition."""
    if not isinstance(condition, Interval):
        return f"0 if {_test(condition)} else 1"
    limits = (*condition.side, condition.scale.low, condition.scale.high)
    return f"miss(x[{condition.column!r}], {', '.join(_value(condition, v) for v in limits)})"


def _value(condition: Condition, value: float) -> str:
    """A bound, as an expression."""
    if not isfinite(value):
        return f'float("{value}")'
    if condition.scale.attribute.kind == "date":
        return f"date({show(condition.scale.public(value))!r})"
    return repr(float(value))


def _wrapped(opening: str, terms: list[str], operator: str, closing: str = "") -> Lines:
    """A statement on one line if it fits, and otherwise with a line for each term."""
    line = f"{opening}{f' {operator} '.join(terms)}{closing}"
    if len(line) <= 96:
        return [line]
    rest = [f"    {operator} {term}" for term in terms[1:]]
    return [f"{opening}(", f"    {terms[0]}", *rest, f"){closing}"]

"""A model as a Python module that needs only the standard library.

A user's text appears only through `repr`, or escaped in a comment below the docstring.
"""

from __future__ import annotations

from math import isfinite
from typing import TYPE_CHECKING, Any, NamedTuple

from reffr.common.display import show
from reffr.data.cells.spelling import MISSING, NO_QUANTITY
from reffr.learners.conditions import Interval, OneOf, Ramp
from reffr.model.conditions import Condition
from reffr.model.export.header import (
    NO_PROBABILITIES,
    Label,
    caption,
    exported_labels,
    has_probabilities,
    preface,
    widened_bounds,
)
from reffr.model.export.python_helpers import HELPERS
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.decision_list import ElseList, FirstOrNearest, NearestList
from reffr.model.predictors.ensemble import SCORE_PLACES, WeightedVote
from reffr.model.predictors.nearest_rule import BANDWIDTH, UNMATCHED_PRIOR_WEIGHT

if TYPE_CHECKING:
    from reffr.model.model import Model

Lines = list[str]

_DOCSTRING = '''"""Rules from reffr. A row is a dict.

`predict(row)` gives its label, and `predict_proba(row)` the probability of each label.
"""'''
_IMPORTS = {
    "category": "import re",
    "with_point": "import re",
    "date": "from datetime import datetime, timedelta, timezone",
    "softmax": "from math import exp",
    "clean": "from unicodedata import normalize",
}


class _Parts(NamedTuple):
    """The code that a predictor contributes to the module."""

    constants: Lines
    functions: dict[str, Lines]  # each function's body, by its signature
    helpers: set[str]  # the names in HELPERS that they call


def to_python(model: Model) -> str:
    """Return the source of the module."""
    labels = exported_labels(model)
    kinds = {scale.attribute.kind for scale in model.scales.values()}
    readings = [f"    {name!r}: {_reading(model, name)}," for name in model.scales]
    predictor = model.predictor
    parts = (
        _vote(predictor, labels)
        if isinstance(predictor, WeightedVote)
        else _list(predictor, labels)
    )
    called = {*parts.helpers, *kinds, *(["clean"] if kinds else [])}
    if any(scale.attribute.decimal_comma for scale in model.scales.values()):
        called.add("with_point")
    if kinds:
        parts.constants.append(f"MISSING = {['', *sorted(MISSING)]!r}")
        parts.constants.append(f"NO_QUANTITY = MISSING + {sorted(NO_QUANTITY)!a}")
    if not has_probabilities(model):
        parts.functions["predict_proba(row)"] = [f"raise NotImplementedError({NO_PROBABILITIES!r})"]

    date = "a date, a datetime, or ISO text such as '2024-01-31'"
    lines = [_DOCSTRING, "", *(f"# {line}".rstrip() for line in preface(model, date, "None"))]
    imports = list({line: None for helper, line in _IMPORTS.items() if helper in called})
    for block in filter(None, [imports, parts.constants]):
        lines += ["", *block]
    for head, body in (parts.functions | {"read(row)": ["return {", *readings, "}"]}).items():
        lines += ["", "", f"def {head}:", *(f"    {line}" for line in body)]
    lines += [f"\n{code.rstrip()}" for name, code in HELPERS.items() if name in called]
    return "\n".join([*lines, ""])


def _reading(model: Model, name: str) -> str:
    """Return an expression that reads a column's value from a row."""
    known, arguments = model.scales[name].expected, [f"row[{name!r}]"]
    aliases = {repr(wide): bound for wide, bound in widened_bounds(model, name).items()}
    if known.kind == "category":
        arguments += [repr(list(known.categories)), *([repr(aliases)] if aliases else [])]
    elif known.kind == "number":
        arguments = [f"with_point({arguments[0]})"] if known.decimal_comma else arguments
        aliases |= {"false": 0, "true": 1} if known.size <= 1 and not known.unit else {}
        arguments += [repr(known.unit), repr(aliases)] if known.unit or aliases else []
    return f"{known.kind}({', '.join(arguments)})"


def _list(predictor: Predictor[Any], labels: list[Label]) -> _Parts:
    """Return the code of a decision list."""
    if not predictor.rules:
        return _Parts([], {"predict(row)": [f"return {labels[predictor.majority]!r}"]}, set())
    constants = [f"LABELS = {[labels[label] for label in predictor.labels]!r}  # of each rule"]
    if isinstance(predictor, ElseList | NearestList):
        shares = [
            f"    {dict(zip(labels, own))!r}," for own in predictor.rule_probabilities.tolist()
        ]
        constants += ["PROBABILITIES = [", *shares, "]"]
    if not isinstance(predictor, FirstOrNearest):
        functions = {
            "predict(row)": ["return LABELS[first_match(read(row))]"],
            "predict_proba(row)": ["return dict(PROBABILITIES[first_match(read(row))])"],
            "first_match(x)": _first_match(predictor),
        }
        return _Parts(constants, functions, set())

    constants += [
        f"BY_SUPPORT = {predictor.by_support!r}",
        f"ROUNDING_NOISE = {predictor.rounding_noise!r}",
    ]
    start, helpers = ["x = read(row)", "rule = first_match(x)"], {"miss", "nearest"}
    decide = [*start, "return LABELS[nearest(mean_misses(x)) if rule is None else rule]"]
    functions = {"predict(row)": decide}
    if isinstance(predictor, NearestList):
        prior = dict(zip(labels, predictor.prior.tolist()))
        constants += [
            f"PRIOR = {prior!r}",
            f"PRIOR_WEIGHT = {UNMATCHED_PRIOR_WEIGHT!r}",
            f"BANDWIDTH = {BANDWIDTH!r}",
        ]
        functions["predict_proba(row)"] = [*start, "return pooled(rule, mean_misses(x))"]
        helpers.add("pooled")
    functions |= {
        "first_match(x)": _first_match(predictor),
        "mean_misses(x)": _mean_misses(predictor),
    }
    return _Parts(constants, functions, helpers)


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


def _vote(predictor: WeightedVote, labels: list[Label]) -> _Parts:
    """Return the code of a vote. Of the classes that tie, the first wins."""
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
    functions = {
        "predict(row)": ["score = scores(read(row))", *decide],
        "predict_proba(row)": ["return softmax(scores(read(row)))"],
        "scores(x)": lines,
    }
    return _Parts([], functions, {"ramp", "softmax"})


def _test(condition: Condition) -> str:
    """Return an expression for whether a row meets a sharp condition."""
    x = f"x[{condition.column!r}]"
    match condition.predicate:
        case OneOf((), _, missing):
            return f"{'' if missing else 'not '}is_missing({x})"
        case OneOf(codes, negated, missing) if (
            condition.scale.attribute.kind != "category"
        ):  # so missing is NaN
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
        return f"date({show(condition.scale.public(value))!r})"
    return repr(float(value))


def _wrapped(opening: str, terms: list[str], operator: str, closing: str = "") -> Lines:
    """Return a statement on one line if it fits, and otherwise with a line for each term."""
    line = f"{opening}{f' {operator} '.join(terms)}{closing}"
    if len(line) <= 96:
        return [line]
    rest = [f"    {operator} {term}" for term in terms[1:]]
    return [f"{opening}(", f"    {terms[0]}", *rest, f"){closing}"]

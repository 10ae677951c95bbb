"""A model as a Python module that needs only the standard library.

A user's text appears only through `repr`, or escaped in a comment below the docstring.
"""

from math import isfinite
from typing import Any

from reffr.common.display import show
from reffr.model.conditions.base import Condition
from reffr.model.conditions.choice import Choice
from reffr.model.conditions.gap import Gap
from reffr.model.conditions.interval import Interval
from reffr.model.conditions.ramp import Ramp
from reffr.model.export.preface import Label, caption, exported_labels, preface
from reffr.model.policies.base import Policy
from reffr.model.policies.lists import FirstOrNearest
from reffr.model.policies.vote import SCORE_PLACES, Vote
from reffr.model.ruleset import RuleSet

Lines = list[str]

_DOCSTRING = '"""Rules from reffr. `predict(row)` gives the label of a row, which is a dict."""'

# Functions for the exported module. It gets those that it calls.
_HELPERS = {
    "number": '''
def number(value):
    """A missing value is NaN, which meets no bound."""
    return float("nan") if is_missing(value) else float(value)
''',
    "category": """
def category(value):
    return None if is_missing(value) else value
""",
    "date": '''
def date(value):
    """Microseconds from 1970. A time with no zone counts as UTC."""
    if is_missing(value):
        return float("nan")
    moment = datetime.fromisoformat(str(value))
    moment = moment.replace(tzinfo=moment.tzinfo or timezone.utc)
    return float((moment - datetime(1970, 1, 1, tzinfo=timezone.utc)) // timedelta(microseconds=1))
''',
    "is_missing": '''
def is_missing(value):
    """None, NaN, or the like from pandas."""
    return value is None or type(value).__name__ == "NAType" or value != value
''',
    "ramp": '''
def ramp(value, zero, one):
    """A degree that runs in a straight line from 0 to 1. Halves keep it from overflowing."""
    if value != value:
        return 0
    return min(max((value / 2 - zero / 2) / (one / 2 - zero / 2), 0), 1)
''',
    "miss": '''
def miss(value, lower, upper, low, high):
    """How far a value lies outside the bounds, as a share of the range from low to high."""
    if value != value:
        return 1
    value = min(max(value, low), high)
    return abs(value / 2 - min(max(value, lower), upper) / 2) / (high / 2 - low / 2 or 1)
''',
}


def to_python(model: RuleSet) -> str:
    """The text of the module."""
    labels = exported_labels(model)
    kinds = {name: scale.attribute.kind for name, scale in model.scales.items()}
    readings = [f"    {name!r}: {kind}(row[{name!r}])," for name, kind in kinds.items()]
    called = {*kinds.values(), *(["is_missing"] if kinds else [])}
    match policy := model.policy:
        case Vote():
            body, called = _vote(policy, labels), called | {"ramp"}
        case FirstOrNearest():
            body, called = _list(policy, labels), called | {"miss"}
        case _:
            body = _list(policy, labels)
    date = "a date, a datetime, or ISO text such as '2024-01-31'"
    lines = [_DOCSTRING, "", *(f"# {line}".rstrip() for line in preface(model, date, "None"))]
    if "date" in called:
        lines += ["", "from datetime import datetime, timedelta, timezone"]
    lines += ["", "", "def predict(row):"]
    lines += [f"    {line}" for line in ["x = {", *readings, "}", *body]]
    lines += [f"\n{code.rstrip()}" for name, code in _HELPERS.items() if name in called]
    return "\n".join([*lines, ""])


def _list(policy: Policy[Any], labels: list[Label]) -> Lines:
    """The first rule that matches."""
    lines: Lines = []
    for number, (rule, label) in enumerate(zip(policy.rules, policy.labels), 1):
        lines.append(f"# {caption(number, rule)}")
        if not rule.conditions:
            return [*lines, f"return {labels[label]!r}"]
        tests = [_test(condition) for condition in rule.conditions]
        lines += [*_wrapped("if ", tests, "and", ":"), f"    return {labels[label]!r}"]
    if not lines or not isinstance(policy, FirstOrNearest):
        return [f"return {labels[policy.majority]!r}"]
    return [*lines, *_nearest(policy, labels)]


def _nearest(policy: FirstOrNearest[Any], labels: list[Label]) -> Lines:
    """The lines that return the label of the nearest rule."""
    lines = [
        "# No rule matches, so the nearest decides: the one with the least mean miss.",
        "rules = [",
    ]
    for i in policy.by_support:
        misses = [f"        {_miss(condition)}," for condition in policy.rules[i].conditions]
        lines += [f"    ({labels[policy.labels[i]]!r}, [  # rule {i + 1}", *misses, "    ]),"]
    return [
        *lines,
        "]",
        "means = [(label, sum(misses) / len(misses)) for label, misses in rules]",
        "least = min(mean for _, mean in means)",
        f"return next(label for label, mean in means if mean <= least + {policy.rounding_noise!r})",
    ]


def _vote(policy: Vote, labels: list[Label]) -> Lines:
    """The class with the highest score. Of those that tie, the first."""
    lines = [f"score = {dict(zip(labels, policy.bases))!r}"]
    for number, (rule, label) in enumerate(zip(policy.rules, policy.labels), 1):
        factors = [repr(rule.weight), *map(_degree, rule.conditions)]
        lines += [
            f"# {caption(number, rule)}",
            *_wrapped(f"score[{labels[label]!r}] += ", factors, "*"),
        ]
    return [*lines, f"return max(score, key=lambda label: round(score[label], {SCORE_PLACES}))"]


def _test(condition: Condition) -> str:
    """An expression for whether a row meets a sharp condition."""
    x = f"x[{condition.column!r}]"
    match condition:
        case Gap():
            return f"{'' if condition.side.missing else 'not '}is_missing({x})"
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

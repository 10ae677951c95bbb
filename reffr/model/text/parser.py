"""Parsing the conditions and the outcome of a typed or printed rule, against a table's columns.

Every text here has its quoted parts hidden, so that a sign or a keyword is always one.
"""

import re
from itertools import islice
from math import inf, isfinite
from typing import NamedTuple

from reffr.data.attributes import DURATIONS, Attribute, Scale
from reffr.data.cells.dates import parse_date
from reffr.data.cells.numerals import parse_number
from reffr.data.scale import decimal
from reffr.data.training_set import Training
from reffr.errors import InputError
from reffr.learners.conditions import IS_MISSING, IS_PRESENT, OneOf, Ramp
from reffr.model.conditions import Condition, between, typed_interval
from reffr.model.text.quotes import look_up, reveal, unknown

_COMPARISON = r"<=|>=|≤|≥|<(?!>)|(?<!<)>"
_OPERATOR = re.compile(rf"(?i){_COMPARISON}|==?|!=|≠|<>| (?:is not in|is in|is not|not in|is|in) ")
_NEGATIONS = ("!=", "≠", "<>", "is not", "not in", "is not in")
_OR_MISSING = re.compile(r"(?i),? or (?:is )?missing$")
_DOTS = re.compile(r"…|\.\.")
_FIGURES = re.compile(r" ?\([\d,.e+-]+(?: of [\d,.e+-]+)? rows?\b.*\)$")
_CHANCE = re.compile(r"(?i)(.*): ?(?:[<>]?[\d.]+ ?%)?(?:, predict (.*))?")
_WEIGHT = re.compile(r"(.+) ([+-](?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)")
MAX_WEIGHT = 1e6  # beside a greater weight, the rest of a score is lost in rounding


class Consequent(NamedTuple):
    """The part of a rule that follows THEN."""

    label: int | None  # None if it gives only a chance, so that the counts are to decide
    weight: float | None = None


class Parser:
    """Reads the parts of rules for one table."""

    def __init__(self, training: Training) -> None:
        self.training, self.classes = training, training.classes.tolist()
        self.names = [attribute.name for attribute in training.attributes]
        self._scales: dict[int, Scale] = {}

    def outcome(self, text: str) -> Consequent:
        text = _FIGURES.sub("", text)
        if (label := self._find_label(text)) is not None:
            return Consequent(label)
        if chance := _CHANCE.fullmatch(text):
            featured = self._label(chance[1])
            if chance[2]:
                return Consequent(self._label(chance[2]))
            return Consequent(None if len(self.classes) == 2 else featured)
        if weighted := _WEIGHT.fullmatch(text):
            if abs(float(weighted[2])) > MAX_WEIGHT:
                raise InputError(f"the weight {weighted[2]} is past the limit of {MAX_WEIGHT:,.0f}")
            return Consequent(self._label(weighted[1]), float(weighted[2]))
        return Consequent(self._label(text))

    def condition(self, text: str) -> Condition:
        text = text.strip()
        if text.startswith("(") and text.endswith(")"):
            text = text[1:-1].strip()
        try:
            return self._condition(_OR_MISSING.sub("", text), bool(_OR_MISSING.search(text)))
        except InputError:
            if re.search(r"(?i)(?<!\S)or(?!\S)", _OR_MISSING.sub("", text)):
                raise InputError(
                    "OR is not allowed. Write two rules, or a set such as x in {a, b}"
                ) from None
            raise

    def _condition(self, text: str, or_missing: bool) -> Condition:
        # A name that is typed with no quotes may hold an operator, so the first few are tried.
        operators = list(islice(_OPERATOR.finditer(text), 8))
        if not operators:
            raise InputError(f"{reveal(text)[:100]!r} is no condition, such as x < 5 or x = a")
        for match in operators:
            scale = self._find_scale(text[: match.start()])
            if scale is None:
                continue
            sign, rest = match[0].strip().lower(), text[match.end() :].strip()
            if re.fullmatch(_COMPARISON, sign):
                return _comparison(scale, [(sign, rest)], or_missing)
            return _membership(scale, rest, sign in _NEGATIONS, or_missing)
        return self._bound_first(text, operators[0], or_missing)

    def _bound_first(self, text: str, first: re.Match[str], or_missing: bool) -> Condition:
        """Parse `2 < x` or `2 < x < 5`. If the text is neither, its column is unknown."""
        name, parts = text[: first.start()], re.split(f"({_COMPARISON})", text)
        if len(parts) in (3, 5):
            scale = self._find_scale(parts[2])
            if scale is not None:
                turned = parts[1].translate(str.maketrans("<>≤≥", "><≥≤"))
                bounds = [(turned, parts[0]), *zip(parts[3::2], parts[4::2])]
                return _comparison(scale, bounds, or_missing)
            if len(parts) == 5 or parse_number(name.strip(), "."):
                name = parts[2]
        for note in self.training.notes:
            if note.startswith(f"left out column {reveal(name)!r}"):
                raise InputError(f"{note}. Keep it with categorical= or numeric=")
        raise unknown("column", name, self.names)

    def _find_scale(self, text: str) -> Scale | None:
        a = look_up(text, self.names)
        if a is not None and a not in self._scales:
            self._scales[a] = Scale.of(self.training.attributes[a], self.training.values[a])
        return None if a is None else self._scales[a]

    def _find_label(self, text: str) -> int | None:
        found = look_up(text, self.classes)
        return look_up(self._without_target(text), self.classes) if found is None else found

    def _label(self, text: str) -> int:
        found = self._find_label(text)
        if found is None:
            raise unknown("label", self._without_target(text), self.classes)
        return found

    def _without_target(self, text: str) -> str:
        """Turn `fraud = 1` into `1`. If the target has no name, any name is accepted."""
        target, (name, sign, label) = self.training.schema.target_name, text.partition("=")
        is_target = not target or look_up(name, [target]) is not None
        return label if sign and is_target else text


def _comparison(scale: Scale, bounds: list[tuple[str, str]], or_missing: bool) -> Condition:
    """Parse a comparison with one or two bounds, each with its sign as in `x < bound`."""
    name = scale.attribute.name
    if not scale.attribute.has_order:
        raise InputError(
            f"column {name!r} has categories with no order: use = or in, not {bounds[0][0]}"
        )
    if or_missing:
        raise InputError(f"a bound takes no OR. Write a second rule, with {name} is missing")
    if len(bounds) == 1 and _DOTS.search(bounds[0][1]):
        return _ramp(scale, *bounds[0])
    lower = [(_value(scale, text), sign != ">") for sign, text in bounds if sign[0] in ">≥"]
    upper = [(_value(scale, text), sign != "<") for sign, text in bounds if sign[0] in "<≤"]
    if len(lower) > 1 or len(upper) > 1:
        raise InputError(f"the two signs around {name!r} must point the same way")
    (low, takes_low), (high, takes_high) = (*lower, (-inf, False))[0], (*upper, (inf, False))[0]
    if not scale.attribute.ordered:
        return typed_interval(scale, low, high, (takes_low, takes_high))
    run = between(scale, low - takes_low / 2, high + takes_high / 2)
    if not run.values:
        raise InputError(f"no category of column {name!r} lies within those bounds")
    return run


def _ramp(scale: Scale, sign: str, text: str) -> Condition:
    low, high = (_value(scale, end) for end in _DOTS.split(text, maxsplit=1))
    if scale.attribute.ordered or low >= high:
        raise InputError(f"{reveal(text)!r} must run from a lower number or date to a higher one")
    return Condition(scale, Ramp(low, high) if sign[0] in ">≥" else Ramp(high, low))


def _membership(scale: Scale, text: str, negated: bool, or_missing: bool) -> Condition:
    """Parse a test for one value, a set of values, a range `a..b`, or `missing`."""
    attribute = scale.attribute
    if text.lower() == "missing":
        if or_missing:
            raise InputError("OR missing adds nothing here")
        return Condition(scale, IS_PRESENT if negated else IS_MISSING)
    if attribute.has_order and not negated and _DOTS.search(text) and text[0] != "{":
        low, high = _DOTS.split(text, maxsplit=1)
        return _comparison(scale, [(">=", low), ("<=", high)], or_missing)
    is_set = (
        text[:1] + text[-1:] in ("{}", "()", "[]") and look_up(text, attribute.categories) is None
    )
    values = dict.fromkeys(
        _value(scale, word) for word in (text[1:-1].split(",") if is_set else [text])
    )
    return Condition(scale, OneOf(tuple(values), negated, or_missing))


def _value(scale: Scale, text: str) -> float:
    """Parse a category, a date or a number into the float by which the column holds it."""
    attribute, plain = scale.attribute, reveal(text)
    if attribute.kind == "category":
        code = look_up(text, attribute.categories)
        if code is None:
            raise unknown(f"category of {attribute.name!r} named", text, attribute.categories)
        return code
    value = _date(attribute, plain) if attribute.kind == "date" else _number(scale, plain)
    if value is None or not isfinite(value):
        unit = f" in {attribute.unit}" if attribute.unit else ""
        raise InputError(
            f"{plain[:100]!r} is not a {attribute.kind}{unit}, as {attribute.name!r} is"
        )
    return value


def _date(attribute: Attribute, text: str) -> float | None:
    """Parse a date. Return None if it has two readings and the table does not settle which."""
    orders = (False, True) if attribute.dayfirst is None else (attribute.dayfirst,)
    readings = {parse_date(text.removesuffix(" UTC"), dayfirst) for dayfirst in orders} - {None}
    return readings.pop() if len(readings) == 1 else None


def _number(scale: Scale, text: str) -> float | None:
    number, own_unit = parse_number(text, "."), scale.attribute.unit
    if number is None:
        return None
    value, unit = number
    if own_unit == "s" and unit in DURATIONS:
        return value * DURATIONS[unit]
    if unit == "%" and not own_unit and scale.expected.size <= 1 and isfinite(value):
        return float(decimal(value) / 100)
    return value if unit in ("", own_unit) else None

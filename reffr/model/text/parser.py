"""Parsing the conditions and the outcome of a typed or printed rule, against a table's columns.

condition  = test [[","] "or" ["is"] "missing"], in any round brackets
test       = column sign bound | bound sign column [sign bound] | column operator members
bound      = value | value ".." value
members    = "missing" | value | value ".." value | "{" value {"," value} "}"
outcome    = (label | label weight | label ":" [percent] [", predict" label]) ["(" figures ")"]
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, product
from math import inf, prod
from typing import Any, NamedTuple

from reffr.data.attributes import Scale
from reffr.data.cells.numerals import parse_number
from reffr.data.cells.spelling import fold
from reffr.data.training_set import Training, left_out_note
from reffr.errors import InputError
from reffr.learners.conditions import IS_MISSING, IS_PRESENT, OneOf, Ramp
from reffr.model.conditions import Condition, between, typed_interval
from reffr.model.predictors.decision_list import AS_WRITTEN, BY_THRESHOLD, BY_WEIGHTS
from reffr.model.text.quotes import is_one_value, look_up, unknown
from reffr.model.text.statements import Figures
from reffr.model.text.tokens import Tokens, keys, partition, plain, source, split, tokenize, unwrap
from reffr.model.text.values import find_value, members, new_value, parse_values

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}  # each sign, with its two sides swapped
_OPERATORS = ("is not in", "is not", "is in", "not in", "is", "in", "=", "!=", *_MIRRORED)
_CHANCE = re.compile(r"(?i)(?:[<>]?(\d*\.?\d+) ?%)?(?:, predict (.*))?")
_WEIGHT = re.compile(r" [+-](?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?")
MAX_WEIGHT = 1e6  # beside a greater weight, the rest of a score is lost in rounding
MAX_ALTERNATIVES = 16  # the most rules that one typed rule may become


class Consequent(NamedTuple):
    """The part of a rule that follows THEN."""

    label: int
    weight: float | None = None
    is_fixed: bool = True  # False where two classes leave the label to the counts
    is_typed: bool = False  # whether a person chose the label
    is_unlikely: bool = False  # whether its written chance implies the other of two classes


class Parser:
    """Reads the parts of rules for one table.

    A printout may name labels and categories that the table lacks. They are added to `classes`
    and `attributes`, with a note.
    """

    def __init__(self, training: Training, is_printout: bool, threshold: float | None) -> None:
        self.cut = 100 * (threshold or 0.5)
        self.training, self.classes = training, training.classes.tolist()
        self.attributes, self.is_printout = list(training.attributes), is_printout
        self.names = [attribute.name for attribute in training.attributes]
        self.mark = training.source.decimal or training.source.usual_decimal
        self.notes: list[str] = []
        self.scales: dict[str, Scale] = {}  # of the columns named so far

    def outcome(self, tokens: Tokens, figures: Figures) -> Consequent:
        if (label := self._find_label(tokens)) is not None:
            return self._with_figures(label, figures)
        before, after = partition(tokens, ":", last=True)
        if ":" in keys(tokens) and (chance := _CHANCE.fullmatch(source(after))):
            return self._with_chance(self.label(before), *chance.groups())
        if tokens[1:] and _WEIGHT.fullmatch(tokens[-1].space + tokens[-1].source):
            return Consequent(self.label(tokens[:-1]), _weight(tokens[-1].source))
        return self._with_figures(self.label(tokens), figures)

    def _with_figures(self, label: int, figures: Figures) -> Consequent:
        """Read a printed outcome. A label that its figures do not imply has been edited."""
        if figures.weight:
            return Consequent(label, _weight(figures.weight))
        if not figures.chance or figures.cause == AS_WRITTEN:
            return Consequent(label, is_typed=True)
        if not figures.featured or figures.cause == BY_WEIGHTS:
            return Consequent(label)
        lead = (float(figures.chance) - 50) * (-1 if figures.cause == BY_THRESHOLD else 1)
        is_edited = lead < 0 if label == self.label(tokenize(figures.featured)) else lead > 0
        return Consequent(label, None, is_fixed=is_edited, is_typed=is_edited)

    def _with_chance(self, featured: int, percent: str | None, fixed: str | None) -> Consequent:
        """Read `label: 30%`, as earlier releases printed it."""
        if fixed is not None:
            return Consequent(self.label(tokenize(fixed)))
        is_unlikely = percent is not None and float(percent) < self.cut
        return Consequent(featured, is_fixed=False, is_unlikely=is_unlikely)

    def premises(self, conditions: list[Tokens]) -> list[tuple[Condition, ...]]:
        """Parse a rule's conditions. Each `not in a..b` doubles the rule: one for either side."""
        joined: list[Tokens] = []
        for tokens in conditions:
            if joined and "between" in keys(joined[-1]) and not _operators(tokens):
                name, low = partition(joined[-1], "between", last=True)
                joined[-1] = [*name, *tokenize("in"), *low, *tokenize(".."), *tokens]
            else:
                joined.append(tokens)
        alternatives = [self._condition(unwrap(tokens)) for tokens in joined]
        if prod(map(len, alternatives)) > MAX_ALTERNATIVES:
            raise InputError("the rule excludes too many ranges. Write several rules")
        return list(product(*alternatives))

    def _condition(self, tokens: Tokens) -> list[Condition]:
        test, ending = partition(tokens, "or", last=True)
        if or_missing := source(ending).lower() in ("missing", "is missing"):
            tokens = test[:-1] if keys(test[-1:]) == [","] else test
        operators = _operators(tokens)
        if not operators:
            raise InputError(f"{plain(tokens)[:100]!r} is no condition, such as x < 5 or x = a")
        for start, operator in operators:  # a name with no quotes may hold an operator
            if scale := self._scale(tokens[:start]):
                _refuse_or(tokens, scale)
                rest = tokens[start + len(operator.split()) :]
                is_turned = operator == "=" and rest[0].key in ("<", ">") and not rest[0].space
                if is_turned and look_up(rest, scale.attribute.categories) is None:
                    operator, rest = f"{rest[0].key}=", rest[1:]  # `x=<5` means `x <= 5`
                if operator in _MIRRORED:
                    return [self._comparison(scale, [(operator, rest)], or_missing)]
                negated = operator == "!=" or "not" in operator
                return self._membership(scale, rest, negated, or_missing)
        return [self._bound_first(tokens, tokens[: operators[0][0]], or_missing)]

    def _bound_first(self, tokens: Tokens, name: Tokens, or_missing: bool) -> Condition:
        """Parse `2 < x` or `2 < x < 5`. Anything else starts with `name`, which is no column."""
        parts, signs = split(tokens, *_MIRRORED), [key for key in keys(tokens) if key in _MIRRORED]
        scale = self._scale(parts[1]) if len(signs) in (1, 2) else None
        _refuse_or(tokens, scale)
        if scale:
            bounds = [(_MIRRORED[signs[0]], parts[0]), *zip(signs[1:], parts[2:])]
            return self._comparison(scale, bounds, or_missing)
        if len(signs) == 2 or (len(signs) == 1 and parse_number(source(name), ".")):
            name = parts[1]
        if reason := self.training.left_out.get(plain(name)):
            note = left_out_note(plain(name), reason)
            raise InputError(f"{note}. Keep it with categorical= or numeric=")
        raise unknown("column", name, self.names)

    def _scale(self, name: Tokens) -> Scale | None:
        """Return the scale of the column that is named, if there is one."""
        if (a := look_up(name, self.names)) is None:
            return None
        if self.names[a] not in self.scales:
            self.scales[self.names[a]] = Scale.of(self.attributes[a], self.training.values[a])
        return self.scales[self.names[a]]

    def _find_label(self, tokens: Tokens) -> int | None:
        found = find_value(tokens, self.classes)
        return find_value(self._without_target(tokens), self.classes) if found is None else found

    def label(self, tokens: Tokens) -> int:
        """Return the index of the class that is named."""
        found = self._find_label(tokens)
        if found is None:
            self.classes.append(self._absent("label", self._without_target(tokens), self.classes))
        return len(self.classes) - 1 if found is None else found

    def _absent(self, what: str, tokens: Tokens, known: Sequence[Any]) -> Any:
        """Return the value that a printout names and the table lacks. Refuse a typed one."""
        error, value = unknown(what, tokens, known), new_value(tokens, known)
        if not self.is_printout or value is None:
            raise error
        self.notes.append(f"rules: in this table {error}. It is kept as written, with no rows")
        return value

    def _without_target(self, tokens: Tokens) -> Tokens:
        """Turn `fraud = 1` into `1`. If the target has no name, any name is accepted."""
        target, (name, label) = self.training.schema.target_name, partition(tokens, "=")
        is_target = look_up(name, [target]) is not None if target else is_one_value(name)
        return label if label and is_target else tokens

    def _comparison(
        self, scale: Scale, bounds: list[tuple[str, Tokens]], or_missing: bool
    ) -> Condition:
        """Parse a comparison with one or two bounds, each with its sign as in `x < bound`."""
        name, (signs, words) = scale.attribute.name, zip(*bounds)
        if not scale.attribute.has_order:
            raise InputError(
                f"column {name!r} has categories with no order: use = or in, not {signs[0]}"
            )
        if or_missing:
            raise InputError(f"a bound takes no OR. Write a second rule, with {name} is missing")
        if len(bounds) == 1 and ".." in keys(words[0]):
            if scale.attribute.ordered:
                raise InputError(f"a soft bound is for numbers and dates, and {name!r} has neither")
            low, high = parse_values(scale, partition(unwrap(words[0]), ".."), self.mark)
            if low >= high:
                raise InputError(f"{plain(words[0])!r} must run from a lower value to a higher")
            return Condition(scale, Ramp(low, high) if signs[0][0] == ">" else Ramp(high, low))
        ends = list(zip(signs, parse_values(scale, words, self.mark)))
        lower = [(value, sign != ">") for sign, value in ends if sign[0] == ">"]
        upper = [(value, sign != "<") for sign, value in ends if sign[0] == "<"]
        if len(lower) > 1 or len(upper) > 1:
            raise InputError(f"the two signs around {name!r} must point the same way")
        (low, takes_low), (high, takes_high) = (*lower, (-inf, False))[0], (*upper, (inf, False))[0]
        if low > high:
            raise InputError(f"the lower bound of {name!r} is above its upper bound")
        if not scale.attribute.ordered:
            return typed_interval(scale, low, high, (takes_low, takes_high))
        run = between(scale, low - takes_low / 2, high + takes_high / 2)
        if not run.values:
            raise InputError(f"no category of column {name!r} lies within those bounds")
        return run

    def _membership(
        self, scale: Scale, tokens: Tokens, negated: bool, or_missing: bool
    ) -> list[Condition]:
        """Parse a test for one value, a set of values, a range `a..b`, or `missing`."""
        attribute, text = scale.attribute, source(tokens).lower()
        is_null = text == "null" and look_up(tokens, attribute.categories) is None
        if text == "missing" or is_null:
            if or_missing:
                raise InputError("OR missing adds nothing here")
            return [Condition(scale, IS_PRESENT if negated else IS_MISSING)]
        if attribute.has_order and ".." in keys(tokens) and text[0] not in "{(":
            ends = partition(tokens, "..")
            inside = self._comparison(scale, [(">=", ends[0]), ("<=", ends[1])], or_missing)
            if not negated:
                return [inside]
            if isinstance(inside.predicate, OneOf):
                return [Condition(scale, OneOf(inside.predicate.codes, True, False))]
            low, high = parse_values(scale, ends, self.mark)
            return [typed_interval(scale, *b, (False, False)) for b in ((-inf, low), (high, inf))]
        words = members(scale, tokens, self.mark)
        for word in words:
            if not attribute.has_order and find_value(word, attribute.categories) is None:
                what, a = f"category of {attribute.name!r} named", self.names.index(attribute.name)
                added = self._absent(what, word, attribute.categories)
                attribute = replace(attribute, categories=(*attribute.categories, added))
                self.attributes[a] = attribute
                self.scales[attribute.name] = scale = replace(scale, attribute=attribute)
        values = dict.fromkeys(parse_values(scale, words, self.mark))
        return [Condition(scale, OneOf(tuple(values), negated, or_missing))]


def _weight(text: str) -> float:
    if abs(float(text)) > MAX_WEIGHT:
        raise InputError(f"the weight {text} is past the limit of {MAX_WEIGHT:,.0f}")
    return float(text)


def _operators(tokens: Tokens) -> list[tuple[int, str]]:
    """Return the first few operators that have a token on either side, with their positions."""
    inner = keys(tokens[:-1])
    found = (
        (i, operator)
        for i in range(1, len(inner))
        for operator in _OPERATORS
        if inner[i] and inner[i : i + len(operator.split())] == operator.split()
    )
    return list(islice(found, 16))


def _refuse_or(tokens: Tokens, scale: Scale | None) -> None:
    """Refuse an OR, unless it may be a word of the column's name or of one of its categories."""
    names = (scale.attribute.name, *scale.attribute.categories) if scale else ()
    if "or" in keys(tokens) and not any("or" in fold(name).split() for name in names):
        raise InputError("OR is not allowed. Write two rules, or a set such as x in {a, b}")

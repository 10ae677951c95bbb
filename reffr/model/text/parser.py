"""Parsing the conditions and the outcome of a typed or printed rule, against a table's columns.

Every text here has its quoted parts hidden, so that a sign or a keyword is always one.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, product
from math import inf, prod
from typing import Any, NamedTuple

from reffr.data.attributes import Scale
from reffr.data.cells.numerals import parse_number
from reffr.data.training_set import Training
from reffr.errors import InputError
from reffr.learners.conditions import IS_MISSING, IS_PRESENT, OneOf, Ramp
from reffr.model.conditions import Condition, between, typed_interval
from reffr.model.text.quotes import is_one_value, look_up, reveal, unknown
from reffr.model.text.statements import FIGURES
from reffr.model.text.values import find_value, members, new_value, parse_values, unwrap

_COMPARISON = r"<=|>=|≤|≥|<(?!>)|(?<!<)>"
_OPERATOR = re.compile(rf"(?i){_COMPARISON}|==?|!=|≠|<>| (?:is not in|is in|is not|not in|is|in) ")
_NEGATIONS = ("!=", "≠", "<>", "is not", "not in", "is not in")
_OR_MISSING = re.compile(r"(?i),? or (?:is )?missing$")
_DOTS = re.compile(r"…|(?<!\.)\.{2,3}(?!\.)")
_BETWEEN = re.compile(r"(?i)(.+?) (?:is )?(not )?between ((?!.* between ).+)")
_CHANCE = re.compile(r"(?i)(.*): ?(?:[<>]?(\d*\.?\d+) ?%)?(?:, predict (.*))?")
_WEIGHT = re.compile(r"(.+) ([+-](?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)")
MAX_WEIGHT = 1e6  # beside a greater weight, the rest of a score is lost in rounding
MAX_ALTERNATIVES = 16  # the most rules that one typed rule may become


class Consequent(NamedTuple):
    """The part of a rule that follows THEN."""

    label: int | None  # None if it gives only a chance, so that the counts are to decide
    weight: float | None = None
    chance: tuple[int, float] | None = None  # a class and its written chance, if there is no label


class Parser:
    """Reads the parts of rules for one table.

    A printout may name labels and categories that the table lacks. They are added to `classes`
    and `attributes`, with a note.
    """

    def __init__(self, training: Training, is_printout: bool) -> None:
        self.training, self.classes = training, training.classes.tolist()
        self.attributes, self.is_printout = list(training.attributes), is_printout
        self.names = [attribute.name for attribute in training.attributes]
        self.mark = training.source.decimal or training.source.usual_decimal
        self.notes: list[str] = []
        self._scales: dict[int, Scale] = {}

    def outcome(self, text: str) -> Consequent:
        text = FIGURES.sub("", text)
        if (label := self._find_label(text)) is not None:
            return Consequent(label)
        if chance := _CHANCE.fullmatch(text):
            featured = self.label(chance[1])
            if chance[3] is not None:
                return Consequent(self.label(chance[3]))
            if len(self.classes) != 2:
                return Consequent(featured)
            return Consequent(None, None, (featured, float(chance[2]) / 100) if chance[2] else None)
        if weighted := _WEIGHT.fullmatch(text):
            if abs(float(weighted[2])) > MAX_WEIGHT:
                raise InputError(f"the weight {weighted[2]} is past the limit of {MAX_WEIGHT:,.0f}")
            return Consequent(self.label(weighted[1]), float(weighted[2]))
        return Consequent(self.label(text))

    def premises(self, texts: list[str]) -> list[tuple[Condition, ...]]:
        """Parse a rule's conditions. Each `not in a..b` doubles the rule: one for either side."""
        joined: list[str] = []
        for text in texts:
            span = _BETWEEN.fullmatch(joined[-1]) if joined else None
            if span and not _OPERATOR.search(text):
                joined[-1] = f"{span[1]} {span[2] or ''}in {span[3]} … {text}"
            else:
                joined.append(text)
        # The brackets of `(x between 1 and 2)` are gone by now, as they span an AND.
        alternatives = [self._alternatives(unwrap(text)) for text in joined]
        if prod(map(len, alternatives)) > MAX_ALTERNATIVES:
            raise InputError("the rule excludes too many ranges. Write several rules")
        return list(product(*alternatives))

    def _alternatives(self, text: str) -> list[Condition]:
        try:
            return self._condition(_OR_MISSING.sub("", text), bool(_OR_MISSING.search(text)))
        except InputError:
            if re.search("=[<>]", text):  # only now, as `income =<50K` may name a category
                return self._alternatives(re.sub("(=+)([<>])", r"\2\1", text))
            if re.search(r"(?i)(?<!\S)or(?!\S)", _OR_MISSING.sub("", text)):
                raise InputError(
                    "OR is not allowed. Write two rules, or a set such as x in {a, b}"
                ) from None
            raise

    def _condition(self, text: str, or_missing: bool) -> list[Condition]:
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
                return [self._comparison(scale, [(sign, rest)], or_missing)]
            return self._membership(scale, rest, sign in _NEGATIONS, or_missing)
        return [self._bound_first(text, operators[0], or_missing)]

    def _bound_first(self, text: str, first: re.Match[str], or_missing: bool) -> Condition:
        """Parse `2 < x` or `2 < x < 5`. If the text is neither, its column is unknown."""
        name, parts = text[: first.start()], re.split(f"({_COMPARISON})", text)
        if len(parts) in (3, 5):
            scale = self._find_scale(parts[2])
            if scale is not None:
                turned = parts[1].translate(str.maketrans("<>≤≥", "><≥≤"))
                bounds = [(turned, parts[0]), *zip(parts[3::2], parts[4::2])]
                return self._comparison(scale, bounds, or_missing)
            if len(parts) == 5 or parse_number(name.strip(), "."):
                name = parts[2]
        for note in self.training.notes:
            if note.startswith(f"left out column {reveal(name)!r}"):
                raise InputError(f"{note}. Keep it with categorical= or numeric=")
        raise unknown("column", name, self.names)

    def _find_scale(self, text: str) -> Scale | None:
        a = look_up(text, self.names)
        if a is not None and a not in self._scales:
            self._scales[a] = Scale.of(self.attributes[a], self.training.values[a])
        return None if a is None else self._scales[a]

    def _find_label(self, text: str) -> int | None:
        found = find_value(text, self.classes)
        return find_value(self._without_target(text), self.classes) if found is None else found

    def label(self, text: str) -> int:
        """Return the index of the class that a text names."""
        found = self._find_label(text)
        if found is None:
            self.classes.append(self._absent("label", self._without_target(text), self.classes))
        return len(self.classes) - 1 if found is None else found

    def _absent(self, what: str, text: str, known: Sequence[Any]) -> Any:
        """Return the value that a printout names and the table lacks. Refuse a typed one."""
        error, value = unknown(what, text, known), new_value(text, known)
        if not self.is_printout or value is None:
            raise error
        self.notes.append(f"rules: in this table {error}. It is kept as written, with no rows")
        return value

    def _without_target(self, text: str) -> str:
        """Turn `fraud = 1` into `1`. If the target has no name, any name is accepted."""
        target, (name, sign, label) = self.training.schema.target_name, text.partition("=")
        is_target = look_up(name, [target]) is not None if target else is_one_value(name)
        return label if sign and is_target else text

    def _comparison(
        self, scale: Scale, bounds: list[tuple[str, str]], or_missing: bool
    ) -> Condition:
        """Parse a comparison with one or two bounds, each with its sign as in `x < bound`."""
        name, (signs, texts) = scale.attribute.name, zip(*bounds)
        if not scale.attribute.has_order:
            raise InputError(
                f"column {name!r} has categories with no order: use = or in, not {signs[0]}"
            )
        if or_missing:
            raise InputError(f"a bound takes no OR. Write a second rule, with {name} is missing")
        if len(bounds) == 1 and _DOTS.search(texts[0]):
            if scale.attribute.ordered:
                raise InputError(f"a soft bound is for numbers and dates, and {name!r} has neither")
            low, high = parse_values(scale, _DOTS.split(unwrap(texts[0]), maxsplit=1), self.mark)
            if low >= high:
                raise InputError(f"{reveal(texts[0])!r} must run from a lower value to a higher")
            return Condition(scale, Ramp(low, high) if signs[0][0] in ">≥" else Ramp(high, low))
        ends = list(zip(signs, parse_values(scale, texts, self.mark)))
        lower = [(value, sign != ">") for sign, value in ends if sign[0] in ">≥"]
        upper = [(value, sign != "<") for sign, value in ends if sign[0] in "<≤"]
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
        self, scale: Scale, text: str, negated: bool, or_missing: bool
    ) -> list[Condition]:
        """Parse a test for one value, a set of values, a range `a..b`, or `missing`."""
        attribute = scale.attribute
        is_null = text.lower() == "null" and look_up(text, attribute.categories) is None
        if text.lower() == "missing" or is_null:
            if or_missing:
                raise InputError("OR missing adds nothing here")
            return [Condition(scale, IS_PRESENT if negated else IS_MISSING)]
        if attribute.has_order and _DOTS.search(text) and text[0] not in "{(":
            ends = _DOTS.split(text, maxsplit=1)
            inside = self._comparison(scale, list(zip("≥≤", ends)), or_missing)
            if not negated:
                return [inside]
            if isinstance(inside.predicate, OneOf):
                return [Condition(scale, OneOf(inside.predicate.codes, True, False))]
            low, high = parse_values(scale, ends, self.mark)
            return [typed_interval(scale, *b, (False, False)) for b in ((-inf, low), (high, inf))]
        words = members(scale, text, self.mark)
        for word in words:
            if not attribute.has_order and find_value(word, attribute.categories) is None:
                what, a = f"category of {attribute.name!r} named", self.names.index(attribute.name)
                added = self._absent(what, word, attribute.categories)
                attribute = replace(attribute, categories=(*attribute.categories, added))
                self.attributes[a] = attribute
                self._scales[a] = scale = replace(scale, attribute=attribute)
        values = dict.fromkeys(parse_values(scale, words, self.mark))
        return [Condition(scale, OneOf(tuple(values), negated, or_missing))]

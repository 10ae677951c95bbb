"""Splitting a text into its rules, its heading and its legend. Nothing in it is executed."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from reffr.common.display import show
from reffr.common.options import probability
from reffr.errors import InputError
from reffr.model.predictors.decision_list import AS_WRITTEN, BY_THRESHOLD, BY_WEIGHTS
from reffr.model.text.tokens import QUOTED, Tokens, keys, partition, source, split, tokenize

MAX_CHARACTERS, MAX_RULES, MAX_RULE_LENGTH = 1_000_000, 2000, 20_000

_HEADING = re.compile(r"[\d,]+ rules?(?: for (.*?))?, by (\S+)(?:\s+#.*)?")
_COUNT, _PERCENT = r"\d[\d,.]*(?:e[+-]\d+)?", r"[<>]?\d*\.?\d+ ?%"
_LABEL = f"((?>{QUOTED}|.)+?)"  # never ends inside quotes
# What is printed in brackets after a label. A person may delete any part.
_FIGURES = re.compile(
    rf"(?:chance(?: of {_LABEL}:?)? [<>]?(\d*\.?\d+) ?%|weight ([+-]?\d*\.?\d+(?:e[+-]?\d+)?))?;? ?"
    rf"({_COUNT}(?: of {_COUNT})? rows?(?:, {_PERCENT})?)?"
    rf"(?:; ({AS_WRITTEN}|{BY_THRESHOLD}|{BY_WEIGHTS}))?\)"
)
_WEIGHTED = "(?:, with the class weights)?"
_OTHERWISE = f", and otherwise as {_LABEL}(?:, unless its (?:rule names one|line says otherwise))?"
# The lines of any release's legend that do not affect the model. Each group captures a label.
_LEGEND = (
    "The first rule that matches decides",
    f"Each shows the training rows that reach it, and the chance of its class{_WEIGHTED}",
    rf"Each shows the chance of (?:its class|{_LABEL} \({_PERCENT} overall\)){_WEIGHTED}, "
    "and (?:its count in )?the training rows that reach it",
    r"The (?:highest score wins, and the )?probabilities are in proportion to exp\(score\)",
    r"x < a(?:…|\.{2,3})b has degree 1 up to a, falling evenly to 0 at b; "
    r"x > a(?:…|\.{2,3})b rises from 0 to 1\. AND multiplies",
    "No rule was better than chance",
    r"No rule was found within the limits: \w+=[\d.e+]+(?:, \w+=[\d.e+]+)*",
    "The rows are too few to tell a rule from chance, so these only describe them",
)
_MAJORITY = f"A row is predicted as {_LABEL} if that chance is over a half{_OTHERWISE}"
_THRESHOLD = (
    r"Threshold: ?(\d*\.?\d+) ?(%?)"
    rf"(?:\. A row is predicted as {_LABEL} if its chance is at least that{_OTHERWISE})?"
)
_BASES = (
    rf"Base scores: ?{_LABEL}"
    rf"(?:\. Each rule adds its weight, times its degree|\. Each row gets {_LABEL})?"
)
_NEAREST = (
    "(?:The )?nearest(?: rule)?(?: decides)?|The first rule that matches decides"
    rf"(?:; if none matches, the nearest does|\. If none does(?:, as for {_COUNT} training rows?)?"
    ", the nearest)"
)
_OF_CUBES = (
    "The matching rule with the greatest margin",
    "Every row gets the majority class",
    "No rule covers",
    "These rules are proved minimal",
    "The search for fewer rules",
)
_RULE_NUMBER = re.compile(r"(?i)^\s*\d+[.)]\s*(?=[a-z])")


class Figures(NamedTuple):
    """The texts in the brackets after a label, each None if it is absent."""

    featured: str | None = None  # the class whose chance is given, if that is one of two
    chance: str | None = None  # in percent
    weight: str | None = None
    rows: str | None = None
    cause: str | None = None


class Statement(NamedTuple):
    """One rule, split into its parts."""

    line: int  # the line on which it starts
    conditions: list[Tokens]  # none for an ELSE
    outcome: Tokens  # without the figures
    figures: Figures = Figures()


@dataclass
class Script:
    """The rules of a text, and what its heading and legend say."""

    statements: list[Statement] = field(default_factory=list)
    algorithm: str | None = None  # as the heading names it
    bases: Statement | None = None  # a vote's base scores, with commas between them
    ends_in_nearest: bool = False
    threshold: float | None = None
    target: str | None = None  # as the heading names it
    labels: list[tuple[int, Tokens]] = field(default_factory=list)  # the legend's, with their lines
    pair: tuple[str, str] | None = None  # the legend's two classes; a threshold is for the first
    is_printout: bool = False  # whether it has a printed heading or printed counts


@contextmanager
def at_line(number: int) -> Iterator[None]:
    """Add the line's number to any `InputError` that is raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(show(f"rules, line {number}: {error}")) from None


def scan(text: str) -> Script:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"rules: the text is too long. The limit is {MAX_CHARACTERS:,} characters")
    script = Script()
    for number, tokens in _rules(text, script):
        with at_line(number):
            _read_rule(script, number, tokens)
    if not script.statements and script.bases is None:
        raise InputError(
            "rules: the text has no rule. One reads IF age < 40 AND member = yes THEN a"
        )
    return script


def _rules(text: str, script: Script) -> list[tuple[int, Tokens]]:
    """Return each rule's first line and all its tokens. Read the other lines into the script."""
    rules: list[tuple[int, Tokens]] = []
    length, has_then = 0, False  # of the last rule
    for number, raw in enumerate(re.split(r"\r\n|\r|\n", text.lstrip("\ufeff")), 1):
        with at_line(number):
            _require_short(len(raw))
            if not (line := tokenize(_RULE_NUMBER.sub("", raw))):
                continue
            continues = line[0].key in ("and", "or", "then")
            if continues and has_then:
                raise InputError("it continues a rule after its THEN. Move it before the THEN")
            if rules and (continues or rules[-1][1][-1].key in ("and", "then")):
                rules[-1][1].extend(line)
            elif line[0].key in ("if", "else", "otherwise"):
                rules.append((number, line))
                length, has_then = 0, False
            else:
                _read_remark(script, number, raw.strip(), source(line))
                continue
            length, has_then = length + len(source(line)), has_then or "then" in keys(line)
            _require_short(length)
            if len(rules) > MAX_RULES:
                raise InputError(f"there are too many rules. The limit is {MAX_RULES:,}")
    return rules


def _require_short(length: int) -> None:
    if length > MAX_RULE_LENGTH:
        raise InputError(f"the rule is too long. The limit is {MAX_RULE_LENGTH:,} characters")


def _read_remark(script: Script, number: int, raw: str, line: str) -> None:
    """Read a line that is not a rule. It must be a heading or a line of a legend."""

    def matches(pattern: str) -> re.Match[str] | None:
        return re.fullmatch(rf"(?:{pattern})\.?", line, re.I)

    labels: tuple[str | None, ...] = ()
    if heading := _HEADING.fullmatch(raw):
        _require_first("heading", script.algorithm)
        script.target, script.algorithm = heading.groups()
        script.is_printout = True
    elif raw.startswith(_OF_CUBES):
        script.algorithm = "one of the paper's classifiers"
    elif bases := matches(_BASES):
        _require_first("line of base scores", script.bases)
        script.bases, labels = Statement(number, [], tokenize(bases[1])), (bases[2],)
    elif cut := matches(_THRESHOLD):
        _require_first("threshold", script.threshold)
        value = Decimal(cut[1]) / (100 if cut[2] else 1)
        script.threshold = probability("the threshold", float(value))
        if cut[3]:
            labels = script.pair = cut[3], cut[4]
    elif majority := matches(_MAJORITY):
        labels = majority[1], majority[2]
        script.pair = script.pair or (majority[1], majority[2])
    elif matches(_NEAREST):
        script.ends_in_nearest = True
    elif known := next(filter(None, map(matches, _LEGEND)), None):
        labels = known.groups()
    else:
        word = line.partition(" ")[0][:100]
        raise InputError(
            f"a rule starts with IF or ELSE, and not with {word!r}. "
            "A heading or a legend must be as it was printed, and a comment starts with #"
        )
    script.labels += [(number, tokenize(label)) for label in labels if label]


def _require_first(what: str, earlier: object) -> None:
    if earlier is not None:
        raise InputError(f"this is a second {what}. Keep only one")


def _read_rule(script: Script, number: int, tokens: Tokens) -> None:
    """Read `IF conditions THEN outcome` or `ELSE outcome`, and any ELSE that follows it."""
    for part in split(tokens if tokens[0].key == "if" else tokens[1:], "else"):
        conditions, outcome = [], part
        if keys(part[:1]) == ["if"]:
            if "then" not in keys(part):
                raise InputError("the rule has no THEN")
            premise, outcome = partition(part[1:], "then")
            conditions = _conditions(premise)
        if keys(outcome[-1:]) == [","] and outcome[-1] is not tokens[-1]:  # as in `a, ELSE b`
            outcome = outcome[:-1]
        (before, brackets), figures = partition(outcome, "(", last=True), Figures()
        if (printed := _FIGURES.fullmatch(source(brackets))) and printed.lastindex:
            outcome, figures = before, Figures(*printed.groups())
            script.is_printout |= bool(figures.rows)
        script.statements.append(Statement(number, conditions, outcome, figures))


def _conditions(premise: Tokens) -> list[Tokens]:
    """Split a premise at each AND, and remove the brackets that group several conditions."""
    conditions, depth = [], 0
    for part in split(premise, "and"):
        unclosed = keys(part).count("(") - keys(part).count(")")
        while unclosed > 0 and part[0].key == "(":
            part, depth, unclosed = part[1:], depth + 1, unclosed - 1
        while unclosed < 0 and depth and part[-1].key == ")":
            part, depth, unclosed = part[:-1], depth - 1, unclosed + 1
        conditions.append(part)
    if depth:
        raise InputError("a bracket is not closed")
    return conditions

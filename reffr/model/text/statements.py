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
from reffr.model.text.quotes import hide_quotes, reveal

MAX_CHARACTERS, MAX_RULES, MAX_RULE_LENGTH = 1_000_000, 2000, 20_000

_HEADING = re.compile(r"[\d,]+ rules?(?: for (.*?))?, by (\S+)(?:\s+#.*)?")
_COUNT, _PERCENT = r"\d[\d,.]*(?:e[+-]\d+)?", r"[<>]?\d*\.?\d+ ?%"
FIGURES = re.compile(rf" ?\({_COUNT}(?: of {_COUNT})? rows?(?:, {_PERCENT})?\)$")
_WEIGHTED = "(?:, with the class weights)?"
_OTHERWISE = ", and otherwise as (.+?)(?:, unless its rule names one)?"
# Each line that a release prints and that changes nothing. Every group in it must be a label.
_LEGEND = (
    "The first rule that matches decides",
    f"Each shows the training rows that reach it, and the chance of its class{_WEIGHTED}",
    rf"Each shows the chance of (?:its class|(.+) \({_PERCENT} overall\)){_WEIGHTED}, "
    "and (?:its count in )?the training rows that reach it",
    r"The (?:highest score wins, and the )?probabilities are in proportion to exp\(score\)",
    r"x < a(?:…|\.{2,3})b has degree 1 up to a, falling evenly to 0 at b; "
    r"x > a(?:…|\.{2,3})b rises from 0 to 1\. AND multiplies",
    "No rule was better than chance",
    r"No rule was found within the limits: \w+=[\d.e+]+(?:, \w+=[\d.e+]+)*",
    "The rows are too few to tell a rule from chance, so these only describe them",
)
_MAJORITY = f"A row is predicted as (.+) if that chance is over a half{_OTHERWISE}"
_THRESHOLD = (
    r"Threshold: ?(\d*\.?\d+) ?(%?)"
    rf"(?:\. A row is predicted as (.+) if its chance is at least that{_OTHERWISE})?"
)
_BASES = (
    r"Base scores: ?(.*?)(?:\. Each rule adds its weight, times its degree|\. Each row gets (.+?))?"
)
_NEAREST = (
    "(?:The )?nearest(?: rule)?(?: decides)?|The first rule that matches decides"
    rf"(?:; if none matches, the nearest does|\. If none does(?:, as for {_COUNT} training rows?)?"
    ", the nearest)"
)
_OF_CUBES = (
    "The matching rule with the greatest margin",
    "Every row gets the majority class",
    "These rules are proved minimal",
    "The search for fewer rules",
)
_RULE = re.compile(r"(?:\d+[.)] ?)?(?:(?:else )?(if)|else|otherwise)(?![^ (])(.*)", re.I)
_CONTINUATION = re.compile(r"(and|or|then)(?!\S)", re.I)


class Statement(NamedTuple):
    """One rule, with its quoted texts hidden."""

    line: int  # the line on which it starts
    conditions: list[str]  # none for an ELSE
    outcome: str


@dataclass
class Script:
    """The rules of a text, and what its heading and legend say."""

    statements: list[Statement] = field(default_factory=list)
    algorithm: str | None = None  # as the heading names it
    bases: Statement | None = None  # a vote's base scores, with commas between them
    ends_in_nearest: bool = False
    threshold: float | None = None
    target: str | None = None  # as the heading names it
    labels: list[tuple[int, str]] = field(default_factory=list)  # in the legend, with their lines
    pair: tuple[str, str] | None = None  # the legend's two classes; a threshold is for the first

    @property
    def is_printout(self) -> bool:
        """Whether the text was printed from a model, as its heading or its counts show."""
        return bool(self.algorithm) or any(FIGURES.search(s.outcome) for s in self.statements)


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
    script, rules = Script(), list[tuple[int, str]]()
    for number, raw in enumerate(re.split(r"\r\n|\r|\n", text.lstrip("\ufeff")), 1):
        with at_line(number):
            line = _without_comment(raw)
            if rules and _continues(rules[-1][1], line):
                if _CONTINUATION.match(line) and re.search("(?i) then ", rules[-1][1]):
                    raise InputError("it continues a rule after its THEN. Move it before the THEN")
                rules[-1] = rules[-1][0], f"{rules[-1][1]} {line}"
            elif _RULE.fullmatch(line):
                rules.append((number, line))
            elif line:
                _read_remark(script, number, raw.strip(), line)
            if len(rules) > MAX_RULES:
                raise InputError(f"there are too many rules. The limit is {MAX_RULES:,}")
            _require_short(rules[-1][1] if rules else "")
    for number, line in rules:
        with at_line(number):
            script.statements += _statements(number, line)
    if not script.statements and script.bases is None:
        raise InputError(
            "rules: the text has no rule. One reads IF age < 40 AND member = yes THEN a"
        )
    return script


def _without_comment(raw: str) -> str:
    """Return a line with single spaces, its quoted texts hidden, and no comment."""
    _require_short(raw)
    if raw.lstrip().startswith("#"):
        return ""
    return " ".join(hide_quotes(raw).split()).partition(" #")[0]


def _require_short(rule: str) -> None:
    if len(rule) > MAX_RULE_LENGTH:
        raise InputError(f"the rule is too long. The limit is {MAX_RULE_LENGTH:,} characters")


def _continues(rule: str, line: str) -> bool:
    return bool(line and (_CONTINUATION.match(line) or rule.lower().endswith((" and", " then"))))


def _read_remark(script: Script, number: int, raw: str, line: str) -> None:
    """Read a line that is not a rule. It must be a heading or a line of a legend."""

    def matches(pattern: str) -> re.Match[str] | None:
        return re.fullmatch(rf"(?:{pattern})\.?", line, re.I)

    labels: tuple[str | None, ...] = ()
    if heading := _HEADING.fullmatch(raw):
        _require_first("heading", script.algorithm)
        script.target, script.algorithm = heading.groups()
    elif raw.startswith(_OF_CUBES):
        script.algorithm = "one of the paper's classifiers"
    elif bases := matches(_BASES):
        _require_first("line of base scores", script.bases)
        script.bases, labels = Statement(number, [], bases[1]), (bases[2],)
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
        word = reveal(re.sub(r"^\d+[.)] ?", "", line).partition(" ")[0])[:100]
        raise InputError(
            f"a rule starts with IF or ELSE, and not with {word!r}. "
            "A heading or a legend must be as it was printed, and a comment starts with #"
        )
    script.labels += [(number, label) for label in labels if label]


def _require_first(what: str, earlier: object) -> None:
    if earlier is not None:
        raise InputError(f"this is a second {what}. Keep only one")


def _statements(number: int, line: str) -> Iterator[Statement]:
    """Yield the rule on a line, and each that follows it there after an ELSE."""
    while match := _RULE.fullmatch(line):
        if not match[1]:
            yield Statement(number, [], match[2].strip())
            return
        premise, *rest = re.split(r"(?i) then(?: |$)", match[2], maxsplit=1)
        if not rest:
            raise InputError("the rule has no THEN")
        outcome, *rest = re.split(r"(?i),? (?=else )", rest[0], maxsplit=1)
        yield Statement(number, _conditions(premise), outcome)
        line = "".join(rest)


def _conditions(premise: str) -> list[str]:
    """Split a premise at each AND, and remove the brackets that group several conditions."""
    conditions, depth = [], 0
    for part in map(str.strip, re.split(r"(?i) and(?![^ (])", premise)):
        while part.startswith("(") and part.count("(") > part.count(")"):
            part, depth = part[1:].strip(), depth + 1
        while depth and part.endswith(")") and part.count(")") > part.count("("):
            part, depth = part[:-1].strip(), depth - 1
        conditions.append(part)
    if depth:
        raise InputError("a bracket is not closed")
    return conditions

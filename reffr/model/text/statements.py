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

_HEADING = re.compile(r"[\d,]+ rules?(?: for .*)?, by (\S+)")
_LEGEND = (
    "The first rule that matches decides",
    "Each shows the",
    "A row is predicted as",
    "The highest score wins",
    "The probabilities are in proportion",
    "x < a",
    "No rule was better than chance",
    "No rule was found within",
    "The rows are too few",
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
            script.statements.append(_statement(number, line))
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
    if heading := _HEADING.fullmatch(raw):
        script.algorithm = heading[1]
    elif raw.startswith(_OF_CUBES):
        script.algorithm = "one of the paper's classifiers"
    elif bases := re.fullmatch(r"base scores: ?(.*?)(?:\. Each (?:rule|row) .*|\.)?", line, re.I):
        script.bases = Statement(number, [], bases[1])
    elif cut := re.fullmatch(r"threshold: ?(\d*\.?\d+) ?(%?)(?:\. A row is .*|\.)?", line, re.I):
        value = Decimal(cut[1]) / (100 if cut[2] else 1)
        script.threshold = probability("the threshold", float(value))
    elif re.search(
        r"(?i)^the first rule.* the nearest|^(the )?nearest( rule)?( decides)?\.?$", line
    ):
        script.ends_in_nearest = True
    elif not raw.startswith(_LEGEND):
        word = reveal(re.sub(r"^\d+[.)] ?", "", line).partition(" ")[0])[:100]
        raise InputError(f"a rule starts with IF or ELSE, and not with {word!r}")


def _statement(number: int, line: str) -> Statement:
    match = _RULE.fullmatch(line)
    assert match is not None
    if not match[1]:
        return Statement(number, [], match[2].strip())
    premise, *outcome = re.split(r"(?i) then(?: |$)", match[2], maxsplit=1)
    if not outcome:
        raise InputError("the rule has no THEN")
    return Statement(number, re.split(r"(?i) and(?!\S)", premise), outcome[0])

"""A model as text, and as a table for a notebook."""

from typing import Any

from reffr.common.display import count, for_console, html_table, show
from reffr.model.predictors.base import Predictor
from reffr.model.rule import Rule


def title(rules: int, target: str, algorithm: str) -> str:
    """Return the line above the rules."""
    purpose = f" for {show(target)}" if target else ""
    return f"{count(rules, 'rule')}{purpose}, by {algorithm}"


def numbered(rules: tuple[Rule, ...], width: int | None) -> list[str]:
    """Return the rules as they are printed, and as `parser` reads them. They wrap at `width`."""
    digits = len(str(len(rules)))
    return [_wrap(f"{n:>{digits}}. ", rule, width) for n, rule in enumerate(rules, 1)]


def _wrap(number: str, rule: Rule, width: int | None) -> str:
    """Return a rule after its number. A long one breaks before an AND or its THEN."""
    if width is None or not rule.conditions:
        return number + rule.text
    first, *others = (condition.text for condition in rule.conditions)
    lines = [f"{number}IF {first}"]
    for part in [*(f"AND {text}" for text in others), f"THEN {rule.outcome}"]:
        if len(for_console(f"{lines[-1]} {part}")) > width:
            lines.append(" " * (len(number) + 1))
        lines[-1] += f" {part}"
    return "\n".join(lines)


def as_html(predictor: Predictor[Any], caption: str) -> str:
    rows = [
        (number, rule.premise, rule.wording.label, *rule.figures)
        for number, rule in enumerate(predictor.rules, 1)
    ]
    return html_table(caption, ("rule", "if", "then", *predictor.figure_names()), rows)

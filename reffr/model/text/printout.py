"""A model as text, and as a table for a notebook."""

from __future__ import annotations

from typing import TYPE_CHECKING

from reffr.common.display import count, for_console, html_table, show
from reffr.model.rule import Rule

if TYPE_CHECKING:
    from reffr.model.model import Model


def as_text(model: Model, width: int | None = None) -> str:
    """Return the printout, which `statements` and `parser` read back. Rules wrap at `width`."""
    digits = len(str(len(model.rules)))
    rules = [_wrap(f"{n:>{digits}}. ", rule, width) for n, rule in enumerate(model.rules, 1)]
    return "\n".join([title(model), *rules, *legend(model)])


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


def as_html(model: Model) -> str:
    rows = [
        (number, rule.premise, rule.wording.label, *rule.figures)
        for number, rule in enumerate(model.rules, 1)
    ]
    caption = " ".join([f"{title(model)}.", *legend(model)])
    return html_table(caption, ("rule", "if", "then", *model.predictor.figure_names()), rows)


def title(model: Model) -> str:
    """Return the line above the rules."""
    purpose = f" for {show(model.schema.target_name)}" if model.schema.target_name else ""
    return f"{count(len(model.rules), 'rule')}{purpose}, by {model.algorithm}"


def legend(model: Model) -> list[str]:
    """Return the lines under the rules."""
    return [*filter(None, [model.verdict]), *model.predictor.legend()]

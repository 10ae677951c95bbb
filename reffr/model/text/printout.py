"""A model as text, and as a table for a notebook."""

from reffr.common.display import count, for_console, html_table, show
from reffr.model.rule import Rule
from reffr.model.ruleset import RuleSet


def as_text(model: RuleSet, width: int | None = None) -> str:
    """The printout, which `scanning` and `parsing` read back. Rules wrap to any width given."""
    digits = len(str(len(model.rules)))
    rules = [_wrap(f"{n:>{digits}}. ", rule, width) for n, rule in enumerate(model.rules, 1)]
    return "\n".join([title(model), *rules, *legend(model)])


def _wrap(number: str, rule: Rule, width: int | None) -> str:
    """A rule after its number. A long one goes on with an AND or its THEN on a new line."""
    if width is None or not rule.conditions:
        return number + rule.text
    first, *others = (condition.text for condition in rule.conditions)
    lines = [f"{number}IF {first}"]
    for part in [*(f"AND {text}" for text in others), f"THEN {rule.outcome}"]:
        if len(for_console(f"{lines[-1]} {part}")) > width:
            lines.append(" " * (len(number) + 1))
        lines[-1] += f" {part}"
    return "\n".join(lines)


def as_html(model: RuleSet) -> str:
    rows = [
        (number, rule.premise, rule.wording.label, *rule.figures)
        for number, rule in enumerate(model.rules, 1)
    ]
    caption = " ".join([f"{title(model)}.", *legend(model)])
    return html_table(caption, ("rule", "if", "then", *model.predictor.figure_names()), rows)


def title(model: RuleSet) -> str:
    """The line above the rules."""
    purpose = f" for {show(model.schema.target_name)}" if model.schema.target_name else ""
    return f"{count(len(model.rules), 'rule')}{purpose}, by {model.algorithm}"


def legend(model: RuleSet) -> list[str]:
    """The lines under the rules."""
    return [*filter(None, [model.verdict]), *model.predictor.legend()]

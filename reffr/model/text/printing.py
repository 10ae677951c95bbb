"""A model as text, and as a table for a notebook."""

from reffr.common.display import count, html_table, show
from reffr.model.ruleset import RuleSet


def as_text(model: RuleSet) -> str:
    width = len(str(len(model.rules)))
    rules = [f"{number:>{width}}. {rule.text}" for number, rule in enumerate(model.rules, 1)]
    return "\n".join([title(model), *rules, *legend(model)])


def as_html(model: RuleSet) -> str:
    rows = [
        (number, rule.premise, show(rule.label), *rule.figures)
        for number, rule in enumerate(model.rules, 1)
    ]
    caption = " ".join([f"{title(model)}.", *legend(model)])
    return html_table(caption, ("rule", "if", "then", *model.policy.figure_names()), rows)


def title(model: RuleSet) -> str:
    """The line above the rules."""
    purpose = f" for {show(model.schema.target_name)}" if model.schema.target_name else ""
    return f"{count(len(model.rules), 'rule')}{purpose}, by {model.algorithm}"


def legend(model: RuleSet) -> list[str]:
    """The lines under the rules."""
    return [*filter(None, [model.verdict]), *model.policy.legend()]

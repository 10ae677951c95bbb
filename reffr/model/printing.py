"""A model as text, as a table for a notebook, and as plain records."""

from typing import Any

import numpy as np

from reffr.data.display import count, html_table, percent, shown, symbol
from reffr.model.ruleset import RuleSet


def as_text(model: RuleSet) -> str:
    width = len(str(len(model.rules)))
    rules = [f"{number:>{width}}. {rule}" for number, rule in enumerate(model.rules, 1)]
    return "\n".join([title(model), *rules, *legend(model)])


def as_html(model: RuleSet) -> str:
    rows = []
    for number, rule in enumerate(model.rules, 1):
        figures = rule.figures if rule.weight is None else [f"{rule.weight:+.2f}"]
        rows.append((number, rule.premise, shown(rule.label), *figures))
    caption = " ".join([f"{title(model)}.", *legend(model)])
    return html_table(caption, ("rule", "if", "then", *_figure_names(model)), rows)


def as_records(model: RuleSet) -> list[dict[str, Any]]:
    records = []
    for number, rule in enumerate(model.rules, 1):
        record = {
            "rule": number,
            "premise": rule.premise,
            "label": rule.label,
            "support": rule.support,
            "precision": rule.precision,
            "conditions": [condition.record for condition in rule.conditions],
        }
        if rule.weight is not None:
            record["weight"] = rule.weight
        if rule.reach is not None:
            record |= {"rows": rule.reach.rows, "shares": list(rule.reach.shares)}
        records.append(record)
    return records


def title(model: RuleSet) -> str:
    """The line above the rules."""
    target = model.schema.names[model.schema.target]
    purpose = f" for {shown(target)}" if target else ""
    return f"{count(len(model.rules), 'rule')}{purpose}, by {model.algorithm}"


def legend(model: RuleSet) -> list[str]:
    """The lines under the rules, which say how to read them."""
    return [*filter(None, [model.verdict]), *_how_it_decides(model)]


def _how_it_decides(model: RuleSet) -> list[str]:
    if model.bases is not None:
        return _vote_legend(model, model.bases)
    if not model.rules:
        return [f"Every row gets the majority class, {shown(model.classes[model.majority])}."]
    if model.policy == "margin":
        winner = "matching rule with the greatest margin"
        return [f"The {winner} decides; if none matches, the nearest does."]
    reaches = [rule.reach for rule in model.rules if rule.reach]
    if not reaches:
        return ["The first rule that matches decides; if none matches, the nearest does."]

    order = "The first rule that matches decides."
    if model.policy == "nearest":
        unmatched = max(0, 1 - sum(reach.rows for reach in reaches) / sum(model.class_rows))
        order += f" If none does, as for {percent(unmatched)} of the training rows, the nearest."
    chance = "its class"
    if len(model.classes) == 2:
        overall = model.prior[model.classes.tolist().index(reaches[0].featured)]
        chance = f"{shown(reaches[0].featured)} ({percent(overall)} overall)"
    weighted = ", with the class weights" if model.class_weights else ""
    return [
        order,
        f"Each shows the training rows that reach it, and the chance of {chance}{weighted}.",
    ]


def _vote_legend(model: RuleSet, bases: tuple[float, ...]) -> list[str]:
    starts = (f"{shown(label)} {base:+.2f}" for label, base in zip(model.classes.tolist(), bases))
    if not model.rules:
        winner = shown(model.classes[np.argmax(bases)])
        return [f"Base scores: {', '.join(starts)}. Each row gets {winner}."]
    lines = [
        f"Base scores: {', '.join(starts)}. Each rule adds its weight, times its degree.",
        "The highest score wins, and the probabilities are in proportion to exp(score).",
    ]
    if any(not c.is_sharp for rule in model.rules for c in rule.conditions):
        ramp = f"a{symbol('…')}b"
        lines.append(
            f"x < {ramp} has degree 1 up to a, falling evenly to 0 at b; x > {ramp} rises from 0 "
            "to 1. AND multiplies."
        )
    return lines


def _figure_names(model: RuleSet) -> list[str]:
    """The heads of the columns that follow a rule in a notebook."""
    if model.policy == "vote":
        return ["weight"]
    reach = model.rules[0].reach if model.rules else None
    if reach is None:
        return ["rows", "precision"]
    return ["rows", f"chance of {shown(reach.featured)}" if len(model.classes) == 2 else "chance"]

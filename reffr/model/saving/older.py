"""What only the files and pickles of formats 1 and 2 need.

Format 2 does not name its kinds of condition, so they are inferred from their fields. Format 1
also has a kind of list whose rules store no probabilities.
"""

from dataclasses import dataclass
from typing import Any

from reffr.common.arrays import Floats
from reffr.model.predictors.base import Decisions
from reffr.model.predictors.cubes import kernel_average
from reffr.model.predictors.decision_list import FirstOrNearest
from reffr.model.rule import Rule, Values

Document = dict[str, Any]


@dataclass(frozen=True, repr=False, kw_only=True)
class RuleOfFormat1(Rule):
    """A rule of a list that was counted on its own, whatever stands above it."""

    errors: tuple[tuple[int, int], ...] = ()  # the other classes that it covers, with their rows


class ListOfFormat1(FirstOrNearest[RuleOfFormat1]):
    """A list whose probabilities are computed like those of the paper's classifiers."""

    name, rule_kind = "list of format 1", RuleOfFormat1

    def literal_probabilities(self, values: Values, decided: Decisions) -> Floats:
        class_counts = [
            {int(label): rule.support, **dict(rule.errors)}
            for rule, label in zip(self.rules, self.labels)
        ]
        return kernel_average(self, class_counts, values, decided)

    def legend(self) -> list[str]:
        if not self.rules:
            return [self.without_rules]
        return ["The first rule that matches decides; if none matches, the nearest does."]


def upgrade(saved: Document) -> Document:
    """Return a document of format 1 or 2 with the fields of format 3."""
    ordered = {column["name"] for column in saved["columns"] if column.get("ordered")}
    rules = [_upgrade_rule(rule, ordered, saved["classes"]) for rule in saved["rules"]]
    table = {"declared": False} | saved["table"]
    return saved | {"policy": _predictor_of(saved), "table": table, "rules": rules}


def document_of_pickle(state: dict[str, Any]) -> Document:
    """Turn the state of a pickled `Model` of format 1 into a document. Labels become indices."""
    labels, scales, rules = state["classes"].tolist(), {}, []
    for rule in map(_fields_of, state["rules"]):
        conditions = list(map(_fields_of, rule["conditions"]))
        for condition in conditions:
            scales[condition["column"]] = vars(condition.pop("scale"))
        rules.append(rule | {"label": labels.index(rule["label"]), "conditions": conditions})
    return {
        "version": 1,
        "algorithm": state["algorithm"],
        "summary": [{"note": state["summary"]}],
        "table": vars(state["_schema"]),
        "classes": list(range(len(labels))),
        "class_rows": state["_class_rows"],
        "columns": [
            vars(scale["attribute"]) | {name: scale[name] for name in ("low", "high", "places")}
            for scale in scales.values()
        ],
        "rules": rules,
    }


def _fields_of(unpickled: object) -> Document:
    """Return the fields of an object that are set. Format 1 spelled some with an underscore."""
    given = vars(unpickled).items()
    return {name.removeprefix("_"): value for name, value in given if value is not None}


def _predictor_of(saved: Document) -> str:
    if "bases" in saved:
        return "vote"
    if saved["algorithm"] != "compact":
        return "cubes"
    if not any("shares" in rule for rule in saved["rules"]):
        return ListOfFormat1.name
    return "nearest list" if saved["rules"][-1]["conditions"] else "list"


def _upgrade_rule(rule: Document, ordered: set[str], labels: list[Any]) -> Document:
    added = {"rows": rule["support"] / rule["precision"] if rule["precision"] else 0}
    if "shares" in rule:
        added["share"] = rule["shares"][labels.index(rule["featured"])]
    conditions = [c | {"kind": _kind_of(c, ordered)} for c in rule["conditions"]]
    kept = {name: value for name, value in rule.items() if name != "errors" or value}
    return added | kept | {"conditions": conditions}


def _kind_of(condition: Document, ordered: set[str]) -> str:
    if "full" in condition:
        return "ramp"
    if "lower" in condition or "upper" in condition:
        return "interval"
    named = condition["excluded"] if "excluded" in condition else condition.get("values", ())
    if all(value is None for value in named):
        return "gap"
    return "ranks" if condition["column"] in ordered else "choice"

"""A model as the plain values that its JSON file holds. docs/reference.md describes them."""

from collections.abc import Callable
from dataclasses import asdict
from datetime import datetime
from typing import Any

from numpy.typing import NDArray

from reffr.data.attributes import Attribute
from reffr.model.alignment import Schema
from reffr.model.condition import Condition
from reffr.model.rule import Reach, Rule
from reffr.model.ruleset import RuleSet
from reffr.model.scale import Scale

FORMAT, VERSION = "reffr model", 3

Document = dict[str, Any]


def document(model: RuleSet, plain: Callable[[Any], Any]) -> Document:
    """The fields of a model's file. `plain` gives what stands for a label."""
    return {
        "format": FORMAT,
        "version": VERSION,
        "algorithm": model.algorithm,
        "summary": [{"note": line} for line in model.summary.split("\n")],
        "table": asdict(model.schema),
        "classes": list(map(plain, model.classes.tolist())),
        "class_type": model.classes.dtype.str,
        "class_rows": model.class_rows,
        **_given(
            class_weights=model.class_weights, bases=model.bases, verdict=model.verdict or None
        ),
        "columns": [
            {**asdict(s.attribute), "low": s.low, "high": s.high, "places": s.places}
            for s in model.scales.values()
        ],
        "rules": [_rule_fields(rule, plain) for rule in model.rules],
    }


def restored(saved: Document, classes: NDArray[Any]) -> RuleSet:
    """The model in a document of any version. Each only adds fields to the one before."""
    scales = {column["name"]: _scale(column) for column in saved["columns"]}
    labels = dict(zip(saved["classes"], classes.tolist()))
    table = saved["table"]
    return RuleSet(
        saved["algorithm"],
        tuple(_rule(fields, scales, labels) for fields in saved["rules"]),
        classes,
        "\n".join(line["note"] for line in saved["summary"]),
        tuple(saved["class_rows"]),
        Schema(**(table | {"names": tuple(table["names"])})),
        _tuple(saved.get("class_weights")),
        _tuple(saved.get("bases")),
        saved.get("verdict", ""),
    )


def _rule_fields(rule: Rule, plain: Callable[[Any], Any]) -> Document:
    fields = _given(
        label=plain(rule.label),
        support=rule.support,
        precision=rule.precision,
        weight=rule.weight,
        radius=rule.radius,
        errors=rule.errors or None,
    )
    if rule.reach is not None:
        rows, shares, featured, _ = rule.reach
        fields |= {"rows": rows, "shares": shares, "featured": plain(featured)}
    return fields | {"conditions": [_given(**c.record, centre=c.centre) for c in rule.conditions]}


def _scale(column: Document) -> Scale:
    fields: Document = column | {"categories": tuple(column["categories"])}
    low, high, places = (fields.pop(name) for name in ("low", "high", "places"))
    return Scale(Attribute(**fields), low, high, places)


def _rule(fields: Document, scales: dict[str, Scale], labels: dict[Any, Any]) -> Rule:
    """A saved rule. `labels` maps what stands for a label in the file to the label."""
    reach = None
    if "shares" in fields:
        shares, featured = tuple(fields["shares"]), fields["featured"]
        reach = Reach(
            fields["rows"], shares, labels[featured], shares[list(labels).index(featured)]
        )
    return Rule(
        tuple(_condition(condition, scales) for condition in fields["conditions"]),
        labels[fields["label"]],
        fields["support"],
        fields["precision"],
        fields.get("radius"),
        tuple(map(tuple, fields.get("errors", ()))),
        fields.get("weight"),
        reach,
    )


def _condition(fields: Document, scales: dict[str, Scale]) -> Condition:
    bounds = (fields.get(name) for name in ("lower", "upper", "full"))
    lower, upper, full = (datetime.fromisoformat(b) if isinstance(b, str) else b for b in bounds)
    values, excluded = _tuple(fields.get("values")), _tuple(fields.get("excluded"))
    name = fields["column"]
    return Condition(name, lower, upper, values, scales[name], fields.get("centre"), excluded, full)


def _given(**fields: Any) -> Document:
    """The fields that are not None."""
    return {name: value for name, value in fields.items() if value is not None}


def _tuple(values: list[Any] | None) -> tuple[Any, ...] | None:
    return None if values is None else tuple(values)

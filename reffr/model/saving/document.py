"""A model as the plain values that its JSON file holds. docs/reference.md describes them."""

from collections.abc import Callable
from dataclasses import asdict, fields
from datetime import datetime
from typing import Any, TypeVar, cast

from numpy.typing import NDArray

from reffr.data.attributes import Attribute, Scale, Schema
from reffr.model.conditions import KINDS
from reffr.model.conditions.base import Condition
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.cubes import Cubes
from reffr.model.predictors.decision_list import ElseList, NearestList
from reffr.model.predictors.ensemble import Vote
from reffr.model.rule import Rule
from reffr.model.ruleset import RuleSet
from reffr.model.saving.older import Document, ListOfFormat1, upgrade

T = TypeVar("T")

FORMAT, VERSION = "reffr model", 3
PREDICTORS: dict[str, type[Predictor[Any]]] = {
    predictor.name: predictor for predictor in (Cubes, ElseList, NearestList, Vote, ListOfFormat1)
}
_LABELS, _BOUNDS = ("label", "featured"), ("lower", "upper", "full")  # fields that hold such


def write_document(model: RuleSet, plain: Callable[[Any], Any]) -> Document:
    """The fields of a model's file. `plain` gives what stands for a label."""
    predictor = model.predictor
    return {
        "format": FORMAT,
        "version": VERSION,
        "algorithm": model.algorithm,
        "policy": predictor.name,
        "summary": [{"note": line} for line in model.summary.split("\n")],
        "verdict": model.verdict,
        "table": asdict(model.schema),
        "classes": list(map(plain, model.classes.tolist())),
        "class_type": _class_type(model.classes),
        **_fields_of(predictor, but=("classes", "rules")),
        "columns": [
            _fields_of(scale.attribute, but=("size",)) | _fields_of(scale, but=("attribute",))
            for scale in model.scales.values()
        ],
        "rules": [_write_rule(rule, plain) for rule in model.rules],
    }


def read_document(saved: Document, classes: NDArray[Any]) -> RuleSet:
    """The model in a document of any version."""
    saved = upgrade(saved) if saved["version"] < 3 else saved
    scales = {
        column["name"]: _build(Scale, column, attribute=_build(Attribute, column))
        for column in saved["columns"]
    }
    kind, labels = PREDICTORS[saved["policy"]], dict(zip(saved["classes"], classes.tolist()))
    rules = tuple(_read_rule(kind.rule_kind, rule, scales, labels) for rule in saved["rules"])
    return RuleSet(
        saved["algorithm"],
        _build(kind, saved, rules=rules, classes=classes),
        _build(Schema, saved["table"]),
        "\n".join(line["note"] for line in saved["summary"]),
        saved.get("verdict", ""),
    )


def _class_type(classes: NDArray[Any]) -> str:
    """A name that numpy reads back. Of a `StringDType`, it reads "T" but not its own `str`."""
    return "T" if classes.dtype.kind == "T" else str(classes.dtype.str)


def _write_rule(rule: Rule, plain: Callable[[Any], Any]) -> Document:
    own = _fields_of(rule, but=("conditions", "wording"))
    labels = {name: plain(own[name]) for name in _LABELS if name in own}
    return own | labels | {"conditions": [condition.saved for condition in rule.conditions]}


def _read_rule(
    kind: type[Rule], saved: Document, scales: dict[str, Scale], labels: dict[Any, Any]
) -> Rule:
    """A saved rule. `labels` maps what stands for a label in the file to the label."""
    conditions = tuple(_read_condition(condition, scales) for condition in saved["conditions"])
    own = {name: labels[saved[name]] for name in _LABELS if name in saved}
    return _build(kind, saved, conditions=conditions, **own)


def _read_condition(saved: Document, scales: dict[str, Scale]) -> Condition:
    texts = [name for name in _BOUNDS if isinstance(saved.get(name), str)]
    dates = {name: datetime.fromisoformat(saved[name]) for name in texts}
    return _build(KINDS[saved["kind"]], saved, scale=scales[saved["column"]], **dates)


def _fields_of(instance: Any, but: tuple[str, ...]) -> Document:
    """Those of a dataclass that are not None."""
    values = {f.name: getattr(instance, f.name) for f in fields(instance) if f.name not in but}
    return {name: value for name, value in values.items() if value is not None}


def _build(kind: type[T], saved: Document, **given: Any) -> T:
    """A dataclass, with each field as given here, or else as saved."""
    names = {field.name for field in fields(cast(Any, kind))} - set(given)
    return kind(**{name: _frozen(saved[name]) for name in names & set(saved)}, **given)


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value

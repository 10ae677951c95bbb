"""A model's JSON file and its pickle. docs/reference.md describes the format."""

import json
import os
from collections.abc import Callable
from dataclasses import asdict, fields
from datetime import datetime
from hashlib import sha256
from math import inf, isfinite
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from reffr.common.file_bytes import name_of, open_bytes, read_bytes, write_file
from reffr.common.jsontext import dumps
from reffr.data.attributes import Attribute, Scale, Schema
from reffr.data.cells.spelling import objects
from reffr.errors import InputError
from reffr.learners.conditions import IS_MISSING, IS_PRESENT, Interval, OneOf, Predicate, Ramp
from reffr.model.conditions import Condition
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.cubes import Cubes
from reffr.model.predictors.decision_list import ElseList, NearestList
from reffr.model.predictors.ensemble import WeightedVote
from reffr.model.rule import Rule
from reffr.model.saving.older import Document, ListOfFormat1, upgrade

T = TypeVar("T")

FORMAT, VERSION = "reffr model", 5
PREDICTORS: dict[str, type[Predictor[Any]]] = {
    predictor.name: predictor
    for predictor in (Cubes, ElseList, NearestList, WeightedVote, ListOfFormat1)
}
_LABELS = ("label", "featured")  # the fields of a rule that hold a label
# The key in the file of each field that has another name in the code.
_KEYS = {"probabilities": "shares", "probability": "share", "intercepts": "bases"}


class Contents(NamedTuple):
    """What a model's file holds, which is the fields of a `Model`."""

    algorithm: str
    predictor: Predictor[Any]
    schema: Schema
    summary: str
    verdict: str


def save(model: Contents, path: str | os.PathLike[str]) -> None:
    """Write a model's file."""
    model.predictor.require_data("save")
    require_replaceable(path)
    content = write_document(model, _plain_label)
    if model.predictor.classes.dtype.kind not in "biufUTO":
        _plain_label(model.predictor.classes.dtype)
    text = dumps({**content, "checksum": _checksum(content)}, ascii_only=False) + "\n"
    write_file(path, text.encode(errors="backslashreplace"))


def require_replaceable(path: str | os.PathLike[str]) -> None:
    """Refuse to save over a file that may be a table: any with JSON or rows, but for a model."""
    if os.path.isfile(os.path.expanduser(name_of(path))):
        with open_bytes(path) as file:
            start = file.read(1 << 20).replace(b"\0", b"").strip()  # UTF-16 has those bytes
        has_content = start.startswith((b"[", b"{")) or len(start.splitlines()) > 1
        if has_content and f'"{FORMAT}"'.encode() not in start:
            raise InputError(
                f"{name_of(path)} holds something other than a model, which saving would "
                "overwrite. Choose another name, or delete it first"
            )


def load(path: str | os.PathLike[str]) -> Contents:
    """Return the fields of the model in a file, if its version is known and its checksum holds."""
    name, raw = read_bytes(path)
    try:
        saved = json.loads(raw)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is damaged, or is not a reffr model: {error}") from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError(f"{name} is not a reffr model")
    _require_known_version(saved, name)
    try:
        if saved.pop("checksum") != _checksum(saved):
            raise InputError("its content does not match its checksum")
        return read_document(saved, objects(saved["classes"]).astype(saved["class_type"]))
    except (LookupError, TypeError, ValueError) as error:
        cause = f"{error} is absent" if isinstance(error, KeyError) else error
        raise InputError(
            f"{name} is damaged or was edited: {cause}. Fit and save it again"
        ) from None


def as_pickled(model: Contents) -> str:
    """Return the JSON form with each label as its index. A pickle holds the labels beside it."""
    return json.dumps(write_document(model, model.predictor.classes.tolist().index))


def from_pickled(text: str, classes: NDArray[Any]) -> Contents:
    saved = json.loads(text)
    _require_known_version(saved, "the pickled model")
    return read_document(saved, classes)


def _require_known_version(saved: Document, name: str) -> None:
    version = saved.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"{name} has format version {version}, later than {VERSION}: upgrade reffr"
        )


def _checksum(content: Document) -> str:
    """Hash the values and not the bytes, so that line ends and layout may change."""
    return sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def _plain_label(label: Any) -> Any:
    """Return a label as JSON can hold it, or raise `InputError` if JSON cannot."""
    label = label.item() if isinstance(label, np.generic) else label
    if type(label) in (str, int, bool) or (type(label) is float and isfinite(label)):
        return label
    raise InputError(f"cannot save a label such as {label!r}: fit on text, numbers or booleans")


def write_document(model: Contents, plain: Callable[[Any], Any]) -> Document:
    """Return the content of a model's file. `plain` gives the value that stands for a label."""
    predictor = model.predictor
    return {
        "format": FORMAT,
        "version": VERSION,
        "algorithm": model.algorithm,
        "policy": predictor.name,
        "summary": [{"note": line} for line in model.summary.split("\n")],
        "verdict": model.verdict,
        "table": asdict(model.schema),
        "classes": list(map(plain, predictor.classes.tolist())),
        "class_type": _class_type(predictor.classes),
        **_fields_of(predictor, but=("classes", "rules")),
        "columns": [
            _fields_of(scale.attribute, but=("size", "denominator"))
            | _fields_of(scale, but=("attribute",))
            for scale in predictor.scales.values()
        ],
        "rules": [_write_rule(rule, plain) for rule in predictor.rules],
    }


def read_document(saved: Document, classes: NDArray[Any]) -> Contents:
    """Return the fields of a `Model`, from a document of any version."""
    saved = upgrade(saved) if saved["version"] < 3 else saved
    scales = {
        column["name"]: _build(Scale, column, attribute=_build(Attribute, column))
        for column in saved["columns"]
    }
    kind, labels = PREDICTORS[saved["policy"]], dict(zip(saved["classes"], classes.tolist()))
    rules = tuple(_read_rule(kind.rule_kind, rule, scales, labels) for rule in saved["rules"])
    return Contents(
        saved["algorithm"],
        _build(kind, saved, rules=rules, classes=classes),
        _build(Schema, saved["table"]),
        "\n".join(line["note"] for line in saved["summary"]),
        saved.get("verdict", ""),
    )


def _class_type(classes: NDArray[Any]) -> str:
    """Return a name for the labels' type that numpy reads back. For `StringDType` it is "T"."""
    return "T" if classes.dtype.kind == "T" else str(classes.dtype.str)


def _write_rule(rule: Rule, plain: Callable[[Any], Any]) -> Document:
    own = _fields_of(rule, but=("conditions", "wording", *([] if rule.is_typed else ["is_typed"])))
    labels = {name: plain(own[name]) for name in _LABELS if name in own}
    return own | labels | {"conditions": [_write_condition(c) for c in rule.conditions]}


def _read_rule(
    kind: type[Rule], saved: Document, scales: dict[str, Scale], labels: dict[Any, Any]
) -> Rule:
    """Rebuild a rule. `labels` maps the value that stands for a label in the file to the label."""
    conditions = tuple(_read_condition(condition, scales) for condition in saved["conditions"])
    own = {name: labels[saved[name]] for name in _LABELS if name in saved}
    return _build(kind, saved, conditions=conditions, **own)


def _write_condition(condition: Condition) -> Document:
    match condition.predicate:
        case OneOf(codes):
            kind = "ranks" if condition.is_range else "choice" if codes else "gap"
        case other:
            kind = "ramp" if isinstance(other, Ramp) else "interval"
    private = {"centre": condition.centre, "closed": condition.closed, "ends": condition.ends}
    own = condition.record | private
    return {"kind": kind} | {name: value for name, value in own.items() if value is not None}


def _read_condition(saved: Document, scales: dict[str, Scale]) -> Condition:
    scale, is_range = scales[saved["column"]], saved["kind"] == "ranks"
    predicate = _read_predicate(saved, scale)
    return _build(Condition, saved, scale=scale, predicate=predicate, is_range=is_range)


def _read_predicate(saved: Document, scale: Scale) -> Predicate:
    def number(value: Any) -> float:
        if scale.attribute.kind == "category":
            return scale.attribute.categories.index(value)
        return scale.internal(datetime.fromisoformat(value) if isinstance(value, str) else value)

    values = list(saved.get("values", ()))
    match saved["kind"]:
        case "interval":
            return Interval(number(saved.get("lower", -inf)), number(saved.get("upper", inf)))
        case "ramp":
            return Ramp(number(saved.get("lower", saved.get("upper"))), number(saved["full"]))
        case "gap":
            return IS_MISSING if values == [None] else IS_PRESENT
        case "choice" | "ranks":
            codes = tuple(number(v) for v in saved.get("excluded") or values if v is not None)
            return OneOf(codes, "excluded" in saved, None in values)
    raise ValueError(f"a condition has the unknown kind {saved['kind']!r}")


def _fields_of(instance: Any, but: tuple[str, ...]) -> Document:
    """Return the fields of a dataclass that are not None, under their keys in the file."""
    values = {f.name: getattr(instance, f.name) for f in fields(instance) if f.name not in but}
    return {_KEYS.get(name, name): value for name, value in values.items() if value is not None}


def _build(kind: type[T], saved: Document, **given: Any) -> T:
    """Construct a dataclass, taking each field from `given`, or else from the saved document."""
    keys = {f.name: _KEYS.get(f.name, f.name) for f in fields(cast(Any, kind))}
    return kind(**{name: _frozen(saved[key]) for name, key in keys.items() if key in saved} | given)


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value

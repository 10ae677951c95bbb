"""A model as a JSON file. docs/reference.md describes the format."""

import json
import os
import shutil
from dataclasses import asdict
from datetime import datetime
from hashlib import sha256
from math import isfinite
from pathlib import Path
from secrets import token_hex
from typing import Any

import numpy as np

from reffr.data.attributes import Attribute
from reffr.data.cells import objects
from reffr.data.files import read_bytes
from reffr.data.jsontext import dumps
from reffr.errors import InputError
from reffr.model.alignment import Schema
from reffr.model.model import Model
from reffr.model.rule import Condition, Rule, Scale

FORMAT, VERSION = "reffr model", 1


def save(model: Model, path: str | os.PathLike[str]) -> None:
    text = dumps(document(model), ascii_only=False) + "\n"
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    target = Path(path).expanduser().resolve()
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {os.fspath(path)}: it is a directory or a device")
    draft = target.with_name(f".reffr-{token_hex(4)}.tmp")
    try:
        try:
            with draft.open("x", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror or error}") from None


def load(path: str | os.PathLike[str]) -> Model:
    """Open a model that `Model.save` wrote. Nothing in the file is executed."""
    name, raw = read_bytes(path)
    try:
        saved = json.loads(raw)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is damaged, or is not a reffr model: {error}") from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError(f"{name} is not a reffr model")
    version = saved.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"{name} has format version {version}, later than {VERSION}: upgrade reffr"
        )
    try:
        if saved.pop("checksum") != _checksum(saved):
            raise InputError("its content does not match its checksum")
        return _model(saved)
    except (LookupError, TypeError, ValueError) as error:
        cause = f"{error} is absent" if isinstance(error, KeyError) else error
        raise InputError(
            f"{name} is damaged or was edited: {cause}. Fit and save it again"
        ) from None


def document(model: Model) -> dict[str, Any]:
    scales = {c.column: c._scale for rule in model.rules for c in rule.conditions}
    content = {
        "format": FORMAT,
        "version": VERSION,
        "algorithm": model.algorithm,
        "summary": [{"note": line} for line in model.summary.split("\n")],
        "table": asdict(model._schema),
        "classes": list(map(_plain_label, model.classes.tolist())),
        "class_type": model.classes.dtype.str,
        "class_rows": model._class_rows,
        "columns": [
            {**asdict(s.attribute), "low": s.low, "high": s.high, "places": s.places}
            for s in scales.values()
        ],
        "rules": [
            {
                "label": _plain_label(rule.label),
                "support": rule.support,
                "precision": rule.precision,
                "radius": rule._radius,
                "errors": rule._errors,
                "conditions": [_condition_fields(c) for c in rule.conditions],
            }
            for rule in model.rules
        ],
    }
    if model.classes.dtype.kind not in "biufUO":
        _plain_label(model.classes.dtype)
    return {**content, "checksum": _checksum(content)}


def _checksum(content: dict[str, Any]) -> str:
    """Of the values and not of the bytes, so that line ends and layout may change."""
    return sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def _plain_label(label: Any) -> Any:
    label = label.item() if isinstance(label, np.generic) else label
    if type(label) in (str, int, bool) or (type(label) is float and isfinite(label)):
        return label
    raise InputError(f"cannot save a label such as {label!r}: fit on text, numbers or booleans")


def _condition_fields(condition: Condition) -> dict[str, Any]:
    fields = condition._record | {"centre": condition._centre}
    return {name: value for name, value in fields.items() if value is not None}


def _model(saved: dict[str, Any]) -> Model:
    scales = {
        c["name"]: Scale(
            Attribute(c["name"], c["kind"], tuple(c["categories"]), c["unit"], c["dayfirst"]),
            c["low"],
            c["high"],
            c["places"],
        )
        for c in saved["columns"]
    }

    def condition(c: dict[str, Any]) -> Condition:
        bounds = c.get("lower"), c.get("upper")
        lower, upper = (datetime.fromisoformat(b) if isinstance(b, str) else b for b in bounds)
        values = tuple(c["values"]) if "values" in c else None
        return Condition(c["column"], lower, upper, values, scales[c["column"]], c.get("centre"))

    rules = tuple(
        Rule(
            tuple(map(condition, r["conditions"])),
            r["label"],
            r["support"],
            r["precision"],
            r["radius"],
            tuple(map(tuple, r["errors"])),
        )
        for r in saved["rules"]
    )
    table = saved["table"]
    return Model(
        saved["algorithm"],
        rules,
        objects(saved["classes"]).astype(saved["class_type"]),
        "\n".join(line["note"] for line in saved["summary"]),
        tuple(saved["class_rows"]),
        Schema(tuple(table["names"]), table["target"], table["named"]),
    )

"""Writing and reading a model's file, and its pickle."""

import json
import os
import shutil
import stat
from contextlib import suppress
from hashlib import sha256
from math import isfinite
from pathlib import Path
from secrets import token_hex
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reffr.common.file_bytes import read_bytes
from reffr.common.jsontext import dumps
from reffr.data.cells.spelling import objects
from reffr.errors import InputError
from reffr.model.ruleset import RuleSet
from reffr.model.saving.document import FORMAT, VERSION, read_document, write_document
from reffr.model.saving.older import Document


def save(model: RuleSet, path: str | os.PathLike[str]) -> None:
    """Write a draft and rename it, so that a failure leaves an older file as it was."""
    content = write_document(model, _plain_label)
    if model.classes.dtype.kind not in "biufUTO":
        _plain_label(model.classes.dtype)
    text = dumps({**content, "checksum": _checksum(content)}, ascii_only=False) + "\n"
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
            _discard(draft)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {_cause(error, target)}") from None


def _discard(draft: Path) -> None:
    """Remove a draft, if it is still there. A failure here must not hide why the save failed."""
    with suppress(OSError):
        draft.chmod(stat.S_IRUSR | stat.S_IWUSR)  # Windows removes no read-only file
    with suppress(OSError):
        draft.unlink()


def _cause(error: OSError, target: Path) -> str:
    """Why a file could not be written. Windows says only "Access is denied" of a read-only one."""
    with suppress(OSError):
        if isinstance(error, PermissionError) and not target.stat().st_mode & stat.S_IWUSR:
            return "it is read-only. Make it writable, or save under another name"
    return error.strerror or str(error)


def load(path: str | os.PathLike[str]) -> RuleSet:
    """The model in a file, if its version is known and its checksum holds."""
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


def as_pickled(model: RuleSet) -> str:
    """The JSON form, with each label as its index, since a pickle holds the labels beside it."""
    return json.dumps(write_document(model, model.classes.tolist().index))


def from_pickled(text: str, classes: NDArray[Any]) -> RuleSet:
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
    """Of the values and not of the bytes, so that line ends and layout may change."""
    return sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def _plain_label(label: Any) -> Any:
    """A label as JSON can hold it. Any other kind raises `InputError`."""
    label = label.item() if isinstance(label, np.generic) else label
    if type(label) in (str, int, bool) or (type(label) is float and isfinite(label)):
        return label
    raise InputError(f"cannot save a label such as {label!r}: fit on text, numbers or booleans")

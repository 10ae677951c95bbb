"""Weka's ARFF, and KEEL's dialect of it."""

import re
from collections.abc import Collection

import numpy as np

from reffr.data.cells import cleaned, objects
from reffr.data.dataset import Column, Dataset, Kind, Source, find, unique_names
from reffr.errors import InputError

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\{{.*\}}|\w+)", re.I)
_FIELD = re.compile(rf"""\s*({_QUOTED}|[^,'"][^,]*?|)\s*(,|$|\s%.*)""")
_KINDS: dict[str, Kind | None] = {
    "numeric": "number",
    "real": "number",
    "integer": "number",
    "date": "date",
    "string": None,
}


def is_arff(text: str) -> bool:
    return bool(re.match(r"(\s|%[^\n]*\n)*+@(relation|attribute)\s", text, re.I))


def parse(text: str, source: Source, missing: Collection[str]) -> Dataset:
    names: list[str] = []
    kinds: list[Kind | None] = []
    allowed: list[list[str]] = []
    rows: dict[int, list[str | None]] = {}
    output, in_data = None, False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        where = f"{source.name}, line {number}"
        if not line or line.startswith("%"):
            continue
        if in_data:
            rows[number] = _row(line, names, allowed, missing, where)
        elif line.lower().startswith("@attribute"):
            match = _ATTRIBUTE.match(line)
            if not match or not (match[2].startswith("{") or match[2].lower() in _KINDS):
                raise InputError(f"{where}: not a numeric, nominal, string or date attribute")
            names.append(_unquoted(match[1]))
            kinds.append(_KINDS.get(match[2].lower(), "category"))
            nominal = _fields(match[2][1:-1], where) if kinds[-1] == "category" else []
            allowed.append(list(map(_unquoted, nominal)))
        elif line.lower().startswith("@output"):
            output = find(names, _unquoted(line.split(maxsplit=1)[-1]))
            if output is None:
                raise InputError(f"{where}: the output must be one of the attributes above")
        in_data = in_data or line.lower().startswith("@data")
    if not rows:
        raise InputError(f"{source.name} has no rows after @data")
    columns = map(Column, unique_names(names), map(objects, zip(*rows.values())), kinds)
    return Dataset(tuple(columns), output, np.array(list(rows)), source)


def _row(
    line: str, names: list[str], allowed: list[list[str]], missing: Collection[str], where: str
) -> list[str | None]:
    if line.startswith("{"):
        raise InputError(f"{where}: sparse rows are not supported. Save the file in dense form")
    fields = _fields(line, where)
    if len(fields) != len(names):
        raise InputError(f"{where}: {len(fields)} values for {len(names)} attributes")
    row: list[str | None] = []
    for name, values, field in zip(names, allowed, fields):
        cell = _unquoted(field)
        if field == "?" or not cell or (cell not in values and cell.lower() in missing):
            row.append(None)
        elif values and cell not in values:
            raise InputError(f"{where}, column {name!r}: {cell!r} is not among its declared values")
        else:
            row.append(cell)
    return row


def _fields(line: str, where: str) -> list[str]:
    fields, position = [], 0
    while match := _FIELD.match(line, position):
        fields.append(match[1])
        if match[2] != ",":
            return fields
        position = match.end()
    raise InputError(f"{where}: a quote is not closed, or text follows it")


def _unquoted(field: str) -> str:
    if field.startswith(("'", '"')):
        field = re.sub(r"\\(.)", lambda m: {"n": "\n", "t": "\t"}.get(m[1], m[1]), field[1:-1])
    return cleaned(field)

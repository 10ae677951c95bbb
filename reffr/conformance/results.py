"""Read the results that `verify` judges, from JSON or CSV, into the form `parse_answer` takes."""

import csv
import json
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

from reffr.common.file_bytes import read_text
from reffr.conformance.oracle.answers import ALL_PARTS, as_list
from reffr.data.cells.spelling import clean, fold
from reffr.data.dataset import find
from reffr.errors import InputError

_FIELDS = {
    "reducts": "reducts",
    "reduct": "reducts",
    "attributes": "reducts",
    "consistence": "consistence",
    "consistency": "consistence",
    "rules": "rules",
    "row": "row",
}
_HEADER = re.compile(r'(^|[,;\t])[ "]*(reducts?|attributes|consistenc[ey])[ "]*([,;\t]|$)', re.I)
METADATA = ("algorithm", "alpha", "first row", "id")  # fields that describe the results


def read_results(results: Any, names: Sequence[str]) -> dict[str, Any]:
    """Return the results by part, from a path or from the values that a JSON file would hold."""
    if isinstance(results, str | os.PathLike):
        results = _read(results, names)
    if isinstance(results, Mapping) and not _is_keyed_by_row(results):
        # At this level, "attributes" is the list of names that `reffr reducts --json` writes.
        parts: dict[str, Any] = {
            _FIELDS.get(str(key), str(key)): v for key, v in results.items() if key != "attributes"
        }
    else:
        parts = {"reducts": results}
    for part in ("reducts", "consistence", "lower", "upper"):
        if _is_keyed_by_row(parts.get(part)):
            parts |= _by_field([{"row": x, part: value} for x, value in parts[part].items()])
    if isinstance(parts.get("table_reduct"), str | int | float):
        parts["table_reduct"] = [parts["table_reduct"]]
    if parts.get("reducts") is not None:
        rows = [
            vars(r) if hasattr(r, "attributes") else r for r in as_list(parts["reducts"], "reducts")
        ]
        if rows and all(isinstance(row, Mapping) for row in rows):
            del parts["reducts"]
            parts |= _by_field(rows)
        else:
            # R writes a list of one item as the item.
            parts["reducts"] = [[B] if isinstance(B, str | int | float) else B for B in rows]
    parts = {key: value for key, value in parts.items() if value is not None}
    if not parts.keys() & set(ALL_PARTS):
        raise InputError(f"the results hold none of {', '.join(ALL_PARTS)}")
    return parts


def attribute_sets(parts: Mapping[str, Any]) -> list[list[Any]]:
    """Return each row's reduct and the table's, as far as the results hold them."""
    sets = [*parts.get("reducts", ()), parts.get("table_reduct", ())]
    return [as_list(B, "a reduct") for B in sets]


def first_index(parts: Mapping[str, Any], attributes: int) -> int | None:
    """Return 0 or 1 if the attribute indices show where they count from, and otherwise None."""
    used = {a for B in attribute_sets(parts) for a in B if isinstance(a, int | float)}
    if not used and "first row" in parts:
        return int(bool(parts["first row"]))
    if 0 in used:
        return 0
    return 1 if attributes in used else None


def _is_keyed_by_row(value: Any) -> bool:
    return isinstance(value, Mapping) and bool(value) and all(str(x).isdecimal() for x in value)


def _by_field(records: list[Any]) -> dict[str, Any]:
    """Turn a record for each row into a list for each field, in the order of the rows."""
    records = [
        {_FIELDS.get(str(k).lower(), str(k)): v for k, v in record.items()} for record in records
    ]
    if "row" in records[0]:
        numbers = [fold(record.get("row")) for record in records]
        expected = [str(x) for x in range(len(records) + 1)]
        if set(numbers) not in (set(expected[1:]), set(expected[:-1])):
            raise InputError("the field `row` must number every row once, from 0 or from 1")
        records.sort(key=lambda record: int(fold(record["row"])))
    fields: dict[str, Any] = {key: [r.get(key) for r in records] for key in records[0] if key}
    if "row" in fields:
        fields["first row"] = int(fold(fields.pop("row")[0]))
    return fields


def _read(path: str | os.PathLike[str], names: Sequence[str]) -> Any:
    """Return the contents of a JSON or CSV file as plain values."""
    name, text = read_text(path)
    if not text.strip():
        raise InputError(f"{name} is empty")
    try:
        if name.lower().endswith(".jsonl") and text.strip().count("\n"):  # the protocol's lines
            return json.loads(text.strip().splitlines()[-1])
        if re.match(r"\s*\{\s*\d+\s*:", text):  # a dict keyed by row, as Python prints it
            return json.loads(re.sub(r"(\d+)\s*:", r'"\1":', text))
        if re.match(r'\s*(\[|\{\s*["}])', text) or name.lower().endswith(".json"):
            return json.loads(text)
        return _from_csv(text, name, names)
    except (json.JSONDecodeError, csv.Error, RecursionError) as error:
        raise InputError(f"{name} is neither valid JSON nor valid CSV: {error}") from None


def _from_csv(text: str, name: str, names: Sequence[str]) -> list[Any]:
    """Return a record for each row if the file has a header, and otherwise each row's reduct."""
    lines = text.removesuffix("\n").split("\n")
    start = next((i for i, line in enumerate(lines[:20]) if _HEADER.search(line)), None)
    if start is None:  # a line for each row, and an empty line for an empty reduct
        return _digits_to_indices([_split_attributes(line, names) for line in lines], names)
    separator = max(",;\t", key=lines[start].count)
    head, *rows = csv.reader(lines[start:], delimiter=separator, skipinitialspace=True)
    fields = [_FIELDS.get(clean(title).lower(), title) for title in head]
    records: list[dict[str, Any]] = []
    for line, row in enumerate(rows, start + 2):
        if len(head) == 1:
            row = [",".join(row)]
        elif not any(map(clean, row)):
            continue
        if any(row[len(head) :]):
            raise InputError(
                f"{name}, line {line}: more fields than the header has. Quote the reduct"
            )
        record: dict[str, Any] = dict(zip(fields, [*map(clean, row), *[""] * len(head)]))
        if separator != "," and "consistence" in record:
            record["consistence"] = record["consistence"].replace(",", ".")
        records.append(record)
    if "reducts" in fields:
        reducts = _digits_to_indices(
            [_split_attributes(record["reducts"], names) for record in records], names
        )
        for record, B in zip(records, reducts):
            record["reducts"] = B
    return records


def _split_attributes(cell: str, names: Sequence[str]) -> list[str]:
    """Split a cell such as "0 2", "a;b" or "{petal length, petal width}" into attributes."""
    cell = cell.strip()
    if find(names, cell) is not None:
        return [cell]
    if cell[:1] + cell[-1:] in ("{}", "[]", "()"):
        cell = cell[1:-1]
    parts = [part.strip(" \"'") for part in re.split(r"[,;|\t]", cell)]
    return [
        word for part in parts for word in (part.split() if find(names, part) is None else [part])
    ]


def _digits_to_indices(reducts: list[list[str]], names: Sequence[str]) -> list[list[Any]]:
    """Convert the words that are numbers to indices, unless every word is a column's name."""
    if all(word in names for B in reducts for word in B):
        return reducts
    return [
        [int(float(w)) if re.fullmatch(r"[0-9]{1,9}(\.0*)?", w) else w for w in B] for B in reducts
    ]

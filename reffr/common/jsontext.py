"""Write readable JSON, in which a value that fits on one line stays on one line."""

import json


def dumps(value: object, ascii_only: bool = True, indent: str = "") -> str:
    """Format a value as JSON. `indent` is the indentation of the line on which it starts."""
    flat = json.dumps(value, ensure_ascii=ascii_only, allow_nan=False)
    if len(indent) + len(flat) <= 96:
        return flat
    inner = indent + "  "
    if isinstance(value, dict):
        keys = (json.dumps(str(key), ensure_ascii=ascii_only) for key in value)
        lines = (f"{inner}{k}: {dumps(v, ascii_only, inner)}" for k, v in zip(keys, value.values()))
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and any(isinstance(v, dict | list | tuple) for v in value):
        lines = (inner + dumps(item, ascii_only, inner) for item in value)
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return flat

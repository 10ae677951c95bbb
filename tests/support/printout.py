"""A reader with a calculator: what a printed condition says of a row, knowing only the text."""

import re
from datetime import datetime


def degree(text, row):
    """`row` is a dict."""
    if found := re.fullmatch(r"\((.*?)(?:, or is| or) missing\)", text):
        return float(row[re.match(r"\w+", found[1])[0]] is None or degree(found[1], row))
    if found := re.fullmatch(r"(\w+) is (not )?missing", text):
        return float((row[found[1]] is None) != bool(found[2]))
    if found := re.fullmatch(r"(.+) ([<≤]) ([a-z]\w*) ([<≤] .+)", text):
        lower = f"{found[3]} {'>' if found[2] == '<' else '≥'} {found[1]}"
        return degree(lower, row) * degree(f"{found[3]} {found[4]}", row)
    if found := re.fullmatch(r"(\w+) ([≤≥]) (.+)", text):
        opposite = f"{found[1]} {'>' if found[2] == '≤' else '<'} {found[3]}"
        return float(row[found[1]] is not None and not degree(opposite, row))
    name, test, rest = re.fullmatch(r"(\w+) (=|is not|in|not in|<|>) (.+)", text).groups()
    value = row[name]
    if value is None:
        return 0.0
    if test not in "<>":
        return float((str(value) in rest.strip("{}").split(", ")) == (test in ("=", "in")))
    parse = datetime.fromisoformat if isinstance(value, datetime) else float
    if "…" not in rest:
        return float(value < parse(rest) if test == "<" else value > parse(rest))
    a, b = map(parse, rest.split("…"))
    rising = min(1, max(0, (value - a) / (b - a)))
    return rising if test == ">" else 1 - rising


def strength(premise, row):
    product = 1.0
    for text in premise.split(" AND "):
        product *= degree(text, row)
    return product

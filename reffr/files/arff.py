"""Parse Weka's ARFF format, and KEEL's dialect of it."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

import numpy as np

from reffr.data.cells.spelling import clean, objects
from reffr.data.dataset import Column, Dataset, Kind, Role, Source, find, unique_names
from reffr.data.diagnostics import renamed, repeated, warned
from reffr.errors import InputError
from reffr.files.options import Options, refuse_or_skip

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
# A list of values ends at the first unquoted brace that only a comment follows, or else the last.
_LIST = rf"\{{(?>(?<!\w)(?:{_QUOTED})|.)*?\}}(?=\s*(?:%|$))|\{{.*\}}"
_ATTRIBUTE = re.compile(
    rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*({_LIST}|\w+)\s*({_QUOTED}|[^\s%]*)", re.I
)
_FIELD = re.compile(rf"""\s*({_QUOTED}|[^,'"][^,]*?|)\s*(,|$|\s%.*)""")
_WORD = re.compile(rf"{_QUOTED}|[^\s,]+")
_BEFORE_COMMENT = re.compile(rf"(?:{_QUOTED}|[^%])*+")
_WEIGHT = re.compile(r"(.*?)[\s,]+\{([^{}]*)\}")
_KINDS: dict[str, Kind] = {
    "numeric": "number",
    "real": "number",
    "integer": "number",
    "date": "date",
    "string": "category",
}
# The `strptime` directive for each of Java's date pattern letters.
_DATE_PARTS = {"yyyy": "%Y", "y": "%Y", "yy": "%y", "MMMM": "%B", "MMM": "%b", "M": "%m", "d": "%d"}
_DATE_PARTS |= {"H": "%H", "h": "%I", "m": "%M", "s": "%S", "S": "%f", "a": "%p", "D": "%j"}
_DATE_PARTS |= {"EEEE": "%A", "E": "%a", "X": "%z", "Z": "%z", "z": "%Z"}


@dataclass(frozen=True)
class AttributeDeclaration:
    """The content of one @attribute line."""

    name: str
    kind: Kind
    values: set[str]  # the categories, if the attribute is nominal
    date_format: str  # for `strptime`, if one is given


@dataclass
class Header:
    """The declarations before @data. Inputs and outputs are indices of attributes."""

    attributes: list[AttributeDeclaration] = field(default_factory=list)
    inputs: list[int] | None = None
    outputs: list[int] = field(default_factory=list)

    def role(self, i: int) -> Role | None:
        if i in self.outputs:
            return "output"
        return "unused" if self.inputs is not None and i not in self.inputs else None


def is_arff(text: str) -> bool:
    """Whether a text has an ARFF header, at its start or after some stray lines."""
    opens = re.match(r"(\s|%[^\n]*\n)*+@(relation|attribute)\s", text, re.I)
    later = re.search(r"(?im)^@relation\s.*\n(\s|%.*\n)*+@attribute\s", text[:100_000])
    return bool(opens or later)


def parse(lines: Iterable[str], source: Source, options: Options) -> Dataset:
    """Return the table in an ARFF or KEEL file, with no target yet."""
    declarations, body = _sections(lines, source, options)
    notes, header = list(source.notes), Header()
    for number, line in declarations:
        where = f"{source.name}, line {number}"
        if line.lower().startswith("@attribute"):
            header.attributes.append(_attribute(line, where))
        elif line.lower().startswith("@input"):
            header.inputs = [*(header.inputs or []), *_listed(line, header, where)]
        elif line.lower().startswith("@output"):
            header.outputs += _listed(line, header, where)
        elif not line.startswith("@"):
            notes.append(f"skipped line {number}, which is neither a comment nor a declaration")

    rows, weights = {}, []
    for number, line in body:
        try:
            rows[number], weight = _row(line, header.attributes, options.missing)
            weights.append(weight)
        except InputError as error:
            refuse_or_skip(source, number, str(error), options.skip_bad_lines, notes)
    if not rows:
        raise InputError(f"{source.name} has no rows after @data")
    given = [declared.name for declared in header.attributes]
    names = unique_names(given)
    notes += warned(renamed(given, names))
    columns = (
        replace(_column(names[i], header.attributes[i], cells), role=header.role(i))
        for i, cells in enumerate(zip(*rows.values()))
    )
    source = replace(source, repeated=repeated(given), notes=tuple(notes))
    data = Dataset(tuple(columns), None, np.array(list(rows)), source)
    return replace(data, weights=np.array(weights)) if set(weights) != {1} else data


def _sections(
    lines: Iterable[str], source: Source, options: Options
) -> list[list[tuple[int, str]]]:
    """Return the numbered lines before @data and those after it, without blanks and comments."""
    declarations, body = list[tuple[int, str]](), list[tuple[int, str]]()
    section = declarations
    for number, line in enumerate(map(str.strip, lines), 1):
        if section is declarations and line.lower().startswith("@data"):
            section = body
        elif line and not line.startswith("%"):
            section.append((number, line))
            options.require_rows(len(section), source.name)
    return [declarations, body]


def _attribute(line: str, where: str) -> AttributeDeclaration:
    """Parse an @attribute line."""
    match = _ATTRIBUTE.match(line)
    if not match or not (match[2].startswith("{") or match[2].lower() in _KINDS):
        raise InputError(f"{where}: not a numeric, nominal, string or date attribute")
    name, type_name, detail = match.groups()
    kind = _KINDS.get(type_name.lower(), "category")
    listed = type_name[1:-1] if type_name.startswith("{") else ""
    # Weka splits at spaces too, but files from elsewhere leave spaces in a value unquoted.
    fields, words = _fields(listed), _WORD.findall(listed)
    if fields is None and any(w[0] in "'\"" and not re.fullmatch(_QUOTED, w) for w in words):
        raise InputError(f"{where}: a quote is not closed, or text follows it")
    values = set(map(_unquoted, [*(fields or []), *words])) if listed else set()
    date_format = _date_format(_unquoted(detail), where) if kind == "date" else ""
    return AttributeDeclaration(_unquoted(name), kind, values, date_format)


def _listed(line: str, header: Header, where: str) -> list[int]:
    """Return the indices of the attributes that an @inputs or @outputs line names."""
    names = [declared.name for declared in header.attributes]
    given = line.partition(" ")[2] or line.partition("\t")[2]
    exact = {name: i for i, name in reversed(list(enumerate(names)))}
    wanted = [_unquoted(name) for name in _fields(given) or [given] if name]
    found = [exact[name] if name in exact else find(names, name) for name in wanted]
    known = [i for i in found if i is not None]
    if len(known) < len(found):
        raise InputError(f"{where}: each input and output must be one of the attributes above")
    return known


def _date_format(java: str, where: str) -> str:
    """Translate a Java date pattern for `strptime`. Quoted text stays as it is."""

    def part(match: re.Match[str]) -> str:
        if match[1] is not None:
            return match[1] or "'"
        if match[0] not in _DATE_PARTS and match[0][0] not in _DATE_PARTS:
            raise InputError(f"{where}: {match[0]!r} in the date format {java!r} is not supported")
        return _DATE_PARTS.get(match[0]) or _DATE_PARTS[match[0][0]]

    return re.sub(r"'([^']*)'|([A-Za-z])\2*", part, java.replace("%", "%%"))


def _row(
    line: str, attributes: list[AttributeDeclaration], missing: Collection[str]
) -> tuple[list[str | None], float]:
    """Return a line's cells and weight. A % starts a comment, unless the row is then invalid."""
    if line.startswith("{"):
        raise InputError("sparse rows are not supported. Save the file in dense form")
    before_comment = _BEFORE_COMMENT.match(line)
    values, weight = _without_weight(before_comment[0].strip() if before_comment else line)
    for fields in (_fields(values), _WORD.findall(values)):
        with suppress(InputError):
            return _cells(fields, attributes, missing), weight
    values, weight = _without_weight(line)
    return _cells(_fields(values), attributes, missing), weight


def _without_weight(line: str) -> tuple[str, float]:
    """Split a line into its values and its closing {weight}, which is 1 by default."""
    match = _WEIGHT.fullmatch(line) if line.endswith("}") else None
    if match is None:
        return line, 1.0
    with suppress(ValueError):
        if 0 <= float(match[2]) < np.inf:
            return match[1], float(match[2])
    raise InputError(f"the weight {{{match[2]}}} is not a number of at least 0")


def _cells(
    fields: list[str] | None, attributes: list[AttributeDeclaration], missing: Collection[str]
) -> list[str | None]:
    """Check a row's fields against the header, and return them with None for a missing value."""
    if fields is None:
        raise InputError("a quote is not closed, or text follows it")
    if len(fields) != len(attributes):
        raise InputError(f"{len(fields)} values for {len(attributes)} attributes")
    row: list[str | None] = []
    for declared, text in zip(attributes, fields):
        cell, column = _unquoted(text), f"in column {declared.name!r}"
        if text == "?" or not cell or (cell not in declared.values and cell.lower() in missing):
            row.append(None)
            continue
        if declared.values and cell not in declared.values:
            raise InputError(f"{column}, {cell!r} is not among its declared values")
        if declared.date_format and _iso(cell, declared.date_format) is None:
            raise InputError(f"{column}, {cell!r} is not a date in its declared format")
        row.append(cell)
    return row


def _column(name: str, declared: AttributeDeclaration, cells: tuple[str | None, ...]) -> Column:
    """Build a `Column`. Dates in a declared format become ISO text, which is unambiguous."""
    if not declared.date_format:
        is_string = declared.kind == "category" and not declared.values
        return Column(name, objects(cells), declared.kind, may_be_free_text=is_string)
    dates = [cell and _iso(cell, declared.date_format) for cell in cells]
    return Column(name, objects(dates), "date", written=objects(cells))


def _iso(text: str, date_format: str) -> str | None:
    """Return a date as ISO text, or None if it is not in the given format."""
    try:
        moment = datetime.strptime(text, date_format)
        if "%y" in date_format:  # Java puts it within 80 years before today and 20 after
            start = datetime.now(moment.tzinfo) - timedelta(days=80 * 365.25)
            moment = moment.replace(year=start.year + (moment.year - start.year) % 100)
            moment = moment.replace(year=moment.year + 100 * (moment < start))
        return moment.isoformat()
    except (ValueError, re.error):
        return None


def _fields(line: str) -> list[str] | None:
    """Split a line at its unquoted commas, or return None if a quote is out of place."""
    fields, position = [], 0
    while match := _FIELD.match(line, position):
        fields.append(match[1])
        if match[2] != ",":
            return fields
        position = match.end()
    return None


def _unquoted(text: str) -> str:
    if text.startswith(("'", '"')):
        escapes = {"n": "\n", "t": "\t", "r": "\r"}
        text = re.sub(r"\\(.)", lambda match: escapes.get(match[1], match[1]), text[1:-1])
    return clean(text)

"""A Sphinx extension that turns our plain-text docstrings into reST, and hides what is private."""

import ast
import inspect
import re
from dataclasses import is_dataclass
from pathlib import Path
from pkgutil import resolve_name

from tests.released.interface import names

PARAMETERS = names()  # by public name, with None for what users do not call
REFERENCE = Path(__file__).parents[1] / "reference.md"
ARGUMENT = re.compile(r"(\w+(?:, \w+)*): (.*)")  # "name: meaning" or "name, name: meaning"
LINKED = re.compile(r"reffr(\.\w+)+|(theory\.)?[A-Z]\w+(\.\w+)?")  # "reffr.fit", "Model.save"


def as_rest(docstring):
    """Return a docstring as reST. Its paragraphs are examples, formulas, arguments or prose."""
    summary, *paragraphs = re.split(r"\n\s*\n", docstring.strip())
    return "\n\n".join([_inline(summary), *map(_paragraph, paragraphs)]) + "\n"


def _paragraph(text):
    lines = text.splitlines()
    if text.startswith(">>>"):
        return text
    if not any(map(ARGUMENT.match, lines)) and not text.endswith((".", ":")):  # a formula
        return "\n".join([".. code-block:: text", "", *(f"   {line}" for line in lines)])
    parts = []  # each is [the names of some arguments, or None for prose; the text]
    for line in lines:
        if match := ARGUMENT.match(line):
            parts.append(list(match.groups()))
        elif parts and (line.startswith(" ") or parts[-1][0] is None):
            parts[-1][1] += " " + line
        else:
            parts.append([None, line])
    return "\n\n".join(
        f"``{names}``\n   {_inline(words)}" if names else _inline(words) for names, words in parts
    )


def _inline(text):
    """Return text on one line, with `code` marked up and all other punctuation escaped."""
    pieces = re.split(r"`([^`]+)`", " ".join(text.split()))
    pieces[::2] = [re.sub(r"([*|_`\\:]|^[-+(#.>])", r"\\\1", piece) for piece in pieces[::2]]
    pieces[1::2] = [
        rf"\ :py:obj:`{'' if code.startswith('reffr') else '.'}{code}`\ "
        if LINKED.fullmatch(code) and code not in ("Rule", "Fraction")  # there are two Rules
        else rf"\ ``{code}``\ "
        for code in pieces[1::2]
    ]
    return "".join(pieces)


def convert_docstring(app, what, name, value, options, lines):
    if any(lines):
        lines[:] = as_rest("\n".join(lines)).split("\n")


def write_constructor(app, what, name, value, options, signature, returns):
    """Hide a constructor that users do not call, and give a dataclass its defaults as written."""
    if what != "class" or not signature:
        return None
    if PARAMETERS[name] is None:
        return "", None
    if not is_dataclass(value):
        return None
    (definition,) = ast.parse(inspect.getsource(value)).body
    fields = [
        node.target.id + (f"={ast.unparse(node.value)}" if node.value else "")
        for node in definition.body
        if isinstance(node, ast.AnnAssign) and not node.target.id.startswith("_")
    ]
    return f"({', '.join(fields)})", None


def skip_member(app, what, name, value, skip, options):
    """Skip a member that is private by the reference, or that its class's entry shows already."""
    page = app.env.current_document
    if what == "module" or skip:
        return None
    if getattr(value, "__module__", "").startswith("sklearn"):
        return True
    owner = f"{page.autodoc_module}.{page.autodoc_class}"
    if name in [parameter for parameter, *_ in PARAMETERS[owner] or ()]:
        return True
    docstring = resolve_name(owner).__doc__ or ""
    if re.search(rf"^\s*(\w+, )*{name}(, \w+)*: ", docstring, re.M) and not callable(value):
        return True
    prefix = r"theory\." if page.autodoc_module == "reffr.theory" else ""
    row = re.search(rf"^\| `{prefix}{page.autodoc_class}\b.*", REFERENCE.read_text("utf-8"), re.M)
    return bool(row) and not re.search(rf"`{name}\b", row[0])


def setup(app):
    app.connect("autodoc-process-docstring", convert_docstring)
    app.connect("autodoc-process-signature", write_constructor)
    app.connect("autodoc-skip-member", skip_member)

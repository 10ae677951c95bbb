"""Copying the source of reffr's own functions into a module that must run without reffr."""

import ast
import inspect
from functools import cache
from importlib import import_module

_HOMES = ("export.python_helpers", "predictors.smoothing", "predictors.averaging")


def with_helpers(code: str) -> tuple[list[str], list[str]]:
    """Return the imports and the definitions that some code needs, each as source text."""
    found: dict[str, str] = {}
    for home in _HOMES:
        _collect(ast.parse(code), f"reffr.model.{home}", found)
    imports = sorted({text for text in found.values() if text.startswith(("import ", "from "))})
    return imports, [text for text in found.values() if text not in imports]


def _collect(code: ast.AST, module: str, found: dict[str, str]) -> None:
    """Add the source of each of a module's names that the code uses, after what that one uses."""
    for node in ast.walk(code):
        if isinstance(node, ast.Name) and node.id in _statements(module) and node.id not in found:
            statement, source = _statements(module)[node.id]
            if not isinstance(statement, ast.ImportFrom):
                uses = statement.value if isinstance(statement, ast.Assign) else statement
                _collect(uses, module, found)
                found[node.id] = source
            elif str(statement.module).startswith("reffr."):
                _collect(node, str(statement.module), found)
            else:
                found[node.id] = f"from {statement.module} import {node.id}"


@cache
def _statements(module: str) -> dict[str, tuple[ast.stmt, str]]:
    """Return for each top-level name of a module the statement that binds it, and its source."""
    source = inspect.getsource(import_module(module))
    statements: dict[str, tuple[ast.stmt, str]] = {}
    for statement in ast.parse(source).body:
        match statement:
            case ast.Import(aliases) | ast.ImportFrom(_, aliases):
                names = [alias.name for alias in aliases]
            case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Assign([ast.Name(name)]):
                names = [name]
            case _:
                names = []
        lines = source.splitlines()[statement.lineno - 1 : statement.end_lineno]
        statements |= dict.fromkeys(names, (statement, "\n".join(lines)))
    return statements

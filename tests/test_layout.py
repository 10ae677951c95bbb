"""Imports run one way, and the examples in the docstrings are right."""

import ast
import doctest
import sys
from importlib import import_module
from pathlib import Path

import pytest

import reffr
from reffr.theory import EXAMPLE

PACKAGE = Path(reffr.__file__).parent
MODULES = sorted(p.relative_to(PACKAGE) for p in PACKAGE.rglob("*.py") if p.stem != "__main__")
MAY_IMPORT = {
    "errors": set(),
    "theory": set(),
    "engine": {"numpy"},
    "learners": {"numpy", "engine"},
    "data": {"numpy"},
    "files": {"numpy", "openpyxl", "data"},
    "model": {"numpy", "data", "engine", "learners"},
    "conformance": {"numpy", "hypothesis", "theory", "engine", "data", "files"},
    "study": {"numpy", "matplotlib", "theory", "model", "data", "files"},
    "sklearn": {"numpy", "sklearn", "model", "data"},
}


def imports(path):
    for node in ast.walk(ast.parse((PACKAGE / path).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_run_one_way():
    for path in MODULES:
        layer = path.parts[0].removesuffix(".py")
        if layer not in ("cli", "__init__"):
            used = {name.removeprefix("reffr.").split(".")[0] for name in imports(path)}
            assert used - sys.stdlib_module_names <= MAY_IMPORT[layer] | {layer, "errors"}, path


@pytest.mark.parametrize(
    "path", [p for p in MODULES if b">>>" in (PACKAGE / p).read_bytes()], ids=str
)
def test_docstring_examples(path):
    module = import_module(
        ".".join(("reffr", *path.with_suffix("").parts)).removesuffix(".__init__")
    )
    failed, attempted = doctest.testmod(module, extraglobs={"EXAMPLE": EXAMPLE})
    assert attempted
    assert not failed

"""Imports run one way, modules keep to their own names, and the docstrings are there and right."""

import ast
import doctest
import sys
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

import reffr
from reffr.theory import EXAMPLE

PACKAGE = Path(reffr.__file__).parent
TESTS = Path(__file__).parent
MODULES = sorted(p.relative_to(PACKAGE) for p in PACKAGE.rglob("*.py") if p.stem != "__main__")
MAY_IMPORT = {
    "errors": set(),
    "common": {"numpy"},
    "theory": set(),
    "engine": {"numpy", "scipy"},
    "learners": {"numpy", "engine"},
    "data": {"numpy", "theory"},
    "files": {"numpy", "openpyxl", "data"},
    "model": {"numpy", "theory", "data", "engine", "learners"},
    "conformance": {"numpy", "hypothesis", "theory", "engine", "data", "files"},
    "study": {"numpy", "matplotlib", "theory", "model", "data", "files"},
    "sklearn": {"numpy", "sklearn", "theory", "model", "data"},
}


OWN_CLASS = {"self", "cls", "other"}
OF_NAMED_TUPLES = {"_asdict", "_fields", "_replace"}  # which are public, despite their spelling


@cache
def tree(path):
    return ast.parse((PACKAGE / path).read_text(encoding="utf-8"))


def dotted(path):
    return ".".join(("reffr", *path.with_suffix("").parts)).removesuffix(".__init__")


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in OF_NAMED_TUPLES


def imports(path):
    for node in ast.walk(tree(path)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_run_one_way():
    for path in MODULES:
        layer = path.parts[0].removesuffix(".py")
        if layer not in ("cli", "__init__"):
            shared = ["errors"] if layer == "theory" else ["errors", "common"]
            used = {name.removeprefix("reffr.").split(".")[0] for name in imports(path)}
            assert used - sys.stdlib_module_names <= MAY_IMPORT[layer] | {layer, *shared}, path


def test_imports_form_no_circle_even_inside_a_folder():
    modules = set(map(dotted, MODULES))
    needs = {
        dotted(path): {
            name if name in modules else name.rpartition(".")[0]
            for name in imports(path)
            if name.startswith("reffr.")
        }
        for path in MODULES
    }
    assert set(TopologicalSorter(needs).static_order()) == modules


def test_no_module_uses_the_underscored_names_or_fields_of_another():
    for path in MODULES:
        imported = [name for name in imports(path) if name.startswith("reffr.")]
        fields = [
            ast.unparse(node)
            for node in ast.walk(tree(path))
            if isinstance(node, ast.Attribute) and ast.unparse(node.value) not in OWN_CLASS
        ]
        assert not [name for name in imported + fields if is_private(name.split(".")[-1])], path


def test_each_module_says_what_it_is_for():
    assert [path for path in MODULES if not ast.get_docstring(tree(path))] == []


def test_no_two_classes_share_a_name_unless_one_is_the_papers():
    names = Counter(
        node.name
        for path in MODULES
        for node in tree(path).body
        if isinstance(node, ast.ClassDef) and path.parts[0] != "theory"
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_the_tests_mirror_the_package():
    folders = {path.parent for path in MODULES}
    assert [f for f in folders if not any((TESTS / f).glob("test_*.py"))] == []


def test_each_folder_of_test_modules_is_a_package():
    folders = {path.parent for path in TESTS.rglob("test_*.py")}
    assert [folder for folder in folders if not (folder / "__init__.py").exists()] == []


def test_no_test_module_is_imported():
    """What several of them need belongs in tests/support."""
    for path in TESTS.rglob("*.py"):
        assert [name for name in imports(path) if ".test_" in f".{name}"] == [], path


@pytest.mark.parametrize(
    "path", [p for p in MODULES if b">>>" in (PACKAGE / p).read_bytes()], ids=str
)
def test_docstring_examples(path):
    module = import_module(dotted(path))
    failed, attempted = doctest.testmod(module, extraglobs={"EXAMPLE": EXAMPLE})
    assert attempted
    assert not failed

"""Every example in the README and the docs runs, and prints what the page says."""

import ast
import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from runpy import run_path

import pytest

import reffr
from tests.released.interface import names

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def shell(command, folder, package):
    """Return what a command prints on a terminal, with reffr imported from `package`."""
    functions = f'python() {{ "{sys.executable}" "$@"; }}; reffr() {{ python -m reffr "$@"; }}; '
    environment = os.environ | {"PYTHONPATH": str(package), "PYTHONDONTWRITEBYTECODE": ""}
    run = subprocess.run(
        ["bash", "-c", functions + command],
        cwd=folder,
        env=environment,
        encoding="utf-8",
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    return run.stdout


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    """A folder with a copy of reffr, where the commands can always cache its bytecode."""
    folder = tmp_path_factory.mktemp("package")
    shutil.copytree(Path(reffr.__file__).parent, folder / "reffr")
    return folder


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """A folder with what the examples use of a fresh clone."""
    shutil.copytree(ROOT / "docs", tmp_path / "docs", ignore=shutil.ignore_patterns("_build"))
    (tmp_path / "reffr" / "data").mkdir(parents=True)
    shutil.copy(reffr.study.IRIS, tmp_path / "reffr" / "data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    return tmp_path


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples(page, clone):
    assert all(block.startswith(">>>") for block in blocks(page, "python"))
    text = "\n".join(blocks(page, "python"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_console_examples(page, clone, package):
    for block in blocks(page, "console"):
        for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
            assert shell(command, clone, package) == expected, command


def test_the_code_on_the_theory_page_is_the_code_that_runs():
    shown = ast.parse("\n".join(blocks(ROOT / "docs" / "theory.md", "py"))).body
    assert len(shown) > 15
    for function in shown:
        (source,) = ast.parse(inspect.getsource(getattr(reffr.theory, function.name))).body
        del source.body[0]  # its docstring
        assert ast.unparse(function) == ast.unparse(source)


@each_page
def test_no_link_is_dead(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]


ITEMS = [
    *(f"Definition {n}" for n in "2.1 2.2 2.3 2.4 3.1 3.2 4.1 4.2".split()),
    *(f"Proposition {n}" for n in "3.1 3.2 4.1 4.2 4.3".split()),
    *(f"Theorem {n}" for n in "4.1 4.2 4.3".split()),
    *(f"Algorithm {n}" for n in "2.1 3.1 4.1 5.1 5.2 A.1 A.2 A.3".split()),
]


@pytest.mark.parametrize("item", ITEMS)
def test_the_map_leads_from_each_item_to_its_code_and_its_test(item):
    (line,) = re.findall(rf"^\| {item} \|.*", (ROOT / "docs" / "map.md").read_text("utf-8"), re.M)
    links = re.findall(r"\[`(\w+)`\]\(\.\./(.*?)\)", line)
    for name, path in links:
        assert re.search(rf"^(def|class) {name}\b", (ROOT / path).read_text("utf-8"), re.M), name
    assert any(name.startswith("test_" + re.sub(r"\W", "_", item.lower())) for name, _ in links)
    code = [getattr(reffr.theory, name) for name, path in links if path.startswith("reffr")]
    assert code
    if item.startswith(("Definition", "Algorithm")):
        assert code[0].__doc__.startswith(f"{item}:")


@pytest.mark.parametrize(
    "module", ["", ".theory", ".study", ".conformance", ".conformance.strategies", ".sklearn"]
)
def test_the_reference_has_every_public_name(module):
    text = (ROOT / "docs" / "reference.md").read_text("utf-8")
    assert [
        name
        for name in import_module(f"reffr{module}").__all__
        if not re.search(rf"`{name}\b", text)
    ] == []


ARGUMENTS = {name: [p[0] for p in found] for name, found in names().items() if found}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_public_docstring_names_each_argument(name):
    docstring = resolve_name(name.replace(".", ":", 1)).__doc__ or ""
    words = {"self", *re.findall(r"\w+", docstring.partition(">>>")[0])}  # examples do not count
    assert [argument for argument in ARGUMENTS[name] if argument not in words] == []


def test_the_site_converts_arguments_formulas_and_examples():
    as_rest = run_path(ROOT / "docs" / "site" / "docstrings.py")["as_rest"]
    paragraphs = {
        "note: |u| of B_": r"note\: \|u\| of B\_",
        "d_B = |u − v|": ".. code-block:: text\n\n   d_B = |u − v|",
        "Options:\nu, v: two\n    cells": "Options\\:\n\n``u, v``\n   two cells",
        "See `x`s.": r"See \ ``x``\ s.",
        ">>> 2 * 3\n6": ">>> 2 * 3\n6",
    }
    assert as_rest("\n\n".join(paragraphs)).strip() == "\n\n".join(paragraphs.values())

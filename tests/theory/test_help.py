"""What `help` shows of each public name of `theory`."""

import inspect
import pydoc
import re

import pytest

from reffr import conformance, theory

PUBLIC = [getattr(theory, name) for name in theory.__all__]
FUNCTIONS = [*filter(inspect.isfunction, PUBLIC), conformance.check_theorems]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda f: f.__name__)
def test_a_docstring_names_each_argument(function):
    prose = function.__doc__.split(">>>")[0]
    words = set(re.findall(r"\w+", prose)) | set(re.findall(r"[^\W_]+", prose))
    assert [name for name in inspect.signature(function).parameters if name not in words] == []


def test_no_help_page_prints_an_address():
    pages = [pydoc.render_doc(value) for value in [*filter(callable, PUBLIC), FUNCTIONS[-1]]]
    assert [page.splitlines()[0] for page in pages if " at 0x" in page] == []


def test_the_real_defaults_stay():
    table = theory.decision_table([[0]], "a")
    assert (table.similarity, table.aggregate) == (theory.linear_similarity, min)

"""Do the tests bite? Break `reffr.theory` in one place at a time, and list what they let pass.

python -m tests.benchmarks.mutation
"""

import ast
import copy
import os
import shutil
import sys
import tempfile
from multiprocessing import get_context
from pathlib import Path

import hypothesis.strategies  # noqa: F401 (loaded once here, and not in each fork)
import numpy  # noqa: F401
import pytest

ROOT = Path(__file__).parents[2]
SWAPS = {
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
    ast.Div: [ast.Mult],
    ast.BitOr: [ast.BitAnd],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
}
PAIRS = ["min max", "inf sup", "all any", "ZERO ONE", "sorted list", "ceil int", "dvr cvr"]
NAMES = {a: b for pair in PAIRS for a, b in (pair.split(), pair.split()[::-1])}
# Quick tests come first, so that most mutants die early. One that loops dies by the clock.
STAGES = (
    (["-k", "hand or named"], 6),
    (["-m", "not hypothesis", "-k", "not every_set"], 20),
    (["-m", "hypothesis"], 150),
)


def variants(node):
    if isinstance(node, ast.Compare):
        for i, op in enumerate(node.ops):
            for swap in SWAPS.get(type(op), []):
                yield ast.Compare(
                    node.left, [*node.ops[:i], swap(), *node.ops[i + 1 :]], node.comparators
                )
    elif isinstance(node, ast.BinOp | ast.BoolOp):
        for swap in SWAPS.get(type(node.op), []):
            changed = copy.copy(node)
            changed.op = swap()
            yield changed
        yield from getattr(node, "values", [])
    elif isinstance(node, ast.Name) and node.id in NAMES and isinstance(node.ctx, ast.Load):
        yield ast.Name(NAMES[node.id], ast.Load())
    elif isinstance(node, ast.UnaryOp):
        yield node.operand
    elif isinstance(node, ast.Assign | ast.AugAssign | ast.Raise) or (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Call)
    ):
        if node.col_offset:
            yield ast.Pass()


def mutants(source):
    """(line, before, after, source) for each change, leaving type annotations alone."""
    tree = ast.parse(source)
    types = [getattr(n, field, None) for n in ast.walk(tree) for field in ("annotation", "returns")]
    types += [
        n.args[1]
        for n in ast.walk(tree)
        if isinstance(n, ast.Call) and getattr(n.func, "id", "") == "isinstance"
    ]
    skipped = {id(n) for t in types if t for n in ast.walk(t)}
    lines = source.encode().splitlines(keepends=True)
    for node in ast.walk(tree):
        for variant in () if id(node) in skipped else variants(node):
            before = b"".join(lines[: node.lineno - 1]) + lines[node.lineno - 1][: node.col_offset]
            after = lines[node.end_lineno - 1][node.end_col_offset :] + b"".join(
                lines[node.end_lineno :]
            )
            text = "pass" if isinstance(variant, ast.Pass) else f"({ast.unparse(variant)})"
            yield node.lineno, ast.unparse(node), text, before + text.encode() + after


def _test(folder, selection):
    os.chdir(folder)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    os.environ["REFFR_ALL_CASES"] = "1"
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    sys.path.insert(0, folder)
    for name in [name for name in sys.modules if name.split(".")[0] == "tests"]:
        del sys.modules[name]
    sys.exit(
        pytest.main(
            ["-xq", "--tb=no", "-p", "_hypothesis_pytestplugin", "tests/theory", *selection]
        )
    )


def survives(folder):
    for selection, seconds in STAGES:
        shutil.rmtree(Path(folder, "reffr", "theory", "__pycache__"), ignore_errors=True)
        run = get_context("fork").Process(target=_test, args=(folder, selection))
        run.start()
        run.join(seconds)
        run.kill()
        if run.exitcode != 0:
            return False
    return True


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(
            ROOT, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".*", "__pycache__")
        )
        conftest = Path(folder, "tests", "conftest.py")  # one failure is enough: do not shrink it
        conftest.write_text(conftest.read_text().replace("database=None", "phases=['generate']"))
        assert survives(folder), "the tests fail with nothing broken"
        tried = left = 0
        for path in sorted(Path(folder, "reffr", "theory").glob("*.py")):
            source = path.read_text(encoding="utf-8")
            for line, before, after, mutant in mutants(source):
                path.write_bytes(mutant)
                tried += 1
                if survives(folder):
                    left += 1
                    print(f"{path.name}:{line}: {before}  ->  {after}", flush=True)
            path.write_text(source, encoding="utf-8")
        print(f"{tried - left} of {tried} mutants caught")

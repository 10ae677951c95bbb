"""Records the public interface of the installed reffr, for later versions to be held to.

With a release installed, run `python tests/released/interface.py > tests/released/COMMIT.json`.
"""

import argparse
import inspect
import json
from importlib import import_module
from unittest.mock import patch

from reffr.cli import main

MODULES = ["", ".theory", ".study", ".conformance", ".conformance.strategies", ".sklearn"]
# Users build these classes. Of the others, they only read the instances that they are given.
BUILT = {"Operators", "Table", "Event", "Reduct", "RuleClassifier", "Incremental", "Connectives"}
METHODS = {
    "Model": (
        "predict predict_proba score evaluate apply explain to_records to_sql to_python save"
    ).split(),
    "RuleClassifier": ["fit", "predict", "predict_proba"],
    "Incremental": ["add"],
}


def parameters(function):
    """Each as [name, kind, default]. A default that is no plain value is only noted as there."""

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(value) if isinstance(value, str | int | float | tuple | None) else "optional"

    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, default(p.default)] for p in found if p.name[0] != "_"]


def names():
    """Each public name, with its parameters if it is something to call."""
    found = {}
    for module in (import_module(f"reffr{suffix}") for suffix in MODULES):
        for name in module.__all__:
            value, full = getattr(module, name), f"{module.__name__}.{name}"
            is_called = inspect.isfunction(value) or name in BUILT or full == "reffr.theory.Rule"
            found[full] = parameters(value) if is_called else None
            for method in METHODS.get(name, ()):
                found[f"{full}.{method}"] = parameters(getattr(value, method))
    return found


def commands():
    """For each command, its arguments in order, each with its default and its choices."""
    parsers = []

    def keep(parser, _):
        parsers.append(parser)
        raise KeyboardInterrupt

    with patch.object(argparse.ArgumentParser, "parse_args", keep):
        main([])
    return {
        command: {
            spelling: [repr(action.default), list(action.choices or ())]
            for action in parser._actions
            for spelling in action.option_strings or [action.dest]
        }
        for command, parser in parsers[0]._actions[-1].choices.items()
    }


if __name__ == "__main__":
    entries = [f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in (names() | commands()).items()]
    print("{", ",\n".join(entries), "}", sep="\n")

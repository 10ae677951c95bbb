"""Makes `help` show a default argument that is a function by its name, and not by its address."""

from collections.abc import Iterable
from functools import partial
from inspect import isclass, isfunction, signature
from typing import Any


class _Named(partial[Any]):
    """A function that prints as its name."""

    def __repr__(self) -> str:
        return self.func.__name__


def name_defaults(values: Iterable[Any]) -> None:
    """Change how the signature of each function or class prints. Its real defaults stay."""
    for function in filter(isfunction, (v.__init__ if isclass(v) else v for v in values)):
        shown = [
            p.replace(default=_Named(p.default)) if isfunction(p.default) else p
            for p in signature(function).parameters.values()
        ]
        vars(function)["__signature__"] = signature(function).replace(parameters=shown)

"""Rule induction in fuzzy rough sets, after Zhao et al. (2021).

The paper: `theory` is the one to read, `engine` the one to run, and `study` draws it.
The judge of other implementations: `conformance`.
The classifier: `files` and `data` read a table, `learners` has our own algorithms, and `model`
fits, predicts, saves and exports. `sklearn` and `cli` wrap it, and `common` has shared helpers.

Each name loads on first use, so `reffr.theory` alone never imports numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from reffr import conformance as conformance
    from reffr import sklearn as sklearn
    from reffr import study as study
    from reffr import theory as theory
    from reffr.data.dataset import Dataset
    from reffr.errors import DataWarning, InputError
    from reffr.files.reader import read
    from reffr.model.conditions import Condition
    from reffr.model.cross_validation import evaluate
    from reffr.model.fit import fit
    from reffr.model.incremental import Incremental
    from reffr.model.model import Model, load
    from reffr.model.reducts import Reduct, reducts
    from reffr.model.reports.evaluation import Evaluation
    from reffr.model.reports.explanation import Explanation
    from reffr.model.rule import Rule

__version__ = "0.5.0"

__all__ = [
    "Condition",
    "DataWarning",
    "Dataset",
    "Evaluation",
    "Explanation",
    "Incremental",
    "InputError",
    "Model",
    "Reduct",
    "Rule",
    "evaluate",
    "fit",
    "load",
    "read",
    "reducts",
]

_HOMES = {
    "Condition": "model.conditions",
    "DataWarning": "errors",
    "Dataset": "data.dataset",
    "Evaluation": "model.reports.evaluation",
    "Explanation": "model.reports.explanation",
    "Incremental": "model.incremental",
    "InputError": "errors",
    "Model": "model.model",
    "Reduct": "model.reducts",
    "Rule": "model.rule",
    "evaluate": "model.cross_validation",
    "fit": "model.fit",
    "load": "model.model",
    "read": "files.reader",
    "reducts": "model.reducts",
}


def _load(name: str) -> Any:
    if name in _HOMES:
        return globals().setdefault(name, getattr(import_module(f"reffr.{_HOMES[name]}"), name))
    if name in ("theory", "conformance", "study", "sklearn"):
        return import_module(f"reffr.{name}")
    raise AttributeError(f"module 'reffr' has no attribute {name!r}")


if not TYPE_CHECKING:  # a type checker that saw this would accept any name
    __getattr__ = _load


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

"""Rule induction in fuzzy rough sets, after Zhao et al. (2021)."""

from importlib import import_module
from types import ModuleType

from reffr.data.dataset import Dataset
from reffr.data.files import read
from reffr.errors import DataWarning, InputError
from reffr.model.explanation import Explanation
from reffr.model.fitting import fit
from reffr.model.model import Model
from reffr.model.reducts import Reduct, reducts
from reffr.model.rule import Condition, Rule
from reffr.model.storage import load

__version__ = "0.1.0"

__all__ = [
    "Condition",
    "DataWarning",
    "Dataset",
    "Explanation",
    "InputError",
    "Model",
    "Reduct",
    "Rule",
    "fit",
    "load",
    "read",
    "reducts",
]


def __getattr__(name: str) -> ModuleType:
    """The subpackages load on first use."""
    if name in ("theory", "conformance", "study", "sklearn"):
        return import_module(f"reffr.{name}")
    raise AttributeError(f"module 'reffr' has no attribute {name!r}")

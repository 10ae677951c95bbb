"""What both exports share: the checks on a model, and the comment at the top."""

from __future__ import annotations

from math import isfinite
from typing import TYPE_CHECKING, Any

import numpy as np

from reffr.common.display import in_plain_signs, list_briefly, show
from reffr.data.attributes import Attribute, Scale
from reffr.errors import InputError
from reffr.learners.conditions import Interval
from reffr.model.conditions import Condition
from reffr.model.predictors.cubes import Cubes
from reffr.model.rule import Rule
from reffr.model.saving.older import ListOfFormat1
from reffr.model.text.printout import legend, title

if TYPE_CHECKING:
    from reffr.model.model import Model

Label = str | int | float | bool

NO_PROBABILITIES = (
    "a list saved in format 1 exports its labels only. For probabilities, fit it again"
)


def exported_labels(model: Model) -> list[Label]:
    """Return the model's classes, or raise `InputError` if it cannot be exported."""
    if isinstance(model.predictor, Cubes):
        raise InputError(
            f"a model by {model.algorithm} cannot be exported. Fit it with compact or vote"
        )
    labels: list[Label] = model.classes.tolist()
    for label in labels:
        if type(label) not in (str, int, bool) and not (type(label) is float and isfinite(label)):
            raise InputError(
                f"cannot export a label such as {label!r}: fit on text, numbers or booleans"
            )
    return labels


def has_probabilities(model: Model) -> bool:
    """Return whether an export of this model can give probabilities."""
    return not isinstance(model.predictor, ListOfFormat1)


def preface(model: Model, date: str, missing: str, typed: bool = False) -> list[str]:
    """Return the lines of the opening comment. `date` and `missing` describe such values."""
    lines = [f"{title(model)}.", *legend(model)]
    if model.scales:
        lines += ["", f"It expects these columns, with {missing} for a missing value:"]
        lines += [f"  {name}: {_expected(s, date, typed)}" for name, s in model.scales.items()]
    return [in_plain_signs(show(line)) for line in lines]


def caption(number: int, rule: Rule) -> str:
    """Return a rule as it is printed, for a comment."""
    return f"{number}. {in_plain_signs(show(rule.text))}"


def is_numeric(attribute: Attribute) -> bool:
    """Return whether a column's categories are all numbers, or all booleans."""
    kinds = set(map(type, attribute.categories))
    return kinds <= {int, float} or kinds == {bool}


def conditions_on(model: Model, column: str) -> list[Condition]:
    """Return the conditions of all the rules on one column."""
    return [c for rule in model.rules for c in rule.conditions if c.column == column]


def widened_bounds(model: Model, column: str) -> dict[float, float]:
    """Return the numbers that sharp conditions name, each under the float64 of its float32.

    pandas hands a float32 0.3 to SQLite or to a dict as 0.30000001192092896, which still means 0.3.
    A number is left out if training could not have held it, or could have held the widened value.
    """
    scale, bounds = model.scales[column], list[Any]()
    for c in conditions_on(model, column):
        bounds += c.printed_bounds if isinstance(c.predicate, Interval) else c.named
    pairs = ((float(np.float32(b)), b) for b in bounds if isinstance(b, float) and abs(b) < 2**24)
    widened = {w: float(b) for w, b in pairs if float(str(np.float32(w))) == b != w}
    if scale.attribute.kind == "category":
        return {w: b for w, b in widened.items() if w not in scale.attribute.categories}
    return {w: b for w, b in widened.items() if round(w, scale.places) == b}


def _expected(scale: Scale, date: str, typed: bool) -> str:
    """Describe in words what an export expects a column to hold."""
    attribute = scale.attribute
    if attribute.kind == "date":
        return date
    if attribute.kind == "number":
        unit = attribute.unit
        if unit == "s":
            return "a number of seconds, so a duration in any other unit must be converted"
        return f"a number in {unit}, so 12 {unit} is 12" if unit else "a number"
    if attribute.categories and all(isinstance(c, bool) for c in attribute.categories):
        return "a boolean" if typed else "a boolean, or 1 and 0"
    spelled = list_briefly(map(repr, attribute.categories), 8)
    kind = ("a number" if is_numeric(attribute) else "text") if typed else "a category"
    return f"{kind}, spelled as in training: {spelled}. Any other is new"

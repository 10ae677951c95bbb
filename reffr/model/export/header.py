"""What both exports share: the checks on a model, and the comment at the top."""

from math import isfinite
from typing import Any

from reffr.common.display import in_plain_signs, list_briefly, show
from reffr.data.attributes import Attribute, Scale
from reffr.errors import InputError
from reffr.model.predictors.base import Predictor
from reffr.model.predictors.cubes import Cubes
from reffr.model.rule import Rule

Label = str | int | float | bool

NO_PROBABILITIES = (
    "a list saved in format 1 exports its labels only. For probabilities, fit it again"
)


def exported_labels(predictor: Predictor[Any]) -> list[Label]:
    """Return the classes, or raise `InputError` if the rules cannot be exported."""
    predictor.require_data("export")
    if isinstance(predictor, Cubes):
        raise InputError("the paper's classifiers cannot be exported. Fit with compact or vote")
    labels: list[Label] = predictor.classes.tolist()
    for label in labels:
        if type(label) not in (str, int, bool) and not (type(label) is float and isfinite(label)):
            raise InputError(
                f"cannot export a label such as {label!r}: fit on text, numbers or booleans"
            )
    return labels


def preface(heading: list[str], scales: dict[str, Scale], date: str, missing: str) -> list[str]:
    """Return the lines of the opening comment. `date` and `missing` describe such values."""
    lines = list(heading)
    if scales:
        lines += ["", f"It expects these columns, with {missing} for a missing value:"]
        lines += [f"  {name}: {_expected(s.attribute, date)}" for name, s in scales.items()]
    return [in_plain_signs(show(line)) for line in lines]


def caption(number: int, rule: Rule) -> str:
    """Return a rule as it is printed, for a comment."""
    return f"{number}. {in_plain_signs(show(rule.text))}"


def may_group_by_points(scale: Scale) -> bool:
    """Whether the text 1.234 may stand for 1234 in a column, as it did in training."""
    return scale.attribute.decimal_comma and scale.expected.size >= 1000


def _expected(attribute: Attribute, date: str) -> str:
    """Describe in words what an export expects a column to hold."""
    if attribute.kind == "date":
        return date
    if attribute.kind == "number":
        unit = attribute.unit
        if attribute.clock:
            return "a time as a number of seconds, so 01:30 is 5400"
        if unit == "s":
            return "a number of seconds, so a duration in any other unit must be converted"
        return f"a number in {unit}, so 12 {unit} is 12" if unit else "a number"
    return f"a category, spelled as in training: {list_briefly(map(repr, attribute.categories), 8)}"

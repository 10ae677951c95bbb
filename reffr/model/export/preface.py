"""What both exports check first, and what they say at the top."""

from math import isfinite

from reffr.common.display import in_plain_signs, list_briefly, show
from reffr.data.attributes import Scale
from reffr.errors import InputError
from reffr.model.predictors.cubes import Cubes
from reffr.model.rule import Rule
from reffr.model.ruleset import RuleSet
from reffr.model.saving.older import ListOfFormat1
from reffr.model.text.printout import legend, title

Label = str | int | float | bool

NO_PROBABILITIES = (
    "a list saved in format 1 exports its labels only. For probabilities, fit it again"
)


def exported_labels(model: RuleSet) -> list[Label]:
    """The model's classes, once it is clear that it can be exported."""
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


def has_probabilities(model: RuleSet) -> bool:
    """Whether an export can give them."""
    return not isinstance(model.predictor, ListOfFormat1)


def preface(model: RuleSet, date: str, missing: str) -> list[str]:
    """Lines for a comment, with no control character. `date` and `missing` say how those look."""
    lines = [f"{title(model)}.", *legend(model)]
    if model.scales:
        lines += ["", f"It expects these columns, with {missing} for a missing value:"]
        lines += [f"  {name}: {_expected(scale, date)}" for name, scale in model.scales.items()]
    return [in_plain_signs(show(line)) for line in lines]


def caption(number: int, rule: Rule) -> str:
    """A rule as printed, for a comment."""
    return f"{number}. {in_plain_signs(show(rule.text))}"


def _expected(scale: Scale, date: str) -> str:
    """What an export expects of a column, in words."""
    attribute = scale.attribute
    if attribute.kind == "date":
        return date
    if attribute.kind == "number":
        unit = attribute.unit
        if unit == "s":
            return "a number of seconds, so a duration in any other unit must be converted"
        return f"a number in {unit}, so 12 {unit} is 12" if unit else "a number"
    if attribute.categories and all(isinstance(c, bool) for c in attribute.categories):
        return "a boolean, or 1 and 0"
    spelled = list_briefly(map(repr, attribute.categories), 8)
    return f"a category, spelled exactly as in training: {spelled}. Any other is new"

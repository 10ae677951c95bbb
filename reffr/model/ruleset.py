"""What a fitted model holds. `Model` adds the methods that a user calls."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from reffr.data.attributes import Scale, Schema
from reffr.model.predictors.base import Predictor
from reffr.model.rule import Rule


@dataclass(frozen=True, eq=False, repr=False)
class RuleSet:
    """The rules with their way of deciding, and what is known of the table that they came from."""

    algorithm: str
    predictor: Predictor[Any]
    schema: Schema
    summary: str
    verdict: str = ""  # a sentence on the rules as a whole, which is printed under them

    def __post_init__(self) -> None:
        object.__setattr__(self, "predictor", self.predictor.worded(self.schema.target_name))

    @property
    def rules(self) -> tuple[Rule, ...]:
        """In printed order."""
        return self.predictor.rules

    @property
    def classes(self) -> NDArray[Any]:
        """The labels, in the order of `predict_proba`'s columns."""
        return self.predictor.classes

    @property
    def scales(self) -> dict[str, Scale]:
        """Of the columns that the rules need, by name."""
        return self.predictor.scales

"""What a fitted model holds. `Model` adds the methods that a user calls."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from reffr.model.alignment import Schema
from reffr.model.policies.base import Policy
from reffr.model.rule import Rule
from reffr.model.scale import Scale


@dataclass(frozen=True, eq=False, repr=False)
class RuleSet:
    """The rules with their way of deciding, and what is known of the table that they came from."""

    algorithm: str
    policy: Policy[Any]
    schema: Schema
    summary: str
    verdict: str = ""  # a sentence on the rules as a whole, which is printed under them

    def __post_init__(self) -> None:
        object.__setattr__(self, "policy", self.policy.worded(self.schema.target_name))

    @property
    def rules(self) -> tuple[Rule, ...]:
        """In printed order."""
        return self.policy.rules

    @property
    def classes(self) -> NDArray[Any]:
        """The labels, in the order of `predict_proba`'s columns."""
        return self.policy.classes

    @property
    def scales(self) -> dict[str, Scale]:
        """Of the columns that the rules need, by name."""
        return self.policy.scales

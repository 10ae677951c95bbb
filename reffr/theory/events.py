"""What the algorithms report as they run. Pass `watch=events.append` to collect it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal


@dataclass(frozen=True)
class Event:
    """One step, in which an algorithm acts on an attribute or on the rule of an instance."""

    step: int  # the paper's step number
    action: Literal["start", "sample", "add", "keep", "drop"]
    held: tuple[int, ...]  # after the step: B, the rules held, or the batch just sampled
    item: int | None = None  # what was added, kept or dropped
    scores: Mapping[int, Fraction | int] = field(default_factory=dict)  # of each candidate


Watcher = Callable[[Event], object]


def unwatched(event: Event) -> None:
    """The default watcher, which does nothing."""

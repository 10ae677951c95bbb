"""What the algorithms report as they run. Pass `watch=events.append` to collect it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal


@dataclass(frozen=True)
class Event:
    """One step, in which an algorithm acts on an attribute or on the rule of an instance.

    step, action: the paper's step number, and what happens in it
    held: after the step, B, the rules held, or the batch just sampled
    item, scores: what was added, kept or dropped, and the score of each candidate
    """

    step: int
    action: Literal["start", "sample", "add", "keep", "drop"]
    held: tuple[int, ...]
    item: int | None = None
    scores: Mapping[int, Fraction | int] = field(default_factory=dict)


Watcher = Callable[[Event], object]


def unwatched(event: Event) -> None:
    """The default watcher, which does nothing."""

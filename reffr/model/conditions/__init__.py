"""The kinds of condition, one to a module. A new kind joins `KINDS`, by which files name it."""

from reffr.model.conditions.choice import Choice
from reffr.model.conditions.gap import Gap
from reffr.model.conditions.interval import Interval
from reffr.model.conditions.ramp import Ramp
from reffr.model.conditions.ranks import Ranks

KINDS = {kind.kind: kind for kind in (Interval, Ramp, Choice, Ranks, Gap)}

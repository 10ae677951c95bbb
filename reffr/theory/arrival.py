"""Not in the paper, whose conclusion leaves it open: what a new row does to the rules."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

from reffr.errors import InputError
from reffr.theory.consistence import consistence_degree
from reffr.theory.events import Event
from reffr.theory.reduction import cvr
from reffr.theory.similarity import distance
from reffr.theory.table import Instance, Table, as_value, require_minimum


def disturbs(table: Table, x: Instance, row: Iterable[object], label: Hashable) -> bool:
    """False only if adding z, a scaled row with this label, to the table leaves x's rule as it is.

    z is an enemy, and d_B(x, z) < Con_B(x) for the reduct B or a B that the forward pass held.

    >>> disturbs(EXAMPLE, 0, EXAMPLE.rows[0], "other"), disturbs(EXAMPLE, 0, EXAMPLE.rows[3], "no")
    (True, False)
    """
    require_minimum(table, "`disturbs`")
    values = tuple(map(as_value, row))
    if len(values) != len(table.C):
        raise InputError(f"the row has {len(values)} values, but the table has {len(table.C)}")
    z = len(table.U)
    grown = replace(table, rows=(*table.rows, values), labels=(*table.labels, label))
    events: list[Event] = []
    reduct = cvr(table, x, events.append)
    held = [event.held for event in events if event.action in ("start", "add")]
    return label != table.labels[x] and any(
        distance(grown, B, x, z) < consistence_degree(table, B, x) for B in [*held, reduct]
    )

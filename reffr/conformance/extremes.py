"""Tables that are built so that a limit on size or on precision changes the answer.

In a random table, the last of many rows seldom decides anything. In each of these, the answer for
row 0 depends on the last row, the last class, the last attribute or the last digit.
"""

import numpy as np

from reffr.conformance.cases import Case
from reffr.conformance.oracle.answers import TABLE_PARTS
from reffr.conformance.oracle.approximations import UNIT
from reffr.conformance.oracle.options import RANDOM_ROWS, CheckOptions

MIN_TABLES = 100  # a shorter run is meant to be quick, and has none of these tables
_MAX_ATTRIBUTES = 1000
_LONG_REDUCT = 33
_FINE_UNIT = 1 << 19  # finer than 16 bits or five decimals, and still exact in a 32-bit float


def extreme_cases(options: CheckOptions) -> list[Case]:
    """Return the tables that the options allow, with the one of most rows last."""
    if options.tables < MIN_TABLES:
        return []
    # The approximations take rows² numbers for each class, and a relation is sent whole.
    most_rows, classes = (3000, 65) if options.has_any(TABLE_PARTS) else (10_000, 257)
    rows = min(options.max_rows, RANDOM_ROWS if "relation" in options.parts else most_rows)
    attributes = min(options.max_attributes, _MAX_ATTRIBUTES)
    cases = [
        Case(np.array([[0, 0], [1, 2], [_FINE_UNIT] * 2]), np.array([0, 1, 1]), 0, _FINE_UNIT),
        _last_attribute_decides(attributes),
        _every_attribute_decides(min(_LONG_REDUCT, attributes, rows - 1)),
        _last_row_decides(min(rows, classes), classes),
        _last_row_decides(rows, 2),
    ]
    cut = (c._replace(steps=c.steps[:rows, :attributes], labels=c.labels[:rows]) for c in cases)
    return [case for case in map(Case.normalised, cut) if case.is_allowed(options)]


def _last_attribute_decides(attributes: int) -> Case:
    """Return a table in which only the last attribute tells row 0 from row 1."""
    steps = np.zeros((3, attributes), dtype=np.int64)
    steps[1, -1] = steps[2] = UNIT
    return Case(steps, np.array([0, 1, 1]), 0)


def _every_attribute_decides(attributes: int) -> Case:
    """Return a table in which each enemy of row 0 differs from it on an attribute of its own."""
    steps = UNIT * np.eye(attributes + 1, attributes, k=-1, dtype=np.int64)
    return Case(steps, np.minimum(np.arange(attributes + 1), 1), 0)


def _last_row_decides(rows: int, classes: int) -> Case:
    """Return a table whose last row is the nearest enemy of row 0, and makes it need a1 too."""
    x = np.arange(rows)
    steps = np.column_stack([UNIT + 1 - x, np.where(x == 1, UNIT, 0)])
    steps[0], steps[-1] = 0, (UNIT // 4, UNIT // 2)
    return Case(steps, np.minimum(x, classes - 1), 0)

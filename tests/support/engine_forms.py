"""A table of `theory` in the forms that the engine and `fit` take."""

from dataclasses import replace
from fractions import Fraction as F
from math import lcm

from hypothesis import strategies as st

from reffr import theory as t

FAMILIES = {t.LUKASIEWICZ: "lukasiewicz", t.PRODUCT: "product", t.MINIMUM: "minimum"}
any_family = st.sampled_from(list(FAMILIES))


def in_both_forms(table):
    """The table min-max scaled for `theory`, and its rows as whole numbers for the engine."""
    unit = lcm(*(v.denominator for row in table.rows for v in row if isinstance(v, F)))
    rows = [[int(v * unit) if isinstance(v, F) else v for v in row] for row in table.rows]
    return replace(table, rows=tuple(t.min_max_scaled(rows))), rows


def as_dicts(rows):
    """With one more column that is never empty, so that `fit` always has one."""
    return [{f"x{a}": value for a, value in enumerate([*row, 0])} for row in rows]

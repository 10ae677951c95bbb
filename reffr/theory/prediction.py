"""The label of a new row. The paper does not define this, so it is our reading."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction

from reffr.errors import InputError
from reffr.theory.operators import ONE, ZERO, Degree, sup
from reffr.theory.rule import Rule, cover
from reffr.theory.table import Table, Value, as_value, degree_from


def predict(table: Table, rules: Sequence[Rule], row: Iterable[object]) -> Hashable:
    """The label of the one of the rules that covers a row with most room, or else of the nearest.

    The row is scaled as the table is. Ties go to the rule that covers more, then to the first.
    With an aggregate other than the minimum, the nearest is the one with the greatest margin.
    With no rule at all, the commonest label decides.

    >>> from reffr.theory import a_cvrc
    >>> predict(EXAMPLE, a_cvrc(EXAMPLE), [0.5, 0.25, 0.25])
    'yes'
    """
    y = [min(max(v, ZERO), ONE) if isinstance(v, Fraction) else v for v in map(as_value, row)]
    if len(y) != len(table.C):
        raise InputError(
            f"the row has {len(y)} values, but the table has {len(table.C)} attributes"
        )
    if not rules:
        return Counter(sorted(table.labels, key=str)).most_common(1)[0][0]
    best = max(rules, key=lambda rule: (_standing(table, rule, y), len(cover(table, rule))))
    return table.labels[best.x]


def _standing(table: Table, rule: Rule, y: Sequence[Value]) -> Degree:
    """The rule's margin at y. With the minimum, minus its mean miss if it does not cover y."""
    x, N = table.rows[rule.x], table.operators.N
    radius = table.operators.sigma(table.alpha, rule.consistence)  # the least gap that it shuts out
    degrees = {a: table.compare(a, x[a], y[a]) for a in sorted(rule.B)}
    if table.aggregate is not min and degrees:
        return radius - N(degree_from("the aggregate", table.aggregate, list(degrees.values())))
    gaps = {a: N(degree) for a, degree in degrees.items()}
    if sup(gaps.values()) < radius:
        return radius - sup(gaps.values())
    numeric = {a for a in rule.B if isinstance(x[a], Fraction) and isinstance(y[a], Fraction)}
    misses = [max(ZERO, gap - radius) if a in numeric else gap for a, gap in gaps.items()]
    return -sum(misses, ZERO) / len(misses)

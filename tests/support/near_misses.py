"""Mistakes that one might make in writing `reffr.theory`, and a way to patch each one in."""

import sys
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from fractions import Fraction
from unittest.mock import patch

from reffr import theory as t
from reffr.theory import consistence_degree, key_set  # the true ones, even during a patch


def in_place_of(function):
    def decorate(mistake):
        mistake.replaces = function
        return mistake

    return decorate


@contextmanager
def patched_in(mistake):
    """Put a mistake in its function's place, under any name, in the theory and its tests."""
    with ExitStack() as stack:
        for module_name, module in list(sys.modules.items()):
            if module_name.startswith(("reffr.theory", "tests.theory")):
                for name in [k for k, v in vars(module).items() if v is mistake.replaces]:
                    stack.enter_context(patch.object(module, name, mistake))
        yield


def fails(test, *arguments):
    try:
        test(*arguments)
    except AssertionError:
        return True
    return False


def enemies_where(holds, table, B, x):
    """The enemies for which holds(d_B(x, y), Con_C(x))."""
    Con_C = t.consistence_degree(table, table.C, x)
    return frozenset(y for y in t.enemies(table, x) if holds(t.distance(table, B, x, y), Con_C))


@in_place_of(t.R_B)
def similarity_takes_the_mean(table, B, x, y):
    return sum(t.R_a(table, a, x, y) for a in B) / len(B) if B else Fraction(1)


@in_place_of(t.R_B)
def similarity_on_no_attribute_is_zero(table, B, x, y):
    return min((t.R_a(table, a, x, y) for a in B), default=Fraction(0))


@in_place_of(t.consistence_degree)
def consistence_forgets_alpha(table, B, x, U=None):
    return consistence_degree(replace(table, alpha=0), B, x, U)


@in_place_of(t.consistence_degree)
def consistence_ignores_its_universe(table, B, x, U=None):
    return consistence_degree(table, B, x)


@in_place_of(t.are_discernible)
def discernible_only_beyond_the_radius(table, B, x, y):
    return y in discernible_set_lacks_the_boundary(table, B, x)


@in_place_of(t.discernible_set)
def discernible_set_lacks_the_boundary(table, B, x):
    return enemies_where(lambda d, Con_C: d > Con_C, table, B, x)


@in_place_of(t.discernible_set)
def discernible_set_compares_with_con_b(table, B, x):
    Con_B = t.consistence_degree(table, B, x)
    return enemies_where(lambda d, _: d > Con_B, table, B, x)


@in_place_of(t.key_set)
def key_set_has_the_boundary(table, B, x):
    return enemies_where(lambda d, Con_C: d <= Con_C, table, B, x)


@in_place_of(t.key_set)
def key_set_keeps_only_the_nearest(table, B, x):
    Con_B = t.consistence_degree(table, B, x)
    return enemies_where(lambda d, Con_C: Con_B == d < Con_C, table, B, x)


@in_place_of(t.key_set)
def key_set_loses_the_nearest(table, B, x):
    Con_B = t.consistence_degree(table, B, x)
    return enemies_where(lambda d, Con_C: Con_B < d < Con_C, table, B, x)


@in_place_of(t.key_set)
def key_set_skips_the_last_row(table, B, x):
    return key_set(table, B, x) - {table.U[-1]}


@in_place_of(t.relative_significance_degree)
def sig2_loses_its_second_case(table, a, B, x, KEY, Con_C):
    if not KEY:
        return 0
    reduced = t.decision_class(table, x) | KEY
    return consistence_degree(table, {*B, a}, x, reduced) - consistence_degree(table, B, x, reduced)


@in_place_of(t.relative_significance_degree)
def a_cvr_calls_sig1(table, a, B, x, KEY, Con_C):
    return t.significance_degree(table, a, B, x)


@in_place_of(t.relative_significance_degree)
def sig2_is_the_loss(table, a, B, x, KEY, Con_C):
    return -t.significance_degree(table, a, B, x)


@in_place_of(t.key_set)
def key_set_comes_back(table, B, x):
    return t.enemies(table, x) if len(B) == len(table.C) else key_set(table, B, x)


@in_place_of(t.is_reduct)
def no_set_is_a_reduct(table, B, x):
    return False

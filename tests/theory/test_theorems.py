"""Every clause of the paper's propositions and theorems, over all operators and alphas."""

from itertools import combinations, product

from hypothesis import assume, given

from reffr.theory import (
    R_B,
    R_D,
    are_discernible,
    distance,
    enemies,
    is_reduct,
    relative_significance_degree,
)
from reffr.theory import consistence_degree as Con
from reffr.theory import discernible_set as Dis
from reffr.theory import key_set as KEY
from reffr.theory import significance_degree as Sig1
from tests.theory.cases import cases, with_key_set, without_key_set


def nearest(table, B, x, instances):
    return min((distance(table, B, x, y) for y in instances), default=1)


def Sig2(table, a, B, x):
    return relative_significance_degree(table, a, B, x, KEY(table, B, x), Con(table, table.C, x))


def contains_a_reduct(table, B, x):
    return any(is_reduct(table, part, x) for k in range(len(B) + 1) for part in combinations(B, k))


with_discernible_set = cases().filter(lambda case: Dis(case[0], case[2], case[1]))


@given(cases())
def test_proposition_3_1_consistence_is_the_distance_to_the_nearest_enemy(case):
    table, x, B, _ = case
    S, N = table.operators.S, table.operators.N
    for attributes in (B, table.C):
        terms = [
            S(N(R_B(table, attributes, x, y)), table.alpha)
            for y in table.U
            if R_D(table, x, y) == 0
        ]
        assert Con(table, attributes, x) == min(terms, default=1)


@given(cases())
def test_proposition_3_2_consistence_grows_with_attributes(case):
    table, x, P, Q = case
    assert Con(table, P, x) <= Con(table, Q, x) <= Con(table, table.C, x)


@given(with_discernible_set)
def test_theorem_4_1_1_far_enough_on_b_is_discernible(case):
    table, x, B, P = case
    far = [u for u in enemies(table, x) if distance(table, B, x, u) >= Con(table, table.C, x)]
    assert far
    assert all(are_discernible(table, Q, x, u) for u in far for Q in (B, P, table.C))


@given(cases())
def test_theorem_4_1_2_holds_as_at_most(case):
    table, x, B, _ = case
    Con_C = Con(table, table.C, x)
    H = {u for u in enemies(table, x) if distance(table, B, x, u) < Con_C}
    assert Con_C <= nearest(table, table.C, x, H)
    attained = any(distance(table, table.C, x, y) == Con_C for y in H)
    assert (Con_C == nearest(table, table.C, x, H)) == (attained or Con_C == 1)


@given(with_discernible_set)
def test_proposition_4_1_1_and_2_discernible_set_grows(case):
    table, x, B, P = case
    assert Dis(table, B, x) <= Dis(table, P, x) <= Dis(table, table.C, x)
    assert len(Dis(table, B, x)) <= len(Dis(table, P, x)) <= len(Dis(table, table.C, x))


@given(with_key_set)
def test_proposition_4_1_3_other_enemies_are_too_near(case):
    table, x, B, _ = case
    others = [y for y in set(table.U) - Dis(table, B, x) if R_D(table, x, y) == 0]
    assert others
    assert all(distance(table, B, x, y) < Con(table, table.C, x) for y in others)


@given(cases())
def test_proposition_4_1_4_the_two_sets_split_the_enemies(case):
    table, x, B, _ = case
    assert Dis(table, B, x) | KEY(table, B, x) == {y for y in table.U if R_D(table, x, y) == 0}
    assert not Dis(table, B, x) & KEY(table, B, x)


@given(with_key_set)
def test_proposition_4_1_5_and_6_key_set_shrinks(case):
    table, x, B, P = case
    assert KEY(table, B, x) >= KEY(table, P, x) >= KEY(table, table.C, x) == set()
    assert len(KEY(table, B, x)) >= len(KEY(table, P, x))


@given(cases())
def test_proposition_4_2_1_consistence_splits_over_the_two_sets(case):
    table, x, B, _ = case
    parts = nearest(table, B, x, KEY(table, B, x)), nearest(table, B, x, Dis(table, B, x))
    assert Con(table, B, x) == min(parts)


@given(with_discernible_set)
def test_proposition_4_2_2_the_discernible_stay_far(case):
    table, x, B, P = case
    assert nearest(table, P, x, Dis(table, B, x)) >= Con(table, table.C, x)


@given(with_key_set | without_key_set)
def test_proposition_4_2_3_key_set_is_what_keeps_consistence_low(case):
    table, x, B, _ = case
    Con_B, key = Con(table, B, x), KEY(table, B, x)
    assert (Con_B < Con(table, table.C, x)) == bool(key)
    # The paper claims this without "or Con_B == 1": see the errata.
    assert (Con_B == nearest(table, B, x, key)) == (bool(key) or Con_B == 1)


@given(with_key_set | without_key_set)
def test_proposition_4_2_4_key_set_is_empty_exactly_at_full_consistence(case):
    table, x, B, _ = case
    assert (not KEY(table, B, x)) == (Con(table, B, x) == Con(table, table.C, x))


@given(without_key_set)
def test_proposition_4_2_5_an_empty_key_set_stays_empty(case):
    table, x, _, P = case
    assert not KEY(table, P, x)


@given(with_key_set)
def test_proposition_4_3_1_the_discernible_can_be_left_out(case):
    table, x, B, _ = case
    assert Con(table, B, x) == Con(table, B, x, set(table.U) - Dis(table, B, x))


@given(without_key_set)
def test_proposition_4_3_2_an_empty_key_set_means_full_consistence(case):
    table, x, B, _ = case
    assert Con(table, B, x) == Con(table, table.C, x)


@given(with_key_set | without_key_set)
def test_theorem_4_2_rank_is_preserved(case):
    table, x, B, _ = case
    lef = set(table.C) - B
    assume(lef)
    for a, b in product(lef, lef):
        if Sig1(table, a, B, x) >= Sig1(table, b, B, x):
            assert Sig2(table, a, B, x) >= Sig2(table, b, B, x)


@given(with_key_set | without_key_set)
def test_erratum_sig2_equals_sig1(case):
    table, x, B, _ = case
    assert all(Sig2(table, a, B, x) == Sig1(table, a, B, x) for a in set(table.C) - B)


@given(cases().filter(lambda c: Dis(c[0], c[2], c[1]) == enemies(c[0], c[1])))
def test_theorem_4_3_1_discerning_every_enemy_contains_a_reduct(case):
    table, x, B, _ = case
    assert contains_a_reduct(table, B, x)


@given(with_key_set | without_key_set)
def test_theorem_4_3_2_an_empty_key_set_contains_a_reduct_and_conversely(case):
    table, x, B, _ = case
    assert contains_a_reduct(table, B, x) == (not KEY(table, B, x))

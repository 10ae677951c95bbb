"""Every clause of the paper's propositions and theorems, over all operators and alphas.

A claim such as "Con grows" holds of a constant too. So each test asserts the predicate of
`theory.theorems`, states its claim more sharply, often as "exactly when", and names a near miss.
The last tests here check that each fails for its near miss and for a trivial function, and that
most cases are hard ones, where the claims say something.
"""

from functools import cache
from itertools import combinations, product
from unittest.mock import patch

import pytest

from reffr import theory
from reffr.theory import R_B, R_D, are_discernible, distance, enemies, is_reduct, theorems
from reffr.theory import consistence_degree as Con
from reffr.theory import discernible_set as Dis
from reffr.theory import key_set as KEY
from reffr.theory import significance_degree as Sig1
from tests.support import near_misses as miss
from tests.support.case_counts import given, only_with_all_cases
from tests.support.theory_cases import mixed_cases, sample

CLAIMS = []
NEAR_MISSES = []


def claim(about, near_misses, premise=lambda table, x, B: True):
    """A property test of some functions, on the cases that meet its premise."""

    def decorate(test):
        CLAIMS.extend(pytest.param(test, premise, f, id=f"{test.__name__}-{f}") for f in about)
        NEAR_MISSES.extend(
            pytest.param(test, premise, m, id=f"{test.__name__}-{m.__name__}") for m in near_misses
        )
        return given(mixed_cases().filter(lambda case: premise(*case[:3])))(test)

    return decorate


def has_key_set(table, x, B):
    return bool(theory.key_set(table, B, x))


def has_no_key_set(table, x, B):
    return not has_key_set(table, x, B)


def has_discernible_set(table, x, B):
    return bool(theory.discernible_set(table, B, x))


def has_a_choice(table, x, B):
    return has_key_set(table, x, B) and len(table.C) - len(B) > 1


def nearest(table, B, x, instances):
    return min((distance(table, B, x, y) for y in instances), default=1)


def far(table, B, x):
    """The enemies that B puts at least as far away as the nearest is on C."""
    least = nearest(table, table.C, x, enemies(table, x))
    return {y for y in enemies(table, x) if distance(table, B, x, y) >= least}


def Sig2(table, a, B, x):
    key, Con_C = theory.key_set(table, B, x), theory.consistence_degree(table, table.C, x)
    return theory.relative_significance_degree(table, a, B, x, key, Con_C)


def contains_a_reduct(table, B, x):
    return any(is_reduct(table, part, x) for k in range(len(B) + 1) for part in combinations(B, k))


@claim(["Con"], [miss.consistence_forgets_alpha])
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
    assert theorems.proposition_3_1(*case)


@claim(["Con"], [miss.similarity_takes_the_mean])
def test_proposition_3_2_consistence_grows_with_attributes(case):
    table, x, P, Q = case
    assert Con(table, P, x) <= Con(table, Q, x) <= Con(table, table.C, x)
    # It grows strictly when all the nearest enemies move away.
    moved = nearest(table, table.C, x, enemies(table, x)) > nearest(table, P, x, enemies(table, x))
    assert (Con(table, P, x) < Con(table, table.C, x)) == moved
    assert theorems.proposition_3_2(*case)


@claim(["are_discernible"], [miss.discernible_only_beyond_the_radius], has_discernible_set)
def test_theorem_4_1_1_far_enough_on_b_is_discernible(case):
    table, x, B, P = case
    assert {u for u in table.U if are_discernible(table, B, x, u)} == far(table, B, x)
    assert all(are_discernible(table, Q, x, u) for u in far(table, B, x) for Q in (P, table.C))
    assert theorems.theorem_4_1_1(*case)


@claim(["Con", "KEY"], [miss.key_set_has_the_boundary])
def test_theorem_4_1_2_holds_as_at_most(case):
    table, x, B, _ = case
    Con_C, H = Con(table, table.C, x), KEY(table, B, x)
    assert Con_C == nearest(table, table.C, x, enemies(table, x)) <= nearest(table, table.C, x, H)
    too_near = enemies(table, x) - far(table, B, x)
    attained = any(distance(table, table.C, x, y) == Con_C for y in too_near)
    assert (Con_C == nearest(table, table.C, x, H)) == (
        attained or (not H - too_near and Con_C == 1)
    )
    assert bool(theorems.theorem_4_1_2(*case)) == (attained or not too_near)


@claim(["Dis"], [miss.discernible_set_compares_with_con_b], has_discernible_set)
def test_proposition_4_1_1_and_2_discernible_set_grows(case):
    table, x, B, P = case
    assert set() < Dis(table, B, x) <= Dis(table, P, x) <= Dis(table, table.C, x)
    assert len(Dis(table, B, x)) <= len(Dis(table, P, x)) <= len(Dis(table, table.C, x))
    assert Dis(table, table.C, x) - Dis(table, B, x) == enemies(table, x) - far(table, B, x)
    assert theorems.proposition_4_1_1(*case)
    assert theorems.proposition_4_1_2(*case)


@claim(["Dis"], [miss.discernible_set_lacks_the_boundary], has_key_set)
def test_proposition_4_1_3_other_enemies_are_too_near(case):
    table, x, B, _ = case
    others = enemies(table, x) - Dis(table, B, x)
    assert others
    assert all(distance(table, B, x, y) < Con(table, table.C, x) for y in others)
    assert theorems.proposition_4_1_3(*case)


@claim(["Dis", "KEY"], [miss.key_set_keeps_only_the_nearest])
def test_proposition_4_1_4_the_two_sets_split_the_enemies(case):
    table, x, B, _ = case
    assert Dis(table, B, x) | KEY(table, B, x) == {y for y in table.U if R_D(table, x, y) == 0}
    assert not Dis(table, B, x) & KEY(table, B, x)
    assert theorems.proposition_4_1_4(*case)


@claim(["KEY"], [miss.key_set_keeps_only_the_nearest, miss.similarity_takes_the_mean], has_key_set)
def test_proposition_4_1_5_and_6_key_set_shrinks(case):
    table, x, B, P = case
    assert KEY(table, B, x) >= KEY(table, P, x) >= KEY(table, table.C, x) == set()
    assert len(KEY(table, B, x)) >= len(KEY(table, P, x))
    assert KEY(table, B, x) > KEY(table, table.C, x)
    key = KEY(table, B, x)
    assert all(KEY(table, B - {a}, x) >= key for a in B)
    assert all(KEY(table, B | {a}, x) <= key for a in set(table.C) - B)
    assert theorems.proposition_4_1_5(*case)
    assert theorems.proposition_4_1_6(*case)


@claim(["Con", "Dis", "KEY"], [miss.key_set_loses_the_nearest])
def test_proposition_4_2_1_consistence_splits_over_the_two_sets(case):
    table, x, B, _ = case
    parts = nearest(table, B, x, KEY(table, B, x)), nearest(table, B, x, Dis(table, B, x))
    assert Con(table, B, x) == min(parts)
    # The two parts lie on either side of Con_C, so they tie only if both are 1.
    assert parts[0] != parts[1] or parts == (1, 1)
    assert theorems.proposition_4_2_1(*case)


@claim(["Dis"], [miss.discernible_set_compares_with_con_b], has_discernible_set)
def test_proposition_4_2_2_the_discernible_stay_far(case):
    table, x, B, P = case
    assert Dis(table, B, x)
    assert all(nearest(table, Q, x, Dis(table, B, x)) >= Con(table, table.C, x) for Q in (B, P))
    assert theorems.proposition_4_2_2(*case)


@claim(["Con", "KEY"], [miss.key_set_loses_the_nearest])
def test_proposition_4_2_3_key_set_is_what_keeps_consistence_low(case):
    table, x, B, _ = case
    Con_B, key = Con(table, B, x), KEY(table, B, x)
    assert (Con_B < Con(table, table.C, x)) == bool(key)
    # The paper claims this without "or Con_B == 1": see the errata.
    assert (Con_B == nearest(table, B, x, key)) == (bool(key) or Con_B == 1)
    assert theorems.proposition_4_2_3(*case)


@claim(["Con", "KEY"], [miss.key_set_has_the_boundary])
def test_proposition_4_2_4_key_set_is_empty_exactly_at_full_consistence(case):
    table, x, B, _ = case
    assert (not KEY(table, B, x)) == (Con(table, B, x) == Con(table, table.C, x))
    assert theorems.proposition_4_2_4(*case)


@claim(["KEY"], [miss.similarity_on_no_attribute_is_zero], has_no_key_set)
def test_proposition_4_2_5_an_empty_key_set_stays_empty(case):
    table, x, _, P = case
    assert not KEY(table, P, x)
    # It was empty from the start only if no attribute was needed.
    assert (not KEY(table, (), x)) == theory.is_reduct(table, (), x)
    assert theorems.proposition_4_2_5(*case)


@claim(["Con", "Dis"], [miss.consistence_ignores_its_universe], has_key_set)
def test_proposition_4_3_1_the_discernible_can_be_left_out(case):
    table, x, B, _ = case
    U, discernible = set(table.U), Dis(table, B, x)
    assert discernible == far(table, B, x)
    assert Con(table, B, x) == Con(table, B, x, U - discernible)
    # The other enemies cannot be left out.
    others = enemies(table, x) - discernible
    assert Con(table, B, x, U - others) == nearest(table, B, x, far(table, B, x)) > Con(table, B, x)
    assert theorems.proposition_4_3_1(*case)


@claim(["Con"], [miss.key_set_loses_the_nearest], has_no_key_set)
def test_proposition_4_3_2_an_empty_key_set_means_full_consistence(case):
    table, x, B, _ = case
    assert (
        Con(table, B, x) == Con(table, table.C, x) == nearest(table, table.C, x, enemies(table, x))
    )
    assert theorems.proposition_4_3_2(*case)


@claim(["Sig1", "Sig2"], [miss.sig2_loses_its_second_case], has_a_choice)
def test_theorem_4_2_rank_is_preserved(case):
    """The paper has "if". A-CVR needs "exactly when"."""
    table, x, B, _ = case
    lef = set(table.C) - B
    first, second = ({a: Sig(table, a, B, x) for a in lef} for Sig in (Sig1, Sig2))
    for a, b in product(lef, lef):
        assert (first[a] >= first[b]) == (second[a] >= second[b])
    assert theorems.theorem_4_2(*case)


@claim(["Sig1", "Sig2"], [miss.sig2_loses_its_second_case])
def test_erratum_sig2_equals_sig1(case):
    table, x, B, _ = case
    assert all(Sig2(table, a, B, x) == Sig1(table, a, B, x) for a in set(table.C) - B)


@claim(["Dis", "is_reduct"], [miss.discernible_set_lacks_the_boundary])
def test_theorem_4_3_1_discerning_every_enemy_contains_a_reduct(case):
    table, x, B, _ = case
    assert contains_a_reduct(table, B, x) == (Dis(table, B, x) == enemies(table, x))
    assert theorems.theorem_4_3_1(*case)


@claim(["KEY", "is_reduct"], [miss.key_set_loses_the_nearest])
def test_theorem_4_3_2_an_empty_key_set_contains_a_reduct_and_conversely(case):
    table, x, B, _ = case
    assert contains_a_reduct(table, B, x) == (not KEY(table, B, x))
    assert theorems.theorem_4_3_2(*case)


CONSTANTS = [lambda *_: 0, lambda *_: 1]
NONE_OR_ALL = [lambda *_: frozenset(), lambda table, B, x: enemies(table, x)]
TRIVIAL = {"Dis": NONE_OR_ALL, "KEY": NONE_OR_ALL}


@pytest.fixture(scope="module")
def examples():
    return sample(mixed_cases(), 400)


@pytest.fixture(scope="module")
def examples_that_meet(examples):
    return cache(lambda premise: [case for case in examples if premise(*case[:3])])


@only_with_all_cases
def test_most_cases_are_hard_and_some_are_at_the_edges(examples):
    def share(holds):
        return sum(bool(holds(table, x, B)) for table, x, B, _ in examples) / len(examples)

    def is_hard(table, x, B):
        return B and has_a_choice(table, x, B) and has_discernible_set(table, x, B)

    def choice_matters(table, x, B):
        return len({Sig1(table, a, B, x) for a in set(table.C) - B}) > 1

    assert share(is_hard) > 0.5
    assert share(choice_matters) > 0.3
    assert share(has_no_key_set) > 0.1
    assert share(lambda table, x, B: not B) > 0.02
    assert (
        share(lambda table, x, B: not enemies(table, x) or theory.is_contradicted(table, x)) > 0.01
    )


@pytest.mark.parametrize(("test", "premise", "mistake"), NEAR_MISSES)
@only_with_all_cases
def test_each_test_fails_for_its_near_miss(test, premise, mistake, examples):
    with miss.patched_in(mistake):
        caught = next((c for c in examples if premise(*c[:3]) and miss.fails(test, c)), None)
    assert caught
    assert not (premise(*caught[:3]) and miss.fails(test, caught))


@pytest.mark.parametrize(("test", "premise", "function"), CLAIMS)
@only_with_all_cases
def test_each_test_fails_for_a_trivial_function_and_often_meets_its_premise(
    test, premise, function, examples, examples_that_meet
):
    met = examples_that_meet(premise)
    assert len(met) >= len(examples) / 10
    for trivial in TRIVIAL.get(function, CONSTANTS):
        with patch.dict(globals(), {function: trivial}):
            failures = (case for case in met if miss.fails(test, case))
            assert len(list(zip(range(5), failures))) == 5


REFUTERS = {  # the mean refutes the others
    "proposition_3_1": miss.consistence_forgets_alpha,
    "theorem_4_1_1": miss.discernible_only_beyond_the_radius,
    "proposition_4_1_3": miss.discernible_set_lacks_the_boundary,
    "proposition_4_1_4": miss.key_set_keeps_only_the_nearest,
    "proposition_4_2_1": miss.key_set_loses_the_nearest,
    "proposition_4_2_3": miss.key_set_loses_the_nearest,
    "proposition_4_2_4": miss.key_set_has_the_boundary,
    "proposition_4_2_5": miss.key_set_comes_back,
    "proposition_4_3_1": miss.key_set_has_the_boundary,
    "proposition_4_3_2": miss.key_set_loses_the_nearest,
    "theorem_4_2": miss.sig2_is_the_loss,
    "theorem_4_3_1": miss.no_set_is_a_reduct,
    "theorem_4_3_2": miss.key_set_loses_the_nearest,
    "algorithm_4_1": miss.key_set_skips_the_last_row,
}


@only_with_all_cases
@pytest.mark.parametrize("statement", theorems.STATEMENTS, ids=lambda f: f.__name__)
def test_each_predicate_can_be_false(statement, examples):
    with miss.patched_in(REFUTERS.get(statement.__name__, miss.similarity_takes_the_mean)):
        assert not all(statement(*case) for case in examples)

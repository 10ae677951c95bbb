"""Sections III and IV: each clause of the paper's propositions and theorems, as a predicate.

Each takes a table, an instance x, and attributes B ⊆ P, and returns a `Claim`, which is true or
false. The paper's chains of subsets are stated for one link, from B to P.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import combinations, product
from operator import eq, ge, le
from typing import Any

from reffr.theory.consistence import consistence_degree as Con
from reffr.theory.consistence import is_reduct
from reffr.theory.discernibility import are_discernible
from reffr.theory.keyset import discernible_set as Dis
from reffr.theory.keyset import key_set as KEY
from reffr.theory.operators import Degree, inf
from reffr.theory.reduction import a_cvr, cvr
from reffr.theory.significance import relative_significance_degree, significance_degree
from reffr.theory.similarity import distance, enemies
from reffr.theory.table import Attributes, Instance, Table

_RELATIONS = {"=": eq, "⇔": eq, "≤": le, "⊆": le, "≥": ge, "⊇": ge}


@dataclass(frozen=True)
class Claim:
    """A statement about one case: if the premise is met, the two sides are in this relation."""

    left: Any
    relation: str
    right: Any
    premise: object = True  # a set counts as true if it is not empty

    def __bool__(self) -> bool:
        return not self.premise or bool(_RELATIONS[self.relation](self.left, self.right))


def proposition_3_1(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 3.1: Con_C(x) = min{d_C(x, y) : R_D(x, y) = 0}"""
    return Claim(Con(table, table.C, x), "=", _nearest(table, table.C, x, enemies(table, x)))


def proposition_3_2(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 3.2: Con_B(x) ≤ Con_P(x)"""
    return Claim(Con(table, B, x), "≤", Con(table, P, x))


def theorem_4_1_1(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Theorem 4.1(1): Dis_B(x) ⊆ {u : x and u are discernible}"""
    far = Dis(table, B, x)
    # Definition 3.1 and the paper's proof take "discernible" on C. On B it would be the premise.
    return Claim(far, "⊆", {u for u in table.U if are_discernible(table, table.C, x, u)}, far)


def theorem_4_1_2(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Theorem 4.1(2): Con_C(x) = min{d_C(x, y) : y ∈ KEY_B(x)}"""
    H = KEY(table, B, x)
    return Claim(Con(table, table.C, x), "=", _nearest(table, table.C, x, H), premise=H)


def proposition_4_1_1(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 4.1(1): Dis_B(x) ⊆ Dis_P(x)"""
    return Claim(Dis(table, B, x), "⊆", Dis(table, P, x))


def proposition_4_1_2(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 4.1(2): |Dis_B(x)| ≤ |Dis_P(x)|"""
    return Claim(len(Dis(table, B, x)), "≤", len(Dis(table, P, x)))


def proposition_4_1_3(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 4.1(3): {y ∉ Dis_B(x) : R_D(x, y) = 0} ⊆ {y : d_B(x, y) < Con_C(x)}"""
    others, Con_C = enemies(table, x) - Dis(table, B, x), Con(table, table.C, x)
    return Claim(others, "⊆", {y for y in table.U if distance(table, B, x, y) < Con_C}, others)


def proposition_4_1_4(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 4.1(4): Dis_B(x) ∪ KEY_B(x) = {y : R_D(x, y) = 0}"""
    return Claim(Dis(table, B, x) | KEY(table, B, x), "=", enemies(table, x))


def proposition_4_1_5(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 4.1(5): KEY_B(x) ⊇ KEY_P(x)"""
    return Claim(KEY(table, B, x), "⊇", KEY(table, P, x))


def proposition_4_1_6(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 4.1(6): |KEY_B(x)| ≥ |KEY_P(x)|"""
    return Claim(len(KEY(table, B, x)), "≥", len(KEY(table, P, x)))


def proposition_4_2_1(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 4.2(1): Con_B(x) = min{d_B(x, y) : y ∈ KEY_B(x) or y ∈ Dis_B(x)}"""
    parts = _nearest(table, B, x, KEY(table, B, x)), _nearest(table, B, x, Dis(table, B, x))
    return Claim(Con(table, B, x), "=", min(parts))


def proposition_4_2_2(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 4.2(2): min{d_P(x, y) : y ∈ Dis_B(x)} ≥ Con_C(x)"""
    far = Dis(table, B, x)
    return Claim(_nearest(table, P, x, far), "≥", Con(table, table.C, x), premise=far)


def proposition_4_2_3(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 4.2(3): Con_B(x) < Con_C(x) ⇔ KEY_B(x) ≠ ∅ ⇔ Con_B(x) is the least d_B on it"""
    Con_B, key = Con(table, B, x), KEY(table, B, x)
    attained = bool(key) and Con_B == _nearest(table, B, x, key)  # ∅ has no least: erratum 3
    return Claim((Con_B < Con(table, table.C, x), bool(key)), "⇔", (bool(key), attained))


def proposition_4_2_4(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 4.2(4): KEY_B(x) = ∅ ⇔ Con_C(x) = Con_B(x)"""
    return Claim(not KEY(table, B, x), "⇔", Con(table, table.C, x) == Con(table, B, x))


def proposition_4_2_5(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 4.2(5): if KEY_B(x) = ∅, then KEY_P(x) = ∅"""
    return Claim(KEY(table, P, x), "=", set(), premise=not KEY(table, B, x))


def proposition_4_3_1(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 4.3(1): if KEY_B(x) ≠ ∅, then Con_B(x) = Con_B(x) on U − Dis_B(x)"""
    reduced = set(table.U) - Dis(table, B, x)
    return Claim(Con(table, B, x), "=", Con(table, B, x, reduced), premise=KEY(table, B, x))


def proposition_4_3_2(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Proposition 4.3(2): if KEY_B(x) = ∅, then Con_B(x) = Con_C(x)"""
    return Claim(Con(table, B, x), "=", Con(table, table.C, x), premise=not KEY(table, B, x))


def theorem_4_2(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Theorem 4.2: {(a, b) : Sig₁(a) ≥ Sig₁(b)} ⊆ {(a, b) : Sig₂(a) ≥ Sig₂(b)}, for a, b ∉ B"""
    lef, key, Con_C = set(table.C) - set(B), KEY(table, B, x), Con(table, table.C, x)
    Sig1 = {a: significance_degree(table, a, B, x) for a in lef}
    Sig2 = {a: relative_significance_degree(table, a, B, x, key, Con_C) for a in lef}
    by_Sig1 = {(a, b) for a, b in product(lef, lef) if Sig1[a] >= Sig1[b]}
    by_Sig2 = {(a, b) for a, b in product(lef, lef) if Sig2[a] >= Sig2[b]}
    return Claim(by_Sig1, "⊆", by_Sig2, premise=len(lef) > 1)


def theorem_4_3_1(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Theorem 4.3(1): if Dis_B(x) = {y : R_D(x, y) = 0}, then B contains a reduct"""
    return Claim(_contains_a_reduct(table, B, x), "=", True, Dis(table, B, x) == enemies(table, x))


def theorem_4_3_2(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """Theorem 4.3(2): if KEY_B(x) = ∅, then B contains a reduct"""
    return Claim(_contains_a_reduct(table, B, x), "=", True, premise=not KEY(table, B, x))


def algorithm_4_1(table: Table, x: Instance, B: Attributes, P: Attributes) -> Claim:
    """A-CVR gives CVR's reduct: a_cvr(table, x) = cvr(table, x)"""
    return Claim(set(a_cvr(table, x)), "=", set(cvr(table, x)))


def _nearest(table: Table, B: Attributes, x: Instance, among: Iterable[Instance]) -> Degree:
    return inf(distance(table, B, x, y) for y in among)


def _contains_a_reduct(table: Table, B: Attributes, x: Instance) -> bool:
    return any(is_reduct(table, part, x) for k in range(len(B) + 1) for part in combinations(B, k))


Statement = Callable[[Table, Instance, Attributes, Attributes], Claim]
STATEMENTS: list[Statement] = [  # every predicate above, in the paper's order
    f for name, f in globals().items() if name.startswith(("proposition", "theorem", "algorithm"))
]

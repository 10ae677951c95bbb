"""Not in the paper: reducts of the whole table, where the paper's are of one instance.

After R. Jensen and Q. Shen, "Fuzzy-rough attribute reduction with application to web
categorization" (2004) and "New approaches to fuzzy-rough feature selection" (2009).
"""

from reffr.theory.general import DEFAULT, Connectives, general_lower_approximation
from reffr.theory.operators import ZERO, Degree, sup
from reffr.theory.reduction import Reduct, argmax
from reffr.theory.similarity import R_D
from reffr.theory.table import Attributes, Instance, Table


def positive_region(table: Table, B: Attributes, x: Instance, by: Connectives = DEFAULT) -> Degree:
    """Jensen and Shen: the degree to which x is surely in some class of the table, seen through B.

    POS_B(x) = sup_{X ∈ U/D} lower(X)(x), with the connectives `by`
    """
    members = {label: y for y, label in enumerate(table.labels)}.values()  # one of each class
    classes = ({u: R_D(table, y, u) for u in table.U} for y in members)
    return sup(general_lower_approximation(table, B, X, x, by) for X in classes)


def dependency_degree(table: Table, B: Attributes, by: Connectives = DEFAULT) -> Degree:
    """Jensen and Shen: γ_B = Σ_x POS_B(x) / |U| for the attributes B of the table, under `by`.

    >>> print(dependency_degree(EXAMPLE, EXAMPLE.C), dependency_degree(EXAMPLE, {2}))
    17/24 5/12
    """
    return sum((positive_region(table, B, x, by) for x in table.U), ZERO) / len(table.U)


def is_table_reduct(table: Table, B: Attributes, by: Connectives = DEFAULT) -> bool:
    """Jensen and Shen: whether B reaches the table's γ_C under `by`, with nothing to spare."""
    gamma_C = dependency_degree(table, table.C, by)
    return dependency_degree(table, B, by) >= gamma_C and all(
        dependency_degree(table, set(B) - {b}, by) < gamma_C for b in B
    )


def quick_reduct(table: Table, by: Connectives = DEFAULT) -> Reduct:
    """Jensen and Shen: add the attribute that raises γ under `by` most, up to the table's γ_C.

    There is no backward pass, so the result may have attributes to spare. Some versions also stop
    when no single attribute gains anything. This one goes on, as CVR does.

    >>> quick_reduct(EXAMPLE)
    (2, 1)
    """
    gamma_C = dependency_degree(table, table.C, by)
    B: Reduct = ()
    while dependency_degree(table, B, by) < gamma_C:
        B = (*B, argmax({a: dependency_degree(table, (*B, a), by) for a in table.C if a not in B}))
    return B

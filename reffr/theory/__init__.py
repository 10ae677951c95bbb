"""The paper, one to one, in exact fractions. Written to be read; `reffr.fit` is the one to run.

Read the modules in this order: operators, table, similarity, approximation, consistence,
discernibility, keyset, significance, reduction, rule, extraction, classifiers, prediction.
Then theorems states the paper's claims about them.
Three more come from the literature around the paper: general, owa and dependency. The last two are
ours, for the problems that it left open: arrival and minimum.
"""

from reffr.theory.approximation import (
    lower_approximation,
    robust_lower_approximation,
    robust_upper_approximation,
    upper_approximation,
)
from reffr.theory.arrival import disturbs
from reffr.theory.classifiers import (
    a_bsrc,
    a_cvrc,
    a_lem2,
    a_vc_domle,
    bsrc,
    cvrc,
    gfrc,
    lem2,
    vc_domle,
)
from reffr.theory.consistence import consistence_degree, is_contradicted, is_reduct
from reffr.theory.dependency import (
    dependency_degree,
    is_table_reduct,
    positive_region,
    quick_reduct,
)
from reffr.theory.discernibility import are_discernible, core, discernibility_vector
from reffr.theory.events import Event
from reffr.theory.extraction import (
    batch_extraction,
    forward_extraction,
    lem2_extraction,
    vc_domle_extraction,
)
from reffr.theory.general import (
    Connectives,
    conjunction,
    general_lower_approximation,
    general_upper_approximation,
    kleene_dienes,
    mean,
    reichenbach,
)
from reffr.theory.keyset import discernible_set, key_set
from reffr.theory.minimum import minimum_extraction, shortest_reduct
from reffr.theory.operators import (
    LUKASIEWICZ,
    MINIMUM,
    PRODUCT,
    Operators,
    standard_negator,
    sugeno_negator,
)
from reffr.theory.owa import owa_lower_approximation, owa_upper_approximation
from reffr.theory.prediction import predict
from reffr.theory.reduction import a_cvr, cvr, dvr
from reffr.theory.rule import Rule, cover, covers, induce
from reffr.theory.signatures import name_defaults
from reffr.theory.significance import relative_significance_degree, significance_degree
from reffr.theory.similarity import (
    R_B,
    R_D,
    R_a,
    decision_class,
    distance,
    enemies,
    is_t_similarity,
)
from reffr.theory.table import (
    EXAMPLE,
    SECOND_EXAMPLE,
    Table,
    decision_table,
    linear_similarity,
    min_max_scaled,
)

__all__ = [
    "EXAMPLE",
    "LUKASIEWICZ",
    "MINIMUM",
    "PRODUCT",
    "R_B",
    "R_D",
    "SECOND_EXAMPLE",
    "Connectives",
    "Event",
    "Operators",
    "R_a",
    "Rule",
    "Table",
    "a_bsrc",
    "a_cvr",
    "a_cvrc",
    "a_lem2",
    "a_vc_domle",
    "are_discernible",
    "batch_extraction",
    "bsrc",
    "conjunction",
    "consistence_degree",
    "core",
    "cover",
    "covers",
    "cvr",
    "cvrc",
    "decision_class",
    "decision_table",
    "dependency_degree",
    "discernibility_vector",
    "discernible_set",
    "distance",
    "disturbs",
    "dvr",
    "enemies",
    "forward_extraction",
    "general_lower_approximation",
    "general_upper_approximation",
    "gfrc",
    "induce",
    "is_contradicted",
    "is_reduct",
    "is_t_similarity",
    "is_table_reduct",
    "key_set",
    "kleene_dienes",
    "lem2",
    "lem2_extraction",
    "linear_similarity",
    "lower_approximation",
    "mean",
    "min_max_scaled",
    "minimum_extraction",
    "owa_lower_approximation",
    "owa_upper_approximation",
    "positive_region",
    "predict",
    "quick_reduct",
    "reichenbach",
    "relative_significance_degree",
    "robust_lower_approximation",
    "robust_upper_approximation",
    "shortest_reduct",
    "significance_degree",
    "standard_negator",
    "sugeno_negator",
    "upper_approximation",
    "vc_domle",
    "vc_domle_extraction",
]

name_defaults(globals()[name] for name in __all__)

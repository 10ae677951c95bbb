"""The options of `check` and `verify`, and their validation."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from reffr.common.options import not_negative, one_of, share, whole
from reffr.conformance.oracle.answers import PAPER_PARTS, TABLE_PARTS, as_list
from reffr.conformance.oracle.operators import (
    AGGREGATES,
    Weights,
    resolve_connectives,
    weight_table,
)
from reffr.engine.classifiers import REDUCTIONS
from reffr.errors import InputError

STRICTNESSES = ("valid", "algorithm", "identical")
EXTRACTIONS = {"forward": "A.1", "lem2": "A.2", "vc-domle": "A.3", "batch": "5.2"}
SIMILARITIES = ("linear", "sigma", "equality")
AMONG = ("all", "others", "enemies")
# The features of a table that `without` can exclude.
FEATURES = ("alpha", "contradictions", "duplicates", "constant-columns", "one-class")
Similarity = str | Callable[[Any, Any], Any]
Aggregator = str | Callable[[Any], Any]
RANDOM_ROWS = 300  # the most rows of a random table of `check`, and of any table with weights


@dataclass(frozen=True)
class CheckOptions:
    """What an implementation claims to compute, how strictly it is judged, and on which tables.

    `parts` names the answers that it gives. The other fields are the keywords of `check`, whose
    docstring explains them. `parse_options` builds an instance from a user's values.
    """

    parts: tuple[str, ...] = ()
    # How strictly it is judged.
    strictness: str = "algorithm"
    tolerance: float = 1e-9
    # What it computes.
    algorithm: str = "cvr"
    extraction: str = "forward"
    beta: float | Fraction = 0.01
    delta: int = 0
    similarity: Similarity | Sequence[Callable[[Any, Any], Any]] = "linear"
    ddof: int = 1
    aggregate: Aggregator = "minimum"
    t_norm: str = "minimum"
    implicator: str = "kleene-dienes"
    robust: bool = False
    weights: Weights | None = None
    among: str = "all"
    min_gain: float = 0
    scales: bool = False
    # Which tables `check` tries.
    without: Collection[str] = ()
    max_rows: int = 1100
    max_attributes: int = 80
    tables: int = 300
    seed: int = 0

    @property
    def is_softened(self) -> bool:
        """Whether the approximations differ from the infimum and supremum over all rows."""
        return self.weights is not None or self.among != "all"

    @property
    def is_variant(self) -> bool:
        """Whether the similarity or the aggregate is another than the paper's."""
        return (self.similarity, self.aggregate) != ("linear", "minimum")

    def has_any(self, parts: Collection[str]) -> bool:
        """Whether the implementation gives any of these answers."""
        return any(part in self.parts for part in parts)

    def excluding(self, features: Collection[str]) -> "CheckOptions":
        """Return a copy that also excludes the tables with any of these features."""
        added = [one_of("without", feature, FEATURES) for feature in features]
        return replace(self, without=(*self.without, *added))

    def up_to(self, rows: int, attributes: int) -> "CheckOptions":
        """Return a copy that also excludes the tables with more rows or attributes than these."""
        rows, attributes = min(self.max_rows, rows), min(self.max_attributes, attributes)
        return replace(self, max_rows=rows, max_attributes=attributes)


def parse_options(**keywords: Any) -> CheckOptions:
    """Validate a user's keywords, fill in the default operators, and tabulate the weights."""
    raw = CheckOptions(**keywords)
    one_of("strictness", raw.strictness, STRICTNESSES)
    one_of("algorithm", raw.algorithm, REDUCTIONS)
    one_of("extraction", raw.extraction, EXTRACTIONS)
    share("beta", raw.beta, excluded=0)
    not_negative("tolerance", raw.tolerance)
    features = [raw.without] if isinstance(raw.without, str) else as_list(raw.without, "without")
    without = tuple(one_of("without", feature, FEATURES) for feature in features)
    max_rows = whole("max_rows", raw.max_rows, 2)
    max_attributes = whole("max_attributes", raw.max_attributes, 1)
    ddof = whole("ddof", raw.ddof, 0)
    if ddof > 1:
        raise InputError(f"ddof must be 0 or 1, not {ddof!r}")
    _require_bool("robust", raw.robust)
    t_norm, implicator = resolve_connectives(
        keywords.get("t_norm"), keywords.get("implicator"), raw.robust
    )
    if not callable(raw.similarity) and not isinstance(raw.similarity, list | tuple):
        one_of("similarity", raw.similarity, SIMILARITIES)
    aggregate = next((name for name, f in AGGREGATES.items() if f is raw.aggregate), raw.aggregate)
    if not callable(aggregate):
        one_of("aggregate", aggregate, AGGREGATES)
    weights = None if raw.weights is None else weight_table(raw.weights, min(max_rows, RANDOM_ROWS))
    one_of("among", raw.among, AMONG)
    min_gain = not_negative("min_gain", raw.min_gain)
    _require_bool("scales", raw.scales)
    others = set(raw.parts) - {"relation"}
    if "relation" in raw.parts and not (others and others <= set(TABLE_PARTS)):
        raise InputError(f"a relation goes with {', '.join(TABLE_PARTS)}, and with no other")
    return replace(
        raw,
        delta=whole("delta", raw.delta, 0),
        ddof=ddof,
        aggregate=aggregate,
        t_norm=t_norm,
        implicator=implicator,
        weights=weights,
        min_gain=min_gain,
        without=without,
        max_rows=max_rows,
        max_attributes=max_attributes,
        tables=whole("tables", raw.tables, 1),
        seed=whole("seed", raw.seed, 0),
    )


def refuse_unused_options(options: CheckOptions, keywords: Mapping[str, Any]) -> None:
    """Refuse an option that bears on an answer, but that the judge would ignore.

    `keywords` are the user's own, which show whether an operator was named or is a default.
    """
    default = CheckOptions()

    def changed(*names: str) -> list[str]:
        return [name for name in names if getattr(options, name) != getattr(default, name)]

    if options.extraction != "batch" and changed("beta", "delta"):
        raise InputError('beta and delta go with extraction="batch" (--extraction batch)')
    if (options.extraction, options.strictness) == ("batch", "identical"):
        raise InputError("batches are random, so judge them at the strictness algorithm or valid")
    if "relation" in options.parts and (unused := changed("similarity", "aggregate")):
        raise InputError(f"give the {' and '.join(unused)} or a relation of your own, not both")
    if options.algorithm == "dvr" and changed("aggregate"):
        raise InputError("DVR is defined only for the minimum aggregate")
    unused = changed("weights", "among")
    if "table_reduct" not in options.parts:
        unused += changed("min_gain")
    # The operators of Definition 2.1 are apart from the paper's, which are those of Definition 2.2.
    if options.robust or not options.has_any(TABLE_PARTS):
        unused += [k for k in ("t_norm", "implicator") if keywords[k] not in (None, "lukasiewicz")]
    if unused and (parts := [part for part in options.parts if part in PAPER_PARTS]):
        raise InputError(
            f"{' and '.join(unused)} cannot be declared for the paper's answers, which are judged "
            "with the infimum and Łukasiewicz's operators. "
            f"Check {' and '.join(parts)} without {'them' if unused[1:] else 'it'}"
        )


def _require_bool(name: str, value: object) -> None:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {value!r}")

"""The options that choose and steer an algorithm, checked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from math import isqrt
from typing import Any, NamedTuple, TypedDict

from reffr import theory
from reffr.common.options import one_of, positive, probability, share, whole
from reffr.data.diagnostics import require_aligned
from reffr.data.training_set import MAX_ROWS, Choices, Columns, Training, too_many_rows
from reffr.data.weights import ClassWeight
from reffr.engine.classifiers import CLASSIFIERS
from reffr.engine.space import FAMILIES, Family
from reffr.errors import InputError
from reffr.learners.sample import Limits
from reffr.theory.table import Aggregator, Similarities

LEARNERS = ("compact", "vote")
FEWEST = "min-cvrc"  # A-CVR's rules, with the smallest cover in place of the greedy one
ALGORITHMS = (*LEARNERS, *CLASSIFIERS, FEWEST)
COLUMN_OPTIONS = ("categorical", "numeric", "ignore")
_WEIGHTS = ("class_weight", "sample_weight")
_LIMITS = ("max_rules", "max_conditions", "min_support")
_DECISIONS = ("class_weight", "threshold")  # these change predictions, and steer no search
LIMIT_NAMES = (*_LIMITS, "price")  # of the fields of `Limits`

MAX_WORK = 10**13  # rows² × attributes, since A-CVRC's time grows with that
# Our learners take about 20 s at their limits, even on a few rows of each class.
MAX_CLASSES, MAX_PAPER_CLASSES = {"vote": 100, "compact": 300}, 2000


class Keywords(TypedDict, total=False):
    """The keywords of `fit` that `Incremental` passes on."""

    rules: str | None
    price: float
    max_rules: int | None
    max_conditions: int | None
    min_support: int | None
    class_weight: ClassWeight
    threshold: float | None
    sample_weight: Any
    alpha: float | Fraction
    operators: str
    beta: float | Fraction
    delta: int
    seed: int
    categorical: Columns
    numeric: Columns
    ignore: Columns


class FitOptions(Keywords, total=False):
    algorithm: str
    similarity: Similarities | None
    aggregate: Aggregator | None


class Functions(NamedTuple):
    similarity: Similarities
    aggregate: Aggregator


@dataclass(frozen=True)
class Settings:
    """All the options of `fit`."""

    algorithm: str
    choices: Choices  # which columns and rows to use, and their weights
    limits: Limits
    family: Family
    beta: Fraction
    delta: int
    seed: int
    rules: str | None  # typed or printed rules, to be taken in place of a search
    threshold: float | None = None
    functions: Functions | None = None  # of a variant of the paper


def check_settings(options: Mapping[str, Any]) -> Settings:
    """Check every option of `fit`, given by name, and return them as `Settings`."""
    algorithm = one_of("algorithm", options["algorithm"], ALGORITHMS)
    price = positive("price", options["price"])
    ours = [name for name in (*_LIMITS, *_DECISIONS) if options[name] is not None]
    ours += ["price"] if price != 1 else []
    if ours and algorithm not in LEARNERS:
        raise InputError(f"{ours[0]} is for compact and vote, and not for {algorithm}")
    rules, conditions, support = (
        None if options[name] is None else whole(name, options[name], 1) for name in _LIMITS
    )
    chosen = {name: options[name] for name in (*COLUMN_OPTIONS, *_WEIGHTS)}
    settings = Settings(
        algorithm,
        Choices(**chosen, takes_weights=algorithm in LEARNERS, searches=options["rules"] is None),
        Limits(rules, conditions, support or 0, price),
        family(options["X"], options["operators"], options["alpha"]),
        share("beta", options["beta"], excluded=0),
        whole("delta", options["delta"], 0),
        whole("seed", options["seed"], 0),
        _check_rules(options["rules"], algorithm, ours),
        None if options["threshold"] is None else probability("threshold", options["threshold"]),
        functions(options["X"], options["similarity"], options["aggregate"], algorithm),
    )
    require_aligned({name: options[name] for name in ("X", "y", "sample_weight")})
    notes = tuple(_unused(settings))
    return replace(settings, choices=replace(settings.choices, notes=notes))


def _unused(settings: Settings) -> list[str]:
    """Return a note on each option that is not at its default, but has no effect."""
    changed = {"beta": float(settings.beta) != 0.01, "delta": settings.delta != 0}
    return [
        f"{name} is ignored: it is for bsrc and a-bsrc, and not for {settings.algorithm}"
        for name, is_changed in changed.items()
        if is_changed and settings.algorithm not in ("bsrc", "a-bsrc")
    ]


def _check_rules(rules: object, algorithm: str, given: list[str]) -> str | None:
    """Return the text of the rules, if any. `given` names the learners' options that are set."""
    if rules is None:
        return None
    if not isinstance(rules, str):
        raise InputError(f"rules must be text, such as str(model), not a {type(rules).__name__}")
    if algorithm not in LEARNERS:
        raise InputError(f"rules is for compact and vote: the cubes of {algorithm} cannot be typed")
    for name in given:
        if name not in _DECISIONS:
            raise InputError(f"{name} steers a search, and with rules nothing is searched")
    return rules


def require_size(training: Training, algorithm: str, rows: int = 0) -> None:
    """Refuse a table that would take too long to fit. `rows` overrides its number of rows."""
    classes, limit = len(training.classes), MAX_CLASSES.get(algorithm, MAX_PAPER_CLASSES)
    if classes > limit and algorithm in ALGORITHMS:
        raise InputError(
            f"{classes:,} classes are too many for {algorithm}: the limit is {limit:,}. "
            "Merge the rare ones, or if this is the wrong column, set target= (--target)"
        )
    rows, attributes = rows or len(training.labels), len(training.attributes)
    most = min(MAX_ROWS, isqrt(MAX_WORK // attributes))
    if rows > most:
        raise too_many_rows(f"{rows:,} rows of these columns are too many for {algorithm}", most)


def family(X: object, operators: object, alpha: object) -> Family:
    """Check the operators' name and α for the engine. A `theory.Table` X brings its own."""
    if isinstance(operators, theory.Operators):
        raise InputError(
            f"operators must be a name: {', '.join(FAMILIES)}. For others, use reffr.study.table"
        )
    given = Family(one_of("operators", operators, FAMILIES), share("alpha", alpha, excluded=1))
    if not isinstance(X, theory.Table):
        return given
    names = {own: name for name, own in theory.operators.FAMILIES.items()}
    if X.operators not in names:
        raise InputError(
            "the table has a custom set of operators, which the fast engine lacks. Use "
            "reffr.theory, as in theory.a_cvrc(table) or theory.a_cvr(table, row)"
        )
    own = Family(names[X.operators], X.alpha)
    if given.name not in ("lukasiewicz", own.name) or given.alpha not in (0, own.alpha):
        raise InputError("a theory.Table has its own alpha and operators: change them on the table")
    return own


def functions(X: object, similarity: Any, aggregate: Any, algorithm: str) -> Functions | None:
    """Check a user's similarity and aggregate, or a `theory.Table`'s. None means the paper's."""
    if isinstance(X, theory.Table):
        if similarity not in (None, X.similarity) or aggregate not in (None, X.aggregate):
            raise InputError(
                "a theory.Table has its own similarity and aggregate: change them there"
            )
        similarity, aggregate = X.similarity, X.aggregate
    similarity = theory.linear_similarity if similarity is None else similarity
    aggregate = min if aggregate is None else aggregate
    if similarity is theory.linear_similarity and aggregate is min:
        return None
    if not callable(aggregate):
        raise InputError(f"aggregate must be a function such as math.prod, not {aggregate!r}")
    if algorithm in (*LEARNERS, FEWEST):
        raise InputError(
            f"{algorithm} takes no similarity or aggregate, since it needs rules that are boxes. "
            "Choose one of the paper's classifiers, such as algorithm='a-cvrc'"
        )
    if algorithm in ("dvr", "gfrc") and aggregate is not min:
        raise InputError(
            f"{algorithm} treats each attribute on its own, so needs the aggregate min"
        )
    if isinstance(X, theory.Table):
        _require_plain_categories(X)
    return Functions(similarity, aggregate)


def _require_plain_categories(table: theory.Table) -> None:
    """Refuse a table whose similarity finds a category or a blank like anything but itself."""
    for a, column in enumerate(map(set, zip(*table.rows))):
        for u, v in product((u for u in column if not isinstance(u, Fraction)), column):
            if table.compare(a, u, v) != (u == v):
                raise InputError(
                    f"the similarity of {u!r} and {v} is {table.compare(a, u, v)}, but here a "
                    "category or a blank is like itself alone. Use reffr.theory on this table"
                )

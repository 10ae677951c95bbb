"""Trace an algorithm of `theory`: record its events, with the paper's quantities at each."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from reffr import theory
from reffr.common.display import count, show
from reffr.common.options import one_of, share, whole
from reffr.data.training_set import Columns
from reffr.errors import InputError
from reffr.study.steps import Step, Trace, number
from reffr.study.tables import exact_table, instance
from reffr.theory import Event, Table
from reffr.theory.reduction import Reduction
from reffr.theory.table import Value

# Each reduction's function, and its algorithm number in the paper.
_REDUCTIONS = {
    "dvr": (theory.dvr, "2.1"),
    "cvr": (theory.cvr, "3.1"),
    "a-cvr": (theory.a_cvr, "4.1"),
}
_EXTRACTIONS = {
    "A.1": theory.forward_extraction,
    "A.2": theory.lem2_extraction,
    "A.3": theory.vc_domle_extraction,
}
# Each classifier's reduction, and the algorithm number of its extraction.
_CLASSIFIERS = {
    "gfrc": (theory.dvr, "A.1"),
    "cvrc": (theory.cvr, "A.1"),
    "a-cvrc": (theory.a_cvr, "A.1"),
    "lem2": (theory.cvr, "A.2"),
    "a-lem2": (theory.a_cvr, "A.2"),
    "vc-domle": (theory.cvr, "A.3"),
    "a-vc-domle": (theory.a_cvr, "A.3"),
    "bsrc": (theory.cvr, "5.2"),
    "a-bsrc": (theory.a_cvr, "5.2"),
}
ALGORITHMS = (*_REDUCTIONS, *_CLASSIFIERS)
MAX_ROWS = 300  # for an extraction, which takes every row's reduct in fractions


def trace(
    data: Any,
    row: int = 0,
    *,
    labels: Any = None,
    algorithm: str = "a-cvr",
    alpha: float | Fraction | None = None,
    beta: float | Fraction = 0.01,
    delta: int = 0,
    seed: int = 0,
    categorical: Columns = (),
) -> Trace:
    """Run an algorithm of `reffr.theory`, and return each step under the paper's number for it.

    data: a `theory.Table`, a `Dataset`, or any table that `fit` takes, with `labels`
    algorithm: "dvr", "cvr" or "a-cvr" for the reduct of `row`, or a classifier for its extraction
    alpha: the paper's threshold α. By default it is that of a `theory.Table`, or else 0.
    beta, delta, seed, categorical: as for `fit`
    """
    one_of("algorithm", algorithm, ALGORITHMS)
    table, names = exact_table(data, labels, alpha, categorical)
    table = _memoised(table)
    if algorithm in _REDUCTIONS:
        return _trace_reduction(table, names, algorithm, instance(table, row))
    return _trace_extraction(table, names, algorithm, beta, delta, seed)


def _trace_reduction(table: Table, names: list[str], algorithm: str, x: int) -> Trace:
    search, numbered = _REDUCTIONS[algorithm]
    events: list[Event] = []
    reduct = search(table, x, events.append)
    Con_C = theory.consistence_degree(table, table.C, x)
    steps = tuple(_with_state(table, x, Con_C, event, algorithm) for event in events)
    subject = f"row {x}, of class {table.labels[x]}, where Con_C is {number(Con_C)}"
    title = f"{algorithm.upper()} (Algorithm {numbered}) on {subject}."
    vector = theory.discernibility_vector(table, x) if algorithm == "dvr" else ()
    labels = tuple(map(show, table.labels))
    run = Trace(algorithm, title, tuple(names), steps, reduct, labels, Con_C, vector)
    return replace(run, distances=_distances(table, x, search, events))


def _trace_extraction(
    table: Table, names: list[str], algorithm: str, beta: float | Fraction, delta: int, seed: int
) -> Trace:
    if len(table.U) > MAX_ROWS:
        raise InputError(f"an extraction is traced on at most {MAX_ROWS} rows: take a sample")
    search, numbered = _CLASSIFIERS[algorithm]
    events: list[Event] = []
    costs = []

    def reduction(table: Table, x: int) -> tuple[int, ...]:
        own: list[Event] = []
        reduct = search(table, x, own.append)
        costs.append(_distances(table, x, search, own) + len(table.U))  # the last for its cover
        return reduct

    if numbered in _EXTRACTIONS:
        induced = theory.induce(table, reduction)
        rules = _EXTRACTIONS[numbered](table, induced, events.append)
    else:
        batches = share("beta", beta, excluded=0), whole("delta", delta, 0), whole("seed", seed, 0)
        induced = rules = theory.batch_extraction(table, reduction, *batches, events.append)
    steps, kept = tuple(map(_with_ties, events)), tuple(rule.x for rule in rules)
    title = (
        f"{algorithm.upper()}'s extraction (Algorithm {numbered}) on {count(len(table.U), 'row')}."
    )
    items = {step.item for step in steps}
    named = {rule.x: rule for rule in induced if rule.x in items}
    covers = {x: theory.cover(table, rule) for x, rule in named.items()}
    labels = tuple(map(show, table.labels))
    run = Trace(algorithm, title, tuple(names), steps, kept, labels, rules=named, covers=covers)
    return replace(run, distances=sum(costs))


def _distances(table: Table, x: int, search: Reduction, events: list[Event]) -> int:
    """Count the distances from x to an enemy that a reduction needs, as in Section IV.B."""
    enemies = read = theory.enemies(table, x)
    added = [event for event in events if event.action == "add"]
    backward = sum(event.action in ("keep", "drop") for event in events)
    total = (1 + backward) * len(enemies)  # the 1 is for Con_C
    if search is theory.dvr:
        return total + len(table.C) * len(enemies)  # the discernibility vector
    for event in added:
        if search is theory.a_cvr:
            read &= theory.key_set(table, event.held[:-1], x)
        total += len(event.scores) * len(read)  # for each candidate
    return total


def _with_ties(event: Event) -> Step:
    """Convert an event to a `Step` that lists the candidates that tied with the chosen one."""
    best = None if event.item is None else event.scores.get(event.item)
    ties = tuple(k for k, score in event.scores.items() if score == best and k != event.item)
    return Step(**vars(event), ties=ties)


def _with_state(table: Table, x: int, Con_C: Fraction, event: Event, algorithm: str) -> Step:
    """Convert a reduction's event to a `Step` with the paper's quantities for row x after it."""
    key = theory.key_set(table, event.held, x)
    Con_B = theory.consistence_degree(table, event.held, x)
    enemies = theory.enemies(table, x)
    distances = {y: theory.distance(table, event.held, x, y) for y in sorted(enemies)}
    step = replace(
        _with_ties(event),
        consistence=Con_B,
        key=key,
        discernible=enemies - key,
        distances=distances,
    )
    if event.action != "add":
        return step
    B, own = event.held[:-1], {a: Fraction(score) for a, score in event.scores.items()}
    if algorithm == "cvr":
        sig1 = own
    else:
        sig1 = {a: theory.significance_degree(table, a, B, x) for a in own}
    if algorithm == "a-cvr":
        sig2 = own
    else:
        KEY = theory.key_set(table, B, x)
        sig2 = {a: theory.relative_significance_degree(table, a, B, x, KEY, Con_C) for a in own}
    return replace(step, sig1=sig1, sig2=sig2)


def _memoised(table: Table) -> Table:
    """Return the table with its similarity function memoised.

    Fractions are slow to hash, so the key is a cell's `id`, which is valid while the table lives.
    """
    known: dict[tuple[int, int, int], Fraction] = {}

    def similarity(a: int, u: Value, v: Value) -> Fraction:
        if (key := (a, id(u), id(v))) not in known:
            known[key] = table.compare(a, u, v)
        return known[key]

    return replace(table, similarity=[partial(similarity, a) for a in table.C])

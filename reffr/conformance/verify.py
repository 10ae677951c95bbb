"""`verify`: judge the results that a program wrote for its author's own data."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.display import count, list_briefly, show
from reffr.common.options import share
from reffr.conformance.oracle.answers import (
    ALL_PARTS,
    PAPER_PARTS,
    TABLE_PARTS,
    Attributes,
    Naming,
    RawAnswer,
    as_attributes,
    parse_answer,
)
from reffr.conformance.oracle.approximations import UNIT
from reffr.conformance.oracle.comparison import Submission, approximations, compare_table_parts
from reffr.conformance.oracle.exact_table import ExactTable
from reffr.conformance.oracle.judge import Judge
from reffr.conformance.oracle.operators import weight_table
from reffr.conformance.oracle.options import (
    Aggregator,
    CheckOptions,
    Similarity,
    parse_options,
    refuse_unused_options,
)
from reffr.conformance.oracle.variant_judge import judge_for
from reffr.conformance.oracle.verdict import VERDICTS, Verdict, outcome
from reffr.conformance.results import METADATA, attribute_sets, first_index, read_results
from reffr.data.cells.spelling import fold
from reffr.data.from_memory import as_dataset
from reffr.data.training_set import Columns, Training, as_given
from reffr.errors import InputError
from reffr.files.reader import read
from reffr.theory import Table

_SHOWN = 10  # witnesses printed for each verdict
# Limits on rows² × attributes. The approximations hold that many similarities in memory, and a
# table reduct needs them again for each attribute at each step.
_MAX_PAPER_WORK, _MAX_SIMILARITIES, _MAX_SEARCH_WORK = 2e11, 4e7, 3e8
_MAX_VARIANT_WORK = 1e10  # on rows² × attributes², since a reduct may keep nearly every attribute


@dataclass(frozen=True, repr=False)
class VerifyReport:
    """The outcome of `verify`. Row numbers start at `index_base`.

    checked: which answers the results held
    failed, undecided: those found wrong, and those on which a search gave up. `ok` needs neither
    counts: how many rows got each verdict
    findings: (row, verdict, witness) for each row that is not identical to ours. A *witness* is
        a text that says why, in a way that can be checked by hand.
    rules: the verdict on the rule set and its witness, if there was a rule set
    whole_table: the verdict and a witness, for lower, upper, dependency and table_reduct
    """

    ok: bool
    strictness: str
    alpha: float
    index_base: int
    checked: tuple[str, ...]
    notes: tuple[str, ...]
    counts: dict[str, int]
    findings: tuple[tuple[int, str, str], ...]
    rules: tuple[str, str] | None
    whole_table: tuple[str, str] | None = None
    failed: tuple[str, ...] = ()
    undecided: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        """Return the report as text, with the failures first."""
        word = "FAILED" if self.failed else "UNDECIDED" if self.undecided else "passed"
        title = (
            f"{word}: {list_briefly(self.failed or self.undecided or self.checked)} at strictness "
            f"{self.strictness}, with alpha {show(self.alpha)} and indices from {self.index_base}"
        )
        parts = [(verdict, self._rows(verdict)) for verdict in self.counts]
        if self.rules:
            verdict, witness = self.rules
            parts.append((verdict, [f"rule set: {VERDICTS[verdict]}{witness and ': '}{witness}"]))
        if self.whole_table and self.whole_table[1]:
            parts.append((self.whole_table[0], [self.whole_table[1]]))
        parts.sort(
            key=lambda part: (outcome(self.strictness, part[0]) == "right", part[0] != "wrong")
        )
        lines = [title, *(line for _, own in parts for line in own), *self.notes]
        return "\n".join(map(show, lines))

    def _rows(self, verdict: str) -> list[str]:
        """Return the lines that say how many rows got a verdict, with the first few witnesses."""
        if not self.counts[verdict]:
            return []
        is_valid = verdict == "tie-break" and self.strictness == "valid"
        meaning = "another valid reduct" if is_valid else VERDICTS[verdict]
        found = [f"row {x}: {witness}" for x, v, witness in self.findings if v == verdict]
        more = [f"and {len(found) - _SHOWN} more"] * (len(found) > _SHOWN)
        witnesses = [f"           {line}" for line in found[:_SHOWN] + more]
        return [f"{self.counts[verdict]:>7}  {meaning}", *witnesses]


def verify(
    data: Any,
    results: Any,
    *,
    labels: Any = None,
    strictness: str = "algorithm",
    algorithm: str = "cvr",
    extraction: str = "forward",
    beta: float | Fraction = 0.01,
    delta: int = 0,
    alpha: float | Fraction = 0,
    tolerance: float = 1e-9,
    index_base: int | None = None,
    categorical: Columns = (),
    t_norm: str | None = None,
    implicator: str | None = None,
    aggregate: Aggregator = "minimum",
    robust: bool = False,
    similarity: Similarity | Sequence[Callable[[Any, Any], Any]] = "linear",
    ddof: int = 1,
    weights: Callable[[int], Iterable[Any]] | Sequence[Sequence[float]] | str | None = None,
    among: str = "all",
    min_gain: float = 0,
    scales: bool = True,
) -> VerifyReport:
    """Judge a program's results for a table, which is min-max scaled in exact arithmetic.

    data: the path of a file, a `Dataset`, or any table that `fit` takes, with `labels`
    results: a JSON or CSV file, a list of reducts, or a dict of any answers that `check`
        takes. With a table_reduct, a relation must be a function, as it is for `check`
    strictness: "valid" for any reduct, "algorithm" for one that the algorithm reaches under some
        tie-break, or "identical" for ours alone
    algorithm: what the program says it is: "cvr", "a-cvr" or "dvr"
    extraction: for rules, "forward" (A.1), "lem2" (A.2), "vc-domle" (A.3) or "batch" (5.2)
    beta, delta: with "batch", the share of the remaining rows in a batch, and the cover degree that
        a rule must exceed. Any shuffle of the rows is allowed
    alpha, categorical: the α that the program used, and the columns that it took as categories
    tolerance: how far rounding may have moved a distance or a consistence degree
    index_base: 0 or 1. By default 0, unless the attribute indices can only be from 1
    scales: whether the program min-max scales. If not, the values are taken as they are

    `check` explains `t_norm`, `implicator`, `aggregate`, `robust`, `similarity`, `ddof`, `weights`,
    `among` and `min_gain`. Here `similarity` may also be a list with one function for each column.
    """
    exact_alpha = share("alpha", alpha, excluded=1)
    if isinstance(data, Table):
        raise InputError("verify scales its table, so pass a theory.Table's rows and labels apart")
    data = read(data) if isinstance(data, str | os.PathLike) else data
    training = as_given(as_dataset(data, labels), categorical)
    names = [attribute.name for attribute in training.attributes]
    parts = read_results(results, names)
    options = parse_options(
        parts=tuple(part for part in ALL_PARTS if part in parts),
        strictness=strictness,
        algorithm=algorithm,
        extraction=extraction,
        beta=beta,
        delta=delta,
        tolerance=tolerance,
        t_norm=t_norm,
        implicator=implicator,
        aggregate=aggregate,
        robust=robust,
        similarity=similarity,
        ddof=ddof,
        weights=weights,
        among=among,
        min_gain=min_gain,
        scales=scales,
    )
    refuse_unused_options(options, {"t_norm": t_norm, "implicator": implicator})
    _require_judgeable(training, options)
    if weights is not None:
        options = _with_weights(options, weights, len(training.labels))
    _require_same_alpha(parts, exact_alpha)
    base = _index_base(parts, len(names), index_base)
    answer = parse_answer(parts, len(training.labels), names, base or 0)

    table = ExactTable(_scaled_where_exact(training), exact_alpha)
    judge_type = judge_for if options.has_any(PAPER_PARTS) else Judge
    judge = judge_type(table, options, _naming(table, parts, base or 0), may_round=True)
    rows = judge.rows(answer) if answer.reducts or answer.consistence else {}
    rules = None if answer.rules is None else judge.rules(answer)
    whole = _judge_table_parts(judge, training, parts) if options.has_any(TABLE_PARTS) else None
    return _report(judge, parts, rows, rules, whole, is_base_known=base is not None)


def _require_judgeable(training: Training, options: CheckOptions) -> None:
    """Refuse a table that is too large, or that has a column for which an option has no meaning."""
    rows, width = len(training.labels), len(training.attributes)
    max_pairs = _MAX_PAPER_WORK / width
    if options.is_variant:
        max_pairs = _MAX_VARIANT_WORK / width**2
    if options.has_any(TABLE_PARTS):
        by_memory = _MAX_SIMILARITIES / (width + len(training.classes))
        max_pairs = min(max_pairs, by_memory) if options.has_any(PAPER_PARTS) else by_memory
    if "table_reduct" in options.parts:
        max_pairs = min(max_pairs, _MAX_SEARCH_WORK / (width + len(training.classes)) / width)
    if rows**2 > max_pairs:
        raise InputError(
            f"{rows} rows are too many to judge {list_briefly(options.parts)} on "
            f"{count(width, 'attribute')}: run your program on at most {int(max_pairs**0.5)} rows"
        )
    for attribute, column in zip(training.attributes, training.values):
        is_numeric = attribute.has_order and not np.isnan(column).any()
        if not is_numeric and (options.similarity == "sigma" or not options.scales):
            raise InputError(
                f"{attribute.name} has categories or missing values, but the similarity sigma and "
                "scales=False (--no-scales) need numbers"
            )
        is_function = not isinstance(options.similarity, str)
        if not is_numeric and is_function and options.has_any(TABLE_PARTS):
            raise InputError(
                f"{attribute.name} has categories or missing values, so the answers on the whole "
                "table cannot be judged on a similarity function. Give your relation instead"
            )
        if not options.scales and options.has_any(PAPER_PARTS) and np.ptp(column) not in (0, 1):
            raise InputError(
                f"{attribute.name} does not span 0 to 1, but the paper's answers are judged on a "
                "scaled table. Scale it, and run your program again"
            )


def _with_weights(options: CheckOptions, weights: Any, rows: int) -> CheckOptions:
    """Return the options with OWA weights for as many values as a table of `rows` rows needs."""
    lists = weight_table(weights, max(rows, 2))
    if len(lists) < rows:
        raise InputError(f"the weights end at {len(lists)} values, but the table has {rows} rows")
    return replace(options, weights=lists)


def _scaled_where_exact(training: Training) -> Training:
    """Scale the columns that are exact in binary before and after, as those of `check` are.

    `ExactTable` reads a float as its shortest decimal, which could break a tie in such a column.
    """

    def scaled(column: Floats) -> Floats:
        span = np.ptp(column)
        if not 0 < span < UNIT or np.frexp(span)[0] != 0.5 or (column * UNIT**2 % 1).any():
            return column
        moved = (column - column.min()) / span
        return column if (moved * UNIT % 1).any() else moved

    columns = zip(training.attributes, training.values)
    values = [scaled(v) if a.has_order else v for a, v in columns]
    return replace(training, values=values)


def _judge_table_parts(judge: Judge, training: Training, parts: Mapping[str, Any]) -> Verdict:
    """Return the verdict on the approximations, the dependency degree and the table's reduct."""
    table, options, given = judge.table, judge.options, dict(parts)
    unscaled = np.transpose(training.values)

    def relation_on(B: Attributes) -> RawAnswer:
        columns = unscaled[:, list(B)]
        return {"relation": parts["relation"](columns, table.labels.copy(), float(table.alpha))}

    if callable(parts.get("relation")):
        given.update(relation_on(tuple(range(len(table.names)))))
    elif {"relation", "table_reduct"} <= parts.keys():
        raise InputError(
            "to judge a table_reduct on your own relation, give that as a Python function"
        )
    if "table_reduct" in parts:
        R = as_attributes(parts["table_reduct"], "table_reduct", table.names, judge.naming.base)
        given["table_reduct"] = R
    values = table.scaled.T if options.scales else unscaled
    submission = Submission(values, table.labels, table.alpha, given, relation_on)
    return compare_table_parts(approximations(submission, options), given, judge.naming)


def _require_same_alpha(parts: Mapping[str, Any], alpha: Fraction) -> None:
    if "alpha" in parts and fold(parts["alpha"]) != fold(float(alpha)):
        raise InputError(
            f"the results are for alpha {parts['alpha']}: pass alpha= (--alpha) to match"
        )


def _index_base(parts: Mapping[str, Any], attributes: int, given: int | None) -> int | None:
    """Return the first index: the given one, or else what the results show, or else None."""
    if given not in (None, 0, 1):
        raise InputError(f"index_base must be 0 or 1, not {given!r}")
    shown_base = first_index(parts, attributes)  # always called, to refuse malformed reducts
    return shown_base if given is None else given


def _uses_names(parts: Mapping[str, Any]) -> bool:
    return any(isinstance(a, str) for B in attribute_sets(parts) for a in B)


def _naming(table: ExactTable, parts: Mapping[str, Any], base: int) -> Naming:
    """Name attributes as the results do. Beside an index, add the column's name if it has one."""
    if _uses_names(parts):
        return Naming(table.names, base)
    named = table.training.schema.named
    numbered = enumerate(table.names, base)
    return Naming([f"{a} ({name})" if named else str(a) for a, name in numbered], base)


def _report(
    judge: Judge,
    parts: Mapping[str, Any],
    rows: dict[int, Verdict],
    rules: Verdict | None,
    whole: Verdict | None,
    is_base_known: bool,
) -> VerifyReport:
    """Build the report from the verdicts on the rows, any rule set and the whole table."""
    strictness, base = judge.options.strictness, judge.naming.base
    kinds = [verdict.kind for verdict in rows.values()]
    notes = [f"ignored the field {key!r}" for key in parts if key not in (*ALL_PARTS, *METADATA)]
    notes += whole.notes if whole else ()
    is_wrong = whole is not None and whole.kind == "wrong"
    if whole and base and whole.part in ("lower", "upper"):
        notes.append("in the approximations, rows and classes count from 0")
    may_be_base = "wrong" in kinds or (is_wrong and "table_reduct" in parts)
    if may_be_base and not is_base_known and not _uses_names(parts):
        notes.append(
            "no index shows its base: if they count from 1, set index_base= (--index-base)"
        )
    findings = sorted(
        (x + base, v.kind, v.witness) for x, v in rows.items() if v.kind != "identical"
    )
    outcomes = {(v.part or "reducts", outcome(strictness, v.kind)) for v in rows.values()}
    outcomes |= {("rules", outcome(strictness, rules.kind))} if rules else set()
    outcomes |= {(whole.part or "", whole.kind)} if whole else set()
    failed = tuple(part for part in ALL_PARTS if (part, "wrong") in outcomes)
    undecided = tuple(part for part in ALL_PARTS if (part, "undecided") in outcomes)
    return VerifyReport(
        ok=not failed and not undecided,
        failed=failed,
        undecided=undecided,
        strictness=strictness,
        alpha=float(judge.table.alpha),
        index_base=base,
        checked=judge.options.parts,
        notes=tuple(notes),
        counts={kind: kinds.count(kind) for kind in VERDICTS},
        findings=tuple(findings),
        rules=(rules.kind, rules.witness) if rules else None,
        whole_table=(whole.kind, whole.witness) if whole else None,
    )

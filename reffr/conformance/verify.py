"""`verify`: judge the results that a program wrote for its author's own data."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from reffr.common.display import list_briefly, show
from reffr.common.options import share
from reffr.conformance.oracle.answers import PAPER_PARTS, Naming, parse_answer
from reffr.conformance.oracle.exact_table import ExactTable
from reffr.conformance.oracle.judge import Judge
from reffr.conformance.oracle.options import parse_options
from reffr.conformance.oracle.verdict import VERDICTS, Verdict, accepts
from reffr.conformance.results import METADATA, first_index, read_results
from reffr.data.cells.spelling import fold
from reffr.data.from_memory import as_dataset
from reffr.data.training_set import Columns, as_given
from reffr.errors import InputError
from reffr.theory import Table

_SHOWN = 10  # witnesses printed for each verdict


@dataclass(frozen=True, repr=False)
class VerifyReport:
    """The outcome of `verify`. Row numbers start at `index_base`.

    checked: which of reducts, consistence and rules the results held
    counts: how many rows got each verdict
    findings: (row, verdict, witness) for each row that is not identical to ours. A *witness* is
        a text that says why, in a way that can be checked by hand.
    rules: the verdict on the rule set and its witness, if there was a rule set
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

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        """Return the report as text, with the failures first."""
        title = (
            f"{'passed' if self.ok else 'FAILED'}: {list_briefly(self.checked)} at strictness "
            f"{self.strictness}, with alpha {show(self.alpha)} and indices from {self.index_base}"
        )
        parts = [(verdict, self._rows(verdict)) for verdict in self.counts]
        if self.rules:
            verdict, witness = self.rules
            parts.append((verdict, [f"rule set: {VERDICTS[verdict]}{witness and ': '}{witness}"]))
        parts.sort(key=lambda part: (accepts(self.strictness, part[0]), part[0] != "wrong"))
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
    alpha: float | Fraction = 0,
    tolerance: float = 1e-9,
    index_base: int | None = None,
    categorical: Columns = (),
) -> VerifyReport:
    """Judge a program's results for a table, which is min-max scaled in exact arithmetic.

    data: a `Dataset`, or any table that `fit` takes, with `labels`
    results: a JSON or CSV file, a list of reducts, or a dict of reducts, consistence and rules
    strictness: "valid" for any reduct, "algorithm" for one that the algorithm reaches under some
        tie-break, or "identical" for ours alone
    algorithm: what the program says it is: "cvr", "a-cvr" or "dvr"
    extraction: what made its rules: "forward" (A.1), "lem2" (A.2) or "vc-domle" (A.3)
    alpha, categorical: the α that the program used, and the columns that it took as categories
    tolerance: how far rounding may have moved a distance or a consistence degree
    index_base: 0 or 1. By default 0, unless the attribute indices can only be from 1
    """
    options = parse_options(
        strictness=strictness, algorithm=algorithm, extraction=extraction, tolerance=tolerance
    )
    exact_alpha = share("alpha", alpha, excluded=1)
    if isinstance(data, Table):
        raise InputError("verify scales its table, so pass a theory.Table's rows and labels apart")
    table = ExactTable(as_given(as_dataset(data, labels), categorical), exact_alpha)
    parts = read_results(results, table.names)
    _require_same_alpha(parts, exact_alpha)
    base = _index_base(parts, len(table.names), index_base)
    answer = parse_answer(parts, len(table.labels), table.names, base or 0)

    judge = Judge(table, options, _naming(table, parts, base or 0), may_round=True)
    rows = judge.rows(answer) if answer.reducts or answer.consistence else {}
    rules = None if answer.rules is None else judge.rules(answer)
    return _report(judge, parts, rows, rules, is_base_known=base is not None)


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
    return any(isinstance(a, str) for B in parts.get("reducts", ()) for a in B)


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
    is_base_known: bool,
) -> VerifyReport:
    """Build the report from the verdicts on the rows and on any rule set."""
    strictness, base = judge.options.strictness, judge.naming.base
    kinds = [verdict.kind for verdict in rows.values()]
    notes = [f"ignored the field {key!r}" for key in parts if key not in (*PAPER_PARTS, *METADATA)]
    if "wrong" in kinds and not is_base_known and not _uses_names(parts):
        notes.append(
            "no index shows its base: if they count from 1, set index_base= (--index-base)"
        )
    findings = sorted(
        (x + base, v.kind, v.witness) for x, v in rows.items() if v.kind != "identical"
    )
    all_kinds = [*kinds, rules.kind] if rules else kinds
    return VerifyReport(
        ok=all(accepts(strictness, kind) for kind in all_kinds),
        strictness=strictness,
        alpha=float(judge.table.alpha),
        index_base=base,
        checked=tuple(part for part in PAPER_PARTS if part in parts),
        notes=tuple(notes),
        counts={kind: kinds.count(kind) for kind in VERDICTS},
        findings=tuple(findings),
        rules=(rules.kind, rules.witness) if rules else None,
    )

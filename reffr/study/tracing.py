"""Traces: the events of an algorithm in `theory`, with the paper's quantities at each."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from reffr import theory
from reffr.data.display import count, html_table, listed, shown
from reffr.data.options import one_of, share, whole
from reffr.data.training import Columns
from reffr.errors import InputError
from reffr.study.tables import exact_table, instance
from reffr.theory import Event, Table
from reffr.theory.table import Value, as_degree

_REDUCTIONS = {
    "dvr": (theory.dvr, "2.1"),
    "cvr": (theory.cvr, "3.1"),
    "a-cvr": (theory.a_cvr, "4.1"),
}
_EXTRACTIONS = {
    "cvrc": (theory.forward_extraction, "A.1"),
    "lem2": (theory.lem2_extraction, "A.2"),
    "vc-domle": (theory.vc_domle_extraction, "A.3"),
}
ALGORITHMS = (
    *_REDUCTIONS,
    "gfrc",
    *(a + name for name in (*_EXTRACTIONS, "bsrc") for a in ("", "a-")),
)
MOST_ROWS = 300  # for an extraction, which takes every row's reduct in fractions


@dataclass(frozen=True)
class Step(Event):
    """An event and, in a reduction, the state that it leaves.

    ties: the candidates that scored as well as the one added
    sig1, sig2: of each candidate, before the one added joined B
    """

    ties: tuple[int, ...] = ()
    consistence: Fraction | None = None
    discernible: frozenset[int] = frozenset()
    key: frozenset[int] = frozenset()
    sig1: Mapping[int, Fraction] = field(default_factory=dict)
    sig2: Mapping[int, Fraction] = field(default_factory=dict)


@dataclass(frozen=True, repr=False)
class Trace:
    """An algorithm's run. `result` is the reduct, or the rows whose rules are kept."""

    algorithm: str
    title: str
    names: tuple[str, ...]  # of the attributes
    steps: tuple[Step, ...]
    result: tuple[int, ...]

    def __repr__(self) -> str:
        lines = [self.title]
        for step in self.steps:
            fields = self._fields(step)
            lines.append(f"{fields.pop('step')}: {fields.pop('action')}")
            lines += [f"  {head:<8}{text}" for head, text in fields.items()]
        return "\n".join(map(shown, [*lines, self._outcome]))

    def _repr_html_(self) -> str:
        rows = list(map(self._fields, self.steps))
        heads = list(
            dict.fromkeys(head for row in sorted(rows, key=len, reverse=True) for head in row)
        )
        return html_table(
            f"{self.title} {self._outcome}", heads, ([r.get(h, "") for h in heads] for r in rows)
        )

    @property
    def _outcome(self) -> str:
        if self.algorithm in _REDUCTIONS:
            return f"The reduct is {_set(self.names[a] for a in sorted(self.result))}."
        return (
            f"It keeps {count(len(self.result), 'rule')}, of rows {listed(self.result) or 'none'}."
        )

    def _fields(self, step: Step) -> dict[str, str]:
        reducing = self.algorithm in _REDUCTIONS

        def name(item: int, long: bool = False) -> str:
            return self.names[item] if reducing else f"row {item}'s rule" if long else f"row {item}"

        def scores(values: Mapping[int, Fraction | int]) -> str:
            order = values if reducing else sorted(values, key=lambda x: -values[x])
            return listed(
                (f"{name(k)}: {_number(values[k])}" for k in order), 200 if reducing else 6
            )

        action = step.action if step.item is None else f"{step.action} {name(step.item, long=True)}"
        if step.ties:
            others = listed(map(name, step.ties), 6)
            action += f", which ties with {'' if reducing else 'that of '}{others}"
        if reducing and step.item is not None and step.action != "add":
            action += f", as Con without it is {_number(step.scores[step.item])}"
        fields = {"step": f"Step {step.step}", "action": action}
        if step.action == "add" and (not reducing or self.algorithm == "dvr"):
            fields["counts" if reducing else "covers"] = scores(step.scores)
        if step.sig1:
            fields |= {"Sig₁": scores(step.sig1), "Sig₂": scores(step.sig2)}
        if step.consistence is None:
            return fields | {"batch" if step.action == "sample" else "rules": _set(step.held)}
        if step.action != "keep":
            fields |= {"B": _set(map(name, step.held)), "Con": _number(step.consistence)}
            fields |= {"Dis": _set(sorted(step.discernible)), "KEY": _set(sorted(step.key))}
        return fields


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
    """
    one_of("algorithm", algorithm, ALGORITHMS)
    table, names = exact_table(data, labels, alpha, categorical)
    table, events = _remembering(table), list[Event]()
    if algorithm in _REDUCTIONS:
        search, number = _REDUCTIONS[algorithm]
        result = search(table, x := instance(table, row), events.append)
        Con_C = theory.consistence_degree(table, table.C, x)
        subject = f"row {x}, of class {table.labels[x]}, where Con_C is {_number(Con_C)}"
        steps = [_with_state(table, x, Con_C, event, algorithm) for event in events]
    else:
        if len(table.U) > MOST_ROWS:
            raise InputError(f"an extraction is traced on at most {MOST_ROWS} rows: take a sample")
        reduction = (
            theory.dvr
            if algorithm == "gfrc"
            else theory.a_cvr
            if algorithm[0] == "a"
            else theory.cvr
        )
        if algorithm.endswith("bsrc"):
            options = (
                share("beta", beta, excluded=0),
                whole("delta", delta, 0),
                whole("seed", seed, 0),
            )
            rules, number = (
                theory.batch_extraction(table, reduction, *options, events.append),
                "5.2",
            )
        else:
            extraction, number = _EXTRACTIONS[algorithm.removeprefix("a-").replace("gfrc", "cvrc")]
            rules = extraction(table, theory.induce(table, reduction), events.append)
        result, subject = tuple(rule.x for rule in rules), count(len(table.U), "row")
        steps = list(map(_with_ties, events))
    what = algorithm.upper() + ("" if algorithm in _REDUCTIONS else "'s extraction")
    title = f"{what} (Algorithm {number}) on {subject}."
    return Trace(algorithm, title, tuple(names), tuple(steps), result)


def _with_ties(event: Event) -> Step:
    best = None if event.item is None else event.scores.get(event.item)
    return Step(
        **vars(event),
        ties=tuple(k for k, v in event.scores.items() if v == best and k != event.item),
    )


def _with_state(table: Table, x: int, Con_C: Fraction, event: Event, algorithm: str) -> Step:
    key = theory.key_set(table, event.held, x)
    Con_B = theory.consistence_degree(table, event.held, x)
    step = replace(
        _with_ties(event), consistence=Con_B, key=key, discernible=theory.enemies(table, x) - key
    )
    if event.action != "add":
        return step
    B, own = event.held[:-1], {a: Fraction(score) for a, score in event.scores.items()}
    sig1 = sig2 = own
    if algorithm != "cvr":
        sig1 = {a: theory.significance_degree(table, a, B, x) for a in own}
    if algorithm != "a-cvr":
        KEY = theory.key_set(table, B, x)
        sig2 = {a: theory.relative_significance_degree(table, a, B, x, KEY, Con_C) for a in own}
    return replace(step, sig1=sig1, sig2=sig2)


def _remembering(table: Table) -> Table:
    """With each similarity computed once. Cells go by identity, as fractions are slow to hash."""
    known: dict[tuple[int, int], Fraction] = {}

    def similarity(u: Value, v: Value) -> Fraction:
        if (pair := (id(u), id(v))) not in known:
            known[pair] = as_degree(table.similarity(u, v), "the similarity")
        return known[pair]

    return replace(table, similarity=similarity)


def _set(items: Iterable[object]) -> str:
    return f"{{{listed(items)}}}"


def _number(value: Fraction | int) -> str:
    return str(value) if value.denominator <= 1000 else f"≈{float(value):.6g}"

"""A `Trace` and its steps, and how they print."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from reffr.common.display import count, html_table, list_briefly, show
from reffr.theory import Event, Rule

Fields = dict[str, str]  # a step's printed text, by heading


@dataclass(frozen=True)
class Step(Event):
    """An event of an algorithm and, in a reduction, the state after it.

    ties: the candidates that scored as well as the one added
    sig1, sig2: each candidate's Sig₁ and Sig₂, before the chosen one joined B
    distances: each enemy's distance from the row, on B
    """

    ties: tuple[int, ...] = ()
    consistence: Fraction | None = None
    discernible: frozenset[int] = frozenset()
    key: frozenset[int] = frozenset()
    sig1: Mapping[int, Fraction] = field(default_factory=dict)
    sig2: Mapping[int, Fraction] = field(default_factory=dict)
    distances: Mapping[int, Fraction] = field(default_factory=dict)


@dataclass(frozen=True, repr=False)
class Trace:
    """An algorithm's run. `result` is the reduct, or the rows whose rules are kept.

    consistence: in a reduction, the row's Con_C
    vector: in DVR, the discernibility vector: for each row, the attributes that discern it
    rules, covers: in an extraction, each rule that a step names and the rows that it covers,
        keyed by the rule's own row
    distances: how many distances between two rows the run needs, each on some attributes
    """

    algorithm: str
    title: str
    names: tuple[str, ...]  # the attributes' names
    steps: tuple[Step, ...]
    result: tuple[int, ...]
    labels: tuple[str, ...] = ()  # the rows' labels
    consistence: Fraction | None = None
    vector: tuple[frozenset[int], ...] = ()
    rules: Mapping[int, Rule] = field(default_factory=dict)
    covers: Mapping[int, frozenset[int]] = field(default_factory=dict)
    distances: int = 0

    def __repr__(self) -> str:
        lines = [self.title]
        for fields in map(self._fields, self.steps):
            lines.append(f"{fields.pop('step')}: {fields.pop('action')}")
            lines += [f"  {head:<8}{text}" for head, text in fields.items()]
        return "\n".join(map(show, [*lines, self._cost, self._outcome]))

    def _repr_html_(self) -> str:
        steps = list(map(self._fields, self.steps))
        fullest_first = sorted(steps, key=len, reverse=True)
        heads = list(dict.fromkeys(head for fields in fullest_first for head in fields))
        rows = ([fields.get(head, "") for head in heads] for fields in steps)
        return html_table(f"{self.title} {self._cost} {self._outcome}", heads, rows)

    @property
    def _is_reduction(self) -> bool:
        return self.algorithm in ("dvr", "cvr", "a-cvr")

    @property
    def _cost(self) -> str:
        return f"The run needs {count(self.distances, 'distance')}."

    @property
    def _outcome(self) -> str:
        if self._is_reduction:
            return f"The reduct is {_set(self.names[a] for a in sorted(self.result))}."
        rows = list_briefly(self.result) or "none"
        return f"It keeps {count(len(self.result), 'rule')}, of rows {rows}."

    @property
    def _vector(self) -> str:
        """The discernibility vector as text. If long, its smallest entries, which give the core."""
        entries, most = [(y, c) for y, c in enumerate(self.vector) if c], 8
        if len(entries) > most:
            entries.sort(key=lambda entry: len(entry[1]))
        texts = (f"row {y}: {_set(self.names[a] for a in sorted(c))}" for y, c in entries)
        return list_briefly(texts, most)

    def _fields(self, step: Step) -> Fields:
        fields = self._reduction_fields(step) if self._is_reduction else _extraction_fields(step)
        return {"step": f"Step {step.step}", **fields}

    def _reduction_fields(self, step: Step) -> Fields:
        def scores(values: Mapping[int, Fraction | int]) -> str:
            return list_briefly((f"{self.names[a]}: {number(v)}" for a, v in values.items()), 200)

        action = step.action if step.item is None else f"{step.action} {self.names[step.item]}"
        if step.ties:
            action += f", which ties with {list_briefly((self.names[a] for a in step.ties), 6)}"
        if step.item is not None and step.action != "add":
            action += f", as Con without it is {number(step.scores[step.item])}"
        fields = {"action": action}
        if step.action == "start" and any(self.vector):
            fields["vector"] = self._vector
        if step.action == "add" and self.algorithm == "dvr":
            fields["counts"] = scores(step.scores)
        if step.sig1:
            fields |= {"Sig₁": scores(step.sig1), "Sig₂": scores(step.sig2)}
        if step.action != "keep" and step.consistence is not None:
            fields |= {"B": _set(self.names[a] for a in step.held), "Con": number(step.consistence)}
            fields |= {"Dis": _set(sorted(step.discernible)), "KEY": _set(sorted(step.key))}
        return fields


def number(value: Fraction | int) -> str:
    """Format a value as a fraction if that is short, and otherwise to six digits."""
    return str(value) if value.denominator <= 1000 else f"≈{float(value):.6g}"


def _extraction_fields(step: Step) -> Fields:
    action = step.action if step.item is None else f"{step.action} row {step.item}'s rule"
    if step.ties:
        action += f", which ties with that of {list_briefly((f'row {x}' for x in step.ties), 6)}"
    fields = {"action": action}
    if step.action == "add":
        best_first = sorted(step.scores, key=lambda x: -step.scores[x])
        fields["covers"] = list_briefly(
            (f"row {x}: {number(step.scores[x])}" for x in best_first), 6
        )
    return fields | {"batch" if step.action == "sample" else "rules": _set(step.held)}


def _set(items: Iterable[object]) -> str:
    return f"{{{list_briefly(items)}}}"

"""The outcome of `check`."""

from dataclasses import dataclass

from reffr.common.display import count, list_briefly, show, text_table

_ROWS_SHOWN = 12


@dataclass(frozen=True, repr=False)
class CheckReport:
    """The outcome of `check`. After a failure it holds the smallest failing table found.

    kind: "wrong answer", "malformed answer", "crash", "hang" or "stray output"
    witness: what is wrong, in a form that can be checked by hand
    stderr: the end of the program's standard error, or the function's traceback
    hint: a likely cause, if one explains this table and many more
    without: if it fails only on degenerate tables, the kinds to leave out for a pass
    notes: what else there is to say, after a pass or a failure
    """

    ok: bool
    strictness: str
    seed: int
    tables: int  # that passed
    checked: tuple[str, ...]
    kind: str | None = None
    witness: str = ""
    values: list[list[float]] | None = None
    labels: list[int] | None = None
    alpha: float | None = None
    stderr: str = ""
    hint: str = ""
    without: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        run = f"{count(self.tables, 'table')} at strictness {self.strictness}, seed {self.seed}"
        notes = [f"note: {show(note)}" for note in self.notes]
        if self.ok:
            return "\n".join([f"passed: {list_briefly(self.checked)} on {run}", *notes])
        lines = [f"FAILED, {self.kind}: {show(self.witness)}"]
        if self.hint:
            lines.append(f"likely cause: {self.hint}")
        # A note that qualifies the verdict goes beside it, and one on another table goes last.
        beside, last = (notes, []) if self.without else ([], notes)
        lines += [*beside, f"after passing {run}", *self._table()]
        if self.stderr:
            lines += [
                "its error output:",
                *(f"  {show(line)}" for line in self.stderr.splitlines()),
            ]
        return "\n".join([*lines, *last])

    def _table(self) -> list[str]:
        if not self.values or not self.labels:
            return []
        width = len(self.values[0])
        size = f"{count(len(self.values), 'row')} and {count(width, 'attribute')}"
        heads = ["row", *(f"a{a}" for a in range(width)), "label"]
        rows = [[x, *row, label] for x, (row, label) in enumerate(zip(self.values, self.labels))]
        lines = [f"on this table of {size}, with alpha {show(self.alpha)}:"]
        lines.append(text_table(heads, rows[:_ROWS_SHOWN]))
        if len(rows) > _ROWS_SHOWN:
            lines.append("... (the report's values, or --json, has every row)")
        return lines

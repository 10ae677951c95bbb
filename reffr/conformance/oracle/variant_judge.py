"""Judge the paper's answers under a variant. Rule sets are judged as in `judge`."""

from fractions import Fraction
from functools import cached_property
from itertools import combinations

from reffr.conformance.oracle.answers import Attributes, Naming, format_distinctly
from reffr.conformance.oracle.exact_table import ExactTable
from reffr.conformance.oracle.judge import MIN_UNPRUNED_ROWS, Judge
from reffr.conformance.oracle.options import CheckOptions
from reffr.conformance.oracle.rule_sets import Cover
from reffr.conformance.oracle.variant_reducts import (
    is_equal,
    is_reachable,
    may_equal,
    reference_passes,
    superfluous,
)
from reffr.conformance.oracle.variant_table import VariantTable
from reffr.conformance.oracle.verdict import UndecidedError, Verdict
from reffr.engine.cover import pack


def judge_for(table: ExactTable, options: CheckOptions, naming: Naming, may_round: bool) -> Judge:
    """Return the judge for the declared similarity and aggregate."""
    return (VariantJudge if options.is_variant else Judge)(table, options, naming, may_round)


class VariantJudge(Judge):
    """A judge on floats, which settles any doubt about rounding in the program's favour."""

    table: VariantTable

    def __init__(
        self, table: ExactTable, options: CheckOptions, naming: Naming, may_round: bool
    ) -> None:
        super().__init__(table, options, naming, may_round)
        self.table = VariantTable(table, self.options, self.rounding)
        self._forward: dict[int, Attributes] = {}

    @cached_property
    def reference(self) -> list[tuple[Attributes, Fraction]]:
        found = []
        for x, row in enumerate(map(self.table.row, range(len(self.table.labels)))):
            B: Attributes = ()
            if self.options.has_any(("reducts", "rules")):
                self._forward[x], B = reference_passes(row, self.options.algorithm)
            found.append((B, 1 - Fraction(row.likest)))
        return found

    def _why_not_consistence(self, x: int, claimed: float) -> str:
        exact, alpha = float(self.reference[x][1] + self.table.alpha), float(self.table.alpha)
        if abs(claimed - exact) <= self.table.slack:
            return ""
        row = self.table.row(x)
        if row.low <= 1 - claimed + alpha <= row.high:
            return ""
        yours, right = format_distinctly(claimed, exact)
        cause = "no enemy"
        if row.enemies.any():
            y = int((row.on(row.C)[0] + row.enemies * 2).argmax())
            cause = f"the likest enemy is {self.naming.row(y)}, at {row.on(row.C)[0, y]:.10g}"
        return (
            f"the consistence degree is {yours} in your answer, but the right value is {right}: "
            f"{cause}"
        )

    def _accepts(self, x: int, R: Attributes) -> bool:
        """Whether R passes at the strictness. It may raise `UndecidedError`."""
        row = self.table.row(x)
        if self.search:
            return is_reachable(row, R, self.search)
        return may_equal(row, R) and not superfluous(row, R)

    def _judge_row_reduct(self, x: int, R: Attributes) -> Verdict:
        if R == self.reference[x][0] and (self.search or self.table.never_rises):
            return Verdict("identical")
        return self._judge_reduct(x, R)  # with a mean, even ours may be no reduct

    def _judge_reduct(self, x: int, R: Attributes) -> Verdict:
        row, naming, ours = self.table.row(x), self.naming, self.reference[x][0]
        difference = f"you have {naming.set(R)}, but ours is {naming.set(ours)}"
        try:
            passes = self._accepts(x, R)
        except UndecidedError:
            return Verdict("undecided", f"{difference}. The strictness valid needs no search")
        if passes and R == ours:
            return Verdict("identical")
        witness = ""
        if self.table.never_rises or not self.search:
            likest = float(row.greatest(row.on(R)[0], row.enemies))
            spare = [b for b in R if is_equal(row, tuple(a for a in R if a != b))]
            if not is_equal(row, R):
                yours, right = format_distinctly(likest, row.likest)
                witness = (
                    f"the likest enemy has the similarity {yours} on {naming.set(R)}, but {right} "
                    "on all the attributes (Definition 2.4(1))"
                )
            elif spare:
                name = naming.names[min(superfluous(row, R) or spare)]
                witness = f"attribute {name} is superfluous (Definition 2.4(2))"
        if passes:
            return Verdict("rounding" if witness else "tie-break", witness or difference)
        unreached = f"no tie-break leads {self.options.algorithm.upper()} there: {difference}"
        return Verdict("wrong", witness or unreached)

    def _never_pruned(self, verdicts: dict[int, Verdict], reducts: list[Attributes]) -> set[int]:
        """Return the rows that keep all of our forward pass, if they are many and none drops any.

        The last bit of a product can hide a superfluous attribute, but not in row after row.
        """
        if not reducts or any(set(R) < set(self._forward[x]) for x, R in enumerate(reducts)):
            return set()
        rounded = (x for x, verdict in verdicts.items() if verdict.kind == "rounding")
        rows = {x for x in rounded if reducts[x] == self._forward[x]}
        different = {self.table.cells[:, x].tobytes() for x in rows}
        return rows if len(different) >= 2 * MIN_UNPRUNED_ROWS else set()

    def _cover(self, x: int, B: Attributes, radius: Fraction) -> Cover:
        row, exactly = self.table.row(x), self.table.covered(x, B, radius)
        surely, maybe = row.inside(B)
        return pack(surely), pack(exactly | (maybe & ~row.enemies & (radius > 0)))

    def _up_to_radius(self, x: int, B: Attributes, radius: Fraction) -> int:
        row = self.table.row(x)
        return pack((row.on(B)[2] >= row.low) & (radius > 0))

    def _acceptable_covers(self, x: int, limit: int) -> list[Cover]:
        C = self.table.row(x).C
        if 2 ** len(C) > limit:
            return []
        subsets = (B for k in range(len(C) + 1) for B in combinations(C, k))
        radius = self.reference[x][1]
        return sorted({self._cover(x, B, radius) for B in subsets if self._accepts(x, B)})

    def _widest_bounds(self, x: int) -> Cover:
        row = self.table.row(x)
        surely = pack(row.inside(row.C)[0]) & (-1 if self.table.never_rises else 1 << x)
        return surely, (1 << len(row.enemies)) - 1 if self.reference[x][1] else 0

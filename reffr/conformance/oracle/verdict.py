"""The verdict on an answer, and the error that stands in for an answer that never came."""

from typing import NamedTuple

from reffr.errors import InputError

# The kinds of verdict on one row or on a rule set, each with its wording in a report.
VERDICTS = {
    "identical": "identical to ours",
    "tie-break": "another valid tie-break",
    "rounding": "explained by rounding",
    "undecided": "undecided, with too many choices to search",
    "wrong": "wrong",
}


class Verdict(NamedTuple):
    """The outcome of judging one row, one rule set, or the whole answer on a table.

    kind: for a row or a rule set, a key of `VERDICTS`. For a whole answer, "right", "wrong" or
        "undecided". With no usable answer, "malformed answer", "crash", "hang" or "stray output".
    witness: the reason for the verdict, in a form that a person can check by hand
    notes: remarks on an answer that passes
    stderr: the end of the program's standard error, or the function's traceback
    part: the part of a whole answer that failed, such as "lower" or "rules", if that is known
    """

    kind: str
    witness: str = ""
    notes: tuple[str, ...] = ()
    stderr: str = ""
    part: str | None = None


class NoAnswerError(Exception):
    """Raised when the implementation gives no usable answer. Its `verdict` says why."""

    def __init__(self, kind: str, witness: str, stderr: str = "", part: str | None = None) -> None:
        self.verdict = Verdict(kind, witness, stderr=stderr, part=part)


class DeclarationError(InputError):
    """Raised when a declared similarity or aggregate fails, which is no fault of the answer."""


class UndecidedError(Exception):
    """Raised when a search gives up, with an answer neither confirmed nor refuted."""


def outcome(strictness: str, kind: str) -> str:
    """Return "right", "wrong" or "undecided" for a kind of verdict on a row or a rule set."""
    if strictness == "identical" and kind != "identical":
        return "wrong"
    return kind if kind in ("wrong", "undecided") else "right"

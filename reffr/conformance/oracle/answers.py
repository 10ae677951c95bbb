"""Parse an implementation's answer, and format the rows and numbers that a witness quotes.

An answer has *parts*, such as "reducts" or "lower". A *witness* is a text that says why an answer
is wrong. Each parser raises `InputError`, in which its argument `what` names the value.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from reprlib import repr as brief
from typing import Any

import numpy as np

from reffr.common.arrays import Floats
from reffr.common.display import list_briefly
from reffr.data.dataset import find
from reffr.errors import InputError

PAPER_PARTS = ("reducts", "consistence", "rules")  # the answers that the paper defines
TABLE_PARTS = ("lower", "upper", "dependency", "table_reduct")  # those from the wider literature
ALL_PARTS = (*PAPER_PARTS, *TABLE_PARTS, "relation")
_SHOWN = 12  # how many numbers of a list a witness shows

RawAnswer = Mapping[str, Any]  # an answer as the implementation gave it, by part
Attributes = tuple[int, ...]


@dataclass(frozen=True)
class Answer:
    """The parsed parts that the paper defines. Indices count from 0, and a missing part is None."""

    reducts: list[Attributes] | None
    consistence: list[float] | None
    rules: list[int] | None


def parse_answer(given: RawAnswer, rows: int, names: Sequence[str], base: int = 0) -> Answer:
    """Parse the paper's parts of an answer, whose indices count from `base`."""
    parts = {part: as_list(given[part], part) for part in PAPER_PARTS if part in given}
    for part in ("reducts", "consistence"):
        if part in parts and len(parts[part]) != rows:
            raise InputError(f"{part} has {len(parts[part])} entries for {rows} rows")
    reducts = consistence = rules = None
    if "reducts" in parts:
        reducts = [
            as_attributes(B, f"the reduct of row {x}", names, base)
            for x, B in enumerate(parts["reducts"], base)
        ]
    if "consistence" in parts:
        consistence = [
            as_number(value, f"the consistence degree of row {x}")
            for x, value in enumerate(parts["consistence"], base)
        ]
    if "rules" in parts:
        rules = [_index(x, rows, base, "rules", "a row") for x in parts["rules"]]
    return Answer(reducts, consistence, rules)


def as_list(value: Any, what: str) -> list[Any]:
    """Return any iterable as a list, but refuse text and mappings."""
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
        with suppress(TypeError):
            return list(value.tolist() if isinstance(value, np.ndarray) else value)
    raise InputError(f"{what} must be a list, not {brief(value)}")


def as_attributes(given: Any, what: str, names: Sequence[str], base: int) -> Attributes:
    """Convert attribute names, or indices from `base`, to ascending indices from 0."""
    B = []
    for a in as_list(given, what):
        index = (
            find(names, a)
            if isinstance(a, str)
            else _index(a, len(names), base, what, "an attribute")
        )
        if index is None:
            raise InputError(f"{what} holds {a!r}, but the attributes are {list_briefly(names)}")
        if index in B:
            raise InputError(f"{what} holds {a} twice")
        B.append(index)
    return tuple(sorted(B))


def _index(value: Any, count: int, base: int, what: str, kind: str) -> int:
    """Convert one of `count` indices that start at `base` to an index from 0."""
    if (
        isinstance(value, Real)
        and not isinstance(value, bool)
        and value in range(base, base + count)
    ):
        return int(float(value)) - base
    raise InputError(
        f"{what} holds {brief(value)}, which is not {kind} from {base} to {base + count - 1}"
    )


def as_number(value: Any, what: str) -> float:
    """Convert a number, or a fraction written as text such as "1/3", to a float."""
    with suppress(TypeError, ValueError, ArithmeticError):
        if not isinstance(value, bool) and not np.ndim(value):
            return float(Fraction(value) if isinstance(value, str) and "/" in value else value)
    raise InputError(f"{what} is {brief(value)}, which is not a number")


def as_matrix(value: Any, what: str, rows: int, columns: int) -> Floats:
    """Convert a value to a float array of rows × columns."""
    try:
        numbers = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        numbers = np.empty(())
    if numbers.shape != (rows, columns):
        found = " × ".join(map(str, numbers.shape)) or brief(value)
        raise InputError(
            f"{what} must be {rows} × {columns} numbers, one line for each row, not {found}"
        )
    return numbers


def format_distinctly(yours: float, right: float) -> tuple[str, str]:
    """Format two numbers with 10 digits, or with 17 if they would otherwise look equal."""
    digits = 17 if f"{yours:.10g}" == f"{right:.10g}" else 10
    return f"{yours:.{digits}g}", f"{right:.{digits}g}"


def yours_and_right(yours: float, right: float) -> str:
    """Return the end of a sentence such as "the degree is ...", with both numbers."""
    return "{} in your answer, but the right value is {}".format(*format_distinctly(yours, right))


@dataclass(frozen=True)
class Naming:
    """The attribute names and the first row number that witnesses use, to match the program's."""

    names: Sequence[str]
    base: int = 0

    def set(self, B: Iterable[int]) -> str:
        return "{" + ", ".join(self.names[a] for a in sorted(B)) + "}"

    def row(self, x: int) -> str:
        return f"row {x + self.base}"


def format_degree(value: Fraction) -> str:
    """Format a fraction, and add its decimal value if the denominator is large."""
    if value.denominator > 2**32 and value.denominator.bit_count() == 1:  # it stands for a float
        return repr(float(value))
    return f"{value} ({float(value):.6g})" if value.denominator > 1000 else str(value)


def format_numbers(numbers: Floats) -> str:
    """Format the first few numbers of an array, in brackets."""
    shown = ", ".join(f"{number:.6g}" for number in numbers[:_SHOWN])
    return f"({shown}{', ...' * (len(numbers) > _SHOWN)})"

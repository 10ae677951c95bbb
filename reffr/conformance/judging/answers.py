"""What an implementation says about a table: checked for its form, and quoted in a witness."""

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

PAPER_PARTS = ("reducts", "consistence", "rules")


@dataclass(frozen=True)
class Answer:
    """All indices count from 0. A part that was not given is None."""

    reducts: list[tuple[int, ...]] | None
    consistence: list[float] | None
    rules: list[int] | None


def parsed(given: Mapping[str, Any], rows: int, names: Sequence[str], base: int = 0) -> Answer:
    """An answer for a table of so many rows and those attributes. `base` is its first index."""
    parts = {part: items(given[part], part) for part in PAPER_PARTS if part in given}
    for part in ("reducts", "consistence"):
        if part in parts and len(parts[part]) != rows:
            raise InputError(f"{part} has {len(parts[part])} entries for {rows} rows")
    reducts = consistence = rules = None
    if "reducts" in parts:
        reducts = [
            attributes(B, f"the reduct of row {x}", names, base)
            for x, B in enumerate(parts["reducts"], base)
        ]
    if "consistence" in parts:
        consistence = [
            number(value, f"the consistence degree of row {x}")
            for x, value in enumerate(parts["consistence"], base)
        ]
    if "rules" in parts:
        rules = [_index(x, rows, base, "rules", "a row") for x in parts["rules"]]
    return Answer(reducts, consistence, rules)


def items(value: Any, what: str) -> list[Any]:
    """A value as a list. `what` names it in an error, as it does below."""
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
        with suppress(TypeError):
            return list(value.tolist() if isinstance(value, np.ndarray) else value)
    raise InputError(f"{what} must be a list, not {brief(value)}")


def attributes(given: Any, what: str, names: Sequence[str], base: int) -> tuple[int, ...]:
    """Attributes given by name or by index from `base`, as ascending indices from 0."""
    B = []
    for a in items(given, what):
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
    """One of so many indices from `base`, as an index from 0."""
    if (
        isinstance(value, Real)
        and not isinstance(value, bool)
        and value in range(base, base + count)
    ):
        return int(float(value)) - base
    raise InputError(
        f"{what} holds {brief(value)}, which is not {kind} from {base} to {base + count - 1}"
    )


def number(value: Any, what: str) -> float:
    """A number, or a fraction written as text such as "1/3"."""
    with suppress(TypeError, ValueError, ArithmeticError):
        if not isinstance(value, bool) and not np.ndim(value):
            return float(Fraction(value) if isinstance(value, str) and "/" in value else value)
    raise InputError(f"{what} is {brief(value)}, which is not a number")


def matrix(value: Any, what: str, rows: int, columns: int) -> Floats:
    """A value as an array of rows × columns."""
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


def told_apart(yours: float, right: float) -> tuple[str, str]:
    """Two numbers as text, with all their digits if ten do not show that they differ."""
    digits = 17 if f"{yours:.10g}" == f"{right:.10g}" else 10
    return f"{yours:.{digits}g}", f"{right:.{digits}g}"


def yours_and_right(yours: float, right: float) -> str:
    """The end of a sentence such as "the degree is ..."."""
    return "{} in your answer, but the right value is {}".format(*told_apart(yours, right))

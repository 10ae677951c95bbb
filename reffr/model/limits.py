"""The size past which a fit is refused, because A-CVRC's time grows with the square of the rows."""

from math import isqrt

from reffr.data.training import Training
from reffr.errors import InputError

MOST_ROWS = 500_000
MOST_WORK = 10**13  # rows² × attributes


def require_size(training: Training, algorithm: str) -> None:
    rows, attributes = len(training.labels), len(training.attributes)
    most = min(MOST_ROWS, isqrt(MOST_WORK // attributes))
    if rows > most:
        raise InputError(
            f"{rows:,} rows are too many for {algorithm}. "
            f"With these columns the limit is {most:,}. Fit on a random sample of the rows: "
            "the model can then predict any number"
        )

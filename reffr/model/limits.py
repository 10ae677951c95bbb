"""The size past which a fit is refused, because A-CVRC's time grows with the square of the rows."""

from math import isqrt

from reffr.data.training import MOST_ROWS, Training, too_many_rows

MOST_WORK = 10**13  # rows² × attributes


def require_size(training: Training, algorithm: str) -> None:
    rows, attributes = len(training.labels), len(training.attributes)
    most = min(MOST_ROWS, isqrt(MOST_WORK // attributes))
    if rows > most:
        raise too_many_rows(f"{rows:,} rows of these columns are too many for {algorithm}", most)

"""Parse dates and times to microseconds since 1970. A time with an offset is converted to UTC."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

SECOND = 10**6
DAY = 86_400 * SECOND

_EPOCH = datetime(1970, 1, 1)
_MONTHS = "january february march april may june july august september october november december"
_TIME = r"(?:(?:T|,? +)(?P<time>\d\d?:\d\d[\d:.]*) ?(?P<half>[AP]M)? ?(?P<zone>Z|UTC|[+-][\d:]+)?)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_CLOCK = re.compile(r"(-?)(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?([AP]M)?", re.I | re.A)
_FORMS = [
    re.compile(form + _TIME, re.I | re.A)
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>19\d\d|20\d\d)-(?P<month>\d\d)",
        r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})",
        r"(?P<day>\d\d)\.(?P<month>\d\d)\.(?P<year>\d\d)",
        r"(?P<first>\d\d?)[-/](?P<second>\d\d?)[-/]" + _YEAR,
        r"(?P<day>\d\d?)\.?[- ](?P<month>[a-z]{3,9})\.?,?[- ]" + _YEAR,
        r"(?P<month>[a-z]{3,9})\.? (?P<day>\d\d?),? " + _YEAR,
    )
]


def parse_date(text: str, dayfirst: bool) -> float | None:
    """Return microseconds since 1970, or None. `dayfirst` says how to read 01/02/2024."""
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if match is None:
        return None
    part = match.groupdict()
    try:
        return from_date(datetime.fromisoformat(f"{_day(part, dayfirst)}T{_iso_time(part)}"))
    except (ValueError, OverflowError):
        return None


def parse_clock(text: str) -> float | None:
    """Return a time of day or a duration in seconds, or None.

    Hours past 24 need their seconds, since 45:30 may as well be minutes and seconds.

    >>> parse_clock("6:30 pm"), parse_clock("31:00:00"), parse_clock("31:00")
    (66600.0, 111600.0, None)
    """
    if match := _CLOCK.fullmatch(text):
        sign, hours, minutes, seconds, half = match.groups()
        with suppress(ValueError):
            total = 3600 * _hour(hours, half) + 60 * int(minutes) + Decimal(seconds or 0)
            if seconds or total * SECOND <= DAY:
                return float(-total if sign else total)
    return None


def clock_text(seconds: float) -> str:
    """Return seconds as `parse_clock` reads them, such as 18:00 or 31:00:00."""
    minutes, rest = divmod(Decimal(repr(abs(seconds))), 60)
    text = f"{'-' * (seconds < 0)}{int(minutes) // 60:02}:{int(minutes) % 60:02}"
    if rest or minutes >= 24 * 60:
        text += f":{'0' * (rest < 10)}{rest.normalize():f}"
    return text


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """Whether the day is first in most of the texts that show the order, or None if none does.

    In a tie, the earliest of them decides.
    """
    shown = [(parse_date(t, False) is None) - (parse_date(t, True) is None) for t in texts]
    lead = sum(shown) or next(filter(None, shown), 0)
    return None if lead == 0 else lead > 0


def has_zone(cell: object) -> bool:
    """Whether a cell is a time that names its zone."""
    if isinstance(cell, str):
        return bool(re.search(r":\d\d(\.\d*+)? ?([AP]M)? ?(Z|UTC|[+-][\d:]++)$", cell, re.I))
    return getattr(cell, "tzinfo", None) is not None


def from_date(moment: date) -> float:
    """Convert a date or a time to microseconds since 1970."""
    if not isinstance(moment, datetime):
        moment = datetime(moment.year, moment.month, moment.day)
    if moment.tzinfo is not None:
        moment = moment.astimezone(UTC).replace(tzinfo=None)
    return float((moment - _EPOCH) // timedelta(microseconds=1))


def to_date(microseconds: float) -> datetime:
    return _EPOCH + timedelta(microseconds=int(microseconds))


def _day(part: dict[str, str], dayfirst: bool) -> date:
    """Return the date in a match's groups. Raise `ValueError` if there is no such date."""
    if "first" not in part:
        day, month = part.get("day", "1"), part["month"].lower()
    elif dayfirst:
        day, month = part["first"], part["second"]
    else:
        month, day = part["first"], part["second"]
    year = int(part["year"])
    if len(part["year"]) == 2:
        year += 1900 if year >= 69 else 2000
    shortened = [name[: len(month)] for name in _MONTHS.split()]
    return date(year, int(month) if month.isdigit() else shortened.index(month) + 1, int(day))


def _iso_time(part: dict[str, str]) -> str:
    """Return the time and zone in a match's groups as ISO text, on the 24-hour clock."""
    hours, _, rest = (part["time"] or "00:00").partition(":")
    zone = (part["zone"] or "").upper().replace("UTC", "Z")
    return f"{_hour(hours, part['half']):02}:{rest}{zone}"


def _hour(hours: str, half: str | None) -> int:
    """Return the hour on the 24-hour clock. Raise `ValueError` for one such as 15 AM."""
    if not half:
        return int(hours)
    if int(hours) > 12:
        raise ValueError(f"there is no hour {hours} {half}")
    return int(hours) % 12 + 12 * (half.upper() == "PM")

"""Parse numbers as people write them, such as 1,234.5 or 1.234,5 or (12) or −3 or $5 or 12 kg."""

import re
import unicodedata
from collections.abc import Iterable

_PLAIN = re.compile(r"[+-]?(([0-9]+(\.[0-9]*)?|\.[0-9]+)(e[+-]?[0-9]+)?|inf|infinity)", re.I)
_FORMATTED = re.compile(
    r"(?P<sign>[+-]?) ?(?P<currency>[$€£¥₹]?) ?(?P<late_sign>-?)"
    r"(?P<digits>[.,]?[0-9]([0-9.,' ]*[0-9])?)(?P<exponent>[eE][+-]?[0-9]+)?(?P<last_sign>-?)"
    r"(?P<unit> ?[%$€£¥₹]| ?°[CF]?| [^\W\d][\w/]{0,7})?"
)
_GROUPED = {
    mark: re.compile(
        rf"([0-9]*|[1-9][0-9]{{0,2}}(?P<by>[{other}' ])([0-9]{{3}}(?P=by))*[0-9]{{3}}"
        rf"|[1-9][0-9]?(,[0-9]{{2}})+,[0-9]{{3}})([{mark}][0-9]+)?"  # the last is 12,34,567
    )
    for mark, other in (".,", ",.")
}


def parse_number(text: str, decimal: str) -> tuple[float, str] | None:
    """Return the number and its unit, or None if the text is no number with this decimal mark.

    >>> parse_number("(1.234,5 €)", ","), parse_number("1,5", ".")
    ((-1234.5, '€'), None)
    """
    if _PLAIN.fullmatch(text) and (decimal == "." or "." not in text):
        return float(text), ""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    match = _FORMATTED.fullmatch(text)
    if not match or not _GROUPED[decimal].fullmatch(match["digits"]):
        return None
    sign = match["sign"] + match["late_sign"] + match["last_sign"]
    if len(sign) > 1:
        return None
    digits = re.sub(f"[^0-9{decimal}]", "", match["digits"]).replace(decimal, ".")
    unit = match["currency"] + (match["unit"] or "").strip()
    return float(sign + digits + (match["exponent"] or "")), unit


def decimal_mark(texts: Iterable[str]) -> str | None:
    """Return the decimal mark with which more of the texts parse, or None in a tie."""
    lead = 0
    for text in texts:
        if "." in text or "," in text:
            lead += bool(parse_number(text, ".")) - bool(parse_number(text, ","))
            if abs(lead) > 100:
                break
    return None if lead == 0 else "." if lead > 0 else ","

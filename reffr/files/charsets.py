"""Detect a file's encoding, and decode its bytes."""

import codecs
import re
from collections.abc import Iterable, Iterator

from reffr.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# No Western word has three accents in a row, or two with no letter beside them.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|(?<![A-Za-z])[\x80-\xff]{2}(?![A-Za-z])")


def decode(
    raw: bytes, name: str, encoding: str | None, first_line: int = 1
) -> tuple[str, tuple[str, ...]]:
    """Return the text with Unix line ends, and a note if its encoding had to be guessed."""
    notes: tuple[str, ...] = ()
    encoding = encoding or _marked(raw)
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or not _is_western(raw):
            line = raw.count(b"\n", 0, error.start) + first_line
            raise InputError(
                f"{name}, line {line}: byte {raw[error.start]:#x} is not {encoding or 'UTF-8'}. "
                "Name the file's encoding with encoding= (--encoding), such as cp1251 or gbk"
            ) from None
        text = raw.decode("cp1252")
        notes = (
            f"{name} is not UTF-8, so it was read as cp1252; encoding= (--encoding) overrides",
        )
    except (LookupError, TypeError, UnicodeError):
        raise InputError(f"encoding: {encoding!r} is not a known text encoding") from None
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:4096])) > len(text[:4096]) // 50 + 1:
        raise InputError(f"{name} is not a text table. Save it as CSV, ARFF or xlsx")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), notes


def decode_blocks(
    blocks: Iterable[bytes], name: str, encoding: str | None, notes: list[str]
) -> Iterator[str]:
    """Decode blocks of whole lines. The first block that is not ASCII determines the encoding."""
    line = 1
    for block in blocks:
        text, assumed = decode(block, name, encoding, line)
        if encoding is None and not block.isascii():
            encoding = "cp1252" if assumed else "utf-8"
        notes += assumed
        line += text.count("\n")
        yield text


def is_wide(raw: bytes, encoding: str | None) -> bool:
    """Whether a line end may be more than its one byte, as in UTF-16."""
    try:
        return b"\n".decode(encoding or _marked(raw) or "utf-8") != "\n"
    except (LookupError, TypeError, UnicodeError):
        return True


def _marked(raw: bytes) -> str | None:
    """Return the encoding that a byte-order mark or UTF-16's zero bytes reveal, or None."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:400]
    if head.count(0) > len(head) // 3:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def _is_western(raw: bytes) -> bool:
    """Whether bytes that are not UTF-8 read plausibly as cp1252."""
    partly_utf8 = not raw.decode("utf-8", errors="ignore").isascii()
    undefined = "\ufffd" in raw.decode("cp1252", errors="replace")
    return not (partly_utf8 or undefined or _NOT_WESTERN.search(raw))

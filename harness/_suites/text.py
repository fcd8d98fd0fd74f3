"""From a file's bytes to text, whatever saved it."""

import codecs
import re
from pathlib import Path

from lambertbench._suites.faults import refusal

UNREADABLE = "\ufffd"
UNREADABLE_CURE = "is in an unknown code page; save the file as UTF-8"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a spreadsheet or zip archive",
    b"\xd0\xcf\x11\xe0": "a spreadsheet",
    b"\x1f\x8b": "compressed",
    b"PAR1": "a Parquet file",
}
_INVISIBLE = {
    "\ufeff": "",
    "\u200b": "",
    "\xa0": " ",
    "\u202f": " ",
    "\u2009": " ",
    "\r\r\n": "\n",
    "\r\n": "\n",
    "\r": "\n",
}


def read_text(path: Path, shown: str, limit: int) -> str:
    return text_of(read_bytes(path, shown, limit), shown)


def text_of(data: bytes, shown: str) -> str:
    return tidied(decoded(data, shown))


def read_bytes(path: Path, shown: str, limit: int) -> bytes:
    try:
        too_large = path.stat().st_size > limit
        with path.open("rb") as file:
            data = b"" if too_large else file.read(-1 if path.is_file() else limit + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise refusal(shown, None, f"cannot be read: {reason.lower()}") from None
    if too_large or len(data) > limit:
        raise refusal(shown, None, f"the file is larger than the limit of {limit >> 20:,} MiB")
    return data


def tidied(text: str) -> str:
    """Make line ends and spaces plain, and drop byte-order marks, Markdown's fences and DOS's end-of-file mark."""
    for odd, plain in _INVISIBLE.items():
        if odd[0] in text:
            text = text.replace(odd, plain)
    if "`" in text:
        text = re.sub(r"(?m)^```\w*$", "", text)
    return text.rstrip("\x1a\0")


def decoded(data: bytes, shown: str) -> str:
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise refusal(shown, None, f"this is {kind}, not text; save it as plain text")
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and (head := data[:200]).count(0) > len(head) // 4:
        encoding = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is None:
            return re.sub("[\udc80-\udcff]+", _from_code_page, data.decode("utf-8", "surrogateescape"))
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise refusal(shown, line, f"this is not valid {encoding.upper()}: {error.reason}") from None


def _from_code_page(run: re.Match[str]) -> str:
    """Decode bytes that are not UTF-8. Western text has few in a row; any other code page could only be guessed at."""
    data = run[0].encode("utf-8", "surrogateescape")
    return data.decode("cp1252", "replace") if len(data) < 4 else UNREADABLE * len(data)

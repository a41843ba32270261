"""The one place where the bytes of a file become text."""

import codecs
import logging
import os
import re
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from evrp_exact.formats.text.code_pages import likeliest_code_page
from evrp_exact.formats.text.limits import MAX_MEGABYTES
from evrp_exact.problem import InputError

FilePath = str | os.PathLike[str]

logger = logging.getLogger(__name__)

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_PACKED = {
    b"PK\x03\x04": "a workbook or a ZIP archive; save the sheet as CSV, or unpack the archive",
    b"\xd0\xcf\x11\xe0": "a workbook; save the sheet as CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}
# Bytes that are not Unicode belie a declaration of UTF-8.
_XML_DECLARATION = re.compile(rb"\s*+<\?xml[^>]{0,80}?encoding=.((?!(?i:utf))[\w-]++)")
# What editors, joined files, DOS and terminals leave behind, and nobody sees.
INVISIBLE = re.compile(r"[\ufeff\u200b\x1a]|\x1b\[[0-9;]{0,20}m")


def path_name(path: FilePath) -> str:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in os.fspath(path):
        raise InputError(f"expected the path of a file, not {path!r}")
    return os.fspath(path)


def read_text(path: FilePath, encoding: str | None = None, expected: Iterable[str] = ()) -> str:
    """The text of a file, with plain line ends. `expected` words help to tell its code page."""
    data = _read_bytes(Path(path))
    for signature, what in _PACKED.items():
        if data.startswith(signature):
            raise InputError(f"the file is {what}")
    encoding = _marked_encoding(data) or encoding or _unicode_encoding(data)
    if encoding is None and (declared := _XML_DECLARATION.match(data)):
        encoding = declared[1].decode()
    if encoding is None:
        encoding = likeliest_code_page(data, expected)
        logger.warning(
            "%s is not UTF-8 and was read as %s; if names look wrong, give --encoding",
            path,
            encoding,
        )
    return _tidied(_decoded(data, encoding))


def _read_bytes(path: Path) -> bytes:
    most = MAX_MEGABYTES * 2**20
    try:
        if path.stat().st_size <= most:
            with path.open("rb") as file:
                # A pipe has no size to ask for, and one large read would reserve the whole limit.
                megabytes = iter(lambda: file.read(2**20), b"")
                data = b"".join(islice(megabytes, MAX_MEGABYTES + 1))
            if len(data) <= most:
                return data
    except OSError as error:
        raise InputError(f"cannot be read: {(error.strerror or str(error)).lower()}") from None
    raise InputError(f"the file is larger than the limit of {MAX_MEGABYTES} MB")


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)


def _unicode_encoding(data: bytes) -> str | None:
    """UTF-16 shows in the zero half of every digit, and UTF-8 in its strict byte patterns."""
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if even or odd:
        if min(even, odd) * 4 > max(even, odd) or max(even, odd) * 8 < len(data[:4096]):
            raise InputError("the file is not text")
        return "utf-16-le" if odd > even else "utf-16-be"
    if data.isascii():
        return "utf-8"
    # More sound characters than broken ones: damaged UTF-8, which a code page would garble.
    text = data.decode("utf-8", "replace")
    special = len(text) - len(text.encode("ascii", "ignore"))
    broken = text.count("\ufffd") - data.count("\ufffd".encode())
    return "utf-8" if 2 * broken < special else None


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = f"is not valid {encoding}; repair it, or name another encoding with --encoding"
        cause = "is cut short" if error.end == len(data) else cause
        raise InputError(f"line {line}: the text {cause}") from None
    except (LookupError, ValueError):
        raise InputError(f"{encoding!r} is not a known text encoding") from None


def _tidied(text: str) -> str:
    if not text.isascii() or "\x1a" in text or "\x1b" in text:  # far quicker than the pattern
        text = INVISIBLE.sub("", text)
    if "\0" in text:
        raise InputError("the file is not text")
    if not text.strip():
        raise InputError("the file is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")

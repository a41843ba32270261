"""Guesses the code page of a file that is not Unicode. It changes names only, never a number."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress

from evrp_exact.problem import InputError

# What Windows and its spreadsheets save in, the most widespread first.
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257", "cp850")
_OTHER = ("cp1251", "cp1253", "cp1255", "cp1256", "gbk", "cp932", "cp949", "cp950", "cp874")
_SAMPLE_BYTES = 2**20
_SAMPLE_WORDS = 1000


def likeliest_code_page(data: bytes, expected: Iterable[str]) -> str:
    """The page that spells most of the expected words or, failing that, the most natural text."""
    head = data if len(data) <= _SAMPLE_BYTES else data[:_SAMPLE_BYTES].rpartition(b"\n")[0]
    readings = {}
    for page in (*_LATIN, *_OTHER):
        with suppress(UnicodeDecodeError):
            readings[page] = head.decode(page)
    if not readings:
        raise InputError("the file is not text in a known encoding; name one with --encoding")
    names = [name for name in expected if not name.isascii()]
    matches = {page: sum(name in text for name in names) for page, text in readings.items()}
    if any(matches.values()):
        return max(matches, key=matches.__getitem__)
    # Only words with a special byte say anything; the figures around them would drown them.
    words = [word for word in re.split(rb'[\s,;"0-9]+', head) if not word.isascii()]
    sample = b" ".join(words[:_SAMPLE_WORDS])
    is_latin = 2 * len(re.findall(rb"[A-Za-z]", sample)) >= len(re.findall(rb"[\x80-\xff]", sample))
    family = [page for page in (_LATIN if is_latin else _OTHER) if page in readings]
    # A few accents are too little for statistics, but the right page makes letters of them.
    lettered = (page for page in family if is_latin and _has_latin_letters_only(sample, page))
    return next(lettered, None) or _max_natural(sample, family or list(readings))


def _has_latin_letters_only(sample: bytes, page: str) -> bool:
    special = {char for char in sample.decode(page) if not char.isascii()}
    return all(unicodedata.name(char, "").startswith("LATIN") for char in special)


def _max_natural(sample: bytes, pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    found = from_bytes(sample, cp_isolation=pages)
    best = found.best()
    if best is None:
        return pages[0]
    # Among pages that read equally well, the more widespread wins.
    tied = {
        page
        for match in found
        if match.chaos <= best.chaos and match.coherence >= best.coherence
        for page in match.could_be_from_charset
    }
    return next((page for page in pages if page in tied), best.encoding)

"""The one place where bytes become text, however the file was saved."""

import codecs
import re
import sys
from contextlib import nullcontext, suppress
from pathlib import Path

from hazgraph._model.errors import InputError, Problem
from hazgraph._reading.limits import LARGEST_FILE, MEGABYTE

DASH = Path("-")  # standard input or output

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What two bytes to a character make of a word: rare signs, signs in a row or among letters, and capitals in its middle.
_SIGN = "[«»“”„‘‚‹›°±²³¹µ¶§©®¬№¼½¾¿¡€£¥™¢]"
_ODD = re.compile(
    rf"[ƒѓЃ\ufffd†‡‰¤¦¨¯¸´ˆ˜\xad]|{_SIGN}{{2}}|[^\W\d]{_SIGN}[^\W\d]|[а-џ][Ѐ-Я]|[Ѐ-Я]{{2}}[а-џ]|[à-ÿ][À-Þ]"
    r"|[A-Za-z][Ѐ-џ]|[Ѐ-џ][A-Za-z@-`{-~]"
)
_ODD_IN_THE_WEST = re.compile(r"[^\0-\x7f]{3}|^[^\0-\x7f]{2}$|^[‘’“”•–—‹›ŠŒŽ][^\0-\x7f]|[a-z][À-ÞŠŒŽ]")


def file_error(file: object, cause: str) -> InputError:
    return InputError(Problem((), cause, str(file)))


def read_bytes(path: Path) -> bytes:
    try:
        with nullcontext(sys.stdin.buffer) if path == DASH else path.open("rb") as stream:
            too_large = path != DASH and path.stat().st_size > LARGEST_FILE
            data = b"" if too_large else stream.read(LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        raise file_error(path, f"cannot be read: {getattr(error, 'strerror', error)}") from None
    if too_large or len(data) > LARGEST_FILE:
        raise file_error(path, f"is larger than the limit of {LARGEST_FILE // MEGABYTE} MB")
    return data


def read_text(path: Path, encoding: str | None, warnings: list[str]) -> str:
    """A file's text with plain line ends. A guessed code page is added to `warnings`."""
    data = read_bytes(path)
    encoding = _marked_encoding(data) or encoding
    try:
        text = data.decode(encoding or _code_page(path, data, warnings))
    except LookupError:
        raise file_error(path, f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        place = f" at byte {error.start}" if isinstance(error, UnicodeDecodeError) else ""
        raise file_error(path, f"is not valid text{place}: save it as UTF-8, or give --encoding") from None
    if "\0" in text:
        raise file_error(path, "is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, the zero bytes of plain letters give UTF-16 away.
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(path: Path, data: bytes, warnings: list[str]) -> str:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    else:
        return "utf-8"
    lenient = data.decode("utf-8", "replace")
    if lenient.count("\ufffd") * 2 < sum(not each.isascii() for each in lenient):
        return "utf-8"  # mostly sound, so it is damaged and not in another code page
    if (eastern := b"\0" not in data and _eastern_code_pages(data)) and not any(
        _looks_natural(data, each) for each in ("cp1251", "cp1252")
    ):
        cause = f"is not UTF-8, and seems to be Chinese, Japanese or Korean: give --encoding {' or '.join(eastern)}"
        raise file_error(path, cause)
    # A Cyrillic word is all high bytes. An accented Latin word mixes them with plain letters.
    words = re.findall(rb"[A-Za-z\xc0-\xff]{2,}", data)
    whole = sum(min(word) >= 0xC0 for word in words)
    mixed = sum(min(word) < 0xC0 <= max(word) for word in words)
    encoding, script = ("cp1251", "Cyrillic") if whole > mixed else ("cp1252", "Western")
    warnings.append(
        f"{path.name} is not UTF-8, so was read as {encoding} ({script}). If names look wrong, give --encoding."
    )
    return encoding


def _eastern_code_pages(data: bytes) -> list[str]:
    """Those in which it is sound. A few names are too little to tell them apart."""
    found = []
    for encoding in ("cp932", "gb18030", "big5", "cp949", "euc_jp"):
        with suppress(UnicodeDecodeError):
            found += [encoding] * bool(re.search("[\u2100-\ud7a3\uff01-\uff5e]", data.decode(encoding)))
    return found


def _looks_natural(data: bytes, encoding: str) -> bool:
    words = re.findall(r"[A-Za-z]*[^\0-\x7f][^\0-@]*", data.decode(encoding, "replace").replace("\xa0", " "))
    words = [each for each in words if not re.fullmatch("[°º][CFС]|µ[a-z]+|N?[a-z]+[²³][a-z]*|[кмМГ](Па|Вт|Дж)", each)]
    odd = sum(bool(_ODD.search(each) or (encoding == "cp1252" and _ODD_IN_THE_WEST.search(each))) for each in words)
    return 2 * odd < len(words) or not odd

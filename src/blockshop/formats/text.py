"""From a path to bytes, and from bytes to text."""

import codecs
import os
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

from blockshop.model.errors import Doubt, InputError, suggestion

MAX_FILE_BYTES = 1 << 30
_SAMPLE_BYTES = 200_000
_BINARY = "this is neither text nor a workbook (xlsx, xls, ods)"
# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5", "cp874"]
#: Turkish has its dotless i after a or after itself, and in the endings of its trades and machines.
_TURKISH_SYLLABLES = re.compile(r"[aı][^\W\daeiou]+ı(?!ch|m)\w|cı|askı")


def load(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError("this is a folder, not a file")
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            # A pipe has no size to ask for, so the limit is also kept while reading.
            data = bytearray()
            while not too_large and (chunk := file.read(1 << 24)):
                data += chunk
                too_large = len(data) > MAX_FILE_BYTES
    except FileNotFoundError:
        beside = os.listdir(path.parent) if os.access(path.parent, os.R_OK) else []
        raise InputError(f"no such file{suggestion(path.name, beside)}") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    if too_large:
        raise InputError(f"the file passes the limit of {MAX_FILE_BYTES >> 20:,} MB")
    return bytes(data)


def _unmarked_unicode(data: bytes) -> str | None:
    """Wide Unicode without a mark shows by where the zero bytes of its digits stand."""
    head = data[:4000]
    zeros = [head[at::4].count(0) > len(head) / 10 for at in range(4)]
    patterns = {"0101": "utf-16-le", "1010": "utf-16-be", "0111": "utf-32-le", "1110": "utf-32-be"}
    return patterns.get("".join(str(int(zero)) for zero in zeros))


def _is_turkish(sample: bytes) -> bool:
    """Code page 1254 has Turkish letters where 1252 has ð, ý and þ. Czech has a ý too, mostly in endings."""
    text = sample.decode("cp1254", "replace")
    letters = {char for char in set(text) if not char.isascii() and (char.isalpha() or char == "\ufffd")}
    in_latin_words = re.search("[A-Za-z][^\0-\x7f]|[^\0-\x7f][A-Za-z]", text)
    if not in_latin_words or not letters <= set("çğıöşüâîûÇĞİÖŞÜÂÎÛ"):
        return False
    if letters & set("ğşĞİŞ"):
        return True
    return "ı" in letters and bool(letters & set("çöüÇÖÜ") or _TURKISH_SYLLABLES.search(text.lower()))


def _sample(data: bytes) -> bytes:
    """The lines from the first byte outside ASCII on. No code page has a line end inside a character."""
    first = re.search(rb"[\x80-\xff]", data)
    begin = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    last = re.compile(rb"[\r\n]|\Z").search(data, begin + _SAMPLE_BYTES)
    return data[begin : last and last.start()]


def _code_page(data: bytes) -> str:
    """Western European, unless whole words lie outside ASCII. Detectors go astray on a few accents."""
    sample = _sample(data)
    if _is_turkish(sample):
        return "cp1254"
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\xff]){2}", sample):
        return "cp1250" if re.search(rb"[\x8d\x8f\x9d]|[A-Za-z][\xb3\xb9][a-z]", sample) else "cp1252"
    with suppress(UnicodeDecodeError):
        # Few files fit the strict core of the Chinese code page by chance; Korean ones stay below 0xc9.
        sample.decode("gb2312")
        if any(pair[0] == 0xA8 or 0xC9 <= pair[0] <= 0xD7 for pair in re.findall(rb"[\x80-\xff].", sample)):
            return "gb18030"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=["cp1252", *_CODE_PAGES]).best()
    return best.encoding if best else "cp1252"


def _legacy(data: bytes) -> tuple[str, str]:
    """The name of the encoding, and the text, of a file that is not wholly UTF-8."""
    mixed = data.decode("utf-8", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if len(re.findall("[\xa0-\u017f]", mixed)) > len(stray.findall(mixed)):
        mended = stray.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), mixed)
        return "UTF-8 with stray cp1252", mended
    page = _code_page(data)
    return page, data.decode(page)


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with plain line ends. A guessed code page is added to `notes`."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_unicode(data) or "utf-8"
    try:
        try:
            text = data.decode(chosen)
        except UnicodeDecodeError:
            if chosen != "utf-8" or encoding or data.startswith(codecs.BOM_UTF8):
                raise
            chosen, text = _legacy(data)
            words = re.findall(r"[^\s,;|\"]*[^\x00-\x7f][^\s,;|\"]*", text[:20_000])
            example = f", which gives {words[0]!r:.40}" if words else ""
            told = f"Not UTF-8: read as {chosen}{example}; if that is wrong, name the code page"
            notes.append(Doubt(told, wants=("encoding",)).remark())
    except UnicodeDecodeError as error:
        if b"\x00" in data and chosen == "utf-8":
            raise InputError(_BINARY) from None
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError.of(
            Doubt(f"line {line}: not valid {chosen} text; name the encoding", wants=("encoding",))
        ) from None
    except (LookupError, ValueError):
        raise InputError.of(
            Doubt(f"{encoding!r:.40} is not a text encoding such as cp1252", wants=("encoding",))
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if text.count("\x00", 0, 4000) > 3 and re.search("[\x01-\x08\x0e-\x19]", text[:4000]):
        raise InputError(_BINARY)
    if not text.strip("` \t\r\n") or text.isspace():
        raise InputError("the file is empty")
    text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
    if text.startswith("```"):  # Copied from a chat or a README. The lines keep their numbers.
        text = re.sub(r"(?m)^```\w* *$", "", text)
    return text.replace("\x00", "")


def fold(text: str) -> str:
    """A heading or key without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))

"""From a file's bytes to its text."""

import codecs
import re
import unicodedata
from pathlib import Path

from netsim.errors import InputError, quoted
from netsim.formats.reading import Reading

__all__: list[str] = []

# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    (b"\x1f\x8b", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"Rar!\x1a"): "compressed; unpack it first",
    (b"\x89PNG", b"%PDF-", b"\xff\xd8\xff"): "a picture or a document, not a list of nodes",
}
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950, 850)]
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
# What other alphabets look like when read as Western: signs inside words, or accents in a row.
_SIGNS = r"[\xa3-\xa6\xa8\xac\xaf\xb3\xb8\xb9\xbc-\xbf\u0192\u02c6\u02dc\u201a\u2020\u2021\u2030]"
_GARBLED = re.compile(rf"{_SIGNS}[^\W\d_]|[^\W\d_]{{2}}{_SIGNS}|[À-ÿ]{{3}}")
_STRAY = re.compile(r"[\udc80-\udcff]")
_SAMPLE_WORDS = 10_000


def text_of(data: bytes, reading: Reading) -> str:
    for starts, what in _NOT_TEXT.items():
        if data.startswith(starts):
            raise InputError(f"it is {what}")
    # Joined files have marks in the middle, and DOS ends a file with Ctrl-Z.
    text = decode(data, reading).replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("it is not a text file")
    if not text.strip():
        raise InputError("it is empty")
    # Code fences come with text copied from a page, and split accents with text from macOS.
    if "```" in text:
        text = re.sub(r"(?m)^```\w*(?=\r?$)", "", text)
    return unicodedata.normalize("NFC", text)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            if path.stat().st_size <= limit and len(data := file.read(limit + 1)) <= limit:
                return data
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    raise InputError(f"it is over the size limit of {limit // 10**6} MB")


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark tells, or else the zero bytes of UTF-16."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 3 and low.count(0) < len(low) / 10:
            return encoding
    return None


def decode(data: bytes, reading: Reading) -> str:
    if encoding := marked_encoding(data) or reading.encoding:
        return decode_as(data, encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    if (declared := _DECLARATION.match(data)) and not declared[1].lower().startswith(b"utf"):
        return decode_as(data, declared[1].decode())
    if b"\0" in data:
        raise InputError("it is not a text file")
    return _patched(data, reading) or _guessed(data, reading)


def decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = len((data[: error.start].decode(encoding, "replace") + ".").splitlines())
        raise InputError(f"line {line}: this is not {encoding}; save the file as UTF-8") from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {quoted(encoding)}") from None


def _patched(data: bytes, reading: Reading) -> str | None:
    """The text of a file that is UTF-8 but for a few letters that an old editor added."""
    text = data.decode("utf-8", "surrogateescape")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    strays = len(data) - len(text.encode("utf-8", "ignore"))
    if 2 * strays > beyond_ascii:
        return None
    line = text.count("\n", 0, next(_STRAY.finditer(text)).start()) + 1
    reading.warn(f"line {line} is not UTF-8 like the rest, and was read as cp1252")
    return _STRAY.sub(lambda stray: bytes([ord(stray[0]) & 255]).decode("cp1252", "replace"), text)


def _guessed(data: bytes, reading: Reading) -> str:
    """Code pages agree on digits, so only names can come out wrong. The warning shows one."""
    words = [word for word in re.split(rb'[\s,;"]+', data) if not word.isascii()]
    encoding = _code_page(b" ".join(words[:_SAMPLE_WORDS]))
    text = decode_as(data, encoding)
    example = quoted(max(words[:5], key=len).decode(encoding, "replace"))
    reading.warn(
        f"it is not UTF-8 and was read as {encoding}; if {example} is wrong, give --encoding"
    )
    return text


def _code_page(words: bytes) -> str:
    # A few names are too little for statistics, so the commonest page has the first try.
    western = words.decode("cp1252", "replace")
    if "\ufffd" not in western and not _GARBLED.search(western):
        return "cp1252"

    from charset_normalizer import from_bytes

    if best := from_bytes(words, cp_isolation=_CODE_PAGES, threshold=1.0).best():
        return best.encoding
    raise InputError("it is not UTF-8, and its code page is unclear; give --encoding")

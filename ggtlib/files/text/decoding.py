"""From bytes to rows of cells: size, encoding and delimiter."""

import codecs
import csv
import re
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from ..._wording import Notify, silent
from . import archives

MAX_BYTES = 256 * 2**20
Row = tuple[int, list[str]]  # the line number, and the cells without trailing empty ones
_LINE = re.compile(r"[^\r\n]+(?:\r\n|\r|\n)?|\r\n|\r|\n")
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_bytes(path: str | Path) -> bytes:
    """The content of a file, unpacked if it is compressed."""
    try:
        with Path(path).open("rb") as file:
            # A pipe has no size, so the read is limited as well.
            content = None if Path(path).stat().st_size > MAX_BYTES else file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(f"{path}: cannot be read: {error.strerror}") from None
    if content is None or len(content) > MAX_BYTES:
        raise ValueError(f"{path}: is larger than the limit of {MAX_BYTES >> 20} MB")
    return archives.unpacked(content, str(path), MAX_BYTES)


def suffix(path: str | Path) -> str:
    """The suffix under that of any compression. A zip has the suffix of the file in it.

    >>> suffix("graph.GML.gz")
    '.gml'
    """
    path = Path(path)
    if path.suffix.lower() == ".zip":
        with suppress(ValueError, *archives.DAMAGE), zipfile.ZipFile(path) as archive:  # read_bytes reports these
            path = Path(archives.member(archive.namelist()))
    while path.suffix.lower() in archives.SUFFIXES:
        path = Path(path.stem)
    return path.suffix.lower()


def decode(content: bytes, name: str, encoding: str | None = None, notify: Notify = silent) -> str:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError(f"{name}: is a workbook or an archive, not text; save it as CSV")
    codec = next((codec for mark, codec in _BOMS if content.startswith(mark)), None)
    head = content[:400]
    if codec is None and head.count(0) > len(head) // 4:
        codec = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(codec or "utf-8")
    except UnicodeDecodeError:
        if codec:
            raise ValueError(f"{name}: is not valid {codec} text; it may be cut off or binary") from None
        try:
            text = content.decode(encoding or "cp1252", errors="strict" if encoding else "backslashreplace")
        except (LookupError, UnicodeDecodeError):
            raise ValueError(f"{name}: cannot be read in the encoding {encoding!r}") from None
        if not encoding:
            notify(f"{name}: not UTF-8, so read as Windows-1252; --encoding names another code page")
    if "\0" in text:
        raise ValueError(f"{name}: is a binary file, not a text table")
    return unicodedata.normalize("NFC", text.replace("\ufeff", "").rstrip("\x1a"))


def split(text: str, name: str) -> tuple[list[Row], str]:
    """The rows that are not empty, and the delimiter that gives them the most even width."""
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text):  # Excel's own hint
        return list(_rows(text[declared.end() :], declared[1], name)), declared[1]

    def evenness(delimiter: str) -> float:
        try:
            widths = [len(cells) for _, cells in islice(_rows(text[:1_000_000], delimiter, name, False), 200)]
        except ValueError:
            return 0
        counts = Counter(width for width in widths if width > 1)
        # Dates and titles hold spaces too, so a space must win clearly.
        return max(counts.values(), default=0) * (0.45 if delimiter == " " else 1)

    delimiter = max("\t;,| ", key=evenness)
    return list(_rows(text, delimiter, name)), delimiter


def _rows(text: str, delimiter: str, name: str, strict: bool = True) -> Iterator[Row]:
    if delimiter == " ":
        text = text.replace("\t", " ")
    elif strict:
        text = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)', '"', text)
    lines = (match[0] for match in _LINE.finditer(text))  # a StringIO would hold four bytes per character
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"{name}, row {line}: broken quotation marks or an overlong cell ({error})") from None

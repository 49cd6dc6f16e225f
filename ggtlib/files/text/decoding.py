"""From a path to text: read within a limit, unpack, and decode."""

import codecs
import unicodedata
import zipfile
from contextlib import suppress
from pathlib import Path

from ..._wording import Notify, argument, silent
from . import archives

MAX_BYTES = 256 * 2**20  # a file is held in memory

_OLD_WORKBOOK_SIGNATURE = b"\xd0\xcf\x11\xe0"  # .xls
_SAMPLE_BYTES = 400  # enough to see the zeros of UTF-16
_DOS_END_OF_FILE = "\x1a"
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # first, since it starts like that of UTF-16
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_bytes(path: str | Path) -> bytes:
    """The content of a file, unpacked if it is compressed."""
    try:
        with Path(path).open("rb") as file:
            too_large = Path(path).stat().st_size > MAX_BYTES
            # In chunks, since a pipe has no size until it is read.
            content = None if too_large else archives.join_up_to(MAX_BYTES, archives.chunks_of(file))
    except OSError as error:
        raise ValueError(f"{path}: cannot be read: {error.strerror}") from None
    if content is None:
        raise ValueError(f"{path}: is larger than the limit of {MAX_BYTES >> 20} MB")
    return archives.unpacked(content, str(path), MAX_BYTES)


def suffix(path: str | Path) -> str:
    """The suffix under that of any compression. A zip has the suffix of the file in it.

    >>> suffix("graph.GML.gz")
    '.gml'
    """
    inner = Path(path)
    if inner.suffix.lower() == ".zip":
        with suppress(ValueError, *archives.DAMAGE), zipfile.ZipFile(path) as archive:  # read_bytes reports these
            inner = Path(archives.data_member(archive.namelist()))
    while inner.suffix.lower() in archives.SUFFIXES:
        inner = Path(inner.stem)
    return inner.suffix.lower()


def decode(content: bytes, name: str, encoding: str | None = None, notify: Notify = silent) -> str:
    """The text of the file `name`. `encoding` is its code page, and counts only if the content is not Unicode."""
    if content.startswith((archives.ZIP_SIGNATURE, _OLD_WORKBOOK_SIGNATURE)):
        raise ValueError(f"{name}: is a workbook or an archive, not text; save it as CSV")
    codec = _evident_codec(content)
    try:
        text = content.decode(codec or "utf-8")
    except UnicodeDecodeError:
        if codec:
            raise ValueError(
                f"{name}: is not valid {codec.removesuffix('-sig')} text; it may be cut off or binary"
            ) from None
        text = _decode_code_page(content, name, encoding, notify)
    if "\0" in text:
        raise ValueError(f"{name}: is a binary file, not a text table")
    text = text.replace("\ufeff", "").rstrip(_DOS_END_OF_FILE)
    return unicodedata.normalize("NFC", text)  # so that names which look the same are equal


def _evident_codec(content: bytes) -> str | None:
    """The codec that a byte-order mark declares, or UTF-16 if many bytes are zero."""
    for mark, codec in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return codec
    sample = content[:_SAMPLE_BYTES]
    if sample.count(0) <= len(sample) // 4:
        return None
    zeros_come_second = sample[1::2].count(0) > sample[::2].count(0)
    return "utf-16-le" if zeros_come_second else "utf-16-be"


def _decode_code_page(content: bytes, name: str, encoding: str | None, notify: Notify) -> str:
    if not encoding:
        notify(f"{name}: not UTF-8, so read as Windows-1252; {argument('encoding')} names another code page")
        return content.decode("cp1252", errors="backslashreplace")
    try:
        return content.decode(encoding)
    except (LookupError, UnicodeDecodeError):
        raise ValueError(f"{name}: cannot be read in the encoding {encoding!r}") from None

"""What a compressed file holds: gzip, bzip2, xz, and a zip or tar with one data file."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import PurePosixPath

SUFFIXES = (".gz", ".bz2", ".xz", ".zip", ".tar", ".tgz")
DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
_CHUNK = 2**20
_XZ_MEMORY = 80 * 2**20  # xz -9 needs 65 MB
# What macOS adds to an archive, and the descriptions that come with published data.
_BESIDE = re.compile(
    r"(^|/)(__MACOSX/|\.[^/.]|(readme|licen[cs]e)[^/]*$|index$|(meta|ent)\.[^/]*$)|\.(names|md|pdf|html)$",
    re.IGNORECASE,
)


def unpacked(content: bytes, name: str, limit: int) -> bytes:
    """`content` itself unless it is compressed. Workbooks and .npz files, which are zips too, stay as they are."""
    for _ in range(3):  # as in a zip that holds a .tar.gz
        whole = io.BytesIO()
        try:
            for chunk in _chunks(content, name):
                if whole.tell() + len(chunk) > limit:
                    raise ValueError(f"unpacks to more than the limit of {limit >> 20} MB")
                whole.write(chunk)
        except LookupError:
            break
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
        except DAMAGE as error:
            raise ValueError(f"{name}: cannot be unpacked; it may be cut off or damaged ({error})") from None
        content = whole.getvalue()
    return content


def member(names: Iterable[str]) -> str:
    """The one data file among the names in an archive."""
    data = [name for name in names if not name.endswith("/") and not _BESIDE.search(name)]
    if len(data) != 1:
        listed = f" ({', '.join(data[:6])[:300]})" if data else ""
        raise ValueError(f"is an archive with {len(data)} data files{listed}; unpack it and name the one to read")
    return data[0]


def _chunks(content: bytes, name: str) -> Iterator[bytes]:
    """Raises LookupError if there is nothing to unpack."""
    source = io.BytesIO(content)
    if content.startswith(b"\xfd7zXZ\0"):
        return _xz(source)
    if content.startswith(b"\x1f\x8b"):
        read = gzip.GzipFile(fileobj=source).read
    elif re.match(rb"BZh[1-9](1AY&SY|\x17rE8P)", content):
        read = bz2.BZ2File(source).read
    elif content[257:263] in (b"ustar\0", b"ustar ") and b"\0" in content[:257]:
        return _tar(source)
    elif content.startswith(b"PK\x03\x04") and PurePosixPath(name).suffix.lower() not in (".npz", ".xlsx", ".mat"):
        return _zip(source)
    else:
        raise LookupError
    return iter(lambda: read(_CHUNK), b"")


def _zip(source: io.BytesIO) -> Iterator[bytes]:
    with zipfile.ZipFile(source) as archive:
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            raise LookupError
        entry = archive.getinfo(member(archive.namelist()))
        # zipfile unpacks the other methods without a bound on memory.
        if entry.flag_bits & 1 or entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("is a zip with a password or an unusual compression; unpack it first")
        with archive.open(entry) as file:
            yield from iter(lambda: file.read(_CHUNK), b"")


def _tar(source: io.BytesIO) -> Iterator[bytes]:
    with tarfile.open(fileobj=source, mode="r:") as archive:
        files = {entry.name: entry for entry in islice(archive, 10_000) if entry.isfile()}
        if file := archive.extractfile(files[member(files)]):
            yield from iter(lambda: file.read(_CHUNK), b"")


def _xz(source: io.BytesIO) -> Iterator[bytes]:
    """lzma.open would allocate whatever dictionary the file asks for."""
    rest = source.read(4096)
    while rest:
        stream = lzma.LZMADecompressor(lzma.FORMAT_XZ, _XZ_MEMORY)
        while not stream.eof:
            if stream.needs_input and not (rest := rest or source.read(4096)):
                raise EOFError("the data ends early")
            try:
                yield stream.decompress(rest, _CHUNK)
            except lzma.LZMAError as error:
                if "limit" not in str(error):
                    raise
                raise ValueError(f"needs more than the limit of {_XZ_MEMORY >> 20} MB to unpack") from None
            rest = b""
        rest = stream.unused_data.lstrip(b"\0")  # streams may follow each other, with padding between
        while not rest and (more := source.read(4096)):
            rest = more.lstrip(b"\0")

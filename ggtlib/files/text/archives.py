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
from typing import IO

SUFFIXES = (".gz", ".bz2", ".xz", ".zip", ".tar", ".tgz")
# What the standard library raises for a damaged archive.
DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
ZIP_SIGNATURE = b"PK\x03\x04"

_MAX_LAYERS = 3  # as in a zip that holds a .tar.gz
_MAX_TAR_ENTRIES = 10_000  # each entry that is listed takes memory
_CHUNK_BYTES = 2**20  # unpacked at a time, so that a file past the limit is never held whole
_XZ_INPUT_BYTES = 4096  # fed at a time; small, since what follows the end of a stream is copied
_XZ_MEMORY = 80 * 2**20  # xz -9 needs 65 MB
_TAR_SIGNATURE_AT = 257  # after the first entry's name and other fields, which are padded with zeros
_ZIPS_READ_WHOLE = (".npz", ".xlsx", ".mat")
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "mimetype"}  # of Excel and of OpenDocument
# What macOS adds to an archive, and the descriptions that come with published data.
_NOT_DATA = re.compile(
    r"(^|/)(__MACOSX/|\.[^/.]|(readme|licen[cs]e)[^/]*$|index$|(meta|ent)\.[^/]*$)|\.(names|md|pdf|html)$",
    re.IGNORECASE,
)


def unpacked(content: bytes, name: str, limit: int) -> bytes:
    """`content` itself unless it is compressed. Workbooks and .npz files, which are zips too, stay as they are."""
    try:
        for _ in range(_MAX_LAYERS):
            chunks = _unpack_one_layer(content, name)
            if chunks is None:
                break
            joined = join_up_to(limit, chunks)
            if joined is None:
                raise ValueError(f"unpacks to more than the limit of {limit >> 20} MB")
            content = joined
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    except DAMAGE as error:
        raise ValueError(f"{name}: cannot be unpacked; it may be cut off or damaged ({error})") from None
    return content


def data_member(names: Iterable[str]) -> str:
    """The one data file among the names in an archive."""
    data = [name for name in names if not name.endswith("/") and not _NOT_DATA.search(name)]
    if len(data) != 1:
        listed = f" ({', '.join(data[:6])[:300]})" if data else ""
        raise ValueError(f"is an archive with {len(data)} data files{listed}; unpack it and name the one to read")
    return data[0]


def _unpack_one_layer(content: bytes, name: str) -> Iterator[bytes] | None:
    """The unpacked content in chunks, or None if there is nothing to unpack. The first bytes tell the kind."""
    source = io.BytesIO(content)
    if content.startswith(b"\xfd7zXZ\0"):
        return _xz_chunks(source)
    if content.startswith(b"\x1f\x8b"):
        return chunks_of(gzip.GzipFile(fileobj=source))
    if re.match(rb"BZh[1-9](1AY&SY|\x17rE8P)", content):
        return chunks_of(bz2.BZ2File(source))
    if _is_tar(content):
        return _tar_chunks(source)
    if _is_zip_to_unpack(content, name):
        return _zip_chunks(source)
    return None


def join_up_to(limit: int, chunks: Iterator[bytes]) -> bytes | None:
    """The chunks as one, or None as soon as they pass the limit."""
    joined = io.BytesIO()
    for chunk in chunks:
        if joined.tell() + len(chunk) > limit:
            return None
        joined.write(chunk)
    return joined.getvalue()


def chunks_of(file: IO[bytes] | io.BufferedIOBase) -> Iterator[bytes]:
    return iter(lambda: file.read(_CHUNK_BYTES), b"")


def _is_tar(content: bytes) -> bool:
    has_signature = content.startswith((b"ustar\0", b"ustar "), _TAR_SIGNATURE_AT)
    return has_signature and b"\0" in content[:_TAR_SIGNATURE_AT]


def _tar_chunks(source: io.BytesIO) -> Iterator[bytes]:
    with tarfile.open(fileobj=source, mode="r:") as archive:
        files = {entry.name: entry for entry in islice(archive, _MAX_TAR_ENTRIES) if entry.isfile()}
        file = archive.extractfile(files[data_member(files)])
        if file is not None:
            yield from chunks_of(file)


def _is_zip_to_unpack(content: bytes, name: str) -> bool:
    if not content.startswith(ZIP_SIGNATURE) or PurePosixPath(name).suffix.lower() in _ZIPS_READ_WHOLE:
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return _WORKBOOK_MEMBERS.isdisjoint(archive.namelist())


def _zip_chunks(source: io.BytesIO) -> Iterator[bytes]:
    with zipfile.ZipFile(source) as archive:
        entry = archive.getinfo(data_member(archive.namelist()))
        has_password = entry.flag_bits & 1
        # zipfile unpacks the other methods without a bound on memory.
        if has_password or entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("is a zip with a password or an unusual compression; unpack it first")
        with archive.open(entry) as file:
            yield from chunks_of(file)


def _xz_chunks(source: io.BytesIO) -> Iterator[bytes]:
    """Stream after stream, by hand: lzma.open would allocate whatever dictionary the file asks for."""
    pending = source.read(_XZ_INPUT_BYTES)
    while pending:
        stream = lzma.LZMADecompressor(lzma.FORMAT_XZ, _XZ_MEMORY)
        yield _xz_chunk(stream, pending)
        while not stream.eof:
            more = source.read(_XZ_INPUT_BYTES) if stream.needs_input else b""
            if stream.needs_input and not more:
                raise EOFError("the data ends early")
            yield _xz_chunk(stream, more)
        pending = _past_padding(stream.unused_data, source)


def _xz_chunk(stream: lzma.LZMADecompressor, packed: bytes) -> bytes:
    try:
        return stream.decompress(packed, _CHUNK_BYTES)
    except lzma.LZMAError as error:
        if "limit" in str(error):  # lzma has one exception class, and no error codes
            raise ValueError(f"needs more than the limit of {_XZ_MEMORY >> 20} MB to unpack") from None
        raise


def _past_padding(unused: bytes, source: io.BytesIO) -> bytes:
    """The first bytes of the next xz stream, which zeros may precede. Empty at the end of the file."""
    start = unused.lstrip(b"\0")
    while not start:
        more = source.read(_XZ_INPUT_BYTES)
        if not more:
            break
        start = more.lstrip(b"\0")
    return start

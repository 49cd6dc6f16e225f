"""MATLAB files."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from .text.decoding import MAX_BYTES, read_bytes

_MATRIX, _COMPRESSED = 14, 15  # the types of element that hold other elements
_NUMBERS = {*range(1, 8), 9, 12, 13, 16, 17, 18}  # and those that hold numbers or text
_SPARSE, _PLAIN = 5, range(4, 16)  # classes of array; the plain ones hold no other arrays
_DENSE = set(range(1, 16)) - {_SPARSE}


def read_mat(path: str | Path, *required: str) -> dict[str, Any]:
    variables = parse_mat(read_bytes(path), str(path))
    for key in required:
        if key not in variables:
            raise ValueError(f"{path}: has no variable {key!r}")
    return variables


def parse_mat(content: bytes, name: str) -> dict[str, Any]:
    from scipy.io import loadmat

    if content.startswith((b"# Created by Octave", b"# name:", b"Octave-1-")):
        raise ValueError(f"{name}: is in Octave's own format; save it again with save('-v7', ...)")
    try:
        if order := {b"\0\1IM": "<", b"\1\0MI": ">"}.get(content[124:128]):
            _check_sizes(memoryview(content)[128:], order, MAX_BYTES)
        return {key: value for key, value in loadmat(io.BytesIO(content)).items() if key[0] != "_"}
    except NotImplementedError:
        raise ValueError(f"{name}: is a v7.3 file; save it again with save(..., '-v7')") from None
    except Exception as error:  # scipy raises whatever its parser runs into
        raise ValueError(f"{name}: is not a readable MAT file ({error})") from None


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    while len(data) >= 8:
        kind, size = struct.unpack_from(order + "II", data)
        if kind >> 16:  # up to four bytes, packed into the tag
            kind, size = kind & 0xFFFF, 0
        yield kind, data[8 : 8 + size]
        data = data[8 + size + (0 if kind == _COMPRESSED else -size % 8) :]


def _check_sizes(data: memoryview, order: str, room: int) -> int:
    """Walk the tags, since scipy allocates whatever they declare. Returns the room left for unpacking."""
    for kind, body in _elements(data, order):
        if kind == _COMPRESSED:
            unpacked = 8 + struct.unpack(order + "II", zlib.decompressobj().decompress(body, 8))[1]
            if unpacked > room or len(inner := zlib.decompressobj().decompress(body, unpacked + 8)) >= unpacked + 8:
                raise ValueError(f"it unpacks to more than it declares, or than the limit of {MAX_BYTES >> 20} MB")
            room = _check_sizes(memoryview(inner), order, room - unpacked)
        elif kind == _MATRIX and body:
            _check_array(body, order)
            room = _check_sizes(body, order, room)
    return room


def _check_array(body: memoryview, order: str) -> None:
    flags, length = struct.unpack_from(order + "8xI8xI", body)
    kind, is_complex = flags & 0xFF, bool(flags & 0x800)
    if kind in _DENSE:
        shape = struct.unpack_from(f"{order}{min(length // 4, 32)}I", body, 24)
        if math.prod(shape) > len(body):
            raise ValueError(f"it declares an array of shape {shape}, which it does not hold")
    if kind in _PLAIN:  # scipy crashes if it meets anything else where it expects their numbers
        parts = 3 + (3 if kind == _SPARSE else 1) + is_complex
        if sum(part in _NUMBERS for part, _ in islice(_elements(body, order), parts)) < parts:
            raise ValueError("an array in it is damaged")

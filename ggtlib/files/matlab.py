"""MATLAB files up to -v7. scipy parses them, after a check of the sizes and types that it would take on trust.

After its header, a file is a row of elements. Each has a tag with its type and size, and then its data. An array is an
element whose data are more elements: its flags, its shape, its name, and then its numbers or the arrays within it.
"""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from .text.decoding import MAX_BYTES, read_bytes

_OCTAVE_STARTS = (b"# Created by Octave", b"# name:", b"Octave-1-")
_HEADER_BYTES = 128
_BYTE_ORDERS = {b"\0\1IM": "<", b"\1\0MI": ">"}  # by the last four bytes of the header; a -v4 file has none
_TAG_BYTES = 8  # elements are also padded to a multiple of this

# Types of element.
_ARRAY = 14
_COMPRESSED = 15
_NUMBERS_OR_TEXT = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}

# Classes of array, which are the lowest byte of its flags.
_SPARSE = 5
_DENSE_CLASSES = set(range(1, 16)) - {_SPARSE}
_PLAIN_CLASSES = range(4, 16)  # text and numbers, which hold no other arrays
_COMPLEX_FLAG = 0x800

# An array's data start with a tag, the flags, a spare word, and the type and size of the shape. The shape follows.
_FLAGS_AND_SHAPE_BYTES = "8xI8xI"
_SHAPE_OFFSET = 24
_MAX_DIMENSIONS = 32  # scipy reads no more


class _Element(NamedTuple):
    type: int
    data: memoryview


def read_mat(path: str | Path, *required: str) -> dict[str, Any]:
    """The variables in a MAT file, which must have those named in `required`."""
    variables = parse_mat(read_bytes(path), str(path))
    for variable in required:
        if variable not in variables:
            raise ValueError(f"{path}: has no variable {variable!r}")
    return variables


def parse_mat(content: bytes, name: str) -> dict[str, Any]:
    """The variables in the content of a MAT file. Errors start with `name`."""
    from scipy.io import loadmat

    if content.startswith(_OCTAVE_STARTS):
        raise ValueError(f"{name}: is in Octave's own format; save it again with save('-v7', ...)")
    byte_order = _BYTE_ORDERS.get(content[_HEADER_BYTES - 4 : _HEADER_BYTES])
    try:
        if byte_order is not None:
            _check_elements(memoryview(content)[_HEADER_BYTES:], byte_order, MAX_BYTES)
        with warnings.catch_warnings(action="ignore"):  # scipy's plans for its defaults say nothing about the file
            loaded = loadmat(io.BytesIO(content))
        return {key: value for key, value in loaded.items() if key[0] != "_"}  # scipy adds __header__ and the like
    except NotImplementedError:
        raise ValueError(f"{name}: is a v7.3 file; save it again with save(..., '-v7')") from None
    except Exception as error:  # scipy raises whatever its parser runs into
        raise ValueError(f"{name}: is not a readable MAT file ({error})") from None


def _elements(data: memoryview, byte_order: str) -> Iterator[_Element]:
    while len(data) >= _TAG_BYTES:
        element_type, size = struct.unpack_from(byte_order + "II", data)
        if element_type > 0xFFFF:  # a small element: its size and up to four bytes of data are packed into the tag
            element_type &= 0xFFFF
            size = 0
        end = _TAG_BYTES + size
        yield _Element(element_type, data[_TAG_BYTES:end])
        padding = 0 if element_type == _COMPRESSED else -size % _TAG_BYTES
        data = data[end + padding :]


def _check_elements(data: memoryview, byte_order: str, room: int) -> int:
    """Check every array, however deep. `room` is how many bytes may still be unpacked; returns what is left of it."""
    for element in _elements(data, byte_order):
        if element.type == _COMPRESSED:
            size = _unpacked_size(element.data, byte_order)
            inner = _unpacked(element.data, size, room)
            room = _check_elements(memoryview(inner), byte_order, room - size)
        elif element.type == _ARRAY and element.data:
            _check_array(element.data, byte_order)
            room = _check_elements(element.data, byte_order, room)
    return room


def _unpacked_size(packed: memoryview, byte_order: str) -> int:
    """The size that the element inside declares, with its tag."""
    tag = zlib.decompressobj().decompress(packed, _TAG_BYTES)
    _, size = struct.unpack(byte_order + "II", tag)
    return _TAG_BYTES + int(size)


def _unpacked(packed: memoryview, size: int, room: int) -> bytes:
    if size <= room:
        beyond_padding = size + _TAG_BYTES
        inner = zlib.decompressobj().decompress(packed, beyond_padding)
        if len(inner) < beyond_padding:
            return inner
    raise ValueError(f"it unpacks to more than it declares, or than the limit of {MAX_BYTES >> 20} MB")


def _check_array(data: memoryview, byte_order: str) -> None:
    flags, shape_bytes = struct.unpack_from(byte_order + _FLAGS_AND_SHAPE_BYTES, data)
    array_class = flags & 0xFF
    if array_class in _DENSE_CLASSES:  # scipy allocates whatever shape they declare
        dimensions = min(shape_bytes // 4, _MAX_DIMENSIONS)
        shape = struct.unpack_from(f"{byte_order}{dimensions}I", data, _SHAPE_OFFSET)
        if math.prod(shape) > len(data):
            raise ValueError(f"it declares an array of shape {shape}, which it does not hold")
    if array_class in _PLAIN_CLASSES:  # scipy crashes if it meets anything else where it expects their numbers
        parts = ["flags", "shape", "name", "real part"]
        if array_class == _SPARSE:
            parts += ["row indices", "column starts"]
        if flags & _COMPLEX_FLAG:
            parts += ["imaginary part"]
        types = [element.type for element in islice(_elements(data, byte_order), len(parts))]
        if len(types) < len(parts) or not _NUMBERS_OR_TEXT.issuperset(types):
            raise ValueError("an array in it is damaged")

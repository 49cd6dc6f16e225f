"""The binary files of numpy, scipy and MATLAB, and which of their arrays is the network. Nothing is unpickled."""

import io
import math
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from ...._arrays import Array, Matrix
from ...._wording import argument
from ...matlab import parse_mat
from ...text.decoding import MAX_BYTES
from ..network_from_matrix import SquareMatrix
from ..reading import Reading, Unreadable
from ..size_limits import check_size, check_stored_matrix

_SUITESPARSE_MATRIX = "Problem.A"  # where the files of that collection keep their matrix
_SCIPY_SPARSE_MEMBERS = {"format", "shape", "data"}  # by these a .npz is known to come from scipy.sparse.save_npz
_NUMPY_COMPRESSIONS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # zipfile unpacks others without a bound on memory
_NUMBER_KINDS = "biufc"  # numpy's codes for boolean, integer, unsigned, float and complex


def parse_npy(content: bytes, reading: Reading) -> SquareMatrix:
    matrix = _npy_array(content)
    check_stored_matrix(matrix)
    return SquareMatrix(matrix)


def parse_npz(content: bytes, reading: Reading) -> SquareMatrix:
    try:
        arrays = _npz_arrays(content)
        if _SCIPY_SPARSE_MEMBERS.issubset(arrays):
            check_size(int(arrays["shape"].max()), arrays["data"].size)
            arrays = {"W": sparse.load_npz(io.BytesIO(content))}
    except Exception as error:  # zipfile, zlib and scipy raise many unrelated classes
        raise Unreadable(f"is not a readable .npz file ({error})") from None
    return _chosen_matrix(arrays, reading)


def parse_mat_file(content: bytes, reading: Reading) -> SquareMatrix:
    arrays: dict[str, Matrix] = {}
    for name, variable in parse_mat(content, reading.name).items():
        arrays.update(_arrays_within(name, variable))
    return _chosen_matrix(arrays, reading)


def _npy_array(content: bytes) -> Array:
    """The array in a .npy file. numpy allocates whatever the header declares, so that is checked first."""
    file = io.BytesIO(content)
    try:
        is_version_1 = npy.read_magic(file) == (1, 0)
        shape, _, dtype = npy.read_array_header_1_0(file) if is_version_1 else npy.read_array_header_2_0(file)
        declared_bytes = math.prod(shape) * max(dtype.itemsize, 1)
        if dtype.hasobject or declared_bytes <= len(content):  # objects have no such size, and numpy refuses them
            return npy.read_array(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # numpy raises whatever its header parser runs into
        raise Unreadable(f"is not a .npy file of plain numbers, and nothing is unpickled ({error})") from None
    raise Unreadable(f"declares an array of shape {shape}, which it does not hold")


def _npz_arrays(content: bytes) -> dict[str, Matrix]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_BYTES:
            raise ValueError(f"it unpacks to more than the limit of {MAX_BYTES >> 20} MB")
        if any(member.compress_type not in _NUMPY_COMPRESSIONS for member in members):
            raise ValueError("it is not packed as numpy packs")
        arrays = {}
        for member in members:
            with archive.open(member) as file:
                arrays[member.filename.removesuffix(".npy")] = _npy_array(file.read(member.file_size))
    return arrays


def _arrays_within(name: str, variable: Any) -> Iterator[tuple[str, Matrix]]:
    """The arrays in a MATLAB variable, named as MATLAB names them: c{2} in a cell, s.A or s(2).A in a struct."""
    is_container = isinstance(variable, np.ndarray) and variable.dtype.hasobject
    if not is_container:
        yield name, variable
        return
    fields = variable.dtype.names
    for k, item in enumerate(variable.ravel(order="F"), 1):
        if fields is None:
            yield from _arrays_within(f"{name}{{{k}}}", item)
        else:
            struct = f"{name}({k})" if variable.size > 1 else name
            for field in fields:
                yield from _arrays_within(f"{struct}.{field}", item[field])


def _chosen_matrix(arrays: dict[str, Matrix], reading: Reading) -> SquareMatrix:
    """The one array that is the network, with a notice if that was a guess."""
    shapes = {name: array.shape for name, array in arrays.items() if _is_matrix(array)}
    square = [name for name, (rows, columns) in shapes.items() if rows == columns > 1]  # MATLAB's numbers are 1 x 1

    if reading.part is not None:
        candidates = list(shapes)
    elif "W" in arrays:
        candidates = ["W"]
    else:
        candidates = _likeliest(square, has_suitesparse=_SUITESPARSE_MATRIX in shapes)
    if not candidates:
        found = ", ".join(f"{name} of shape {shape}" for name, shape in shapes.items())
        raise Unreadable(f"needs a square matrix, but has {found[:300] or 'no matrix'}")
    name = candidates[reading.choose_part(candidates, "matrices")]

    is_single_node = not square and shapes.get(name) == (1, 1)
    if name not in square and not is_single_node:
        cause = (
            f"{name} must be square and hold a number for each pair of nodes, but has shape {np.shape(arrays[name])}"
        )
        if square:
            cause += f"; {argument('part', square[0])} reads that matrix instead"
        raise Unreadable(cause)

    is_only_variable = len(shapes) == 1 and name.isidentifier()
    if name not in ("W", reading.part) and not is_only_variable:
        reading.note(f"took the matrix {name} for the network")
    check_stored_matrix(arrays[name])
    return SquareMatrix(arrays[name], is_pattern=name == _SUITESPARSE_MATRIX)


def _is_matrix(array: Matrix) -> bool:
    return bool(np.ndim(array) == 2 and array.dtype.kind in _NUMBER_KINDS)


def _likeliest(square: list[str], has_suitesparse: bool) -> list[str]:
    """Of the square matrices: those that are variables, or else SuiteSparse's, or else those in structs and cells."""
    variables = [name for name in square if name.isidentifier()]
    if variables:
        return variables
    return [_SUITESPARSE_MATRIX] if has_suitesparse else square

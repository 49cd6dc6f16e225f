"""The matrix in a file of numpy, scipy, MATLAB or Matrix Market. Sizes are checked before they are allocated."""

import io
import math
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ...network import Network
from ..matlab import parse_mat
from ..text.decoding import MAX_BYTES
from .links import Reading, check_size
from .matrices import MAX_MATRIX, check_dense, from_matrix


def from_npy(content: bytes, reading: Reading) -> Network:
    return _network(_array(content), reading)


def from_npz(content: bytes, reading: Reading) -> Network:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            if sum(member.file_size for member in members) > MAX_BYTES:
                raise ValueError(f"it unpacks to more than the limit of {MAX_BYTES >> 20} MB")
            if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
                raise ValueError("it is not packed as numpy packs")  # only these two unpack piece by piece
            arrays = {m.filename.removesuffix(".npy"): _array(archive.open(m).read(m.file_size)) for m in members}
        if {"format", "shape", "data"} <= set(arrays):
            check_size(int(arrays["shape"].max()), arrays["data"].size)
            arrays = {"W": sparse.load_npz(io.BytesIO(content))}
    except Exception as error:  # zipfile, zlib and scipy raise many unrelated classes
        raise ValueError(f"is not a readable .npz file ({error})") from None
    return _chosen(arrays, reading)


def from_mat(content: bytes, reading: Reading) -> Network:
    variables = parse_mat(content, reading.name)
    return _chosen(dict(pair for key, value in variables.items() for pair in _fields(key, value)), reading)


def from_matrix_market(text: str, reading: Reading) -> Network:
    from scipy.io import mmread

    # Public collections bend the format: one % in the banner, comments among the entries, fractions as "integer".
    banner, _, rest = text.lstrip().partition("\n")
    kind = " ".join(re.sub(r"\b(integer|double)\b", "real", banner.lower()).partition("market")[2].split())
    body = re.sub(r"(?m)^[ \t]*(%.*)?\n", "", rest + "\n")
    sizes = body[: body.find("\n")].split()
    if len(sizes) != 2 + ("array" not in kind) or not all(re.fullmatch("[0-9]{1,30}", size) for size in sizes):
        raise ValueError("has no line of sizes below its Matrix Market banner; for edges, give --network-format edges")
    rows, columns, *entries = map(int, sizes)
    check_size(max(rows, columns), *entries)
    if rows != columns or not rows:
        raise ValueError(f"the matrix must be square and not empty, but has shape {(rows, columns)}")
    if not entries:
        check_dense(rows)
    elif entries[0] != (found := body.count("\n") - 1):
        raise ValueError(f"declares {entries[0]:,} entries, but has {found:,}")
    try:
        matrix = mmread(io.BytesIO(f"%%MatrixMarket {kind}\n{body}".encode()))
    except Exception as error:  # scipy raises whatever its parser runs into
        cause = re.sub(r"^Line \d+: ", "", str(error))  # its count leaves out the comments
        raise ValueError(f"is not a readable Matrix Market file ({cause})") from None
    return _network(matrix.tocsr() != 0 if "pattern" in kind and entries else matrix, reading, pattern=True)


def _array(content: bytes) -> Any:
    file, npy = io.BytesIO(content), np.lib.format
    try:
        header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = header(file)
        if dtype.hasobject or math.prod(shape) * max(dtype.itemsize, 1) <= len(content):
            return npy.read_array(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # numpy raises whatever its header parser runs into
        raise ValueError(f"is not a .npy file of plain numbers, and nothing is unpickled ({error})") from None
    raise ValueError(f"declares an array of shape {shape}, which it does not hold")


def _fields(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The arrays in a MATLAB variable, named as MATLAB names them."""
    if sparse.issparse(value) or not (isinstance(value, np.ndarray) and value.dtype.hasobject):
        yield name, value
        return
    for k, item in enumerate(value.ravel(order="F"), 1):
        if value.dtype.names is None:
            yield from _fields(f"{name}{{{k}}}", item)
        for key in value.dtype.names or ():
            yield from _fields(f"{name}{f'({k})' * (value.size > 1)}.{key}", item[key])


def _chosen(arrays: dict[str, Any], reading: Reading) -> Network:
    """The matrix that the user named, or W, or the only square one, or SuiteSparse's Problem.A."""
    shapes = {key: np.shape(M) for key, M in arrays.items() if np.ndim(M) == 2 and M.dtype.kind in "biufc"}
    square = [key for key, (rows, columns) in shapes.items() if rows == columns > 1]
    outer = [key for key in square if key.isidentifier()]
    if reading.part is not None:
        names = list(shapes)
    elif "W" in arrays:
        names = ["W"]
    else:
        names = outer or (["Problem.A"] if "Problem.A" in shapes else square)
    if not names:
        found = ", ".join(f"{key} of shape {shape}" for key, shape in shapes.items())[:300]
        raise ValueError(f"needs a square matrix, but has {found or 'no matrix'}")
    key = names[reading.pick(names, "matrices")]
    shape = np.shape(arrays[key])
    if key not in square and (square or shapes.get(key) != (1, 1)):
        others = f"; --network-part {square[0]} reads that matrix instead" if square else ""
        raise ValueError(
            f"{key} must be square and hold a number for each pair of nodes, but has shape {shape}{others}"
        )
    if key not in ("W", reading.part) and (len(shapes) > 1 or key not in outer):
        reading.note(f"took the matrix {key} for the network")
    return _network(arrays[key], reading, pattern=key == "Problem.A")


def _network(matrix: Any, reading: Reading, pattern: bool = False) -> Network:
    if not sparse.issparse(matrix):
        check_dense(max(matrix.shape, default=0))
    else:
        check_size(max(matrix.shape), matrix.nnz if max(matrix.shape) > MAX_MATRIX else 0)
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)  # scipy's routines trust the indices
    return from_matrix(matrix, None, reading, pattern)

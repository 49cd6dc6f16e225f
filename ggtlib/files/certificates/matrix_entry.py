"""A matrix in a certificate's file: its shape, and its entries that are not zero."""

from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from ..._checks import number, whole_number
from ...methods.recursion import Weight

Json: TypeAlias = dict[str, Any]


def packed(weight: Weight) -> Json | float:
    if isinstance(weight, float):
        return weight
    entries = sparse.coo_array(weight)
    return {
        "shape": [int(size) for size in entries.shape],
        "rows": entries.row.tolist(),
        "columns": entries.col.tolist(),
        "values": entries.data.tolist(),
    }


def unpacked(entry: Json | float) -> Weight:
    """The matrix of an entry whose shape `declared_sizes` has passed."""
    if not isinstance(entry, dict):
        return number("a weight", entry)
    shape = tuple(whole_number("a matrix size", size) for size in entry["shape"])
    rows = np.array(entry["rows"], dtype=np.int64)
    columns = np.array(entry["columns"], dtype=np.int64)
    values = np.array(entry["values"], dtype=float)
    return sparse.csr_array((values, (rows, columns)), shape=shape)

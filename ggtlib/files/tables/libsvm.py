"""Files in the sparse format of LIBSVM and SVMlight: a label, then index:value pairs."""

import io
import re
from typing import Any

import numpy as np

from ..._arrays import Array

SUFFIXES = (".svm", ".libsvm", ".svmlight")
_ROW = re.compile(r"[+-]?[\d.]+([eE][+-]?\d+)?(\s+(qid|\d+):[^\s:,;]+)+")


def recognised(text: str) -> bool:
    """By the first row that has more than a label."""
    rows = (line.partition("#")[0].strip() for line in text[:200_000].splitlines())
    first = next((row for row in rows if not re.fullmatch(r"[+\-\d.]*", row)), "")
    return _ROW.fullmatch(first[:2000].rpartition(" ")[0].rstrip() if len(first) > 2000 else first) is not None


def parse(text: str, name: str, max_index: int, max_cells: int) -> tuple[Any, dict[int, Array], Array]:
    """The line of each row, the features by their index in the file, and the labels."""
    from sklearn.datasets import load_svmlight_file

    source = io.BytesIO(text.replace("\r\n", "\n").replace("\r", "\n").encode())
    lines = np.fromiter((i for i, line in enumerate(source, 1) if line.partition(b"#")[0].strip()), int)
    source.seek(0)
    try:
        matrix, labels = load_svmlight_file(source, zero_based=True)
    except (ValueError, OverflowError, IndexError) as error:
        line = source.getvalue().count(b"\n", 0, source.tell() - 1) + 1
        cause = f"an index is past the limit of {max_index}" if isinstance(error, OverflowError) else str(error)[:200]
        raise ValueError(f"{name}, row {line}: is not a LIBSVM row that can be read ({cause})") from None
    if not matrix.nnz:
        raise ValueError(f"{name}: has no index:value pairs")
    if (last := int(matrix.indices.max())) > max_index:
        raise ValueError(f"{name}: has the feature index {last:,}, past the limit of {max_index}")
    if len(labels) * last > max_cells:
        raise ValueError(f"{name}: has {len(labels):,} rows of {last} features, past the limit of {max_cells:,} cells")
    dense = matrix.toarray(order="F")
    return lines, {i: dense[:, i] for i in range(int(matrix.indices.min() > 0), last + 1)}, labels

"""Files in the sparse format of LIBSVM and SVMlight: a label, then index:value pairs."""

import io
import re
from pathlib import Path

import numpy as np

from ..._arrays import Array, Matrix
from ..._wording import Notify, argument
from ..text.cell_table import fold
from ..text.decoding import suffix
from .layout import Layout
from .parsed_columns import Column, ParsedFile, by_id
from .size_limits import MAX_CELLS, MAX_FEATURES

SUFFIXES = (".svm", ".libsvm", ".svmlight")

_SAMPLE_CHARACTERS = 200_000  # searched for a row that shows the format
_ROW_CHARACTERS = 2000  # the first pairs of a long row are enough
_ROW = re.compile(r"[+-]?[\d.]+([eE][+-]?\d+)?(\s+(qid|\d+):[^\s:,;]+)+")
_LABEL_ALONE = re.compile(r"[+\-\d.]*")
_NAMES_OF_THE_LABEL = ("y", "label", "target", "class", "0", "1")  # a target that can only mean the first field


def is_libsvm(path: str | Path, text: str) -> bool:
    """By the suffix, or by the first row that has more than a label."""
    if suffix(path) in SUFFIXES:
        return True
    for line in text[:_SAMPLE_CHARACTERS].splitlines():
        row, _, _comment = line.partition("#")
        row = row.strip()
        if not _LABEL_ALONE.fullmatch(row):
            return _ROW.fullmatch(_first_pairs(row)) is not None
    return False


def _first_pairs(row: str) -> str:
    if len(row) <= _ROW_CHARACTERS:
        return row
    whole_pairs, _, _cut_pair = row[:_ROW_CHARACTERS].rpartition(" ")
    return whole_pairs.rstrip()


def parse_libsvm(text: str, name: str, layout: Layout, notify: Notify) -> ParsedFile:
    """The labels as the target, and index i as the column "feature i"."""
    if layout.node is not None or fold(layout.target or "y") not in _NAMES_OF_THE_LABEL:
        raise ValueError(
            f"{name}: is in LIBSVM format, whose rows start with the target; "
            f"leave out {argument('target')} and {argument('node')}"
        )
    ignored = [fold(wanted).removeprefix("feature") for wanted in layout.ignore]
    if not all(index.isdecimal() for index in ignored):
        raise ValueError(f"{name}: is in LIBSVM format, so {argument('ignore')} takes the indices of features")

    content = text.replace("\r\n", "\n").replace("\r", "\n").encode()
    lines = _lines_of_rows(content)
    matrix, labels = _load(content, name)
    indices = _feature_indices(matrix, name)
    dense = matrix.toarray(order="F")
    columns = [Column(f"feature {i}", f"feature {i}", dense[:, i]) for i in indices if str(i) not in ignored]
    notify(f"{name}: read {len(lines):,} rows in LIBSVM format")
    return ParsedFile(name, lines, by_id(columns), Column("label", "the label", labels), sparse=True)


def _load(content: bytes, name: str) -> tuple[Matrix, Array]:
    """The sparse features, with index i in column i, and the labels."""
    from sklearn.datasets import load_svmlight_file  # slow to import

    source = io.BytesIO(content)
    try:
        matrix, labels = load_svmlight_file(source, zero_based=True)
    except OverflowError:
        cause = f"an index is past the limit of {MAX_FEATURES}"
    except (ValueError, IndexError) as error:
        cause = str(error)[:200]
    else:
        return matrix, labels
    line = content.count(b"\n", 0, source.tell() - 1) + 1  # the last that was read
    raise ValueError(f"{name}, row {line}: is not a LIBSVM row that can be read ({cause})")


def _feature_indices(matrix: Matrix, name: str) -> range:
    """From 1, or from 0 if the file uses it, to the largest. Refuses a matrix that is too large to make dense."""
    if not matrix.nnz:
        raise ValueError(f"{name}: has no index:value pairs")
    rows, _ = matrix.shape
    first = 0 if matrix.indices.min() == 0 else 1
    last = int(matrix.indices.max())
    if last > MAX_FEATURES:
        raise ValueError(f"{name}: has the feature index {last:,}, past the limit of {MAX_FEATURES}")
    if rows * last > MAX_CELLS:
        raise ValueError(f"{name}: has {rows:,} rows of {last} features, past the limit of {MAX_CELLS:,} cells")
    return range(first, last + 1)


def _lines_of_rows(content: bytes) -> Array:
    """The numbers of the lines that are neither empty nor comments."""
    starts = (line.lstrip()[:1] for line in io.BytesIO(content))
    return np.fromiter((number for number, start in enumerate(starts, 1) if start not in (b"", b"#")), int)

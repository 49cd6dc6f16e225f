"""Matrix Market. scipy parses it, once the sizes are checked and the text is in strict form.

Public collections bend the format: one % in the banner, comments among the entries, and fractions called "integer".
"""

import io
import re

from ...._arrays import Matrix
from ...._wording import argument
from ..network_from_matrix import SquareMatrix
from ..reading import Unreadable
from ..size_limits import COUNT, check_dense_size, check_size, check_stored_matrix

_COMMENT_OR_EMPTY_LINE = re.compile(r"^[ \t]*(%.*)?\n", re.MULTILINE)


def parse_matrix_market(text: str) -> SquareMatrix:
    banner, _, rest = text.lstrip().partition("\n")
    kind = _strict_kind(banner)
    body = _COMMENT_OR_EMPTY_LINE.sub("", rest + "\n")
    is_dense = "array" in kind
    _check_sizes(body, is_dense)

    matrix = _read_with_scipy(f"%%MatrixMarket {kind}\n{body}")
    if "pattern" in kind and not is_dense:
        matrix = matrix.tocsr() != 0  # a repeated entry would add up to a weight
    check_stored_matrix(matrix)
    return SquareMatrix(matrix, is_pattern=True)


def _strict_kind(banner: str) -> str:
    """The words after "MatrixMarket", such as "matrix coordinate real symmetric"."""
    as_real = re.sub(r"\b(integer|double)\b", "real", banner.lower())
    _, _, words = as_real.partition("market")
    return " ".join(words.split())


def _check_sizes(body: str, is_dense: bool) -> None:
    """The first line gives the rows and the columns and, for a sparse matrix, the number of lines that follow."""
    sizes = body.partition("\n")[0].split()
    expected = 2 if is_dense else 3
    if len(sizes) != expected or not all(re.fullmatch(COUNT, size) for size in sizes):
        advice = "" if is_dense else f"; for edges, give {argument('format', 'edges')}"
        raise Unreadable(f"has no line of sizes below its Matrix Market banner{advice}")

    rows, columns = map(int, sizes[:2])
    declared = 0 if is_dense else int(sizes[2])
    check_size(max(rows, columns), declared)
    if rows != columns or rows == 0:
        raise Unreadable(f"the matrix must be square and not empty, but has shape {(rows, columns)}")
    found = body.count("\n") - 1
    if is_dense:
        check_dense_size(rows)
    elif declared != found:
        raise Unreadable(f"declares {declared:,} entries, but has {found:,}")


def _read_with_scipy(text: str) -> Matrix:
    from scipy.io import mmread

    try:
        return mmread(io.BytesIO(text.encode()))
    except Exception as error:  # scipy raises whatever its parser runs into
        cause = re.sub(r"^Line \d+: ", "", str(error))  # its count leaves out the comments
        raise Unreadable(f"is not a readable Matrix Market file ({cause})") from None

"""What a Python object lists: a networkx graph, a DataFrame, a list of edges or a matrix."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from ..._arrays import Array
from ..._wording import argument
from .formats.attributed_graph import weight_among
from .formats.edge_list_header import ends_by_title, is_row_number_title, is_weight_title
from .network_from_links import Links, numbered_in_order
from .network_from_matrix import SquareMatrix, has_meaning
from .reading import Reading
from .size_limits import check_size

if TYPE_CHECKING:  # pandas is slow to import, and whoever has a DataFrame has done so
    import pandas as pd

_EDGE_WIDTHS = (2, 3)  # two ends, and perhaps a weight


def is_graph(source: Any) -> bool:
    return hasattr(source, "edges") and not is_frame(source)  # a DataFrame has an attribute for each column


def links_of_graph(graph: Any) -> Links:
    """The nodes in the graph's order, and its edges without their weights."""
    check_size(entries=graph.number_of_edges())
    position = {node: i for i, node in enumerate(graph)}
    ends = [(position[source], position[target]) for source, target in graph.edges()]
    return Links(list(graph), ends, directed=graph.is_directed())


def parse_object(source: Any, reading: Reading) -> Links | SquareMatrix:
    """Edges or a matrix. Whatever could be a matrix is one, unless the user says otherwise."""
    if reading.format not in (None, "edges", "adjacency"):
        return SquareMatrix(source)  # the other formats are those of files
    if is_frame(source):
        return _parse_frame(source, reading)
    if sparse.issparse(source) or not isinstance(source, Iterable):
        return SquareMatrix(source)
    if isinstance(source, Mapping):  # networkx's graph.edges is one
        return _links_of_rows([_keyed_edge(key, value) for key, value in source.items()], reading)

    rows = np.asarray(source) if hasattr(source, "__array__") else list(source)
    numbers = _as_numbers(rows)
    if reading.format == "adjacency":
        return SquareMatrix(rows)
    if reading.format is None and numbers is not None:
        are_tuples = isinstance(rows, list) and all(isinstance(row, tuple) for row in rows)
        if not _are_edges(numbers, are_tuples, reading):
            return SquareMatrix(rows)
    return _links_of_rows(rows.tolist() if isinstance(rows, np.ndarray) else rows, reading)


def is_frame(source: Any) -> bool:
    return hasattr(source, "columns") and hasattr(source, "iloc")


def _as_numbers(rows: Any) -> Array | None:
    """None unless the rows are an array of numbers, and are not plainly pairs of tuples such as the nodes of a grid."""
    try:
        if np.iscomplexobj(rows):
            return np.asarray(rows).real  # a matrix of them is refused later
        numbers = np.asarray(rows, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return None
    return None if numbers.ndim > 2 and isinstance(rows, list) else numbers


def _are_edges(numbers: Array, written_as_edges: bool, reading: Reading) -> bool:
    """Whether an array of numbers lists edges. Only two or three edges are square, and a close call gets a notice."""
    if numbers.ndim != 2 or numbers.shape[1] not in _EDGE_WIDTHS:
        return False
    height, width = numbers.shape
    ends = numbers[:, :2]
    if _hold_entries(ends):
        return False
    as_edges = f"{argument('format', 'edges')} reads each row as an edge"
    if height != width:
        if (height, width) == (2, 3) and not written_as_edges and (numbers == numbers.round()).all():
            raise ValueError(f"a 2 x 3 array may have an edge in each row or in each column; {as_edges}")
        return True

    lists_lone_nodes = reading.in_schedule and written_as_edges
    has_odd_loop = (ends[:, 0] == ends[:, 1]).any() and not lists_lone_nodes
    if not np.isfinite(numbers).all() or (ends < 0).any() or has_odd_loop:
        return False
    if has_meaning(numbers):
        if written_as_edges:
            reading.note(f"read as a {height} x {width} matrix; {as_edges}")
        return False
    as_matrix = f"{argument('format', 'adjacency')} takes every entry that is not 0 for a link"
    if not written_as_edges:
        raise ValueError(f"this square array is no mixing matrix, and may list edges; {as_edges}; {as_matrix}")
    if not reading.in_schedule:  # there a graph of two edges is usual
        reading.note(f"read as {height} edges, since it is no mixing or adjacency matrix")
    return True


def _hold_entries(ends: Array) -> bool:
    """Whether two columns would be odd names for nodes, and usual entries of a matrix: fractions, or only 0 and 1."""
    return bool((ends > np.floor(ends)).any() or (len(ends) > 1 and np.isin(ends, (0, 1)).all()))


def _keyed_edge(key: Any, value: Any) -> tuple[Any, ...]:
    if not isinstance(key, tuple) or len(key) < 2:
        raise ValueError("a mapping must lead from edges to weights; for lists of neighbours, give networkx.Graph(it)")
    return key[0], key[1], value


def _links_of_rows(rows: Sequence[Any], reading: Reading) -> Links:
    """Each row is two ends, and then perhaps a weight or networkx's dictionary."""
    edges = [_checked_row(row, reading) for row in rows]
    pairs = [(edge[0], edge[1]) for edge in edges]
    if reading.format is None and len(set(map(len, edges))) > 1:
        ends = _as_numbers(pairs)
        if ends is not None and _hold_entries(ends):
            raise ValueError("the matrix must be real numbers in a regular shape, but its rows differ in length")
    weights = [_weight(edge[2]) if len(edge) > 2 else 1.0 for edge in edges]
    return _links(pairs, weights if any(weights) else 1.0)  # zeros alone are keys or times, as in a file


def _checked_row(row: Any, reading: Reading) -> tuple[Any, ...]:
    is_row = isinstance(row, Iterable) and not isinstance(row, str | bytes | Mapping)
    cells = tuple(row) if is_row else ()
    if len(cells) < 2:
        raise ValueError(f"a network needs a square matrix or edges with two ends each, but got {repr(row)[:60]}")
    has_plain_weight = len(cells) == 3 and (isinstance(cells[2], Mapping) or _is_number(cells[2]))
    if len(cells) > 2 and not has_plain_weight and reading.format is None:
        raise ValueError(f"{repr(row)[:60]} is no row of a square matrix, nor two ends with perhaps a weight")
    return cells


def _is_number(value: Any) -> bool:
    """A gap counts as one, and so does a number in an array of strings."""
    numbers = _as_numbers(value)
    return numbers is not None and numbers.ndim == 0


def _weight(value: Any) -> float:
    return weight_among(value if isinstance(value, Mapping) else {"weight": value})


def _links(pairs: Sequence[tuple[Any, Any]], weights: float | Sequence[float]) -> Links:
    """The labels keep their types, and get the order that they would have in a file."""
    if not pairs:
        raise ValueError("there are no edges")
    check_size(entries=len(pairs))
    edges = [(_label(source, k), _label(target, k)) for k, (source, target) in enumerate(pairs)]
    by_text: dict[str, Hashable] = {}
    for label in dict.fromkeys(label for edge in edges for label in edge):
        other = by_text.setdefault(str(label), label)
        if other is not label:
            raise ValueError(f"the nodes {other!r} and {label!r} differ only in type; give both ends one type")
    position = {by_text[text]: i for text, i in numbered_in_order(by_text).items()}
    return Links(list(position), [(position[source], position[target]) for source, target in edges], weights)


def _label(end: Any, edge: int) -> Hashable:
    """A plain Python value. An array with weights, or a column that had gaps, holds node 3 as 3.0."""
    label: Hashable = end.item() if isinstance(end, np.number | np.str_) else end
    if label is None or (isinstance(label, float) and not np.isfinite(label)):
        raise ValueError(f"the edge at position {edge} lacks an end")
    try:
        hash(label)
    except TypeError:
        raise ValueError(f"{repr(label)[:60]} cannot name a node; use a number, a string or a tuple") from None
    if isinstance(label, float) and label.is_integer():
        return int(label)
    return label


def _parse_frame(frame: "pd.DataFrame", reading: Reading) -> Links | SquareMatrix:
    """A matrix if the labels of its rows and columns say so, edges if its titles do, and otherwise as an array."""
    titles = [str(title) for title in frame.columns]
    if reading.format == "edges":
        return _links_of_frame(frame, titles, reading)
    if len(titles) == len(frame) + 1 and sorted(map(str, frame.iloc[:, 0])) == sorted(titles[1:]):
        return _matrix_of_frame(frame.set_index(frame.columns[0]))  # read from a CSV without index_col
    is_untitled = titles == [str(j) for j in range(len(titles))]
    if reading.format == "adjacency" or (not is_untitled and sorted(map(str, frame.index)) == sorted(titles)):
        return _matrix_of_frame(frame)

    if ends_by_title(titles) is not None or any(len(title) > 1 and is_weight_title(title) for title in titles):
        return _links_of_frame(frame, titles, reading)  # "w" alone may be a node

    beside_first = _as_numbers(frame.iloc[:, 1:])
    numbers = _as_numbers(frame)
    fits_row_labels = numbers is None and len(titles) == len(frame) + 1 > max(_EDGE_WIDTHS)
    if fits_row_labels and beside_first is not None and has_meaning(beside_first):
        raise ValueError("the DataFrame holds a matrix, but its first column does not repeat the titles of the others")
    if numbers is not None:
        if is_untitled or len(frame) == len(titles):
            are_edges = _are_edges(numbers, not is_untitled, reading)
        else:
            are_edges = not _hold_entries(numbers[:, _end_columns(titles)])
        if not are_edges:
            return _matrix_of_frame(frame)
    if is_untitled:
        return _links_of_rows(list(zip(*(_cells(frame, j) for j in range(len(titles))), strict=True)), reading)
    return _links_of_frame(frame, titles, reading)


def _matrix_of_frame(frame: "pd.DataFrame") -> SquareMatrix:
    """The nodes are labelled by position, as in any matrix, and the titles are their other names."""
    labels = frame.columns.tolist()
    row_of = {str(label): i for i, label in enumerate(frame.index)}
    titles = [str(label) for label in labels]
    if len(frame) != len(labels) or len(set(titles)) < len(titles):
        return SquareMatrix(frame.to_numpy())
    if set(row_of) == set(titles):
        frame = frame.iloc[[row_of[title] for title in titles]]
    positions_are_free = set(titles).isdisjoint(map(str, range(len(labels))))
    aliases: dict[Hashable, Hashable] = {}
    if positions_are_free:
        aliases = {label: position for position, label in enumerate(labels)}
    return SquareMatrix(frame.to_numpy(), list(range(len(labels))), aliases=aliases)


def _end_columns(titles: list[str]) -> list[int]:
    """Those with the usual titles, or else the first two that hold neither row numbers nor weights."""
    named = ends_by_title(titles)
    if named is not None:
        return list(named)
    if len(titles) < 2:
        raise ValueError("a DataFrame of edges needs two columns, source and target")
    plain = [j for j, title in enumerate(titles) if not is_row_number_title(title) and not is_weight_title(title)]
    return plain[:2] if len(plain) >= 2 else [0, 1]


def _links_of_frame(frame: "pd.DataFrame", titles: list[str], reading: Reading) -> Links:
    source, target = _end_columns(titles)
    if reading.directed and ends_by_title(titles) is None:
        reading.note(f"took each edge to point from the column {titles[source]!r} to {titles[target]!r}")
    elif len(titles) > 2 and ends_by_title(titles) is None:
        reading.note(f"took the columns {titles[source]!r} and {titles[target]!r} for the ends of the edges")
    weighing = [j for j, title in enumerate(titles) if is_weight_title(title) and j not in (source, target)]
    weights = [_weight(cell) for cell in _cells(frame, weighing[0])] if weighing else 1.0
    return _links(list(zip(_cells(frame, source), _cells(frame, target), strict=True)), weights)


def _cells(frame: "pd.DataFrame", j: int) -> list[Any]:
    """A column as Python values, with None for every kind of gap."""
    column = frame.iloc[:, j]
    return [None if is_gap else cell for cell, is_gap in zip(column.tolist(), column.isna(), strict=True)]

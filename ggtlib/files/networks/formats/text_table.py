"""A text file with rows of cells: an edge list in any of its dialects, or else a matrix."""

import re
from dataclasses import replace
from itertools import islice

from ....topologies import MAX_EDGES
from ...text.cell_table import Table
from ...text.delimiters import split
from ...text.table_parser import RowTooLong, parse_table
from ..network_from_links import Links
from ..network_from_matrix import SquareMatrix
from ..reading import Reading, Unreadable
from ..size_limits import MAX_ENTRIES
from . import edge_list_dialects as dialects
from .advice import other_readings
from .comments import separate_comments
from .edge_list import Preamble, parse_edge_list
from .edge_list_counts import without_counts
from .edge_list_header import SOURCE_TITLES, ends_by_title
from .matrix_table import parse_if_matrix

_MAX_ROWS = MAX_ENTRIES + 1000  # with room for comments and a header


def parse_text_table(text: str, reading: Reading) -> Links | SquareMatrix:
    """Reduce the text to bare cells and take off any counts. A table is then a matrix if it can be, or else edges."""
    _check_length(text)
    text, comments = separate_comments(text)
    has_only_edges = dialects.is_dimacs_without_arcs(text)
    if dialects.is_dimacs(text):
        reading = replace(reading, format="counted-edges")
        text = dialects.plain_dimacs(text)
        from_networkx = False
    else:
        text, from_networkx = dialects.weights_for_attributes(text)
        text = dialects.with_one_delimiter(text)
    table = _cells(text, reading)

    ends = ends_by_title(table.rows[0])
    announces_edges = ends is not None or dialects.konect_kind(comments) is not None
    declared_nodes = None
    if not announces_edges:
        table, declared_nodes = without_counts(table, reading)

    surely_edges = announces_edges or from_networkx or reading.format in ("edges", "counted-edges")
    if reading.format == "adjacency" or not surely_edges:
        matrix = parse_if_matrix(table, reading)
        if matrix is not None:
            return matrix
    if reading.format == "adjacency":
        raise Unreadable(f"has {len(table.rows)} rows of {table.width} columns, so it is no square matrix")
    return parse_edge_list(table, Preamble(comments, ends, declared_nodes, surely_edges, has_only_edges), reading)


def _check_length(text: str) -> None:
    """Refuse too many rows before each becomes a list of cells."""
    rows = re.finditer(r"\S.*", text)
    first_too_many = next(islice(rows, _MAX_ROWS, None), None)
    if first_too_many is not None:
        raise Unreadable(f"has more rows than the limit of {MAX_EDGES:,} edges allows")


def _cells(text: str, reading: Reading) -> Table:
    try:
        return parse_table(text, reading.name, SOURCE_TITLES, reading.notices.append)
    except RowTooLong as error:
        rows, _ = split(text, reading.name)
        raise ValueError(f"{error}{other_readings([cells for _, cells in rows], as_edges=False)}") from None

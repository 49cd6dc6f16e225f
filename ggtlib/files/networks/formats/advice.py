"""Which other reading a refusal may suggest. One is named only if the rows bear it out, since users follow advice."""

import re
from collections.abc import Sequence

from ...._wording import argument
from ...text.node_labels import plain
from ...text.written_numbers import is_number

_FRACTION = re.compile(r"-?\d*[.,]\d+(e.*)?")
_WEIGHTED_EDGE_CELLS = 3
_NODE_WITH_WEIGHT = re.compile(r"\w+:[\d.]+")
_ZERO = re.compile(r"0([.,]0*)?")


def other_readings(rows: Sequence[Sequence[str]], *, as_edges: bool = True) -> str:
    """The end of a refusal: the formats that these rows could have, or nothing."""
    filled = [[plain(cell) for cell in row if cell] for row in rows]
    if are_counted_lists(filled):
        return "; if the first row only counts the lists of neighbours below it, remove that row"
    could_be_lists = _could_be_lists(filled)
    advice = ""
    if as_edges and _could_be_edges(filled) and not (could_be_lists and _list_links_both_ways(filled)):
        advice += f"; {argument('format', 'edges')} takes the first two columns for the ends"
    if could_be_lists:
        advice += f"; {argument('format', 'adjlist')} reads each row as a node and its neighbours"
    return advice


def are_counted_lists(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the first row counts the others, and those are lists of neighbours of several lengths."""
    first, *below = ([cell for cell in row if cell] for row in rows)
    if len(first) > 2 or first[:1] != [str(len(below))] or len(set(map(len, below))) < 2:
        return False
    return _could_be_lists(below) and _list_links_both_ways(below)


def are_like_entries(labels: set[str]) -> bool:
    """Whether these would be odd names for nodes, and usual entries of a matrix."""
    return labels <= {"0", "1"} or any(map(_FRACTION.fullmatch, labels))


def is_like_matrix(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the square in the top left corner is symmetric or has a zero diagonal, or the rows start with entries."""
    size = min(len(rows), *map(len, rows))
    square = [tuple(plain(cell) for cell in row[:size]) for row in rows[:size]]
    if not all(is_number(cell) for row in square for cell in row):
        return False
    if are_like_entries({plain(cell) for row in rows for cell in row[:2]}):
        return True
    has_zero_diagonal = all(_ZERO.fullmatch(square[i][i]) for i in range(size))
    return size > 2 and (has_zero_diagonal or square == list(zip(*square, strict=True)))


def _could_be_edges(rows: list[list[str]]) -> bool:
    """Edges have two ends each. Uneven rows hold neighbours, if they are whole numbers or start with a node each."""
    lengths = set(map(len, rows))
    only_whole_numbers = all(cell.isdecimal() for row in rows for cell in row)
    if min(lengths) < 2 or all(_NODE_WITH_WEIGHT.fullmatch(cell) for row in rows for cell in row[1:]):
        return False
    are_uneven = len(lengths) > 1 and max(lengths) > _WEIGHTED_EDGE_CELLS
    if are_uneven and (only_whole_numbers or len({row[0] for row in rows}) == len(rows)):
        return False
    return not is_like_matrix(rows)


def _could_be_lists(rows: list[list[str]]) -> bool:
    """Whether each row starts with a node of its own, and goes on with other nodes and nothing else."""
    lists = [[row[0].removesuffix(":"), *row[1:]] for row in rows if row]
    if len({row[0] for row in lists}) < len(lists) or any(len(set(row)) < len(row) for row in lists):
        return False
    cells = {cell for row in lists for cell in row}
    has_weights = any(_FRACTION.fullmatch(cell) or _NODE_WITH_WEIGHT.fullmatch(cell) for cell in cells)
    if has_weights or len(set(map(is_number, cells))) > 1:
        return False
    surely_nodes = {cell for row in lists for cell in row[:2]}
    if cells == surely_nodes:
        return True
    is_ragged = len(set(map(len, lists))) > 1  # then nodes without neighbours of their own may have no row
    has_gaps = all(map(str.isdecimal, cells)) and not cells <= set(map(str, range(len(cells) + 1)))
    return is_ragged and not has_gaps


def _list_links_both_ways(rows: list[list[str]]) -> bool:
    arcs = {(row[0], neighbour) for row in rows for neighbour in row[1:]}
    return all((target, source) in arcs for source, target in arcs)

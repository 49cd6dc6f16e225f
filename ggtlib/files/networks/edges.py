"""A network from a table in a text file: an edge list in any of its dialects, or else a matrix."""

import re
from itertools import islice

import numpy as np

from ..._arrays import Array
from ...network import Network
from ...topologies import MAX_EDGES
from ..text.labels import plain
from ..text.table import Table, fold, is_number, parse_table
from .links import Reading, counted, from_links, in_order
from .matrices import from_square
from .preamble import ENDS, has_own_header, named_ends, without_comments, without_counts

# A distance, a cost or a time of 0 is still a link, so only these names make a column the weight.
_WEIGHT = re.compile(r"(edge|link)?(w|wt|weights?|value|strength|capacity|bandwidth|count|connected|gewicht)")
_ROW_NUMBERS = ("", "#", "index", "edge", "edgeid", "link", "linkid")
_LISTS = "--network-format adjlist reads each row as a node and its neighbours"


def from_table(text: str, reading: Reading) -> Network:
    if next(islice(re.finditer(r"\S.*", text), 2 * MAX_EDGES + 1000, None), None):  # both ways, and comments
        raise ValueError(f"has more rows than the limit of {MAX_EDGES:,} edges allows")
    text, comments = without_comments(text)
    text, listed = _plain_rows(text, reading)
    konect = re.match(r"\s*%\s*(sym|asym|bip)\b", comments)
    try:
        table = parse_table(text, reading.name, [pair[0] for pair in ENDS], reading.notices.append)
    except ValueError as error:
        raise ValueError(f"{error}{f'; {_LISTS}' * ('fields' in str(error))}") from None
    declared, ends = 0, named_ends(table)
    if not konect and not ends:
        table, declared = without_counts(table, reading)
    sure = bool(listed or konect or ends or reading.format in ("edges", "counted-edges"))
    if not sure or reading.format == "adjacency":
        if network := from_square(table, reading):
            return network
        if reading.format == "adjacency":
            raise ValueError(f"has {len(table.rows)} rows of {table.width} columns, so it is no square matrix")
    if table.width < 2:
        raise ValueError("has one column, and an edge list needs two, source and target")
    if ends or has_own_header(table):
        if not ends:
            reading.note(f"took {', '.join(table.rows[0])[:80]!r} for a header", table.lines[0])
        table = table.headed()
    ends = ends or _unnamed_ends(table, sure)
    sources, targets = ([plain(cell) for cell in table.texts(j)] for j in ends)
    if konect and konect[1] == "bip":
        reading.note("is bipartite, so the nodes of the first column are named L1, L2, ... and the others R1, R2, ...")
        sources, targets = ["L" + label for label in sources], ["R" + label for label in targets]
    rows = list(zip(sources, targets, table.lines, strict=True))
    first = {label: line for *pair, line in reversed(rows) for label in pair}
    _check_declared(len(first), declared, reading)
    index = {label: i for i, label in enumerate(in_order(first))}
    if len(set(map(fold, index))) < len(index):
        reading.note("some labels differ only in case or spacing; they are different nodes")
    if re.search(r"(?i)\b(asym|directed)\b", comments) or "Directed" in table.rows[0][2:]:
        reading.note("calls its edges directed, but each row of an edge list is a two-way link")
    reading.lines = [first[label] for label in index]
    return from_links(list(index), [(index[a], index[b]) for a, b, _ in rows], reading, _weights(table, ends, reading))


def _plain_rows(text: str, reading: Reading) -> tuple[str, bool]:
    """Rewrite the rows of DIMACS and networkx as bare columns, and say whether they were such edges."""
    if re.match(r"(?:[ \t]*(?:c(?:[ \t].*)?)?\n)*+[ \t]*p[ \t]+[A-Za-z]+[ \t]+\d+[ \t]+\d+[ \t]*\n", text):
        reading.format = "counted-edges"
        return re.sub(r"(?m)^[ \t]*(?:[cn](?:[ \t].*)?$|p[ \t]+\w+|[ea](?=\s))", "", text).replace("\t", " "), True

    def weight(match: re.Match[str]) -> str:
        found = re.search(r"""['"]weight['"]+: (?:np\.\w+\()?([-+\d.e]+)""", match[0])
        return found[1] if found else "1"

    text, dictionaries = re.subn(r"""(?m)(?<=[ \t,;|])"?\{(?:['"].*)?\}"?[ \t]*$""", weight, text)
    text = re.sub(r"(?m)^(\([^()\n]*\)) (\([^()\n]*\))(?: |$)", r"\1\t\2\t", text)  # the nodes of a grid
    if re.fullmatch(r"[\d\s.eE+-]*", text) and re.search(r"\d +\d", text):
        text = text.replace("\t", " ")  # among bare numbers, tabs and spaces mix
    return text, dictionaries > 0


def _unnamed_ends(table: Table, sure: bool) -> tuple[int, int]:
    """The first two columns, or the two after the row numbers, unless the table may be something else."""
    rows, width = table.rows, table.width
    title = fold(table.header[0]) if table.header else None
    numbered = title in _ROW_NUMBERS or (title == "id" and len({row[0] for row in rows}) == len(rows))
    start = int(width > 2 and numbered)
    if sure:
        return start, start + 1
    if not table.header and (lone := next((i for i, row in enumerate(rows) if not row[1]), None)) is not None:
        raise table.error(lone, f"missing value in column 2; {_LISTS}")
    if width == 2:
        return 0, 1
    labels = {plain(cell) for row in rows for cell in row[start : start + 2]}
    # Four bare columns are two ends, a weight and a time.
    fractions = any(re.fullmatch(r"-?\d*[.,]\d+(e.*)?", label) for label in labels)
    if (width > 3 and (fractions or labels <= {"0", "1"})) or (width > 4 and not table.header):
        raise ValueError(
            f"has {len(rows)} rows of {width} columns, so it is neither a square matrix nor plainly an edge list; "
            f"--network-format edges takes the first two columns for the ends, and {_LISTS}"
        )
    if table.header:
        return start, start + 1
    for i, row in enumerate(rows):
        if row[2] and not is_number(row[2]):
            raise table.error(i, f"{row[2]!r} is no edge weight; --network-format edges passes over it, and {_LISTS}")
    uneven = any(not row[-1] for row in rows) or width > 3
    if uneven and len({row[0] for row in rows}) == len(rows):
        lists = [[plain(cell) for cell in row if cell] for row in rows]
        if all(len(set(cells)) == len(cells) and labels.issuperset(cells) for cells in lists):
            raise ValueError(f"column 3 may hold weights or neighbours; --network-format edges takes weights, {_LISTS}")
    return 0, 1


def _check_declared(nodes: int, declared: int, reading: Reading) -> None:
    """A count may promise nodes that no edge has."""
    if 0 < declared < nodes:
        raise ValueError(f"declares {counted(declared, 'node')}, but its edges have {nodes:,}")
    if declared > nodes:
        fact = f"declares {declared:,} nodes, and only {nodes:,} have an edge"
        if not reading.largest_component:
            raise ValueError(f"{fact}, so the graph is not connected; --largest-component leaves out the others")
        reading.note(f"{fact}; left out the others")


def _weights(table: Table, ends: tuple[int, int], reading: Reading) -> Array | float:
    others = [j for j in range(table.width) if j not in ends]
    named = [j for j in others if _WEIGHT.fullmatch(fold(table.header[j]))] if table.header else others[:1]
    if len(others) > len(named[:1]):
        reading.note("only the two ends of each edge are used; give a mixing matrix to choose W")
    if not named:
        return 1.0
    # Only zero, one and the sign matter, so that no spelling of a weight can stop the reading.
    weights = np.array([_rough(row[named[0]]) for row in table.rows])
    return weights if table.header or weights.any() else 1.0  # a bare column of zeros holds keys or times


def _rough(cell: str) -> float:
    try:
        return float(cell.replace(",", ".").replace("\u2212", "-") or 1)
    except ValueError:
        return np.nan

"""What stands above the edges of an edge list: comments, a line of counts, or a header."""

import re
from dataclasses import replace
from os.path import commonprefix

from ..text.labels import plain
from ..text.table import Table, fold, is_number
from .links import Reading, check_size

ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("node1", "node2"))
_COLUMN_WORDS = re.compile(
    r"source|target|from|to|src|dst|dest(ination)?|origin|start|end|head|tail|parent|child|sender|rec(eiver|ipient)"
    r"|node|vertex|id|name|left|right|first|second|neighbou?r|peer|ego|alter"
)
_SETTLE = "--network-format edges reads it as an edge, and counted-edges as counts"


def without_comments(text: str) -> tuple[str, str]:
    """The text with its comment lines emptied, so that rows keep their numbers, and the comments."""
    # Among words, "#python" may be a label. In "#,from,to" and "#id,from,to", it heads a column of row numbers.
    numeric = re.search(r"(?m)^[ \t]*\d", text) and not re.search(r"(?m)^[ \t]*[^\s\d#%+.-]", text)
    header = rf"[,;\t]|.*[,;\t] *(?:{'|'.join(pair[0] for pair in ENDS)}) *[,;\t]"
    words = ".*" if numeric else r"(?:[ \t#%].*|\w+:? \w+ [a-z].*)?$"
    comment = re.compile(rf"(?im)^[ \t]*(?:%|#|//)(?!{header}){words}")
    bare = re.sub(r"(?m)^([ \t]*\d+[ \t,]+\d[\d \t,.]*)[ \t]#.*", r"\1", comment.sub("", text))
    return bare, "\n".join(comment.findall(text[:10_000]))


def named_ends(table: Table) -> tuple[int, int] | None:
    """The two columns that the first row names as the ends of an edge."""
    first = [fold(cell) for cell in table.rows[0]]
    return next(((first.index(a), first.index(b)) for a, b in ENDS if a in first and b in first), None)


def below(table: Table, rows: int) -> Table:
    """Without the first rows, and without the columns that only they filled."""
    width = max(j + 1 for j in range(table.width) if any(row[j] for row in table.rows[rows:]))
    return replace(table, rows=[row[:width] for row in table.rows[rows:]], lines=table.lines[rows:])


def _integers(row: list[str]) -> list[int]:
    cells = [cell for cell in row if cell]
    return [int(cell) for cell in cells] if all(re.fullmatch("[0-9]{1,30}", cell) for cell in cells) else []


def without_counts(table: Table, reading: Reading) -> tuple[Table, int]:
    """Take off "n", "n m", "n n m", or n and m on two rows. Also gives n, or 0 if there are no counts."""
    counts, said = _integers(table.rows[0]), reading.format == "counted-edges"
    taken = 2 if len(counts) == 1 and len(table.rows) > 2 and len(_integers(table.rows[1])) == 1 else 1
    counts += _integers(table.rows[1]) if taken == 2 else []
    if len(counts) == 3 and counts[0] == counts[1]:
        counts = counts[1:]
    if len(counts) not in (1, 2) or len(table.rows) < 2 or table.width < 2 or reading.format == "edges":
        if said:
            raise table.error(0, "is no line of counts above edges")
        return table, 0
    pairs = {frozenset(map(plain, row[:2])) for row in table.rows[taken:]}
    labels, n, m, rows = set[str]().union(*pairs), counts[0], counts[-1], len(table.rows) - taken
    fits = n == len(labels), m in (rows, len(pairs))
    if said or not table.rows[0][1]:  # one number is no edge
        check_size(n, m)
        if len(counts) == 2 and not fits[1]:
            raise table.error(0, f"declares {m:,} edges, but {rows:,} follow")
        if len(counts) == 1 and fits == (False, True) and below(table, 1).width != n:
            reading.note(f"took {n} for the number of edges", table.lines[0])
            return below(table, 1), 0
    elif not _are_counts(table, n, m, labels, pairs, reading):
        return table, 0
    what = f"{n} and {m} for the numbers of nodes and edges" if len(counts) == 2 else f"{n} for the number of nodes"
    reading.note(f"took {what}", table.lines[0])
    return below(table, taken), n


def _are_counts(table: Table, n: int, m: int, labels: set[str], pairs: set[frozenset[str]], reading: Reading) -> bool:
    """Whether a first row that could be an edge gives the numbers of nodes and edges."""
    edge, line, rows = frozenset(table.rows[0][:2]), " ".join(table.rows[0]).strip(), len(table.rows) - 1
    fits = n == len(labels), m in (rows, len(pairs))
    if edge in pairs or not any(fits):
        return False
    numbered = any(labels == set(map(str, range(start, start + len(labels)))) for start in (0, 1))
    if all(fits) and (edge.isdisjoint(labels) or (numbered and m >= n)):
        return True
    # A ring or a path can begin with its last edge, and then the rest is a tree that fits it. CSV has no counts.
    if all(fits) and numbered and m == n - 1 > 2 and table.delimiter.isspace():
        raise table.error(0, f"{line!r} may be an edge, or the numbers of nodes and edges; {_SETTLE}")
    if all(fits) or (not edge <= labels and min(n, m) >= len(labels) - 1 > 1):
        follow = f"{len(labels):,} nodes and {rows:,} edges follow; --network-format counted-edges says otherwise"
        reading.note(f"read {line!r} as an edge and not as counts; {follow}", table.lines[0])
    return False


def has_own_header(table: Table) -> bool:
    """Whether the first row names columns: it is unlike the edges below, and as an edge it would join none of them."""
    (top, *rest), pair = table.rows, table.rows[0][:2]
    if not rest or not top[0]:
        return bool(rest) and table.width > 2  # pandas and R leave the cell above their row numbers empty
    if any(
        cell and not is_number(cell) and all(is_number(row[j]) for row in rest) for j, cell in enumerate(top) if j > 1
    ):
        return not any(map(is_number, pair))
    labels = {cell for row in rest for cell in row[:2]}
    if any(is_number(cell) or cell in labels for cell in pair) or any(map(is_number, top[2:])):
        return False
    if not set(map(_shape, pair)) & set(map(_shape, labels)):
        return True
    stem = commonprefix(pair)  # noqa: RUF071
    if len(stem) > 2 and len(stem) + 2 >= max(map(len, pair)) and not any(label.startswith(stem) for label in labels):
        return True
    return all(map(_names_column, pair)) and not any(map(_names_column, labels))


def _shape(label: str) -> str:
    """Bonn and Lyon have one shape, and so do n1 and n27."""
    kinds = "".join("0" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in label)
    return re.sub(r"([Aa])\1+", r"\1\1", re.sub("0+", "0", kinds))


def _names_column(cell: str) -> bool:
    return any(_COLUMN_WORDS.fullmatch(word.lower()) for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+", cell))

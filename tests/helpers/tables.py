"""Small data tables with known weights, and reading them as `ggt run` does."""

import numpy as np

import ggtlib as ggt
from ggtlib._wording import arguments_spelled_by
from ggtlib.cli.parser import parser
from ggtlib.cli.rows import node_rows
from ggtlib.cli.spelling import as_flag

RING = ggt.read_network("ring:4")
A, B = np.random.default_rng(0).normal(size=(2, 120)).round(3)
Y = (2 * A - B).round(3)
CLEAN = np.column_stack([A, B, Y])
SIGNS = np.where(Y > 0, 1, -1)
WIND = np.array(["north", "south", "west"] * 40)
LOGISTIC = ("--loss", "logistic")


def table(header, *columns, sep=","):
    """The text of a table. `header` is names between commas, or empty."""
    rows = list(zip(*columns, strict=True))
    if header:
        rows.insert(0, header.split(","))
    return "".join(sep.join(map(str, row)) + "\n" for row in rows)


def changed(column, value, rows):
    return [value if i in rows else cell for i, cell in enumerate(column)]


def rows_of_nodes(path, flags, nodes, pool, notify, share):
    """What `ggt run` with these flags reads for some nodes of the ring."""
    fixed = ["run", "--network", "ring:4", "--out", "out", "--loss", "least-squares", "--data", str(path)]
    options = parser().parse_args([*fixed, *flags])
    with arguments_spelled_by(as_flag):
        return node_rows(options, RING, nodes, pool, notify, share)


class Read:
    """The rows of all nodes, one node after another, and the notices about them."""

    def __init__(self, path, *flags):
        notices = []
        found = rows_of_nodes(path, flags, range(RING.n), list, notices.append, share=0)
        self.names = found.names
        self.classes = found.classes
        self.rows = np.vstack(found.tables)
        self.said = "\n".join(notice.removeprefix(f"{path}: ") for notice in notices)

    @property
    def weights(self):
        """Of a least-squares fit with an intercept, by the names of the features."""
        design = np.column_stack([self.rows[:, :-1], np.ones(len(self.rows))])
        fit, *_ = np.linalg.lstsq(design, self.rows[:, -1])
        return dict(zip(self.names, fit[:-1].round(2), strict=True))


def read(folder, content, *flags, name="d.csv"):
    """Save the text or bytes in the folder, and read them."""
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return Read(folder / name, *flags)


def honest_columns(rng):
    """Columns with no summary among their rows: smooth, heavy-tailed, small counts, sorted, or copies of each other."""
    rows = rng.choice([8, 12, 20, 60, 200])
    kinds = [
        lambda: rng.normal(20, 3, rows).round(rng.integers(3)),
        lambda: rng.lognormal(0, 3, rows).round(rng.integers(3)),
        lambda: np.floor(rng.pareto(0.6, rows)),
        lambda: rng.standard_cauchy(rows).round(1),
        lambda: rng.poisson(rng.choice([0.05, 0.3, 1, 4]), rows),
        lambda: rng.poisson(0.7, rows).cumsum(),
        lambda: rng.normal(size=rows).cumsum().round(1),
        lambda: np.arange(rows),
    ]
    in_use = rng.choice(len(kinds), rng.integers(1, 4))
    columns = [kinds[rng.choice(in_use)]() for _ in range(rng.choice([1, 2, 3, 6]))]
    target = rng.choice([2, 0], p=[0.7, 0.3]) * columns[0] + rng.integers(2) * kinds[in_use[0]]()
    matrix = np.column_stack([*columns, target]).round(2)
    return matrix[np.argsort(matrix[:, 0])] if rng.random() < 0.3 else matrix

"""The flags of `ggt run` that say how to read the data."""

from argparse import ArgumentParser


def add_table_flags(run: ArgumentParser) -> None:
    add = run.add_argument_group("the data").add_argument
    add("--data", required=True, metavar="FILE", help="a table; or one per node, as a folder or a path with {node}")
    add("--target", metavar="COLUMN", help="what to predict: a name, or a number from 1; LIBSVM files need none")
    add("--node", metavar="COLUMN", help="the node of each row (default: contiguous blocks of rows)")
    add("--ignore", nargs="+", action="extend", default=[], metavar="COLUMN", help="columns that are no features")
    add("--header", choices=("yes", "no"), help="whether the first row holds names (default: judged by its content)")
    add("--positive", metavar="LABEL", help="the class that counts as 1, against all others")
    add(
        "--drop-missing",
        nargs="*",
        action="extend",
        metavar="VALUE",
        help="drop the rows that have an empty cell, NA, ? or the like, or one of these values, such as -999",
    )
    add(
        "--summary-rows",
        choices=("skip", "keep"),
        help="what to do with rows that may be totals, means, minima or maxima (default: skip those that surely are)",
    )

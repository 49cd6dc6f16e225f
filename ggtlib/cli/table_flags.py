"""The flags of `ggt run` that say how to read the data."""

import argparse


def table_flags(run: argparse.ArgumentParser) -> None:
    add = run.add_argument_group("the data").add_argument
    add("--data", required=True, metavar="FILE", help="a table; or one per node, as a folder or a path with {node}")
    add("--target", required=True, metavar="COLUMN")
    add("--node", metavar="COLUMN", help="the node of each row (default: contiguous blocks of rows)")
    add("--ignore", nargs="+", action="extend", default=[], metavar="COLUMN", help="columns that are no features")

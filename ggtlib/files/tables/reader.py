"""The table reader: from a user's data files to rows of numbers, with the same columns in each.

It has two halves. `parse_file` does what one file settles alone. `to_samples` does what all files must agree on,
such as the categories of a column of which each node sees only some. `read_samples` is both, for a single file.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._arrays import Array
from ..._wording import Notify, argument
from ...learning.processes import Pool
from ..text.decoding import decode, read_bytes
from .class_labels import choose_classes
from .column_roles import assign_roles
from .feature_choice import choose_features, feature_names
from .file_summaries import summarise
from .header_detection import take_header
from .layout import Layout
from .libsvm import is_libsvm, parse_libsvm
from .numeric_rows import numeric_rows
from .parsed_columns import ParsedFile
from .text_dialects import split_into_cells


@dataclass(frozen=True, eq=False)
class Samples:
    """The rows of one file that have no missing value."""

    file: str
    names: list[str]  # of the d features
    rows: Array  # (rows, d + 1): the features, then the target
    nodes: Array | None  # (rows,): the index of each row's node, if a column names it
    classes: tuple[str, str] | None  # the labels that became -1 and 1


def read_samples(path: str | Path, layout: Layout, labels: Sequence[Hashable], notify: Notify) -> Samples:
    """Read one file with the rows of all nodes. `labels` names the network's nodes; `notify` hears of every guess."""
    parsed = parse_file(path, layout, labels, notify)
    (samples,) = to_samples([parsed], layout, pool=_alone, where=str(path), notify=notify)
    return samples


def parse_file(path: str | Path, layout: Layout, labels: Sequence[Hashable], notify: Notify) -> ParsedFile:
    """One file as columns of numbers, words and gaps, each with its role."""
    name = str(path)
    text = decode(read_bytes(path), name, layout.encoding, notify)
    if is_libsvm(path, text):
        parsed = parse_libsvm(text, name, layout, notify)
    elif layout.target is None:
        raise ValueError(f"{name}: {argument('target')} must say which column to predict, by its name or its number")
    else:
        table = split_into_cells(text, name, layout.target, layout.header, notify)
        del text  # as large as the file
        table = take_header(table, layout.target, layout.header, notify)
        parsed = assign_roles(table, layout.target, layout, labels)
    return parsed.with_gaps_at(layout.gap_marks, also_in_target=not layout.classes)


def to_samples(files: Sequence[ParsedFile], layout: Layout, pool: Pool, where: str, notify: Notify) -> list[Samples]:
    """The rows of the `files` that this process holds, with the features and classes that all files agree on.

    `pool` is an all-gather: from a list with an item for each of these files, to one for the files of all MPI ranks.
    Every rank that does not fail calls it equally often. `where` is how messages call all the files together.
    """
    summaries = pool([summarise(file) for file in files])
    features = choose_features(files, summaries, pool, where, notify)
    names = feature_names(features)
    classes = choose_classes(files, summaries, layout, pool, where, notify)

    samples = []
    for file in files:
        rows, nodes = numeric_rows(file, features, classes, layout.may_drop_rows, notify)
        samples.append(Samples(file.name, names, rows, nodes, classes.names if classes else None))
    return samples


def _alone(items: list[Any]) -> list[Any]:
    """The pool of a single process."""
    return items

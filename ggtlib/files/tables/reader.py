"""The table reader: from a user's data files to rows of numbers, with the same columns in each.

It has two halves. `parse_file` does what one file settles alone. `to_samples` does what all files must agree on,
such as the categories of a column of which each node sees only some. `read_samples` is both, for a single file.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

import numpy as np

from ..._arrays import Array
from ..._wording import Notify, argument
from ...learning.processes import ALONE, Pool
from ..text.cell_table import NoRows
from ..text.decoding import decode, read_bytes
from ..text.node_labels import NO_ALIASES, Aliases
from .class_labels import ThirdClass, choose_classes
from .column_roles import assign_roles
from .faults import Fault, describe
from .feature_choice import Feature, choose_features, feature_names, names_in, unit_faults
from .file_summaries import FileSummary, summarise
from .gaps import Gaps
from .layout import Layout
from .libsvm import is_libsvm, parse_libsvm
from .numeric_rows import numeric_rows
from .parsed_columns import ParsedFile
from .table_body import read_body


@dataclass(frozen=True, eq=False)
class Samples:
    """The rows of one file that have no missing value."""

    file: str
    names: list[str]  # of the d features
    rows: Array  # (rows, d + 1): the features, then the target
    nodes: Array | None  # (rows,): the index of each row's node, if a column names it
    classes: tuple[str, str] | None  # the labels that became -1 and 1
    # Why a node has no row, by its index in `nodes`, or by 0 without them. A node that no row names is not here.
    why_no_rows: dict[int, str]


def read_samples(
    path: str | Path, layout: Layout, labels: Sequence[Hashable], notify: Notify, aliases: Aliases = NO_ALIASES
) -> Samples:
    """Read one file with the rows of all nodes. `labels` names the network's nodes; `notify` hears of every guess."""
    parsed = parse_file(path, layout, labels, notify, aliases)
    (samples,) = to_samples([parsed], layout, ALONE.pool, where=str(path), notify=notify)
    return samples


def parse_file(
    path: str | Path, layout: Layout, labels: Sequence[Hashable], notify: Notify, aliases: Aliases = NO_ALIASES
) -> ParsedFile:
    """One file as columns of numbers, words and gaps, each with its role. Raises NoRows if it has none to give."""
    name = str(path)
    text = decode(read_bytes(path), name, layout.encoding, notify)
    if not text or text.isspace():
        raise NoRows(name, "is empty")
    if is_libsvm(path, text):
        parsed = parse_libsvm(text, name, layout, notify)
    elif layout.target is None:
        raise ValueError(f"{name}: {argument('target')} must say which column to predict, by its name or its number")
    else:
        table = read_body(text, name, layout.target, layout, notify)
        del text  # as large as the file
        parsed = assign_roles(table, layout.target, layout, labels, aliases, notify)
    return parsed.with_gaps_at(layout.gap_marks, also_in_target=not layout.classes)


def to_samples(
    files: Sequence[ParsedFile], layout: Layout, pool: Pool, where: str, notify: Notify, earlier: Sequence[Fault] = ()
) -> list[Samples]:
    """The rows of the `files` that this process holds, with the features and classes that all files agree on.

    `pool` is an all-gather: from a list with an item for each of these files, to one for the files of all MPI ranks.
    Every rank that does not fail calls it equally often. `where` is how messages call all the files together.
    `earlier` are the faults of all files that could not be parsed, which a refusal lists with those found here.
    """
    summaries: list[FileSummary] = pool([summarise(file) for file in files])
    faults = list(earlier)
    if not any(summary.rows for summary in summaries):
        _refuse(faults or [_nothing_to_read(summaries)], files, pool, where)
    faults += _unknown_columns(summaries, layout)

    features, of_features = choose_features(files, summaries, pool, where, notify)
    faults += of_features
    faults += unit_faults([summary.target for summary in summaries], where, notify, ignore=())
    classes = None
    try:
        classes = choose_classes(files, summaries, layout, pool, where, notify)
    except ValueError as error:
        faults.append(Fault(str(error), error.file if isinstance(error, ThirdClass) else None))
    if not layout.may_drop_rows:
        faults += _differing_columns(summaries, features)
    gaps = Gaps(files, features, classes, layout, pool, where)
    faults += gaps.faults(summaries, notify)
    if faults:
        _refuse(faults, files, pool, where)

    samples = []
    for file in files:
        complete = gaps.complete_rows(file)
        rows = numeric_rows(file, features, classes, complete, notify)
        nodes = None if file.nodes is None else file.nodes.numbers[complete].astype(int)
        why_no_rows = _why_no_rows(file, complete, gaps)
        class_names = classes.names if classes else None
        samples.append(Samples(file.name, feature_names(features), rows, nodes, class_names, why_no_rows))
    return samples


def _nothing_to_read(summaries: Sequence[FileSummary]) -> Fault:
    """Of the first file that has more to say than that it is absent or empty."""
    reasons = [summary.why_empty for summary in summaries if summary.why_empty]
    reason = next((reason for reason in reasons if reason.advice), reasons[0])
    return Fault(str(reason), reason.name)


def _unknown_columns(summaries: Sequence[FileSummary], layout: Layout) -> list[Fault]:
    """A column to ignore must be in some file."""
    filled = [summary for summary in summaries if summary.rows]
    unknown = [wanted for wanted in layout.ignore if all(wanted in summary.not_found for summary in filled)]
    return [Fault(filled[0].not_found[wanted], filled[0].name) for wanted in unknown]


def _differing_columns(summaries: Sequence[FileSummary], features: Sequence[Feature]) -> list[Fault]:
    """A column that a file lacks is all gaps there, unless the file is sparse. This shows it, for the first such."""
    for summary in summaries:
        absent = [feature.column_id for feature in features if feature.column_id not in summary.candidates]
        if absent and summary.rows and not summary.sparse:
            other = next(other for other in summaries if absent[0] in other.candidates)
            text = (
                f"{summary.name}: has the features {names_in(summary, features)}, "
                f"but {other.name} has {names_in(other, features)}"
            )
            return [Fault(text, summary.name, gap_marks=())]
    return []


def _refuse(faults: Sequence[Fault], files: Sequence[ParsedFile], pool: Pool, where: str) -> NoReturn:
    """Every rank knows the faults. The one that holds the first file to blame reports them."""
    blamed = faults[0].file
    if blamed is not None and not any(file.name == blamed for file in files):
        pool([None] * len(files))  # waits for that rank, whose failure stops this one
    raise ValueError(describe(faults, where))


def _why_no_rows(file: ParsedFile, complete: Array, gaps: Gaps) -> dict[int, str]:
    if file.why_empty:
        return {0: f"a file that {file.why_empty.cause}"}
    if file.nodes is None:
        return {} if complete.any() else {0: gaps.why_no_row(file, slice(None))}
    nodes = file.nodes.numbers
    emptied = np.setdiff1d(nodes[file.nodes.has_number()], nodes[complete])
    return {int(node): gaps.why_no_row(file, nodes == node) for node in emptied}

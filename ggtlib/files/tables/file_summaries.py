"""What the files of the nodes tell each other, so that all decide alike: names and counts, but no rows."""

from collections.abc import Mapping
from typing import NamedTuple

from ..text.cell_table import NoRows
from .parsed_columns import Column, ColumnId, ParsedFile


class ColumnSummary(NamedTuple):
    name: str
    title: str
    why_left_out: str | None
    number_rows: int
    word_rows: int
    distinct_words: int
    first_word: str  # cut short
    unit: str


class FileSummary(NamedTuple):
    name: str
    rows: int
    sparse: bool
    candidates: dict[ColumnId, ColumnSummary]
    target: ColumnSummary
    not_found: Mapping[str, str]
    why_empty: NoRows | None


def summarise(file: ParsedFile) -> FileSummary:
    candidates = {column_id: _summarise_column(column) for column_id, column in file.candidates.items()}
    target = _summarise_column(file.target)
    return FileSummary(file.name, len(file.lines), file.sparse, candidates, target, file.not_found, file.why_empty)


def _summarise_column(column: Column) -> ColumnSummary:
    return ColumnSummary(
        column.name,
        column.title,
        column.why_left_out,
        number_rows=int(column.has_number().sum()),
        word_rows=int(column.has_word().sum()),
        distinct_words=len(column.words),
        first_word=column.words[0][:30] if column.words else "",
        unit=column.unit,
    )

"""What the files of the nodes tell each other, so that all decide alike: names and counts, but no rows."""

from typing import NamedTuple

from .parsed_columns import Column, ColumnId, ParsedFile


class ColumnSummary(NamedTuple):
    name: str
    title: str
    why_left_out: str | None
    number_rows: int
    word_rows: int
    distinct_words: int


class FileSummary(NamedTuple):
    name: str
    rows: int
    sparse: bool
    candidates: dict[ColumnId, ColumnSummary]
    target: ColumnSummary


def summarise(file: ParsedFile) -> FileSummary:
    candidates = {column_id: _summarise_column(column) for column_id, column in file.candidates.items()}
    return FileSummary(file.name, len(file.lines), file.sparse, candidates, _summarise_column(file.target))


def _summarise_column(column: Column) -> ColumnSummary:
    return ColumnSummary(
        column.name,
        column.title,
        column.why_left_out,
        number_rows=int(column.has_number().sum()),
        word_rows=int(column.has_word().sum()),
        distinct_words=len(column.words),
    )

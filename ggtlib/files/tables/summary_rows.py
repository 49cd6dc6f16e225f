"""Rows that sum up the others: totals, subtotals, means, minima and maxima.

Two things give such a row away: a label that is unlike its column, and numbers that are a statistic of the other rows.
Each is weighed by the chance that a row of data would show it too. If the product is tiny the row is skipped, and if it
is merely small the table is refused, or gets a notice. Only the rows at either end are tried, and those with a label
such as "Total".
"""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, Self

import numpy as np

from ..._arrays import Array
from ..._wording import Notify, argument
from ..text.written_numbers import is_number
from .cell_values import is_date, may_be_gap, unquoted
from .data_table import DataTable
from .parsed_columns import Column

# Chances that a row of data looks like a summary.
_SURE = 1e-7  # below this, rows are skipped
_DOUBTFUL = 2e-5  # below this, the user must say
_NOTABLE = 2e-3  # below this, the user is told
_SUSPECT = 0.05  # below this, a row may be one of several summaries
_OF_TOTAL_AMONG_NUMBERS = 1e-8  # "Total" among numbers or dates
_OF_TOTAL_AMONG_WORDS = 1e-5  # "Total" once among words; it is also a company
_OF_WORD_AMONG_NUMBERS = 1e-4  # any other word among numbers or dates
_OF_HINT = 1e-2  # "Max" once among words, any word once among categories, or a gap among numbers or dates

_END_ROWS = 10  # at either end; pandas describes a table in eight
_MIN_OTHER_ROWS = 4  # of fewer, a statistic too easily fits by chance
_MAX_COLUMNS = 8  # more add little to the evidence, and take memory
_MAX_SUBTOTALS_TRIED = 50  # enough to tell whether rows with a label are subtotals
_NEIGHBOURS = 3  # how far the nearest so many values lie shows how crowded a column is around a number
_COMMON_SHARE = 0.02  # a value that more of the rows have, and over two, says nothing: in counts, 0 is the minimum
_NEAR_SHARE = 0.3  # of the rows, those that count as nearest to a value
_DIGITS_TOLERANCE = 5e-6  # %g writes six digits
_ROUNDING_TOLERANCE = 0.01  # the most by which a total may differ because its terms were rounded after adding

_SUMMARY = "a total, mean, minimum or maximum of other rows"
_TOTAL = r"(sub|grand )?totals?|totale|totaal|sum|summe|suma|somme|gesamt|insgesamt|mean|average|avg|mittelwert|moyenne"
_OTHER_STATISTIC = r"min|max|minimum|maximum|median|std|stdev|sd|count|all|overall|(25|50|75)%"
_TOTAL_LABEL = re.compile(rf"(.*\W)?({_TOTAL})(\W.*)?", re.IGNORECASE)
_OTHER_LABEL = re.compile(rf"({_OTHER_STATISTIC})\W?", re.IGNORECASE)
_SUBTOTAL_WORDS = ("total", "sum", "gesamt", "mean", "average")  # a quick search for the labels of inner rows


class _Finding(NamedTuple):
    rows: list[int]
    chance: float


class _Label(NamedTuple):
    chance: float
    needs_numbers: bool  # it may be any stray cell, so it counts only if the row's numbers are suspect too


_NO_LABEL = _Label(1.0, needs_numbers=True)


def find_summary_rows(table: DataTable, columns: Mapping[int, Column], choice: str | None, notify: Notify) -> list[int]:
    """The rows to skip. `columns` are those in use, by their place in the table, and `choice` is the user's word."""
    count = len(table.lines)
    measured = [column for column in columns.values() if column.has_number().sum() > count / 2]
    if choice == "keep" or count <= _MIN_OTHER_ROWS or not measured:
        return []
    values = np.array([column.numbers for column in measured[-_MAX_COLUMNS:]])  # (columns, rows); the target is last
    text_columns = [j for j in range(table.top.width) if j not in columns or not _is_all_numbers(columns[j], count)]

    findings = [_subtotals(table, j, values) for j in text_columns]
    subtotals = {row for finding in findings if finding.chance < _DOUBTFUL for row in finding.rows}
    others = np.delete(np.arange(count, dtype=np.int32), list(subtotals))
    if subtotals:
        values = values[:, others]
    labels = _labels(table, text_columns, sorted({*others[:_END_ROWS].tolist(), *others[-_END_ROWS:].tolist()}))
    findings.append(_summaries_at_start(others[::-1], values[:, ::-1], labels))
    findings.append(_summaries_at_start(others, values, labels))
    return _settle(findings, table, choice, notify)


def _settle(findings: list[_Finding], table: DataTable, choice: str | None, notify: Notify) -> list[int]:
    """The rows to skip, with a notice. Refuses where only the user can tell."""
    threshold = _NOTABLE if choice == "skip" else _SURE
    rows = sorted({row for finding in findings if finding.chance < threshold for row in finding.rows})
    skip = argument("summary_rows", "skip")
    for finding in findings:
        if finding.chance >= _NOTABLE or set(finding.rows) <= set(rows):
            continue
        first = min(finding.rows)
        if finding.chance < _DOUBTFUL:
            keep = argument("summary_rows", "keep")
            raise table.error(first, f"may be {_SUMMARY}, or may be data; say which with {skip} or {keep}")
        notify(f"{table.top.name}, row {table.lines[first]}: is used as data; if it is {_SUMMARY}, add {skip}")
    if rows:
        more = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
        notify(
            f"{table.top.name}, row {table.lines[rows[0]]}{more}: skipped as {_SUMMARY}; "
            f"{argument('summary_rows', 'keep')} overrules this"
        )
    return rows


def _is_all_numbers(column: Column, rows: int) -> bool:
    return bool(column.has_number().sum() == rows)


def _subtotals(table: DataTable, j: int, values: Array) -> _Finding:
    """The rows with a label like "Total" in column j, and the chance that they are data.

    Among words, the label may be a category. So it counts only if most such rows sum up the rows since the one before.
    """
    rows = _rows_labelled_total(table, j)
    if not rows or len(rows) > len(table.lines) / 2:
        return _Finding([], 1.0)
    if _share(table, j, is_date) > 1 / 2:
        return _Finding(rows, _OF_TOTAL_AMONG_NUMBERS)
    chances = []
    for above, row in zip([-1, *rows], rows[:_MAX_SUBTOTALS_TRIED], strict=False):
        chances.append(_Statistics.of(values[:, above + 1 : row][:, ::-1]).chance(values[:, row]))
    typical = float(np.median(chances))
    return _Finding(rows, typical * _OF_TOTAL_AMONG_WORDS if typical < _SUSPECT and len(rows) > 1 else 1.0)


def _rows_labelled_total(table: DataTable, j: int) -> list[int]:
    rows = []
    for span, cells in table.blocks(j):
        text = "".join(cells).lower()
        if any(word in text for word in _SUBTOTAL_WORDS):
            labels = set(filter(_TOTAL_LABEL.fullmatch, set(cells)))
            rows += [row for row, cell in enumerate(cells, span.start) if cell in labels]
    return rows


def _share(table: DataTable, j: int, is_of_kind: Callable[[str], bool]) -> float:
    """Of the first cells of column j."""
    cells = table.top.cells(j)
    return sum(is_of_kind(unquoted(cell)) for cell in cells) / len(cells)


def _labels(table: DataTable, columns: list[int], rows: list[int]) -> dict[int, _Label]:
    """For each of these rows at the ends, its strangest cell in these columns."""
    labels = dict.fromkeys(rows, _NO_LABEL)
    inner_rows = [cells for i, cells in enumerate(table.top.rows) if i not in labels]
    for j in columns:
        cells = table.cells_in(j, rows)
        inner = {row[j] for row in inner_rows}
        among_numbers = _share(table, j, _is_number_or_date) > 1 / 2
        among_categories = len(inner) < len(inner_rows) / 2
        for row, cell in zip(rows, cells, strict=True):
            if cell not in inner and cells.count(cell) == 1:
                labels[row] = min(labels[row], _label(unquoted(cell), among_numbers, among_categories))
    return labels


def _is_number_or_date(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def _label(cell: str, among_numbers: bool, among_categories: bool) -> _Label:
    """Of a cell that occurs once."""
    is_total = _TOTAL_LABEL.fullmatch(cell) is not None
    if is_total or _OTHER_LABEL.fullmatch(cell):
        if among_numbers:
            return _Label(_OF_TOTAL_AMONG_NUMBERS, needs_numbers=False)
        is_phrase = " " in cell.strip(" :").casefold().removeprefix("grand ")  # as "Mean Streets" is
        return _Label(_OF_TOTAL_AMONG_WORDS if is_total and not is_phrase else _OF_HINT, needs_numbers=is_phrase)
    if _is_number_or_date(cell):
        return _NO_LABEL
    if among_numbers and not may_be_gap(cell):
        return _Label(_OF_WORD_AMONG_NUMBERS, needs_numbers=True)
    return _Label(_OF_HINT, needs_numbers=True) if among_numbers or among_categories else _NO_LABEL


def _summaries_at_start(rows: Array, values: Array, labels: dict[int, _Label]) -> _Finding:
    """Of these rows, whose `values` are in the same order, the first few that are least likely to be data."""
    best = _Finding([], 1.0)
    for count in range(1, min(_END_ROWS, len(rows) - _MIN_OTHER_ROWS) + 1):
        first = rows[:count].tolist()
        statistics = _Statistics.of(values[:, count:])
        chances = []
        for i, row in enumerate(first):
            chance = statistics.chance(values[:, i])
            if chance < _SUSPECT or not labels[row].needs_numbers:
                chance *= labels[row].chance
            chances.append(chance)
            if chance >= _SUSPECT:
                break
        if max(chances) < _SUSPECT and math.prod(chances) < best.chance:
            best = _Finding(first, math.prod(chances))
    return best


@dataclass(frozen=True, eq=False)
class _Statistics:
    """Of some rows. Each has the shape (columns,), and leaves out the gaps."""

    values: Array  # (columns, rows), from the row next to the one in question
    count: Array
    total: Array
    least: Array
    greatest: Array

    @classmethod
    def of(cls, values: Array) -> Self:
        filled = ~np.isnan(values)
        least = np.fmin.reduce(values, axis=1, initial=np.inf)
        greatest = np.fmax.reduce(values, axis=1, initial=-np.inf)
        with np.errstate(over="ignore", invalid="ignore"):  # such numbers are refused later
            return cls(values, filled.sum(axis=1), values.sum(axis=1, where=filled), least, greatest)

    @np.errstate(over="ignore", invalid="ignore")
    def chance(self, row: Array) -> float:
        """That a row of data fits a statistic as well as this one does. 1 unless it fits in most of its columns."""
        usable = ~np.isnan(row) & (self.count >= 2)
        step = np.array([_last_digit(value) for value in row.tolist()])
        slack = np.maximum(step / 2, _DIGITS_TOLERANCE * abs(row))
        rounding = np.minimum(np.sqrt(self.count) * step, _ROUNDING_TOLERANCE * abs(row))
        is_total = usable & (abs(row - self.total) <= slack + rounding)
        is_mean = usable & (abs(row - self.total / np.maximum(self.count, 1)) <= slack)

        # A row of totals has means where a sum would make no sense. Where columns move together, a row near one's mean
        # is near them all, so only one mean counts.
        totals = self._chances(row, is_total, slack + rounding)
        means = self._chances(row, is_mean & ~is_total, slack)
        readings = [(is_total | is_mean, totals.prod() * means.min())]
        for extreme in (self.least, self.greatest):
            fits = usable & (row == extreme)
            readings.append((fits, self._chances(row, fits & ~self._follows_trend(row, fits), slack).prod()))

        chance = 1.0
        for fits, together in readings:
            if fits.sum() > usable.sum() / 2 and not self._has_twin(row, fits):
                chance = min(chance, together * math.comb(int(usable.sum()), int(fits.sum())))
        return chance

    def _chances(self, row: Array, columns: Array, slack: Array) -> Array:
        """For each column, the chance of a value so near the row's. It is 1 outside these columns."""
        return np.array([self._chance_near(j, row[j], slack[j]) if fits else 1.0 for j, fits in enumerate(columns)])

    def _follows_trend(self, row: Array, columns: Array) -> Array:
        """Which of these columns move slowly, and are near the row's value in the row next to it, as after a rise."""
        follows = np.zeros_like(columns)
        for j in np.flatnonzero(columns):
            values = self.values[j][~np.isnan(self.values[j])]
            is_slow = abs(np.diff(values)).mean() < abs(values - values.mean()).mean()
            distances = abs(values - row[j])
            follows[j] = is_slow and (distances < distances[0]).mean() < _NEAR_SHARE
        return follows

    def _has_twin(self, row: Array, columns: Array) -> bool:
        """Whether one of the other rows has the same numbers in these columns."""
        return bool((self.values[columns] == row[columns, None]).all(axis=0).any())

    def _chance_near(self, j: int, value: float, slack: float) -> float:
        """That a value of column j lies within the slack of this one, as far as its other values tell."""
        distances = abs(self.values[j] - value)
        distances = distances[~np.isnan(distances)]
        as_near = int((distances <= slack).sum())
        if as_near > max(2, _COMMON_SHARE * len(distances)):
            return 1.0
        neighbours = min(_NEIGHBOURS, len(distances))
        reach = np.partition(distances, neighbours - 1)[neighbours - 1]
        return float(max(as_near, neighbours * slack / max(reach, slack)) / len(distances))


def _last_digit(value: float) -> float:
    """What the last digit of a number is worth, with no trailing zeros after the point.

    >>> _last_digit(1191.4), _last_digit(1200.0)
    (0.1, 1.0)
    """
    exponent = Decimal(repr(value)).normalize().as_tuple().exponent
    return 10.0 ** min(exponent, 0) if isinstance(exponent, int) else 1.0

"""The cells that keep their rows from being used: missing values, and words where numbers belong.

All files count them together. A refusal can then name every word and every column at once, with what its advice costs.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._arrays import Array
from ..._wording import Notify, argument
from ...learning.processes import Pool
from ..text.cell_table import quoted
from ..text.node_labels import some
from .cell_values import may_be_gap, unquoted
from .class_labels import Classes
from .faults import Fault, remedy
from .feature_choice import MAX_STRAY_WORDS, Feature
from .file_summaries import FileSummary
from .layout import Layout
from .parsed_columns import Column, ParsedFile

_COSTLY_SHARE = 0.2  # where a column has gaps in more of the rows, it may be better to lose the column
_COLUMNS_SHOWN = 3  # keeps a message short


class _Stray(NamedTuple):
    """The words in a column of numbers."""

    file: str
    place: str  # of the first
    title: str
    name: str | None  # None for the target
    words: list[str]


class _Count(NamedTuple):
    """Of one file."""

    file: str
    rows: int
    complete: int
    gaps: Counter[str]  # by the title of the column, with the stray words
    first_gap: tuple[str, str] | None  # its place and its column's title
    strays: list[_Stray]


@dataclass(frozen=True)
class Gaps:
    """Where the rows of the `files` held here have no value for a feature, the target or the node."""

    files: Sequence[ParsedFile]
    features: Sequence[Feature]
    classes: Classes | None  # None also if they could not be chosen
    layout: Layout
    pool: Pool
    where: str

    def complete_rows(self, file: ParsedFile, features: Sequence[Feature] | None = None) -> Array:
        """For each row, whether it has no gap, in all the features or in these."""
        complete = np.ones(len(file.lines), dtype=bool)
        for _, gaps in self._by_column(file, self.features if features is None else features):
            complete &= ~gaps
        return complete

    def why_no_row(self, file: ParsedFile, rows: Array | slice) -> str:
        """For a message, why none of these rows is complete. It names the target before any other column."""
        shares = {title: gaps[rows].mean() for title, gaps in self._by_column(file, self.features)}
        empty = [title for title, share in shares.items() if share == 1]
        if file.target.title in empty:
            return f"no value in {file.target.title}"
        if empty:
            return f"no value in {', '.join(empty[:_COLUMNS_SHOWN])}"
        return f"a gap in every row, most often in {max(shares, key=lambda title: shares[title])}"

    def faults(self, summaries: Sequence[FileSummary], notify: Notify) -> list[Fault]:
        """What the user must settle before the complete rows may be taken. If nothing, a notice says what is lost."""
        counts: list[_Count] = self.pool([self._count(file) for file in self.files])
        rows = sum(count.rows for count in counts)
        complete = sum(count.complete for count in counts)
        if complete == rows:
            return []
        strays = [stray for count in counts for stray in count.strays]
        faults = self._stray_faults(strays, summaries)
        if any(fault.gap_marks is None for fault in faults):  # the target is no column of numbers
            return faults

        amount = f"{rows - complete:,} of {rows:,} rows"
        details = f"({_describe_gaps(sum((count.gaps for count in counts), Counter()))})"
        costly = self._costly_columns(counts, summaries)
        with_gap = next((count for count in counts if count.first_gap), None)
        if not self.layout.may_drop_rows and with_gap and with_gap.first_gap:
            place, title = with_gap.first_gap
            advice = f"{remedy([*faults, Fault('', gap_marks=())])} drops such rows, {amount} {details}"
            faults.append(Fault(f"{place}: missing value in {title}; {advice}", with_gap.file, gap_marks=()))
        if not faults and not complete:
            faults.append(Fault(f"{self.where}: every row has a missing value {details}", gap_marks=()))
        if not faults:
            notify(f"{self.where}: dropped {amount} for missing values {details}")
            if costly:
                notify(costly.text)
            return []
        if costly is None:
            return faults
        if costly.ignore:
            return [*faults, costly]
        *others, last = faults
        return [*others, last._replace(text=f"{last.text}; {costly.text.removeprefix(f'{self.where}: ')}")]

    def _by_column(self, file: ParsedFile, features: Sequence[Feature]) -> Iterator[tuple[str, Array]]:
        """The title of each column, and for each row whether it has no usable value there."""
        for feature in features:
            column = file.candidates.get(feature.column_id)
            if column is None:
                yield feature.title, np.full(len(file.lines), not file.sparse)
            else:
                yield feature.title, np.isnan(column.values(feature.meanings))
        if self.layout.classes and self.classes is None:
            yield file.target.title, ~(file.target.has_number() | file.target.has_word())
        else:
            yield file.target.title, np.isnan(file.target.values(self.classes.signs if self.classes else None))
        if file.nodes is not None:
            yield file.nodes.title, ~file.nodes.has_number()

    def _count(self, file: ParsedFile) -> _Count:
        numeric = [file.candidates.get(each.column_id) for each in self.features if each.meanings is None]
        if not self.layout.classes:
            numeric.append(file.target)
        with_words = [column for column in numeric if column is not None and column.has_word().any()]
        is_word = {column.title: column.has_word() for column in with_words}

        counts: Counter[str] = Counter()
        first_rows = {}
        for title, gaps in self._by_column(file, self.features):
            counts[title] += int(gaps.sum())
            missing = gaps & ~is_word[title] if title in is_word else gaps
            if missing.any():
                first_rows[title] = int(missing.argmax())
        first = min(first_rows, key=lambda title: first_rows[title], default=None)
        first_gap = None if first is None else (file.place(first_rows[first]), first)
        complete = int(self.complete_rows(file).sum())
        strays = [_stray(file, column) for column in with_words]
        return _Count(file.name, len(file.lines), complete, +counts, first_gap, strays)

    def _stray_faults(self, strays: list[_Stray], summaries: Sequence[FileSummary]) -> list[Fault]:
        if not strays:
            return []
        in_target = [stray for stray in strays if stray.name is None]
        if in_target and not any(summary.target.number_rows for summary in summaries):
            return [_stray_fault(in_target[0], f"; classes need {argument('loss', 'logistic')}")]
        if any(len(stray.words) > MAX_STRAY_WORDS for stray in in_target):
            return [_stray_fault(in_target[0], f", which has over {MAX_STRAY_WORDS} different words")]

        words = list(dict.fromkeys(word for stray in strays for word in stray.words))
        titles = list(dict.fromkeys(stray.title for stray in strays))
        advice = f" and {len(titles) - 1} more" if len(titles) > 1 else ""
        if len(words) > 1:
            advice += f"; if {some([word[:60] for word in words])} mark missing values"
        else:
            advice += "; if it marks a missing value"
        advice += f", add {argument('drop_missing', words)}"
        if len(titles) == 1 and strays[0].name:
            advice += f", or leave the column out with {argument('ignore', [strays[0].name])}"
        return [_stray_fault(strays[0], advice)._replace(gap_marks=words)]

    def _costly_columns(self, counts: list[_Count], summaries: Sequence[FileSummary]) -> Fault | None:
        """The advice to leave out the features with the most gaps, if that saves many rows and leaves a feature.

        It is a mere option, which names nothing to ignore, unless no row would be left or most nodes would have none.
        """
        kept = list(self.features)
        gap_rows = sum((count.gaps for count in counts), Counter[str]())
        rows = sum(count.rows for count in counts)
        with_target = sum(self.pool([int(self.complete_rows(file, []).sum()) for file in self.files]))
        before = sum(count.complete for count in counts)
        after = before
        costly = []
        for feature in sorted(self.features, key=lambda feature: -gap_rows[feature.title])[:-1]:
            enough_rows = after >= (1 - _COSTLY_SHARE) * with_target
            few_gaps = gap_rows[feature.title] <= _COSTLY_SHARE * rows
            if enough_rows or (few_gaps and after >= with_target / 2):
                break
            costly.append(feature)
            kept.remove(feature)
            after = sum(self.pool([int(self.complete_rows(file, kept).sum()) for file in self.files]))
        if after == before:
            return None

        names = [_name(feature, summaries) for feature in costly]
        never_filled = sum(any(0 < count.rows == count.gaps[each.title] for each in costly) for count in counts)
        stake = f", and {never_filled} of {len(counts)} files never fill one of them" if never_filled > 1 else ""
        return Fault(
            f"{self.where}: the gaps in {some(names)} cost {after - before:,} rows{stake}; "
            f"{argument('ignore', names)} keeps {after:,} rows in place of {before:,}",
            ignore=names if not before or never_filled > max(len(counts) / 2, 1) else (),
        )


def _name(feature: Feature, summaries: Sequence[FileSummary]) -> str:
    return next(each.candidates[feature.column_id].name for each in summaries if feature.column_id in each.candidates)


def _stray(file: ParsedFile, column: Column) -> _Stray:
    words = [word for word in column.words if not may_be_gap(unquoted(word))]
    place = file.place(int(column.has_word().argmax()))
    name = None if column is file.target else column.name
    return _Stray(file.name, place, column.title, name, words[: MAX_STRAY_WORDS + 1])


def _stray_fault(stray: _Stray, advice: str) -> Fault:
    cause = f"text {quoted(stray.words[0])} where a number belongs, in {stray.title}"
    return Fault(f"{stray.place}: {cause}{advice}", stray.file)


def _describe_gaps(counts: Counter[str]) -> str:
    """The columns with the most gaps, and how many each has."""
    texts = [f"{count:,} in {title}" for title, count in counts.most_common(_COLUMNS_SHOWN)]
    if len(counts) > _COLUMNS_SHOWN:
        texts.append("...")
    return ", ".join(texts)

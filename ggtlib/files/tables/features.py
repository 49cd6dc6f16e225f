"""Which columns become features, and how: decided from summaries of all files, so that every node decides alike."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..._wording import Notify
from ..text.table import fold
from .columns import MAX_LEVELS, Column, Levels, listed, merged, unquoted
from .meanings import Meanings, are_categories, yes_no
from .sheets import Sheet

Gather = Callable[[list[Any]], list[Any]]  # from one item per file held here, to one per file of any node
Slot = tuple[str, int]  # a column in any file: its folded name, and how many before it have that too


@dataclass(frozen=True, eq=False)
class Feature:
    slot: Slot
    names: list[str]  # several for a column that becomes indicators
    meanings: Meanings | None = None  # of its words; None if it holds numbers
    indicators: bool = False  # the meanings then count the categories from 0, which gets no column


class _Tally(NamedTuple):
    name: str
    title: str
    aside: str
    numbers: int  # rows
    words: int
    kinds: int  # of words


def slots(sheet: Sheet) -> dict[Slot, Column]:
    seen: Counter[str] = Counter()
    found = {}
    for column in sheet.features:
        found[fold(column.name), seen[fold(column.name)]] = column
        seen[fold(column.name)] += 1
    return found


def _tally(column: Column) -> _Tally:
    numbers, words = int(np.sum(~np.isnan(column.values))), int(column.is_word().sum())
    return _Tally(column.name, column.title, column.aside, numbers, words, len(column.words))


def choose_features(sheets: Sequence[Sheet], pool: Gather, where: str, notify: Notify) -> list[Feature]:
    """In the order of the first node's file."""
    own = [slots(sheet) for sheet in sheets]
    held = list(zip(sheets, own, strict=True))
    files = pool([(sheet.file, sheet.sparse, {s: _tally(c) for s, c in columns.items()}) for sheet, columns in held])
    tallies: dict[Slot, list[_Tally]] = {}
    for _, _, columns in files:
        for slot, tally in columns.items():
            tallies.setdefault(slot, []).append(tally)
    # Only columns with words share their values.
    worded = [s for s, each in tallies.items() if any(t.words for t in each) and not any(t.aside for t in each)]
    shared = pool([{s: cs[s].levels(sheet.file, sheet.lines, True) for s in worded if s in cs} for sheet, cs in held])

    features, refused = [], []
    for slot, each in tallies.items():
        name, title = each[0].name, each[0].title
        levels = merged(part.get(slot, {}) for part in shared) if slot in worded else {}
        if why := _left_out(each, levels):
            notify(f"{where}: left out {title}, which {why}")
        elif not name:
            raise ValueError(f"{where}: {title} has values but no name; --ignore with its number leaves it out")
        elif levels and (meanings := yes_no(levels)):
            notify(f"{where}: read {title} as 1 for yes and 0 for no")
            features.append(Feature(slot, [name], meanings))
        elif levels and are_categories(levels):
            features.append(_indicators(slot, each[0], levels, where, notify))
        elif sum(tally.words - tally.numbers for tally in each) > 0 or any(tally.kinds > 10 for tally in each):
            examples = [word for columns in own if slot in columns for word in columns[slot].words[:1]]
            refused.append(title + "".join(f" (such as {word[:30]!r})" for word in examples[:1]))
        else:
            features.append(Feature(slot, [name]))
    if refused:
        raise ValueError(
            f"{where}: the text in {', '.join(refused)[:600]} has too many different values for indicator columns "
            f"(over {MAX_LEVELS}, or over half the rows); --ignore leaves a column out"
        )
    _same_everywhere(features, files)
    return features


def _left_out(tallies: list[_Tally], levels: Levels | None) -> str:
    if aside := next((tally.aside for tally in tallies if tally.aside), ""):
        return aside
    if not any(tally.numbers or tally.words for tally in tallies):
        return "has only missing values"
    # With one file per node, this is also the column that names each file's node.
    constant = len(levels or ()) == 1 or all(tally.kinds <= 1 and not tally.numbers for tally in tallies)
    return "is constant" if constant and not (levels and yes_no(levels)) else ""


def _indicators(slot: Slot, tally: _Tally, levels: Levels, where: str, notify: Notify) -> Feature:
    base, *others = levels.values()
    notify(
        f"{where}: {tally.title} became {len(others)} indicator column{'s' * (len(others) != 1)}, "
        f"for {listed(others)}, against {listed([base])}"
    )
    names = [f"{tally.name}={' '.join(unquoted(level.text).split())[:100]}" for level in others]
    return Feature(slot, names, {value: i for i, value in enumerate(levels)}, indicators=True)


def _same_everywhere(features: list[Feature], files: list[tuple[str, bool, dict[Slot, _Tally]]]) -> None:
    names = [[columns[each.slot].name for each in features if each.slot in columns] for _, _, columns in files]
    for (file, sparse, columns), own in zip(files, names, strict=True):
        for name, count in Counter(own).items():
            if count > 1:
                raise ValueError(f"{file}: {count} columns are named {name!r}; --ignore with a number leaves one out")
        absent = [each.slot for each in features if each.slot not in columns]
        for (other, other_sparse, theirs), their_names in zip(files, names, strict=True) if absent else ():
            if absent[0] in theirs and not (sparse and other_sparse):
                raise ValueError(f"{file}: has the features {own}, but {other} has {their_names}")

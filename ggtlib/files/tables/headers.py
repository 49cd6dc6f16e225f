"""Whether the first row of a data table holds the names of the columns."""

import re
from itertools import islice, pairwise

from ..text.table import Table, fold, is_number
from .columns import GAPS, is_date, unquoted


def has_header(table: Table, target: str) -> bool:
    """Refuses where the table allows both readings."""
    first, body = table.rows[0], table.rows[1:500]
    named = fold(target) in map(fold, first)
    if not body or (named and not is_number(target)):
        return True
    words = fitting = alone = 0  # above numbers; like the cells below; unlike those of a column that repeats itself
    numbers: list[tuple[str, list[str]]] = []
    for j, top in enumerate(map(unquoted, first)):
        below = [cell for row in body if (cell := unquoted(row[j])).casefold() not in GAPS]
        if top.casefold() in GAPS or not below:
            continue
        numeric = sum(is_number(cell) or is_date(cell) for cell in below) > 0.9 * len(below)
        recurs = not (numeric and is_number(top)) and any(row[j] == first[j] for row in islice(table.rows, 1, 50_000))
        if recurs or not numeric:
            fitting += recurs
            alone += not recurs and len(set(below)) <= len(below) / 2
        elif is_date(top):
            fitting += 1
        elif is_number(top):
            numbers.append((top, below))
        else:
            words += 1

    tops = [int(top) for top, _ in numbers if re.fullmatch(r"\d{1,9}", top)]
    like_names = len(set(tops)) == len(numbers)  # such as years, or the 0, 1, 2 of pandas
    counts = like_names and len(tops) > 1 and all(b == a + 1 for a, b in pairwise(tops))
    misfit = like_names and sum(_misfit(int(top), below) for top, below in numbers) > len(numbers) / 2
    only_a_name = named and not 0 < position(target) <= table.places[-1]
    if words:
        if words > len(numbers) or counts or misfit or only_a_name or (named and like_names):
            return True
    elif alone:
        if (alone > fitting and not numbers) or (numbers and like_names and (named or counts or misfit)):
            return True
        if fitting + len(numbers) * (not like_names) > 3 * alone:
            return False
    elif fitting:
        return False
    elif (counts and (misfit or len(tops) > 3)) or (misfit and named):
        return True
    elif numbers and not (counts or misfit or only_a_name):
        return False
    raise table.error(0, "may hold names or data; say which with --header yes or --header no")


def position(text: str) -> int:
    """The number of a column, or 0 for any other text."""
    return int(text) if re.fullmatch(r"\d{1,9}", text) else 0


def _misfit(top: int, below: list[str]) -> bool:
    """A whole number above fractions, or far from the whole numbers below it."""
    whole = [int(cell) for cell in below if re.fullmatch(r"-?\d{1,18}", cell)]
    if len(whole) < 0.1 * len(below):
        return True
    return len(whole) == len(below) > 5 and not 2 * min(whole) - max(whole) <= top <= 2 * max(whole) - min(whole)

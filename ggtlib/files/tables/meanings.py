"""What the values of a column stand for: two classes, yes and no, or categories."""

from collections.abc import Collection

from ..._wording import Notify
from ..text.table import CLASSES
from .columns import MAX_LEVELS, Key, Levels, key, listed, merged, unquoted

Meanings = dict[Key, float]


def yes_no(levels: Levels) -> Meanings | None:
    """1 for yes and 0 for no, if the column has nothing else."""
    signs = _signs(levels)
    # One file with both t or f and y or n has them as codes for something else.
    files = [{level.file for value, level in levels.items() if value in pair} for pair in (("t", "f"), ("y", "n"))]
    if all(signs.values()) and -1.0 not in levels and not files[0] & files[1]:
        return {value: float(sign > 0) for value, sign in signs.items()}
    return None


def are_categories(levels: Levels) -> bool:
    """Numbers among words count as categories, as in 2, 4, more. A stray word among numbers does not."""
    numbers = [level.rows for value, level in levels.items() if isinstance(value, float)]
    rows = sum(level.rows for level in levels.values())
    words = rows - sum(numbers)
    repeats = len(levels) <= max(rows / 2, 2)
    return repeats and (words > rows / 2 or (len(numbers) <= min(10, rows / 10) and words >= max(3, rows / 20)))


def two_classes(
    parts: list[Levels | None], positive: str | None, gaps: Collection[Key], where: str, title: str, notify: Notify
) -> tuple[Meanings, tuple[str, str]]:
    """-1 or 1 for each label in these files, and the names of the two classes."""
    if (levels := merged(parts)) is None:
        raise ValueError(f"{where}: {title} has over {MAX_LEVELS} values, not two classes; try --loss least-squares")
    if len(levels) > 2:  # -1 may mark gaps among the features and still be a class
        levels = {value: level for value, level in levels.items() if value not in gaps}
    if len(levels) < 2:
        raise ValueError(f"{where}: {title} has {'one class only' if levels else 'no values'}")
    # Labels that speak for themselves may be mixed, as 0/1 in one file and -1/1 or no/yes in another.
    usual = _signs(levels)
    mixed = any({0.0, -1.0} <= part.keys() & levels.keys() for part in parts if part)
    if set(usual.values()) != {-1, 1} or mixed or any(level.text[0] == "'" for level in levels.values()):
        usual = {}
    if positive is not None:
        same = [value for value in levels if value == key(positive)]
        same = same or [value for value in levels if str(value).casefold() == positive.casefold()]
        if not same:
            raise ValueError(
                f"{where}: --positive {positive} is no label of {title}, which has {listed(levels.values())}"
            )
        ones = [value for value in levels if usual[value] == usual[same[0]]] if usual else same[:1]
    elif usual:
        ones = [value for value in levels if usual[value] > 0]
    elif len(levels) == 2:
        ones = [max(reversed(levels), key=lambda value: not _denies(value))]
    else:
        rarest = min(levels.values(), key=lambda level: level.rows)
        raise ValueError(
            f"{rarest.file}, row {rarest.line}: {title} has a third class, {rarest.text[:60]!r}, among "
            f"{listed(levels.values())}; --positive LABEL sets one against the rest, and --drop-missing LABEL drops one"
        )
    high, low = ([level for value, level in levels.items() if (value in ones) == side] for side in (True, False))
    if positive is not None or not usual:
        advice = "; --positive chooses" * (positive is None)
        notify(f"{where}: in {title}, the positive class is {listed(high)}, against {listed(low)}{advice}")
    rest = low[0].text if usual or len(low) == 1 else f"not {unquoted(high[0].text)}"
    return {value: 1.0 if value in ones else -1.0 for value in levels}, (rest, high[0].text)


def _signs(levels: Levels) -> Meanings:
    """1 for 1, yes and true; -1 for 0, -1, no and false; and 0 for anything else."""
    numbers = {1.0: 1.0, 0.0: -1.0, -1.0: -1.0}
    return {v: CLASSES.get(v.casefold(), 0) if isinstance(v, str) else numbers.get(v, 0) for v in levels}


def _denies(value: Key) -> bool:
    return isinstance(value, str) and (value in ("-", "no") or value.startswith(("no ", "no-", "no_", "non", "not")))

"""What stops a run, gathered over all columns and files, so that one message says it all and one attempt mends it."""

from collections.abc import Sequence
from typing import NamedTuple

from ..._wording import argument

_FAULTS_SHOWN = 12  # keeps a message to one screen


class Fault(NamedTuple):
    text: str  # starts with the file or the folder
    file: str | None = None  # the one to blame, if there is one
    ignore: Sequence[str] = ()  # the columns that mend it by being left out
    gap_marks: Sequence[str] | None = None  # if dropping the rows with gaps mends it, the words that mark them


def remedy(faults: Sequence[Fault]) -> str:
    """The arguments that mend these faults together. Empty if none does."""
    marks = [mark for fault in faults for mark in fault.gap_marks or ()]
    ignore = [name for fault in faults for name in fault.ignore]
    arguments = []
    if any(fault.gap_marks is not None for fault in faults):
        arguments.append(argument("drop_missing", list(dict.fromkeys(marks)) or None))
    if ignore:
        arguments.append(argument("ignore", list(dict.fromkeys(ignore))))
    return " ".join(arguments)


def describe(faults: Sequence[Fault], where: str) -> str:
    """One message for them all."""
    if len(faults) == 1:
        return faults[0].text
    lines = [f"{where}: {len(faults)} things stop the run."]
    lines += [f"- {fault.text.removeprefix(f'{where}: ')}" for fault in faults[:_FAULTS_SHOWN]]
    if len(faults) > _FAULTS_SHOWN:
        lines.append("- ...")
    arguments = remedy(faults)
    if arguments:
        mends_all = all(fault.ignore or fault.gap_marks is not None for fault in faults)
        lines.append(f"To settle {'them all' if mends_all else 'some of them'}, add {arguments}")
    return "\n".join(lines)

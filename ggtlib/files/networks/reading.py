"""One reading of a network: the user's options, the notices for them, and the error that refuses a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..._wording import argument
from ..text.node_labels import some

LISTING_A_LONE_NODE = "among edges, list a node that has no link as an edge from itself to itself"


class Unreadable(ValueError):
    """Why a file cannot be parsed, worded to follow its name. The reader puts that name in front."""


@dataclass(frozen=True)
class Reading:
    """What the user said about a source, and what there is to tell them once it has proved good."""

    name: str
    format: str | None = None
    part: str | None = None
    undirected: bool = False
    largest_component: bool = False
    directed: bool = False
    in_schedule: bool = False  # one of the graphs of a changing network: it need be neither connected nor symmetric
    notices: list[str] = field(default_factory=list)

    @property
    def keeps_arrows(self) -> bool:
        """Whether a link that the source marks as one-way stays so."""
        return self.directed or (self.in_schedule and not self.undirected)

    def place(self, row: int | None = None) -> str:
        return self.name if row is None else f"{self.name}, row {row}"

    def note(self, message: str, row: int | None = None) -> None:
        self.notices.append(f"{self.place(row)}: {message}")

    def choose_part(self, names: Sequence[str], what: str) -> int:
        """The position of the part that the user named, or of the only one. `what` is a plural such as "graphs"."""
        if self.part in names:
            return names.index(self.part)
        if self.part is not None:
            raise Unreadable(f"has no part {self.part!r}; its {what} are {some(names)}")
        if len(names) > 1:
            raise Unreadable(f"holds {len(names)} {what} ({some(names)}); choose one with {argument('part', 'NAME')}")
        return 0

    def choose_named_part(self, names: Sequence[str], what: str) -> int:
        """The same for parts that go by their names if those tell them apart, or else by 1, 2, ..."""
        numbers = [str(k) for k in range(1, len(names) + 1)]
        filled = [name or number for name, number in zip(names, numbers, strict=True)]
        is_asked_by_number = self.part in numbers and self.part not in filled
        return self.choose_part(numbers if is_asked_by_number or len(set(filled)) < len(filled) else filled, what)


def counted(count: int, thing: str) -> str:
    """A number with its noun, as in "1 edge" and "2,000 edges"."""
    return f"1 {thing}" if count == 1 else f"{count:,} {thing}s"

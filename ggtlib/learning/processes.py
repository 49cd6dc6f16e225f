"""How a process that holds some of the nodes reaches the others.

Only per-node totals are pooled, and they are added in node order, so a result does not depend on how the nodes are
spread over processes.
"""

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

Pool: TypeAlias = Callable[[list[Any]], list[Any]]  # from one item per node held here, to one per node of the network


class Processes(Protocol):
    """Every process must make the same calls, in the same order."""

    def pool(self, items: list[Any]) -> list[Any]:
        """Every process's items, one after another."""

    def collect(self, item: Any) -> list[Any]:
        """Every process's item in the first process, and nothing in the others."""


class OneProcess:
    """All nodes are here."""

    def pool(self, items: list[Any]) -> list[Any]:
        return items

    def collect(self, item: Any) -> list[Any]:
        return [item]


ALONE = OneProcess()

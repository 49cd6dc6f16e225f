"""From a user's data files to each node's rows of numbers, with the same columns at every node."""

from collections.abc import Hashable, Sequence
from pathlib import Path

from ..._wording import Notify
from ...learning.processes import Pool
from ...learning.rows import Rows, deal, require_two_rows, set_aside
from ...network import Network
from ..text.cell_table import NoRows
from ..text.node_labels import some
from .faults import Fault
from .layout import Layout
from .node_files import files_by_node
from .parsed_columns import ParsedFile
from .reader import Samples, parse_file, read_samples, to_samples

_RELAYS_SHOWN = 20  # the user may want to look into each


def read_node_rows(
    source: str, layout: Layout, network: Network, nodes: Sequence[int], pool: Pool, notify: Notify, share: float
) -> Rows:
    """The rows of these nodes, from one file for all or from a file for each. `share` of the rows are offline."""
    files = files_by_node(source, network.labels, network.aliases, notify)
    if files:
        tables = _read_own_files([files[i] for i in nodes], source, layout, network, nodes, pool, notify)
        portions = [set_aside(table.rows, share) for table in tables]
        reasons = [table.why_no_rows.get(0) for table in tables]
    else:
        common = read_samples(source, layout, network.labels, notify, network.aliases)
        # Each host may have its own copy of the file.
        if any(names != common.names for names in pool([common.names] * len(nodes))):
            raise ValueError(f"{common.file}: has other features on another rank")
        tables = [common]
        portions = deal(common.rows, common.nodes, network.n, nodes, share)
        reasons = []
        for i, portion in zip(nodes, portions, strict=True):
            if common.nodes is None:  # no node has rows of its own, so the table is too short for this network
                require_two_rows(portion, network.labels[i], share, source)
            reasons.append(None if len(portion.table) else common.why_no_rows.get(i, "no row"))
    _name_relays(pool(reasons), network.labels, source, notify)
    return Rows.of(nodes, portions, tables[0].names, tables[0].classes)


def _read_own_files(
    paths: list[Path], source: str, layout: Layout, network: Network, nodes: Sequence[int], pool: Pool, notify: Notify
) -> list[Samples]:
    """A file that has nothing to read gives no rows. One that cannot be read is reported with all other faults."""
    parsed = []
    faults: list[Fault | None] = []
    for i, path in zip(nodes, paths, strict=True):
        label = network.labels[i]
        aliases = {alias: label for alias, named in network.aliases.items() if named == label} if layout.node else {}
        fault = None
        try:
            if not path.exists():
                raise NoRows(str(path), "cannot be found")
            parsed.append(parse_file(path, layout, [label], notify, aliases))
        except NoRows as why:
            parsed.append(ParsedFile.empty(str(path), why.with_traceback(None)))  # which holds the file's cells
        except ValueError as error:
            parsed.append(ParsedFile.empty(str(path)))
            fault = Fault(str(error), str(path))
        faults.append(fault)
    return to_samples(parsed, layout, pool, source, notify, earlier=_distinct(pool(faults)))


def _distinct(faults: list[Fault | None]) -> list[Fault]:
    """Of faults that differ only in their file and row, the first."""
    by_cause: dict[str, list[Fault]] = {}
    for fault in filter(None, faults):
        _, _, cause = fault.text.partition(": ")
        by_cause.setdefault(cause, []).append(fault)
    distinct = []
    for first, *others in by_cause.values():
        distinct.append(first._replace(text=f"{first.text} (and so in {len(others)} more)") if others else first)
    return distinct


def _name_relays(reasons: list[str | None], labels: Sequence[Hashable], source: str, notify: Notify) -> None:
    """One notice for all nodes that have no rows for the same reason."""
    for reason in dict.fromkeys(filter(None, reasons)):
        relays = [label for label, own in zip(labels, reasons, strict=True) if own == reason]
        if len(relays) == 1:
            notify(f"{source}: node {relays[0]!r} has {reason}, so it only relays")
        else:
            notify(f"{source}: {len(relays)} nodes have {reason}, so they only relay: {some(relays, _RELAYS_SHOWN)}")

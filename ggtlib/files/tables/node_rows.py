"""From a user's data files to each node's rows of numbers, with the same columns at every node."""

from collections.abc import Sequence

from ..._wording import Notify
from ...learning.processes import Pool
from ...learning.rows import Rows, deal, require_two_rows, set_aside
from ...network import Network
from .layout import Layout
from .node_files import node_files
from .reader import parse_file, read_samples, to_samples


def read_node_rows(
    source: str, layout: Layout, network: Network, nodes: Sequence[int], pool: Pool, notify: Notify, share: float
) -> Rows:
    """The rows of these nodes, from one file for all or from a file for each. `share` of the rows are offline."""
    files = node_files(source, network.labels)
    if files:
        parsed = [parse_file(files[i], layout, [network.labels[i]], notify) for i in nodes]
        tables = to_samples(parsed, layout, pool, source, notify)
        del parsed  # as large as the rows, which are about to be copied
        portions = [set_aside(table.rows, share) for table in tables]
    else:
        common = read_samples(source, layout, network.labels, notify)
        # Each host may have its own copy of the file.
        if any(names != common.names for names in pool([common.names] * len(nodes))):
            raise ValueError(f"{common.file}: has other features on another rank")
        tables = [common] * len(nodes)
        portions = deal(common.rows, common.nodes, network.n, nodes, share)
    for i, table, portion in zip(nodes, tables, portions, strict=True):
        require_two_rows(portion, network.labels[i], share, table.file)
    return Rows.of(nodes, portions, tables[0].names, tables[0].classes)

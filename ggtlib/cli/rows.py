"""From the flags that say how to read --data to each node's rows."""

from argparse import Namespace
from collections.abc import Sequence

from .._wording import Notify
from ..files.tables.layout import Layout
from ..files.tables.node_rows import read_node_rows
from ..learning.processes import Pool
from ..learning.rows import Rows
from ..network import Network


def node_rows(
    options: Namespace, network: Network, nodes: Sequence[int], pool: Pool, notify: Notify, share: float
) -> Rows:
    """The rows of these nodes in --data, read as the flags say. `share` of them are offline."""
    layout = Layout(
        target=options.target,
        classes=options.loss == "logistic",
        node=options.node,
        ignore=options.ignore,
        encoding=options.encoding,
        header=None if options.header is None else options.header == "yes",
        positive=options.positive,
        drop_missing=options.drop_missing,
        summary_rows=options.summary_rows,
    )
    return read_node_rows(options.data, layout, network, nodes, pool, notify, share)

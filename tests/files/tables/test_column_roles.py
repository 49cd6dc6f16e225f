"""The columns that the user names."""

import numpy as np
from helpers.tables import CLEAN, A, B, Y, changed, read, table


def test_nodes_by_the_number_of_their_column(tmp_path):
    nodes = changed(np.arange(120) % 4, "", [0])
    found = read(tmp_path, table("", A, B, Y, nodes), "--target", "3", "--node", "4", "--drop-missing")
    np.testing.assert_array_equal(found.rows, np.vstack([CLEAN[i::4] for i in (4, 1, 2, 3)]))

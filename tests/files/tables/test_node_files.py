"""One file per node: all nodes get the same features and classes."""

import gzip
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from helpers.tables import LOGISTIC, A, B, Read, Y, rows_of_nodes, table


def on_ranks(ranks, path, *flags):
    """Each rank as a thread, which sees the others only through its pool."""
    barrier, board = threading.Barrier(len(ranks), timeout=30), {}

    def rank(own):
        def pool(items):
            board.update(zip(own, items, strict=True))
            barrier.wait()
            pooled = [board[i] for i in range(4)]
            barrier.wait()
            return pooled

        return rows_of_nodes(path, flags, own, pool, print, share=0.1)

    with ThreadPoolExecutor(len(ranks)) as threads:
        return list(threads.map(rank, ranks))


@pytest.mark.parametrize("ranks", [[[0, 1, 2, 3]], [[0], [1, 2, 3]], [[0], [1], [2], [3]]])
def test_files_of_nodes_agree_however_they_are_spread(tmp_path, ranks):
    doors, labels = [["2", "4"], ["more"], ["4", "More"], ["2"]], [["M"], ["B"], ["B", "M"], ["M"]]
    for i in range(4):
        columns = {"a": A, "doors": doors[i] * 120, "site": [f"s{i}"] * 120, "void": ["NA"] * 120, "y": labels[i] * 120}
        names = sorted(columns, reverse=i == 2)
        content = table(",".join(names), *(columns[name][:20] for name in names)).encode()
        (tmp_path / f"{i}.csv{'.gz' * (i == 3)}").write_bytes(gzip.compress(content) if i == 3 else content)
    parts = on_ranks(ranks, tmp_path, "--target", "y", *LOGISTIC)
    assert {(*part.names, part.classes) for part in parts} == {("a", "doors=4", "doors=more", ("B", "M"))}
    assert [rows[:2, 1:].tolist() for part in parts for rows in part.tables] == [
        [[0, 0, 1], [1, 0, 1]],
        [[0, 1, -1], [0, 1, -1]],
        [[1, 0, -1], [0, 1, 1]],
        [[0, 0, 1], [0, 0, 1]],
    ]


def test_each_node_may_spell_yes_and_no_in_its_own_way(tmp_path):
    for i, (flags, labels) in enumerate([("01", "01"), ("ny", (-1, 1)), ("ft", ("no", "YES")), ("01", "FT")]):
        (tmp_path / f"{i}.csv").write_text(table("open,y", flags, labels))
    assert Read(tmp_path, "--target", "y", *LOGISTIC).rows.tolist() == [[0, -1], [1, 1]] * 4


def test_libsvm_files_of_nodes_share_their_features(tmp_path):
    for i in range(4):
        (tmp_path / f"{i}.svm").write_text(f"{i} {i + 1}:5\n" * 3)
    parts = on_ranks([[0, 1], [2, 3]], tmp_path)
    firsts = [rows[0] for part in parts for rows in part.tables]
    np.testing.assert_array_equal(firsts, np.column_stack([5 * np.eye(4), range(4)]))


def test_files_of_nodes_with_other_columns_are_refused(tmp_path):
    for i in range(4):
        (tmp_path / f"{i}.csv").write_text(table("a,c,y" if i == 2 else "a,b,y", A, B, Y))
    with pytest.raises(ValueError, match=r"0.csv: has the features \['a', 'b'\], but .*2.csv has \['a', 'c'\]"):
        Read(tmp_path, "--target", "y")

"""Reading takes memory in proportion to the numbers, and what cannot fit is refused before it is split."""

import tracemalloc

import numpy as np
import pytest
from helpers.tables import CLEAN, A, B, Read, Y, read, table

from ggtlib.files.tables import data_table, size_limits, table_body
from ggtlib.files.text.decoding import read_bytes


def peak_of(function):
    tracemalloc.start()
    try:
        function()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_small_file_reserves_little(tmp_path):
    (tmp_path / "d.csv").write_text("a,y\n1,2\n")
    assert peak_of(lambda: read_bytes(tmp_path / "d.csv")) < 2 * 2**20


def test_cells_are_not_all_held_as_strings(tmp_path, monkeypatch):
    monkeypatch.setattr(table_body, "_HEAD_CELLS", 2000)
    monkeypatch.setattr(data_table, "_BLOCK_CELLS", 2000)
    values = np.random.default_rng(0).normal(size=(3000, 30))
    np.savetxt(tmp_path / "d.csv", values, fmt="%.3f", delimiter=",")
    assert peak_of(lambda: Read(tmp_path / "d.csv", "--target", "1")) < 40 * values.size  # a string alone takes 54


def test_too_many_cells_are_refused_from_the_head_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(table_body, "_HEAD_CELLS", 30)
    monkeypatch.setattr(size_limits, "MAX_NUMBERS", 650)
    content = table("a,b,y", A, B, Y)
    with pytest.raises(ValueError, match=r"about 121 rows of 3 columns, and at most 108 such rows.*--ignore"):
        read(tmp_path, content + '"broken"quotes,1,2\n', "--target", "y")
    found = read(tmp_path, content.replace("\n", "\n\n"), "--target", "y", "--ignore", "b")
    np.testing.assert_array_equal(found.rows, CLEAN[:, [0, 2]])


@pytest.mark.parametrize(("cells", "message"), [(20_000, "20,000 columns"), (2**21 + 1, "a line has over")])
def test_a_line_that_is_too_long(tmp_path, cells, message):
    with pytest.raises(ValueError, match=f"row 1: .*{message}"):
        read(tmp_path, "1," * cells, "--target", "1")

"""Rows with missing values."""

import numpy as np
import pytest
from helpers.tables import CLEAN, A, B, Y, changed, read, table


@pytest.mark.parametrize("gap", ["", "NA", "?", "nan", "-"])
@pytest.mark.parametrize("header", ["", "a,b,y"])
def test_missing_values_are_dropped_only_on_request(tmp_path, header, gap):
    content = table(header, changed(A, gap, [5, 9]), B, changed(Y, gap, [0, 9]))
    with pytest.raises(ValueError, match=rf"d.csv, row {1 + bool(header)}: missing value .*--drop-missing"):
        read(tmp_path, content, "--target", "3")
    found = read(tmp_path, content, "--target", "3", "--drop-missing")
    np.testing.assert_array_equal(found.rows, np.delete(CLEAN, [0, 5, 9], axis=0))
    assert "dropped 3 of 120 rows" in found.said

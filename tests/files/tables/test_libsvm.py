"""Files in the sparse format of LIBSVM."""

import numpy as np
import pytest
from helpers.tables import CLEAN, LOGISTIC, SIGNS, A, B, read


@pytest.mark.parametrize("flags", [[], ["--target", "y"], ["--target", "label"], ["--target", "1"]])
@pytest.mark.parametrize(("no", "yes"), [("-1", "+1"), ("1", "2")])
def test_libsvm(tmp_path, flags, no, yes):
    rows = [f"{yes if y > 0 else no} {f'1:{a} ' * bool(a > 0)}2:{b} # seen" for a, b, y in CLEAN]
    found = read(tmp_path, "\r\n".join(["# made up", *rows]), *LOGISTIC, *flags, name="a1a")
    np.testing.assert_array_equal(found.rows, np.column_stack([np.maximum(A, 0), B, SIGNS]))
    assert (found.names, "120 rows in LIBSVM" in found.said) == (["feature 1", "feature 2"], True)

"""A warning of scipy or numpy never makes a good file unreadable, even where warnings are errors."""

import warnings

import numpy as np
import pytest
import scipy.io
from helpers.network_files import MARKET, W, put, saved
from scipy import sparse

from ggtlib.files.matlab import read_mat

pytestmark = pytest.mark.filterwarnings("error")
MAT = saved(scipy.io.savemat, {"W": sparse.csc_array(W)})


@pytest.fixture(autouse=True)
def scipy_warns(monkeypatch):
    def with_warning(function):
        def warning(*args, **options):
            warnings.warn("a default will change", DeprecationWarning, stacklevel=2)
            return function(*args, **options)

        return warning

    for name in ("loadmat", "mmread"):
        monkeypatch.setattr(scipy.io, name, with_warning(getattr(scipy.io, name)))


FILES = {
    "g.mat": MAT,
    "g.mtx": MARKET,
    "python2.npy": saved(np.save, W).replace(b"(5, 5), }  ", b"(5L, 5L), }"),  # numpy warns of this header
}


@pytest.mark.parametrize("name", FILES)
def test_a_network(read, name):
    np.testing.assert_allclose(read(name, FILES[name])[0].W, W)


def test_the_variables_of_a_mat_file(tmp_path):
    np.testing.assert_array_equal(read_mat(put(tmp_path, "g.mat", MAT), "W")["W"].toarray(), W)

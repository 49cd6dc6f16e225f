import os
import subprocess
import sys

import pytest
from helpers import ROOT
from helpers.flags import RING, run_on


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["tune", "--network", "ring:5", "--mu", "1", "--method", "oggt"], "both --mu and --L"),
        (["tune", *RING, "--method", "adam"], "unknown method"),
        (["tune", *RING[:2], "--mu", "3", "--L", "2", "--method", "oggt"], "mu must not exceed L"),
        (["certify", *RING, "--method", "d-gt", "--eta", "nan"], "NaN"),
        (["tune", "--network", "ring:6000", *RING[2:], "--method", "all"], "limited to 5000 nodes"),
        (["verify", "data.csv"], "cannot be read"),
        (run_on("absent.csv"), "absent.csv"),
        (run_on(network="ring:500"), "too few rows"),
        (run_on("models.csv", out="."), "would be overwritten"),
    ],
)
def test_bad_arguments_get_exit_2(call, data, tmp_path, arguments, cause):
    data.to_csv(tmp_path / "models.csv")
    code, _, err = call(*arguments)
    assert code == 2
    assert cause in err


def test_every_linear_algebra_library_gets_one_thread_unless_the_user_says(call, monkeypatch):
    monkeypatch.setattr(os, "environ", {"MKL_NUM_THREADS": "3"})
    call("verify", "absent.json")
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        assert os.environ[variable] == "1"
    assert os.environ["MKL_NUM_THREADS"] == "3"


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("from ggtlib.cli import parser; parser().format_help()", "numpy"),
        ("import ggtlib as g; g.tune('d-gt', g.Network([[1]]), g.Curvature(1, 2))", "ggtlib.files matplotlib pandas"),
        ("from ggtlib import *; import ggtlib.cli.run, ggtlib.paper", "cvxpy papermill mpi4py ggtlib.distributed"),
    ],
)
def test_imports_stay_light_and_flow_one_way(code, unwanted):
    script = f"{code}; import sys; print([name for name in {unwanted.split()} if name in sys.modules])"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True).stdout == "[]\n"

"""An MPI job that is interrupted, or that runs out of memory."""

import pytest
from helpers import MPIEXEC
from helpers.commands import alone, assert_same, launch, rooms

pytestmark = pytest.mark.skipif(not MPIEXEC, reason="mpiexec is not installed")
STEP = ["--method", "d-nids", "--eta", 0.3, "--checkpoint-every", 20]


def at_step_50(deed):
    """Rank 1 does this. A shell's background job inherits that SIGINT is ignored, so the prelude undoes that."""
    return f"""
import itertools, signal
from ggtlib.problems.samples import SampleStream
signal.signal(signal.SIGINT, signal.default_int_handler)
gradient = SampleStream.gradient
steps = itertools.count()
def sabotaged(self, k, x):
    if (rank, next(steps)) == (1, 50):
        {deed}
    return gradient(self, k, x)
SampleStream.gradient = sabotaged
"""


def test_ctrl_c_ends_the_job_quietly_and_it_resumes(tmp_path):
    """One rank alone gets the signal, so it must also end the other, which waits for it."""
    stopped = launch(2, rooms(tmp_path / "mpi", *STEP), at_step_50("signal.raise_signal(signal.SIGINT)"))
    assert stopped.returncode == 130
    assert stopped.stdout == ""
    assert stopped.stderr.endswith("starting at step 0\n")
    assert "resuming at step 40" in launch(2, rooms(tmp_path / "mpi", *STEP, "--resume")).stderr
    assert alone(rooms(tmp_path / "one", *STEP)) == 0
    assert_same(tmp_path / "mpi", tmp_path / "one")


def test_a_rank_that_runs_out_of_memory_says_so(tmp_path):
    result = launch(2, rooms(tmp_path, *STEP), at_step_50("bytearray(2**62)"))
    assert result.returncode == 2
    assert result.stderr.endswith("starting at step 0\nggt: rank 1: out of memory\n")

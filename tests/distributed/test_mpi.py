"""`ggt run --mpi` under a real mpiexec, on loopback."""

import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import MPIEXEC, ROOT
from helpers.commands import alone, assert_same, launch, rooms

import ggtlib as ggt
from ggtlib._old_searches import old_searches
from ggtlib.paper.occupancy import FEATURES, load_occupancy

pytestmark = pytest.mark.skipif(not MPIEXEC, reason="mpiexec is not installed")
ROOMS = ["attic", "cellar", "hall", "kitchen", "office"]


@pytest.fixture(scope="module")
def occupancy(data_dir, tmp_path_factory):
    data, path = load_occupancy(data_dir, offline=True), tmp_path_factory.mktemp("data") / "occupancy.csv"
    pd.DataFrame(data.features, columns=FEATURES).assign(Occupancy=data.labels).to_csv(path, index=False)
    return path


@pytest.mark.parametrize(("name", "ranks"), [("d-pgpda", 5), ("oggt", 2)])
def test_ranks_equal_one_process_on_the_real_data(name, ranks, occupancy, tmp_path):
    arguments = ["run", "--network", "random:5:0.8", "--data", occupancy, "--target", "Occupancy", "--loss", "logistic"]
    arguments += ["--method", name, "--objective", "rate", "--json", "--out"]
    result = launch(ranks, [*arguments, tmp_path / "mpi"])
    assert result.returncode == 0, result.stderr
    assert alone([*arguments, tmp_path / "one"]) == 0
    assert json.loads(result.stdout)["rows"] == 20_560
    assert_same(tmp_path / "mpi", tmp_path / "one")


@pytest.mark.parametrize(("name", "ranks"), list(zip(ggt.VARIANTS, [2, 3, 4, 2, 3, 1, 2, 3], strict=True)))
def test_ranks_may_hold_unequal_numbers_of_nodes(name, ranks, tmp_path):
    step = ["--method", name, "--eta", *([0.1, 0.3, 0.2, 0.6] if name == "oggt" else [0.2]), "--checkpoint-every", 11]
    assert launch(ranks, rooms(tmp_path / "mpi", *step)).returncode == alone(rooms(tmp_path / "one", *step)) == 0
    assert_same(tmp_path / "mpi", tmp_path / "one")
    assert not (tmp_path / "mpi" / "checkpoint").exists()


STEP = ["--method", "d-atc-gt", "--eta", 0.3, "--checkpoint-every", 20]


@pytest.fixture
def parts(tmp_path):
    (tmp_path / "parts").mkdir()
    for room, rows in pd.read_csv(ROOT / "examples" / "readings.csv").groupby("room"):
        rows[: 60 if room == "hall" else None].to_csv(tmp_path / "parts" / f"{room}.csv", index=False)
    return tmp_path / "parts"


def test_a_rank_reads_only_its_own_files_and_talks_only_to_neighbours(parts, tmp_path):
    spy = f"""
log = open({str(tmp_path)!r} + f"/log{{rank}}", "w", buffering=1)
sys.addaudithook(lambda event, args: event == "open" and "parts" in str(args[0]) and print(args[0], file=log))
from ggtlib.distributed.ranks import Ranks
exchange = Ranks.exchange
def watched(self, step):
    for peer in step.outboxes:
        print("peer", peer, file=log)
    return exchange(self, step)
Ranks.exchange = watched
"""
    result = launch(5, rooms(tmp_path / "mpi", *STEP, "--no-regret", data=parts), spy)
    assert json.loads(result.stdout)["regret"] is None
    links = ggt.read_network(ROOT / "examples" / "edges.csv").adjacency.toarray()
    for rank, room in enumerate(ROOMS):
        peers = {f"peer {peer}" for peer in np.flatnonzero(links[rank])}
        assert set((tmp_path / f"log{rank}").read_text().splitlines()) == {str(parts / f"{room}.csv"), *peers}
    assert alone(rooms(tmp_path / "one", *STEP, data=parts)) == 0
    assert_same(tmp_path / "mpi", tmp_path / "one", ["models.csv"])
    assert not (tmp_path / "mpi" / "regret.csv").exists()


def test_bad_input_on_one_rank_ends_the_job_with_one_message(parts, tmp_path):
    (parts / "office.csv").write_text((parts / "office.csv").read_text().replace(",yes", ",maybe"))
    result = launch(3, rooms(tmp_path / "out", *STEP, data=parts))
    assert result.returncode == 2
    assert result.stderr.count("ggt: ") == 1
    assert "rank 2: " in result.stderr
    assert "office.csv, row" in result.stderr


def at_step(k, sabotage):
    return f"""
from itertools import count
from ggtlib.problems.samples import SampleStream
gradient = SampleStream.gradient
steps = count()
def sabotaged(self, k, x):
    if (rank, next(steps)) == (1, {k}):
        {sabotage}
    return gradient(self, k, x)
SampleStream.gradient = sabotaged
"""


def test_an_exception_on_one_rank_ends_the_job(tmp_path):
    result = launch(3, rooms(tmp_path, *STEP), at_step(30, "raise RuntimeError('the sensor fell off')"))
    assert result.returncode != 0
    assert "ggt: rank 1: " in result.stderr
    assert "the sensor fell off" in result.stderr


KILL_WHILE_SAVING = """
from pathlib import Path
replace = Path.replace
Path.replace = lambda self, to: os.kill(os.getpid(), 9) if to.name == "rank1-step60.npz" else replace(self, to)
"""


@pytest.mark.parametrize("sabotage", [at_step(55, "os.kill(os.getpid(), 9)"), KILL_WHILE_SAVING], ids=["step", "save"])
def test_a_killed_run_resumes_to_the_same_result(tmp_path, sabotage):
    assert launch(2, rooms(tmp_path / "killed", *STEP), sabotage).returncode != 0
    assert not (tmp_path / "killed" / "models.csv").exists()
    result = launch(2, rooms(tmp_path / "killed", *STEP, "--resume"))
    assert "resuming at step 40" in result.stderr
    assert launch(2, rooms(tmp_path / "whole", *STEP)).returncode == 0
    for name in ("regret.csv", "models.csv"):
        assert (tmp_path / "killed" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()


def test_a_run_whose_steps_were_tuned_before_ties_were_broken_resumes(tmp_path):
    """With so little regularisation, many settings of oGGT tie."""
    tuned = ["--objective", "rate", "--gamma", 0.001, "--checkpoint-every", 20]
    as_in_1_2 = "from ggtlib import _old_searches\n_old_searches._in_use.set(True)\n"
    assert launch(2, rooms(tmp_path / "killed", *tuned), as_in_1_2 + KILL_WHILE_SAVING).returncode != 0
    resumed = launch(2, rooms(tmp_path / "killed", *tuned, "--resume"))
    assert "resuming at step 40" in resumed.stderr
    with old_searches():
        assert alone(rooms(tmp_path / "then", *tuned)) == 0
    assert_same(tmp_path / "killed", tmp_path / "then")
    assert alone(rooms(tmp_path / "now", *tuned)) == 0
    assert json.loads((tmp_path / "now" / "run.json").read_text())["eta"] != json.loads(resumed.stdout)["eta"]


def test_the_automatic_mode_is_the_same_on_ranks_and_resumes_in_its_replay(parts, tmp_path):
    kill = KILL_WHILE_SAVING.replace("step60", "step600")
    arguments = rooms(tmp_path / "mpi", "--checkpoint-every", 200, data=parts)
    assert launch(2, arguments, kill).returncode != 0
    assert "differs in the cap, replay or seed" in launch(2, [*arguments, "--resume", "--seed", 1]).stderr
    result = launch(2, [*arguments, "--resume"])
    assert "resuming at step 400" in result.stderr
    assert alone(rooms(tmp_path / "one", data=parts)) == 0
    assert_same(tmp_path / "mpi", tmp_path / "one", ["regret.csv", "models.csv", "models_mean.csv"])
    ours, theirs = json.loads(result.stdout), json.loads((tmp_path / "one" / "run.json").read_text())
    assert ours["repeat"] == theirs["repeat"]
    assert "alone" in theirs["scores"]
    assert all(ours["scores"][key] == pytest.approx(score) for key, score in theirs["scores"].items())


@pytest.mark.parametrize("variable", ["SLURM_NTASKS", "PMI_SIZE", "OMPI_COMM_WORLD_SIZE"])
def test_tasks_that_are_each_a_world_are_refused(variable, tmp_path):
    command = [sys.executable, "-m", "ggtlib", *map(str, rooms(tmp_path / "out", "--mpi"))]
    result = subprocess.run(command, env={**os.environ, variable: "4"}, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 2
    assert f"4 tasks ({variable})" in result.stderr
    assert "srun --mpi=pmix" in result.stderr
    assert not (tmp_path / "out").exists()


def test_mpiexec_may_use_a_part_of_a_slurm_job(tmp_path, monkeypatch):
    monkeypatch.setenv("SLURM_NTASKS", "8")
    assert launch(1, rooms(tmp_path, *STEP, "--no-regret")).returncode == 0


def test_another_problems_checkpoint_is_refused_and_kept(tmp_path):
    launch(2, rooms(tmp_path, *STEP), at_step(55, "os.kill(os.getpid(), 9)"))
    before = {path: path.read_bytes() for path in (tmp_path / "checkpoint").iterdir()}
    for ranks, more, cause in [
        (2, [], "add --resume"),
        (2, ["--resume", "--eta", 0.31], "differs in the method or step"),
        (2, ["--resume", "--gamma", 0.02], "differs in the data or loss"),
        (1, ["--resume"], "differs in the number of ranks"),
    ]:
        result = launch(ranks, rooms(tmp_path, *STEP, *more))
        assert result.returncode == 2
        assert cause in result.stderr
    assert before == {path: path.read_bytes() for path in (tmp_path / "checkpoint").iterdir()}


def test_the_checkpoint_folder_outlasts_the_slowest_rank(tmp_path):
    slow = """
import time
from ggtlib.distributed.checkpoints import Checkpoints
clear = Checkpoints.clear
def late(self, keep=None):
    clear(self, keep)
    if keep is None and rank == 1:
        time.sleep(0.5)
        os.listdir(self.folder)
Checkpoints.clear = late
"""
    result = launch(2, rooms(tmp_path, *STEP), slow)
    assert result.returncode == 0, result.stderr


def test_divergence_is_reported_as_by_one_process(tmp_path):
    step = ["--method", "d-ge", "--eta", 200]
    result = launch(2, rooms(tmp_path / "mpi", *step))
    assert result.returncode == alone(rooms(tmp_path / "one", *step)) == 1
    assert (
        json.loads(result.stdout)["diverged_at"]
        == json.loads((tmp_path / "one" / "run.json").read_text())["diverged_at"]
    )


def test_a_rank_may_hold_only_nodes_with_no_rows_or_with_one(tmp_path):
    """The second rank holds the hall and the kitchen, through which all messages go. The third holds the office."""
    readings = pd.read_csv(ROOT / "examples" / "readings.csv")
    is_kept = readings["room"].isin(["attic", "cellar"]) | (readings.index == 4)  # the office's first row
    readings[is_kept].to_csv(tmp_path / "data.csv", index=False)
    flags = ["--method", "d-nids", "--eta", 0.6, "--cap", 1.5, "--intercept", "--replay", 150]
    result = launch(3, rooms(tmp_path / "mpi", *flags, data=tmp_path / "data.csv"))
    assert result.returncode == alone(rooms(tmp_path / "one", *flags, data=tmp_path / "data.csv")) == 0
    assert_same(tmp_path / "mpi", tmp_path / "one", ["regret.csv", "models.csv", "models_mean.csv"])
    ours = json.loads(result.stdout)
    theirs = json.loads((tmp_path / "one" / "run.json").read_text())
    assert ours["guaranteed"]
    assert all(ours["scores"][key] == pytest.approx(score) for key, score in theirs["scores"].items())


# Among the places of ROOMS. Three ranks hold 0 and 1, 2 and 3, and 4, so each talks only to the next.
ARROWS = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 3), (3, 2)]
PEERS = """
from ggtlib.distributed.ranks import Ranks
exchange = Ranks.exchange
def watched(self, turn):
    with open(sys.argv[sys.argv.index("--out") + 1] + f".peers{rank}", "a") as log:
        print(sorted(map(int, turn.outboxes)), sorted(map(int, turn.inboxes)), file=log)
    return exchange(self, turn)
Ranks.exchange = watched
"""


def test_messages_follow_the_arrows_and_a_killed_run_resumes(parts, tmp_path):
    (tmp_path / "arrows.csv").write_text("from,to\n" + "".join(f"{ROOMS[a]},{ROOMS[b]}\n" for a, b in ARROWS))
    flags = [
        "--network",
        tmp_path / "arrows.csv",
        "--directed",
        "--replay",
        100,
        "--checkpoint-every",
        20,
        "--no-regret",
    ]
    arguments = rooms(tmp_path / "mpi", *flags, data=parts)
    assert launch(3, arguments, PEERS + KILL_WHILE_SAVING).returncode != 0
    for rank in range(3):
        listeners = [(rank + 1) % 3]
        speakers = [(rank - 1) % 3]
        assert set((tmp_path / f"mpi.peers{rank}").read_text().splitlines()) == {f"{listeners} {speakers}"}

    result = launch(3, [*arguments, "--resume"])
    assert "resuming at step 40" in result.stderr
    assert json.loads(result.stdout)["method"] == "push-pull"
    assert alone(rooms(tmp_path / "one", *flags, data=parts)) == 0
    assert_same(tmp_path / "mpi", tmp_path / "one", ["models.csv", "models_mean.csv"])

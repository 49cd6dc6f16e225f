"""`ggt run --mpi` over TCP between three hosts, which are network namespaces with a folder each.

The namespaces are linked only to each other, so nothing leaves this machine. Making them needs Linux, `ip` and root.
"""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from helpers import MPIEXEC, ROOT
from helpers.commands import alone, assert_same

pytestmark = pytest.mark.skipif(not MPIEXEC, reason="mpiexec is not installed")
NODES = ("attic", "cellar", "hall")
ROWS = 100  # of each node
OVER_TCP = {"MPIR_CVAR_NOLOCAL": "1", "UCX_TLS": "tcp,self", "UCX_NET_DEVICES": "lan", "FI_TCP_IFACE": "lan"}
GGT = "import sys; from ggtlib.cli import main; sys.exit(main())"
KILL_RANK_1 = """
import itertools, os
from ggtlib.problems.samples import SampleStream
gradient = SampleStream.gradient
steps = itertools.count()
def fatal(self, k, x):
    if (os.environ["PMI_RANK"], next(steps)) == ("1", 50):
        os.kill(os.getpid(), 9)
    return gradient(self, k, x)
SampleStream.gradient = fatal
"""


class Host(NamedTuple):
    namespace: str
    address: str
    disk: Path  # what this host sees as the working folder


def ip(*words):
    return subprocess.run(["ip", *words], check=True, capture_output=True, text=True).stdout


def remove(host):
    """A namespace lasts while a process is in it, and only this test starts any there."""
    for pid in ip("netns", "pids", host.namespace).split():
        with suppress(ProcessLookupError):
            os.kill(int(pid), signal.SIGKILL)
    ip("netns", "delete", host.namespace)


def connect(hosts):
    """Every host gets an interface `lan`, plugged into a switch that stands in the first."""
    first = hosts[0].namespace
    ip("-n", first, "link", "add", "switch", "up", "type", "bridge")
    for number, host in enumerate(hosts):
        port = f"port{number}"
        ip("-n", first, "link", "add", port, "type", "veth", "peer", "name", "lan", "netns", host.namespace)
        ip("-n", first, "link", "set", port, "master", "switch", "up")
        ip("-n", host.namespace, "address", "add", f"{host.address}/24", "dev", "lan")
        ip("-n", host.namespace, "link", "set", "lan", "up")
        ip("-n", host.namespace, "link", "set", "lo", "up")


def interface(host):
    (link,) = json.loads(ip("-n", host.namespace, "-json", "-statistics", "link", "show", "lan"))
    return link


def wait_until_up(hosts):
    """The kernel may take a second to report a link as up, and MPI passes over one that is not."""
    for _ in range(100):
        if all(interface(host)["operstate"] == "UP" for host in hosts):
            return
        time.sleep(0.1)
    pytest.fail("the links between the namespaces did not come up")


@pytest.fixture
def hosts(tmp_path):
    if not shutil.which("ip"):
        pytest.skip("ip, of iproute2, is not installed")
    prefix = f"ggt-{uuid.uuid4().hex[:8]}"
    made = [Host(f"{prefix}-{node}", f"10.77.0.{i}", tmp_path / node) for i, node in enumerate(NODES, 1)]
    with ExitStack() as cleanup:
        try:
            for host in made:
                host.disk.mkdir()
                ip("netns", "add", host.namespace)
                cleanup.callback(remove, host)
            connect(made)
        except subprocess.CalledProcessError as error:
            pytest.skip(f"network namespaces cannot be made here: {error.stderr.strip()}")
        wait_until_up(made)
        yield made


def write_rsh(path, hosts, work):
    """`rsh ADDRESS COMMAND` runs the command in that host's namespace, with its disk mounted on the folder `work`."""
    lines = ["#!/bin/sh", 'case "$1" in']
    for host in hosts:
        lines.append(f"{host.address}) namespace={host.namespace} disk={shlex.quote(str(host.disk))} ;;")
    lines += ["*) exit 1 ;;", "esac", "shift"]
    # `ip netns exec` keeps the mounts of its command private.
    enter = shlex.quote('mount --bind "$1" "$2" && cd "$2" && eval "$3"')
    lines.append(f'exec ip netns exec "$namespace" sh -c {enter} sh "$disk" {shlex.quote(str(work))} "$*"')
    path.write_text("\n".join(lines) + "\n")
    path.chmod(0o755)


def launch(rsh, hosts, arguments, prelude=""):
    """Log in to the first host, and start one rank on each from there."""
    first = hosts[0].address
    command = [MPIEXEC, "-launcher", "rsh", "-launcher-exec", rsh, "-localhost", first]
    command += ["-hosts", ",".join(host.address for host in hosts), "-n", len(hosts)]
    command += [sys.executable, "-c", prelude + GGT, *arguments, "--mpi"]
    environment = os.environ | OVER_TCP | {"PYTHONPATH": str(ROOT)}
    login = [rsh, first, shlex.join(map(str, command))]
    return subprocess.run(login, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=240)


def packets_sent(host):
    return interface(host)["stats64"]["tx"]["packets"]


def test_hosts_with_their_own_files_resume_to_the_result_of_one_process(hosts, tmp_path, monkeypatch):
    rng = np.random.default_rng(0)
    everything = tmp_path / "everything"
    everything.mkdir()
    for node, host in zip(NODES, hosts, strict=True):
        rows = pd.DataFrame(rng.normal(size=(ROWS, 2)), columns=["a", "b"])
        rows["y"] = (rows["a"] - rows["b"] > rng.normal(size=ROWS)).astype(int)
        for folder in (host.disk, everything):
            rows.to_csv(folder / f"{node}.csv", index=False)
            (folder / "edges.csv").write_text("source,target\nattic,cellar\ncellar,hall\n")
    arguments = ["run", "--network", "edges.csv", "--data", "{node}.csv", "--target", "y", "--loss", "logistic"]
    arguments += ["--method", "d-atc-gt", "--eta", 0.1, "--checkpoint-every", 20, "--out", "results"]
    rsh = tmp_path / "rsh"
    work = tmp_path / "work"
    work.mkdir()
    write_rsh(rsh, hosts, work)

    killed = launch(rsh, hosts, arguments, KILL_RANK_1)
    assert killed.returncode != 0
    for rank, host in enumerate(hosts):
        saved = [file.name for file in host.disk.glob("results/checkpoint/*")]
        assert saved == [f"rank{rank}-step40.npz"], killed.stderr

    before = [packets_sent(host) for host in hosts]
    resumed = launch(rsh, hosts, [*arguments, "--resume"])
    assert resumed.returncode == 0, resumed.stderr
    assert "on 3 ranks, resuming at step 40" in resumed.stderr
    for host, earlier in zip(hosts, before, strict=True):
        assert packets_sent(host) - earlier >= 2 * (ROWS - 40)  # two rounds a step, and none through shared memory
        assert not (host.disk / "results" / "checkpoint").exists()

    monkeypatch.chdir(everything)
    assert alone(arguments) == 0
    assert_same(hosts[0].disk / "results", everything / "results")

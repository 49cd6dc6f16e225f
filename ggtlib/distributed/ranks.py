"""MPI: the exchange between neighbouring ranks, and how a job agrees or fails."""

import atexit
import os
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple, NoReturn

from .group import Round

try:
    from mpi4py import MPI
except (ImportError, RuntimeError) as missing:
    cause = str(missing).splitlines()[0]
    raise ValueError(f"--mpi needs mpi4py and an MPI library: pip install mpi4py mpich ({cause})") from None

# MPI's own wait spins, which starves the other ranks where there are more of them than cores.
_pause: Callable[[], object] = getattr(os, "sched_yield", lambda: time.sleep(0))
TASK_COUNTS = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS", "SLURM_NTASKS")


class Failure(NamedTuple):
    message: str


class Stopped(Exception):
    """Some rank met bad input, and every rank knows."""


class Ranks:
    def __init__(self) -> None:
        self.world = MPI.COMM_WORLD
        self.rank, self.size = self.world.rank, self.world.size
        # The innermost launcher speaks first: mpiexec inside a Slurm job may start fewer tasks than the job has.
        name = next((name for name in TASK_COUNTS if os.environ.get(name, "").isdecimal()), None)
        if name and int(os.environ[name]) != self.size == 1:
            raise ValueError(
                f"the launcher started {os.environ[name]} tasks ({name}), but MPI sees a world of 1, so each would run "
                "alone into the same folder. Use the mpiexec of the MPI that mpi4py loads; or with Slurm, "
                "srun --mpi=pmix or --mpi=pmi2 (srun --mpi=list shows which there are)"
            )

    def _meet(self) -> None:
        """Wait for all ranks, without holding a core while another one reads or tunes."""
        arrived, spins = self.world.Ibarrier(), 0
        while not arrived.Test():
            spins += 1
            time.sleep(0 if spins < 200 else 0.002)

    def share(self, item: Any) -> list[Any]:
        """Every rank's item. If one is a Failure, all ranks stop with its message."""
        self._meet()
        items = self.world.allgather(item)
        for rank, each in enumerate(items):
            if isinstance(each, Failure):
                raise Stopped(f"rank {rank}: {each.message}")
        return items

    def pool(self, items: list[Any]) -> list[Any]:
        """Every node's item, in node order: ranks hold consecutive nodes."""
        return [item for part in self.share(items) for item in part]

    def collect(self, item: Any) -> list[Any]:
        """Every rank's item at rank 0, and nothing elsewhere."""
        self._meet()
        return self.world.gather(item) or []

    def abort(self, message: str, code: int) -> NoReturn:
        """End the whole job from this rank alone. The others may be waiting for it."""
        print(f"ggt: rank {self.rank}: {message}", file=sys.stderr, flush=True)
        time.sleep(0.3)  # mpiexec must pass the message on before it is told to stop
        self.world.Abort(code)
        os._exit(code)  # MPICH's Abort may return before the job is killed

    def exchange(self, step: Round) -> Callable[[], None]:
        """A function that sends a round's outboxes and fills its inboxes."""
        requests = [self.world.Recv_init(box, peer) for peer, box in step.inboxes.items()]
        requests += [self.world.Send_init(box, peer) for peer, box in step.outboxes.items()]
        for request in requests:
            atexit.register(request.Free)  # MPICH complains of any that are left
        start, done = MPI.Prequest.Startall, MPI.Prequest.Testall

        def exchange() -> None:
            start(requests)
            while not done(requests):
                _pause()

        return exchange

    def actions(self, rounds: list[Round]) -> list[Callable[[], object]]:
        """What to call, in order, to go through these rounds."""
        return [call for each in rounds for call in (each.pack, self.exchange(each), each.finish)]

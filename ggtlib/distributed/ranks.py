"""MPI: the exchange between neighbouring ranks, and how a job agrees or fails."""

import atexit
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, NoReturn

from .._wording import argument
from ..methods.messages import Turn

try:
    from mpi4py import MPI
except (ImportError, RuntimeError) as missing:
    cause = str(missing).splitlines()[0]
    raise ValueError(
        f"{argument('mpi', True)} needs mpi4py and an MPI library: pip install mpi4py mpich ({cause})"
    ) from None

# Where launchers say how many tasks they started. The innermost is first: mpiexec inside a Slurm job may start fewer
# tasks than the job has.
TASK_COUNTS = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS", "SLURM_NTASKS")
EAGER_POLLS = 200  # a meeting is usually prompt, so a rank asks so often before it starts to nap
NAP_SECONDS = 0.002  # between later polls, while another rank reads or tunes
LAST_WORDS_SECONDS = 0.3  # mpiexec must pass a message on before it is told to stop
STANDARD_ERROR = 2  # the file descriptor

# MPI's own wait spins, which starves the other ranks where there are more of them than cores.
_pause: Callable[[], object] = getattr(os, "sched_yield", lambda: time.sleep(0))


class _Failure(NamedTuple):
    message: str


class Stopped(Exception):
    """Some rank met bad input, and every rank knows."""


def _refuse_tasks_that_are_alone() -> None:
    """Called in a world of one rank, which is a fault if the launcher started several."""
    counted = [name for name in TASK_COUNTS if os.environ.get(name, "").isdecimal()]
    if not counted:
        return
    name = counted[0]
    if int(os.environ[name]) != 1:
        raise ValueError(
            f"the launcher started {os.environ[name]} tasks ({name}), but MPI sees a world of 1, so each would run "
            "alone into the same folder. Use the mpiexec of the MPI that mpi4py loads; or with Slurm, "
            "srun --mpi=pmix or --mpi=pmi2 (srun --mpi=list shows which there are)"
        )


class Ranks:
    """This process's place in the job. All ranks must call `share`, `pool`, `collect` and `from_first` together."""

    def __init__(self) -> None:
        self.world = MPI.COMM_WORLD
        self.rank = self.world.rank
        self.size = self.world.size
        if self.size == 1:
            _refuse_tasks_that_are_alone()

    def _meet(self) -> None:
        """Wait for all ranks, without holding a core while another one reads or tunes."""
        arrived = self.world.Ibarrier()
        polls = 0
        while not arrived.Test():
            polls += 1
            time.sleep(0 if polls < EAGER_POLLS else NAP_SECONDS)

    def share(self, item: Any) -> list[Any]:
        """Every rank's item. Raises Stopped if a rank has met bad input in `stopping_together`."""
        self._meet()
        items = self.world.allgather(item)
        for rank, each in enumerate(items):
            if isinstance(each, _Failure):
                raise Stopped(f"rank {rank}: {each.message}")
        return items

    @contextmanager
    def stopping_together(self) -> Iterator[None]:
        """Bad input on any rank inside this block raises Stopped on all, with one message."""
        try:
            yield
        except (ValueError, OSError) as error:
            self.share(_Failure(str(error)))  # the other ranks are in `share`, or on their way there
        else:
            self.share(None)

    def from_first(self, item: Any) -> Any:
        """The item of rank 0, at every rank."""
        return self.share(item)[0]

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
        self.abort_quietly(code)

    def abort_quietly(self, code: int) -> NoReturn:
        """End the whole job with nothing but an exit code. Even Ctrl-C may have reached only this rank."""
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        time.sleep(LAST_WORDS_SECONDS)
        os.dup2(os.open(os.devnull, os.O_WRONLY), STANDARD_ERROR)  # MPICH announces an abort there
        self.world.Abort(code)
        os._exit(code)  # MPICH's Abort may return before the job is killed

    def exchange(self, turn: Turn) -> Callable[[], None]:
        """A function that sends a round's outboxes and fills its inboxes."""
        requests = [self.world.Recv_init(box, peer) for peer, box in turn.inboxes.items()]
        requests += [self.world.Send_init(box, peer) for peer, box in turn.outboxes.items()]
        for request in requests:
            atexit.register(request.Free)  # MPICH complains of any that are left
        start = MPI.Prequest.Startall
        done = MPI.Prequest.Testall

        def exchange() -> None:
            start(requests)
            while not done(requests):
                _pause()

        return exchange

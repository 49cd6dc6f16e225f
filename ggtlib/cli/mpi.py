"""`ggt run --mpi`: the nodes on the ranks of an MPI job."""

import contextlib
import sys
import traceback
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Array
from .._checks import whole_number
from ..analysis import NoCertificate
from ..distributed.checkpoints import CHOICES, NO_CHOICES, Checkpoints
from ..distributed.group import Group
from ..distributed.ranks import Failure, Ranks, Stopped
from ..files.cache import digest
from ..files.certificates import described, is_variant
from ..methods import variant
from ..problems.samples import SampleStream
from .certify import refuse
from .choices import Choice, choose, given
from .console import Console
from .learner import Learner
from .run import network_of, report
from .stream import automatic, prepare


def run(options: Namespace, console: Console) -> int:
    ranks = Ranks()
    try:
        try:
            job = Job(options, console, ranks)
            ranks.share(None)
        except (ValueError, OSError) as error:
            # The other ranks are in `share` or on their way there, so all stop together, with one message.
            ranks.share(Failure(str(error)))
            raise
        return job.run()
    except Stopped as stop:
        if ranks.rank == 0:
            print(f"ggt: {stop}", file=sys.stderr, flush=True)
        return 2
    except NoCertificate as error:
        return refuse(console, error, options.method or "oggt") if ranks.rank == 0 else 1
    except (ValueError, OSError) as error:
        ranks.abort(str(error), 2)
    except BaseException:
        ranks.abort(traceback.format_exc(), 3)


class Job(Learner):
    """One rank's part of a run. Building it reads and checks all input."""

    def __init__(self, options: Namespace, console: Console, ranks: Ranks) -> None:
        self.console, self.ranks, folder = console, ranks, Path(options.out, "checkpoint")
        whole_number("--checkpoint-every", options.checkpoint_every)
        network = network_of(options, console)
        if ranks.size > network.n:
            raise ValueError(f"{ranks.size} ranks are too many for {network.n} nodes")
        if any(ranks.share(options.resume and Checkpoints(folder, ranks.rank, {}).plain())) and automatic(options):
            console.notify("the checkpoint is of a run that made no choices, as in release 1.0; this one makes none")
            options.objective = "rate"
        owners = np.arange(network.n) * ranks.size // network.n
        stream = prepare(options, network, np.flatnonzero(owners == ranks.rank).tolist(), ranks.pool, console.notify)
        console.notices = ranks.pool(console.notices)
        folder.parent.mkdir(parents=True, exist_ok=True)

        choice: Choice | None = None
        outcome: object = None
        if ranks.rank == 0:
            try:
                choice = choose(options, network, stream, console)
                outcome = choice.method.name, choice.method.eta, choice.replay
            except NoCertificate as error:
                outcome = error
        if isinstance(chosen := ranks.share(outcome)[0], NoCertificate):
            raise chosen
        (name, eta, replay), problem = chosen, stream.problem
        method = given(options, network) or variant(name, network, eta)
        super().__init__(options, stream, choice or Choice(method, None, replay))
        self.group = Group(method, owners, ranks.rank, np.zeros((problem.n, problem.d)))

        W = network.sparse.sorted_indices()
        identity = {
            "the number of ranks": ranks.size,
            "the network": [list(map(str, network.labels)), W.indptr, W.indices, W.data],
            "the data or loss": [options.loss, problem.gamma, problem.features, problem.targets],
            "the method or step": [name, eta] if is_variant(method) else described(method),
            "--no-regret": options.no_regret,
        }
        digests = {part: digest(value) for part, value in identity.items()}
        digests[CHOICES] = digest([stream.cap, replay, options.seed]) if stream.cap or replay else NO_CHOICES
        self.checkpoints, self.every = Checkpoints(folder, ranks.rank, digests), options.checkpoint_every
        self.step, saved = self.checkpoints.latest(options.resume, ranks.share)
        if saved:
            self.group.state[...], self.excess = saved["state"], [saved["excess"]]
            self.kept = {key: saved.get(key, np.nan * empty) for key, empty in self.kept.items()}

    def pool(self, items: list[Any]) -> list[Any]:
        return self.ranks.pool(items)

    def collect(self, item: Any) -> list[Any]:
        return self.ranks.collect(item)

    def advance(self, problem: SampleStream, steps: range, actions: Array) -> None:
        group, calls = self.group, self.first if self.step == len(steps) else self.usual
        for action, k in zip(actions, steps, strict=True):
            action[...] = group.action
            group.gradient[...] = problem.gradient(k, group.action)
            for call in calls:
                call()
            calls = self.usual

    def save(self) -> None:
        arrays = {"state": self.group.state, "excess": np.concatenate(self.excess), **self.kept}
        self.checkpoints.save(self.step, arrays, self.ranks.share)

    def run(self) -> int:
        ranks, code = self.ranks, None
        if ranks.rank == 0:
            begin = f"resuming at step {self.step}" if self.step else "starting at step 0"
            steps = self.stream.problem.steps + self.choice.replay
            self.console.progress(f"running {steps:,} steps on {ranks.size} ranks, {begin}")
        self.first, self.usual = ranks.actions(self.group.first), ranks.actions(self.group.usual)
        learned = self.learn()
        if ranks.rank == 0:
            code = report(self.options, self.stream, self.choice, learned, self.console)
        codes = ranks.share(code)  # the checkpoints stay until the results are safe
        self.checkpoints.clear()
        ranks.share(None)  # no rank may still be listing the folder when it goes
        with contextlib.suppress(OSError):  # it holds other files, or is gone already
            self.checkpoints.folder.rmdir()
        return int(codes[0])

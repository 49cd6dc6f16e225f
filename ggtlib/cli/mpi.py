"""`ggt run --mpi`: the nodes on the ranks of an MPI job."""

import contextlib
import sys
import traceback
from argparse import Namespace
from pathlib import Path

import numpy as np

from .._arrays import Array, whole
from ..analysis import Certificate, NoCertificate
from ..distributed.checkpoints import Checkpoints
from ..distributed.group import Group
from ..distributed.ranks import Failure, Ranks, Stopped
from ..files.cache import digest
from ..files.certificates import described, is_variant
from ..methods import variant
from ..methods.base import Steps
from ..problems.samples import SampleStream
from ..simulation import ESCAPE, WINDOW_FLOATS
from .certify import refuse
from .console import Console
from .run import Learned, choose, given, network_of, report
from .stream import prepare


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
        return refuse(console, error, options.method) if ranks.rank == 0 else 1
    except (ValueError, OSError) as error:
        ranks.abort(str(error), 2)
    except BaseException:
        ranks.abort(traceback.format_exc(), 3)


class Job:
    """One rank's part of a run. Building it reads and checks all input."""

    def __init__(self, options: Namespace, console: Console, ranks: Ranks) -> None:
        self.options, self.console, self.ranks = options, console, ranks
        whole("--checkpoint-every", options.checkpoint_every)
        network = network_of(options, console)
        if ranks.size > network.n:
            raise ValueError(f"{ranks.size} ranks are too many for {network.n} nodes")
        owners = np.arange(network.n) * ranks.size // network.n
        self.stream = prepare(
            options, network, np.flatnonzero(owners == ranks.rank).tolist(), ranks.pool, console.notify
        )
        console.notices = ranks.pool(console.notices)

        self.certificate: Certificate | None = None
        eta: Steps | NoCertificate | None = None
        if ranks.rank == 0:
            try:
                method, self.certificate = choose(options, network, self.stream, console)
                eta = method.eta
            except NoCertificate as error:
                eta = error
        if isinstance(chosen := ranks.share(eta)[0], NoCertificate):
            raise chosen
        self.method, problem = given(options, network) or variant(options.method, network, chosen), self.stream.problem
        self.group = Group(self.method, owners, ranks.rank, np.zeros((problem.n, problem.d)))

        W = network.sparse.sorted_indices()
        identity = {
            "the number of ranks": ranks.size,
            "the network": [list(map(str, network.labels)), W.indptr, W.indices, W.data],
            "the data or loss": [options.loss, problem.gamma, problem.features, problem.targets],
            "the method or step": [self.method.name, chosen] if is_variant(self.method) else described(self.method),
            "--no-regret": options.no_regret,
        }
        digests = {part: digest(value) for part, value in identity.items()}
        self.checkpoints = Checkpoints(Path(options.out, "checkpoint"), ranks.rank, digests)
        self.step, saved = self.checkpoints.latest(options.resume, ranks.share)
        self.group.state[...] = saved.get("state", self.group.state)
        self.excess: list[Array] = [saved.get("excess", np.empty(0))]  # each step's regret, at rank 0
        self.size = float(saved.get("size", 1e90 if options.no_regret else 1.0))  # what divergence is measured by

    def run(self) -> int:
        options, ranks, group, problem = self.options, self.ranks, self.group, self.stream.problem
        if ranks.rank == 0:
            begin = f"resuming at step {self.step}" if self.step else "starting at step 0"
            self.console.progress(f"running {problem.steps:,} steps on {ranks.size} ranks, {begin}")
        first, usual = ranks.actions(group.first), ranks.actions(group.usual)
        every, window = options.checkpoint_every, max(8, WINDOW_FLOATS // (self.method.network.n * problem.d))
        final, diverged_at = group.action, None
        while self.step <= problem.steps and diverged_at is None:
            start = self.step
            self.step = min(start + window, (start // every + 1) * every, problem.steps + 1)
            actions = np.empty((self.step - start, problem.n, problem.d))
            with np.errstate(over="ignore", invalid="ignore"):
                for k in range(start, self.step):
                    actions[k - start] = group.action
                    group.gradient[...] = problem.gradient(k, group.action)
                    for call in usual if k else first:
                        call()
                if not options.no_regret:
                    self._evaluate(problem, start, actions)
            final, diverged_at = actions[-1], self._escape(start, actions)
            if self.step % every == 0 and self.step <= problem.steps and diverged_at is None:
                arrays = {"state": group.state, "excess": np.concatenate(self.excess), "size": self.size}
                self.checkpoints.save(self.step, arrays, ranks.share)
        return self._finish(final, diverged_at)

    def _evaluate(self, problem: SampleStream, start: int, actions: Array) -> None:
        """Regret takes every node's loss at every node's action, so a window of both goes to rank 0."""
        window = slice(start, start + len(actions))
        if parts := self.ranks.collect((problem.features[window], problem.targets[window], actions)):
            features, targets, x = (np.concatenate(part, axis=1) for part in zip(*parts, strict=True))
            # A problem has at least two steps, and a window may have one.
            features, targets = (np.concatenate([rows, rows[-1:]]) for rows in (features, targets))
            pooled = type(problem)(features, targets, problem.gamma)
            (excess, optima), skip = pooled.regrets(0, x[:, None]), int(start == 0)
            self.excess.append(excess[skip:, 0])
            self.size = max(self.size, abs(optima[skip:]).max(initial=0))
        self.size = self.ranks.share(self.size)[0]

    def _escape(self, start: int, actions: Array) -> int | None:
        """The first step at which any rank's actions have diverged."""
        inside = abs(actions).max(axis=(1, 2)) <= ESCAPE * self.size
        steps = self.ranks.share(None if inside.all() else start + int(np.argmin(inside)))
        return min((step for step in steps if step is not None), default=None)

    def _finish(self, final: Array, diverged_at: int | None) -> int:
        if finals := self.ranks.collect(final):
            excess = np.concatenate(self.excess)
            if diverged_at is not None:
                excess[diverged_at - 1 :] = np.inf
            learned = Learned(np.vstack(finals), None if self.options.no_regret else np.cumsum(excess), diverged_at)
            report(self.options, self.stream, self.method, self.certificate, learned, self.console)
        self.ranks.share(None)  # the checkpoints stay until the results are safe
        self.checkpoints.clear()
        self.ranks.share(None)  # no rank may still be listing the folder when it goes
        with contextlib.suppress(OSError):  # it holds other files, or is gone already
            self.checkpoints.folder.rmdir()
        return int(diverged_at is not None)

"""A run of `learning` with its nodes on the ranks of an MPI job, and with checkpoints."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import numpy as np

from .._arrays import Array
from .._checks import whole_number
from .._old_searches import old_searches
from .._wording import Notify, argument
from ..analysis import NoCertificate
from ..learning import Learned, Settings
from ..learning.choices import Choice, choose, given_method
from ..learning.learner import Learner, Totals
from ..learning.processes import Pool
from ..learning.rows import Rows
from ..learning.stream import Stream, prepare
from ..methods import variant
from ..network import Network
from .checkpoints import Checkpoints, fingerprint
from .rank_nodes import RankNodes
from .ranks import Ranks

# From the nodes held here, a pool, a notify and the offline share, to those nodes' rows.
ReadRows: TypeAlias = Callable[[Sequence[int], Pool, Notify, float], Rows]


class Job:
    """One rank's part of a run. Building it reads and checks all input, so do that in `ranks.stopping_together()`."""

    def __init__(
        self,
        ranks: Ranks,
        network: Network,
        settings: Settings,
        *,
        read_rows: ReadRows,
        folder: Path,
        checkpoint_every: int,
        resume: bool,
        notify: Notify,
        progress: Notify,
    ) -> None:
        self.ranks = ranks
        self.progress = progress
        self.every = whole_number(argument("checkpoint_every"), checkpoint_every)
        if ranks.size > network.n:
            raise ValueError(f"{ranks.size} ranks are too many for {network.n} nodes")
        owners = np.arange(network.n) * ranks.size // network.n
        self.checkpoints = Checkpoints(folder, ranks.rank, ranks.share)

        resumes_plain_run = any(ranks.share(resume and self.checkpoints.made_no_choices()))
        if resumes_plain_run and settings.automatic:
            notify("the checkpoint is of a run that made no choices, so this one makes none")
            settings = replace(settings, objective="rate")
        stream = _read_stream(ranks, owners, settings, read_rows, notify)
        folder.parent.mkdir(parents=True, exist_ok=True)
        choice = _choose_at_rank_0(ranks, network, settings, stream, notify, progress)
        self.problem = fingerprint(ranks.size, network, settings, stream, choice)
        if any(ranks.share(resume and self.checkpoints.has_other_steps(self.problem))):
            with old_searches():  # the checkpoint may be from a release that had them
                choice = _choose_at_rank_0(ranks, network, settings, stream, _ignore, progress)
            self.problem = fingerprint(ranks.size, network, settings, stream, choice)

        self.nodes = RankNodes(choice.method, owners, ranks, stream.lineup.d)
        self.learner = Learner(settings, stream, choice, ranks, self.nodes)
        if resume:
            self._resume()
        else:
            self.checkpoints.require_none()

    def run(self, deliver: Callable[[Learned], int]) -> int:
        """Learn, and let rank 0 `deliver` the outcome. Every rank returns the exit code that this gives."""
        learner = self.learner
        is_first = self.ranks.rank == 0
        if is_first:
            begin = f"resuming at step {learner.step}" if learner.step else "starting at step 0"
            self.progress(f"running {learner.end - 1:,} steps on {self.ranks.size} ranks, {begin}")
        while not learner.finished:
            learner.advance_to((learner.step // self.every + 1) * self.every)
            if not learner.finished:
                self._save()
        learned = learner.finish()
        code: int = self.ranks.from_first(deliver(learned) if is_first else None)
        self.checkpoints.remove()  # only now, when the results are safe
        return code

    def _save(self) -> None:
        totals = self.learner.totals
        arrays = {
            "slots": self.nodes.snapshot(),
            "excess": np.concatenate(totals.excess),
            "size": np.array(self.learner.watch.size),
            "online": totals.online,
            "last": totals.last,
            "mean": totals.mean,
        }
        known = {name: array for name, array in arrays.items() if array is not None}
        self.checkpoints.save(self.learner.step, known, self.problem)

    def _resume(self) -> None:
        latest = self.checkpoints.latest(self.problem)
        if latest is None:
            return
        step, arrays = latest
        learner = self.learner
        learner.step = step
        if "slots" in arrays:
            learner.state = self.nodes.restore(arrays["slots"])
        else:
            learner.state = self.nodes.restore_old(arrays["state"])
        learner.watch.size = float(arrays["size"])
        learner.totals = Totals(
            online=_total(arrays, "online"),
            last=arrays.get("last", learner.totals.last),  # format 1 lacks it, but is still in the pass, which sets it
            mean=_total(arrays, "mean"),
            excess=[arrays["excess"]],
        )


def _ignore(notice: str) -> None:
    """For notices that the user has had already."""


def _total(arrays: dict[str, Array], name: str) -> Array | None:
    """Format 1 lacks the totals. Release 1.1 stored NaN for them when it went on from that format."""
    if name not in arrays or np.isnan(arrays[name]).any():
        return None
    return arrays[name]


def _read_stream(ranks: Ranks, owners: Array, settings: Settings, read_rows: ReadRows, notify: Notify) -> Stream:
    """The stream of this rank's nodes. Every rank gets the notices of all, since only rank 0 will print."""
    notices: list[str] = []
    nodes = np.flatnonzero(owners == ranks.rank).tolist()
    rows = read_rows(nodes, ranks.pool, notices.append, settings.share_set_aside)
    stream = prepare(rows, settings, ranks.pool, notices.append)
    for notice in ranks.pool(notices):
        notify(notice)
    return stream


def _choose_at_rank_0(
    ranks: Ranks, network: Network, settings: Settings, stream: Stream, notify: Notify, progress: Notify
) -> Choice:
    """Only rank 0 tunes, and keeps the certificate. Every rank builds the method from its name and step."""
    certificate = None
    outcome: object = None
    if ranks.rank == 0:
        try:
            choice = choose(settings, network, stream, notify, progress)
            certificate = choice.certificate
            outcome = (choice.method.name, choice.method.eta, choice.replay)
        except NoCertificate as error:
            outcome = error
    announced = ranks.from_first(outcome)
    if isinstance(announced, NoCertificate):
        raise announced
    name, eta, replay = announced
    method = given_method(settings, network) or variant(name, network, eta)
    return Choice(method, certificate, replay)

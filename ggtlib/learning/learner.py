"""The pass over the rows in their order, then the replay, a window of steps at a time."""

import math
from dataclasses import dataclass

import numpy as np

from .._arrays import Array
from ..methods import Method
from ..methods.base import State
from ..simulation.stepping import UNKNOWN_SIZE, DivergenceWatch, advance, window_length
from . import scores
from .choices import Choice
from .outcome import Learned
from .processes import ALONE, Processes
from .replay import Dealer
from .settings import Settings
from .stream import Stream

AVERAGED_SHARE = 0.75  # the mean model is over this last part of the replay, or of the pass: the start is a transient


@dataclass
class Totals:
    """What is kept of the steps so far, for the nodes held here. None is a total that an old checkpoint lacked."""

    online: Array | None  # (nodes, TALLY_SIZE): the tally of each row's prediction before it was learnt
    last: Array  # (nodes, d): the latest action of the pass
    mean: Array | None  # (nodes, d): the sum of the averaged actions so far, over how many there will be
    excess: list[Array]  # each step's regret, by windows, in the first process only


class Learner:
    """A run under way. Steps 0 to `pass_end` - 1 are the pass, and the rest up to `end` the replay.

    If `processes` share the nodes, `mover` stands in for the chosen method, and advances those held here.
    """

    def __init__(
        self,
        settings: Settings,
        stream: Stream,
        choice: Choice,
        processes: Processes = ALONE,
        mover: Method | None = None,
    ) -> None:
        self.settings = settings
        self.stream = stream
        self.choice = choice
        self.processes = processes
        self.mover = choice.method if mover is None else mover

        problem = stream.problem
        self.pass_end = problem.steps + 1
        self.end = self.pass_end + choice.replay
        self._window = window_length(choice.method.network.n * problem.d)
        self._averaged_steps = math.ceil(AVERAGED_SHARE * (choice.replay or self.pass_end))
        self._dealer = Dealer(stream.replay, choice.replay, settings.seed)

        self.step = 0  # the next one to take
        self.state: State = ()
        self.watch = DivergenceWatch(1.0 if settings.regret else UNKNOWN_SIZE, self._anywhere)
        self.totals = Totals(
            online=np.zeros((problem.n, scores.TALLY_SIZE)),
            last=np.zeros((problem.n, problem.d)),
            mean=np.zeros((problem.n, problem.d)),
            excess=[np.empty(0)],
        )

    @property
    def diverged_at(self) -> int | None:
        return self.watch.diverged_at.get(0)  # the only run

    @property
    def finished(self) -> bool:
        return self.step >= self.end or self.diverged_at is not None

    def finish(self) -> Learned:
        """Take the remaining steps, and score the models."""
        self.advance_to(self.end)
        regret = self._regret() if self.settings.regret else None
        if self.diverged_at is not None:
            return Learned(self.settings, self.stream, self.choice, {}, {}, regret, self.diverged_at)
        actions = {"last": self._of_all_nodes(self.totals.last)}
        if self.totals.mean is not None:
            actions["mean"] = self._of_all_nodes(self.totals.mean)
        models = {key: self.stream.scaling.in_user_units(x) for key, x in actions.items()}
        return Learned(self.settings, self.stream, self.choice, models, self._scores(actions), regret, None)

    @np.errstate(over="ignore", invalid="ignore")  # a run that diverges overflows before its window ends
    def advance_to(self, pause: int) -> None:
        """Take the steps before `pause`, unless the run ends or diverges first."""
        while self.step < pause and not self.finished:
            start = self.step
            stop = min(self._window_end(start), pause)
            actions = self._take_steps(start, stop)
            if start < self.pass_end:
                self._record_pass(start, actions)
            self._add_to_mean(start, actions)
            self.watch.inspect(start, actions[:, None])
            self.step = stop

    def _window_end(self, start: int) -> int:
        """Step 0 is alone, and windows count from step 1, as in `simulate`. None spans the pass and the replay."""
        boundary = start + self._window - (start - 1) % self._window
        return min(boundary, self.pass_end if start < self.pass_end else self.end)

    def _take_steps(self, start: int, stop: int) -> Array:
        """The actions of these steps, with shape (window, nodes, d)."""
        problem = self.stream.problem
        actions = np.empty((stop - start, problem.n, problem.d))
        if start == 0:
            x0 = np.zeros((problem.n, problem.d))
            actions[0] = x0
            self.state = self.mover.init(x0, problem.gradient(0, x0))
        elif start < self.pass_end:
            self.state = advance(self.mover, self.state, problem.gradient, range(start, stop), actions)
        else:
            replayed = self._dealer.losses(start - self.pass_end, stop - self.pass_end)
            self.state = advance(self.mover, self.state, replayed.gradient, range(stop - start), actions)
        return actions

    def _record_pass(self, start: int, actions: Array) -> None:
        problem = self.stream.problem
        stop = start + len(actions)
        self.totals.last = actions[-1]
        if self.totals.online is not None:
            predicted = np.vecdot(problem.features[start:stop], actions)
            is_real_row = np.arange(start, stop)[:, None] < self.stream.lengths
            self.totals.online += scores.tally(self.settings.kind, predicted, problem.targets[start:stop], is_real_row)
        if self.settings.regret and start > 0:
            self._record_regret(slice(start, stop), actions)

    def _record_regret(self, window: slice, actions: Array) -> None:
        """Regret takes every node's loss at every node's action, so a window of both goes to the first process."""
        problem = self.stream.problem
        own = (problem.features[window], problem.targets[window], problem.weights[window], actions)
        parts = self.processes.collect(own)
        if parts:
            a, y, w, x = (np.concatenate(by_process, axis=1) for by_process in zip(*parts, strict=True))
            losses = self.settings.kind(_padded(a), _padded(y), problem.gamma, _padded(w))
            excess, optima = losses.regrets(0, x[:, None])
            self.totals.excess.append(excess[:, 0])
            self.watch.allow_for(optima)
        self.watch.size = max(self.processes.pool([self.watch.size]))

    def _add_to_mean(self, start: int, actions: Array) -> None:
        if self.totals.mean is not None:
            too_early = max(self.end - self._averaged_steps - start, 0)
            self.totals.mean += actions[too_early:].sum(axis=0) / self._averaged_steps

    def _regret(self) -> Array:
        excess = np.concatenate(self.totals.excess)
        if self.diverged_at is not None:
            excess[self.diverged_at - 1 :] = np.inf
        return np.cumsum(excess)

    def _scores(self, actions: dict[str, Array]) -> dict[str, scores.Score]:
        kind = self.settings.kind
        pool = self.processes.pool
        found = {}
        if self.totals.online is not None:
            found["online"] = scores.score(kind, self._of_all_nodes(self.totals.online))
        for key, x in actions.items():
            found[key] = scores.of_models(kind, x, self.stream.features, self.stream.targets, pool)
        found["guess"] = scores.of_guessing(kind, self.stream.targets, pool)
        return found

    def _of_all_nodes(self, rows: Array) -> Array:
        return np.array(self.processes.pool(list(rows)))

    def _anywhere(self, flags: Array) -> Array:
        return np.asarray(np.any(self.processes.pool([flags]), axis=0))


def _padded(window: Array) -> Array:
    """With its last step twice, since a problem has at least two rows and a window may have one."""
    return np.concatenate([window, window[-1:]])

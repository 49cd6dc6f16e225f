"""The pass over the rows in their order, then the replay, a window of steps at a time."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Array
from ..methods import Method
from ..methods.base import State
from ..problems.samples import SampleStream
from ..simulation.stepping import UNKNOWN_SIZE, DivergenceWatch, advance, window_length
from . import scores
from .alone import Alone
from .choices import Choice
from .lineup import Window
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

        nodes = len(stream.lineup.lengths)
        d = stream.lineup.d
        self.pass_end = stream.steps + 1
        self.end = self.pass_end + choice.replay
        self._window = window_length(choice.method.network.n * d)
        self._averaged_steps = math.ceil(AVERAGED_SHARE * (choice.replay or self.pass_end))
        self._dealer = Dealer(stream.replay, choice.replay, settings.seed)

        self.step = 0  # the next one to take
        self.state: State = ()
        self.watch = DivergenceWatch(1.0 if settings.regret else UNKNOWN_SIZE, self._anywhere)
        self.totals = Totals(
            online=np.zeros((nodes, scores.TALLY_SIZE)),
            last=np.zeros((nodes, d)),
            mean=np.zeros((nodes, d)),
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
        alone = self.alone.best(self.settings.kind, self.processes.pool)
        found = self._scores(actions, alone.score)
        return Learned(self.settings, self.stream, self.choice, models, found, regret, None, alone.eta)

    @cached_property
    def alone(self) -> Alone:
        """The nodes after a pass by themselves. That needs no messages, so no checkpoint has to hold it."""
        lineup = self.stream.lineup
        alone = Alone.beside(self.choice.method, self.stream.curvature, len(lineup.lengths), lineup.d)
        for window in lineup.windows(lineup.lengths.max(), self._window):
            alone = alone.after(window)
        return alone

    @np.errstate(over="ignore", invalid="ignore")  # a run that diverges overflows before its window ends
    def advance_to(self, pause: int) -> None:
        """Take the steps before `pause`, unless the run ends or diverges first."""
        while self.step < pause and not self.finished:
            start = self.step
            stop = min(self._window_end(start), pause)
            if start < self.pass_end:
                window = self.stream.lineup.window(start, stop)
                self.state, actions = take_steps(self.mover, self.state, window.losses, window.steps)
                self._record_pass(start, window, actions)
            else:
                replayed = self._dealer.losses(start - self.pass_end, stop - self.pass_end)
                self.state, actions = take_steps(self.mover, self.state, replayed, stop - start)
            self._add_to_mean(start, actions)
            self.watch.inspect(start, actions[:, None])
            self.step = stop

    def _window_end(self, start: int) -> int:
        """Step 0 is alone, and windows count from step 1, as in `simulate`. None spans the pass and the replay."""
        boundary = start + self._window - (start - 1) % self._window
        return min(boundary, self.pass_end if start < self.pass_end else self.end)

    def _record_pass(self, start: int, window: Window, actions: Array) -> None:
        self.totals.last = actions[-1]
        if self.totals.online is not None:
            self.totals.online += scores.online_tally(window, actions)
        if self.settings.regret and start > 0:
            self._record_regret(window.losses, actions)

    def _record_regret(self, own: SampleStream, actions: Array) -> None:
        """Regret takes every node's loss at every node's action, so a window of both goes to the first process."""
        parts = self.processes.collect((own.features, own.targets, own.weights, actions))
        if parts:
            a, y, w, x = (np.concatenate(by_process, axis=1) for by_process in zip(*parts, strict=True))
            losses = self.settings.kind(a, y, own.gamma, w)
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

    def _scores(self, actions: dict[str, Array], alone: scores.Score) -> dict[str, scores.Score]:
        kind = self.settings.kind
        lineup = self.stream.lineup
        pool = self.processes.pool
        found = {}
        if self.totals.online is not None:
            found["online"] = scores.score(kind, self._of_all_nodes(self.totals.online))
        found["alone"] = alone
        for key, x in actions.items():
            found[key] = scores.of_models(x, lineup, pool)
        found["guess"] = scores.of_guessing(kind, np.array(pool(scores.guess_tallies(lineup))))
        return found

    def _of_all_nodes(self, rows: Array) -> Array:
        return np.array(self.processes.pool(list(rows)))

    def _anywhere(self, flags: Array) -> Array:
        return np.asarray(np.any(self.processes.pool([flags]), axis=0))


def take_steps(method: Method, state: State, losses: SampleStream, steps: int) -> tuple[State, Array]:
    """The state after the first steps of these losses, and the actions (steps, nodes, d). No state starts from zero."""
    actions = np.zeros((steps, losses.n, losses.d))
    first = 0
    if not state:
        state = method.init(actions[0], losses.gradient(0, actions[0]))
        first = 1
    state = advance(method, state, losses.gradient, range(first, steps), actions[first:])
    return state, actions

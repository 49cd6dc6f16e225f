"""The loop of `ggt run`: the rows in the order of the file, then the replay, a window of steps at a time."""

from argparse import Namespace
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arrays import Array
from ..methods.base import State
from ..problems.samples import SampleStream
from ..simulation import ESCAPE, WINDOW_FLOATS
from . import scores
from .choices import Choice
from .stream import Stream


@dataclass(frozen=True, eq=False)
class Learned:
    models: dict[str, Array]  # of all nodes: "last" and "mean"; none after divergence
    scores: dict[str, scores.Score]  # of those, "online" and "guess"
    regret: Array | None
    diverged_at: int | None


class Learner:
    """All nodes in this process. A subclass holds only some, and overrides the first four methods."""

    def __init__(self, options: Namespace, stream: Stream, choice: Choice) -> None:
        self.options, self.stream, self.choice, problem = options, stream, choice, stream.problem
        self.step, self.every, self.state = 0, 2**62, State()
        self.kept: dict[str, Array] = {
            "size": np.array(1e90 if options.no_regret else 1.0),  # what divergence is measured by
            "online": np.zeros((problem.n, 5)),
            "last": np.zeros((problem.n, problem.d)),
            "mean": np.zeros((problem.n, problem.d)),
        }
        self.excess = [np.empty(0)]  # each step's regret, in the first process

    def pool(self, items: list[Any]) -> list[Any]:
        """Every process's items, one after another."""
        return items

    def collect(self, item: Any) -> list[Any]:
        """Every process's item, in the first process only."""
        return [item]

    def advance(self, problem: SampleStream, steps: range, actions: Array) -> None:
        """Fill `actions` with those at these steps of the problem."""
        method, state = self.choice.method, self.state
        for action, k in zip(actions, steps, strict=True):
            action[...] = state[0] if state else 0
            g = problem.gradient(k, action)
            state = method.step(state, g) if state else method.init(action, g)
        self.state = state

    def save(self) -> None:
        """Called after each `every` steps."""

    def learn(self) -> Learned:
        problem, kept, replay, every = self.stream.problem, self.kept, self.choice.replay, self.every
        online, window = problem.steps + 1, max(8, WINDOW_FLOATS // (self.choice.method.network.n * problem.d))
        deal, end, diverged_at = self.stream.replay.dealer(replay, self.options.seed), online + replay, None
        settled = end - (3 * (replay or online) + 3) // 4
        while (start := self.step) < end and diverged_at is None:
            stop = self.step = min(
                start + window - (start - 1) % window, (start // every + 1) * every, online if start < online else end
            )
            actions = np.empty((stop - start, problem.n, problem.d))
            with np.errstate(over="ignore", invalid="ignore"):
                if start < online:
                    self.advance(problem, range(start, stop), actions)
                    self._judge(start, actions)
                else:
                    self.advance(deal(start - online, stop - online), range(stop - start), actions)
                kept["mean"] += actions[max(settled - start, 0) :].sum(axis=0) / (end - settled)
            inside = abs(actions).max(axis=(1, 2)) <= ESCAPE * kept["size"]
            if not all(self.pool([inside[-1]])):  # as in `simulate`; a passing blow-up shows in the scores
                diverged_at = min(self.pool([start + int(k) for k in np.flatnonzero(~inside)[:1]]))
            if stop % every == 0 and stop < end and diverged_at is None:
                self.save()
        return self._result(diverged_at)

    def _judge(self, start: int, actions: Array) -> None:
        problem, kept, window = self.stream.problem, self.kept, slice(start, start + len(actions))
        a, y, w = problem.features[window], problem.targets[window], problem.weights[window]
        real = np.arange(window.start, window.stop)[:, None] < self.stream.lengths
        kept["online"] += scores.tally(type(problem), np.vecdot(a, actions), y, real)
        kept["last"] = actions[-1]
        if self.options.no_regret:
            return
        # Regret takes every node's loss at every node's action, so a window of both goes to one process.
        if parts := self.collect((a, y, w, actions)):
            *rows, x = (np.concatenate(part, axis=1) for part in zip(*parts, strict=True))
            a, y, w = (np.concatenate([each, each[-1:]]) for each in rows)  # a problem has at least two steps
            (excess, optima), skip = type(problem)(a, y, problem.gamma, w).regrets(0, x[:, None]), int(start == 0)
            self.excess.append(excess[skip:, 0])
            kept["size"] = np.maximum(kept["size"], abs(optima[skip:]).max(initial=0))
        kept["size"] = self.pool([kept["size"]])[0]

    def _result(self, diverged_at: int | None) -> Learned:
        rows, excess = self.stream.replay, np.concatenate(self.excess)
        if diverged_at is not None:
            excess[diverged_at - 1 :] = np.inf
        regret = None if self.options.no_regret else np.cumsum(excess)
        if diverged_at is not None:
            return Learned({}, {}, regret, diverged_at)
        # What an old checkpoint did not keep is NaN, and is left out.
        pooled = {key: np.array(self.pool(list(self.kept[key]))) for key in ("online", "last", "mean")}
        models = {key: value for key, value in pooled.items() if not np.isnan(value).any()}
        found = {"online": scores.score(rows.kind, models.pop("online"))} if "online" in models else {}
        found |= {key: scores.on_all_rows(rows, x, self.pool) for key, x in models.items()}
        return Learned(models, found | {"guess": scores.guessing(rows, self.pool)}, regret, None)

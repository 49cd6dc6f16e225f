"""One loop that runs every method, and the paper's dynamic regret."""

import copy
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array
from ._checks import finite, whole_number
from .methods import Links, Method
from .methods.losing import over
from .problems import Problem
from .problems.custom import Custom, Loss

WINDOW_FLOATS = 60_000  # actions held at a time; small enough to stay in the processor's cache
# A run has diverged once an action is this many times larger than the start and every optimum so far.
ESCAPE = 1e6


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """The outcome of a simulation. From `diverged_at` on, actions and regret are infinite, never NaN."""

    method: Method
    problem: Problem
    x0: Array
    final: Array  # the last action, with shape (n, d)
    diverged_at: int | None
    _x: Array | None
    _regret: Array | None
    links: Links | None = None  # if any message could be lost

    @property
    def x(self) -> Array:
        """Every action, with shape (K + 1, n, d)."""
        if self._x is None:
            raise ValueError("this run kept no actions; simulate with keep_x=True")
        return self._x

    @property
    def regret(self) -> Array:
        """Reg^k for k = 1..K: the global loss at each node's action less its minimum, averaged over nodes."""
        if self._regret is None:
            raise ValueError("this run has no regret: it needs regret=True and a loss with a value")
        return self._regret

    @property
    def regret_rate(self) -> Array:
        """Reg^k / k."""
        return self.regret / np.arange(1, len(self.regret) + 1)

    @property
    def diverged(self) -> bool:
        return self.diverged_at is not None

    def __repr__(self) -> str:
        outcome = "" if self._regret is None else f", regret={self._regret[-1]:.6g}"
        if self.diverged:
            outcome = f", diverged at step {self.diverged_at}"
        return f"Run({self.method.name}, steps={self.problem.steps}{outcome})"


def simulate(
    method: Method,
    problem: Problem | Loss,
    *,
    x0: ArrayLike | None = None,
    steps: int | None = None,
    keep_x: bool = True,
    regret: bool = True,
    links: Links | None = None,
) -> Run:
    """Run a method on a problem from x0, which is zero by default and has shape (d,) or (n, d).

    The problem may be your own: any object with `gradient(k, x)`, as docs/own-method.md describes. Unless
    it has the attributes `d` and `steps`, give x0 and steps. With keep_x=False only the regret and the
    last action are kept. `links` lose messages.

    >>> import ggtlib as ggt
    >>> problem = ggt.LeastSquares(np.ones((3, 1, 1)), np.ones((51, 3, 1)))
    >>> run = simulate(ggt.variant("d-nids", ggt.Network.random(3, 1.0), 0.5), problem)
    >>> round(float(run.regret[-1]), 6)
    0.166667
    """
    return simulate_many([method], problem, x0=x0, steps=steps, keep_x=keep_x, regret=regret, links=links)[0]


def simulate_many(
    methods: Sequence[Method],
    problem: Problem | Loss,
    *,
    x0: ArrayLike | None = None,
    steps: int | None = None,
    keep_x: bool = True,
    regret: bool = True,
    links: Links | None = None,
) -> list[Run]:
    """`simulate` for each method, in order. Methods of one class advance together, which is much faster."""
    if not all(isinstance(method, Method) for method in methods):
        raise ValueError("simulate needs methods, such as variant(...) or tune(...).method")
    if not methods:
        return []
    if not isinstance(problem, Problem):
        problem = Custom(problem, methods[0].network.n, x0, steps)
        regret = regret and problem.valued
    elif steps is not None and steps != problem.steps:
        if whole_number("steps", steps) > problem.steps:
            raise ValueError(f"the problem has only {problem.steps} steps, not {steps}")
        problem = copy.copy(problem)
        problem.steps = steps
    shape = (problem.n, problem.d)
    x0 = np.zeros(shape) if x0 is None else finite("x0", x0)
    if x0.shape not in (shape, shape[1:]):
        raise ValueError(f"mismatched shapes: x0 must have shape {shape} or {shape[1:]}, got {x0.shape}")
    for method in methods:
        if method.network.n != problem.n:
            raise ValueError(f"mismatched shapes: the network has {method.network.n} nodes, the problem {problem.n}")
    if links is not None and not isinstance(links, Links):
        raise ValueError(f"links must be a Links(failure), got {links!r}")
    if links and links.failure and problem.n > 1:
        movers = [over(method, links) for method in methods]
        if links.one_way and (biased := [method.name for method in methods if not method.healed]):
            warnings.warn(
                f"under one-way loss, {', '.join(dict.fromkeys(biased))} will be biased, and settle away from the "
                "optimum with no sign of it; methods.healing cures a method that is exact on perfect links",
                stacklevel=2,
            )
        with np.errstate(over="ignore", invalid="ignore"):
            return [
                replace(
                    _loop(mover, [method], problem, np.broadcast_to(x0, shape).copy(), keep_x, regret)[0], links=links
                )
                for mover, method in zip(movers, methods, strict=True)
            ]
    runs: dict[Method, Run] = {}
    for kind in dict.fromkeys(map(type, methods)):
        group = [method for method in methods if type(method) is kind]
        batch = group[0].batch(group) if len(group) > 1 else None
        for mover, members in [(batch, group)] if batch else [(method, [method]) for method in group]:
            start = np.broadcast_to(x0, (len(members), *shape) if batch else shape)
            with np.errstate(over="ignore", invalid="ignore"):
                runs |= zip(members, _loop(mover, members, problem, start.copy(), keep_x, regret), strict=True)
    return [runs[method] for method in methods]


def _loop(
    mover: Method, members: Sequence[Method], problem: Problem, x0: Array, keep_x: bool, regret: bool
) -> list[Run]:
    K, shape = problem.steps, (len(members), problem.n, problem.d)
    window = min(K, max(8, WINDOW_FLOATS // x0.size))
    actions = np.empty((K + 1 if keep_x else window, *shape))
    actions[0] = x0
    excess = np.empty((K if regret else 0, len(members)))
    escaped = np.full(len(members), K + 1)
    size = max(1.0, abs(x0).max()) if regret else 1e90
    state, step = mover.init(x0, problem.gradient(0, x0)), mover.step
    for start in range(1, K + 1, window):
        stop = min(start + window, K + 1)
        x = actions[start:stop] if keep_x else actions[: stop - start]
        gradient = problem.oracle(start, stop)
        for k in range(start, stop):
            x[k - start] = state[0]
            state = step(state, gradient(k, state[1]))
        if regret:
            excess[start - 1 : stop - 1], optima = problem.regrets(start, x)
            size = max(size, abs(optima).max())
        # Growth is geometric, so the window's last step shows whether any step needs a look.
        alive = escaped > K
        for run in np.flatnonzero(alive & ~(abs(x[-1]).max(axis=(1, 2)) <= ESCAPE * size)):
            escaped[run] = start + np.argmin(abs(x[:, run]).max(axis=(1, 2)) <= ESCAPE * size)
        if np.all(escaped <= K):
            break

    def result(i: int) -> Run:
        at = int(escaped[i])
        excess[at - 1 :, i] = np.inf
        if keep_x:
            actions[at:, i] = np.inf
        final = x[-1, i].copy() if at > K else np.full(shape[1:], np.inf)
        kept, total = actions[:, i] if keep_x else None, np.cumsum(excess[:, i]) if regret else None
        return Run(members[i], problem, x0.reshape(shape)[i], final, at if at <= K else None, kept, total)

    return [result(i) for i in range(len(members))]

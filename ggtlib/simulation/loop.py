"""The paper's experiment: a method meets the losses f^1, ..., f^K, and pays the dynamic regret

Reg^K = sum over k = 1..K of  mean_i f^k(x_i[k]) - min_x f^k(x).
"""

from collections.abc import Sequence

import numpy as np

from .._arrays import Array
from ..methods import Method
from ..problems import Problem
from .run import Run
from .stepping import UNKNOWN_SIZE, DivergenceWatch, advance, window_length


@np.errstate(over="ignore", invalid="ignore")  # a run that diverges overflows before its window ends
def play(
    mover: Method, methods: Sequence[Method], problem: Problem, x0: Array, keep_x: bool, regret: bool
) -> list[Run]:
    """One run for each of `methods`, which `mover` advances together from x0, of shape (n, d) or (runs, n, d)."""
    K = problem.steps
    runs = len(methods)
    shape = (runs, problem.n, problem.d)
    window = min(K, window_length(x0.size))
    actions = np.empty((K + 1 if keep_x else window, *shape))
    actions[0] = x0
    excess = np.empty((K if regret else 0, runs))  # row k - 1 is the regret of step k
    watch = DivergenceWatch(max(1.0, abs(x0).max()) if regret else UNKNOWN_SIZE)

    state = mover.init(x0, problem.gradient(0, x0))
    for start in range(1, K + 1, window):
        stop = min(start + window, K + 1)
        x = actions[start:stop] if keep_x else actions[: stop - start]
        state = advance(mover, state, problem.oracle(start, stop), range(start, stop), x)
        if regret:
            excess[start - 1 : stop - 1], optima = problem.regrets(start, x)
            watch.allow_for(optima)
        watch.inspect(start, x)
        if len(watch.diverged_at) == runs:
            break

    for i, k in watch.diverged_at.items():
        excess[k - 1 :, i] = np.inf
        x[-1, i] = np.inf
        if keep_x:
            actions[k:, i] = np.inf
    return [
        Run(
            method,
            problem,
            x0=x0.reshape(shape)[i],
            final=x[-1, i].copy(),
            diverged_at=watch.diverged_at.get(i),
            _x=actions[:, i] if keep_x else None,
            _regret=np.cumsum(excess[:, i]) if regret else None,
        )
        for i, method in enumerate(methods)
    ]

"""`simulate` and `simulate_many`: check the arguments, and hand the methods to the loop, alone or in batches."""

import copy
import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._checks import finite, whole_number
from ..changing import ChangingNetwork
from ..methods import Links, Method
from ..methods.changing_baselines import over_graphs
from ..methods.links import over_links
from ..problems import Problem
from ..problems.custom import Custom, Loss
from .loop import play
from .run import Run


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
    """Run a method on a problem, and measure its dynamic regret.

    With f^k the mean of the nodes' losses at step k, and x_i[k] the action of node i::

        Reg^K = sum over k = 1..K of  mean_i f^k(x_i[k]) - min_x f^k(x)

    Parameters
    ----------
    method : Method
        Such as ``variant(...)`` or ``tune(...).method``, on a network of n nodes.
    problem : Problem or object
        The losses. It may be your own: any object with ``gradient(k, x)``, as docs/own-method.md describes.
    x0 : array_like of shape (d,) or (n, d), optional
        The start; zero by default. Your own loss needs it unless it has the attribute `d`.
    steps : int, optional
        K; all steps of the problem by default. Your own loss needs it unless it has the attribute `steps`.
    keep_x : bool, default True
        Whether to keep every action. Otherwise only the regret and the last action are kept.
    regret : bool, default True
        Whether to compute the regret, and the optima that it needs.
    links : Links, optional
        Links that lose messages; perfect ones by default.

    Returns
    -------
    Run
        The actions and the regret. A run that diverges is returned too, and says so.

    Raises
    ------
    ValueError
        If the network, the problem and x0 do not fit each other, or the problem has fewer steps than `steps`.

    Examples
    --------
    >>> problem = ggt.LeastSquares(np.ones((3, 1, 1)), np.ones((51, 3, 1)))
    >>> run = ggt.simulate(ggt.variant("d-nids", ggt.Network.random(3, 1.0), 0.5), problem)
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
    """`simulate` for each method. On perfect links, methods of one class advance together, which is much faster.

    Parameters
    ----------
    methods : sequence of Method
        Each on a network of n nodes.
    problem : Problem or object
        The losses, as for `simulate`.
    x0 : array_like of shape (d,) or (n, d), optional
        The start of every run; zero by default.
    steps : int, optional
        K; all steps of the problem by default.
    keep_x : bool, default True
        Whether to keep every action. Otherwise only the regret and the last action are kept.
    regret : bool, default True
        Whether to compute the regret, and the optima that it needs.
    links : Links, optional
        Links that lose messages. Every run starts from their seed.

    Returns
    -------
    list of Run
        In the order of `methods`.

    Raises
    ------
    ValueError
        If a network, the problem and x0 do not fit each other, or the problem has fewer steps than `steps`.

    Examples
    --------
    >>> problem = ggt.LeastSquares(np.ones((3, 1, 1)), np.ones((51, 3, 1)))
    >>> methods = [ggt.variant("d-nids", ggt.Network.random(3, 1.0), eta) for eta in (0.5, 5.0)]
    >>> [run.diverged for run in ggt.simulate_many(methods, problem)]
    [False, True]
    """
    if not all(isinstance(method, Method) for method in methods):
        raise ValueError("simulate needs methods, such as variant(...) or tune(...).method")
    if not methods:
        return []
    if isinstance(problem, Problem):
        problem = _shortened(problem, steps)
    else:
        problem = Custom(problem, methods[0].network.n, x0, steps)
        regret = regret and problem.valued
    start = _start(x0, problem)
    for method in methods:
        if method.network.n != problem.n:
            raise ValueError(f"mismatched shapes: the network has {method.network.n} nodes, the problem {problem.n}")
    if links is not None and not isinstance(links, Links):
        raise ValueError(f"links must be a Links(failure), got {links!r}")

    if links is not None and links.failure > 0 and problem.n > 1:
        return _over_lossy_links(methods, problem, start, keep_x, regret, links)
    if any(method.network.changes for method in methods):
        return [_alone(method, problem, start, keep_x, regret) for method in methods]
    return _in_batches(methods, problem, start, keep_x, regret)


def _shortened(problem: Problem, steps: int | None) -> Problem:
    if steps is None or steps == problem.steps:
        return problem
    if whole_number("steps", steps) > problem.steps:
        raise ValueError(f"the problem has only {problem.steps} steps, not {steps}")
    shorter = copy.copy(problem)
    shorter.steps = steps
    return shorter


def _start(x0: ArrayLike | None, problem: Problem) -> Array:
    """Each node's start, with shape (n, d)."""
    shape = (problem.n, problem.d)
    given = np.zeros(shape) if x0 is None else finite("x0", x0)
    if given.shape not in (shape, shape[1:]):
        raise ValueError(f"mismatched shapes: x0 must have shape {shape} or {shape[1:]}, got {given.shape}")
    return np.broadcast_to(given, shape)


def _in_batches(methods: Sequence[Method], problem: Problem, x0: Array, keep_x: bool, regret: bool) -> list[Run]:
    """Methods of one class advance as one, if that class can make a batch of them."""
    runs: list[Run] = []
    for kind in dict.fromkeys(map(type, methods)):
        alike = [method for method in methods if type(method) is kind]
        batch = alike[0].batch(alike) if len(alike) > 1 else None
        if batch is None:
            for method in alike:
                runs += play(method, [method], problem, x0.copy(), keep_x, regret)
        else:
            starts = np.broadcast_to(x0, (len(alike), *x0.shape))
            runs += play(batch, alike, problem, starts.copy(), keep_x, regret)
    by_method = {run.method: run for run in runs}
    return [by_method[method] for method in methods]


def _alone(method: Method, problem: Problem, x0: Array, keep_x: bool, regret: bool) -> Run:
    network = method.network
    mover = over_graphs(method, network) if isinstance(network, ChangingNetwork) else method
    [run] = play(mover, [method], problem, x0.copy(), keep_x, regret)
    return run


def _over_lossy_links(
    methods: Sequence[Method], problem: Problem, x0: Array, keep_x: bool, regret: bool, links: Links
) -> list[Run]:
    movers = [over_links(method, links) for method in methods]
    unhealed = dict.fromkeys(method.name for method in methods if not method.healed)
    if links.one_way and unhealed:
        warnings.warn(
            f"under one-way loss, {', '.join(unhealed)} will be biased, and settle away from the "
            "optimum with no sign of it; methods.healing cures a method that is exact on perfect links",
            stacklevel=3,
        )
    runs = []
    for mover, method in zip(movers, methods, strict=True):
        [run] = play(mover, [method], problem, x0.copy(), keep_x, regret)
        runs.append(replace(run, links=links))
    return runs

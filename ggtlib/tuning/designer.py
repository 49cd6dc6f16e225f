"""The best certified method: the full recursion, with a preconditioner and a filter where they help."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from tqdm import tqdm

from .._arrays import Array, matrix_root, symmetric
from .._checks import failure_rate, whole_number
from ..analysis import NoCertificate, certify
from ..analysis.lossy import require_size
from ..analysis.scope import EXACT_SIZE, TooLarge
from ..curvature import Curvature
from ..methods import Linear, Links, filtered, preconditioned, variant
from ..network import Network, require_network
from ..problems import Problem
from ..problems.custom import Custom, Loss
from ..simulation import simulate
from . import full
from .certified import Tuned, tune
from .evolution import climb

KEPT_SPEED = 0.25  # the share of the best 1 - rho that a method keeps, whatever it could gain in regret
WINDOW = 300  # the least steps of a long rehearsal on which candidates are first compared
NO_FILTER = (0.5, 1.0)  # memory and share


@dataclass(frozen=True, eq=False, repr=False)
class Designed(Tuned):
    settings: Mapping[str, float | Array] = field(default_factory=dict)


def assemble(network: Network, K: Array | None, *steps: float) -> Linear:
    """The full recursion from six steps, then perhaps a filter's memory and share, and a preconditioner."""
    method: Linear = variant("full", network, steps[:6])
    if steps[6:] and steps[7] != 1:
        method = filtered(method, float(np.clip(steps[6], -0.99, 0.999)), steps[7])
    return method if K is None else preconditioned(method, K)


def design(
    network: Network,
    curvature: Curvature,
    rehearsal: Problem | Loss | None = None,
    link_failure: float = 0.0,
    seed: int = 0,
    *,
    precondition: bool = True,
    filter: bool = True,
    progress: bool = True,
) -> Designed:
    """The certified method with the best rate or, given a rehearsal, with the least regret on that.

    The rehearsal is a problem like the one to come. Regret may cost speed, but at least a quarter of the best
    1 - rho is kept. A preconditioner needs a curvature with matrices. `precondition` and `filter` can rule out
    either idea. The search is seeded and local. With `link_failure`, the rehearsal loses messages, and the rate is in
    mean square, for links that fail both ways, independently.
    The result's `settings` hold the filter's `memory` and `share`, and the preconditioner `K`, if they are used.

    >>> import ggtlib as ggt
    >>> round(design(ggt.read_network("ring:10"), Curvature(1, 10), progress=False).certificate.rho, 2)
    0.86
    """
    require_network(network)
    if not isinstance(curvature, Curvature):
        raise ValueError("curvature must be a Curvature(mu, L)")
    seed, (M, L) = whole_number("seed", seed, 0), curvature.matrices(network.n, curvature.d)
    problem = (
        rehearsal if rehearsal is None or isinstance(rehearsal, Problem) else Custom(rehearsal, network.n, None, None)
    )
    if problem is not None and (problem.n != network.n or curvature.d not in (1, problem.d)):
        raise ValueError(f"mismatched shapes: the rehearsal, {problem!r}, does not fit {network!r} with {curvature!r}")
    bar = partial(tqdm, unit="trial", disable=not progress)
    size = network.n * curvature.d
    count = 300 if curvature.equal or size > EXACT_SIZE else full.trials(size)
    links = Links(failure := failure_rate("link_failure", link_failure), seed=seed)
    if failure:
        require_size(size)
        count = full.trials(size) // 2  # each trial is several Riccati equations

    if curvature.d == 1 or not precondition:
        K, search = None, full.Search(network, curvature, partial(assemble, network, None), failure)
        (best,) = (tune(name, network, curvature, seed=seed, link_failure=failure) for name in bar(["full"], "rate"))
        point, score = search.point(np.array(best.eta)), -np.log1p(-best.value)
    else:
        options = []
        for K in bar([symmetric(np.linalg.inv((M + L).mean(axis=0) / 2)), None], "first steps"):
            half = np.eye(curvature.d) if K is None else matrix_root(K)
            search = full.Search(network, curvature, partial(assemble, network, K), failure)
            options.append(
                (*search.fastest(full.starts(network, half @ M @ half, half @ L @ half, seed, not problem)), K, search)
            )
        point, _, K, search = min(options, key=lambda option: option[1])
        point, score = climb(search.rate, point, full.SIZES, bar(range(count // (1 + bool(problem))), "rate"), seed)[-1]
    if not np.isfinite(score):
        raise NoCertificate(f"no method was found with a certified rate below 1 on {network!r} with {curvature!r}")
    points, sizes = (
        ([np.append(point, NO_FILTER)], np.append(full.SIZES, [0.1, 0.06])) if filter else ([point], full.SIZES)
    )

    if problem is None:
        point, faster = climb(search.rate, points[0], sizes, bar(range(count // 3), "filter"), seed)[-1]
        points = [point] if faster < score - 0.01 else points  # a fourth state must earn 1% of 1 - rho
    else:
        limit = score - np.log(KEPT_SPEED)

        def regret(point: Array, least: float, steps: int) -> float:
            """The regret of the whole rehearsal, taking it to go on like the second half of these steps."""
            total = simulate(search.method(point), problem, steps=steps, keep_x=False, links=links).regret
            late = (total[-1] - total[steps // 2 - 1]) / (steps - steps // 2) if np.isfinite(total[-1]) else 0
            if not (value := total[-1] + (problem.steps - steps) * late) < least:
                return np.inf
            return float(value) if search.rate(point, limit, refine=False) < np.inf else np.nan

        short = partial(regret, steps=min(max(WINDOW, int(8 * np.exp(limit))), problem.steps, 10 * WINDOW))
        found = climb(short, points[0], 2 * sizes, bar(range(min(1000, int(2.4 * count))), "regret"), seed)
        actual = regret(found[-1][0], np.inf, problem.steps)
        if not 0.8 * actual <= found[-1][1] <= 1.25 * actual:  # the first steps were not like the rest
            entire = partial(regret, steps=problem.steps)
            start = min((found[0][0], found[-1][0]), key=lambda point: entire(point, np.inf))
            found = climb(entire, start, 2 * sizes, bar(range(max(100, 10**6 // problem.steps)), "long run"), seed)
        points += [point for point, _ in found]

    for point in points[::-1]:
        with suppress(NoCertificate):
            certificate, steps = (
                certify(method := search.method(point), curvature, link_failure=failure),
                search.steps(point),
            )
            settings: dict[str, float | Array] = {} if K is None else {"K": K}
            if steps[6:] and steps[7] != 1:
                settings |= {"memory": float(np.clip(steps[6], -0.99, 0.999)), "share": steps[7]}
            best = Designed(method, steps[:6], certificate, "rate", certificate.rho, settings=settings)
            if problem is not None:
                return replace(
                    best,
                    objective="rehearsal",
                    value=float(simulate(method, problem, keep_x=False, links=links).regret[-1]),
                )
            with suppress(NoCertificate, TooLarge):  # it ignores W's weights, so the full recursion does not hold it
                if (
                    size <= 30
                    and network.n > 1
                    and (other := tune("d-pgpda", network, curvature, link_failure=failure)).value < best.value
                ):
                    return Designed(**vars(other))
            return best
    raise NoCertificate(f"no witness was found for the best method on {network!r} with {curvature!r}")

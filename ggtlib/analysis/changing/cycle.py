"""A cycle of T graphs: Theorem 1 with one P for each, so that |e+|_P[k+1] <= rho |e|_P[k].

The steps share one invariant and one state of rest. They are the T blocks of one `Plant`, in the same units.
"""

from dataclasses import replace
from functools import cached_property, reduce

import numpy as np

from ..._arrays import Array, dense, symmetric
from ...curvature import Curvature
from ...methods.changing import Affine, Changing
from ...statespace import StateSpace
from .. import riccati
from ..errors import TooLarge, require_finite
from ..plant import Plant

MOST_ROWS = 900  # of one P: 300 nodes for GGT
MOST_WORK = 2 * MOST_ROWS**3  # graphs times rows^3; a certificate then takes about half a minute
MOST_GRAPHS = 2000  # each costs some overhead, however small it is


def require_size(graphs: int, rows: int) -> None:
    if rows > MOST_ROWS or graphs > MOST_GRAPHS or graphs * rows**3 > MOST_WORK:
        raise TooLarge(
            f"a cycle's certificate is limited to {MOST_ROWS} rows (states times nodes, times d with matrices), "
            f"{MOST_GRAPHS} graphs, and {MOST_WORK:.3g} for graphs times rows^3, and this one has {rows} rows and "
            f'{graphs} graphs. With connected graphs, order="any" takes larger networks; or compare steps by simulate'
        )


class CycleLMI:
    """A witness has the shape (T, N, N). P[0] measures the error before step 1."""

    def __init__(self, method: Changing, curvature: Curvature) -> None:
        network = method.network
        require_size(len(network.graphs), len(method.states) * network.n * max(curvature.d, method.block))
        self.plant = Plant.of(space_on_graphs(method, network.laplacians), curvature)

    @property
    def fault(self) -> str | None:
        return self.plant.fault

    def contracts(self, P: Array, rho: float) -> bool:
        """The check: Theorem 1's LMI for each step, from its own P to the next."""
        if P.shape != self.plant.A.shape:
            return False
        following = np.roll(P, -1, axis=0)
        for step, before, after in zip(self._steps, P, following, strict=True):
            if not step.dissipates(before, rho, inputs=step.B, supply=step.C.T @ step.C, after=after):
                return False
        return True

    def witness(self) -> riccati.Witness | None:
        if self.fault:
            return None
        floor = max(slowest_rate(self.plant), riccati.FASTEST)
        estimate = riccati.least_feasible(self.feasible, floor)
        return riccati.witness(self.plant, estimate, self.solve, self.contracts) if estimate < 1 else None

    def feasible(self, rho: float) -> bool:
        return self._before_first_step(self._stages(rho, riccati.search_margin(rho))) is not None

    def solve(self, rho: float, margin: float) -> Array | None:
        """The P before the first step, and from it those before the others, backwards."""
        stages = self._stages(rho, margin)
        first = self._before_first_step(stages)
        if first is None:
            return None
        backwards = [first]
        nothing = np.zeros_like(first)
        try:
            for stage in stages[:0:-1]:
                ending = riccati.Stage(nothing, nothing, backwards[-1])
                backwards.append(symmetric(riccati.joined(stage, ending).H))
        except np.linalg.LinAlgError:
            return None
        return np.stack([first, *backwards[:0:-1]])

    def _stages(self, rho: float, margin: float) -> list[riccati.Stage]:
        plant = self.plant
        stacked = riccati.stage_at(plant.A, plant.B, plant.C, rho, margin)
        return [riccati.Stage(*matrices) for matrices in zip(*stacked, strict=True)]

    def _before_first_step(self, stages: list[riccati.Stage]) -> Array | None:
        """A whole cycle is one long stage, and the usual equation repeats that."""
        try:
            with np.errstate(all="ignore"):  # as in `riccati.storage`, the result shows an overflow
                whole_cycle = reduce(lambda later, earlier: riccati.joined(earlier, later), reversed(stages))
        except np.linalg.LinAlgError:
            return None
        return riccati.storage(*whole_cycle) if whole_cycle.is_finite() else None

    @cached_property
    def _steps(self) -> list[Plant]:
        return [block_of(self.plant, k) for k in range(len(self.plant.A))]


def block_of(plant: Plant, k: int) -> Plant:
    """One block as a plant of its own, in the same units."""
    matrices = {name: getattr(plant, name)[k] for name in ("A", "B", "C", "output", "invariant")}
    return replace(plant, **matrices, space=plant.space.blocks(np.array(k)))


def space_on_graphs(method: Changing, laplacians: tuple[Array, ...]) -> StateSpace:
    """One block for each G. All are given the same start, invariant and rest, and the premises test each on those."""
    n = method.network.n
    block = method.block
    size = n * block
    steps = np.stack([method.advance.on_graph(dense(G), block) for G in laplacians])
    start = method.start.on_graph(dense(laplacians[0]), block)
    rest = Affine(method.rest.c, 0 * method.rest.c).on_graph(np.eye(n), block)
    at_one_node = method.invariant.reshape(-1, len(method.states), 1, block)
    eye = np.eye(size)

    def for_all(matrix: Array) -> Array:
        return np.broadcast_to(matrix, (len(laplacians), *matrix.shape))

    return StateSpace(
        A=steps[..., :-size],
        B=steps[..., -size:],
        F=for_all(np.tile(at_one_node, (n, 1)).reshape(len(at_one_node), -1)),
        Sx=for_all(start[:, :size]),
        Sg=for_all(start[:, size:]),
        Zx=for_all(rest[:, :size] @ np.tile(np.eye(block), (n, 1))),
        Zg=for_all(rest[:, size:]),
        balanced=for_all(eye - np.roll(eye, block, axis=0)),
        n=n,
        states=method.states,
    )


def slowest_rate(plant: Plant) -> float:
    """The slower rate per step round the cycle on two fixed losses: the flattest of the class, and the steepest."""
    return max(_rate_of_product(plant.A + sign * plant.B @ plant.C) for sign in (-1, 1))


def _rate_of_product(steps: Array) -> float:
    """The product is kept at size 1, since over a long cycle it would leave the range of floats."""
    product = np.eye(steps.shape[-1])
    log_size = 0.0
    for step in steps:
        product = step @ product
        size = abs(product).max()
        require_finite(size)
        if size == 0:
            return 0.0
        product /= size
        log_size += np.log(size)
    radius = abs(np.linalg.eigvals(product)).max()
    return float(radius ** (1 / len(steps)) * np.exp(log_size / len(steps)))

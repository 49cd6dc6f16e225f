"""Graphs in any order: Theorem 10 of Sundararajan, Van Scoy and Lessard (arXiv:1907.05448), for equal nodes.

The mean of the nodes' errors feels no graph, and has Theorem 1's LMI with a witness P. For the rest, let t be a step's
messages. Every graph turns them into scale G t = t - sigma delta, with |delta|_R <= |t|_R for any R > 0. So a Q with

    |e+|_Q^2 + |D^(1/2) y|^2 + |t|_R^2  <  rho^2 |e|_Q^2 + |w|^2 + |delta|_R^2        for all e, delta and w

covers them all. Its size does not depend on the number of nodes.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from ..._arrays import Array, symmetric
from ...changing import Mixing
from ...curvature import Curvature
from ...methods.changing import Changing
from ...methods.messages.rounds import fewest_rows
from ...statespace import StateSpace
from .. import riccati, sdp
from ..errors import TooLarge
from ..plant import PREMISE_TOLERANCE, Plant, positive_definite
from .cycle import block_of

MOST_ROWS = 48  # of Q; the solver's work grows with the sixth power, and is then about a minute
REST, MEAN = 0, 1  # blocks of the plant, and of a witness
SDP_GAP = 1e-11  # the inequality's margin shrinks with the distance to the least rate
LARGEST_ENTRY = 1e9  # of Q and R, whose optimal values need not be bounded


class AnyOrderWitness(NamedTuple):
    rho: float
    P: Array  # (2, N, N) in the plant's units: Q, then the P of the mean
    R: Array  # (messages, messages)


def equal_class(method: Changing, curvature: Curvature) -> Curvature:
    """One class that holds all nodes' own. It keeps matrices only for a method that has matrices itself."""
    envelope = curvature.envelope()
    assert envelope is not None
    if method.block > 1:
        return envelope
    M, L = envelope.matrices(1, envelope.d)
    return Curvature(np.linalg.eigvalsh(M).min(), np.linalg.eigvalsh(L).max())


class AnyOrderLMI:
    """All forms are in (e, delta, w)."""

    def __init__(self, method: Changing, curvature: Curvature, mixing: Mixing) -> None:
        rows = len(method.states) * method.block
        if rows > MOST_ROWS:
            raise TooLarge(
                f'a certificate for order="any" is limited to {MOST_ROWS} states at a node (times d with a '
                f"preconditioner), and this method has {rows}"
            )
        one_node = equal_class(method, curvature)
        self.plant = Plant.of(_space_of_one_node(method, mixing.scale), one_node)
        self.mean = block_of(self.plant, MEAN)
        self.rest = block_of(self.plant, REST)

        # The terms in G are `enters` times the messages, which are `says` times (e, u).
        plant = self.rest
        d = method.block
        units = np.append(plant.scale, np.full(d, plant.unit))
        terms = method.advance.b / mixing.scale * units / plant.scale[:, None]
        says, enters = fewest_rows(terms)
        self._messages_are_exact = abs(terms - enters @ says).max() <= PREMISE_TOLERANCE * abs(terms).max()
        self.messages = len(says)

        M, L = one_node.matrices(1, d)
        centre = (M[0] + L[0]) / 2 / plant.unit
        from_delta = mixing.sigma * enters
        self.e, self.delta, self.w = np.split(np.eye(rows + self.messages + d), [rows, rows + self.messages])
        y_from_delta = (plant.scale[:d, None] * from_delta[:d]) @ self.delta
        y = plant.output @ self.e + y_from_delta
        u = centre @ y + plant.half @ self.w
        self.step = plant.space.A @ self.e + plant.space.B @ u + from_delta @ self.delta
        self.t = says @ np.vstack([self.e, u])
        self.sector = (plant.half @ y).T @ (plant.half @ y)

    @property
    def fault(self) -> str | None:
        return self.plant.fault if self._messages_are_exact else "its messages cannot be told apart from rounding"

    def contracts(self, P: Array, R: Array, rho: float) -> bool:
        """The check of both inequalities, and of the premises at G = 0 and at one other G, which covers all."""
        if self.fault or P.shape != (2, *self.rest.A.shape) or R.shape != (self.messages, self.messages):
            return False
        return self.mean.contracts(P[MEAN], rho) and self._rest_contracts(P[REST], R, rho)

    def _rest_contracts(self, Q: Array, R: Array, rho: float) -> bool:
        # With delta measured by R, the inequality has the form that the plant checks.
        change = np.eye(len(self.sector))
        if self.messages:
            if not (np.array_equal(R, R.T) and positive_definite(R)):
                return False
            whitener = solve_triangular(np.linalg.cholesky(R).T, np.eye(self.messages))
            change += self.delta.T @ (whitener - np.eye(self.messages)) @ self.delta
        supply = change.T @ (self.sector + self.t.T @ R @ self.t) @ change
        inputs = (self.step @ change)[:, len(Q) :]
        return self.rest.dissipates(Q, rho, inputs, symmetric(supply))

    def witness(self) -> AnyOrderWitness | None:
        if self.fault:
            return None
        floor = max(riccati.least_rate(self.mean), riccati.least_rate(self.rest))
        estimate = riccati.least_feasible(self.feasible, floor)
        for extra in riccati.extras_above(estimate):
            rho = estimate + extra
            spare = extra / 3
            P = riccati.witness_at(self.mean, rho, spare / 3, spare)
            Q, R = self._solve(rho - spare, decide=False)
            if P is not None and self.contracts(np.stack([Q, P]), R, rho):
                return AnyOrderWitness(rho, np.stack([Q, P]), R)
        return None

    def feasible(self, rho: float) -> bool:
        margin = riccati.search_margin(rho)
        # Each of these is far cheaper than the SDP. The second is the graph that averages at once.
        if any(riccati.solve(plant.A, plant.B, plant.C, rho, margin) is None for plant in (self.mean, self.rest)):
            return False
        return self._rest_contracts(*self._solve(rho, decide=True), rho)

    def _solve(self, rho: float, decide: bool) -> tuple[Array, Array]:
        """The Q and R with the widest margin, 1 - y[0]. With `decide`, it stops once the margin's sign is clear."""
        N = len(self.e)
        basis = _symmetric_basis(self.messages)  # R is the sum of y[1:] times these

        def widened(rows: int, by_R: Array) -> Array:
            return np.concatenate([np.eye(rows)[None], by_R])

        size = len(self.sector)
        inequality = sdp.Constraint(
            constant=self.w.T @ self.w - self.sector - np.eye(size),
            terms=[sdp.Term(rho**2, self.e), sdp.Term(-1.0, self.step)],
            scalars=widened(size, self.delta.T @ basis @ self.delta - self.t.T @ basis @ self.t),
        )
        # Q and R side by side, above the margin and below the largest entry.
        Q_rows, R_rows = np.split(np.eye(N + self.messages), [N])
        by_R = R_rows.T @ basis @ R_rows
        eye = np.eye(N + self.messages)
        above = sdp.Constraint(-eye, [sdp.Term(1.0, Q_rows)], widened(len(eye), by_R))
        no_margin = np.concatenate([0 * eye[None], -by_R / LARGEST_ENTRY])
        below = sdp.Constraint(eye, [sdp.Term(-1 / LARGEST_ENTRY, Q_rows)], no_margin)

        start = sdp.Point(np.eye(N), np.append(0.0, np.trace(basis, axis1=1, axis2=2)))
        start.y[0] = 1 - 2 * np.linalg.eigvalsh(inequality.constant + inequality.linear(start))[0]
        cost = np.eye(len(start.y))[0]
        found = sdp.minimise(cost, [inequality, above, below], start, SDP_GAP, threshold=1.0 if decide else None)
        return found.P, np.tensordot(found.y[1:], basis, axes=1)


def _space_of_one_node(method: Changing, scale: float) -> StateSpace:
    """Three blocks: a disagreement that is averaged away at once, the mean, and a disagreement with G = 0."""
    d = method.block
    G = np.array([1 / scale, 0, 0]).reshape(-1, 1, 1)
    is_mean = (np.arange(len(G)) == MEAN).reshape(-1, 1, 1)
    step = method.advance.c - G * method.advance.b
    start = method.start.c - G * method.start.b
    rest = method.rest.c + np.zeros_like(G)
    return StateSpace(
        A=step[..., :-d],
        B=step[..., -d:],
        F=method.invariant * is_mean,
        Sx=start[..., :d],
        Sg=start[..., d:],
        Zx=rest[..., :d] * is_mean,
        Zg=rest[..., d:],
        balanced=~is_mean * np.eye(d),
        n=1,
        states=method.states,
    )


def _symmetric_basis(size: int) -> Array:
    """One matrix of ones and zeros for each entry of an upper triangle."""
    rows, columns = np.triu_indices(size)
    basis = np.zeros((len(rows), size, size))
    basis[np.arange(len(rows)), rows, columns] = 1
    basis[np.arange(len(rows)), columns, rows] = 1
    return basis

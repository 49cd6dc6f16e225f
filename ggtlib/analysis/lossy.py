"""Theorem 1 in mean square, for links that fail both ways, independently. docs/lossy-links.md has the proof.

A failure is its mean, which enters the plant, plus a noise of variance q (1 - q) on each edge. The noise costs each
message's own form in a Laplacian, whose edge weights are linear in P. For fixed edge weights the LMI is a Riccati
equation, so the search is for weights that are at least those that their own P asks for.
"""

from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np

from .._arrays import Array, block_diagonal, dense, symmetric
from ..curvature import Curvature
from ..methods import Method
from ..methods.messages import Messages
from . import riccati
from .plant import Plant
from .scope import TooLarge, recursion_of, size_of

MEANING = "in mean square, for links that fail both ways, independently"
SIZE = 100  # nodes, times d with matrices; no split by eigenvalues survives the noise
SPARE = 5e-5  # the share by which the edge weights exceed what they need


def require_size(size: int) -> None:
    if size > SIZE:
        raise TooLarge(
            f"certificates for failing links are limited to {SIZE} nodes (times d with matrices), and this one has "
            f"{size}; compare steps by experiment with simulate_many and Links"
        )


@dataclass(frozen=True, eq=False)
class Noisy(Plant):
    """The mean plant and its messages, on (e, w, v): v is the noise in the action, at which the gradient is taken."""

    form: Messages
    shaken: Array  # from v to the next error
    said: Array  # from (e, w, v) to each message
    enters: list[Array]  # from a change of each message's state to the next error; the action's, last, enters by v
    ends: Array  # (2, edges)
    gains: Array  # (messages, 2, edges): what a failure does at each end, times the noise's size
    floor: list[Array] = field(default_factory=list)  # edge weights of the last rate that held, where a search starts

    @classmethod
    def failing(cls, method: Method, curvature: Curvature, failure: float) -> "Noisy":
        require_size(size := size_of(method, curvature))
        form = Messages.of(recursion := recursion_of(method))
        plant, width = Plant.of(form.mean(failure).space, curvature), np.eye(size // recursion.size)
        M, L = (bound / plant.unit for bound in curvature.matrices(plant.space.n, plant.space.d))
        N, centre = len(plant.scale), block_diagonal((L + M) / 2)
        gradient = plant.unit * np.hstack([centre @ plant.output, plant.half, centre])
        sources = np.vstack([plant.scale[:, None] * plant.kernel @ np.eye(N, N + 2 * size), gradient])
        talkers = [(stage, state) for stage in (form.track, form.move) for state in stage.talkers]
        said = [np.kron(dense(form.said(*each)), width) for each in talkers]
        enters = dict(zip(recursion.states, np.hsplit(plant.kernel / plant.scale, N // size), strict=True))
        listener, speaker, reverse = method.network.arcs
        one = listener < speaker
        gains = [(form.weights[state][one], -form.weights[state][reverse][one]) for _, state in talkers]
        return cls(
            **{each.name: getattr(plant, each.name) for each in fields(plant)},
            form=form,
            shaken=enters["x"] + plant.kernel @ plant.space.B @ centre,
            said=np.reshape([each @ sources[: each.shape[1]] for each in said], (-1, size, N + 2 * size)),
            enters=[enters[state] for state in form.track.talkers],
            ends=np.array([listener[one], speaker[one]]),
            gains=np.sqrt(failure * (1 - failure)) * np.reshape(gains, (len(gains), 2, one.sum())),
        )

    @cached_property
    def fault(self) -> str | None:
        return self.form.fault or super().fault

    def _edges(self, Q: Array, gains: Array) -> Array:
        """What the form Q makes of a failure on each edge, as d x d blocks."""
        n, d = self.space.n, self.space.d
        blocks = Q.reshape(n, d, n, d)[self.ends[:, None], :, self.ends]
        return np.asarray(np.einsum("ie,je,ijepq->epq", gains, gains, blocks))

    def _cost(self, weights: Array, columns: slice) -> Array:
        """The first messages' forms in the Laplacians with these edge weights, on some of (e, w, v)."""
        (i, j), n, d, said = self.ends, self.space.n, self.space.d, self.said[: len(weights), :, columns]
        laplacian = np.zeros((len(weights), n, n, d, d))
        laplacian[:, i, j] = laplacian[:, j, i] = -weights
        laplacian[:, range(n), range(n)] = -laplacian.sum(axis=2)
        return np.asarray((said.mT @ laplacian.swapaxes(2, 3).reshape(-1, n * d, n * d) @ said).sum(axis=0))

    def needed(self, P: Array) -> Array:
        """The edge weights of P, backwards in time: the other states' messages, the worst w, then the action's."""
        weights, (N, m) = np.empty((*self.gains.shape[::2], self.space.d, self.space.d)), self.B.shape
        for k, enters in enumerate(self.enters):
            weights[k] = self._edges(enters.T @ P @ enters, self.gains[k])
        if self.form.move.talkers:
            step = np.hstack([self.B, self.shaken])
            Q = step.T @ P @ step + self._cost(weights[:-1], slice(N, None))
            worst = Q[m:, :m] @ np.linalg.solve(np.eye(m) - Q[:m, :m], Q[:m, m:])
            weights[-1] = self._edges(Q[m:, m:] + self.half @ self.half + worst, self.gains[-1])
        return symmetric(weights)

    def _supply(self, weights: Array) -> Array:
        supply = self._cost(weights, slice(sum(self.B.shape)))
        supply[: len(self.A), : len(self.A)] += self.C.T @ self.C
        return supply

    def contracts(self, P: Array, rho: float) -> bool:
        """The LMI with the edge weights of P itself. It implies that the worst w in `needed` is a maximum."""
        try:
            return self.dissipates(P, rho, self.B, self._supply(self.needed(P)))
        except np.linalg.LinAlgError:
            return False

    def _storage(self, weights: Array, rho: float, margin: float) -> Array | None:
        supply, (N, m) = self._supply(weights), self.B.shape
        try:
            root = np.linalg.inv(np.linalg.cholesky(np.eye(m) - supply[N:, N:]))
        except np.linalg.LinAlgError:
            return None
        B, cross = self.B @ root.T, root @ supply[N:, :N]
        H = supply[:N, :N] + cross.T @ cross
        H += max(margin, 1e-10 * abs(H).max()) * np.eye(N)  # states that nothing sees must outlast rounding too
        return riccati.storage((self.A + B @ cross) / rho, B @ B.T, H / rho**2)

    def solve(self, rho: float, margin: float) -> Array | None:
        """A P for this rate, by Anderson's acceleration from below. Giving up early can only loosen a rate."""
        weights = self.floor[0] if self.floor else np.zeros((*self.gains.shape[::2], self.space.d, self.space.d))
        past: list[tuple[Array, Array]] = []
        strikes = 0
        for _ in range(40):
            if (P := self._storage(weights, rho, margin)) is None:
                if len(past) < 2 or (strikes := strikes + 2) > 2:
                    return None
                weights, past = past[-1][1], []  # the extrapolation may have overshot
                continue
            asked = self.needed(P)
            size = np.sqrt(np.einsum("kepp->kep", abs(asked)) + 1e-300)
            units = size[..., None] * size[..., None, :]
            if np.linalg.eigvalsh((weights - asked) / units).min(initial=0) > -1e-9:
                self.floor[:] = [asked]
                return P
            past = [*past[-5:], (weights, asked := (1 + SPARE) * asked)]
            tried, got = (np.reshape(each / units, (len(past), -1)) for each in np.swapaxes(past, 0, 1))
            shares = np.linalg.lstsq(np.diff(got - tried, axis=0).T, (got - tried)[-1], rcond=1e-9)[0]
            jump = -shares @ np.diff(got, axis=0)
            if (jump + 3 * (gain := (got - tried)[-1])) @ gain < 0 < gain.sum():  # the steps grow: no fixed point ahead
                if (strikes := strikes + 1) > 2:
                    return None
                jump = gain
            weights = asked + jump.reshape(units.shape) * units
        return None

    def least_rate(self) -> float:
        """An estimate of the least feasible rate, to a share of 1 - rho, or infinity. The mean plant's is a floor."""
        if (low := riccati.least_rate(self)) >= 1:
            return np.inf

        def feasible(rho: float) -> bool:
            return self.solve(rho, 1e-4 * riccati.resolution(rho)) is not None

        floor = low
        for share in (1e-5, 0.03, 0.25, 1 - 1e-4):
            if feasible(high := floor + share * (1 - floor)):
                while high - low > 1e-4 * (1 - high):
                    low, high = (low, middle) if feasible(middle := (low + high) / 2) else (middle, high)
                return high
            low = high
        return np.inf
